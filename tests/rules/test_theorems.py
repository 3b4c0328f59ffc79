"""The paper's theorems, as properties of the rule tables."""

from dataclasses import replace
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from kanren import eq

import strictum
from strictum import Context, paper
from strictum.calculus.crosschecking.brute_force import is_instance, small_terms
from strictum.calculus.crosschecking.generators import Generator, random_signature
from strictum.calculus.notation.declarations import signature_for
from strictum.calculus.syntax.contexts import EMPTY
from strictum.core.budget import THEOREM_TESTS, VARIATION_TESTS, Meter
from strictum.core.nodes import Hole
from strictum.falsification.falsifying import Quota
from strictum.falsification.outcomes import outcome_of
from strictum.relational.language.variations import restated
from strictum.relational.queries import Query
from strictum.rules.metatheory.theorems import THEOREMS
from strictum.rules.notation import extend

seeds = st.integers(0, 2**32).map(Random)


NAMED = {theorem.name: theorem for theorem in THEOREMS}


def outcome(theorem, quota, rules=paper):
    claim, meter = restated(theorem, rules), Meter(strictum.Budget(None))
    return outcome_of(signature_for(theorem.number), claim, quota, Random(0), meter)


@pytest.mark.parametrize("name", NAMED)
def test_each_theorem_survives_a_few_cases(name):
    found = outcome(NAMED[name], Quota(8))
    assert (found.verdict, found.tests + found.undecided) == ("survived", 8)


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMED)
def test_each_theorem_survives_the_default_run(name):
    found = outcome(NAMED[name], Quota.of(None, THEOREM_TESTS))
    assert (found.verdict, found.tests >= 90) == ("survived", True)


def without(table, rule):
    return {"drop": [paper[table].rule(rule)]}


def without_premise(table, name, at):
    rule = paper[table].rule(name)
    kept = [goal for place, goal in enumerate(rule.premises) if place != at]
    return {"replace": [strictum.Rule(name, *kept, conclusion=rule.conclusion)]}


def with_labels(left, right, both):
    meet = paper["∩ on labels"]
    return {"replace": [strictum.Rule(f"{left} ∩ {right}", conclusion=meet(left, right, both))]}


def adding(table, *arguments):
    return {"add": [strictum.Rule("added", conclusion=paper[table](*arguments))]}


Γ, Ω, x, A = strictum.metas("Γ Ω x A")
not_lam = paper["complement"].rule("NotLam¹")
NO_INTERSECTION = strictum.Rule(
    "NotLam¹",
    *not_lam.premises[:-1],
    eq(*not_lam.premises[-1].arguments[1:4:2]),
    conclusion=not_lam.conclusion,
)

# For each claim, a change that makes it false: so none of them passes whatever the rules are.
BROKEN = {
    "contraction¹": without("typing", "Idᵘ"),
    "exclusivity": adding("typing", Γ, extend(Ω, x, A), EMPTY, x, A),
    "canonical forms": without("canonical", "c→⁰I"),
    "correctness of the embedding⇑": without("canonical", "cPat"),
    "correctness of the embedding↓": without("atomic", "c→¹E"),
    "tightening↓": without("atomic", "cId¹"),
    "exhaustivity for flexible patterns": without("Notᵢ", "i < n"),
    "exhaustivity of complementation": without("complement", "NotLam⁰"),
    "closure under complementation": without("canonical", "cPat"),
    "closure under complementation ": {"replace": [NO_INTERSECTION]},
    "compatible labels do not clash": adding("∩ on labels", "1", "0", "1"),
    "zones of an intersection": with_labels("u", "0", "u"),
    "instances of an intersection, only if": with_labels("u", "1", "u"),
    "instances of an intersection, if": with_labels("u", "u", "0"),
    "typing in an intersection, if": without("typing", "Idᵘ"),
    "n-ary rules, only if": without("atomic", "cId¹"),
    "n-ary rules, if": without("n-ary", "→¹E¹"),
    "intersections are most general": without("intersection", "∩L¹"),
    "correctness of set intersection, only if": without("intersection", "∩FF"),
    "correctness of set intersection, if": with_labels("u", "0", "u"),
    "correctness of set complement, only if": without_premise("complement", "NotApp₁", 1),
    "correctness of set complement, if": without("complement", "NotFlxⁱ"),
    "idempotence": without("intersection", "∩RR"),
    "commutativity": without("intersection", "∩RFᶜ"),
    "involution": without("complement", "NotApp₂ⁱ"),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", BROKEN)
def test_a_theorem_falls_with_a_rule_that_it_needs(name):
    rules = strictum.vary(paper, **BROKEN[name])
    assert outcome(NAMED[name.strip()], Quota(VARIATION_TESTS), rules).verdict == "refuted"


def test_the_n_ary_rules_share_out_each_strict_variable_once(pairs):
    """x goes to one of three places, and the head f to none."""
    Δ = strictum.parse_context(pairs, "f : a -> a -> a, x : a")
    term = strictum.parse_term(pairs, "f x (f x x)", context=Δ)
    assert strictum.count(pairs, paper["n-ary"](EMPTY, EMPTY, Δ, term, pairs.types[0])) == 3


def typed_terms(many, size):
    """Each with its signature, zones and type."""
    for seed in range(many):
        signature, context = random_signature(Random(seed), strict=False), "x : a, y : a ->1 a"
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


def pattern_problem(random, count):
    generator = Generator(random, random_signature(random, strict=True))
    scope, type_ = generator.scope(strict=True), generator.pattern_type()
    patterns = [generator.pattern(scope, type_, random.randint(0, 2)) for _ in range(count)]
    return generator.signature, Context.of(scope), type_, patterns


@pytest.mark.slow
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
