"""Ground answers, one from each descent: at random and of about a size, or along choices."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import count
from random import Random

from strictum.core.budget import attempt
from strictum.core.errors import InputError
from strictum.core.nodes import size_of
from strictum.falsification.aiming import Routes
from strictum.falsification.choosers import AtRandom, Chooser, Swarm
from strictum.falsification.descent import Case, Descent
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Values
from strictum.relational.queries import NamedAnswer, Query
from strictum.relational.values.foreign import outward

_AIMED = 1 / 4
_FAILURES = 16  # After this many descents in a row without an answer, their patience doubles.
_TRIES = 20  # If this many answers miss the size by over a quarter, the nearest is taken.
_STEPS_TO_REFUTE = 10_000


class Draws:
    """Random answers of a query. Some are aimed at a rule."""

    def __init__(self, query: Query) -> None:
        self._query = query
        # Side conditions go first, since they may give the contexts.
        goals = sorted(query.goals, key=lambda goal: isinstance(goal.relation, Judgment))
        self.descent = Descent(query.signature, goals, query.asked)

    @cached_property
    def _routes(self) -> Routes:
        return Routes(self._query.signature, self._query.goals, self._query.asked)

    def at_random(self, fuel: int, random: Random) -> Case | None:
        """One random answer.

        Each retry has less fuel, as a rule can lead where no descent succeeds.
        """
        if random.random() < _AIMED and (rules := self._routes.rules):
            aim, route = self._routes.aim(random.choice(rules), random)
            root = AtRandom(max(fuel - sum(map(size_of, aim)), 0), Swarm(random, route))
            if (values := next(self.descent.briefly(root, aim), None)) is not None:
                return Case(values, root, aim)
        fuels = (fuel >> failures % _FAILURES // 2 for failures in count())
        return self.first(AtRandom(less, Swarm(random)) for less in fuels)

    def first(self, roots: Iterator[Chooser]) -> Case | None:
        """Descend from each root in turn, until an answer is found or the query is seen to have
        none.
        """
        descent = self.descent
        for tried, root in enumerate(roots, 1):
            if (values := next(descent.briefly(root), None)) is not None:
                descent.patience = max(1, descent.patience // 2) if tried == 1 else descent.patience
                return Case(values, root)
            if not tried % _FAILURES:
                descent.patience *= 2
                if _has_no_answer(self._query, _STEPS_TO_REFUTE * descent.patience):
                    break
        return None


def named(query: Query, values: Values) -> NamedAnswer:
    return dict(zip(query.holes, outward(values), strict=True))


def _has_no_answer(query: Query, steps: int) -> bool:
    with suppress(InputError), attempt(steps):  # A descent invents what a query must be given.
        return not query.holds()
    return False


def generated(query: Query, size: int, random: Random) -> Iterator[NamedAnswer]:
    """Random answers without end, or none.

    The fuel is adjusted to the sizes that have come so far.
    """
    draws, fuel = Draws(query), float(size)
    while True:
        made: list[Case] = []
        while len(made) < _TRIES:
            if (case := draws.at_random(round(fuel), random)) is None:
                return
            made.append(case)
            ratio = min(max((size + 1) / (case.size + 1), 1 / 4), 4)
            fuel = min((fuel + 1) * ratio**0.2 - 1, 4 * size)
            if abs(case.size - size) <= size / 4:
                break
        yield named(query, min(made, key=lambda case: abs(case.size - size)).values)
