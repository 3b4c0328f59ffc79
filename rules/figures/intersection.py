"""Figure 8: Ψ ⊢ M ∩ N ⇒ Q : A, for simple linear patterns without a shared variable.

`beyond/labelled.py` adds the rules for binders that are labelled 1 or 0.
"""

from strictum.calculus.syntax.statements import Form
from strictum.calculus.syntax.terms import NO_ARGUMENTS, Argument, Flex, Lam
from strictum.calculus.syntax.types import ONE, ZERO, Arrow, U
from strictum.relational.language.lists import each
from strictum.relational.tables import Judgment, Kind, Rule, Σ
from strictum.rules.figures.provisos import proviso_c, proviso_y
from strictum.rules.metavariables import (
    E1, E2, FRESH, Φ1, Φ2, A, As, B, E, Hs, M, Ms, N, Ns, Q, Qs, Φ, Φs, Ψ, a, c, h, k, k1, k2, x, y,
)
from strictum.rules.notation import arrows, constant, extend, fresh, head, parameter, spine
from strictum.rules.simple import expanded

intersection = Judgment("intersection", Form.INTERSECTION.value, modes=["+++-+"], needs=[0, 4])

meet = Judgment("∩ on Φ", "({}) ∩ ({}) = {}", ["++-"], [], Kind.PROVISO)
meet_label = Judgment("∩ on labels", "{} ∩ {} = {}", ["++-"], [], Kind.PROVISO)
intersections, all_expanded = each(intersection), each(expanded)

intersection.define(
    Rule("∩FF",
         meet(Φ1, Φ2, Φ),
         # ───────────────────────────────────────────────────────────────────
         conclusion=intersection(Ψ, Flex(E1, Φ1), Flex(E2, Φ2), Flex(FRESH, Φ), a)),

    # There is no rule for flex/flex with the same variable.

    Rule("∩FRᶜ",
         constant(Σ, c, arrows(As, a)),   proviso_c(Φ, As, Φs),
         all_expanded(Ψ, Φs, Hs, As),     intersections(Ψ, Hs, Ms, Ns, As),
         # ──────────────────────────────────────────────────────────────────
         conclusion=intersection(Ψ, Flex(E, Φ), spine(c, Ms), spine(c, Ns), a)),

    Rule("∩FRʸ",
         parameter(Ψ, y, arrows(As, a)),  proviso_y(y, Φ, As, Φs),
         all_expanded(Ψ, Φs, Hs, As),     intersections(Ψ, Hs, Ms, Ns, As),
         # ──────────────────────────────────────────────────────────────────
         conclusion=intersection(Ψ, Flex(E, Φ), spine(y, Ms), spine(y, Ns), a)),

    Rule("∩RFᶜ",
         constant(Σ, c, arrows(As, a)),   proviso_c(Φ, As, Φs),
         all_expanded(Ψ, Φs, Hs, As),     intersections(Ψ, Ms, Hs, Ns, As),
         # ──────────────────────────────────────────────────────────────────
         conclusion=intersection(Ψ, spine(c, Ms), Flex(E, Φ), spine(c, Ns), a)),

    Rule("∩RFʸ",
         parameter(Ψ, y, arrows(As, a)),  proviso_y(y, Φ, As, Φs),
         all_expanded(Ψ, Φs, Hs, As),     intersections(Ψ, Ms, Hs, Ns, As),
         # ──────────────────────────────────────────────────────────────────
         conclusion=intersection(Ψ, spine(y, Ms), Flex(E, Φ), spine(y, Ns), a)),

    Rule("∩RR",
         head(Σ, Ψ, h, As, a),   intersections(Ψ, Ms, Ns, Qs, As),
         # ────────────────────────────────────────────────────────────────────
         conclusion=intersection(Ψ, spine(h, Ms), spine(h, Ns), spine(h, Qs), a)),

    Rule("∩L",
         fresh(x, Ψ),   intersection(extend(Ψ, x, A), M, N, Q, B),
         # ───────────────────────────────────────────────────────────────────────────
         conclusion=intersection(Ψ, Lam(x, U, A, M), Lam(x, U, A, N), Lam(x, U, A, Q),
                                 Arrow(A, U, B))),
)

meet.define(
    Rule("·", conclusion=meet(NO_ARGUMENTS, NO_ARGUMENTS, NO_ARGUMENTS)),
    Rule("x", meet_label(k1, k2, k), meet(Φ1, Φ2, Φ),
         conclusion=meet(Argument(Φ1, x, k1), Argument(Φ2, x, k2), Argument(Φ, x, k))),
)

meet_label.define(*(
    Rule(f"{left} ∩ {right}", conclusion=meet_label(left, right, both))
    for left, right, both in [
        (ONE, ONE, ONE),      (U, ONE, ONE),     (ONE, U, ONE),
        (ZERO, ZERO, ZERO),   (U, ZERO, ZERO),   (ZERO, U, ZERO),
        (U, U, U),
    ]
))
