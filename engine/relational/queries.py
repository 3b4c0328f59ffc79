"""The evaluator's front door: the answers of goals, their derivations, counts and samples."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Generator, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from random import Random
from typing import Any, TypeVar

from toolz import identity

from strictum.core.bindings import equate, rename, resolve
from strictum.core.errors import InputError
from strictum.core.nodes import Hole, is_ground, size_of, variables
from strictum.relational.language.clauses import Clause, Role, Tree, flatten
from strictum.relational.language.constraints import Solution, TooLittleKnownError
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import UNCOMPUTED, Σ, Goal, Rule, Values, pick
from strictum.relational.results import levels
from strictum.relational.results.counting import Tally
from strictum.relational.results.derivations import Derivation, derivation_of, numbered_repeats
from strictum.relational.results.odometer import Derivations
from strictum.relational.results.sizes import Census
from strictum.relational.search.forest import Fact, Forest, Key, Table
from strictum.relational.search.plans import call_of, datalog_key, key_for
from strictum.relational.search.race import Pause, Race, Search, at_size, each, in_order, outcome
from strictum.relational.search.unfolding import ask, question_for
from strictum.relational.search.walk import Walk
from strictum.relational.values.foreign import outward

T = TypeVar("T")

# Shares of the time in a race. Any other search has 1.
_SINGLE_WALK, _TABLES_IN_A_MODE = 3, 64


@dataclass(frozen=True)
class Query:
    """Goals under a signature: the first is derived, and the others are side conditions.

    `holes` names the values that are asked for, and their size together is that of an
    answer. `origin` goes to the derivations. With `lemmas` off, only the rules prune
    the search. `tame` promises that each size takes finite work, and that no goal with
    given inputs is its own premise, so that tables alone will do.

    Each method is a search of its own.
    """

    signature: object
    goals: Sequence[Goal]
    holes: Mapping[Any, Any]
    origin: object = None
    lemmas: bool = True
    tame: bool = False

    @staticmethod
    def of(goal: Goal, signature: object) -> Query:
        """The holes are the goal's variables. They are renamed, as one may be a rule's letter."""
        if not isinstance(goal, Goal):
            raise InputError(f"expected a judgment with its arguments, not {goal!r}")
        goal.check_arity("the query")
        terms = goal.terms
        holes = {v: Hole(str(v.token)) for v in variables(terms) if v not in (Σ, UNCOMPUTED)}
        return Query(signature, [Goal(goal.relation, rename(terms, holes | {Σ: signature}))], holes)

    def solutions(self, size: int | None = None) -> Iterator[Solution]:
        """The distinct values of the holes: of one size, or else smallest first if need be."""

        def tabled(fair: bool = False) -> Search[Solution]:
            if size is None and (key := self._key(self.goals)):
                return self._computed(key, fair)
            if size is None and (key := self._datalog_key()):
                return in_order(each(_with_size, self._computed(key, fair)))
            return self._read_off(self._asked, size, fair)

        def walked(found: Search[Solution]) -> Search[Solution]:
            for solution in each(Solution.standardized, found):
                yield solution
                if solution == Solution(()):  # A goal without holes has no other answer.
                    return

        return self._race(size, tabled, map(walked, self._walks(size)), Solution.key)

    def answers(self, size: int | None = None) -> Iterator[dict[Any, Any]]:
        """The solutions, as users' values under the names of their holes."""
        return map(self._named, self.solutions(size))

    def derivations(self, size: int | None = None) -> Iterator[Derivation]:
        """Every derivation, each once."""
        self.require_judgment()

        if self.tame:
            forest = Forest(self.signature, bound=size)
            reader = Derivations(forest, self.origin, tame=True)
            return self._alone(size, reader.of(self._facts(forest, size)))

        def tabled(fair: bool) -> Search[tuple[Tree, int]]:
            forest = Forest(self.signature, bound=size, fair=fair)
            reader = Derivations(forest, self.origin, tame=False)
            return numbered_repeats(reader.trees(self._facts(forest, size)))

        def walked(found: Search[Solution]) -> Search[tuple[Tree, int]]:
            return numbered_repeats(each(lambda solution: solution.values[0], found))

        found = self._race(size, tabled, map(walked, self._walks(size, trees=True)), identity)
        return (derivation_of(tree, self.origin) for tree, _ in found)

    def counts(self) -> Iterator[int]:
        """The number of derivations in parts, one for each instance of the first goal."""
        return self._alone(None, self._counts(Forest(self.signature)))

    def count(self, size: int | None = None) -> int:
        """The number of derivations, of one size or of all."""

        def tabled() -> Generator[Pause, None, int]:
            if size is not None:
                return (yield from (yield from self._census(size)).total())
            forest, total = Forest(self.signature), 0
            if self._key(self.goals):
                for part in self._counts(forest):
                    if isinstance(part, Pause):
                        yield part
                    else:
                        total += part
                return total
            root = self._ask(forest, self._asked)
            while forest.advance():
                # Each level is counted, since a cycle among the first few already settles it.
                yield from forest.finish_level()
                tally, total = Tally(forest), 0
                for fact in levels.unconditional(root):
                    total += yield from tally.count(fact)
            return total

        if self.tame:
            return next(self._alone(size, outcome(tabled())))
        walks = [outcome(self._walk().count(size))]
        return next(iter(Race(self._shares(size, outcome(tabled()), walks))))

    def samples(self, size: int, random: Random) -> Iterator[dict[Any, Any]]:
        """Independent answers of one size without end, each derivation equally likely; or none."""
        census = next(self._alone(size, outcome(self._census(size))))
        total = next(self._alone(size, outcome(census.total())))
        while total:
            yield self._named(levels.solution_of(*census.draw(random)))

    def audit(self) -> tuple[int, Counter[tuple[Judgment, Rule]]]:
        """The number of derivations, and how often each rule concluded something on the way."""
        forest = Forest(self.signature)
        return sum(self._alone(None, self._counts(forest))), Counter(
            (table.starter.judgment, proof.rule)
            for table in forest.tables.values()
            for fact in table.answers.values()
            for proof in fact.proofs
        )

    def require_judgment(self) -> None:
        if not isinstance(relation := self.goals[0].relation, Judgment):
            raise InputError(f"{relation.name} has no rules, and so no derivations")

    def _race(
        self,
        size: int | None,
        tabled: Callable[[bool], Search[T]],
        walks: Iterable[Search[T]],
        key: Callable[[T], Hashable] | None = None,
    ) -> Iterator[T]:
        """`tabled` is told whether its forest is to be fair."""
        if self.tame:
            return self._alone(size, tabled(False), key)
        fair = None if self._datalog_key() else partial(tabled, True)
        return iter(Race(self._shares(size, tabled(False), walks), fair, key))

    def _shares(
        self, size: int | None, tabled: Search[T], walks: Iterable[Search[T]]
    ) -> dict[Search[T], float]:
        """A mode promises that tables will do. Without one, they often only cost."""
        if self._datalog_key():
            return {tabled: 1}
        shares: dict[Search[T], float] = dict.fromkeys(walks, 1)
        if size is None:
            shares[next(iter(shares))] = _SINGLE_WALK
        if self._has_mode(size):
            return {at_size(None, tabled): _TABLES_IN_A_MODE} | shares
        return {tabled: 1} | shares

    def _walks(self, size: int | None, trees: bool = False) -> Iterator[Search[Solution]]:
        if size is None:
            yield self._walk(trees).at_once()
        yield self._walk(trees).deepening(size)

    def _alone(
        self, size: int | None, search: Search[T], key: Callable[[T], Hashable] | None = None
    ) -> Iterator[T]:
        if self.tame and self._has_mode(size):  # It is finite, and has no repeats.
            return (item for item in search if not isinstance(item, Pause))
        return iter(Race({search: 1}, key=key))

    def _has_mode(self, size: int | None) -> bool:
        return size is None and self._key(self.goals) is not None

    @property
    def _asked(self) -> Values:
        return tuple(self.holes.values())

    def _named(self, solution: Solution) -> dict[Any, Any]:
        """Tests that still wait are listed as goals, under "where"."""
        values, tests = solution.for_kanren()
        answer = dict(zip(self.holes, outward(values), strict=True))
        if tests and self.origin is not None:
            raise TooLittleKnownError(tests[0].relation)
        return answer | {"where": [Goal(r, outward(a)) for r, a in tests]} if tests else answer

    def _key(self, goals: Sequence[Goal]) -> Key | None:
        """The table that has the answers as they are, if there is just one goal, in a mode."""
        first, *others = goals
        return (
            None
            if others or UNCOMPUTED in variables(first.arguments)
            else key_for(first.relation, first.arguments, self.lemmas)
        )

    def _datalog_key(self) -> Key | None:
        """Likewise for a table that has every mode. Its search is sure to end."""
        first, *others = self.goals
        if others or UNCOMPUTED in variables(first.arguments):
            return None
        return datalog_key(first.relation, first.arguments, self.lemmas)

    def _presupposed(self) -> Sequence[Goal]:
        judgment, arguments = self.goals[0].relation, self.goals[0].arguments
        if not isinstance(judgment, Judgment) or judgment.has_inputs(arguments):
            return ()
        return judgment.guidance.presupposes(*arguments)

    def _clause(self, shown: Values) -> Clause:
        """The query, as a rule which concludes what is to be shown."""
        first, *others = self.goals
        presupposed = self._presupposed()
        roles: dict[object, Role] = dict.fromkeys(others, Role.SIDE)
        roles |= dict.fromkeys(presupposed, Role.PRESUPPOSED)
        clause = flatten(_Asking(Goal(_ASKED, shown), first, *others, *presupposed))
        premises = (p._replace(role=roles.get(p.written, p.role)) for p in clause.premises)
        return clause._replace(premises=tuple(premises))

    def _walk(self, trees: bool = False) -> Walk:
        return Walk(partial(self._clause, self._asked), self._asked, self.signature, trees)

    def _ask(self, forest: Forest, shown: Values) -> Table:
        return ask(forest, self._clause(shown), self._asked, self.lemmas)

    def _census(self, size: int) -> Generator[Pause, None, Census]:
        forest = Forest(self.signature, bound=size)
        root = self._ask(forest, self._asked)
        while forest.advance():
            yield from forest.finish_level()
        return Census(forest, levels.unconditional(root), size)

    def _computed(self, key: Key, fair: bool) -> Search[Solution]:
        found = _matches(Forest(self.signature, proving=False, fair=fair), key, self.goals[0])
        asked = self._asked
        return each(lambda match: Solution(resolve(asked, match[1])), found)

    def _read_off(self, shown: Values, size: int | None, fair: bool) -> Search[Solution]:
        forest = Forest(self.signature, proving=False, bound=size, fair=fair)
        read = levels.values_as_found if fair else levels.values_by_size
        return each(Solution.standardized, read(forest, self._ask(forest, shown), size))

    def _counts(self, forest: Forest) -> Search[int]:
        tally = Tally(forest)
        for fact in self._facts(forest, None):
            yield fact if isinstance(fact, Pause) else (yield from tally.count(fact))

    def _facts(self, forest: Forest, size: int | None) -> Search[Fact]:
        """The facts for the first goal."""
        goal, *others = self.goals
        if size is None and (key := self._key(self.goals)):
            yield from _facts_matching(forest, key, goal)
        elif not (others or self.tame or self._presupposed() or self._key([goal])):
            question = question_for(goal, self._asked, self.lemmas)
            yield from levels.facts_by_size(forest, question, size)
        else:
            # The search for answers is fastest if it erases them, so each is derived anew.
            seen = set()
            for found in self._read_off(goal.arguments, size, forest.fair):
                if isinstance(found, Pause):
                    yield found
                elif found not in seen:
                    seen.add(found)
                    yield from self._facts_of(forest, Goal(goal.relation, found.values))

    def _facts_of(self, forest: Forest, instance: Goal) -> Search[Fact]:
        if key := self._key([instance]):
            return _facts_matching(forest, key, instance)
        if not is_ground(instance.arguments):
            raise InputError(f"too little is known to derive {instance}")
        return levels.facts_by_size(forest, question_for(instance, (), self.lemmas), None)


_ASKED = Judgment("the query", "")


class _Asking(Rule):
    def __init__(self, conclusion: Goal, *premises: Goal) -> None:
        super().__init__("query", *premises, conclusion=conclusion)

    def place(self, premise: int | None = None) -> str:
        return "the query"


def _with_size(solution: Solution) -> tuple[int, Solution]:
    return sum(map(size_of, solution.values)), solution


def _matches(forest: Forest, key: Key, goal: Goal) -> Search[tuple[Values, Mapping[Any, Any]]]:
    """The answers of a table that fit the outputs of its goal, each with what that binds."""
    outputs = pick(goal.arguments, call_of(key).mode, "-")
    is_test = is_ground(outputs)
    is_free = outputs == tuple(variables(outputs))
    for answer in forest.stream(forest.table(key)):
        if isinstance(answer, Pause):
            yield answer
            continue
        bindings = dict(zip(outputs, answer, strict=True)) if is_free else {}
        if is_free or equate(outputs, answer, bindings):
            yield answer, bindings
            if is_test:
                return


def _facts_matching(forest: Forest, key: Key, goal: Goal) -> Search[Fact]:
    table = forest.table(key)
    return each(lambda match: table.fact(match[0]), _matches(forest, key, goal))
