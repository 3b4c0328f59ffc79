"""Shrinking a case by its choices.

A descent along any choices is sound, so no case is ill formed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice
from typing import TypeAlias

from toolz import unique

from strictum.core.budget import attempt, spent
from strictum.core.nodes import size_of
from strictum.core.recursion import Recursive, collect, run
from strictum.falsification.choosers import SIMPLEST, Choices, Following
from strictum.falsification.descent import Case, Descent
from strictum.relational.language.rules import Values

# A path from a part up to the root: the parent, the place in it, and the rest of the path.
_Path: TypeAlias = tuple[Choices, int, "_Path"] | None

_NEAREST = 3
_REPAIRS = 4  # How many answers along smaller choices are tried.
# Such a try gets twice the steps that the first case took, within these bounds.
_LEAST_STEPS, _MOST_STEPS = 300, 10_000


def shrink(
    descent: Descent,
    case: Case,
    choices: Choices,
    standard: Callable[[Values], Values],
    fails: Callable[[Values], bool],
) -> bool:
    """Move to smaller cases that also fail, first with the aim and then without, until none does.

    It returns whether the case has become smaller.
    """
    start = spent()
    with attempt(_MOST_STEPS):
        next(descent.briefly(Following(choices), case.aim), None)
    steps = min(_LEAST_STEPS + 2 * (spent() - start), _MOST_STEPS)
    least = (case.size, complexity(choices))

    def improved(candidate: Choices, aim: Values | None) -> Choices | None:
        nonlocal least
        root, repairs = Following(candidate), []
        with attempt(steps):
            for values in islice(descent.briefly(root, aim), _REPAIRS):
                repairs.append((standard(values), root.choices()))  # noqa: PERF401
        for values, taken in repairs:
            if (rank := (sum(map(size_of, values)), complexity(taken))) < least and fails(values):
                least = rank
                return taken
        return None

    for aim in dict.fromkeys([case.aim, None]):
        # After a success it goes on at the same place, as earlier moves tend to fail again.
        moves, at, failures = _all_moves(choices), 0, 0
        while failures < len(moves):
            if smaller := improved(_replaced(*moves[at % len(moves)]), aim):
                choices, moves, at, failures = smaller, _all_moves(smaller), at % len(moves), 0
            else:
                at, failures = at + 1, failures + 1
    return least[0] < case.size


def _moves(part: Choices, most_inner: int | None = None) -> Iterator[Choices]:
    """Smaller choices for a part: the simplest, one of its own parts, or an earlier option."""
    if part.taken or part.below:
        yield SIMPLEST
    if part.judgment:
        alike = unique(inner for inner, _ in _parts(part) if inner.judgment is part.judgment)
        yield from islice(alike, 1, most_inner and most_inner + 1)
    for taken in _below(part.taken):
        yield Choices(part.judgment, taken, part.below)


def _all_moves(choices: Choices) -> list[tuple[_Path, Choices]]:
    return [(path, new) for part, path in _parts(choices) for new in _moves(part)]


def edited(choices: Choices, draw: Callable[[], int]) -> Choices:
    """The choices, with the move at each part whose number is drawn. A large number is no move.

    Every part draws a number, even if it is cut off, so that no move shifts the numbers of others.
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
    """Each part of the choices with its path, the outer ones first."""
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
