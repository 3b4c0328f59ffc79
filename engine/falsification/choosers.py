"""Choosers, which decide at each goal of a descent which rule or option comes first.

`InTurn` enumerates and `AtRandom` generates. `Following` repeats the choices of an earlier descent,
or smaller ones like them.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from random import Random
from typing import TypeVar

from strictum.core.nodes import Node
from strictum.core.recursion import Recursive, collect, run
from strictum.falsification.candidates import Candidate
from strictum.relational.language.rules import Rule

T = TypeVar("T")

_SELDOM = 0.8  # The chance that a descent tries a rule last if its table marks it as `seldom`.

WHOLE = math.inf
"""The share of a premise that gets all of its goal's fuel. Any other gets at most as much."""


class Choices(Node):
    """The choices at and below a goal: the number of the one `taken`, and a tree for each premise.

    One tree can stand in for another with the same `judgment`.
    """

    judgment: object
    taken: int
    below: tuple[Choices, ...]


SIMPLEST = Choices(None, 0, ())


class Chooser:
    """The chooser of one goal. The descent records in it what was last chosen there.

    `fuel` is the number of recursive rules that the goal should use. Below 0, it counts those that
    had to be used all the same.
    """

    __slots__ = ("arguments", "below", "fuel", "judgment", "taken", "used")

    def __init__(self, fuel: float) -> None:
        self.fuel, self.taken = fuel, 0
        self.below: list[Chooser] = []
        self.arguments: tuple[object, ...] = ()
        self.judgment: object = None
        self.used: object = None  # A rule, or the judgment if a forest has solved the goal.

    def candidates(
        self, candidates: Sequence[Candidate], growing: Collection[int], fills: bool
    ) -> Iterable[Candidate]:
        """The candidate rules, in the order to try them.

        `growing` has the places of those whose recursion nothing bounds. A goal that `fills` makes
        up a term by a grammar.
        """
        raise NotImplementedError

    def options(self, number: int) -> Iterable[int]:
        """The numbers of a side condition's solutions, in the order to try them."""
        return range(number)

    def shared(self, shares: Sequence[float], grows: bool = False) -> list[Chooser]:
        """A chooser for each premise, with the fuel divided by these shares."""
        raise NotImplementedError

    def adopt(self) -> Chooser:
        """Add one more chooser below this one, to fill a blank."""
        self.below.append(self.shared([0] * (len(self.below) + 1))[-1])
        return self.below[-1]

    def all(self) -> list[Chooser]:
        """This chooser and all below it, the outer ones first."""
        for chooser in (found := [self]):
            found += chooser.below
        return found

    def choices(self) -> Choices:
        def visit(chooser: Chooser) -> Recursive[Choices]:
            below = yield from collect(map(visit, chooser.below))
            return Choices(chooser.judgment, chooser.taken, tuple(below))

        return run(visit(self))

    def _overdrawn(self, share: float, grows: bool) -> float:
        """The fuel of a premise, when there is none to share out."""
        return min(self.fuel, 0) - grows if share else 0


@dataclass
class SizeBudget:
    """The size that is `left` for a whole derivation, and whether a choice ever cost more."""

    left: int
    ran_out: bool = False


