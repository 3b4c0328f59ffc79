"""→¹E as in linear logic. It rejects the paper's Figure 2."""

from strictum import App, Arrow, Rule, metas, paper, vary
from strictum.rules.notation import join

Γ, Ω, Δ1, Δ2, M, N, A, B = metas("Γ Ω Δ₁ Δ₂ M N A B")
typing = paper["typing"]

rules = vary(
    paper,
    replace=[
        Rule(
            "→¹E",
            typing(Γ, Ω, Δ1, M, Arrow(A, "1", B)),
            typing(Γ, Ω, Δ2, N, A),
            conclusion=typing(Γ, Ω, join(Δ1, Δ2), App(M, N, "1"), B),
        ),
    ],
)
