"""The thin driver, which says what a table means: a `conde` with one line for each rule.

It is miniKanren's search, on kanren's variables, unifier and constraints. A step selects a
goal and unifies it with each rule, or with each solution if it is a side condition. The
unifier is applied at once, so a branch holds terms and no substitution.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from functools import cache
from typing import Generic, NamedTuple, Protocol, TypeVar

from strictum.core.bindings import rename, resolve
from strictum.core.budget import spend
from strictum.core.nodes import Unknown, size_of, variables
from strictum.relational.language.clauses import RULE, Clause, Role, Tree, solutions_of
from strictum.relational.language.constraints import (
    Constraint,
    Reducible,
    Residual,
    Solution,
    Store,
)
from strictum.relational.language.embedding import Embedded
from strictum.relational.language.facts import clauses_of
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Σ, Condition, Values
from strictum.relational.language.selection import Pending, most_urgent
from strictum.relational.search.dovetailing import Pause, Search
from strictum.relational.search.problem import Problem
from strictum.relational.values.states import Meta, forget_classes


class _Deep(Protocol):
    @property
    def depth(self) -> int: ...


T = TypeVar("T", bound=_Deep)


class _Fork(NamedTuple, Generic[T]):
    first: Iterator[T] | _Fork[T]
    second: Iterator[T] | _Fork[T]
    depth: int


class Streams(Generic[T]):
    """miniKanren's `mplus` and `bind`, without recursion. The methods act at the latest branch.

    A stream is an iterator of branches, or a fork of two streams that take turns. So a branch gets
    half the time of the one before it, and every branch gets turns without end.

    A fork lies inside some number of calls, its *depth*. Depths never fall on the way from the root
    to a branch, so the forks of a call are the last ones on the way to any of its branches.
    """

    def __init__(self, start: Iterator[T]) -> None:
        # For each fork on the way to the latest branch: the side that waits, and the depth.
        self._waiting: list[tuple[Iterator[T] | _Fork[T], int]] = [(start, 0)]

    def __iter__(self) -> Iterator[T]:
        while stream := self.cut(0):
            while isinstance(stream, _Fork):
                self._waiting.append((stream.second, stream.depth))
                stream = stream.first
            if (branch := next(stream, None)) is not None:
                self._waiting.append((stream, branch.depth))
                yield branch

    def mplus(self, branches: Iterator[T]) -> None:
        """Put these branches in the place of the latest one, and end its turn."""
        self._waiting.append((branches, 0))

    def bind(self, depth: int) -> None:
        """Let the latest branch leave its call.

        It gets as much time as all that stay in the call.
        """
        if rest := self.cut(depth):
            self._waiting.append((rest, depth - 1))

    def cut(self, depth: int) -> Iterator[T] | _Fork[T] | None:
        """Take out the forks from this depth on, as one stream.

        In each, the side that waited is next.
        """
        rest = None
        while self._waiting and self._waiting[-1][1] >= depth:
            waited, its_depth = self._waiting.pop()
            rest = _Fork(waited, rest, its_depth) if rest else waited
        return rest


_STEPS_PER_TURN, _TURNS_PER_SLICE = 48, 4


class Call(NamedTuple):
    """A goal that is being solved, and the `caller` that goes on with each answer for its
    `unknowns`.

    Unless derivations are wanted, `given` has the answers so far, so that none is given twice.
    """

    caller: Branch
    arguments: Values
    unknowns: Values
    given: set[Hashable] | None


class Branch(NamedTuple):
    """The `goals` that remain of one rule, and the `values` that its call's unknowns have now."""

    goals: tuple[Pending, ...]
    values: Values
    store: Store
    call: Call | None = None
    depth: int = 0


class _Line(NamedTuple):
    """A rule as a line of the `conde`. Its `head` is the conclusion and the derivation."""

    rule: Clause
    metas: list[Unknown]
    head: Values
    goals: tuple[Pending, ...]


