"""The evaluator's front door. For each question it says which searches take part in the race."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import partial
from random import Random
from typing import Any, ClassVar, TypeVar

from toolz import identity

from strictum.core.bindings import rename
from strictum.core.errors import InputError
from strictum.core.nodes import Hole, variables
from strictum.relational.language.clauses import Tree
from strictum.relational.language.constraints import Solution, TooLittleKnownError
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import UNCOMPUTED, Σ, Goal, Rule
from strictum.relational.results import tabled
from strictum.relational.results.derivations import Derivation, derivation_of, numbered_repeats
from strictum.relational.results.levels import solution_of
from strictum.relational.results.odometer import Derivations
from strictum.relational.search.dovetailing import (
    Dovetailing,
    Pause,
    Search,
    at_size,
    each,
    outcome,
)
from strictum.relational.search.forest import Forest
from strictum.relational.search.problem import Problem
from strictum.relational.search.sld import Sld
from strictum.relational.values.foreign import outward

T = TypeVar("T")

# Shares of the time in a race. Any other search has 1.
_TABLES_IN_A_MODE = 64


@dataclass(frozen=True)
class Query(Problem):
    """Each method is a search of its own."""

    _walk_without_size: ClassVar[int] = 3

    @staticmethod
    def of(goal: Goal, signature: object) -> Query:
        """The holes are the goal's variables. They are renamed, as a rule may have them too."""
        if not isinstance(goal, Goal):
            raise InputError(f"expected a judgment with its arguments, not {goal!r}")
        goal.check_arity("the query")
        terms = goal.terms
        holes = {v: Hole(str(v.token)) for v in variables(terms) if v not in (Σ, UNCOMPUTED)}
        return Query(signature, [Goal(goal.relation, rename(terms, holes | {Σ: signature}))], holes)

    def solutions(self, size: int | None = None) -> Iterator[Solution]:
        """The distinct values of the holes: of one size, or else smallest first if need be."""

        def walked(found: Search[Solution]) -> Search[Solution]:
            for solution in each(Solution.standardized, found):
                yield solution
                if solution == Solution(()):  # A goal without holes has no other answer.
                    return

        tables = partial(tabled.solutions, self, size)
        if self.tame:
            return self._alone(size, tables(), Solution.key)
        return self._race(size, tables, walked, Solution.key)

    def holds(self) -> bool:
        return any(True for _ in self.solutions())

    def answers(self, size: int | None = None) -> Iterator[dict[Any, Any]]:
        """The solutions, as users' values under the names of their holes."""
        return map(self._named, self.solutions(size))

    def derivations(self, size: int | None = None) -> Iterator[Derivation]:
        """Every derivation, each once."""
        self.require_judgment()
        if self.tame:
            forest = Forest(self.signature, bound=size)
            reader = Derivations(forest, self.origin, tame=True)
            return self._alone(size, reader.of(tabled.answers(self, forest, size)))

        def tables(fair: bool) -> Search[tuple[Tree, int]]:
            forest = Forest(self.signature, bound=size, fair=fair)
            reader = Derivations(forest, self.origin, tame=False)
            return numbered_repeats(reader.trees(tabled.answers(self, forest, size)))

        def walked(found: Search[Solution]) -> Search[tuple[Tree, int]]:
            return numbered_repeats(each(lambda solution: solution.values[0], found))

        found = self._race(size, tables, walked, identity, trees=True)
        return (derivation_of(tree, self.origin) for tree, _ in found)

    def counts(self) -> Iterator[int]:
        """The number of derivations in parts, one for each instance of the first goal."""
        return self._alone(None, tabled.counts(self, Forest(self.signature)))

    def count(self, size: int | None = None) -> int:
        """The number of derivations, of one size or of all. A fair search would never tell."""
        tables = outcome(tabled.count(self, size))
        if self.tame:
            return next(self._alone(size, tables))
        return next(iter(Dovetailing(self._shares(size, tables, [outcome(Sld(self).count(size))]))))

    def samples(self, size: int, random: Random) -> Iterator[dict[Any, Any]]:
        """Independent answers of one size without end, each derivation equally likely; or none."""
        census = next(self._alone(size, outcome(tabled.census(self, size))))
        while census.total:
            yield self._named(solution_of(*census.draw(random)))

    def audit(self) -> tuple[int, Counter[tuple[Judgment, Rule]]]:
        """The number of derivations, and how often each rule concluded something on the way."""
        forest = Forest(self.signature)
        return sum(self._alone(None, tabled.counts(self, forest))), Counter(
            (subgoal.starter.judgment, proof.rule)
            for subgoal in forest.subgoals.values()
            for answer in subgoal.answers.values()
            for proof in answer.proofs
        )

    def require_judgment(self) -> None:
        if not isinstance(relation := self.goals[0].relation, Judgment):
            raise InputError(f"{relation.name} has no rules, and so no derivations")

    def _race(
        self,
        size: int | None,
        tables: Callable[[bool], Search[T]],
        walked: Callable[[Search[Solution]], Search[T]],
        key: Callable[[T], Hashable],
        trees: bool = False,
    ) -> Iterator[T]:
        """`tables` is told whether its forest is to be fair, and `walked` reads a walk."""
        walk = partial(Sld, self, trees)
        walks = [walked(walk().deepening(size))]
        unordered: list[Callable[[], Search[T]]] = [partial(tables, True)]
        if size is None:
            walks.insert(0, walked(walk().at_once()))
            unordered.append(lambda: walked(walk().as_found()))
        shares = self._shares(size, tables(False), walks)
        return iter(Dovetailing(shares, () if self.datalog_key() else unordered, key))

    def _shares(
        self, size: int | None, tables: Search[T], walks: list[Search[T]]
    ) -> dict[Search[T], float]:
        """A mode promises that tables will do. Without one, they often only cost."""
        if self.datalog_key():
            return {tables: 1}
        shares: dict[Search[T], float] = dict.fromkeys(walks, 1)
        if size is None:
            shares[walks[0]] = self._walk_without_size
        if self.key(size):
            return {at_size(None, tables): _TABLES_IN_A_MODE} | shares
        return {tables: 1} | shares

    def _alone(
        self, size: int | None, search: Search[T], key: Callable[[T], Hashable] | None = None
    ) -> Iterator[T]:
        """A race of one still watches the memory. Tame tables in a mode need no watching."""
        if self.tame and self.key(size):
            return (item for item in search if not isinstance(item, Pause))
        return iter(Dovetailing({search: 1}, key=key))

    def _named(self, solution: Solution) -> dict[Any, Any]:
        """Tests that still wait are listed as goals, under "where"."""
        values, tests = solution.for_kanren()
        answer = dict(zip(self.holes, outward(values), strict=True))
        if tests and self.origin is not None:
            raise TooLittleKnownError(tests[0].relation)
        return answer | {"where": [Goal(r, outward(a)) for r, a in tests]} if tests else answer
