"""The paper's lemmas and theorems, as conjectures: `strictum falsify` tests them.

A letter that only the conclusion has is existential. "Either P or Q" is written as
"unless P, Q", "not both P and Q" as "if P, then not Q", and "P iff Q" as "only if", from P to Q,
and "if". From section 6 on, a pattern may also have labelled binders.
"""

from kanren import eq

from strictum.calculus.syntax.contexts import EMPTY
from strictum.calculus.syntax.terms import App, Flex, Lam
from strictum.calculus.syntax.types import Arrow
from strictum.relational.language.rules import Goal, KanrenGoal
from strictum.relational.tables import Rule, unless
from strictum.rules.beyond.labelled import is_pattern_type
from strictum.rules.figures.canonical import atomic, canonical
from strictum.rules.figures.complement import complement
from strictum.rules.figures.conversion import to_atomic, to_canonical, whr
from strictum.rules.figures.instances import instance
from strictum.rules.figures.intersection import intersection, meet
from strictum.rules.figures.typing import ΓΩΔ, typing
from strictum.rules.grammar import is_type
from strictum.rules.metatheory.abbreviations import (
    agree, both_disjoint, canonical_form, canonical_pattern, common, disjoint, in_both,
    in_both_sets, in_complement, in_intersection, in_some_not_i, is_context, is_ground, is_simple,
    typed_in_both, union,
)
from strictum.rules.metatheory.embedding import (
    negative, negative_term, plain_atomic, plain_canonical, positive, positive_context,
    positive_term,
)
from strictum.rules.metatheory.sets import Meet, Not, One, Union, Zero, in_set, is_set
from strictum.rules.metavariables import (
    A1, FRESH, M1, N1, N2, Γ1, Δ1, Φ1, Φ2, Ψ1, Ψ2, Ω1, ΔM, ΔN, A, B, C, M, N, Q, R, S, T, Γ, Δ, Φ,
    Ψ, Ω, a, k, x, y,
)
from strictum.rules.n_ary import n_ary
from strictum.rules.notation import extend, fresh, join, substitution
from strictum.rules.simple import fully_applied, ok, pattern

# By number or section, the rules that the terms of a theorem cannot use. A test does not miss them.
_STRICT = {"c→ᵘE", "c→⁰E", "→ᵘE", "→⁰E"}
_SIMPLE = _STRICT | {"c→¹I", "c→⁰I"}
_FLEXIBLE = _STRICT | {"grLam", "grLam¹", "grLam⁰", "grApp"}
_EXCLUDED: dict[str, set[str]] = {
    "4": {"cPat"},
    "5": _SIMPLE | {"cPat"}, "5.4": _SIMPLE | {"cId¹"},
    "6": _STRICT | {"∩FRᶜ", "∩FRʸ", "∩RR"}, "6.5": _FLEXIBLE | {"cPat"},
    "7": _SIMPLE | {"cPat"}, "7.1": _FLEXIBLE, "7.5": set(), "7.6": _STRICT, "7.7": _STRICT,
    "7.9": _STRICT,
    "8": _STRICT,
}


class Theorem(Rule):
    """A claim of the running text has the `number` of its section."""

    def __init__(self, number: str, name: str, *premises: Goal, conclusion: KanrenGoal) -> None:
        super().__init__(name, *premises, conclusion=conclusion)
        self.number = number
        self.excludes = _EXCLUDED.get(number, _EXCLUDED.get(number[0], ()))


ALL = join(join(Γ, Ω), join(ΔM, ΔN))

