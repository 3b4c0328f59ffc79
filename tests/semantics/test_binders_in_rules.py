"""Tables with binders run in every direction, on each engine, and agree with indices."""

import pickle
from collections import Counter
from contextlib import suppress
from itertools import islice
from random import Random

import pytest
from calculus import (
    M1,
    Γ,
    A,
    Abs,
    Call,
    M,
    N,
    Tm,
    Var,
    built,
    from_indices,
    named_term,
    nameless,
    reducts,
    scoped,
    step,
    tables,
    terms,
    x,
    y,
)  # fmt: skip
from kanren import eq, run, var

import strictum
from benchmarks import system_f
from strictum import Derivation, InputError, Judgment, Node, Rule, metas
from strictum.semantics import EMPTY, bind, each, free, lookup, parse, substitute

Q, R = var(), var()
CLOSED = [1, 3, 14, 82, 579]


def term(text):
    return parse(Tm, text)


def answers(goal, **options):
    return [found[Q] for found in strictum.query(None, goal, **options)]


@pytest.mark.slow
@pytest.mark.parametrize("has_modes", [True, False])
def test_each_closed_term_comes_once(has_modes):
    closed = tables(has_modes)[0](EMPTY, Q)
    for size, number in enumerate(CLOSED, 1):
        assert strictum.count(None, closed, size=size) == number == len(terms(size))
        assert Counter(answers(closed, size=size)) == Counter(map(from_indices, terms(size)))


def test_the_thin_driver_lists_them_too():
    found = strictum.query(None, scoped(EMPTY, Q), engine="kanren")
    listed = [answer[Q] for answer in islice(found, 150)]
    assert len(set(listed)) == 150
    assert not free(tuple(listed))
    assert set(map(from_indices, terms(1) + terms(2))) <= set(listed)


def test_samples_are_even():
    drawn = Counter(
        a[Q] for a in islice(strictum.sample(None, scoped(EMPTY, Q), size=3, seed=0), 700)
    )
    assert set(drawn) == set(map(from_indices, terms(3)))
    assert max(drawn.values()) < 2 * min(drawn.values())


@pytest.mark.parametrize("engine", ["rules", "kanren"])
@pytest.mark.parametrize("has_modes", [True, False])
def test_steps_forwards(engine, has_modes):
    random, (_, steps) = Random(0), tables(has_modes)
    for tree in (named_term(random, random.randrange(8)) for _ in range(120)):
        expected = Counter(map(from_indices, reducts(nameless(tree))))
        found = list(strictum.derive(None, steps(built(tree), Q), engine=engine))
        assert Counter(step.conclusion.arguments[1] for step in found) == expected
        assert not found or strictum.check(found) is None


@pytest.mark.slow
@pytest.mark.parametrize("target", ["λx. x", "λx. λy. x", "λx. λy. y x", "λx. x (λy. x)"])
@pytest.mark.parametrize("step_first", [True, False])
def test_steps_backwards(target, step_first):
    """If the step comes first, its unknowns are filled later, with variables that it never saw."""
    expands = Judgment("expands", "{} ⟶ {}")
    premises = [scoped(EMPTY, M), step(M, N)][:: -1 if step_first else 1]
    expands.define(Rule("r", *premises, conclusion=expands(M, N)))
    for size in range(3, 6):
        expected = [t for t in terms(size) if term(target) in map(from_indices, reducts(t))]
        found = answers(expands(Q, term(target)), size=size)
        assert Counter(found) == Counter(map(from_indices, expected))
    assert expected


def test_kanren_goals_go_on_from_an_open_answer():
    goals = step(Q, R), eq(Q, term("(λx. x x) y")), scoped(bind(EMPTY, Var("y"), 0), Q)
    assert run(1, R, *goals) == (term("y y"),)
    assert run(1, R, *goals[:2]) == (term("y y"),)


def test_a_query_may_have_a_hole_under_a_binder():
    assert set(answers(step(Abs(Var("x"), Q), term("λy. y y")), size=3)) >= {
        term("(λz. z z) x"),
        term("x ((λz. z) x)"),
    }


def test_variants_are_equal_in_a_rule():
    same = Judgment("same", "{} = {}", ["++"])
    same.define(Rule("r", conclusion=same(M, M)))
    assert strictum.count(None, same(term("λx. λy. x"), term("λy. λx. y"))) == 1
    assert strictum.count(None, same(term("λx. λy. x"), term("λy. λx. x"))) == 0


@pytest.mark.parametrize("engine", ["rules", "kanren"])
def test_a_variable_is_fresh_for_what_is_known_only_later(engine):
    """Or ΛX. λx:?A. ⋯ would let the X of a later answer into Γ."""
    F = system_f
    X, f = F.TVar("X"), F.Var("f")
    wanted = F.All(X, F.Fun(X, X))
    found = strictum.query(None, F.of(bind(EMPTY, f, Q), F.TAbs(X, f), wanted), engine=engine)
    assert list(found) == []
    (found,) = strictum.query(None, F.of(bind(EMPTY, f, Q), F.TAbs(X, f), F.All(X, F.Unit())))
    assert found == {Q: F.Unit()}


