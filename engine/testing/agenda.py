"""The goals that a descent has still to solve, and those that wait for an unknown."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from strictum.relational.language.constraints import (
    Constraint,
    Test,
    TooLittleKnownError,
    satisfiable,
)
from strictum.relational.search.trail import FREE, Ref, freeze
from strictum.testing.choosers import Chooser

# A goal is the function that solves it, its arguments, and one item more. The agenda is
# a linked list of goals with their choosers. Both are bare tuples, as in the walk.
Call: TypeAlias = tuple[Any, ...]
Agenda: TypeAlias = tuple[Call, Chooser, "Agenda"] | None
Waiting: TypeAlias = tuple["Suspended", ...]
State: TypeAlias = tuple[Agenda, Waiting]
States: TypeAlias = Iterator[State]


class Suspended(NamedTuple):
    """A goal that is tried again once one of `watched` is bound. Without any, it fills a blank."""

    call: Call
    chooser: Chooser
    watched: Sequence[Ref] = ()
    relation: Any = None

    def test(self) -> Test:
        return Test(self.relation, freeze(self.call[1:-1]))


def linked(
    calls: Sequence[Call],
    choosers: Sequence[Chooser],
    rest: Agenda,
    waiting: Waiting,
    postponed: Container[int] = (),
) -> State:
    for at in range(len(calls) - 1, -1, -1):
        if at in postponed:
            waiting += (Suspended(calls[at], choosers[at]),)
        else:
            rest = (calls[at], choosers[at], rest)
    return rest, waiting


def is_any_due(waiting: Sequence[Suspended]) -> bool:
    for entry in waiting:
        for ref in entry.watched:
            if ref.value is not FREE:
                return True
    return False


def woken(agenda: Agenda, waiting: Sequence[Suspended]) -> tuple[Agenda, Waiting]:
    others = []
    for entry in reversed(waiting):
        if is_any_due([entry]):
            agenda = (entry.call, entry.chooser, agenda)
        else:
            others.append(entry)
    return agenda, tuple(others[::-1])


def can_hold(waiting: Sequence[Suspended]) -> bool:
    """What still waits at the end is about unknowns that the answer does not show."""
    for entry in waiting:
        if not isinstance(entry.relation, Constraint):
            raise TooLittleKnownError(entry.relation)
    return satisfiable([entry.test() for entry in waiting])
