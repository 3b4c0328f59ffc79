"""Testing a rule that is claimed to be admissible: by descents, by mutation, and then shrinking.

A *case* gives ground values to the metavariables of the premises, and the premises have been
derived for it. A search refutes the conclusion only if it has ended, and left nothing out.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from itertools import cycle
from operator import attrgetter
from random import Random
from typing import NamedTuple

from strictum.core.budget import DEFAULT_TESTS, attempt, spent
from strictum.core.errors import UndecidedError
from strictum.falsification.cases import Cases, Hints
from strictum.falsification.choosers import Choices
from strictum.falsification.conclusions import Conclusion
from strictum.falsification.coverage import Coverage, rules_below, uses
from strictum.falsification.descent import Case
from strictum.falsification.forwards import Forwards
from strictum.falsification.fuzzer import Fuzzer
from strictum.falsification.universals import with_universals
from strictum.relational.language.embedding import conclusion_of, goals_of, metas_of
from strictum.relational.language.rules import Rule, Values

_STEPS_PER_TURN, _CASES_PER_TURN = 10_000, 4  # A search's turn ends at whichever comes first.
_REST = 8  # After a turn without a new case, a search sits out this many.
_LAST_ROUND = 100  # The last size that is listed, unless a number of cases is asked for.
# The steps to decide a case, and their factor for each retry.
_STEPS_TO_DECIDE, _STEPS_GROWTH = 8000, 6
_LAST_CREDIT = 400_000  # The steps that undecided cases get at the end; more if none was decided.
_STALE = 500_000  # The search ends after this many steps without a new case.
_CASES_PER_RULE = 100  # The deepest bugs that were measured took about 30 cases for each rule.
_LAST_AIMS = 24  # At the end, each rule that has not fired gets this many more aims.
_FIRST_CASES, _FIRST_STEPS = 100, 30_000  # Mutation starts once either of these is reached.
# While it finds new features, mutation gets this many steps for each of a descent.
_FUZZED_PER_STEP = 8
_FERTILE = 2000  # That lasts for this many cases after a new feature. Otherwise it gets one.
# To redo a decision, allow this many steps, plus a multiple of its own.
_LEAST_STEPS, _SLOWER = 1000, 4


class Quota(NamedTuple):
    """The number of cases to try: `cases`, or `per_rule` for each rule if that is more.

    If it `persists`, the test goes on for unfired rules, and for as long as new features come.
    """

    cases: int
    persists: bool = False
    per_rule: int = 0

    @staticmethod
    def of(asked: int | None, default: int | None = None) -> Quota:
        if cases := asked or default:
            return Quota(cases, persists=not asked)
        return Quota(DEFAULT_TESTS, persists=True, per_rule=_CASES_PER_RULE)


@dataclass
class Findings:
    """The result of a test. `sizes` counts the decided cases, and `is_exhaustive` says they are
    all.

    If a user's code has raised an `error` on the conclusion, the counterexample is that case.
    """

    metas: Values
    counterexample: Values | None = None
    sizes: Counter[int] = field(default_factory=Counter)
    undecided: int = 0
    unfired: list[Rule] = field(default_factory=list)
    is_exhaustive: bool = False
    limit: UndecidedError | None = None
    error: Exception | None = None


def findings(
    signature: object, conjecture: Rule, quota: Quota, random: Random, hints: Hints | None = None
) -> Findings:
    """Test a conjecture, up to the first counterexample or the end of the quota or the budget."""
    conjecture = with_universals(conjecture)
    metas = tuple(dict.fromkeys(v for premise in goals_of(conjecture) for v in metas_of(premise)))
    found = Findings(metas)
    try:
        _Campaign(signature, conjecture, found, random, hints or Hints()).run(quota)
    except UndecidedError as limit:
        found.limit = limit
    return found


class _Postponed(NamedTuple):
    """A case whose conclusion was not decided within this many `steps`.

    Its descent has moved on since, so its `choices` are kept to repeat it.
    """

    case: Case
    steps: int
    choices: Choices | None

    @property
    def rank(self) -> int:
        """Cases with a lower rank are retried first. A small case is the likeliest to end."""
        return self.steps * (1 + self.case.size) ** 4


class _Campaign:
    """One test of a conjecture. It gives the searches their turns, and decides their cases."""

    def __init__(
        self, signature: object, rule: Rule, found: Findings, random: Random, hints: Hints
    ) -> None:
        self._found, self._descents = found, Cases(signature, rule, found.metas, random, hints)
        *premises, conclusion = goals = [*goals_of(rule), conclusion_of(rule)]
        self._conclusion = Conclusion(signature, conclusion, found.metas)
        self._coverage = Coverage(signature, goals, rules := self._descents.rules)
        self._fuzzer = None
        if forwards := Forwards.of(signature, premises, found.metas):
            self._fuzzer = Fuzzer(forwards, self._conclusion.moded, goals, rules, random)
        self._seen: set[Values] = set()
        self._postponed: list[_Postponed] = []
        self._steps = _STEPS_TO_DECIDE
        self._fertile_until = 0  # The number of cases until which mutation gets its larger share.
        self._credit = 0  # The steps that postponed cases may take.

    def run(self, quota: Quota) -> None:
        self._quota = quota
        self._cases = max(quota.cases, quota.per_rule * len(self._descents.rules))
        try:
            if failing := self._search() or (quota.persists and self._aim_at_unfired()):
                self._shrink(failing)
        finally:
            self._found.unfired = list(self._coverage.unfired)
            self._found.is_exhaustive = self._descents.is_exhaustive

    def _search(self) -> Case | None:
        """The first case that fails, if any does."""
        found, descents, last_news, most = self._found, self._descents, spent(), _CASES_PER_TURN
        last_round = _LAST_ROUND if self._quota.persists else None
        searches = descents.searches(self._coverage.unfired, last_round)
        rests, alone, drought = Counter[object](), spent() + _FIRST_STEPS, 0
        for search in cycle(searches):
            if rests[search]:
                rests[search] -= 1
                continue
            start, before = spent(), len(self._seen)
            for case in search:
                if case and case.values not in self._seen:
                    if self._fails(case, self._steps):
                        return case
                    if self._fuzzer:
                        self._fuzzer.add_seed(case.values)
                has_had_enough = len(self._seen) >= min(before + most, self._cases)
                if has_had_enough or spent() - start > _STEPS_PER_TURN:
                    break
            rests[search] = _REST if len(self._seen) == before else 0
            # While some searches find nothing, the others may find more.
            most = _CASES_PER_TURN if len(self._seen) > before else min(3 * most, self._cases)
            turn = spent() - start
            is_late = spent() > alone or len(self._seen) >= _FIRST_CASES
            drought = drought + turn if len(self._seen) == before else 0
            share = _FUZZED_PER_STEP if len(self._seen) < self._fertile_until else 1
            if failing := self._fuzzed(share * turn if is_late and not descents.is_listed else 0):
                return failing
            last_news = spent() if len(self._seen) > before else last_news
            is_stale = bool(self._seen) and spent() - last_news > _STALE
            is_done = len(self._seen) >= self._cases
            if self._quota.persists and self._fuzzer and self._seen:
                is_done = (is_done or drought > _STALE) and len(self._seen) >= self._fertile_until
            is_over = descents.is_listed or is_stale or is_done
            self._credit += (spent() - start) // 2
            if is_over:
                self._credit += _LAST_CREDIT * (1 if found.sizes else 4)
            if failing := self._retry_postponed():
                return failing
            if is_over:
                break
        return None

    def _fuzzed(self, steps: int) -> Case | None:
        """The first mutant that fails within the steps.

        If the quota persists, mutants come on top.
        """
        fuzzer, end, persists = self._fuzzer, spent() + steps, self._quota.persists
        while fuzzer and spent() < end and (persists or len(self._seen) < self._cases):
            features = fuzzer.corpus.features
            for values, answers, holds in fuzzer.next_cases():
                if values in self._seen or not (persists or len(self._seen) < self._cases):
                    continue
                self._cases += persists
                case, undecided = Case(values, None), self._found.undecided
                if holds:
                    self._seen.add(values)
                    self._found.sizes[case.size] += 1
                elif self._fails(case, self._steps):
                    return case
                if self._found.undecided == undecided:
                    self._coverage.note(rules_below(answers))
            if fuzzer.corpus.features > features:
                self._fertile_until = len(self._seen) + _FERTILE
        return None

    def _retry_postponed(self) -> Case | None:
        """Retry undecided cases with more steps.

        They get a third of the time, so as not to stop others.
        """
        found, postponed = self._found, self._postponed
        while postponed and self._credit > 0:
            postponed.remove(first := min(postponed, key=attrgetter("rank")))
            (case, steps, choices), start = first, spent()
            if choices:
                case = self._descents.repeated(case, choices)
            found.undecided -= 1
            before, steps = found.sizes.total(), steps * _STEPS_GROWTH
            if self._fails(case, steps):
                return case
            self._credit -= spent() - start
            if found.sizes.total() > before and found.undecided > before // 4:
                # Many cases need this many steps and then end, so allow that from the start.
                self._steps = max(self._steps, spent() - start)
        return None

    def _aim_at_unfired(self) -> Case | None:
        unfired, before = self._coverage.unfired, len(self._seen)
        for rule in [*unfired] * _LAST_AIMS if not self._descents.is_listed else []:
            case = self._descents.aimed_at(rule) if rule in unfired else None
            if case and case.values not in self._seen and self._fails(case, self._steps):
                return case
        self._credit = _LAST_CREDIT if len(self._seen) > before else 0
        return self._retry_postponed()

    def _fails(self, case: Case, steps: int) -> bool:
        """Whether the conclusion fails for the case.

        The verdict and the rules used are recorded.
        """
        found = self._found
        self._seen.add(case.values)
        found.undecided += 1
        start = spent()
        if (decision := self._conclusion.decided(case.values, steps)) is None:
            choices = case.root.choices() if case.root else None
            self._postponed.append(_Postponed(case, steps, choices))
            return False
        found.undecided -= 1
        found.sizes[case.size] += 1
        steps = _LEAST_STEPS + _SLOWER * (spent() - start)
        if not decision.holds:
            found.counterexample, found.error, self._steps = case.values, decision.error, steps
            return True
        with attempt(steps):
            self._coverage.note(uses(case.root) if case.root else ())
            self._coverage.note(decision.used)
        return False

    def _shrink(self, case: Case) -> None:
        found, passed = self._found, set[Values]()

        def fails(values: Values) -> bool:
            """Whether the values fail in the same way: with an error of the same class, or with
            none.
            """
            decision = None if values in passed else self._conclusion.decided(values, self._steps)
            if not decision or decision.holds or type(decision.error) is not type(found.error):
                passed.add(values)
                return False
            found.counterexample, found.error = values, decision.error
            return True

        if case.root:
            self._descents.shrink(case, case.root.choices(), fails)
        if self._fuzzer and found.counterexample:
            self._fuzzer.shrink(found.counterexample, fails)
