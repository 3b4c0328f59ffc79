"""Irrelevance, claimed of every canonical term. The paper proves it of simple ones."""

from strictum import Rule, metas, paper
from strictum.rules.notation import extend

Γ, Ω, Δ, x, C, M, A = metas("Γ Ω Δ x C M A")
canonical = paper["canonical"]

conjectures = [
    Rule("irrelevance", canonical(Γ, extend(Ω, x, C), Δ, M, A), conclusion=canonical(Γ, Ω, Δ, M, A))
]
