"""SLD resolution, as in Prolog: depth first, in the written order, without tabling.

A pass has a bound on the size of the answer, and cuts off a branch that outgrows it. If it has cut
off none, there are no larger answers. So it ends wherever Prolog would, and it remembers only the
branch that it is on.
"""

from __future__ import annotations

import sys
from collections.abc import Generator, Iterator, Sequence
from functools import cached_property, partial
from itertools import chain
from operator import attrgetter
from typing import cast

from strictum.core.budget import spend, spend_once, spent
from strictum.core.errors import OutOfReachError, RuleError
from strictum.core.nodes import occurrences, size_of
from strictum.relational.language.clauses import RULE, Clause, Premise, Role, Tree, solutions_of
from strictum.relational.language.constraints import Residual, Solution, satisfiable
from strictum.relational.language.embedding import Embedded
from strictum.relational.language.facts import clauses_of
from strictum.relational.language.flow import AtRisk
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Σ, Condition, Relation, Values
from strictum.relational.search.backtracking import Backtracking, Delayed
from strictum.relational.search.dovetailing import SLICE, Pause, Search
from strictum.relational.search.problem import Problem
from strictum.relational.search.resolvents import Code, Goals, Procedure, Resolvents
from strictum.relational.search.trail import (
    FREE,
    Refs,
    free_refs,
    freeze,
    layer,
    new_ref,
    thaw,
    unify,
)
from strictum.relational.values.states import Meta

MOVES, _STEPS = range(100), 16  # 100 moves take about as long as 16 steps of a forest.
# The steps to call a condition, and to compile a clause.
_STEPS_PER_CONDITION, _STEPS_PER_CLAUSE = 4, 64
_DEEPEST, _DEEPER_PER_NODE = 100_000, 16  # The limit on choice points, which grows with the query.
_AMPLE = 64  # A single pass gives up at an answer this much larger than the query.