STRICT_TYPES = [  # Section 3.
    Theorem("3.1", "uniqueness of typing",
         typing(Γ, Ω, Δ, M, A),   eq(ΓΩΔ, join(join(Γ1, Ω1), Δ1)),   typing(Γ1, Ω1, Δ1, M, A1),
         # ───────────────────────────────────────────────────────────────────────────────────
         conclusion=eq(A, A1)),

    Theorem("3.2", "weakeningᵘ",
         typing(Γ, Ω, Δ, M, A),   fresh(x, ΓΩΔ),   is_type(C),
         # ──────────────────────────────────────────────────
         conclusion=typing(extend(Γ, x, C), Ω, Δ, M, A)),

    Theorem("3.2", "weakening⁰",
         typing(Γ, Ω, Δ, M, A),   fresh(x, ΓΩΔ),   is_type(C),
         # ──────────────────────────────────────────────────
         conclusion=typing(Γ, extend(Ω, x, C), Δ, M, A)),

    Theorem("3.3", "loosening⁰",
         typing(Γ, extend(Ω, x, C), Δ, M, A),
         # ─────────────────────────────────────────────
         conclusion=typing(extend(Γ, x, C), Ω, Δ, M, A)),

    Theorem("3.3", "loosening¹",
         typing(Γ, Ω, extend(Δ, x, C), M, A),
         # ─────────────────────────────────────────────
         conclusion=typing(extend(Γ, x, C), Ω, Δ, M, A)),

    Theorem("3.4", "substitutionᵘ",
         typing(extend(Γ, x, A), Ω, Δ, M, C),   typing(join(Γ, Δ), Ω, EMPTY, N, A),
         # ───────────────────────────────────────────────────────────────────────
         conclusion=typing(Γ, Ω, Δ, substitution(N, x, M, ΓΩΔ), C)),

    Theorem("3.4", "substitution⁰",
         typing(Γ, extend(Ω, x, A), Δ, M, C),   typing(ΓΩΔ, EMPTY, EMPTY, N, A),
         # ────────────────────────────────────────────────────────────────────
         conclusion=typing(Γ, Ω, Δ, substitution(N, x, M, ΓΩΔ), C)),

    Theorem("3.4", "substitution¹",
         typing(join(Γ, ΔN), Ω, extend(ΔM, x, A), M, C),   typing(join(Γ, ΔM), Ω, ΔN, N, A),
         # ────────────────────────────────────────────────────────────────────────────────
         conclusion=typing(Γ, Ω, join(ΔM, ΔN), substitution(N, x, M, ALL), C)),

    Theorem("3", "contractionᵘ",
         typing(extend(extend(Γ, x, C), y, C), Ω, Δ, M, A),
         # ────────────────────────────────────────────────────────────────────────────────────
         conclusion=typing(extend(Γ, x, C), Ω, Δ, substitution(x, y, M, extend(ΓΩΔ, x, C)), A)),

    Theorem("3", "contraction⁰",
         typing(Γ, extend(extend(Ω, x, C), y, C), Δ, M, A),
         # ────────────────────────────────────────────────────────────────────────────────────
         conclusion=typing(Γ, extend(Ω, x, C), Δ, substitution(x, y, M, extend(ΓΩΔ, x, C)), A)),

    Theorem("3", "contraction¹",
         typing(Γ, Ω, extend(extend(Δ, x, C), y, C), M, A),
         # ────────────────────────────────────────────────────────────────────────────────────
         conclusion=typing(Γ, Ω, extend(Δ, x, C), substitution(x, y, M, extend(ΓΩΔ, x, C)), A)),

    Theorem("3.5", "subject reduction",
         typing(Γ, Ω, Δ, M, A),   whr(ΓΩΔ, M, M1),
         # ──────────────────────────────────────
         conclusion=typing(Γ, Ω, Δ, M1, A)),

    Theorem("3.6", "subject expansion",
         typing(Γ, Ω, Δ, M, Arrow(A, k, B)),   fresh(x, ΓΩΔ),
         # ─────────────────────────────────────────────────────────────────────
         conclusion=typing(Γ, Ω, Δ, Lam(x, k, A, App(M, x, k)), Arrow(A, k, B))),

    # The zones are any: Ψ is what the two judgments share, and Ψ′ and Ψ″ are their own.
    Theorem("3.7", "exclusivity",
         typing(Γ, Ω, extend(Δ, x, C), M, A),   eq(ΓΩΔ, join(Ψ, Ψ1)),
         disjoint(Ψ2, extend(Ψ, x, C)),   eq(join(Ψ, Ψ2), join(join(Γ1, Ω1), Δ1)),
         # ──────────────────────────────────────────────────────────────────────
         conclusion=unless(typing(Γ1, extend(Ω1, x, C), Δ1, M, A))),
]

CANONICAL_FORMS = [  # Section 4.
    # Figure 1 has no rule for existential variables, so these are about terms without them.
    Theorem("4.1", "soundness of canonical terms",
         canonical(Γ, Ω, Δ, M, A),   is_ground(M),
         # ──────────────────────────────────────
         conclusion=typing(Γ, Ω, Δ, M, A)),

    Theorem("4.1", "soundness of atomic terms",
         atomic(Γ, Ω, Δ, M, A),   is_ground(M),
         # ───────────────────────────────────
         conclusion=typing(Γ, Ω, Δ, M, A)),

    Theorem("4.2", "conversion yields canonical terms",
         typing(Γ, Ω, Δ, M, A),   to_canonical(ΓΩΔ, M, N, A),
         # ─────────────────────────────────────────────────
         conclusion=canonical(Γ, Ω, Δ, N, A)),

    Theorem("4.2", "conversion yields atomic terms",
         typing(Γ, Ω, Δ, M, A),   to_atomic(ΓΩΔ, M, N, A),
         # ──────────────────────────────────────────────
         conclusion=atomic(Γ, Ω, Δ, N, A)),

    Theorem("4.9", "canonical forms",
         typing(Γ, Ω, Δ, M, A),
         # ──────────────────────────────────────────
         conclusion=canonical_form(Γ, Ω, Δ, M, N, A)),
]

