"""Section 8: finite sets of patterns, with Definition 8.1. The theorems on them rest on this."""


from strictum.relational.language.lists import NIL, Cons
from strictum.relational.tables import Collecting, Judgment, Kind, Rule, Σ
from strictum.relational.values.foreign import Node
from strictum.rules.figures.complement import complement
from strictum.rules.figures.instances import instance
from strictum.rules.figures.intersection import intersection
from strictum.rules.metavariables import A, M, Ms, N, P, Q, S, T, Ψ
from strictum.rules.simple import general, pattern
from strictum.rules.speedups.inventions import of_a_pattern


class Zero(Node, notation="0", weight=0):
    pass


class One(Node, notation="1", weight=0):
    pass


class Singleton(Node, notation="{{{}}}", weight=0):
    member: object


class Union(Node, notation="{} ∪ {}", precedence=1, associativity="right"):
    left: object
    right: object


class Meet(Node, notation="{} ∩ {}", precedence=2):
    left: object
    right: object


class Not(Node, notation="Not({})"):
    operand: object


# The sets that a test draws. Larger ones made it take twice as many cases to find a fault.
is_set = Judgment("set of patterns", "{1} ∈ Pat({0}; {2})", ["+++"], [0, 2], Kind.GRAMMAR)
is_set.invents = of_a_pattern

is_set.define(
    Rule("0", conclusion=is_set(Ψ, Zero(), A)),
    Rule("{M}", pattern(Ψ, M, A), conclusion=is_set(Ψ, Singleton(M), A)),
    Rule("{M, N}", pattern(Ψ, M, A), pattern(Ψ, N, A),
         conclusion=is_set(Ψ, Union(Singleton(M), Singleton(N)), A)),
)

# Q is one of the patterns that a set comes to.
member = Judgment("member", "{0} ⊢ {2} ∈ {1} : {3}", ["++-+"], [0, 3], Kind.PROVISO)
members = Collecting(member, at=2, notation="{0} ⊢ {1} = {{{2}}} : {3}")
outside = Judgment("outside", "{0} ⊢ {2} ∈ ⋂ Not({1}) : {3}", ["++-+"], [0, 1, 3], Kind.PROVISO)

member.define(
    Rule("1", general(Ψ, Q, A), conclusion=member(Ψ, One(), Q, A)),
    Rule("{M}", conclusion=member(Ψ, Singleton(M), M, A)),
    Rule("∪₁", member(Ψ, S, Q, A), conclusion=member(Ψ, Union(S, T), Q, A)),
    Rule("∪₂", member(Ψ, T, Q, A), conclusion=member(Ψ, Union(S, T), Q, A)),

    Rule("∩",
         member(Ψ, S, M, A),   member(Ψ, T, N, A),   intersection(Ψ, M, N, Q, A),
         # ────────────────────────────────────────────────────────────────────
         conclusion=member(Ψ, Meet(S, T), Q, A)),

    Rule("Not",
         members(Ψ, S, Ms, A, Σ),   outside(Ψ, Ms, Q, A),
         # ────────────────────────────────────────────
         conclusion=member(Ψ, Not(S), Q, A)),
)

# Not(M₁) ∩ ⋯ ∩ Not(Mₙ), which is 1 if n = 0.
outside.define(
    Rule("n = 0", general(Ψ, Q, A), conclusion=outside(Ψ, NIL, Q, A)),
    Rule("n > 0", outside(Ψ, Ms, P, A), complement(Ψ, M, N, A), intersection(Ψ, N, P, Q, A),
         conclusion=outside(Ψ, Cons(M, Ms), Q, A)),
)

in_set = Judgment("in the set", "{} ⊢ {} ∈ ‖{}‖ : {}", ["++++"], [0, 2, 3])

in_set.define(Rule("Q", member(Ψ, S, Q, A), instance(Ψ, M, Q, A), conclusion=in_set(Ψ, M, S, A)))
