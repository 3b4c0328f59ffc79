"""The paper's lemmas and theorems, as conjectures: `strictum falsify` tests them.

A letter that only the conclusion has is existential. "Either P or Q" is written as
"unless P, Q", and "not both P and Q" as "if P, then not Q".
"""

from kanren import eq

from strictum.relational.tables import Judgment, Rule, unless
from strictum.rules.canonical import atomic, canonical
from strictum.rules.complement import complement
from strictum.rules.conversion import to_atomic, to_canonical, whr
from strictum.rules.grammar import is_negative, is_type
from strictum.rules.instances import instance
from strictum.rules.intersection import intersection
from strictum.rules.metavariables import (
    A1, M1, N1, N2, Γ1, Δ1, Ω1, ΔM, ΔN, A, B, C, M, N, Q, Γ, Δ, Ψ, Ω, k, x,
)
from strictum.rules.notation import extend, fresh, join, substitution
from strictum.rules.simple import pattern, simple
from strictum.rules.typing import ΓΩΔ, typing
from strictum.syntax.contexts import EMPTY
from strictum.syntax.terms import App, Lam
from strictum.syntax.types import Arrow

ALL = join(join(Γ, Ω), join(ΔM, ΔN))

STRICT_TYPES = [  # Section 3.
    Rule("uniqueness of typing",
         typing(Γ, Ω, Δ, M, A),   eq(ΓΩΔ, join(join(Γ1, Ω1), Δ1)),   typing(Γ1, Ω1, Δ1, M, A1),
         # ─────────────────────────────────────────────────────────────────────────────────
         conclusion=eq(A, A1)),

    Rule("weakeningᵘ",
         typing(Γ, Ω, Δ, M, A),   fresh(x, ΓΩΔ),   is_type(C),
         # ────────────────────────────────────────────────
         conclusion=typing(extend(Γ, x, C), Ω, Δ, M, A)),

    Rule("weakening⁰",
         typing(Γ, Ω, Δ, M, A),   fresh(x, ΓΩΔ),   is_type(C),
         # ────────────────────────────────────────────────
         conclusion=typing(Γ, extend(Ω, x, C), Δ, M, A)),

    Rule("loosening⁰",
         typing(Γ, extend(Ω, x, C), Δ, M, A),
         # ────────────────────────────────────────────
         conclusion=typing(extend(Γ, x, C), Ω, Δ, M, A)),

    Rule("loosening¹",
         typing(Γ, Ω, extend(Δ, x, C), M, A),
         # ────────────────────────────────────────────
         conclusion=typing(extend(Γ, x, C), Ω, Δ, M, A)),

    Rule("substitutionᵘ",
         typing(extend(Γ, x, A), Ω, Δ, M, C),   typing(join(Γ, Δ), Ω, EMPTY, N, A),
         # ──────────────────────────────────────────────────────────────────────
         conclusion=typing(Γ, Ω, Δ, substitution(N, x, M, ΓΩΔ), C)),

    Rule("substitution⁰",
         typing(Γ, extend(Ω, x, A), Δ, M, C),   typing(ΓΩΔ, EMPTY, EMPTY, N, A),
         # ───────────────────────────────────────────────────────────────────
         conclusion=typing(Γ, Ω, Δ, substitution(N, x, M, ΓΩΔ), C)),

    Rule("substitution¹",
         typing(join(Γ, ΔN), Ω, extend(ΔM, x, A), M, C),   typing(join(Γ, ΔM), Ω, ΔN, N, A),
         # ───────────────────────────────────────────────────────────────────────────────
         conclusion=typing(Γ, Ω, join(ΔM, ΔN), substitution(N, x, M, ALL), C)),

    Rule("subject reduction",
         typing(Γ, Ω, Δ, M, A),   whr(ΓΩΔ, M, M1),
         # ─────────────────────────────────────
         conclusion=typing(Γ, Ω, Δ, M1, A)),

    Rule("subject expansion",
         typing(Γ, Ω, Δ, M, Arrow(A, k, B)),   fresh(x, ΓΩΔ),
         # ────────────────────────────────────────────────────────────────────
         conclusion=typing(Γ, Ω, Δ, Lam(x, k, A, App(M, x, k)), Arrow(A, k, B))),

    Rule("exclusivity",
         typing(Γ, Ω, extend(Δ, x, C), M, A),   eq(ΓΩΔ, join(join(Γ1, Ω1), Δ1)),
         # ───────────────────────────────────────────────────────────────────
         conclusion=unless(typing(Γ1, extend(Ω1, x, C), Δ1, M, A))),
]

