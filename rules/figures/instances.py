"""Figure 6: Ψ ⊢ M ∈ ‖N‖ : A, for a canonical M and a simple linear pattern N.

`beyond/labelled.py` adds the rules for binders that are labelled 1 or 0.
"""

from strictum.calculus.syntax.contexts import EMPTY
from strictum.calculus.syntax.statements import Form
from strictum.calculus.syntax.terms import Flex, Lam
from strictum.calculus.syntax.types import Arrow, U
from strictum.relational.language.lists import each
from strictum.relational.tables import Judgment, Rule
from strictum.rules.figures.typing import typing
from strictum.rules.metavariables import A, As, B, E, M, Ms, N, Ns, Γ, Δ, Φ, Ψ, Ω, a, h, x
from strictum.rules.notation import arrows, extend, fresh, spine
from strictum.rules.simple import ok

instance = Judgment("instance", Form.INSTANCE.value, modes=["++++"], needs=[0, 3])

instance.define(
    Rule("grFlx",
         ok(Ψ, Γ, Ω, Δ, Φ),   typing(Γ, Ω, Δ, M, a),
         # ────────────────────────────────────────
         conclusion=instance(Ψ, M, Flex(E, Φ), a)),

    Rule("grLam",
         fresh(x, Ψ),   instance(extend(Ψ, x, A), M, N, B),
         # ──────────────────────────────────────────────────────────────────────
         conclusion=instance(Ψ, Lam(x, U, A, M), Lam(x, U, A, N), Arrow(A, U, B))),

    Rule("grApp",
         typing(Ψ, EMPTY, EMPTY, h, arrows(As, a)),   each(instance)(Ψ, Ms, Ns, As),
         # ────────────────────────────────────────────────────────────────────────
         conclusion=instance(Ψ, spine(h, Ms), spine(h, Ns), a)),
)
