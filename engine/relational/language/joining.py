"""Putting tuples together, and taking them apart."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Any

from strictum.core.nodes import is_variable
from strictum.core.sequences import Cell, items_of, unchained
from strictum.relational.language.rules import Condition, Goal, Values
from strictum.relational.values.states import Meta


def prefixed(items: Sequence[Any], rest: Any) -> Any:
    """The items, and then those of the rest, which may be unknown."""
    if type(rest) is tuple:
        return (*items, *rest)
    return reduce(lambda tail, item: Cell._make(item, tail), reversed(items), rest)


def _is_open(sequence: Any) -> bool:
    return is_variable(unchained(sequence)[1])


def _appended(left: Any, right: Any) -> list[Values] | None:
    if _is_open(left):
        return None
    return [(prefixed(items, right),)] if type(items := items_of(left)) is tuple else []


def _splits(whole: Any) -> list[Values] | None:
    if _is_open(whole):
        return None
    items = items_of(whole)
    return [(items[:at], items[at:]) for at in range(len(items) + 1)] * (type(items) is tuple)


class _Concatenation(Condition):
    """It waits until the length of the left tuple is known, or that of the whole."""

    def alike(self, *arguments: Any) -> Sequence[Values]:
        return [arguments]


concatenation = _Concatenation("{2} is {0} followed by {1}", {"??-": _appended, "--?": _splits})


def concatenated(sequences: Sequence[Any], goals: list[Goal]) -> Any:
    """A term for these tuples in a row. An unknown one before another adds one of the `goals`."""
    whole: Any = ()
    for sequence in reversed(sequences):
        if type(sequence) is tuple:
            whole = prefixed(sequence, whole)
        elif whole == ():
            whole = sequence
        else:
            goals.append(concatenation(sequence, whole, whole := Meta()))
    return whole
