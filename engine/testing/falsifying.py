"""Testing a rule that is claimed to be admissible: by size, at random, and then shrinking.

A *case* gives ground values to the metavariables of the premises, and a descent has derived the
premises for it. Only the evaluator judges the conclusion, and only by a search that ended.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import count
from random import Random
from typing import TypeAlias

from strictum.core.budget import attempt, spent
from strictum.core.errors import UndecidedError
from strictum.core.nodes import size_of
from strictum.relational.language.embedding import conclusion_of, goals_of, metas_of
from strictum.relational.language.rules import Rule, Values, instance
from strictum.relational.queries import Query
from strictum.testing.choosers import AtRandom, Choices, Following, InTurn, Purse, Swarm
from strictum.testing.coverage import Coverage
from strictum.testing.descent import Case, Descent
from strictum.testing.shrinking import complexity, smaller_choices

_STEPS_PER_TURN = 10_000  # The two searches take turns, of at most a tenth of the cases.
_MOST_FUEL = 40
_STEPS_PER_CASE = 100_000  # At first. It doubles while most cases are undecided.
_STALE = 500_000  # The search ends after so many steps without a new case.
_REPAIRS = 4  # How many answers along smaller choices are tried.
_LEAST_FOR_A_PLAN, _SLOWER_PLAN = 1000, 4  # Its steps, and their ratio to those of the first.


Standard: TypeAlias = Callable[[Values], Values]
"""It gives values the spelling that the judgments expect."""


@dataclass
class Findings:
    """`sizes` counts the cases that were decided. With `is_exhaustive` there are no others."""

    metas: Values
    counterexample: Values | None = None
    sizes: Counter[int] = field(default_factory=Counter)
    undecided: int = 0
    unfired: list[Rule] = field(default_factory=list)
    is_exhaustive: bool = False
    limit: UndecidedError | None = None


def findings(
    signature: object, conjecture: Rule, tests: int, random: Random, standard: Standard
) -> Findings:
    """Up to the first counterexample, so many cases, or the end of the budget."""
    trial = _Trial(signature, conjecture, standard)
    try:
        trial.run(tests, random)
    except UndecidedError as limit:
        trial.found.limit = limit
    trial.found.unfired = list(trial.coverage.unfired)
    return trial.found


class _Trial:
    def __init__(self, signature: object, conjecture: Rule, standard: Standard) -> None:
        self._signature, self._standard = signature, standard
        self._premises, self._conclusion = goals_of(conjecture), conclusion_of(conjecture)
        self._metas = tuple(dict.fromkeys(v for p in self._premises for v in metas_of(p)))
        self._verdicts: dict[Values, bool | None] = {}
        self._steps = _STEPS_PER_CASE
        self.found = Findings(self._metas)
        self.coverage = Coverage(signature, [*self._premises, self._conclusion])

    def _descent(self) -> Descent:
        return Descent(self._signature, self._premises, self._metas, [self._conclusion])

    def run(self, tests: int, random: Random) -> None:
        found, searches = self.found, [self._by_size(), self._at_random(random)]
        last_news = spent()
        for turn in count():
            start, before = spent(), len(self._verdicts)
            for case in searches[turn % 2]:
                if case and case.values not in self._verdicts:
                    if self._test(case) is False:
                        return self._shrink(case)
                    last_news = spent()
                if max(found.sizes.total(), found.undecided) >= tests:
                    return None
                has_had_enough = len(self._verdicts) - before >= tests / 10
                if has_had_enough or spent() - start > _STEPS_PER_TURN:
                    break
            if found.is_exhaustive or (self._verdicts and spent() - last_news > _STALE):
                return None
        return None

    def _by_size(self) -> Iterator[Case | None]:
        """Each round goes over the cases of the last. One that is cut off is the last."""
        descent = self._descent()
        for purse in map(Purse, count()):
            descent.is_cut, answers = False, descent.answers(root := InTurn(purse))
            while True:
                values: Values | bool | None = False
                with attempt(self._steps):
                    values = next(answers, True)
                if isinstance(values, bool):
                    break
                yield None if values is None else Case(self._standard(values), root)
            if not (values and purse.ran_out):
                self.found.is_exhaustive = values and not descent.is_cut
                return

    def _at_random(self, random: Random) -> Iterator[Case | None]:
        descent, failures = self._descent(), 0
        for made in count():
            fuel = round(min(3 + made // 10, _MOST_FUEL) ** random.uniform(0.25, 1))
            root, values = AtRandom(fuel, Swarm(random)), None
            with attempt(self._steps * descent.patience):
                values = next(descent.briefly(root), None)
            failures = failures + 1 if values is None else 0
            descent.patience = 1 << failures // 64
            yield None if values is None else Case(self._standard(values), root)

    def _holds(self, values: Values) -> bool | None:
        """`None` if the search was cut off."""
        if values not in self._verdicts:
            self._verdicts[values] = None
            with attempt(self._steps):
                asked = Query.of(instance(self._conclusion, self._metas, values), self._signature)
                self._verdicts[values] = asked.holds()
        return self._verdicts[values]

    def _test(self, case: Case) -> bool | None:
        found = self.found
        if (holds := self._holds(case.values)) is None:
            found.undecided += 1
            self._steps *= 2 if found.undecided > found.sizes.total() else 1
            return None
        found.sizes[case.size] += 1
        if not holds:
            found.counterexample = case.values
        with attempt(self._steps):
            self.coverage.note(case.root, instance(self._conclusion, self._metas, case.values))
        return holds

    def _shrink(self, case: Case) -> None:
        """Take the first smaller choices that also fail, until there are none."""
        descent, choices, tried, start = self._descent(), case.root.choices(), set(), spent()
        with attempt(self._steps):
            next(descent.briefly(Following(choices)), None)
        steps = _LEAST_FOR_A_PLAN + _SLOWER_PLAN * (spent() - start)
        least = (case.size, complexity(choices))
        candidates = smaller_choices(choices)
        while candidate := next((choices for choices in candidates if choices not in tried), None):
            tried.add(candidate)
            for values, choices in self._repairs(descent, candidate, steps):
                rank = (sum(map(size_of, values)), complexity(choices))
                if rank < least and self._holds(values) is False:
                    self.found.counterexample, least = values, rank
                    candidates = smaller_choices(choices)
                    break

    def _repairs(
        self, descent: Descent, choices: Choices, steps: int
    ) -> Iterator[tuple[Values, Choices]]:
        answers = descent.briefly(root := Following(choices))
        for _ in range(_REPAIRS):
            values = None
            with attempt(min(steps, self._steps)):
                values = next(answers, None)
            if values is None:
                return
            yield self._standard(values), root.choices()
