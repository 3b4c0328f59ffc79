"""Deciding the conclusion of a conjecture, case by case."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import closing, suppress
from functools import cache, partial
from typing import NamedTuple

from strictum.core.budget import attempt
from strictum.core.errors import RuleError, StrictumError, UndecidedError
from strictum.relational.language.embedding import metas_of
from strictum.relational.language.rules import Goal, Rule, Values, instance
from strictum.relational.queries import Query
from strictum.relational.search.forest import Forest
from strictum.relational.search.sld import is_ordinary
from strictum.testing.coverage import judged
from strictum.testing.features import rules_below
from strictum.testing.forwards import Partial, Stage, can_be_staged, table_of
from strictum.testing.judging import Judge
from strictum.testing.shapes import can_be_reordered

_FEW_CASES = 32  # For so many, it does not pay to compile the tables.


class Decision(NamedTuple):
    """A conclusion that `holds` has `used` some rules, and some goals whose rules are not known.

    One that does not may have met an `error` in a user's code.
    """

    holds: bool
    used: Iterable[Rule | Goal] = ()
    error: Exception | None = None


class Conclusion:
    """A quick search goes first: its `stage` if it has modes, and otherwise a judge.

    The ordinary search decides what those leave open.
    """

    def __init__(self, signature: object, goal: Goal, metas: Values) -> None:
        self._signature, self._goal, self._metas = signature, goal, metas
        self._judge, self._cases = cache(partial(Judge, signature)), 0
        self.stage = self._unordered = None
        given = [meta for meta in metas_of(goal) if meta in metas]
        with suppress(RuleError):
            self.stage = Stage(goal, given, ()) if can_be_staged([goal]) else None
        with suppress(RuleError):
            table = None if self.stage else table_of(goal, given)
            if table and table.throughout(is_ordinary) and can_be_reordered([table(*given)]):
                self._unordered = table(*given)

    def decided(self, values: Values, steps: int) -> Decision | None:
        """`None` if the searches were cut off."""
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
        if self.stage:
            case = Partial(dict(zip(self._metas, values, strict=True)))
            with closing(Forest(self._signature)) as forest:
                answer = self.stage.answer(forest, case)
            return Decision(True, rules_below([answer])) if answer else None
        if not self._unordered:
            return None
        query = Query.of(instance(self._unordered, self._metas, values), self._signature)
        try:
            used = self._judge(query.at_risk).rules_used(query)
        except (UndecidedError, MemoryError):
            raise
        except Exception:  # If the ordinary search comes to it too, that one reports it.
            return None
        return Decision(used is not None, used or ())
