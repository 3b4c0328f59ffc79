"""The paper's theorems, as properties of the rule tables."""

from dataclasses import replace
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from kanren import var
from toolz import valmap

import strictum
from strictum import Context, Signature, paper
from strictum.core.nodes import Hole
from strictum.crosschecking.brute_force import is_instance, small_terms
from strictum.crosschecking.generators import Generator, random_signature
from strictum.relational.queries import Query
from strictum.rules.theorems import THEOREMS
from strictum.syntax.contexts import EMPTY
from strictum.syntax.embedding import embed, negative, positive

seeds = st.integers(0, 2**32).map(Random)


@pytest.mark.parametrize("theorem", THEOREMS, ids=lambda theorem: theorem.name)
def test_each_theorem_survives(theorem):
    outcome = strictum.falsify(None, theorem, tests=60)
    assert (outcome.verdict, outcome.tests) == ("survived", 60)


def typed_terms(many, size):
    """Each with its signature, zones and type."""
    for seed in range(many):
        signature, context = random_signature(Random(seed), simple=False), "x : a, y : a ->1 a"
        asked = f"{context} |- ?M : ?A".replace("a", signature.types[0].name)
        answer = next(strictum.generate(signature, asked, size=size, seed=seed))
        yield (
            signature,
            strictum.parse_context(signature, asked.partition("|-")[0]),
            *answer.values(),
        )


def test_types_are_unique_without_the_lemmas_that_assume_it():
    for signature, context, term, type_ in typed_terms(30, 8):
        query = Query.of(paper["typing"](context, EMPTY, EMPTY, term, Hole()), signature)
        assert [[*answer.values()] for answer in replace(query, lemmas=False).answers()] == [
            [type_]
        ]


def test_the_embedding_is_correct():
    """A canonical term, with its labels ignored, is one of the simply typed calculus."""
    for signature, context, term, type_ in typed_terms(40, 16):
        converts = paper["to_canonical"](context, term, normal := var(), type_)
        (answer,) = strictum.query(signature, converts)
        simple = Signature(signature.types, valmap(positive, signature.constants))
        zone = Context.of((x, positive(A)) for x, A in context)
        embedded = paper["canonical"](zone, EMPTY, EMPTY, embed(answer[normal]), negative(type_))
        assert strictum.count(simple, embedded)


def pattern_problem(random, count):
    generator = Generator(random, random_signature(random, simple=True))
    scope, type_ = generator.scope(simple=True), generator.pattern_type()
    patterns = [generator.pattern(scope, type_, random.randint(0, 2)) for _ in range(count)]
    return generator.signature, Context.of(scope), type_, patterns


@settings(max_examples=60)
@given(seeds, st.sampled_from(["rules", "functional"]))
def test_the_seven_laws(random, engine):
    signature, context, type_, patterns = pattern_problem(random, 6)
    terms = small_terms(signature, tuple(context), type_, 7, 60)

    def of(members):
        return strictum.pattern_set(signature, type_, members, context=context, engine=engine)

    def worked_out(patterns):
        return of(patterns.patterns)

    def meet(left, right):
        return worked_out(left & right)

    M, N, P = (of(patterns[at : at + 2]) for at in (0, 2, 4))
    zero, one = of([]), of(["_"])
    laws = [
        (meet(M, M), M),
        (meet(M, N), meet(N, M)),
        (meet(M, N | P), meet(M, N) | meet(M, P)),
        (meet(M, meet(N, P)), meet(meet(M, N), P)),
        (worked_out(~worked_out(~M)), M),
        (worked_out(~one), zero),
        (worked_out(~zero), one),
    ]
    for left, right in laws:
        assert left == right
        for term in terms:
            assert (
                len({any(is_instance(term, p) for p in side.patterns) for side in (left, right)})
                == 1
            )
