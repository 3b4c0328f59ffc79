"""What the theorems say in words, or with "and", "iff" and "there is": one relation for each."""

from strictum.calculus.syntax.contexts import EMPTY, Context
from strictum.calculus.syntax.embedding import embed
from strictum.calculus.syntax.patterns import flexes
from strictum.calculus.syntax.terms import Flex
from strictum.relational.language.rules import Partial, holds_if
from strictum.relational.tables import Condition, Judgment, Kind, Operation, Rule, unless
from strictum.rules.figures.canonical import canonical
from strictum.rules.figures.complement import complement, not_i
from strictum.rules.figures.conversion import to_canonical
from strictum.rules.figures.instances import instance
from strictum.rules.figures.intersection import intersection
from strictum.rules.figures.typing import ΓΩΔ, typing
from strictum.rules.metatheory.sets import in_set
from strictum.rules.metavariables import (
    FRESH, N1, N2, Γ1, Δ1, Φ1, Ω1, A, M, N, Q, S, T, Γ, Δ, Φ, Ψ, Ω, a,
)
from strictum.rules.simple import pattern
from strictum.rules.speedups.inventions import of_heads

is_ground = Condition("{} ground", {"+": lambda M: holds_if(not flexes(M))})

# Of a canonical or atomic term. The embedding leaves just the simple ones as they are.
is_simple = Condition("{} simple and ground", {
    "+": lambda M: holds_if(embed(M) is M and not flexes(M)),
})

is_context = Condition("{} context", {"+": lambda Ψ: [()]})
disjoint = Condition("{} ∩ {} = ∅", {"++": lambda Ψ1, Ψ2: holds_if(Ψ1.join(Ψ2) is not None)})
is_context.invents = disjoint.invents = of_heads


def _common(left: Context, right: Context) -> Context:
    return Context.of(set(left) & set(right), left.roster)


def _union(left: Context, right: Context) -> Context | None:
    return left.join(Context.of(set(right) - set(left), right.roster))


common = Operation("({1} ∩ {2})", {"-++": Partial(_common)})
union = Operation("({1} ∪ {2})", {"-++": Partial(_union)})

canonical_form = Judgment("canonical form", "({0}, {1}, {2}) ⊢ {3} ⇑ {4} : {5} and "
                          "{0}; {1}; {2} ⊢ {4} ⇑ {5}", ["++++-+"])
canonical_form.define(
    Rule("N", to_canonical(ΓΩΔ, M, N, A), canonical(Γ, Ω, Δ, N, A),
         conclusion=canonical_form(Γ, Ω, Δ, M, N, A)),
)

canonical_pattern = Judgment("canonical linear pattern",
                             "{0} ⊢ {1} : {2} pattern and {0}; ·; · ⊢ {1} ⇑ {2}", ["+++"])
canonical_pattern.define(
    Rule("both", pattern(Ψ, N, A), canonical(Ψ, EMPTY, EMPTY, N, A),
         conclusion=canonical_pattern(Ψ, N, A)),
)

typed_in_both = Judgment("typed in both", "{0}; {1}; {2} ⊢ {6} : {7} and {3}; {4}; {5} ⊢ {6} : {7}",
                         ["++++++++"])
typed_in_both.define(
    Rule("both", typing(Γ, Ω, Δ, M, A), typing(Γ1, Ω1, Δ1, M, A),
         conclusion=typed_in_both(Γ, Ω, Δ, Γ1, Ω1, Δ1, M, A)),
)

both_disjoint = Judgment("both disjoint", "{} ∩ {} = {} ∩ {} = ∅", ["++++"], [], Kind.PROVISO)
both_disjoint.define(
    Rule("both", disjoint(Δ, Ω1), disjoint(Δ1, Ω), conclusion=both_disjoint(Δ, Ω1, Δ1, Ω)),
)

in_some_not_i = Judgment("in some Notᵢ", "{} ⊢ {} ∈ ‖Z Notᵢ({})‖ : {} for some i", ["++++"])
in_some_not_i.define(
    Rule("i", not_i(Ψ, Φ, Φ1), instance(Ψ, M, Flex(FRESH, Φ1), a),
         conclusion=in_some_not_i(Ψ, M, Φ, a)),
)

in_complement = Judgment("in the complement", "{} ⊢ {} ∈ ‖Not({})‖ : {}", ["++++"])
in_complement.define(
    Rule("Q", complement(Ψ, N, Q, A), instance(Ψ, M, Q, A), conclusion=in_complement(Ψ, M, N, A)),
)

in_intersection = Judgment("in the intersection", "{} ⊢ {} ∈ ‖{} ∩ {}‖ : {}", ["+++++"])
in_intersection.define(
    Rule("N", intersection(Ψ, N1, N2, N, A), instance(Ψ, M, N, A),
         conclusion=in_intersection(Ψ, M, N1, N2, A)),
)

in_both = Judgment("in both", "{} ⊢ {} ∈ ‖{}‖ ∩ ‖{}‖ : {}", ["+++++"])
in_both.define(
    Rule("both", instance(Ψ, M, N1, A), instance(Ψ, M, N2, A), conclusion=in_both(Ψ, M, N1, N2, A)),
)

in_both_sets = Judgment("in both sets", "{} ⊢ {} ∈ ‖{}‖ ∩ ‖{}‖ : {}", ["+++++"])
in_both_sets.define(
    Rule("both", in_set(Ψ, M, S, A), in_set(Ψ, M, T, A), conclusion=in_both_sets(Ψ, M, S, T, A)),
)

# The sets are equal, written ≃, if this holds of each M.
agree = Judgment("agree", "{0} ⊢ {1} ∈ ‖{2}‖ iff {1} ∈ ‖{3}‖ : {4}", ["+++++"], [], Kind.PROVISO)
agree.define(
    Rule("both", in_set(Ψ, M, S, A), in_set(Ψ, M, T, A), conclusion=agree(Ψ, M, S, T, A)),
    Rule("neither", unless(in_set(Ψ, M, S, A)), unless(in_set(Ψ, M, T, A)),
         conclusion=agree(Ψ, M, S, T, A)),
)
