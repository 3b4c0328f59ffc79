"""Depth-first search with a trail, in which a goal can be delayed until it knows more."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, filterfalse
from operator import attrgetter
from typing import NamedTuple

from strictum.relational.language.constraints import (
    Reducible,
    Residual,
    require_constraints,
    satisfiable,
)
from strictum.relational.language.rules import Relation, Values
from strictum.relational.search.resolvents import Code, Goals, Procedure, Resolvents, StackedGoal
from strictum.relational.search.trail import FREE, Ref, freeze

_REDUCTIONS_PER_CHECK = 13


class Delayed(NamedTuple):
    """A goal that waits until one of the `watched` unknowns is bound.

    `goal` is the stacked goal without the goals that follow it. If the goal could go on by guessing
    among some rules, `guesses` is their number.
    """

    goal: Values
    relation: Relation
    terms: Values
    watched: Sequence[Ref]
    guesses: int = 0

    def residual(self) -> Residual:
        return Residual(self.relation, freeze(self.terms))


class Backtracking:
    """The depth-first loop. `_branch` is the stack of choice points.

    Each choice point undoes its own changes before it yields again.
    """

    _stacked: Callable[[Values], StackedGoal] = tuple  # A subclass may name the fields.

    def __init__(self, signature: object) -> None:
        self._trail: list[Ref] = []
        # For each branch that was cut off, by how much it was too large.
        self._overruns: set[int] = set()
        self.signature = signature
        self._branch: list[Resolvents] = []
        self._delayed: tuple[Delayed, ...] = ()
        self._reductions = 0

    def _load(self, code: Code) -> Procedure:
        return code.load(self.signature, self._trail, self._overruns)

    def _linked(self, code: Code, procedure_of: Callable[[Relation], Procedure]) -> Procedure:
        code.link(procedure := self._load(code), procedure_of)
        return procedure

    def _search(self, latest: Resolvents, moves: range) -> Iterator[int | None]:
        """Yield the room that is left at each answer, and `None` after each run of `moves`."""
        branch = self._branch = []
        self._delayed = ()
        while True:
            for _ in moves:
                for goals, room in latest:
                    if self._delayed and any(map(_is_due, self._delayed)):
                        branch.append(latest)
                        latest = self._wake(goals, room)
                    elif goals:
                        branch.append(latest)
                        latest = goals[0](goals, room)
                    else:
                        yield room
                    break
                else:
                    if not branch:
                        return
                    latest = branch.pop()
            yield None

    def _wake(self, goals: Goals, room: int) -> Resolvents:
        for entry in filter(_is_due, reversed(self._delayed)):
            goals = self._stacked((*entry.goal, goals))
        return self._with_delayed(tuple(filterfalse(_is_due, self._delayed)), goals, room)

    def _with_delayed(self, delayed: tuple[Delayed, ...], goals: Goals, room: int) -> Resolvents:
        before, self._delayed = self._delayed, delayed
        yield goals, room
        self._delayed = before

    def _safest_guess(self) -> Delayed | None:
        """The waiting goal with the fewest guesses. Of several, the one that was delayed last."""
        guessing = (entry for entry in reversed(self._delayed) if entry.guesses)
        return min(guessing, key=attrgetter("guesses"), default=None)

    def _without(self, entry: Delayed, goals: Goals, room: int) -> Resolvents:
        return self._with_delayed(tuple([e for e in self._delayed if e is not entry]), goals, room)

    def _is_circular(self, condition: Relation, coming: Iterable[Values]) -> bool:
        """Now and then, check if the condition's waiting and `coming` goals reduce for ever."""
        if not (self._delayed and isinstance(condition, Reducible)):
            return False
        self._reductions += 1
        if self._reductions % _REDUCTIONS_PER_CHECK:
            return False
        waiting = (entry.terms for entry in self._delayed if entry.relation is condition)
        return condition.is_circular(map(freeze, chain(waiting, coming)))

    def _can_hold(self) -> bool:
        """Whether the goals that still wait, when all others are solved, have a solution."""
        if is_satisfiable := satisfiable([entry.residual() for entry in self._delayed]):
            require_constraints(self._delayed)
        return is_satisfiable


def _is_due(entry: Delayed) -> bool:
    for ref in entry.watched:  # noqa: SIM110
        if ref.value is not FREE:
            return True
    return False
