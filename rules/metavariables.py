"""The letters of the figures. A plural, printed with the index i or j, stands for a list."""


from strictum.calculus.syntax.terms import Const, Variable
from strictum.calculus.syntax.types import Atom
from strictum.relational.values.states import metas

Γ, Ω, Δ, ΔM, ΔN, Ψ = metas("Γ Ω Δ Δₘ Δₙ Ψ")
Γ1, Ω1, Δ1, Ψ1, Ψ2 = metas("Γ′ Ω′ Δ′ Ψ′ Ψ″")
M, M1, M2, N, N1, N2, P, Q = metas("M M′ M″ N N₁ N₂ P Q")
Ms, Ns, Qs, Hs, Zs, As, Bs = metas("Mᵢ Nᵢ Qᵢ Hᵢ Zⱼ Aᵢ Bⱼ")
S, T, R = metas("S T R")
A, A1, B, C = metas("A A′ B C")
k, k1, k2 = metas("k k₁ k₂")
x, y = metas("x y", Variable)
(c,) = metas("c", Const)
h, g = metas("h g")
E, E1, E2 = metas("E E₁ E₂")
Φ, Φ1, Φ2, Φs, Φs1 = metas("Φ Φ₁ Φ₂ Φᵢ Φ′ᵢ")

a: Atom = Atom(*metas("a"))
"""Any atomic type."""

FRESH = None
"""The name of the fresh variables Z and H."""
