"""Figure 4: Γ; Ω; Δ ⊢ M ⇑ A (canonical) and Γ; Ω; Δ ⊢ M ↓ A (atomic)."""

from strictum.calculus.syntax.contexts import EMPTY
from strictum.calculus.syntax.statements import Form
from strictum.calculus.syntax.terms import App, Flex, Lam
from strictum.calculus.syntax.types import ONE, ZERO, Arrow, U
from strictum.relational.tables import Judgment, Rule, Σ
from strictum.rules.figures.typing import ΓΩΔ
from strictum.rules.metavariables import Γ1, Δ1, Ω1, ΔM, ΔN, A, B, E, M, N, Γ, Δ, Φ, Ω, a, c, x
from strictum.rules.notation import constant, extend, fresh, join
from strictum.rules.simple import ok

canonical = Judgment("canonical", Form.CANONICAL.value, modes=["+++++"], needs=[0, 1, 2])
atomic = Judgment("atomic", Form.ATOMIC.value, modes=["++++-"], needs=[0, 1, 2])

canonical.define(
    Rule("cAt",
         atomic(Γ, Ω, Δ, M, a),
         # ───────────────────────────────
         conclusion=canonical(Γ, Ω, Δ, M, a)),

    # Erratum 3. E Φ is well typed if Φ is vacuous in all of Ω and strict in all of Δ.
    Rule("cPat",
         ok(ΓΩΔ, Γ1, join(Ω, Ω1), join(Δ, Δ1), Φ),
         # ────────────────────────────────────────
         conclusion=canonical(Γ, Ω, Δ, Flex(E, Φ), a)),

    Rule("c→ᵘI",
         fresh(x, ΓΩΔ),   canonical(extend(Γ, x, A), Ω, Δ, M, B),
         # ────────────────────────────────────────────────────────────
         conclusion=canonical(Γ, Ω, Δ, Lam(x, U, A, M), Arrow(A, U, B))),

    Rule("c→¹I",
         fresh(x, ΓΩΔ),   canonical(Γ, Ω, extend(Δ, x, A), M, B),
         # ────────────────────────────────────────────────────────────────
         conclusion=canonical(Γ, Ω, Δ, Lam(x, ONE, A, M), Arrow(A, ONE, B))),

    Rule("c→⁰I",
         fresh(x, ΓΩΔ),   canonical(Γ, extend(Ω, x, A), Δ, M, B),
         # ──────────────────────────────────────────────────────────────────
         conclusion=canonical(Γ, Ω, Δ, Lam(x, ZERO, A, M), Arrow(A, ZERO, B))),
)

atomic.define(
    Rule("cIdc",
         constant(Σ, c, A),
         # ────────────────────────────────
         conclusion=atomic(Γ, Ω, EMPTY, c, A)),

    Rule("cIdᵘ",
         # ────────────────────────────────────────────────
         conclusion=atomic(extend(Γ, x, A), Ω, EMPTY, x, A)),

    # There is no cId⁰ rule.

    Rule("cId¹",
         # ────────────────────────────────────────────────
         conclusion=atomic(Γ, Ω, extend(EMPTY, x, A), x, A)),

    Rule("c→ᵘE",
         atomic(Γ, Ω, Δ, M, Arrow(A, U, B)),   canonical(join(Γ, Δ), Ω, EMPTY, N, A),
         # ─────────────────────────────────────────────────────────────────────────
         conclusion=atomic(Γ, Ω, Δ, App(M, N, U), B)),

    Rule("c→⁰E",
         atomic(Γ, Ω, Δ, M, Arrow(A, ZERO, B)),   canonical(ΓΩΔ, EMPTY, EMPTY, N, A),
         # ─────────────────────────────────────────────────────────────────────────
         conclusion=atomic(Γ, Ω, Δ, App(M, N, ZERO), B)),

    Rule("c→¹E",
         atomic(join(Γ, ΔN), Ω, ΔM, M, Arrow(A, ONE, B)),   canonical(join(Γ, ΔM), Ω, ΔN, N, A),
         # ────────────────────────────────────────────────────────────────────────────────────
         conclusion=atomic(Γ, Ω, join(ΔM, ΔN), App(M, N, ONE), B)),
)
