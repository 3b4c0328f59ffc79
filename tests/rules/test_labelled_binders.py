"""Instances, Not, ∩ and sets under λx¹ and λx⁰. The oracle is Figure 1, by exhaustion."""

from collections import Counter
from functools import cache
from itertools import islice
from random import Random

import pytest
from conftest import ROOT
from naive import Naive

import strictum
from strictum import App, Flex, Lam
from strictum.calculus.crosschecking.generators import Generator
from strictum.calculus.syntax.patterns import anonymous
from strictum.calculus.syntax.terms import labelled

LAMBDA_I = ROOT / "docs" / "examples" / "lambda-i.strict"
SIGNATURE = strictum.parse_signature("""
    e : type. k : e. app : e ->1 e ->1 e.
    lam : (e ->u e) ->1 e. rel : (e ->1 e) ->1 e. vac : (e ->0 e) ->1 e.
""")
NAIVE, LARGEST = Naive(SIGNATURE), 6
SPACES = [("", "e"), ("p : e", "e ->1 e"), ("", "e ->0 e ->1 e"), ("", "(e ->1 e) ->1 e")]


def is_typed(term, labels):
    zones = (frozenset(x for x in labels if labels[x] == k) for k in "u01")
    return NAIVE.derivations(*zones, term) > 0


@cache
def terms(context, type_):
    shaped = (M for n in range(LARGEST + 1) for M in NAIVE.canonical_terms((*context,), type_, n))
    return [M for M in shaped if is_typed(M, {x: "u" for x, _ in context})]


def is_instance(term, pattern):
    match term, pattern:
        case _, Flex():
            return is_typed(term, labelled(pattern.arguments))
        case Lam(), Lam():
            return is_instance(term.body, pattern.body)
        case App(), App():
            return all(map(is_instance, term.fields[:2], pattern.fields[:2]))
    return term is pattern


class Universe:
    def __init__(self, seed):
        random, (context, type_) = Random(seed), SPACES[seed % len(SPACES)]
        self.context = strictum.parse_context(SIGNATURE, context)
        self.type = strictum.parse_type(SIGNATURE, type_)
        self.terms = terms(self.context, self.type)
        draw = Generator(random, SIGNATURE).pattern
        self.M, self.N = (draw((*self.context,), self.type, random.randint(0, 2)) for _ in "MN")

    def instances(self, *patterns):
        return {M for M in self.terms if any(is_instance(M, pattern) for pattern in patterns)}

    def results(self, judgment, **given):
        asked = strictum.query(SIGNATURE, judgment, context=self.context, A=self.type, **given)
        found = [answer["R"] for answer in asked]
        assert len(set(found)) == len(found)
        for pattern in found[:5]:
            given = {"context": self.context, "M": pattern, "A": self.type}
            assert strictum.count(SIGNATURE, "|- ?M up ?A", **given)
        return found


@pytest.mark.parametrize("engine", ["rules", "functional"])
@pytest.mark.parametrize("seed", range(24))
def test_not_and_intersection_are_exact_and_canonical(seed, engine):
    it = Universe(seed)
    outside = it.results("|- Not(?M) => ?R : ?A", M=it.M, engine=engine)
    assert it.instances(*outside) == set(it.terms) - it.instances(it.M)
    common = it.results("|- ?M & ?N => ?R : ?A", M=it.M, N=it.N, engine=engine)
    assert it.instances(*common) == it.instances(it.M) & it.instances(it.N)


@pytest.mark.parametrize("seed", range(24))
def test_sets_have_exact_counts_witnesses_and_forms(seed):
    it = Universe(seed)
    M, N = (strictum.pattern_set(SIGNATURE, it.type, [P], context=it.context) for P in (it.M, it.N))
    found, members = ~M | N, (set(it.terms) - it.instances(it.M)) | it.instances(it.N)
    sizes = Counter(term.size for term in members)
    assert found.counts(LARGEST) == [sizes[size] for size in range(LARGEST + 1)]
    assert set(islice(found.instances(), min(len(members), 30))) <= members
    assert not members or found.witness().size == min(sizes)
    assert it.instances(*found.minimal().patterns) == members
    pieces = found.disjoint().patterns
    assert all(sum(is_instance(M, piece) for piece in pieces) == (M in members) for M in it.terms)


@pytest.mark.parametrize("seed", range(24))
def test_differences_are_listed_and_counted_exactly(seed):
    it = Universe(seed)
    M, N = (strictum.pattern_set(SIGNATURE, it.type, [P], context=it.context) for P in (it.M, it.N))
    for whole, found in [(set(it.terms), ~M), (it.instances(it.N), N - M)]:
        members = whole - it.instances(it.M)
        sizes = Counter(term.size for term in members)
        assert it.instances(*found.patterns) == members
        assert found.counts(LARGEST) == [sizes[size] for size in range(LARGEST + 1)]
        assert set(islice(found.instances(), min(len(members), 30))) <= members


