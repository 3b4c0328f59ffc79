"""The evaluator's front door: the answers of goals, their derivations, counts and samples."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any

from kanren import var
from toolz import unique

from strictum.core.bindings import equate, rename, resolve
from strictum.core.errors import InputError
from strictum.core.nodes import Hole, is_ground, variables
from strictum.relational.language.clauses import Clause, Role, flatten
from strictum.relational.language.constraints import Solution, TooLittleKnownError
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import (
    UNCOMPUTED,
    Σ,
    Goal,
    Rule,
    Substitution,
    Values,
    pick,
)
from strictum.relational.results.counting import Tally
from strictum.relational.results.derivations import Derivation, Derivations
from strictum.relational.results.levels import (
    facts_by_size,
    solution_of,
    unconditional,
    values_by_size,
)
from strictum.relational.results.sizes import Census
from strictum.relational.search.forest import Fact, Forest, Key, Table
from strictum.relational.search.plans import call_of, key_for
from strictum.relational.search.unfolding import ask, question_for
from strictum.relational.values.foreign import outward


@dataclass(frozen=True)
class Query:
    """Goals under a signature: the first is derived, and the others are side conditions.

    `holes` names the values that are asked for, and their size together is that of an
    answer. `origin` goes to the derivations. With `lemmas` off, only the rules prune
    the search. `tame` promises that each size takes finite work, and that no goal with
    given inputs is its own premise.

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
        if size is None and (key := self._key(self.goals)):
            found = _matches(Forest(self.signature, proving=False), key, self.goals[0])
            return (Solution(resolve(self._asked, bindings)) for _, bindings in found)
        return self._read_off(self._asked, size)

    def answers(self, size: int | None = None) -> Iterator[dict[Any, Any]]:
        """The solutions, as users' values under the names of their holes."""
        return map(self._named, self.solutions(size))

    def derivations(self, size: int | None = None) -> Iterator[Derivation]:
        """Every derivation, each once."""
        self.require_judgment()
        forest = Forest(self.signature, tame=self.tame)
        return Derivations(forest, self.origin).of(self._facts(forest, size))

    def counts(self) -> Iterator[int]:
        """The number of derivations in parts, one for each instance of the first goal."""
        return self._counts(Forest(self.signature))

    def count(self, size: int | None = None) -> int:
        """The number of derivations, of one size or of all."""
        if size is not None:
            return self._census(size).total
        if self._key(self.goals):
            return sum(self.counts())
        forest = Forest(self.signature)
        root, total = self._ask(forest, self._asked), 0
        while forest.frontier < math.inf:
            # Each level is counted, since a cycle among the first few already settles it.
            forest.run_through(int(forest.frontier))
            total = sum(map(Tally(forest).count, unconditional(root)))
        return total

    def samples(self, size: int, random: Random) -> Iterator[dict[Any, Any]]:
        """Independent answers of one size without end, each derivation equally likely; or none."""
        census = self._census(size)
        while census.total:
            yield self._named(solution_of(*census.draw(random)))

    def audit(self) -> tuple[int, Counter[tuple[Judgment, Rule]]]:
        """The number of derivations, and how often each rule concluded something on the way."""
        forest = Forest(self.signature)
        return sum(self._counts(forest)), Counter(
            (table.starter.judgment, proof.rule)
            for table in forest.tables.values()
            for fact in table.answers.values()
            for proof in fact.proofs
        )

    def require_judgment(self) -> None:
        if not isinstance(relation := self.goals[0].relation, Judgment):
            raise InputError(f"{relation.name} has no rules, and so no derivations")

    @property
    def _asked(self) -> Values:
        return tuple(self.holes.values())

    def _named(self, solution: Solution) -> dict[Any, Any]:
        """Tests that still wait are listed as goals, under "where"."""
        values, tests = for_kanren(solution)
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

    def _ask(self, forest: Forest, shown: Values) -> Table:
        return ask(forest, self._clause(shown), self._asked, self.lemmas)

    def _census(self, size: int) -> Census:
        forest = Forest(self.signature)
        root = self._ask(forest, self._asked)
        forest.run_through(size)
        return Census(forest, unconditional(root), size)

    def _read_off(self, shown: Values, size: int | None) -> Iterator[Solution]:
        forest = Forest(self.signature, proving=False, tame=self.tame or size is not None)
        found = values_by_size(forest, self._ask(forest, shown), size)
        return unique(map(Solution.standardized, found))  # type: ignore[no-any-return]

    def _counts(self, forest: Forest) -> Iterator[int]:
        return map(Tally(forest).count, filter(None, self._facts(forest, None)))

    def _facts(self, forest: Forest, size: int | None) -> Iterator[Fact | None]:
        """The facts for the first goal. A `None` is a break in a long search."""
        goal, *others = self.goals
        if size is None and (key := self._key(self.goals)):
            yield from _facts_matching(forest, key, goal)
        elif not (others or self.tame or self._presupposed() or self._key([goal])):
            yield from facts_by_size(forest, question_for(goal, self._asked, self.lemmas), size)
        else:
            # The search for answers is fastest if it erases them, so each is derived anew.
            for arguments, _ in self._read_off(goal.arguments, size):
                instance = Goal(goal.relation, arguments)
                if key := self._key([instance]):
                    yield from _facts_matching(forest, key, instance)
                elif is_ground(arguments):
                    yield from facts_by_size(forest, question_for(instance, (), self.lemmas), None)
                else:
                    raise InputError(f"too little is known to derive {instance}")


_ASKED = Judgment("the query", "")


class _Asking(Rule):
    def __init__(self, conclusion: Goal, *premises: Goal) -> None:
        super().__init__("query", *premises, conclusion=conclusion)

    def place(self, premise: int | None = None) -> str:
        return "the query"


def for_kanren(solution: Solution) -> Solution:
    """What it leaves open becomes new kanren variables."""
    if not solution.tests and is_ground(solution.values):
        return solution
    return solution.renamed({unknown: var() for unknown in solution.unknowns})


def _matches(forest: Forest, key: Key, goal: Goal) -> Iterator[tuple[Values, Substitution]]:
    """The answers of a table that fit the outputs of its goal, each with what that binds."""
    outputs = pick(goal.arguments, call_of(key).mode, "-")
    is_test = is_ground(outputs)
    is_free = outputs == tuple(variables(outputs))
    for answer in forest.answers(forest.table(key)):
        bindings = dict(zip(outputs, answer, strict=True)) if is_free else {}
        if is_free or equate(outputs, answer, bindings):
            yield answer, bindings
            if is_test:
                return


def _facts_matching(forest: Forest, key: Key, goal: Goal) -> Iterator[Fact]:
    table = forest.table(key)
    return (table.fact(answer) for answer, _ in _matches(forest, key, goal))
