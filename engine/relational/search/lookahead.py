"""A forest that looks ahead. It is slower than the plain one, and ends more often."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from strictum.core.budget import attempt, spend
from strictum.core.errors import InputError
from strictum.core.nodes import is_ground
from strictum.relational.language.clauses import Clause, Premise
from strictum.relational.language.constraints import Solution
from strictum.relational.language.embedding import Embedded
from strictum.relational.language.rules import Rule
from strictum.relational.search.dovetailing import SLICE, Pause
from strictum.relational.search.forest import Forest
from strictum.relational.search.unfolding import ask

_GLANCE = 16 * SLICE


class LookaheadForest(Forest):
    """Tries the later premises of a rule briefly, before it starts one that may never end.

    Each level is searched breadth first. So a proof is found even beside an endless branch, and if
    that proof settles the goal, the branch is suspended.
    """

    is_breadth_first = True

    def __init__(self, signature: object, *, proving: bool = True, bound: int | None = None):
        super().__init__(signature, proving=proving, bound=bound)
        self._fails: dict[object, bool] = {}

    def is_doomed(self, rule: Rule, premises: Sequence[Premise], lemmas: bool) -> bool:
        for premise in premises:
            variant = (premise.relation, Solution(premise.arguments).standardized())
            if variant not in self._fails:
                alone = Clause(rule, (), (premise,)).renamed(self.signature)
                self._fails[variant] = self._fails_at_once(alone, lemmas)
            if self._fails[variant]:
                return True
        return False

    def _fails_at_once(self, alone: Clause, lemmas: bool) -> bool:
        relation, arguments, *_ = alone.premises[0]
        if isinstance(relation, Embedded) and not is_ground(arguments[: len(relation.own)]):
            return False  # Before its turn, a kanren goal may loop where no budget stops it.
        with suppress(InputError), attempt(_GLANCE):
            forest = Forest(self.signature, proving=False)
            for found in forest.stream(ask(forest, alone, (), lemmas, frozenset())):
                if not isinstance(found, Pause):
                    return False
                spend(SLICE)
            return True
        return False
