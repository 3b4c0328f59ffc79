"""Smaller choices. A descent along any gives an answer that holds, so none is ill formed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice
from typing import TypeAlias

from toolz import unique

from strictum.core.recursion import Recursive, collect, run
from strictum.testing.choosers import SIMPLEST, Choices

# From a part up to the root: a parent, the place in it, and the way on from there.
_Path: TypeAlias = tuple[Choices, int, "_Path"] | None

_NEAREST = 3


def _moves(part: Choices, most_inner: int | None = None) -> Iterator[Choices]:
    """It becomes the simplest, or a part of itself, or takes an earlier choice."""
    if part.taken or part.below:
        yield SIMPLEST
    if part.judgment:
        alike = unique(inner for inner, _ in _parts(part) if inner.judgment is part.judgment)
        yield from islice(alike, 1, most_inner and most_inner + 1)
    for taken in _below(part.taken):
        yield Choices(part.judgment, taken, part.below)


def smaller_choices(choices: Choices) -> Iterator[Choices]:
    """Each move at each part."""
    return (_replaced(path, new) for part, path in _parts(choices) for new in _moves(part))


def edited(choices: Choices, draw: Callable[[], int]) -> Choices:
    """At each part, the move with the number that is drawn. A large number is no move.

    Every part draws, also one that is cut off, so that no move shifts the numbers of others.
    """

    def visit(part: Choices) -> Recursive[Choices]:
        number = draw() if part.taken or (part.judgment and part.below) else None
        below = yield from collect(map(visit, part.below))
        part = Choices(part.judgment, part.taken, tuple(below))
        return part if number is None else next(islice(_moves(part, _NEAREST), number, None), part)

    return run(visit(choices))


def complexity(choices: Choices) -> tuple[int, list[int]]:
    return choices.size, [part.taken for part, _ in _parts(choices)]


def _below(number: int) -> list[int]:
    return sorted({*range(min(number, 12)), number // 2, number - 1} - {number, -1})


def _parts(choices: Choices) -> Iterator[tuple[Choices, _Path]]:
    """The outer ones first."""
    found: list[tuple[Choices, _Path]] = [(choices, None)]
    for part, path in found:
        yield part, path
        found += ((inner, (part, at, path)) for at, inner in enumerate(part.below))


def _replaced(path: _Path, part: Choices) -> Choices:
    while path:
        parent, at, path = path
        below = (*parent.below[:at], part, *parent.below[at + 1 :])
        part = Choices(parent.judgment, parent.taken, below)
    return part
