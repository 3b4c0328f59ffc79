"""Figure 5: Ψ ⊢ M ⇑ N : A and Ψ ⊢ M ↓ N : A, with weak head reduction."""

from strictum.calculus.syntax.statements import Form
from strictum.calculus.syntax.terms import App, Lam
from strictum.calculus.syntax.types import Arrow
from strictum.relational.tables import Judgment, Rule, Σ
from strictum.rules.metavariables import M1, M2, A, B, M, N, P, Q, Ψ, a, c, k, x
from strictum.rules.notation import constant, extend, fresh, parameter, substitution

to_canonical = Judgment("to_canonical", Form.TO_CANONICAL.value, modes=["++-+"], needs=[0])
to_atomic = Judgment("to_atomic", Form.TO_ATOMIC.value, modes=["++--"], needs=[0])
whr = Judgment("whr", Form.WHR.value, modes=["++-"], needs=[0])

to_atomic.define(
    Rule("tcIdc",
         constant(Σ, c, A),
         # ────────────────────────────
         conclusion=to_atomic(Ψ, c, c, A)),

    Rule("tcIdvar",
         parameter(Ψ, x, A),
         # ────────────────────────────
         conclusion=to_atomic(Ψ, x, x, A)),

    Rule("tc→ᵏE",
         to_atomic(Ψ, M, P, Arrow(A, k, B)),   to_canonical(Ψ, N, Q, A),
         # ────────────────────────────────────────────────────────────
         conclusion=to_atomic(Ψ, App(M, N, k), App(P, Q, k), B)),
)

to_canonical.define(
    Rule("tcwhr",
         whr(Ψ, M, M1),   to_canonical(Ψ, M1, M2, a),
         # ─────────────────────────────────────────
         conclusion=to_canonical(Ψ, M, M2, a)),

    Rule("tcAtm",
         to_atomic(Ψ, M, N, a),
         # ───────────────────────────────
         conclusion=to_canonical(Ψ, M, N, a)),

    Rule("tc→ᵏI",
         fresh(x, Ψ),   to_canonical(extend(Ψ, x, A), App(M, x, k), N, B),
         # ──────────────────────────────────────────────────────────────
         conclusion=to_canonical(Ψ, M, Lam(x, k, A, N), Arrow(A, k, B))),
)

whr.define(
    Rule("βᵏ",
         # ────────────────────────────────────────────────────────────────────
         conclusion=whr(Ψ, App(Lam(x, k, A, M), N, k), substitution(N, x, M, Ψ))),

    Rule("νᵏ",
         whr(Ψ, M, Q),
         # ────────────────────────────────────────────
         conclusion=whr(Ψ, App(M, N, k), App(Q, N, k))),
)
