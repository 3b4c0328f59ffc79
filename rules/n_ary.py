"""Section 7: the n-ary rules →¹Eᵘ and →¹E¹, which can replace those for atomic simple terms."""

from kanren import eq

from strictum.calculus.syntax.contexts import EMPTY
from strictum.calculus.syntax.terms import Lam
from strictum.calculus.syntax.types import Arrow, U
from strictum.relational.language.lists import FOR_EACH, NIL, Cons
from strictum.relational.tables import Judgment, Kind, Rule, Σ
from strictum.relational.values.states import metas
from strictum.rules.figures.typing import ΓΩΔ
from strictum.rules.metavariables import Δ1, ΔM, ΔN, A, As, B, M, Ms, Γ, Δ, Ω, a, h, x, y
from strictum.rules.notation import arrows, declared, extend, fresh, join, spine

Δus, Δ1s = metas("Δᵘᵢ Δ¹ᵢ")

n_ary = Judgment("n-ary", "{}; {}; {} ⊢ {} ⇑ⁿ {}", modes=["+++++"], needs=[0, 1, 2])

arguments = Judgment("n-ary arguments", "({0}, {1}); {2}; {3} ⊢ {4} ⇑ⁿ {5}" + FOR_EACH,
                     ["++++++"], [0, 2], Kind.ELLIPSIS)
# Δ is shared out. The part Δ′ of it is still to be placed, and A₁, …, Aₙ only gives n.
shared = Judgment("shared out", "(∀x ∈ {1}. ∃!i. x ∈ {4}) ∧ ∀i. ({3}, {4}) = {0}",
                  ["+++--"], [0, 1, 2], Kind.PROVISO)

n_ary.define(
    Rule("→ᵘIⁿ",
         fresh(x, ΓΩΔ),   n_ary(extend(Γ, x, A), Ω, Δ, M, B),
         # ────────────────────────────────────────────────────────
         conclusion=n_ary(Γ, Ω, Δ, Lam(x, U, A, M), Arrow(A, U, B))),

    Rule("→¹Eᵘ",
         declared(Σ, Γ, h, arrows(As, a)),   shared(Δ, Δ, As, Δus, Δ1s),
         arguments(Γ, Δus, Ω, Δ1s, Ms, As),
         # ───────────────────────────────────────────────────────────
         conclusion=n_ary(Γ, Ω, Δ, spine(h, Ms), a)),

    # The paper counts y to Δ, and puts it in each Δᵘᵢ.
    Rule("→¹E¹",
         eq(B, arrows(As, a)),   shared(Δ, Δ, As, Δus, Δ1s),
         arguments(extend(Γ, y, B), Δus, Ω, Δ1s, Ms, As),
         # ────────────────────────────────────────────────────
         conclusion=n_ary(Γ, Ω, extend(Δ, y, B), spine(y, Ms), a)),
)

arguments.define(
    Rule("n = 0", conclusion=arguments(Γ, NIL, Ω, NIL, NIL, NIL)),
    Rule("n > 0", n_ary(join(Γ, ΔN), Ω, ΔM, M, A), arguments(Γ, Δus, Ω, Δ1s, Ms, As),
         conclusion=arguments(Γ, Cons(ΔN, Δus), Ω, Cons(ΔM, Δ1s), Cons(M, Ms), Cons(A, As))),
)

shared.define(
    Rule("n = 0", conclusion=shared(Δ, EMPTY, NIL, NIL, NIL)),
    Rule("n > 0", shared(join(ΔM, ΔN), Δ1, As, Δus, Δ1s),
         conclusion=shared(join(ΔM, ΔN), join(ΔM, Δ1), Cons(A, As), Cons(ΔN, Δus), Cons(ΔM, Δ1s))),
)