@pytest.mark.parametrize("engine", ["rules", "kanren"])
def test_a_variable_cannot_escape_by_a_substitution_that_waits(engine):
    w, applied, late = Var("w"), Judgment("applied", "{} {} {}"), Judgment("late", "{}")
    applied.define(Rule("r", conclusion=applied(Abs(x, x), M, substitute(x, w, M))))
    assert "x ∉ fv([x/w]M)" in str(applied.rule("r"))
    entries = bind(bind(EMPTY, w, 0), Var("v"), 0)
    picked = Judgment("picked", "{} {} {}")  # With more unknowns, it is asked last.
    picked.define(Rule("r", lookup(entries, M, A), conclusion=picked(M, A, A)))
    late.define(Rule("r", applied(term("λx. x"), M, N), picked(M, A, M1), conclusion=late(N)))
    assert answers(late(Q), engine=engine) == [Var("v")]


def test_generated_terms_have_their_types_by_indices():
    F, numbers = system_f, iter(range(10**6))
    heads = {F.Fun: "→", F.All: "∀", F.Abs: "λ", F.TAbs: "Λ", F.Call: "@", F.TCall: "#"}

    def tree(part):
        if isinstance(part, F.Var | F.TVar):
            return part.name if part.name[1:].isdigit() else "Unit"  # A free one is some type.
        if not part.fields:
            return "Unit" if part == F.Unit() else "unit"
        first, *rest = (getattr(part, name) for name in part.__match_args__)
        if type(part) in (F.All, F.Abs, F.TAbs):
            new = type(first)(f"{'x' if type(part) is F.Abs else 'X'}{next(numbers)}")
            first, rest[-1] = new, substitute(new, first, rest[-1])
        return (heads[type(part)], *map(tree, [first, *rest]))

    found = strictum.generate(None, F.of(EMPTY, Q, R), size=14, seed=0)
    made = [(tree(answer[Q]), tree(answer[R])) for answer in islice(found, 60)]
    for subject, type_ in made:
        goal = F.typing_goal(subject, False, F.run(F.with_indices(type_)))
        assert strictum.count(None, goal) == 1
    assert sum("#" in str(subject) for subject, _ in made) > 5


@pytest.mark.slow
def test_derivations_come_once_from_searches_that_name_variables_differently():
    wide = term("λx. " + " ".join(["(λy. (λz. z) (x y))"] * 120))
    found = [
        step.conclusion.arguments[1] for step in strictum.derive(None, tables(False)[1](wide, Q))
    ]
    assert len(found) == len(set(found)) == 121


def test_derivations_name_their_variables_apart():
    (derivation,) = strictum.derive(None, scoped(bind(EMPTY, Var("x"), 0), term("λx. λy. λx. y x")))
    assert [
        " ".join(line.split()[:-1]).lstrip("└├─ ") for line in str(derivation).splitlines()
    ] == [
        "x:0 ⊢ λx. λy. λx. y x",
        "x:0, x1:0 ⊢ λy. λx. y x",
        "x:0, x1:0, y:0 ⊢ λx. y x",
        "x:0, x1:0, y:0, x2:0 ⊢ y x2",
        "x:0, x1:0, y:0, x2:0 ⊢ y",
        "x:0, x1:0, y:0, x2:0 ⊢ x2",
    ]


def test_derivations_are_saved_and_checked():
    found = list(strictum.derive(None, step(term("λx. λy. (λz. z x) y"), Q)))
    saved = strictum.to_json(None, found)
    term("λa. λb. (λc. c a) b")
    assert strictum.check(saved, rules=step) is None
    assert strictum.check(saved.replace('"index": [1, 0]', '"index": [0, 0]'), rules=step)
    assert strictum.check(pickle.loads(pickle.dumps(found))) is None


@pytest.mark.parametrize(
    "change",
    [
        ("[1, 0]", '["a", 0]'),
        ("[1, 0]", "[9, 0]"),
        ("[1, 0]", "[1, 7]"),
        ("[1, 0]", "[1]"),
        ('"binds": [', '"binds": [1, '),
        ('Var", "binds"', 'Call", "binds"'),
        ('"binds"', '"node"'),
        ('"fresh": [', '"fresh": [0, '),
    ],
)
def test_a_damaged_file_is_refused(change):
    saved = strictum.to_json(None, strictum.derive(None, scoped(EMPTY, term("λx. λy. x"))))
    assert change[0] in saved
    with suppress(InputError):
        assert strictum.check(saved.replace(*change), rules=scoped) is not None


