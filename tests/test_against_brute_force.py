"""Not, ∩ and instances on the rule engine, against exhaustive enumeration of ground terms."""

from itertools import islice
from random import Random

import pytest

import strictum
from strictum.crosschecking.brute_force import is_instance, small_terms, terms_of_size
from strictum.crosschecking.generators import Generator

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
