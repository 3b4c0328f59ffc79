"""The driver's entry point. For each kind of question, it says which searches take part."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from operator import attrgetter, itemgetter
from random import Random
from typing import Any, ClassVar, TypeAlias, TypeVar

from strictum.core.bindings import rename
from strictum.core.errors import InputError, warn
from strictum.core.nodes import Hole, size_of, variables
from strictum.relational.language.clauses import Tree
from strictum.relational.language.constraints import (
    Solution,
    TooLittleKnownError,
    fits,
    require_constraints,
)
from strictum.relational.language.indices import has_dots
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.open_names import with_ordinary_names
from strictum.relational.language.rules import NO_SIGNATURE, UNCOMPUTED, Σ, Goal, Rule
from strictum.relational.language.sorting import guards_on
from strictum.relational.results import tabled
from strictum.relational.results.derivations import (
    Derivation,
    Repeat,
    derivation_of,
    numbered_repeats,
)
from strictum.relational.results.listing import solution_of
from strictum.relational.results.odometer import Derivations
from strictum.relational.search.dovetailing import (
    Dovetailing,
    Pause,
    Runner,
    Search,
    at_size,
    each,
    in_order,
    outcome,
)
from strictum.relational.search.forest import Answer, Forest
from strictum.relational.search.interleaving import Interleaving
from strictum.relational.search.lookahead import LookaheadForest
from strictum.relational.search.problem import Problem
from strictum.relational.search.sld import Sld
from strictum.relational.values.foreign import outward

T = TypeVar("T")

NamedAnswer: TypeAlias = dict[Any, Any]
"""An answer as users get it. A key is a variable or a name, and a value is whatever they put in."""

# The shares of the steps. The forest has 1, and so has SLD resolution with deepening.
_FOREST_IN_A_MODE, _THIN_DRIVER, _OTHER_HELPER = 64, 1.5, 1 / 4
_HELPER_OF_A_COUNT = 1 / 16  # A count has one item, so any long one looks like a stall.
_STEPS_PER_NODE, _MOST_NODES = 8, 100_000


@dataclass(frozen=True)
class Query(Problem):
    """A problem with the questions that can be asked of it. Each question starts a new search.

    A `thin` query runs on the thin driver alone. A query that is `repeated` with many values can
    afford to compile its tables for SLD resolution.
    """

    thin: bool = field(default=False, kw_only=True)
    repeated: bool = field(default=False, kw_only=True)
    _sld_without_size: ClassVar[int] = 3

    @staticmethod
    def of(goal: Goal, signature: object, repeated: bool = False) -> Query:
        """The query for a goal. Its variables become holes, as a rule may have them too."""
        if not isinstance(goal, Goal):
            raise InputError(f"expected a judgment with its arguments, not {goal!r}")
        goal.check_arguments("the query")
        if has_dots(goal):
            warn("in a query, ... only matches itself: write it in a rule, or use cons")
        signature = NO_SIGNATURE if signature is None else signature
        terms = goal.terms
        holes = {v: Hole(str(v.token)) for v in variables(terms) if v not in (Σ, UNCOMPUTED)}
        renamed = Goal(goal.relation, rename(terms, holes | {Σ: signature}))
        return Query(signature, [renamed], holes, repeated=repeated)

    def solutions(self, size: int | None = None, patient: bool = False) -> Iterator[Solution]:
        """The distinct values of the holes: those of one size, or else all, smallest first.

        If the caller is `patient`, any goal that knows too little is left open, as a residual.
        """

        def read(found: Search[Solution]) -> Search[Solution]:
            for solution in each(self._standardized, found):
                yield solution
                if solution == Solution(()):  # A goal without holes has no other answer.
                    return

        def in_forest(kind: type[Forest]) -> Search[Solution]:
            found = tabled.solutions(self, size, kind)
            return (
                found if self.locally_finite or self.key(size) else each(self._standardized, found)
            )

        found = self._dovetailed(size, in_forest, read, Solution.key)
        return found if patient else map(_settled, found)

    def _standardized(self, solution: Solution) -> Solution:
        """The solution in a form that all searches agree on, without implied guards."""
        if (solution.residuals or self.only_goal is None) and self.makes_names:
            solution = solution.generalized(tuple(goal.arguments for goal in self.goals))
        if any(residual.relation is fits for residual in solution.residuals):
            implied = guards_on(solution.values)
            solution = Solution(
                solution.values, tuple(t for t in solution.residuals if t not in implied)
            )
        return solution.standardized()

    def holds(self) -> bool:
        return any(True for _ in self.solutions())

    def answers(self, size: int | None = None) -> Iterator[NamedAnswer]:
        """The solutions, as users' values under the names of their holes."""
        return map(self._named, self.solutions(size))

    def derivations(self, size: int | None = None) -> Iterator[Derivation]:
        """Every derivation, each once."""
        self.require_judgment()
        if self.locally_finite and not self.thin:
            forest = Forest(self.signature, bound=size)
            reader = Derivations(forest, self.origin, locally_finite=True)
            return self._alone(size, reader.of(tabled.answers(self, forest, size)))

        has_binders = self.makes_names

        def in_forest(kind: type[Forest]) -> Search[Repeat]:
            forest = kind(self.signature, bound=size)
            reader = Derivations(forest, self.origin, locally_finite=False)
            return numbered_repeats(reader.trees(tabled.answers(self, forest, size)), has_binders)

        def read(found: Search[Solution]) -> Search[Repeat]:
            return numbered_repeats(each(lambda s: _settled(s).values[0], found), has_binders)

        found = self._dovetailed(size, in_forest, read, attrgetter("key"), trees=True)
        return (derivation_of(tree, self.origin) for tree, _ in found)

    def first_derivations(self) -> Iterator[Derivation]:
        """One derivation for each answer and each rule that gives it.

        This ends if the answers do.
        """

        def in_forest(kind: type[Forest]) -> Search[Tree]:
            forest, answers = kind(self.signature), list[Answer]()
            for found in tabled.answers(self, forest, None):
                yield from [found] if isinstance(found, Pause) else ()
                answers += [] if isinstance(found, Pause) else [found]
            yield from Derivations(forest, self.origin, locally_finite=False).one_for_each_rule(
                answers
            )

        def read(found: Search[Solution]) -> Search[Tree]:
            return each(lambda solution: _settled(solution).values[0], found)

        def key(tree: Tree) -> Hashable:
            return tree.rule, Solution(tree.arguments).standardized()

        found = self._dovetailed(None, in_forest, read, key, trees=True)
        return (derivation_of(tree, self.origin) for tree in found)

    def counts(self) -> Iterator[int]:
        """Numbers that add up to the number of derivations."""
        if self.thin:
            proved = Interleaving(self, trees=True).solutions()
            return (1 for _ in map(_settled, Dovetailing([Runner("thin driver", proved)])))
        return self._alone(None, tabled.counts(self, Forest(self.signature)))

    def count(self, size: int | None = None) -> int:
        """The number of derivations, of one size or of all."""
        if self._is_thin(size):
            return sum(self.counts())
        forest, careful = (
            outcome(tabled.count(self, size, kind)) for kind in (Forest, LookaheadForest)
        )
        if self.locally_finite or self.datalog_key():
            return next(self._alone(size, forest))
        depth_first = Runner(
            "one pass" if size is None else "deepening", outcome(Sld(self).count(size))
        )
        helper = Runner("lookahead forest", careful, _HELPER_OF_A_COUNT)
        return next(iter(Dovetailing(self._ordered(size, forest, [depth_first]), [helper])))

    def samples(self, size: int, random: Random) -> Iterator[NamedAnswer]:
        """Independent answers of one size without end, each derivation equally likely; or none."""
        counts_by_size = next(self._alone(size, outcome(tabled.counts_by_size(self, size, Forest))))
        while counts_by_size.total:
            yield self._named(self._standardized(solution_of(*counts_by_size.draw(random))))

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

    def _is_thin(self, size: int | None) -> bool:
        if self.thin and size is not None:
            raise InputError("kanren does not search by size; use the engine rules")
        return self.thin

    def _dovetailed(
        self,
        size: int | None,
        in_forest: Callable[[type[Forest]], Search[T]],
        read: Callable[[Search[Solution]], Search[T]],
        key: Callable[[T], Hashable],
        trees: bool = False,
    ) -> Iterator[T]:
        """The items of all searches that take part, once for each `key`.

        `in_forest` runs a forest of a given class. `read` turns another search's solutions into
        items.
        """
        if self._is_thin(size):
            thin = Runner("thin driver", read(Interleaving(self, trees).solutions()))
            return iter(Dovetailing([thin], key=key))
        if self.locally_finite or self.datalog_key():
            return self._alone(size, in_forest(Forest), key)
        depth_first = [Runner("deepening", read(Sld(self, trees).deepening(size)))]
        helpers = [
            Runner("thin driver", read(Interleaving(self, trees).solutions(size)), _THIN_DRIVER),
            Runner("lookahead forest", in_forest(LookaheadForest), _OTHER_HELPER),
        ]
        if size is None:
            depth_first.insert(0, Runner("one pass", read(in_order(Sld(self, trees).one_pass()))))
            unsorted = read(each(itemgetter(1), Sld(self, trees).one_pass()))
            helpers.append(Runner("unsorted pass", unsorted, _OTHER_HELPER))
        ordered = self._ordered(size, in_forest(Forest), depth_first)
        return iter(Dovetailing(ordered, helpers, key, self._head_start(size)))

    def _head_start(self, size: int | None) -> int:
        """The steps for which the forest runs alone.

        A large goal in a mode is slow, but not stuck.
        """
        given = sum(size_of(goal.arguments) for goal in self.goals) if self.key(size) else 0
        return _STEPS_PER_NODE * min(given, _MOST_NODES)

    def _ordered(
        self, size: int | None, forest: Search[T], depth_first: list[Runner[T]]
    ) -> list[Runner[T]]:
        """The ordered searches with their shares. Only a mode promises that tabling pays."""
        if size is None:
            depth_first[0].share = self._sld_without_size
        if self.key(size):
            return [Runner("forest", at_size(None, forest), _FOREST_IN_A_MODE), *depth_first]
        in_forest = Runner("forest", forest)
        return [*depth_first, in_forest] if self.repeated else [in_forest, *depth_first]

    def _alone(
        self, size: int | None, search: Search[T], key: Callable[[T], Hashable] | None = None
    ) -> Iterator[T]:
        """Run one search.

        It is still dovetailed, to limit its memory, unless it is known to end.
        """
        if self.locally_finite and self.key(size):
            return (item for item in search if not isinstance(item, Pause))
        return iter(Dovetailing([Runner("forest", search)], key=key))

    def _named(self, solution: Solution) -> NamedAnswer:
        """A solution as users' values by the names of the holes. Residuals go under "where"."""
        if not self.locally_finite and self.only_goal is None and self.makes_names:
            solution = with_ordinary_names(self.goals[0], solution)
        values, residuals = solution.for_kanren()
        answer = dict(zip(self.holes, outward(values), strict=True))
        if residuals and self.origin is not None:
            raise TooLittleKnownError(residuals[0].relation)
        return (
            answer | {"where": [Goal(r, outward(a)) for r, a in residuals]} if residuals else answer
        )


def _settled(solution: Solution) -> Solution:
    if solution.residuals:
        require_constraints(solution.residuals)
    return solution