class Interleaving:
    """The thin driver on one problem. With `trees`, an answer is the first goal's derivation."""

    def __init__(self, problem: Problem, trees: bool = False) -> None:
        self._problem, self._trees = problem, trees
        self._lines = cache(self._lines_of)

    def solutions(self, size: int | None = None) -> Search[Solution]:
        """The solutions in miniKanren's order. Some may come more than once."""
        _, _, (asked, tree), goals = _line(self._problem.clause(self._problem.asked), self._trees)
        goals = rename(goals, {Σ: self._problem.signature})
        start = Branch(goals, (asked, tree.premises if self._trees else asked), Store())
        try:
            for turn, ended in enumerate(self._turns(Streams(iter([start]))), 1):
                if ended and size in (None, sum(map(size_of, ended.values[0]))):
                    waiting = [Residual(goal.relation, goal.arguments) for goal in ended.goals]
                    yield Solution(ended.values[1], (*ended.store.residuals, *waiting))
                if not turn % _TURNS_PER_SLICE:
                    yield Pause(None)
        finally:
            forget_classes()

    def _turns(self, streams: Streams[Branch]) -> Iterator[Branch | None]:
        """For each turn, the branch that has solved the query in it, if any."""
        for branch in streams:
            spend(_STEPS_PER_TURN)
            yield self._turn(branch, streams)

    def _turn(self, branch: Branch, streams: Streams[Branch]) -> Branch | None:
        """Take one step on a branch, and return the branch if it has solved the query.

        A rule whose remaining goals must all wait first hands its answer back to its caller.
        """
        while (successors := self._step(branch)) is None:
            if branch.call is None:
                return branch
            caller, arguments, unknowns, given = branch.call
            if given is not None:
                answer = Solution((branch.values, branch.goals), branch.store.residuals)
                answer = answer.generalized(arguments) if self._problem.makes_names else answer
                if (key := answer.standardized().key()) in given:
                    return None
                given.add(key)
            has_no_other_answer = not (unknowns or branch.goals)
            (streams.cut if has_no_other_answer else streams.bind)(branch.depth)
            bindings = dict(zip(unknowns, branch.values, strict=True))
            goals, values = rename((caller.goals, caller.values), bindings)
            branch = Branch(branch.goals + goals, values, branch.store, caller.call, caller.depth)
        streams.mplus(successors)
        return None

    def _step(self, branch: Branch) -> Iterator[Branch] | None:
        """The branches that solving one goal gives, or `None` if all goals must wait.

        The first goal that has its inputs goes first, and otherwise the most urgent one.
        """
        for at, goal in enumerate(branch.goals):
            relation, arguments = goal.relation, goal.arguments
            if not isinstance(relation, Condition):
                if relation.has_inputs(arguments):
                    return self._call(goal, _without(branch, at))
            elif solved := relation.solve(arguments):
                return _choose(goal, solved[0], map(Solution.of, solved[1]), _without(branch, at))
            elif isinstance(relation, Constraint) and not isinstance(relation, Reducible):
                store = branch.store.adding(Residual(relation, arguments))
                return iter([_without(branch, at)._replace(store=store)] if store else [])
        outside = set(variables(branch.values) if branch.call else ())
        for at in most_urgent(branch.goals, outside, whole=not branch.call):
            goal, rest = branch.goals[at], _without(branch, at)
            if not isinstance(goal.relation, Embedded):
                return self._call(goal, rest)
            return _choose(
                goal, goal.arguments[:-1], solutions_of(goal.relation, goal.arguments), rest
            )
        return None

    def _call(self, goal: Pending, caller: Branch) -> Iterator[Branch]:
        """A branch for each rule whose conclusion unifies with the goal."""
        is_proving, has_inputs = goal.tree is not None, goal.relation.has_inputs(goal.arguments)
        call = Call(caller, goal.arguments, tuple(variables(goal)), None if is_proving else set())
        for clause, metas, head, premises in self._lines(goal.relation, has_inputs, is_proving):
            if clause.accepts(goal.arguments):
                fresh = {meta: Meta() for meta in metas} | {Σ: self._problem.signature}
                if state := caller.store.unify(head, (goal.arguments, goal.tree), fresh):
                    goals, values = resolve((premises, call.unknowns), state.bindings)
                    yield Branch(goals, values, state.store, call, caller.depth + 1)

    def _lines_of(self, judgment: Judgment, has_inputs: bool, is_proving: bool) -> list[_Line]:
        """The lines for a judgment, with lemmas before the premises.

        Guides only serve open inputs.
        """
        lemmas = [
            lemma
            for lemma in judgment.lemmas
            if (not (has_inputs or lemma.hint) if lemma.guide else self._problem.lemmas)
        ]
        clauses = clauses_of(judgment, lemmas, at_risk=self._problem.at_risk)
        return [_line(clause, is_proving) for clause in clauses]


def _line(clause: Clause, is_proving: bool) -> _Line:
    goals = tuple(
        Pending(relation, arguments, role, Meta() if is_proving and role is Role.STEP else None)
        for relation, arguments, role, *_ in clause.premises
    )
    below = tuple(goal.tree for goal in goals if goal.tree is not None)
    tree = Tree._make(RULE if clause.is_facts else clause.rule, clause.conclusion, below)
    head = (clause.conclusion, tree if is_proving else None)
    return _Line(clause, variables((head, goals)), head, goals)


def _choose(
    goal: Pending, outputs: Values, options: Iterable[Solution], rest: Branch
) -> Iterator[Branch]:
    """A branch for each solution of a side condition. Its residual goals come next."""
    for option, residuals in options:
        spend()
        if state := rest.store.unify(outputs, option, {}):
            new = tuple([Pending(*residual, Role.SIDE, None) for residual in residuals])
            goals, values = resolve((new + rest.goals, rest.values), state.bindings)
            relation = goal.relation
            alike = (other.arguments for other in goals if other.relation is relation)
            if not (residuals and isinstance(relation, Reducible) and relation.is_circular(alike)):
                yield Branch(goals, values, state.store, rest.call, rest.depth)


def _without(branch: Branch, at: int) -> Branch:
    return branch._replace(goals=branch.goals[:at] + branch.goals[at + 1 :])