class InTurn(Chooser):
    """Takes each choice that the budget can pay for.

    Where a goal can grow, a recursive rule costs 1. Any filling but the simplest costs 2. The
    options of a condition cost more the later they come, since there may be very many.
    """

    __slots__ = ("_budget",)

    def __init__(self, budget: SizeBudget) -> None:
        super().__init__(math.inf)
        self._budget = budget

    def candidates(
        self, candidates: Sequence[Candidate], growing: Collection[int], fills: bool
    ) -> Iterator[Candidate]:
        if fills:
            return self._afforded(
                (candidate, (2 if candidate.place > 0 else 0)) for candidate in candidates
            )
        return self._afforded(
            (candidate, bool(growing) and candidate.is_recursive) for candidate in candidates
        )

    def options(self, number: int) -> Iterable[int]:
        return self._afforded((at, at.bit_length() // 2) for at in range(number))

    def _afforded(self, priced: Iterable[tuple[T, int]]) -> Iterator[T]:
        budget = self._budget
        for choice, cost in priced:
            if cost > budget.left:
                budget.ran_out = True
            else:
                budget.left -= cost
                yield choice
                budget.left += cost

    def shared(self, shares: Sequence[float], grows: bool = False) -> list[Chooser]:
        return [InTurn(self._budget) for _ in shares]


class Swarm(dict[Rule, float]):
    """For one descent, a penalty for each rule, by which it is tried later.

    This is swarm testing: answers that lack some rules have more of the others.
    """

    def __init__(self, random: Random, favoured: Iterable[Rule] = (), shunned: float = 0.3) -> None:
        super().__init__(dict.fromkeys(favoured, -0.5))
        self.random, self._shunned = random, shunned

    def __missing__(self, rule: Rule) -> float:
        odds = _SELDOM if rule.name in rule.conclusion.relation.seldom else self._shunned
        return self.setdefault(rule, self.random.random() < odds)


class AtRandom(Chooser):
    """Prefers recursive rules while there is fuel, and after that the rules that do not grow."""

    __slots__ = ("_swarm",)

    def __init__(self, fuel: float, swarm: Swarm) -> None:
        super().__init__(fuel)
        self._swarm = swarm

    def candidates(
        self, candidates: Sequence[Candidate], growing: Collection[int], fills: bool
    ) -> Iterable[Candidate]:
        if len(candidates) <= 1:
            return candidates
        swarm, fuel = self._swarm, self.fuel
        draw = swarm.random.random
        if fuel <= 0:
            wanted = draw() < 2 ** (fuel - 2)
            return sorted(
                candidates,
                key=lambda candidate: (
                    (candidate.place in growing) != wanted,
                    swarm[candidate.clause.rule] + draw(),
                ),
            )
        wanted = draw() * (1 + fuel) ** 2 > 1
        return sorted(
            candidates,
            key=lambda candidate: (
                candidate.is_recursive != wanted,
                swarm[candidate.clause.rule] + draw(),
            ),
        )

    def options(self, number: int) -> Iterable[int]:
        first = self._swarm.random.randrange(number)
        return chain(range(first, number), range(first))

    def shared(self, shares: Sequence[float], grows: bool = False) -> list[Chooser]:
        swarm, fuel = self._swarm, self.fuel
        if fuel <= 0:
            return [AtRandom(self._overdrawn(share, grows), swarm) for share in shares]
        if WHOLE in shares:
            fractions = (1 if s == WHOLE else s * swarm.random.random() for s in shares)
            return [AtRandom(round(fuel * fraction), swarm) for fraction in fractions]
        # Uneven splits, so that a function is often as small as a constant.
        drawn = [share and share * swarm.random.random() for share in shares]
        unit = (fuel - grows) / (sum(drawn) or 1)
        return [AtRandom(round(unit * part), swarm) for part in drawn]


class Following(Chooser):
    """Follows recorded choices. Where those end or do not fit, it takes the simplest that does."""

    __slots__ = ("_choices",)

    def __init__(self, choices: Choices, fuel: float | None = None) -> None:
        super().__init__(choices.size if fuel is None else fuel)
        self._choices = choices

    def candidates(
        self, candidates: Sequence[Candidate], growing: Collection[int], fills: bool
    ) -> Iterable[Candidate]:
        return sorted(candidates, key=lambda candidate: candidate.place != self._choices.taken)

    def options(self, number: int) -> Iterable[int]:
        first = min(self._choices.taken, number - 1)
        return chain([first] if number > 0 else [], range(first), range(first + 1, number))

    def shared(self, shares: Sequence[float], grows: bool = False) -> list[Chooser]:
        planned: list[Chooser] = list(map(Following, self._choices.below[: len(shares)]))
        others = shares[len(planned) :]
        return planned + [Following(SIMPLEST, self._overdrawn(share, grows)) for share in others]
