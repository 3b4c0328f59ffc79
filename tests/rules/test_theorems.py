"""The paper's theorems, as properties of the rule tables."""

from collections import Counter
from dataclasses import dataclass, replace
from random import Random

from hypothesis import assume, given, settings
from hypothesis import strategies as st

import strictum
from strictum import App, Arrow, Context, Lam, Parameter, Signature
from strictum.core.nodes import Hole, parts
from strictum.crosschecking.brute_force import is_instance, small_terms
from strictum.crosschecking.generators import Generator, NoTermError, random_signature
from strictum.functional.checking import infer
from strictum.relational.queries import Query
from strictum.rules import JUDGMENTS
from strictum.syntax.embedding import embed, negative, positive
from strictum.syntax.statements import Form
from strictum.syntax.substitution import substitute
from strictum.syntax.types import LABELS

X = Parameter("x")
seeds = st.integers(0, 2**32).map(Random)


@dataclass(frozen=True)
class Typed:
    """Γ; Ω; Δ ⊢ M : A, with the zones as a label for each variable."""

    signature: Signature
    types: dict
    labels: dict
    term: object
    type: object

    def zones(self):
        roster = Context.of(self.types.items()).roster
        return [
            Context.of(((x, A) for x, A in self.types.items() if self.labels[x] == k), roster)
            for k in "u01"
        ]

    def holds(self, form=Form.TYPING, labels=(), **changes):
        changed = replace(self, labels=self.labels | dict(labels), **changes)
        return bool(solve(self.signature, form, *changed.zones(), changed.term, changed.type))

    def labelled(self, label):
        return [x for x, k in self.labels.items() if k == label]


def solve(signature, form, *arguments):
    answers = Query.of(JUDGMENTS[form](*arguments), signature).answers()
    return [tuple(answer.values()) for answer in answers]


def well_typed(random, *, needs=None, simple=False, shape=lambda _: True):
    """A derivable judgment on a term that is not trivial. With `needs`, x has that label."""
    while True:
        generator = Generator(random, random_signature(random, simple=simple))
        types = dict(generator.scope(simple=simple))
        types[X] = (positive if simple else lambda A: A)(generator.type(random.choice([0, 0, 1])))
        type_ = generator.pattern_type() if simple else generator.type(random.choice([0, 1, 2]))
        try:
            term = generator.term(
                tuple(types.items()), type_, random.randint(2, 3), canonical=simple
            )
        except NoTermError:
            continue
        for _ in range(6 if 3 <= term.size <= 30 and shape(term) else 0):
            labels = {x: random.choice(LABELS) for x in types} | ({X: needs} if needs else {})
            if infer(generator.signature, [(x, labels[x], A) for x, A in types.items()], term):
                return Typed(generator.signature, types, labels, term, type_)


def test_the_generator_reaches_redexes_all_labels_and_higher_types():
    seen = Counter()
    for seed in range(150):
        typed = well_typed(Random(seed))
        nodes = list(parts(typed.term))
        features = {f"argument {n.label}" for n in nodes if isinstance(n, App)}
        features |= {f"binder {n.label}" for n in nodes if isinstance(n, Lam)}
        features |= {f"zone {label}" for label in typed.labels.values()}
        features |= {"redex" for n in nodes if isinstance(n, App) and isinstance(n.function, Lam)}
        features |= {"higher" for n in nodes if isinstance(n, Lam) and isinstance(n.domain, Arrow)}
        seen.update(features)
    assert len(seen) == 11
    assert min(seen.values()) >= 15, seen


@given(seeds)
def test_uniqueness_of_typing(random):
    typed = well_typed(random)
    assume(typed.term.size <= 12)
    relabelled = replace(typed, labels={x: random.choice(LABELS) for x in typed.types})
    found = set()
    for zones in (typed.zones(), relabelled.zones()):
        query = Query.of(JUDGMENTS[Form.TYPING](*zones, typed.term, Hole()), typed.signature)
        # The lemmas assume this theorem.
        found.update(tuple(answer.values()) for answer in replace(query, lemmas=False).answers())
    assert found == {(typed.type,)}


@given(seeds, st.sampled_from("u0"))
def test_weakening(random, label):
    typed, new = well_typed(random), Parameter("new")
    types = typed.types | {new: Generator(random, typed.signature).type(2)}
    assert typed.holds(labels={new: label}, types=types)
    assert not typed.holds(labels={new: "1"}, types=types)


@given(seeds, st.sampled_from("01"))
def test_loosening(random, label):
    assert well_typed(random, needs=label).holds(labels={X: "u"})


def substitution_case(random, label):
    """M with x under this label, and an N of the type of x that does not use x."""
    while True:
        typed = well_typed(random, needs=label, shape=lambda term: X in parts(term))
        types = {y: A for y, A in typed.types.items() if y is not X}
        labels = {y: typed.labels[y] for y in types}
        try:
            value = Generator(random, typed.signature).term(tuple(types.items()), typed.types[X], 2)
        except NoTermError:
            continue
        result = Typed(
            typed.signature, types, labels, substitute(typed.term, {X: value}, 0), typed.type
        )
        yield replace(result, term=value, type=typed.types[X]), result


