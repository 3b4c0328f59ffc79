"""Beyond the paper: Figures 6 to 8 for binders that are labelled 1 or 0.

The paper's conclusion says that Not and ∩ extend to any abstraction, if each head stays strict
in its arguments. These are the rules for that. They join the tables of the figures, and none of
them applies to a simple pattern.

A pattern is canonical, so the body of λx¹ uses x for certain, and that of λx⁰ cannot use it.
"""

from strictum.calculus.syntax.contexts import EMPTY
from strictum.calculus.syntax.terms import Argument, Lam
from strictum.calculus.syntax.types import ONE, ZERO, Arrow, Label
from strictum.relational.tables import Judgment, Kind, Rule, Σ
from strictum.rules.figures.canonical import canonical
from strictum.rules.figures.complement import complement
from strictum.rules.figures.instances import instance
from strictum.rules.figures.intersection import intersection
from strictum.rules.grammar import declared_type, is_label
from strictum.rules.metavariables import A, B, M, N, P, Q, Φ, Ψ, a, k, x
from strictum.rules.notation import extend, fresh
from strictum.rules.simple import expanded, pattern, unrestricted

# The types A⁺ and A⁻ of section 5, but the arrow of a λ may have any label.
is_head_type = Judgment("type of a head", "{} head type", ["+"], kind=Kind.GRAMMAR)
is_pattern_type = Judgment("type of a pattern", "{} pattern type", ["+"], kind=Kind.GRAMMAR)

is_head_type.define(
    Rule("a", declared_type(Σ, a), conclusion=is_head_type(a)),
    Rule("→", is_pattern_type(A), is_head_type(B), conclusion=is_head_type(Arrow(A, ONE, B))),
)

is_pattern_type.define(
    Rule("a", declared_type(Σ, a), conclusion=is_pattern_type(a)),
    Rule("→", is_head_type(A), is_label(k), is_pattern_type(B),
         conclusion=is_pattern_type(Arrow(A, k, B))),
)

# Figure 4 would fill a hole with ground terms only, so this waits for the whole pattern.
is_canonical = Judgment("canonical pattern", "{} ⊢ {} ⇑ {}", ["+++"], [0, 1, 2], Kind.PROVISO)
is_canonical.define(Rule("⇑", canonical(Ψ, EMPTY, EMPTY, M, A), conclusion=is_canonical(Ψ, M, A)))


def _rules(k: Label, suffix: str) -> list[Rule]:
    Ψx = extend(Ψ, x, A)
    return [
        Rule("grLam" + suffix,
             fresh(x, Ψ),   instance(Ψx, M, N, B),
             # ──────────────────────────────────────────────────────────────────────
             conclusion=instance(Ψ, Lam(x, k, A, M), Lam(x, k, A, N), Arrow(A, k, B))),

        # Not(M) has terms that use x in any way. Only those of P = Z Ψᵘ xᵏ can be the body.
        Rule("NotLam" + suffix,
             fresh(x, Ψ),   unrestricted(Ψ, Φ),   expanded(Ψx, Argument(Φ, x, k), P, B),
             complement(Ψx, M, N, B),   intersection(Ψx, N, P, Q, B),
             # ────────────────────────────────────────────────────────────────────────
             conclusion=complement(Ψ, Lam(x, k, A, M), Lam(x, k, A, Q), Arrow(A, k, B))),

        Rule("∩L" + suffix,
             fresh(x, Ψ),   intersection(Ψx, M, N, Q, B),
             # ───────────────────────────────────────────────────────────────────────────
             conclusion=intersection(Ψ, Lam(x, k, A, M), Lam(x, k, A, N), Lam(x, k, A, Q),
                                     Arrow(A, k, B))),

        # A fresh variable at A →ᵏ B is λxᵏ. Z Φ xᵏ.
        Rule("η" + suffix,
             fresh(x, Ψ),   expanded(Ψx, Argument(Φ, x, k), M, B),
             # ──────────────────────────────────────────────────────
             conclusion=expanded(Ψ, Φ, Lam(x, k, A, M), Arrow(A, k, B))),

        Rule("λ" + suffix,
             fresh(x, Ψ),   pattern(Ψx, M, B),   is_canonical(Ψ, Lam(x, k, A, M), Arrow(A, k, B)),
             # ─────────────────────────────────────────────────────────────────────────────────
             conclusion=pattern(Ψ, Lam(x, k, A, M), Arrow(A, k, B))),
    ]


LABELLED = [*_rules(ONE, "¹"), *_rules(ZERO, "⁰")]

for judgment in (instance, complement, intersection, expanded, pattern):
    judgment.define(*judgment.rules, *(r for r in LABELLED if r.conclusion.relation is judgment))
