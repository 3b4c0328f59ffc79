"""Testing a rule that is claimed to be admissible: by descents, by mutation, and then shrinking.

A *case* gives ground values to the metavariables of the premises, and the premises have been
derived for it. Only the ordinary search refutes the conclusion, and only if it has ended.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from itertools import count, cycle
from operator import attrgetter
from random import Random
from typing import NamedTuple, TypeAlias

from strictum.core.budget import DEFAULT_TESTS, attempt, spent
from strictum.core.errors import InputError, StrictumError, UndecidedError
from strictum.relational.language.embedding import conclusion_of, goals_of, metas_of
from strictum.relational.language.rules import Goal, Kind, Rule, Values, instance
from strictum.relational.queries import Query
from strictum.testing.aiming import Routes
from strictum.testing.breeding import Breeding
from strictum.testing.choosers import AtRandom, Choices, Chooser, Following, InTurn, Purse, Swarm
from strictum.testing.coverage import Coverage, judged, uses
from strictum.testing.descent import Case, Descent
from strictum.testing.forwards import Forwards
from strictum.testing.shrinking import shrink

_STEPS_PER_TURN, _CASES_PER_TURN = 10_000, 4  # A search's turn ends at the one or the other.
_REST = 8  # After a turn without a new case, it sits out so many.
_MOST_FUEL, _MOST_AIMED_FUEL = 40, 8
_LAST_ROUND = 100  # By size, unless a number of cases is asked for. Unary numbers get so far.
_STEPS_PER_DESCENT = 100_000
_STEPS_TO_JUDGE, _SECOND_THOUGHT = 8000, 6  # At first, and so many times that at each new try.
_FEW_CASES = 32  # For so many, it does not pay to compile the tables.
_LAST_CREDIT = 400_000  # The steps that undecided cases get at the end; more if all are.
_STALE = 500_000  # The search ends after so many steps without a new case.
_CASES_PER_RULE = 100  # The deepest bugs that were measured take about 30 for each.
_LAST_AIMS = 24  # When the cases are done, each rule that has not fired gets so many more.
_FIRST_CASES, _FIRST_STEPS = 100, 30_000  # Descents run alone up to one of these.
_BRED_PER_STEP = 8  # Then mutation gets so many steps for each of theirs, while it is fertile.
_FERTILE = 2000  # That is for so many cases after each new feature. Otherwise it gets one.
_LEAST_STEPS, _SLOWER = 1000, 4  # For work like some that was done: so many, and so many times.

Standard: TypeAlias = Callable[[Values], Values]
"""It gives values the spelling that the judgments expect."""


class Quota(NamedTuple):
    """So many `cases`, or `per_rule` if that is more.

    If it `persists`, there are more for unfired rules, and for as long as new features come.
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
    """`sizes` counts the cases that were decided. With `is_exhaustive` there are no others.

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
    signature: object, conjecture: Rule, quota: Quota, random: Random, standard: Standard
) -> Findings:
    """Up to the first counterexample, the end of the quota, or the end of the budget."""
    metas = tuple(dict.fromkeys(v for premise in goals_of(conjecture) for v in metas_of(premise)))
    found = Findings(metas)
    try:
        _Trial(signature, conjecture, found, random, standard).run(quota)
    except UndecidedError as limit:
        found.limit = limit
    return found


class _Postponed(NamedTuple):
    """A case whose conclusion was not decided within so many steps.

    Its descent has moved on since, so its `choices` are kept to repeat it.
    """

    case: Case
    steps: int
    choices: Choices | None

    @property
    def rank(self) -> int:
        """A small case is the likeliest to end."""
        return self.steps * (1 + self.case.size) ** 4


class _Trial:
    def __init__(
        self, signature: object, rule: Rule, found: Findings, random: Random, standard: Standard
    ) -> None:
        self._signature, self._found = signature, found
        self._random, self._standard = random, standard
        self._premises, self._conclusion = goals_of(rule), conclusion_of(rule)
        goals = [*self._premises, self._conclusion]
        self._routes = Routes(signature, goals, found.metas, rule.excludes)
        self._coverage = Coverage(signature, goals, self._routes.rules)
        self._descent = cache(self._new_descent)
        self._forwards = Forwards.of(signature, self._premises, self._conclusion, found.metas)
        self._breeding = None
        if self._forwards and self._forwards.inputs:
            self._breeding = Breeding(self._forwards, goals, self._routes.rules, random)
        self._seen: set[Values] = set()
        self._postponed: list[_Postponed] = []
        self._steps = _STEPS_TO_JUDGE
        self._is_listed = False  # Whether all cases that a descent can give have come by size.
        self._last_round: int | None = None
        self._fertile_until = 0  # A number of cases.
        self._credit = 0  # The steps that postponed cases may take.

    def _new_descent(self, is_backwards: bool) -> Descent:
        premises = _last_first(self._premises) if is_backwards else self._premises
        return Descent(self._signature, premises, self._found.metas, [self._conclusion])

    def run(self, quota: Quota) -> None:
        self._quota, self._cases = quota, max(quota.cases, quota.per_rule * len(self._routes.rules))
        self._last_round = _LAST_ROUND if quota.persists else None
        try:
            if failing := self._search() or (quota.persists and self._persist()):
                self._shrink(failing)
        finally:
            self._found.unfired = list(self._coverage.unfired)

    def _search(self) -> Case | None:
        """The first case that fails."""
        found, aimed, last_news, most = self._found, self._aimed(), spent(), _CASES_PER_TURN
        searches = [self._by_size(), aimed, self._at_random(), aimed, self._backwards()]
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
                    if self._breeding:
                        self._breeding.sow(case.values)
                has_had_enough = len(self._seen) >= min(before + most, self._cases)
                if has_had_enough or spent() - start > _STEPS_PER_TURN:
                    break
            rests[search] = _REST * (len(self._seen) == before)
            # While some searches find nothing, the others may find more.
            most = _CASES_PER_TURN if len(self._seen) > before else min(3 * most, self._cases)
            turn = spent() - start
            is_late = spent() > alone or len(self._seen) >= _FIRST_CASES
            drought = drought + turn if len(self._seen) == before else 0
            share = _BRED_PER_STEP if len(self._seen) < self._fertile_until else 1
            if failing := self._bred(share * turn * (is_late and not self._is_listed)):
                return failing
            last_news = spent() if len(self._seen) > before else last_news
            is_stale = bool(self._seen) and spent() - last_news > _STALE
            is_done = len(self._seen) >= self._cases
            if self._quota.persists and self._breeding and self._seen:
                is_done = (is_done or drought > _STALE) and len(self._seen) >= self._fertile_until
            is_over = self._is_listed or is_stale or is_done
            self._credit += (spent() - start) // 2
            self._credit += is_over * _LAST_CREDIT * (1 if found.sizes else 4)
            if failing := self._reconsider():
                return failing
            if is_over:
                break
        return None

    def _bred(self, steps: int) -> Case | None:
        """The first mutant that fails. In a run that persists, mutants are beyond the quota."""
        breeding, end, persists = self._breeding, spent() + steps, self._quota.persists
        while breeding and spent() < end and (persists or len(self._seen) < self._cases):
            features = breeding.corpus.features
            for values, answers, holds in breeding.next_cases():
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
                    self._coverage.note_answers(answers)
            if breeding.corpus.features > features:
                self._fertile_until = len(self._seen) + _FERTILE
        return None

    def _reconsider(self) -> Case | None:
        """Cases that do not end get a third of the steps, so that they do not stop the others."""
        found, postponed = self._found, self._postponed
        while postponed and self._credit > 0:
            postponed.remove(first := min(postponed, key=attrgetter("rank")))
            (case, steps, choices), start = first, spent()
            if choices:
                case = case._replace(root=(root := Following(choices)))
                self._drawn(root, case.aim, is_backwards=case.is_backwards)
            found.undecided -= 1
            before, steps = found.sizes.total(), steps * _SECOND_THOUGHT
            if self._fails(case, steps):
                return case
            self._credit -= spent() - start
            if found.sizes.total() > before and found.undecided > before // 4:
                self._steps = max(self._steps, spent() - start)  # Many need as much, and do end.
        return None

    def _persist(self) -> Case | None:
        unfired, before = self._coverage.unfired, len(self._seen)
        for rule in [*unfired] * _LAST_AIMS * (not self._is_listed):
            case = self._aimed_at(rule) if rule in unfired else None
            if case and case.values not in self._seen and self._fails(case, self._steps):
                return case
        self._credit = _LAST_CREDIT * (len(self._seen) > before)
        return self._reconsider()

    # Cases. A search gives `None` now and then, so that it can be stopped.

    def _by_size(self, is_backwards: bool = False) -> Iterator[Case | None]:
        """Each round goes over the cases of the last. One that is cut off is the last."""
        descent = self._new_descent(is_backwards)
        for size in count():
            descent.is_cut, answers = False, descent.answers(root := InTurn(purse := Purse(size)))
            while True:
                values: Values | bool | None = False
                with attempt(_STEPS_PER_DESCENT):
                    values = next(answers, True)
                if isinstance(values, bool):
                    break
                if values is None:
                    yield None
                else:
                    yield Case(self._standard(values), root, None, is_backwards)
            if not (values and purse.ran_out):
                break
            if size == self._last_round:
                return
        if values and not (descent.is_cut or is_backwards):
            self._is_listed, self._found.is_exhaustive = True, not descent.has_sampled

    def _backwards(self) -> Iterator[Case | None]:
        """Few of the terms that have a type take a step, but most small redexes have a type."""
        if _last_first(self._premises) != list(self._premises):
            with suppress(InputError):  # The last premise may need the others.
                yield from self._by_size(is_backwards=True)

    def _at_random(self) -> Iterator[Case | None]:
        failures = 0
        for made in count():
            fuel = round(min(3 + made // 10, _MOST_FUEL) ** self._random.uniform(0.25, 1))
            root = AtRandom(fuel, Swarm(self._random))
            yield (case := self._drawn(root, None, patience=1 << failures // 64))
            failures = 0 if case else failures + 1

    def _aimed(self) -> Iterator[Case | None]:
        """At each rule in turn, and twice at those that have not fired."""
        while rules := [*self._routes.rules, *self._coverage.unfired]:
            self._random.shuffle(rules)
            yield from map(self._aimed_at, rules)

    def _aimed_at(self, rule: Rule) -> Case | None:
        values, route = self._routes.aim(rule, self._random)
        fuel = round(_MOST_AIMED_FUEL ** self._random.random()) + len(route) // 2
        return self._drawn(AtRandom(fuel, Swarm(self._random, route)), values)

    def _drawn(
        self, root: Chooser, aim: Values | None, patience: int = 1, is_backwards: bool = False
    ) -> Case | None:
        descent, values = self._descent(is_backwards), None
        descent.patience = patience
        with attempt(_STEPS_PER_TURN if aim else _STEPS_PER_DESCENT * patience):
            values = next(descent.briefly(root, aim), None)
        return None if values is None else Case(self._standard(values), root, aim, is_backwards)

    # Judging them.

    def _holds(self, values: Values, steps: int) -> bool | Exception | None:
        """`None` if the search was cut off."""
        try:
            with attempt(steps):
                goal = instance(self._conclusion, self._found.metas, values)
                return Query.of(goal, self._signature, len(self._seen) > _FEW_CASES).holds()
        except (StrictumError, MemoryError):
            raise
        except Exception as error:
            return error
        return None

    def _fails(self, case: Case, steps: int) -> bool:
        """It notes the verdict, and the rules that the case has used."""
        found = self._found
        self._seen.add(case.values)
        found.undecided += 1
        start, proved = spent(), None
        if self._forwards and case.root:
            with attempt(steps // 2):
                proved = self._forwards.proof(case.values)
        if (holds := proved is not None or self._holds(case.values, steps)) is None:
            choices = case.root.choices() if case.root else None
            self._postponed.append(_Postponed(case, steps, choices))
            return False
        found.undecided -= 1
        found.sizes[case.size] += 1
        steps = _LEAST_STEPS + _SLOWER * (spent() - start)
        if holds is not True:
            found.counterexample, found.error, self._steps = case.values, holds or None, steps
            return True
        with attempt(steps):
            if case.root:
                self._coverage.note(uses(case.root))
            if proved:
                self._coverage.note_answers([proved])
            else:
                self._coverage.note(judged(instance(self._conclusion, found.metas, case.values)))
        return False

    def _shrink(self, case: Case) -> None:
        found, passed = self._found, set[Values]()

        def fails(values: Values) -> bool:
            """In the same way: with an error of the same class, or with none."""
            if values in passed:
                return False
            holds = self._holds(values, self._steps)
            if holds is True or type(holds) is not type(found.error or False):
                passed.add(values)
                return False
            found.counterexample, found.error = values, holds or None
            return True

        if case.root:
            descent = self._new_descent(case.is_backwards)
            shrink(descent, case, case.root.choices(), self._standard, fails)
        if self._breeding and found.counterexample:
            self._breeding.shrink(found.counterexample, fails)


def _last_first(premises: Sequence[Goal]) -> list[Goal]:
    """Of the judgments. Side conditions that come before them all stay there."""
    goals = list(premises)
    if places := [at for at, goal in enumerate(goals) if goal.relation.kind is Kind.FIGURE]:
        goals.insert(places[0], goals.pop(places[-1]))
    return goals
