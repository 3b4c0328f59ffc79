"""Which premise to solve next, when none has the inputs of a mode."""

from __future__ import annotations

from collections.abc import Sequence, Set

from strictum.core.nodes import Node, Unknown, is_ground, is_variable
from strictum.relational.language.clauses import Premise, Role
from strictum.relational.language.embedding import Embedded
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Kind, Relation, Values

_URGENCY = {Kind.PROVISO: 0, Kind.ELLIPSIS: 1, Kind.FIGURE: 1, Kind.GRAMMAR: 3}
_PRESUPPOSED, _LAST = 2, 4


class Pending(Node):
    """A premise as a term. Its `tree` is an unknown, if its derivation is wanted."""

    relation: Relation
    arguments: Values
    role: Role
    tree: Unknown | None


def most_urgent(
    goals: Sequence[Premise | Pending], outside: Set[Unknown], whole: bool
) -> list[int]:
    """The places of the goals that may come next, in the written order; none if all must wait.

    Callers can still bind the unknowns `outside`. With `whole`, no step may be left waiting.
    """
    # A kanren goal may not end if it runs before or after its turn.
    turn = next((at for at, g in enumerate(goals) if isinstance(g.relation, Embedded)), None)
    ranks = [_rank(goal, outside, whole) for goal in goals[:turn]]
    if (least := min((rank for rank in ranks if rank is not None), default=None)) is None:
        return [] if turn is None else [turn]
    return [at for at, rank in enumerate(ranks) if rank == least]


def _rank(goal: Premise | Pending, outside: Set[Unknown], whole: bool) -> int | None:
    judgment, arguments = goal.relation, goal.arguments
    if not isinstance(judgment, Judgment):
        return None
    has_needs = all(_is_known(arguments[at]) for at in judgment.needs)
    if not (has_needs and judgment.guidance.ready(*arguments)):
        return _LAST if whole and goal.role is Role.STEP else None
    if judgment.kind is Kind.GRAMMAR:
        # Filling a blank comes last of all, as the callers may still bind it.
        if not outside.isdisjoint(filter(is_variable, arguments)):
            return None
    elif goal.role is Role.PRESUPPOSED or judgment.is_premature(arguments):
        return _PRESUPPOSED
    return _URGENCY[judgment.kind]


def _is_known(value: object) -> bool:
    return is_ground(value) or (isinstance(value, Node) and value._indivisible)
