"""Section 5: simple patterns, and the lists Φ that generalized variables are applied to.

`beyond/labelled.py` adds to `expanded` and `pattern`, for binders that are labelled 1 or 0.
"""

from strictum.calculus.syntax.contexts import EMPTY
from strictum.calculus.syntax.terms import NO_ARGUMENTS, Argument, Flex, Lam
from strictum.calculus.syntax.types import ONE, ZERO, Arrow, U
from strictum.relational.language.lists import each
from strictum.relational.tables import Condition, Judgment, Kind, Rule, Σ
from strictum.rules.grammar import is_label
from strictum.rules.metavariables import FRESH, A, As, B, E, M, Ms, Γ, Δ, Φ, Ψ, Ω, a, h, k, x
from strictum.rules.notation import declaration, ending, extend, fresh, head, join, spine

# Γ; Ω; Δ ⊢ Φ ok. The first argument, Ψ, supplies the types.
ok = Judgment("ok", "{1}; {2}; {3} ⊢ {4} ok", ["+---+"], [0], Kind.PROVISO)

ok.define(
    Rule("·", conclusion=ok(Ψ, EMPTY, EMPTY, EMPTY, NO_ARGUMENTS)),
    Rule("Φ(x) = u", ok(Ψ, Γ, Ω, Δ, Φ),
         conclusion=ok(Ψ, join(Γ, declaration(Ψ, x)), Ω, Δ, Argument(Φ, x, U))),
    Rule("Φ(x) = 0", ok(Ψ, Γ, Ω, Δ, Φ),
         conclusion=ok(Ψ, Γ, join(Ω, declaration(Ψ, x)), Δ, Argument(Φ, x, ZERO))),
    Rule("Φ(x) = 1", ok(Ψ, Γ, Ω, Δ, Φ),
         conclusion=ok(Ψ, Γ, Ω, join(Δ, declaration(Ψ, x)), Argument(Φ, x, ONE))),
)

unrestricted = Judgment("unrestricted", "{}ᵘ = {}", ["+-"], [0], Kind.PROVISO)

unrestricted.define(
    Rule("·", conclusion=unrestricted(EMPTY, NO_ARGUMENTS)),
    Rule("x", unrestricted(Ψ, Φ), conclusion=unrestricted(ending(Ψ, x), Argument(Φ, x, U))),
)

# Erratum 2: a fresh variable applied to Φ is η-expanded at its type.
expanded = Judgment("expanded", "{0} ⊢ {2} = η(Z {1}) : {3}", ["++-+"], [0, 3], Kind.PROVISO)

expanded.define(
    Rule("a", conclusion=expanded(Ψ, Φ, Flex(FRESH, Φ), a)),
    Rule("→", fresh(x, Ψ), expanded(extend(Ψ, x, A), Argument(Φ, x, U), M, B),
         conclusion=expanded(Ψ, Φ, Lam(x, U, A, M), Arrow(A, U, B))),
)

# Z Ψᵘ, the pattern that every term of a type is an instance of.
general = Judgment("general", "{1} = η(Z {0}ᵘ) : {2}", ["+-+"], [0, 2], Kind.PROVISO)

general.define(
    Rule("Z", unrestricted(Ψ, Φ), expanded(Ψ, Φ, M, A), conclusion=general(Ψ, M, A)),
)

# Φ lists the variables of Ψ in standard order.
fully_applied = Judgment("fully applied", "dom({1}) = dom({0})", ["++"], [0], Kind.PROVISO)

fully_applied.define(
    Rule("·", conclusion=fully_applied(EMPTY, NO_ARGUMENTS)),
    Rule("x", fully_applied(Ψ, Φ), is_label(k),
         conclusion=fully_applied(ending(Ψ, x), Argument(Φ, x, k))),
)

# The grammar of simple patterns. A variable that it invents is fresh, so they are linear.
pattern = Judgment("pattern", "{} ⊢ {} : {} pattern", ["+++"], [0, 2], Kind.GRAMMAR)
patterns = each(pattern)

existential = Condition("{} existential", {"+": lambda name: [()], "-": lambda: [(FRESH,)]})

pattern.define(
    Rule("E", existential(E), fully_applied(Ψ, Φ),
         conclusion=pattern(Ψ, Flex(E, Φ), a)),
    Rule("h", head(Σ, Ψ, h, As, a), patterns(Ψ, Ms, As),
         conclusion=pattern(Ψ, spine(h, Ms), a)),
    Rule("λ", fresh(x, Ψ), pattern(extend(Ψ, x, A), M, B),
         conclusion=pattern(Ψ, Lam(x, U, A, M), Arrow(A, U, B))),
)
