"""The real spellings of a draft's names."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import Const, Term
from strictum.calculus.syntax.types import Atom, Type, uncurry
from strictum.core.nodes import parts
from strictum.core.recursion import reachable
from strictum.programs.model import Assume, Call, Clause, Equal, Forall, Goal, Predicate, subgoals
from strictum.programs.negation.draft import Draft
from strictum.programs.terms import (
    called,
    mapped_clause,
    mentioned,
    names_of,
    rebuilt,
    terms_of,
    unused_name,
    with_terms,
)

Part = TypeVar("Part", bound=Term | Type)


@dataclass(frozen=True)
class Negation:
    """New declarations, with the negations that were asked for first among the `predicates`.

    `source` has the predicates of a `.strict` program without labels, if that was asked for.
    """

    signature: Signature
    predicates: Sequence[Predicate]
    source: Mapping[str, Predicate]
    warnings: Sequence[str] = ()


def shared(draft: Draft, negations: Mapping[str, str]) -> set[str]:
    """The new predicates that mean the same in the negation of any other predicate.

    Two `negations` of one predicate agree on closed terms, but not on parameters.
    """
    source = draft.program.predicates
    needed = reachable(negations, lambda name: mentioned(source[name]))
    goals = (goal for name in needed for c in source[name].clauses for goal in subgoals(c.body))
    inside = (n for goal in goals if isinstance(goal, Forall | Assume) for n in called(goal.goal))
    opened = reachable(inside, lambda name: mentioned(source[name]))
    markers = {marker.predicate for marker in draft.markers.values()}
    found = {negated for name, negated in negations.items() if name not in opened}

    def own_callees(name: str) -> set[str]:
        return mentioned(draft.predicates[name]) & draft.predicates.keys()

    for helper in draft.generic & draft.predicates.keys():
        if markers.isdisjoint(reachable([helper], own_callees)):
            found.add(helper)
    return found


def make_private(draft: Draft, names: Collection[str], owner: str) -> None:
    """Put the owner's name into each, unless it starts like `no_owner` and so has it already."""
    longer = re.compile(rf"{re.escape(owner)}[_0-9]")
    is_unmistakable = not any(map(longer.match, draft.program.names))
    own = re.compile(rf"(not?|all)_{re.escape(owner)}(_(each|body|clause|at))*")
    for name in names:
        if not (is_unmistakable and own.fullmatch(draft.wanted[name])):
            draft.wanted[name] += f"_for_{owner}"


def named(draft: Draft, entries: Sequence[str], source: list[str], negations: set[str]) -> Negation:
    """Give the draft's names their real spellings, which clash with nothing."""
    taken, real = set(draft.program.names), dict[str, str]()
    new = [name for name in draft.predicates if name not in source]
    markers = {marker.predicate for marker in draft.markers.values()}
    order = sorted(new, key=lambda name: ([*entries, name].index(name), name in markers))
    used = set(parts(tuple(A for name in order for A in draft.predicates[name].types)))
    atoms = [atom for atom in draft.types if atom in used]
    constants = {c: A for c, A in draft.constants.items() if uncurry(A)[1] in used}
    data = [*(atom.name for atom in atoms), *(constant.name for constant in constants)]
    wanted = {name: draft.wanted[name] for name in (*order, *data)}
    others = {f"not_{name}" for name in draft.program.predicates}  # Kept for their negations.
    for name, spelling in wanted.items():
        real[name] = unused_name(
            spelling, taken | (others - {spelling} if name in negations else others)
        )
        taken.add(real[name])

    def rename(value: Part) -> Part:
        return rebuilt(
            value, lambda n: type(n)(real.get(n.name, n.name)) if isinstance(n, Atom | Const) else n
        )

    def rename_goal(goal: Goal) -> Goal:
        if isinstance(goal, Call):
            return Call(real.get(goal.predicate, goal.predicate), goal.arguments)
        return replace(goal, type=rename(goal.type)) if isinstance(goal, Equal) else goal

    def variables_of(clause: Clause) -> dict[str, Type]:
        own = (name for name in names_of(terms_of(clause)) if name in draft.variables)
        return {**clause.variables, **{name: rename(draft.variables[name]) for name in own}}

    def finished(name: str) -> Predicate:
        predicate = draft.predicates[name]
        clauses = [
            with_terms(mapped_clause(clause, rename_goal), rename) for clause in predicate.clauses
        ]
        clauses = [replace(clause, variables=variables_of(clause)) for clause in clauses]
        types = tuple(map(rename, predicate.types))
        return replace(predicate, name=real.get(name, name), types=types, clauses=clauses)

    signature = Signature(
        tuple(map(rename, atoms)), {rename(c): rename(A) for c, A in constants.items()}
    )
    return Negation(
        signature, list(map(finished, order)), {name: finished(name) for name in source}
    )
