"""All the answers of a goal, as one list."""

from __future__ import annotations

from typing import Any, Self

from strictum.core.nodes import Hole
from strictum.relational.language.lists import to_list
from strictum.relational.language.rules import Condition, Goal, Relation, Values


class Collecting(Condition):
    """It takes the arguments of a judgment and then Σ, but has a list of all values `at` one."""

    def __init__(self, judgment: Relation, at: int, notation: str) -> None:
        others = (judgment.arity or 0) - at
        super().__init__(notation, {"+" * at + "-" + "+" * others: self._options})
        self.within, self._at = [judgment], at

    def of(self, judgment: Relation) -> Self:
        """The same for a variation of the judgment."""
        return type(self)(judgment, self._at, self.notation)

    def values(self, goal: Goal, signature: object) -> list[Any]:
        """Of its one hole. It is a search of its own, and so waits for the evaluator."""
        raise NotImplementedError

    def _options(self, *given: object) -> list[Values]:
        goal = self.within[0](*given[: self._at], Hole(), *given[self._at : -1])
        return [(to_list(self.values(goal, given[-1])),)]
