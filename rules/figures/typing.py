"""Figure 1: Γ; Ω; Δ ⊢ M : A."""

from strictum.calculus.syntax.contexts import EMPTY
from strictum.calculus.syntax.statements import Form
from strictum.calculus.syntax.terms import App, Lam
from strictum.calculus.syntax.types import ONE, ZERO, Arrow, U
from strictum.relational.tables import Judgment, Rule, Σ
from strictum.rules.metavariables import ΔM, ΔN, A, B, M, N, Γ, Δ, Ω, c, x
from strictum.rules.notation import constant, extend, fresh, join

typing = Judgment("typing", Form.TYPING.value, modes=["++++-"], needs=[0, 1, 2])

ΓΩΔ = join(join(Γ, Ω), Δ)

typing.define(
    Rule("Con",
         constant(Σ, c, A),
         # ────────────────────────────────
         conclusion=typing(Γ, Ω, EMPTY, c, A)),

    Rule("Idᵘ",
         # ────────────────────────────────────────────────
         conclusion=typing(extend(Γ, x, A), Ω, EMPTY, x, A)),

    # There is no Id⁰ rule.

    Rule("Id¹",
         # ────────────────────────────────────────────────
         conclusion=typing(Γ, Ω, extend(EMPTY, x, A), x, A)),

    Rule("→ᵘI",
         fresh(x, ΓΩΔ),   typing(extend(Γ, x, A), Ω, Δ, M, B),
         # ─────────────────────────────────────────────────────────
         conclusion=typing(Γ, Ω, Δ, Lam(x, U, A, M), Arrow(A, U, B))),

    Rule("→⁰I",
         fresh(x, ΓΩΔ),   typing(Γ, extend(Ω, x, A), Δ, M, B),
         # ───────────────────────────────────────────────────────────────
         conclusion=typing(Γ, Ω, Δ, Lam(x, ZERO, A, M), Arrow(A, ZERO, B))),

    Rule("→¹I",
         fresh(x, ΓΩΔ),   typing(Γ, Ω, extend(Δ, x, A), M, B),
         # ─────────────────────────────────────────────────────────────
         conclusion=typing(Γ, Ω, Δ, Lam(x, ONE, A, M), Arrow(A, ONE, B))),

    Rule("→ᵘE",
         typing(Γ, Ω, Δ, M, Arrow(A, U, B)),   typing(join(Γ, Δ), Ω, EMPTY, N, A),
         # ──────────────────────────────────────────────────────────────────────
         conclusion=typing(Γ, Ω, Δ, App(M, N, U), B)),

    Rule("→⁰E",
         typing(Γ, Ω, Δ, M, Arrow(A, ZERO, B)),   typing(ΓΩΔ, EMPTY, EMPTY, N, A),
         # ──────────────────────────────────────────────────────────────────────
         conclusion=typing(Γ, Ω, Δ, App(M, N, ZERO), B)),

    Rule("→¹E",
         typing(join(Γ, ΔN), Ω, ΔM, M, Arrow(A, ONE, B)),   typing(join(Γ, ΔM), Ω, ΔN, N, A),
         # ─────────────────────────────────────────────────────────────────────────────────
         conclusion=typing(Γ, Ω, join(ΔM, ΔN), App(M, N, ONE), B)),
)