def test_a_complement_under_three_strict_binders_needs_few_steps():
    signature, budget = strictum.load(LAMBDA_I), strictum.Budget(steps=200_000)
    term = r"rel (\x. rel (\y. rel (\z. app (app x y) z)))"
    outside = ~strictum.pattern_set(signature, "exp", [term], budget=budget)
    everything = strictum.pattern_set(signature, "exp", ["_"])
    missing = [n - m for n, m in zip(everything.counts(11), outside.counts(11), strict=True)]
    assert missing == [size == strictum.parse_term(signature, term).size for size in range(12)]
    assert term not in strictum.pattern_set(signature, "exp", outside.patterns)


@pytest.mark.parametrize("engine", ["rules", "functional", "kanren"])
def test_the_complement_of_the_identity(engine):
    signature = strictum.load(LAMBDA_I)
    answers = strictum.query(signature, r"|- Not(rel (\x. x)) => ?N : exp", engine=engine)
    expected = [
        "app E F",
        r"rel (\x. app (E x^1) (F x^u))",
        r"rel (\x. app (E x^u) (F x^1))",
        r"rel (\x. rel (\y. E x^1 y^1))",
    ]
    assert {answer["N"] for answer in answers} == {
        anonymous(strictum.parse_pattern(signature, text, "exp")) for text in expected
    }


def test_a_strict_binder_can_make_a_set_empty():
    signature = strictum.parse_signature("a : type. b : type. k : a. r : (b ->1 a) ->1 a.")
    assert not strictum.pattern_set(signature, "a", ["r E"])
    assert strictum.pattern_set(signature, "a", ["k"]) == strictum.pattern_set(signature, "a", "_")


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("rel E", r"rel (\x. E x^1)"),
        (r"rel (\x. app (E x) F)", r"rel (\x. app (E x^1) F)"),
        (r"vac (\x. app (E x) (F x))", r"vac (\x. app E F)"),
        ("rel (app k)", r"rel (\x. app k x)"),
    ],
)
def test_a_binder_settles_the_labels_below_it(written, meant):
    read = (strictum.parse_pattern(SIGNATURE, text, "e") for text in (written, meant))
    assert next(read) is next(read)


@pytest.mark.parametrize("text", [r"rel (\x. k)", r"rel (\x. E)", r"vac (\x. x)", "vac (app k)"])
def test_a_pattern_that_goes_against_its_binder_is_refused(text):
    with pytest.raises(strictum.InputError, match="not well typed"):
        strictum.parse_pattern(SIGNATURE, text, "e")
    with pytest.raises(strictum.InputError, match="not well typed"):
        strictum.pattern_set(SIGNATURE, "e", [text])


def test_an_ill_typed_term_is_in_no_set(cli):
    term = r"rel (\x. rel (\y. y))"
    assert cli("sets", "-s", LAMBDA_I, "-t", "exp", f"{term} in Not(0)").code == 2
    assert cli("query", "-s", LAMBDA_I, f"|- {term} in E : exp").code == 1


def test_a_pattern_that_stands_for_two_is_only_taken_by_a_set(cli):
    loose, both = r"rel (\x. app _ _)", r"rel (\x. app (E x^1) _), rel (\x. app _ (F x^1))"
    assert cli("sets", "-s", LAMBDA_I, "-t", "exp", f"{{{loose}}} == {{{both}}}").code == 0
    refused = cli("query", "-s", LAMBDA_I, f"|- Not({loose}) => ?N : exp")
    assert (refused.code, "rel (λx. app (Z x¹) (Z1 xᵘ))" in refused.err) == (2, True)


def test_holes_are_filled_with_canonical_patterns_only():
    answers = strictum.query(SIGNATURE, r"|- \x^?k:e. x in \x^?k:e. E x^?l : ?A")
    assert {(a["k"], a["l"]) for a in answers} == {("u", "u"), ("u", "1"), ("1", "1")}


def test_derivations_are_saved_and_checked(cli):
    saved = cli("derive", "-s", LAMBDA_I, r"|- Not(rel (\x. app x x)) => ?N : exp", "--json")
    assert '"NotLam^1"' in saved.out
    assert cli("check", "-", stdin=saved.out).code == 0


def test_the_figures_stay_as_the_paper_has_them(cli):
    def names(figure):
        return {rule["rule"] for rule in cli("rules", figure, "--json").json["rules"]}

    assert {"grLam^1", "NotLam^0", "&L^1"} < names("labelled")
    assert names("labelled").isdisjoint(names("6") | names("7") | names("8"))


def test_negate_says_why_it_refuses_a_strict_binder(cli, write):
    clause = r"isid : exp -> type. i : isid (rel (\x. x))."
    outcome = cli("negate", write("i.strict", LAMBDA_I.read_text("utf-8") + clause), "-p", "isid")
    assert outcome.code == 2
    assert "cover and negate only take simple types" in outcome.err
