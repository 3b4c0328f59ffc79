"""Deciding a conclusion that has no modes, whatever the order of the premises in its rules.

This is SLD resolution with the Andorra principle. A goal waits if it would have to guess among
rules, or could recur without end. When only such goals are left, the one with the fewest guesses
goes next. The order of goals changes no answer, so a search that ends without one refutes its goal.
"""

from __future__ import annotations

from functools import cache, partial
from typing import Any

from strictum.relational.language.flow import AtRisk
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Σ, Rule, Values
from strictum.relational.search.backtracking import Delayed
from strictum.relational.search.problem import Problem
from strictum.relational.search.resolvents import Procedure, Resolvents
from strictum.relational.search.sld import MOVES, Resolution
from strictum.relational.search.trail import followed
from strictum.testing.shapes import Shape, Way, unknown_among

_FIRST_ROOM = 2


class Judge(Resolution):
    """A pass has *room* for so many choices of a rule that can grow."""

    def __init__(self, signature: object, at_risk: AtRisk) -> None:
        super().__init__(signature)
        self._at_risk, self._used = at_risk, list[Any]()
        self._shapes: dict[Any, Shape] = {}
        self._loaded = cache(self._newly_loaded)

    def rules_used(self, problem: Problem) -> list[Rule] | None:
        """The rules of one derivation, or `None` if there is none."""
        premises, room = problem.clause(()).premises, _FIRST_ROOM
        while True:
            self._trail.clear()
            self._debts.clear()
            self._used.clear()
            refs: dict[Any, Any] = {Σ: self.signature}
            start = self._goals(premises, refs, (self._force, None))
            for left in self._search(iter([(start, room)]), MOVES):
                if left is not None:
                    return list(map(followed, self._used))
                self._charge()
            if not self._debts:
                return None
            room += 1 + room // 2

    def _rules_of(self, judgment: Judgment) -> Procedure:
        if judgment not in self._shapes:
            self._shapes[judgment] = Shape.of(judgment, self._at_risk)
        return partial(self._solve_or_wait, self._shapes[judgment])

    def _newly_loaded(self, shape: Shape, place: int) -> Procedure:
        code = shape.ways[place].code()
        code.link(procedure := self._load(code), self._procedure)
        return procedure

    def _solve_or_wait(self, shape: Shape, goal: Values, room: int) -> Resolvents:
        ways, guesses = shape.fit(terms := goal[1:-1])
        if guesses < 2 and not any(way.grows(terms) for way in ways):
            return self._resolvents(shape, ways, goal, room)
        entry = Delayed(goal[:-1], shape.judgment, terms, unknown_among(terms), max(guesses, 1))
        return self._with_delayed((*self._delayed, entry), goal[-1], room)

    def _force(self, goal: Values, room: int) -> Resolvents:
        """The last goal. It takes up one that waits, and then comes again."""
        if entry := self._safest_guess():
            guess = partial(self._guess, self._shapes[entry.relation])
            return self._without(entry, (guess, *entry.terms, goal), room)
        return iter([(None, room)] if self._can_hold() else [])

    def _guess(self, shape: Shape, goal: Values, room: int) -> Resolvents:
        ways, _ = shape.fit(terms := goal[1:-1])
        for way in ways:
            if (left := room - (len(ways) > 1 and way.grows(terms))) < 0:
                self._debts.add(1)
            else:
                yield from self._resolvents(shape, [way], goal, left)

    def _resolvents(self, shape: Shape, ways: list[Way], goal: Values, room: int) -> Resolvents:
        for way in ways:
            for premises, _ in self._loaded(shape, way.place)(goal, room):
                self._used.append(way.rule_of(premises))
                yield premises, room
                self._used.pop()
