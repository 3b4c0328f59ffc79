"""Deciding the conclusion of a conjecture, case by case."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import closing, suppress
from functools import cache, partial
from typing import NamedTuple

from strictum.core.budget import attempt
from strictum.core.errors import RuleError, StrictumError, UndecidedError
from strictum.core.nodes import Term
from strictum.falsification.candidates import Candidate, RuleIndex, can_be_reordered, unknown_among
from strictum.falsification.coverage import judged, rules_below
from strictum.falsification.forwards import ModedGoal, PartialCase, can_run_forwards, table_of
from strictum.relational.language.embedding import metas_of
from strictum.relational.language.flow import AtRisk
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Σ, Goal, Rule, Values, instance
from strictum.relational.queries import Query
from strictum.relational.search.backtracking import Delayed
from strictum.relational.search.forest import Forest
from strictum.relational.search.problem import Problem
from strictum.relational.search.resolvents import Procedure, Resolvents
from strictum.relational.search.sld import MOVES, Resolution, is_ordinary
from strictum.relational.search.trail import Refs, followed

_FIRST_ROOM = 2


class AndorraSearch(Resolution):
    """Decides a conclusion that has no modes, whatever the order of the premises in its rules.

    This is SLD resolution with the Andorra principle. A goal waits if it would have to guess among
    rules, or could recur without end. When only such goals are left, the one with the fewest
    guesses goes next. The order of goals changes no answer, so a search that ends without one
    refutes its goal. Each pass has *room* for a limited number of choices of a rule that can grow.
    """

    def __init__(self, signature: object, at_risk: AtRisk) -> None:
        super().__init__(signature)
        self._used: list[Term] = []
        self._index = cache(partial(RuleIndex.of, at_risk=at_risk))
        self._loaded = cache(partial(self._linked, procedure_of=self._procedure))

    def rules_used(self, problem: Problem) -> list[Rule] | None:
        """The rules of one derivation, or `None` if there is none."""
        premises, room = problem.clause(()).premises, _FIRST_ROOM
        while True:
            self._trail.clear()
            self._overruns.clear()
            self._used.clear()
            refs: Refs = {Σ: self.signature}
            start = self._goals(premises, refs, (self._force, None))
            for left in self._search(iter([(start, room)]), MOVES):
                if left is not None:
                    return list(map(followed, self._used))
                self._charge()
            if not self._overruns:
                return None
            room += 1 + room // 2

    def _rules_of(self, judgment: Judgment) -> Procedure:
        return partial(self._solve_or_wait, self._index(judgment))

    def _solve_or_wait(self, index: RuleIndex, goal: Values, room: int) -> Resolvents:
        candidates, guesses = index.fit(terms := goal[1:-1])
        if guesses < 2 and not any(candidate.grows(terms) for candidate in candidates):
            return self._resolvents(candidates, goal, room)
        entry = Delayed(goal[:-1], index.judgment, terms, unknown_among(terms), max(guesses, 1))
        return self._with_delayed((*self._delayed, entry), goal[-1], room)

    def _force(self, goal: Values, room: int) -> Resolvents:
        """The last goal on the stack. It takes up one waiting goal, and then comes again."""
        if entry := self._safest_guess():
            guess = partial(self._guess, self._index(entry.relation))
            return self._without(entry, (guess, *entry.terms, goal), room)
        return iter([(None, room)] if self._can_hold() else [])

    def _guess(self, index: RuleIndex, goal: Values, room: int) -> Resolvents:
        candidates, _ = index.fit(terms := goal[1:-1])
        for candidate in candidates:
            if (left := room - (len(candidates) > 1 and candidate.grows(terms))) < 0:
                self._overruns.add(1)
            else:
                yield from self._resolvents([candidate], goal, left)

    def _resolvents(self, candidates: list[Candidate], goal: Values, room: int) -> Resolvents:
        for candidate in candidates:
            for premises, _ in self._loaded(candidate.code())(goal, room):
                self._used.append(candidate.rule_of(premises))
                yield premises, room
                self._used.pop()


_FEW_CASES = 32  # Up to this many cases, it does not pay to compile the tables.


class Decision(NamedTuple):
    """Whether a conclusion `holds`, or else the `error` that a user's code raised on it, if any.

    `used` has the rules of its derivation, and the goals whose rules are not known.
    """

    holds: bool
    used: Iterable[Rule | Goal] = ()
    error: Exception | None = None


class Conclusion:
    """Decides a conclusion for one case after another.

    A quick search goes first: a forest on the `moded` goal if it has modes, and otherwise an
    `AndorraSearch`. The ordinary search decides what that leaves open.
    """

    def __init__(self, signature: object, goal: Goal, metas: Values) -> None:
        self._signature, self._goal, self._metas = signature, goal, metas
        self._andorra, self._cases = cache(partial(AndorraSearch, signature)), 0
        self.moded = self._unordered = None
        given = [meta for meta in metas_of(goal) if meta in metas]
        with suppress(RuleError):
            self.moded = ModedGoal(goal, given, ()) if can_run_forwards([goal]) else None
        with suppress(RuleError):
            table = None if self.moded else table_of(goal, given)
            if table and table.throughout(is_ordinary) and can_be_reordered([table(*given)]):
                self._unordered = table(*given)

    def decided(self, values: Values, steps: int) -> Decision | None:
        """The decision for a case, or `None` if the searches were cut off."""
        self._cases += 1
        with attempt(steps // 2):
            if decision := self._quickly(values):
                return decision
        try:
            with attempt(steps):
                goal = instance(self._goal, self._metas, values)
                query = Query.of(goal, self._signature, repeated=self._cases > _FEW_CASES)
                return Decision(query.holds(), judged(goal))
        except (StrictumError, MemoryError):
            raise
        except Exception as error:
            return Decision(holds=False, error=error)
        return None

    def _quickly(self, values: Values) -> Decision | None:
        if self.moded:
            case = PartialCase(dict(zip(self._metas, values, strict=True)))
            with closing(Forest(self._signature)) as forest:
                answer = self.moded.answer(forest, case)
            return Decision(True, rules_below([answer])) if answer else None
        if self._unordered is None:
            return None
        query = Query.of(instance(self._unordered, self._metas, values), self._signature)
        try:
            used = self._andorra(query.at_risk).rules_used(query)
        except (UndecidedError, MemoryError):
            raise
        except Exception:  # The ordinary search reports this error, if it also meets it.
            return None
        return Decision(used is not None, used or ())
