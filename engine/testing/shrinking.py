"""Smaller plans. A descent along any plan gives an answer that holds, so none is ill formed."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import TypeAlias

from strictum.core.recursion import Recursive, collect, run
from strictum.testing.choosers import SIMPLEST, Choices

# From a part up to the root: a parent, the place in it, and the way on from there.
_Path: TypeAlias = tuple[Choices, int, "_Path"] | None


def smaller_choices(choices: Choices) -> Iterator[Choices]:
    """One part becomes the simplest, or a part of itself, or takes an earlier choice."""
    for part, path in _parts(choices):
        if part.taken or part.below:
            yield _replaced(path, SIMPLEST)
        alike = (inner for inner, _ in _parts(part) if inner.judgment is part.judgment)
        for inner in dict.fromkeys(alike) if part.judgment else ():
            if inner is not part:
                yield _replaced(path, inner)
        for taken in _below(part.taken):
            yield _replaced(path, Choices(part.judgment, taken, part.below))


def edited(choices: Choices, draw: Callable[[], int]) -> Choices:
    """The same moves, by a number for each part: 0 is the simplest, and a large one no move.

    Every part draws, also one that is cut off, so that no move shifts the numbers of others.
    """

    def visit(part: Choices) -> Recursive[tuple[Choices, list[Choices]]]:
        """What becomes of it, and of the nearest parts that it gives to those above."""
        number = draw() if part.taken or (part.judgment and part.below) else math.inf
        inner = yield from collect(map(visit, part.below))
        nearest = [found for _, its in inner for found in its]
        moves = [SIMPLEST, *(found for found in nearest if found.judgment is part.judgment)]
        if number < len(moves):
            new = moves[int(number)]
        else:
            taken = int(min(part.taken, number - len(moves)))
            new = Choices(part.judgment, taken, tuple(below for below, _ in inner))
        return new, [new] * bool(new.judgment) + [
            p for p in nearest if p.judgment is not part.judgment
        ]

    return run(visit(choices))[0]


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