CANONICAL_FORMS = [  # Section 4.
    Rule("soundness of canonical terms",
         canonical(Γ, Ω, Δ, M, A),
         # ──────────────────────────────
         conclusion=typing(Γ, Ω, Δ, M, A)),

    Rule("soundness of atomic terms",
         atomic(Γ, Ω, Δ, M, A),
         # ──────────────────────────────
         conclusion=typing(Γ, Ω, Δ, M, A)),

    Rule("conversion yields canonical terms",
         typing(Γ, Ω, Δ, M, A),   to_canonical(ΓΩΔ, M, N, A),
         # ────────────────────────────────────────────────
         conclusion=canonical(Γ, Ω, Δ, N, A)),

    Rule("conversion yields atomic terms",
         typing(Γ, Ω, Δ, M, A),   to_atomic(ΓΩΔ, M, N, A),
         # ─────────────────────────────────────────────
         conclusion=atomic(Γ, Ω, Δ, N, A)),

    # That this N is canonical is the theorem on conversion.
    Rule("canonical forms",
         typing(Γ, Ω, Δ, M, A),
         # ─────────────────────────────────
         conclusion=to_canonical(ΓΩΔ, M, N, A)),
]

SIMPLE_TERMS = [  # Section 5. A canonical term is simple if its zones and its type are.
    Rule("tightening↓",
         simple(extend(Γ, x, C), Ω, Δ),   atomic(extend(Γ, x, C), Ω, Δ, M, A),
         unless(atomic(Γ, Ω, extend(Δ, x, C), M, A)),
         # ─────────────────────────────────────────────────────────────────
         conclusion=atomic(Γ, extend(Ω, x, C), Δ, M, A)),

    Rule("tightening⇑",
         simple(extend(Γ, x, C), Ω, Δ),   is_negative(A),   canonical(extend(Γ, x, C), Ω, Δ, M, A),
         unless(canonical(Γ, Ω, extend(Δ, x, C), M, A)),
         # ───────────────────────────────────────────────────────────────────────────────────────
         conclusion=canonical(Γ, extend(Ω, x, C), Δ, M, A)),

    # Erratum 4: without the first premise, these two fail.
    Rule("irrelevance↓",
         simple(Γ, extend(Ω, x, C), Δ),   atomic(Γ, extend(Ω, x, C), Δ, M, A),
         # ─────────────────────────────────────────────────────────────────
         conclusion=atomic(Γ, Ω, Δ, M, A)),

    Rule("irrelevance⇑",
         simple(Γ, extend(Ω, x, C), Δ),   is_negative(A),   canonical(Γ, extend(Ω, x, C), Δ, M, A),
         # ───────────────────────────────────────────────────────────────────────────────────────
         conclusion=canonical(Γ, Ω, Δ, M, A)),
]

in_complement = Judgment("in the complement", "{} ⊢ {} ∈ ‖Not({})‖ : {}", ["++++"])
in_complement.define(
    Rule("Q", complement(Ψ, N, Q, A), instance(Ψ, M, Q, A), conclusion=in_complement(Ψ, M, N, A)),
)

in_intersection = Judgment("in the intersection", "{} ⊢ {} ∈ ‖{} ∩ {}‖ : {}", ["+++++"])
in_intersection.define(
    Rule("N", intersection(Ψ, N1, N2, N, A), instance(Ψ, M, N, A),
         conclusion=in_intersection(Ψ, M, N1, N2, A)),
)

in_both = Judgment("in both", "{} ⊢ {} ∈ ‖{}‖ ∩ ‖{}‖ : {}", ["+++++"])
in_both.define(
    Rule("both", instance(Ψ, M, N1, A), instance(Ψ, M, N2, A), conclusion=in_both(Ψ, M, N1, N2, A)),
)

PATTERNS = [  # Sections 6 and 7.
    Rule("disjointness of complementation",
         pattern(Ψ, N, A),   complement(Ψ, N, Q, A),   instance(Ψ, M, Q, A),
         # ───────────────────────────────────────────────────────────────
         conclusion=unless(instance(Ψ, M, N, A))),

    Rule("exhaustivity of complementation",
         pattern(Ψ, N, A),   canonical(Ψ, EMPTY, EMPTY, M, A),   unless(instance(Ψ, M, N, A)),
         # ─────────────────────────────────────────────────────────────────────────────────
         conclusion=in_complement(Ψ, M, N, A)),

    Rule("closure under complementation",
         pattern(Ψ, M, A),   complement(Ψ, M, N, A),
         # ───────────────────────────────────────
         conclusion=pattern(Ψ, N, A)),

    Rule("intersection computes unifiers",
         pattern(Ψ, N1, A),   pattern(Ψ, N2, A),   intersection(Ψ, N1, N2, N, A),
         instance(Ψ, M, N, A),
         # ────────────────────────────────────────────────────────────────────
         conclusion=in_both(Ψ, M, N1, N2, A)),

    Rule("intersections are most general",
         pattern(Ψ, N1, A),   instance(Ψ, M, N1, A),   pattern(Ψ, N2, A),   instance(Ψ, M, N2, A),
         # ─────────────────────────────────────────────────────────────────────────────────────
         conclusion=in_intersection(Ψ, M, N1, N2, A)),

    Rule("closure under intersection",
         pattern(Ψ, M, A),   pattern(Ψ, N, A),   intersection(Ψ, M, N, Q, A),
         # ────────────────────────────────────────────────────────────────
         conclusion=pattern(Ψ, Q, A)),
]

THEOREMS = [*STRICT_TYPES, *CANONICAL_FORMS, *SIMPLE_TERMS, *PATTERNS]
