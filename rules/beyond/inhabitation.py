"""Not in the paper: whether a type has a term, by Figure 4 with the terms left out.

docs/inhabitation.md has the argument. Γ is the set of usable types, Ω the set of
irrelevant ones, and Δ the multiset of types that are still owed, all of them usable.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import TypeAlias

from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.types import LABELS, ONE, ZERO, Arrow, Atom, Type, U, uncurry
from strictum.core.bindings import rename
from strictum.core.nodes import parts, variables
from strictum.relational.language.rules import Values
from strictum.relational.tables import Condition, Judgment, Kind, Operation, Rule, Σ
from strictum.relational.values.states import metas
from strictum.rules.metavariables import ΔM, ΔN, A, B, Γ, Δ, Ω, a

Types: TypeAlias = frozenset[Type]
Debts: TypeAlias = frozenset[tuple[Type, int]]

NONE: frozenset[object] = frozenset()

# A debt beyond the cap is refused, which may lose terms, or forgiven, which may invent some.
REFUSED, FORGIVEN = "refused", "forgiven"
cap, beyond, hole = metas("n beyond hole")


def _owing(debts: Debts, A: Type, cap: int, beyond: str) -> list[Values]:
    owed = dict(debts)
    if owed.get(A, 0) < cap:
        return [(frozenset((owed | {A: owed.get(A, 0) + 1}).items()),)]
    return [(debts,)] if beyond == FORGIVEN else []


def _paying(debts: Debts, A: Type) -> list[Values]:
    return [(frozenset((Counter(dict(debts)) - Counter([A])).items()),)]


def _spelling(A: Type) -> tuple[int, list[str]]:
    """Sets are read in this order, so that every run does the same."""
    return A.size, [part.name if isinstance(part, Atom) else part.label
                    for part in parts(A) if isinstance(part, Atom | Arrow)]


def _shares(debts: Debts) -> Iterator[Values]:
    owed = sorted(debts, key=lambda debt: _spelling(debt[0]))
    for shares in product(*(range(n + 1) for _, n in owed)):
        pairs = list(zip(owed, shares, strict=True))
        yield (frozenset((A, i) for (A, _), i in pairs if i),
               frozenset((A, n - i) for (A, n), i in pairs if i < n))


def _head_types(signature: Signature, usable: Types, target: Atom) -> list[Values]:
    found = {A for A in (*usable, *signature.constants.values()) if uncurry(A)[1] is target}
    return [(A,) for A in sorted(found, key=_spelling)]


adding = Operation("{1} ∪ {{{2}}}", {"-++": lambda types, A: [(types | {A},)]})
union = Operation("{1} ∪ {2}", {"-++": lambda left, right: [(left | right,)]})
owing = Operation("{1} + {2}", {"-++++": _owing})
paying = Operation("{1} - {2}", {"-++": _paying})
shared = Operation("{1} + {2}", {"+--": _shares})
doubled = Operation("2{1}", {"-+": lambda n: [(2 * n,)]})
head_type = Condition("{2} ∈ {0} ∪ {1} ends in {3}", {"++-+": _head_types})

term = Judgment("some term", "{2}; {3}; {4} ⊢ ⇑ {5}", ["++++++"], [], Kind.PROVISO)
arguments = Judgment("some arguments", "{2}; {3}; {4} ⊢ {5} ↓", ["++++++"], [], Kind.PROVISO)
inhabited = Judgment("inhabited", "{1}; {2}; {3} ⊢ {4} inhabited", ["+++++"], [], Kind.PROVISO)

term.define(
    Rule("→ᵘI", term(cap, beyond, adding(Γ, A), Ω, Δ, B),
         conclusion=term(cap, beyond, Γ, Ω, Δ, Arrow(A, U, B))),
    Rule("→⁰I", term(cap, beyond, Γ, adding(Ω, A), Δ, B),
         conclusion=term(cap, beyond, Γ, Ω, Δ, Arrow(A, ZERO, B))),
    Rule("→¹I", term(cap, beyond, adding(Γ, A), Ω, owing(Δ, A, cap, beyond), B),
         conclusion=term(cap, beyond, Γ, Ω, Δ, Arrow(A, ONE, B))),
    Rule("head", head_type(Σ, Γ, A, a), arguments(cap, beyond, Γ, Ω, paying(Δ, A), A),
         conclusion=term(cap, beyond, Γ, Ω, Δ, a)),
)

arguments.define(
    Rule("none", conclusion=arguments(cap, beyond, Γ, Ω, NONE, a)),
    Rule("→ᵘE", arguments(cap, beyond, Γ, Ω, Δ, B), term(cap, beyond, Γ, Ω, NONE, A),
         conclusion=arguments(cap, beyond, Γ, Ω, Δ, Arrow(A, U, B))),
    Rule("→⁰E", arguments(cap, beyond, Γ, Ω, Δ, B), term(cap, beyond, union(Γ, Ω), NONE, NONE, A),
         conclusion=arguments(cap, beyond, Γ, Ω, Δ, Arrow(A, ZERO, B))),
    Rule("→¹E", arguments(cap, beyond, Γ, Ω, ΔM, B), term(cap, beyond, Γ, Ω, ΔN, A),
         conclusion=arguments(cap, beyond, Γ, Ω, shared(ΔM, ΔN), Arrow(A, ONE, B))),
)

# Each cap makes the tables finite, and by Dickson's lemma some cap settles the question.
inhabited.define(
    Rule("yes", term(cap, REFUSED, Γ, Ω, Δ, A),
         conclusion=inhabited(cap, Γ, Ω, Δ, A)),
    Rule("not yet no", term(cap, FORGIVEN, Γ, Ω, Δ, A), inhabited(doubled(cap), Γ, Ω, Δ, A),
         conclusion=inhabited(cap, Γ, Ω, Δ, A)),
)


@dataclass(frozen=True)
class _Problem:
    """Γ, Ω, Δ and A, with unknown labels. It is no node, so it counts as given."""

    types: tuple[tuple[Type, ...], tuple[Type, ...], tuple[Type, ...], Type]


def problem(
    usable: tuple[Type, ...], irrelevant: tuple[Type, ...], owed: tuple[Type, ...], A: Type
) -> _Problem | None:
    """`None` if more than labels is unknown, since that is too little to rule a hole out."""
    types = (usable, irrelevant, owed, A)
    if unknowns := variables(types):
        labels = {part.label for part in parts(types) if isinstance(part, Arrow)}
        if not labels.issuperset(unknowns):
            return None
    return _Problem(types)


def _labellings(asked: _Problem | None) -> Iterator[Values]:
    if asked:
        unknowns = variables(asked.types)
        for labels in product(LABELS, repeat=len(unknowns)):
            chosen = dict(zip(unknowns, labels, strict=True))
            usable, irrelevant, owed, A = rename(asked.types, chosen)
            yield frozenset(usable), frozenset(irrelevant), frozenset(Counter(owed).items()), A


labelling = Condition("{1}; {2}; {3} ⊢ {4} is a labelling of {0}", {"+----": _labellings})
fillable = Judgment("fillable", "{} can be filled", ["+"], [], Kind.PROVISO)

fillable.define(
    Rule("unknown", conclusion=fillable(None)),
    Rule("known", labelling(hole, Γ, Ω, Δ, A), inhabited(1, Γ, Ω, Δ, A), conclusion=fillable(hole)),
)