@given(seeds)
def test_substitution_for_an_unrestricted_variable(random):
    for value, result in substitution_case(random, "u"):
        if value.holds(labels=dict.fromkeys(value.labelled("1"), "u")):
            assert result.holds()
            return


@settings(max_examples=40)
@given(seeds)
def test_substitution_for_an_irrelevant_variable(random):
    for value, result in substitution_case(random, "0"):
        if value.holds(labels=dict.fromkeys(value.types, "u")):
            assert result.holds()
            return


@given(seeds)
def test_substitution_for_a_strict_variable(random):
    for value, result in substitution_case(random, "1"):
        strict_in_value = {
            y: "1" for y in value.labelled("u") if y in parts(value.term) and random.random() < 0.8
        }
        if value.holds(labels=dict.fromkeys(value.labelled("1"), "u") | strict_in_value):
            assert result.holds(labels=strict_in_value)
            return


def has_head_redex(term):
    return isinstance(term, App) and isinstance(strictum.syntax.terms.spine(term)[0], Lam)


@given(seeds)
def test_subject_reduction(random):
    typed = well_typed(random, shape=has_head_redex)
    ((reduct,),) = solve(
        typed.signature, Form.WHR, Context.of(typed.types.items()), typed.term, Hole()
    )
    assert typed.holds(term=reduct)


@given(seeds)
def test_subject_expansion(random):
    while not isinstance((typed := well_typed(random)).type, Arrow):
        pass
    domain, label, _ = typed.type.fields
    new = Parameter("new")
    assert typed.holds(term=strictum.abstract("new", label, domain, App(typed.term, new, label)))


@given(seeds, st.sampled_from("01"))
def test_exclusivity(random, label):
    typed = well_typed(random, needs=label)
    others = {y: random.choice(["u", *LABELS]) for y in typed.types}
    assert not typed.holds(labels=others | {X: "1" if label == "0" else "0"})


@given(seeds)
def test_canonical_forms_exist_and_are_well_typed(random):
    typed = well_typed(random)
    context = Context.of(typed.types.items())
    ((normal,),) = solve(
        typed.signature, Form.TO_CANONICAL, context, typed.term, Hole(), typed.type
    )
    assert typed.holds(Form.CANONICAL, term=normal)
    assert typed.holds(Form.TYPING, term=normal)


@given(seeds)
def test_the_embedding_is_correct(random):
    """A canonical term, with its labels ignored, is one of the simply typed calculus."""
    typed = well_typed(random)
    context = Context.of(typed.types.items())
    ((normal,),) = solve(
        typed.signature, Form.TO_CANONICAL, context, typed.term, Hole(), typed.type
    )
    signature = Signature(
        typed.signature.types, {c: positive(A) for c, A in typed.signature.constants.items()}
    )
    types = {x: positive(A) for x, A in typed.types.items()}
    assert Typed(
        signature, types, dict.fromkeys(types, "u"), embed(normal), negative(typed.type)
    ).holds(Form.CANONICAL)


@given(seeds)
def test_tightening(random):
    typed = well_typed(random, needs="u", simple=True)
    assert typed.holds(Form.CANONICAL, {X: "1"}) != typed.holds(Form.CANONICAL, {X: "0"})


@given(seeds)
def test_irrelevance(random):
    typed = well_typed(random, needs="0", simple=True)
    assert typed.holds(Form.CANONICAL, types={y: A for y, A in typed.types.items() if y is not X})


def pattern_problem(random, count):
    generator = Generator(random, random_signature(random, simple=True))
    scope, type_ = generator.scope(simple=True), generator.pattern_type()
    patterns = [generator.pattern(scope, type_, random.randint(0, 2)) for _ in range(count)]
    return generator.signature, Context.of(scope), type_, patterns


def is_simple_pattern(signature, context, pattern, type_):
    reread = strictum.parse_pattern(signature, pattern, type_, context=context)
    is_canonical = solve(signature, Form.CANONICAL, context, *[Context.of([])] * 2, pattern, type_)
    return is_canonical and strictum.syntax.patterns.anonymous(reread) is pattern


@given(seeds)
def test_complement_is_correct_and_closed(random):
    signature, context, type_, (pattern,) = pattern_problem(random, 1)
    outside = [N for (N,) in solve(signature, Form.COMPLEMENT, context, pattern, Hole(), type_)]
    assert all(is_simple_pattern(signature, context, N, type_) for N in outside)
    for term in small_terms(signature, tuple(context), type_, 7, 12):
        holds = [
            bool(solve(signature, Form.INSTANCE, context, term, N, type_))
            for N in (pattern, *outside)
        ]
        assert holds[0] != any(holds[1:])


@given(seeds)
def test_intersection_is_correct_and_closed(random):
    signature, context, type_, operands = pattern_problem(random, 2)
    common = [Q for (Q,) in solve(signature, Form.INTERSECTION, context, *operands, Hole(), type_)]
    assert all(is_simple_pattern(signature, context, Q, type_) for Q in common)
    for term in small_terms(signature, tuple(context), type_, 7, 12):
        holds = [
            bool(solve(signature, Form.INSTANCE, context, term, N, type_))
            for N in (*operands, *common)
        ]
        assert all(holds[:2]) == any(holds[2:])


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