SIMPLE_TERMS = [  # Section 5.
    Theorem("5.4", "correctness of the embedding⇑",
         plain_canonical(Γ, M, A),
         # ─────────────────────────────────────────────────────────────────────────────────────
         conclusion=canonical(positive_context(Γ), EMPTY, EMPTY, negative_term(M), negative(A))),

    Theorem("5.4", "correctness of the embedding↓",
         plain_atomic(Γ, M, A),
         # ──────────────────────────────────────────────────────────────────────────────────
         conclusion=atomic(positive_context(Γ), EMPTY, EMPTY, positive_term(M), positive(A))),

    Theorem("5.5", "tightening↓",
         atomic(extend(Γ, x, C), Ω, Δ, M, A),   is_simple(M),
         unless(atomic(Γ, Ω, extend(Δ, x, C), M, A)),
         # ─────────────────────────────────────────────────
         conclusion=atomic(Γ, extend(Ω, x, C), Δ, M, A)),

    Theorem("5.5", "tightening⇑",
         canonical(extend(Γ, x, C), Ω, Δ, M, A),   is_simple(M),
         unless(canonical(Γ, Ω, extend(Δ, x, C), M, A)),
         # ────────────────────────────────────────────────────
         conclusion=canonical(Γ, extend(Ω, x, C), Δ, M, A)),

    # Erratum 4: these two fail for a term that is not simple.
    Theorem("5.6", "irrelevance↓",
         atomic(Γ, extend(Ω, x, C), Δ, M, A),   is_simple(M),
         # ─────────────────────────────────────────────────
         conclusion=atomic(Γ, Ω, Δ, M, A)),

    Theorem("5.6", "irrelevance⇑",
         canonical(Γ, extend(Ω, x, C), Δ, M, A),   is_simple(M),
         # ────────────────────────────────────────────────────
         conclusion=canonical(Γ, Ω, Δ, M, A)),
]


def linear(N: object) -> tuple[Goal, Goal]:
    """N is a linear pattern, and Ψ ⊢ N ⇑ A."""
    return pattern(Ψ, N, A), canonical(Ψ, EMPTY, EMPTY, N, A)


def closed(M: object, A: object) -> tuple[Goal, Goal]:
    """Ψ ⊢ M ⇑ A, and M has no existential variable."""
    return canonical(Ψ, EMPTY, EMPTY, M, A), is_ground(M)


COMPLEMENT = [  # Section 6.
    Theorem("6.4", "disjointness of complementation",
         *linear(N),   complement(Ψ, N, Q, A),   instance(Ψ, M, Q, A),
         # ──────────────────────────────────────────────────────────
         conclusion=unless(instance(Ψ, M, N, A))),

    Theorem("6.5", "exhaustivity for flexible patterns",
         pattern(Ψ, Flex(FRESH, Φ), a),   *closed(M, a),
         unless(instance(Ψ, M, Flex(FRESH, Φ), a)),
         # ────────────────────────────────────────────
         conclusion=in_some_not_i(Ψ, M, Φ, a)),

    Theorem("6.6", "exhaustivity of complementation",
         *linear(N),   *closed(M, A),   unless(instance(Ψ, M, N, A)),
         # ─────────────────────────────────────────────────────────
         conclusion=in_complement(Ψ, M, N, A)),

    Theorem("6.8", "closure under complementation",
         *linear(M),   complement(Ψ, M, N, A),
         # ────────────────────────────────────
         conclusion=canonical_pattern(Ψ, N, A)),
]

# Φ₁ and Φ₂ are compatible, Φ is their intersection, and each sorts Ψ into its zones.
COMPATIBLE = (
    is_context(Ψ),   fully_applied(Ψ, Φ1),   fully_applied(Ψ, Φ2),   meet(Φ1, Φ2, Φ),
    ok(Ψ, Γ, Ω, Δ, Φ1),   ok(Ψ, Γ1, Ω1, Δ1, Φ2),
)
MET = common(Γ, Γ1), union(Ω, Ω1), union(Δ, Δ1)

