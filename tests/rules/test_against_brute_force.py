"""Not, ∩ and instances on the rule engine, against exhaustive enumeration of ground terms."""

from itertools import islice, product, takewhile
from random import Random

import pytest

import strictum
from strictum.calculus.crosschecking.brute_force import is_instance, small_terms, terms_of_size
from strictum.calculus.crosschecking.generators import Generator

SIGNATURE = strictum.parse_signature("""
    tm : type. ty : type. void : type.
    unit : tm. pair : tm -> tm -> tm. abs : ty -> (tm -> tm) -> tm. absurd : void -> tm.
    control : ((tm -> tm) -> tm) -> tm.
    base : ty. all : (ty -> ty) -> ty.
""")
CONTEXTS = ["", "x : tm", "f : tm -> tm, x : tm", "g : (tm -> tm) -> tm, t : ty, v : void"]
TYPES = ["tm", "ty -> tm", "(tm -> tm) -> tm"]


def problem(seed):
    random = Random(seed)
    context = strictum.parse_context(SIGNATURE, random.choice(CONTEXTS))
    type_ = strictum.parse_type(SIGNATURE, random.choice(TYPES))
    generator, scope = Generator(random, SIGNATURE), tuple(context)
    patterns = [generator.pattern(scope, type_, random.randint(-1, 2)) for _ in range(2)]
    return {"context": context, "A": type_}, patterns, small_terms(SIGNATURE, scope, type_, 7, 250)


def results(judgment, **given):
    return [answer["R"] for answer in strictum.query(SIGNATURE, judgment, **given)]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_complement_has_exactly_the_other_terms(seed):
    given, (pattern, _), terms = problem(seed)
    outside = results("|- Not(?M) => ?R : ?A", M=pattern, **given)
    for term in terms:
        assert is_instance(term, pattern) != any(is_instance(term, other) for other in outside)


@pytest.mark.parametrize("seed", range(150))
def test_intersection_has_exactly_the_common_terms(seed):
    given, (left, right), terms = problem(seed)
    common = results("|- ?M & ?N => ?R : ?A", M=left, N=right, **given)
    for term in terms:
        in_both = is_instance(term, left) and is_instance(term, right)
        assert in_both == any(is_instance(term, pattern) for pattern in common)


@pytest.mark.parametrize("seed", range(30))
def test_instances_stream_smallest_first(seed):
    given, (pattern, _), terms = problem(seed)
    expected = [term for term in terms if is_instance(term, pattern)][:12]
    stream = strictum.query(SIGNATURE, "|- ?R in ?N : ?A", N=pattern, **given)
    found = [answer["R"] for answer in islice(stream, len(expected))]
    assert [term.size for term in found] == [term.size for term in expected]
    assert len(set(found)) == len(found)
    assert all(is_instance(term, pattern) for term in found)


def test_brute_force_itself_counts_the_closed_terms(lam):
    counts = [len(list(terms_of_size(lam, (), lam.types[0], 2 * n))) for n in range(1, 6)]
    assert counts == [1, 3, 14, 82, 579]


CHAINS = strictum.parse_signature("a : type. k : a. s : a -> a. l : (a -> a) -> a.")


def chain_patterns(scope, size):
    """Every pattern over CHAINS up to a size, as text."""
    for labels in product("01u", repeat=len(scope)):
        yield " ".join(["_", *(f"{x}^{k}" for x, k in zip(scope, labels, strict=True))])
    yield from ["k", *scope]
    if size >= 1:
        yield from (f"s ({inner})" for inner in chain_patterns(scope, size - 1))
    if size >= 2:
        bound = f"y{len(scope)}"
        yield from (f"l (\\{bound}. {p})" for p in chain_patterns([*scope, bound], size - 2))


@pytest.mark.parametrize("judgment", ["x : a |- ?M & ?N => ?Q : a", "x : a |- Not(?M) => ?Q : a"])
@pytest.mark.parametrize("seed", range(8))
def test_running_backwards_finds_every_small_operand(judgment, seed):
    random = Random(seed)
    small = [
        strictum.parse_pattern(CHAINS, p, "a", context="x : a") for p in chain_patterns(["x"], 3)
    ]

    def forwards(**given):
        return [
            answer.get("Q")
            for answer in strictum.query(CHAINS, judgment, engine="functional", **given)
        ]

    results = []
    while not results:
        given = {"N": random.choice(small)} if "?N" in judgment else {}
        results = forwards(M=random.choice(small), **given)
    given["Q"] = random.choice(results)
    found = (answer["M"] for answer in strictum.query(CHAINS, judgment, **given))
    assert set(takewhile(lambda M: M.size <= 3, found)) == {
        M for M in small if forwards(M=M, **given)
    }
