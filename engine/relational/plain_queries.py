"""Queries that are run by plain miniKanren, and not by the evaluator."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from kanren import var
from toolz import unique

from strictum.core.errors import InputError, UndecidedError
from strictum.relational.language.constraints import Solution, solution_in
from strictum.relational.language.rules import Goal
from strictum.relational.queries import Query
from strictum.relational.results.derivations import Derivation, spliced
from strictum.relational.search.plain import Plain
from strictum.relational.values.foreign import outward
from strictum.relational.values.states import term_in


@dataclass(frozen=True)
class PlainQuery(Query):
    def solutions(self, size: int | None = None) -> Iterator[Solution]:
        return unique(solution.standardized() for solution, _ in self._proved(size))  # type: ignore[no-any-return]

    def derivations(self, size: int | None = None) -> Iterator[Derivation]:
        self.require_judgment()
        return (self._derivation(tree[2]) for _, tree in self._proved(size))

    def counts(self) -> Iterator[int]:
        return (1 for _ in self._proved(None))

    def count(self, size: int | None = None) -> int:
        return sum(1 for _ in self._proved(size))

    def _proved(self, size: int | None) -> Iterator[tuple[Solution, Any]]:
        if size is not None:
            raise InputError("plain kanren does not search by size; use the engine rules")
        shown, tree = tuple(var() for _ in self.holes), var()
        try:
            for state in Plain(self.signature).follows(self.clause(self.asked), shown, tree)({}):
                yield solution_in(state, shown), term_in(tree, state)
        except RecursionError:
            raise UndecidedError(
                "plain kanren ran out of stack, on a cycle or a deep derivation; "
                "the engine rules has no such limit"
            ) from None

    def _derivation(self, tree: Any) -> Derivation:
        rule, arguments, *premises = tree
        conclusion = Goal(rule.conclusion.relation, outward(arguments))
        below = spliced([self._derivation(premise) for premise in premises])
        return Derivation(rule, conclusion, below, self.origin)