INTERSECTION = [  # Section 7.
    Theorem("7.1", "compatible labels do not clash",
         *COMPATIBLE,
         # ─────────────────────────────────────
         conclusion=both_disjoint(Δ, Ω1, Δ1, Ω)),

    Theorem("7.1", "zones of an intersection",
         *COMPATIBLE,
         # ────────────────────────
         conclusion=ok(Ψ, *MET, Φ)),

    Theorem("7.1", "instances of an intersection, only if",
         *COMPATIBLE,   instance(Ψ, M, Flex(FRESH, Φ), a),
         # ──────────────────────────────────────────────
         conclusion=typing(*MET, M, a)),

    Theorem("7.1", "instances of an intersection, if",
         *COMPATIBLE,   typing(*MET, M, a),
         # ───────────────────────────────────────────
         conclusion=instance(Ψ, M, Flex(FRESH, Φ), a)),

    Theorem("7.5", "typing in an intersection, only if",
         *COMPATIBLE,   typing(Γ, Ω, Δ, M, A),   typing(Γ1, Ω1, Δ1, M, A),
         # ──────────────────────────────────────────────────────────────
         conclusion=typing(*MET, M, A)),

    Theorem("7.5", "typing in an intersection, if",
         *COMPATIBLE,   typing(*MET, M, A),
         # ──────────────────────────────────────────────────
         conclusion=typed_in_both(Γ, Ω, Δ, Γ1, Ω1, Δ1, M, A)),

    # The paper leaves it to the reader that they can replace the rules for atomic terms.
    Theorem("7", "n-ary rules, only if",
         n_ary(Γ, Ω, Δ, M, A),
         # ──────────────────────────────────
         conclusion=canonical(Γ, Ω, Δ, M, A)),

    Theorem("7", "n-ary rules, if",
         canonical(Γ, Ω, Δ, M, A),   is_simple(M),
         # ──────────────────────────────────────
         conclusion=n_ary(Γ, Ω, Δ, M, A)),

    Theorem("7.6", "intersection computes unifiers",
         *linear(N1),   *linear(N2),   intersection(Ψ, N1, N2, N, A),   instance(Ψ, M, N, A),
         # ─────────────────────────────────────────────────────────────────────────────────
         conclusion=in_both(Ψ, M, N1, N2, A)),

    Theorem("7.7", "intersections are most general",
         *linear(N1),   instance(Ψ, M, N1, A),   *linear(N2),   instance(Ψ, M, N2, A),
         # ──────────────────────────────────────────────────────────────────────────
         conclusion=in_intersection(Ψ, M, N1, N2, A)),

    Theorem("7.9", "closure under intersection",
         *linear(M),   *linear(N),   intersection(Ψ, M, N, Q, A),
         # ─────────────────────────────────────────────────────
         conclusion=canonical_pattern(Ψ, Q, A)),
]


def law(name: str, left: object, right: object, *sets: object) -> Theorem:
    """That left ≃ right, for all such sets."""
    premises = [is_set(Ψ, each, A) for each in sets] or [is_context(Ψ), is_pattern_type(A)]
    return Theorem("8.5", name, *premises, *closed(M, A), conclusion=agree(Ψ, M, left, right, A))


ALGEBRA = [  # Section 8.
    Theorem("8.2", "correctness of set intersection, only if",
         is_set(Ψ, S, A),   in_set(Ψ, M, S, A),   is_set(Ψ, T, A),   in_set(Ψ, M, T, A),
         # ────────────────────────────────────────────────────────────────────────────
         conclusion=in_set(Ψ, M, Meet(S, T), A)),

    Theorem("8.2", "correctness of set intersection, if",
         is_set(Ψ, S, A),   is_set(Ψ, T, A),   in_set(Ψ, M, Meet(S, T), A),
         # ───────────────────────────────────────────────────────────────
         conclusion=in_both_sets(Ψ, M, S, T, A)),

    Theorem("8.3", "correctness of set complement, only if",
         is_set(Ψ, S, A),   in_set(Ψ, M, Not(S), A),
         # ────────────────────────────────────────
         conclusion=unless(in_set(Ψ, M, S, A))),

    Theorem("8.3", "correctness of set complement, if",
         is_set(Ψ, S, A),   *closed(M, A),   unless(in_set(Ψ, M, S, A)),
         # ────────────────────────────────────────────────────────────
         conclusion=in_set(Ψ, M, Not(S), A)),

    law("idempotence",       Meet(S, S),            S,                              S),
    law("commutativity",     Meet(S, T),            Meet(T, S),                     S, T),
    law("distributivity",    Meet(S, Union(T, R)),  Union(Meet(S, T), Meet(S, R)),  S, T, R),
    law("associativity",     Meet(S, Meet(T, R)),   Meet(Meet(S, T), R),            S, T, R),
    law("involution",        Not(Not(S)),           S,                              S),
    law("complement of 1",   Not(One()),            Zero()),
    law("complement of 0",   Not(Zero()),           One()),
]

THEOREMS = [*STRICT_TYPES, *CANONICAL_FORMS, *SIMPLE_TERMS, *COMPLEMENT, *INTERSECTION, *ALGEBRA]

# Each of these numbers only joins what the others say.
JOINED = {"6.7": ("6.4", "6.6"), "7.8": ("7.6", "7.7"), "8.6": ("8.5",)}