@pytest.mark.parametrize(("name", "is_right"), [("x", True), ("w", True), ("y", False)])
def test_a_derivation_by_hand_may_choose_any_fresh_name(name, is_right):
    leaf = Derivation("β", step(term(f"(λz. z) ({name} y)"), term(f"{name} y")))
    whole = Derivation("ξ", step(term("λx. (λz. z) (x y)"), term("λx. x y")), [leaf])
    assert (strictum.check(whole) is None) == is_right


def test_a_reason_names_the_variables():
    assert strictum.why_not(None, scoped(EMPTY, term("λx. x y"))).splitlines()[1] == (
        "  this premise of call fails: x:0 ⊢ y"
    )


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("λx. x x", "η would leave its variable x free"),
        ("λx. x", "η does not apply: it needs a body of the form y x"),
    ],
)
def test_a_reason_says_what_a_binder_asks(text, reason):
    eta = Judgment("eta", "{} ⟶ {}", ["+-"])
    with pytest.warns(UserWarning, match="not_free"):
        eta.define(Rule("η", conclusion=eta(Abs(x, Call(M, x)), M)))
    assert strictum.why_not(None, eta(term(text), term("y"))).splitlines()[-1].strip() == reason


def test_a_bound_variable_cannot_be_free_in_the_conclusion():
    parts = Judgment("parts", "{} is λ{}. {}")
    with pytest.raises(InputError, match="variable x of a binder is fresh for the conclusion"):
        parts.define(Rule("r", conclusion=parts(Abs(x, M), x, M)))


@pytest.mark.parametrize("engine", ["rules", "kanren"])
@pytest.mark.parametrize("modes", [["+"], []])
def test_a_body_that_is_only_a_variable(engine, modes):
    texts = ["λy. y", "λy. z", "λz. z", "λy. λz. y", "λy. λz. z"]
    patterns = {
        Abs(x, x): [0, 2],
        Abs(x, Var("z")): [1],
        Abs(x, Abs(y, x)): [3],
        Abs(x, M): range(5),
    }
    for pattern, matched in patterns.items():
        fits = Judgment("fits", "{}", modes)
        fits.define(Rule("r", conclusion=fits(pattern)))
        counts = [strictum.count(None, fits(term(text)), engine=engine) for text in texts]
        assert counts == [int(at in matched) for at in range(5)]


def test_two_binders_of_a_rule_have_different_variables():
    swapped = Judgment("swapped", "{} ~ {}", ["+-", "-+"])
    swapped.define(Rule("r", conclusion=swapped(Abs(x, Abs(y, M)), Abs(y, Abs(x, M)))))
    for engine in ("rules", "kanren"):
        assert answers(swapped(term("λx. λx. x"), Q), engine=engine) == [term("λx. λy. x")]
        assert answers(swapped(Q, term("λx. λy. x y")), engine=engine) == [term("λx. λy. y x")]


class Fn(Node, notation="fn ({}) {}", binds={"xs": "body"}):
    xs: tuple[Var, ...]
    body: Tm


@pytest.mark.parametrize("engine", ["rules", "kanren"])
@pytest.mark.parametrize("modes", [["++-"], []])
def test_a_tuple_of_variables(engine, modes):
    xs, Ns = metas("xs Ns")
    applied = Judgment("applied", "{}{} = {}", modes)
    applied.define(
        Rule("r", each(scoped)(EMPTY, Ns), conclusion=applied(Fn(xs, M), Ns, substitute(Ns, xs, M)))
    )
    function, values = parse(Fn, "fn (a, b) b (λc. a c)"), (term("λx. x"), term("λx. x x"))
    assert answers(applied(function, values, Q), engine=engine) == [
        term("(λx. x x) (λc. (λx. x) c)")
    ]
    assert answers(applied(function, values[:1], Q), engine=engine) == []


def test_open_parts_are_filled_by_their_sorts():
    anything = Judgment("anything", "{}")
    anything.define(Rule("r", conclusion=anything(Abs(x, Call(M, N)))))
    made = [a[Q] for a in islice(strictum.generate(None, anything(Q), size=6, seed=0), 60)]
    assert all(parse(Tm, str(each)) == each for each in made)
    assert any(each.x in free(each.body) for each in made)
    assert any(free(each) for each in made)


def test_lemmas_on_open_contexts():
    lemma = Rule(
        "substitution",
        scoped(bind(Γ, x, A), M),
        scoped(Γ, N),
        conclusion=scoped(Γ, substitute(N, x, M)),
    )
    assert strictum.falsify(None, lemma, tests=60).verdict == "survived"
    strengthening = Rule("strengthening", scoped(bind(Γ, x, A), M), conclusion=scoped(Γ, M))
    found = strictum.falsify(None, strengthening).counterexample
    assert (found[Γ], found[M], type(found[x])) == (EMPTY, found[x], Var)
    assert strictum.falsify(
        None, Rule("", step(M, N), step(M, M1), conclusion=eq(N, M1))
    ).counterexample
