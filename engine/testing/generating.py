"""Ground answers, one from each descent: at random and of about a size, or along choices."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import repeat
from random import Random
from typing import Any

from strictum.core.budget import attempt
from strictum.core.errors import InputError
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Values
from strictum.relational.queries import Query
from strictum.relational.values.foreign import outward
from strictum.testing.choosers import AtRandom, Chooser, Swarm
from strictum.testing.descent import Case, Descent

_FAILURES = 16  # After so many descents in a row without an answer, their patience doubles.
_TRIES = 20  # If so many answers miss the size by over a quarter, the nearest is taken.
_STEPS_TO_REFUTE = 10_000


def descent_for(query: Query) -> Descent:
    """Side conditions go first, since they may give the contexts."""
    goals = sorted(query.goals, key=lambda goal: isinstance(goal.relation, Judgment))
    return Descent(query.signature, goals, query.asked)


def named(query: Query, values: Values) -> dict[Any, Any]:
    return dict(zip(query.holes, outward(values), strict=True))


def some_answer(query: Query, descent: Descent, roots: Iterator[Chooser]) -> Case | None:
    """It starts anew with each of endless roots, until it finds one or sees that there is none."""
    for tried, root in enumerate(roots, 1):
        if (values := next(descent.briefly(root), None)) is not None:
            descent.patience = max(1, descent.patience // 2) if tried == 1 else descent.patience
            return Case(values, root)
        if not tried % _FAILURES:
            descent.patience *= 2
            if _has_no_answer(query, _STEPS_TO_REFUTE * descent.patience):
                break
    return None


def _has_no_answer(query: Query, steps: int) -> bool:
    with suppress(InputError), attempt(steps):  # A descent invents what a query must be given.
        return not query.holds()
    return False


def generated(query: Query, size: int, random: Random) -> Iterator[dict[Any, Any]]:
    """Without end, if there is any. The fuel follows the sizes that it has given so far."""
    descent, fuel = descent_for(query), float(size)
    while True:
        made: list[Case] = []
        while len(made) < _TRIES:
            roots = (AtRandom(rounded, Swarm(random)) for rounded in repeat(round(fuel)))
            if (case := some_answer(query, descent, roots)) is None:
                return
            made.append(case)
            ratio = min(max((size + 1) / (case.size + 1), 1 / 4), 4)
            fuel = min((fuel + 1) * ratio**0.2 - 1, 4 * size)
            if abs(case.size - size) <= size / 4:
                break
        yield named(query, min(made, key=lambda case: abs(case.size - size)).values)
