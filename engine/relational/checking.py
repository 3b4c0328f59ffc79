"""Is one step of a derivation an instance of its rule? No premise is searched for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from kanren import reify, unify

from strictum.core.budget import spend
from strictum.core.nodes import is_ground
from strictum.relational.forest import Forest
from strictum.relational.rules import Goal, Kind, Rule
from strictum.relational.search import Move, matching, solve_outright, unfold
from strictum.relational.states import State


def follows(
    forest: Forest, rule: Rule, conclusion: Goal, premises: Sequence[Sequence[Goal]]
) -> bool:
    """Whether the rule leads from the premises, in order, to the conclusion.

    Each premise comes as a list of equivalent spellings.
    """
    agenda: list[tuple[Iterator[Move], tuple[Goal, ...], int, int]] = [
        (unfold(conclusion, forest.start, lemmas=None, only=rule), (conclusion,), 0, 0)
    ]
    while agenda:
        spend()
        moves, goals, at, used = agenda[-1]
        if (move := next(moves, None)) is None:
            agenda.pop()
            continue
        state, new = move
        rest = (*goals[:at], *new, *goals[at + 1 :])
        rest = tuple(Goal(goal.relation, reify(goal.arguments, state)) for goal in rest)
        if not rest and used == len(premises):
            return True
        agenda += _next(forest, rest, premises, used)
    return False


def _next(
    forest: Forest, goals: tuple[Goal, ...], premises: Sequence[Sequence[Goal]], used: int
) -> list[tuple[Iterator[Move], tuple[Goal, ...], int, int]]:
    """Take the next premise as soon as possible: it settles choices such as a split."""
    shown = {Kind.FIGURE, Kind.ELLIPSIS}
    kinds = [getattr(goal.relation, "kind", None) for goal in goals]
    for at in [at for at, kind in enumerate(kinds) if kind in shown][:1]:
        goal: Any = goals[at]
        if kinds[at] is Kind.FIGURE:
            claims = premises[used] if used < len(premises) else []
            states = (
                unify(goal.arguments, c.arguments, State())
                for c in claims
                if c.relation is goal.relation
            )
            return [(((state, ()) for state in states if state is not False), goals, at, used + 1)]
        if all(is_ground(goal.arguments[position]) for position in goal.relation.needs):
            return [(unfold(goal, forest.start, lemmas=None), goals, at, used)]
    for at, goal in enumerate(goals):
        if kinds[at] not in shown and (solved := solve_outright(forest, goal, lemmas=False)):
            return [(matching(*solved), goals, at, used)]
    return []