class Resolution(Backtracking):
    """A depth-first search that leaves out no branch. A condition waits until it can be solved."""

    def _rules_of(self, judgment: Judgment) -> Procedure:
        raise NotImplementedError

    def _procedure(self, relation: Relation) -> Procedure:
        if isinstance(relation, Condition):
            return partial(self._condition, relation)
        return self._rules_of(cast("Judgment", relation))

    def _condition(self, condition: Condition, goal: Values, room: int) -> Resolvents:
        """The procedure for a condition. Conditions work on nodes, so its arguments are frozen."""
        terms, rest, trail = goal[1:-1], goal[-1], self._trail
        mark = len(trail)
        spend(_STEPS_PER_CONDITION)
        if isinstance(condition, Embedded):
            arguments = freeze(terms)
            outputs, options = arguments[:-1], solutions_of(condition, arguments)
        elif solved := condition.solve_in_place(terms, layer, freeze):
            if solved[1] == []:
                return
            outputs, options = solved[0], map(Solution.of, solved[1])
        else:
            entry = Delayed(goal[:-1], condition, terms, free_refs(terms))
            yield from self._with_delayed((*self._delayed, entry), rest, room)
            return
        pattern = thaw(outputs, {})
        if self._is_circular(condition, self._next_alike(condition, goal)):
            return
        for values, residuals in options:
            spend()
            refs: Refs = {}
            cost = unify(pattern, thaw(values, refs), trail)
            if cost is not None and cost <= room:
                yield self._goals(residuals, refs, rest), room - cost
            else:
                if cost:
                    self._overruns.add(cost - room)
                yield _FAIL, room  # Options may be endless, and the search must be able to pause.
            while len(trail) > mark:
                trail.pop().value = FREE

    def _next_alike(self, condition: Relation, goals: Goals) -> Iterator[Values]:
        while goals and isinstance(goals[0], partial):
            if goals[0].args[0] is condition:
                yield goals[1:-1]
            goals = goals[-1]

    def _goals(self, goals: Sequence[Residual | Premise], refs: Refs, rest: Goals) -> Goals:
        for goal in reversed(goals):
            terms = [thaw(argument, refs) for argument in goal.arguments]
            rest = (self._procedure(goal.relation), *terms, rest)
        return rest

    def _charge(self) -> None:
        """Pay for `MOVES` moves, each of which has looked at the delayed goals."""
        spend(_STEPS * (1 + len(self._delayed) // 2))


class Sld(Resolution):
    """SLD resolution on one problem. With `trees`, an answer is the first goal's derivation.

    An answer comes once for each of its derivations.
    """

    def __init__(self, problem: Problem, trees: bool = False) -> None:
        super().__init__(problem.signature)
        self._problem, self._trees = problem, trees
        self._start: Goals = None
        self._procedures: dict[Relation, Procedure] = {}
        self._given = sum(size_of(goal.arguments) for goal in problem.goals)
        self._shown: Values = ()

    def deepening(self, only: int | None) -> Search[Solution]:
        """The solutions, smallest first, or those of `only` one size. Each size takes a pass."""
        for found in self._deepening(only):
            yield from [found] if isinstance(found, Pause) else self._solution()

    def one_pass(self) -> Search[tuple[int, Solution]]:
        """Each solution with its size, in Prolog's order. It gives up if one grows too large."""
        yield from self._prepare()
        room = _AMPLE + self._given
        for found in self._pass(room, Pause(None)):
            if self._overruns:
                break
            if isinstance(found, Pause):
                yield found
            else:
                yield from ((room - found, solution) for solution in self._solution())
        if self._overruns:
            raise OutOfReachError("the answers may have no end")

    def count(self, only: int | None) -> Generator[Pause, None, int]:
        """The number of derivations, of one size or of all."""
        total = 0
        unbounded = chain(self._prepare(), self._pass(sys.maxsize, Pause(None)))
        for found in unbounded if only is None else self._deepening(only):
            if isinstance(found, Pause):
                yield found
            elif not self._delayed or self._can_hold():
                total += 1
        if only is None and self._overruns:
            raise OutOfReachError("the answers grew too large")
        return total

    def _solution(self) -> list[Solution]:
        residuals = tuple([entry.residual() for entry in self._delayed])
        return (
            [Solution(freeze(self._shown), residuals)]
            if not residuals or satisfiable(residuals)
            else []
        )

    def _deepening(self, only: int | None) -> Search[int]:
        """Iterative deepening. A pass yields the answers of just its size: others came earlier."""
        yield from self._prepare()
        size = least = sum(map(size_of, self._problem.asked))
        had_answers = False
        while only is None or size <= only:
            self._overruns.clear()
            pause, had_answers = Pause(size, leads=had_answers), False
            for found in self._pass(size - least, pause):
                if isinstance(found, Pause):
                    yield found
                elif found == 0:
                    had_answers = True
                    if only in (None, size):
                        yield found
            if not self._overruns:
                return
            yield pause
            size += min(self._overruns)
            # Smaller sizes only show the dovetailing that this search advances, so skip every other
            # one.
            if only is not None and size < only:
                size += (only - size) % 2

    def _pass(self, room: int, pause: Pause) -> Search[int]:
        """One depth-first pass.

        It stops at each answer, and yields the room that the answer has left.
        """
        start, steps = spent(), 0
        for left in self._search(iter([(self._start, room)]), MOVES):
            if left is not None:
                yield left
                continue
            if len(self._branch) > _DEEPEST + _DEEPER_PER_NODE * min(self._given, _DEEPEST):
                raise OutOfReachError("the search went too deep")
            self._charge()
            if max(steps := steps + _STEPS, spent() - start) >= SLICE:
                yield pause
                start, steps = spent(), 0

    def _rules_of(self, judgment: Judgment) -> Procedure:
        return self._procedures[judgment]

    def _prepare(self) -> Iterator[Pause]:
        query = self._problem.clause(holes := self._problem.asked)
        asked = [p.relation for p in query.premises if isinstance(p.relation, Judgment)]
        if not all(judgment.throughout(is_ordinary) for judgment in asked):
            raise OutOfReachError("only a forest can follow lemmas and guides")
        codes: dict[Judgment, Code] = {}
        for judgment in asked:
            if judgment not in codes:
                compiled = _Compiled.of(judgment, self._trees, self._problem.at_risk)
                if spend_once(compiled, len(compiled.clauses) * _STEPS_PER_CLAUSE):
                    yield Pause(None)
                code = codes[judgment] = compiled.code
                self._procedures[judgment] = self._load(code)
                asked += (relation for relation in code.called if isinstance(relation, Judgment))
        for judgment, code in codes.items():
            code.link(self._procedures[judgment], self._procedure)
        query = _with_tree(query) if self._trees else query
        refs: Refs = {hole: new_ref(n) for hole, n in occurrences(holes).items()}
        refs[Σ] = self.signature
        shown = query.conclusion[-1].premises if self._trees else query.conclusion
        self._shown = tuple([thaw(value, refs) for value in shown])
        self._start = self._goals(query.premises, refs, None)


_FAIL: Goals = (lambda *_: iter(()), None)
is_ordinary = attrgetter("is_ordinary")


class _Compiled:
    """The compiled rules of a judgment. They are cached, as compiling outlasts most searches."""

    def __init__(self, judgment: Judgment, trees: bool, at_risk: AtRisk) -> None:
        self._judgment, self._trees, self._at_risk = judgment, trees, at_risk

    @staticmethod
    def of(judgment: Judgment, trees: bool, at_risk: AtRisk) -> _Compiled:
        make = partial(_Compiled, judgment, trees, at_risk)
        return judgment.prepared((Sld, trees, at_risk), make)

    @cached_property
    def clauses(self) -> list[Clause]:
        try:
            clauses = clauses_of(self._judgment, at_risk=self._at_risk)
            return list(map(_with_tree, clauses)) if self._trees else clauses
        except RuleError as error:  # A table without rules is no error until a search needs it.
            raise OutOfReachError(str(error)) from None

    @cached_property
    def code(self) -> Code:
        return Code(self.clauses)

    def reset(self) -> None:
        for name in ("clauses", "code"):
            vars(self).pop(name, None)


def _with_tree(clause: Clause) -> Clause:
    """The clause with one more argument in each goal of a judgment, for its derivation."""
    below = {premise: Meta() for premise in clause.premises if premise.role is Role.STEP}
    premises = (
        premise._replace(arguments=(*premise.arguments, below.get(premise, Meta())))
        if isinstance(premise.relation, Judgment)
        else premise
        for premise in clause.premises
    )
    rule = RULE if clause.is_facts else clause.rule
    tree = Tree(rule, clause.conclusion, tuple(below.values()))
    return Clause(clause.rule, (*clause.conclusion, tree), tuple(premises))
