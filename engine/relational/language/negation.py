"""Negation as failure, of goals that are ground and do not rest on it."""

from __future__ import annotations

from collections.abc import Sequence

from strictum.core.nodes import Unknown
from strictum.relational.language.rules import Σ, Condition, Goal, Values, instance


class Negation(Condition):
    """Says that a goal has no derivation.

    Its arguments are some of the goal's metavariables, and Σ.
    """

    def __init__(self, goal: Goal, metas: Sequence[Unknown]) -> None:
        super().__init__("¬", {"+" * (len(metas) + 1): self._options})
        self.name, self.within = f"unless({goal.relation.name})", [goal.relation]
        self._goal, self._metas = goal, tuple(metas)

    @classmethod
    def of(cls, goal: Goal, metas: Sequence[Unknown]) -> Goal:
        return cls(goal, metas)(*metas, Σ)

    def denied(self, arguments: Values) -> Goal:
        """The goal that these arguments say has no derivation."""
        return instance(self._goal, self._metas, arguments[:-1])

    def is_derivable(self, goal: Goal, signature: object) -> bool:
        """Whether the goal holds. That takes a search, so `tables` implements it."""
        raise NotImplementedError

    def _options(self, *arguments: object) -> list[Values]:
        return [] if self.is_derivable(self.denied(arguments), arguments[-1]) else [()]
