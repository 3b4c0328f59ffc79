import re
from random import Random

import pytest
from kanren import var

import strictum
from strictum.calculus.crosschecking.problems import random_problem
from strictum.calculus.syntax.contexts import EMPTY
from strictum.calculus.syntax.statements import Form
from strictum.core.nodes import is_ground

UNDETERMINED = "x is strict, but occurs only under an undetermined argument"


@pytest.mark.parametrize(
    ("judgment", "reason"),
    [
        ("f : a ->u b; .; x : a |- f x : b", UNDETERMINED),
        ("f : a ->u a; .; x : a |- c k (f x) : a", UNDETERMINED),
        (r"f : a ->u a |- \x^1. c (f x) k up a ->1 a", UNDETERMINED),
        (
            "f : a ->0 b; .; x : a |- f x : b",
            "x is strict, but occurs only under a vacuous argument",
        ),
        (r"|- \p^1:a. \q^1:b. p : ?A", "q is strict, but does not occur"),
        (r"|- \y^0:a. c k y : ?A", "y is irrelevant, but is used here"),
        (".; y : a; . |- E y^1 up a", "y is irrelevant, but is used here"),
        ("x : a |- c (E x^1) k & c (F x^0) k => ?Q : a", "the labels 1 and 0 of x clash"),
        ("x : a |- E x^0 & x => ?Q : a", "x is irrelevant on one side, but the head of the other"),
        ("x : a |- E x^1 & k => ?Q : a", "x is strict, but there is no argument to hold it"),
        ("x : a |- c k x & c k k => ?Q : a", "the heads x and k differ"),
        ("x : a |- c k k in c E x : a", "the heads k and x differ"),
        ("x : a |- c k x in c _ E : a", "x is irrelevant, but is used here"),
        (
            "x : a |- Not(E x) => ?N : a",
            "no label is determined here, so every term is an instance",
        ),
        ("y : b |- c k y : a", "y has type b, not a"),
        ("|- c k^u : ?A", "c has type a →¹ a →¹ a, and takes no argument labelled u"),
        ("|- c k up a ->1 a", "a canonical term of type a →¹ a is an abstraction"),
        (r"|- (\x^1:a. x) k up a", "the term has a function at its head, so it is not atomic"),
        ("|- k whr ?N", "the term has no redex at its head"),
    ],
)
def test_in_the_words_of_the_calculus(pairs, judgment, reason):
    assert strictum.why_not(pairs, judgment).splitlines()[0] == reason


def test_the_deepest_premise_is_named_with_its_rule(cli):
    outcome = cli("derive", "-s", "pairs.strict", r"|- \y^0:a. c k (c y k) : ?A")
    assert (outcome.code, outcome.out) == (1, "")
    assert "this premise of →¹E fails: ·; y : a; · ⊢ y : a" in outcome.err


@pytest.mark.parametrize("form", Form)
def test_every_failure_has_a_reason_and_no_success_has(form):
    for seed in range(150):
        problem = random_problem(Random(seed), form, None)
        if is_ground(problem.statement().inputs):
            holds = strictum.count(problem.signature, problem.text, engine="functional") > 0
            reason = strictum.why_not(problem.signature, problem.text)
            assert (reason is None) == holds
            assert not re.search(r"[ΓΩΔΦΨᵢ]|(?<!\?)\b[ABMP]\b|\?_", reason or "")


@pytest.mark.parametrize(
    ("judgment", "line"),
    [
        (r"|- \x^u:a. x : a ->1 a", "λxᵘ:a. x has type a →ᵘ a, not a →¹ a"),
        (r"|- \x^u:a. x : a ->1 a", "this λ is undetermined (u), and the type asks for one that"),
        (r"|- \y^0:a. y : ?A", "this premise of →⁰I fails: ·; y : a; · ⊢ y : a"),
        (r"|- \y^0:a. y : ?A", "an irrelevant variable may only occur within an argument labelled"),
        ("f : a ->u b; .; x : a |- f x : b", "·; x : a ⊢ f : a →ᵘ b"),
        (r"|- (\p:a. p) k down ?N : ?A", "fails: · ⊢ λpᵘ:a. p ↓ _ : _ →ᵘ a"),
        ("x : ?A |- x x : ?B", "x would need a type that has itself as a part"),
        ("|- k k : ?A", "k has type a, and takes no further argument"),
        ("|- k : ?A -> ?B", "k has type a, but ?A →ᵘ ?B is expected"),
        ("|- Not(c E F) => N : a", "to ask for the results, write ?N"),
    ],
)
def test_the_details_have_the_users_names_and_the_known_values(cli, pairs, judgment, line):
    outcome = cli("query", "-s", "pairs.strict", judgment)
    assert (outcome.code, outcome.out) == (1, "no\n")
    assert line in outcome.err
    assert line in strictum.why_not(pairs, judgment)


@pytest.mark.parametrize("modes", [True, False])
@pytest.mark.parametrize("order", [1, -1])
def test_the_rule_for_the_terms_constructor_comes_closest(modes, order):
    class Ref(strictum.Node):
        name: object

    Γ, A, x = strictum.metas("Γ A x")
    constant, look, of = (
        strictum.Judgment(name, f"{name}({{}}, {{}}, {{}})", ["++-"] * modes)
        for name in ("constant", "look", "of")
    )
    constant.define(strictum.Rule("zero", conclusion=constant(Γ, 0, "int")))
    look.define(strictum.Rule("here", conclusion=look((x, A), x, A)))
    rules = [
        strictum.Rule("con", constant(Γ, x, A), conclusion=of(Γ, x, A)),
        strictum.Rule("ref", look(Γ, x, A), conclusion=of(Γ, Ref(x), A)),
    ]
    of.define(*rules[::order])
    assert "premise of ref fails: look((), y, int)" in strictum.why_not(
        None, of((), Ref("y"), "int")
    )


def test_a_variation_does_not_take_a_variable_for_a_constant(lam):
    without = strictum.vary(strictum.paper, drop=["Id¹"])
    assert "Idᵘ does not apply" in strictum.why_not(lam, ".; y : exp; . |- y : exp", rules=without)
    assert "∈ Σ" in strictum.why_not(
        lam, strictum.paper["typing"](*[EMPTY] * 3, strictum.Const("k"), var())
    )
