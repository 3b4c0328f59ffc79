"""The driver's front door: the answers of goals, their derivations, and their count."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from kanren import reify, unify

from strictum.core.budget import Budget, Meter
from strictum.core.errors import InputError
from strictum.core.nodes import variables
from strictum.relational.derivations import Derivation, count, derivations
from strictum.relational.forest import Fact, Forest
from strictum.relational.plans import call_for, pick
from strictum.relational.rules import Goal, Judgment, KanrenGoal, Rule, Substitution, Values
from strictum.relational.search import search, solve_outright
from strictum.relational.states import State


class Solver:
    """One search under one signature. With `lemmas` off, only the figures prune it."""

    def __init__(self, signature: object = None, *, lemmas: bool = True) -> None:
        self.forest = Forest(signature)
        self.lemmas = lemmas

    def answers(self, goals: Sequence[Goal], holes: Values) -> Iterator[Values]:
        """The distinct values of `holes` for which the goals hold together."""
        goals = [Goal(goal.relation, reify(goal.arguments, self.forest.start)) for goal in goals]
        if len(goals) == 1 and (solved := solve_outright(self.forest, goals[0], self.lemmas)):
            outputs, solutions = solved
            for solution in solutions:
                if (state := unify(outputs, solution, State())) is not False:
                    yield reify(holes, state)
            return
        for goal in goals[:]:
            judgment = goal.relation
            if isinstance(judgment, Judgment) and judgment.presupposes and not call_for(goal, True):
                goals += judgment.presupposes(*goal.arguments)
        yield from search(self.forest, goals, holes, self.lemmas)

    def derivations(self, goals: Sequence[Goal], origin: object = None) -> Iterator[Derivation]:
        """Every derivation of every instance of the first goal for which the others hold."""
        for fact in self._facts(goals):
            yield from derivations(self.forest, fact, origin)

    def counts(self, goals: Sequence[Goal]) -> Iterator[int]:
        """The number of derivations of each such instance."""
        counted: dict[Fact, int | None] = {}
        return (count(self.forest, fact, counted) for fact in self._facts(goals))

    def fired(self) -> Counter[tuple[Judgment, Rule]]:
        """How often each rule has concluded a goal with ground inputs."""
        return Counter(
            (call.judgment, rule)
            for (call, _), table in self.forest.tables.items()
            for proofs in table.proofs.values()
            for rule, _ in proofs
        )

    def _facts(self, goals: Sequence[Goal]) -> Iterator[Fact]:
        for arguments in self.answers(goals, goals[0].arguments):
            call = call_for(Goal(goals[0].relation, arguments), self.lemmas)
            if call is None:
                raise InputError("only a judgment with a mode has derivations to list")
            key, outputs = (call, pick(arguments, call.mode, "+")), pick(arguments, call.mode, "-")
            if outputs in self.forest.table(key).proofs:
                yield key, outputs
            else:
                found = self.forest.answers(key)
                yield key, next(a for a in found if unify(a, outputs, State()) is not False)


def as_kanren_goal(goals: Sequence[Goal], signature: object, budget: Budget) -> KanrenGoal:
    """A goal that succeeds once for each distinct answer.

    The driver works in substitutions of its own and unifies each answer into the
    caller's, so the caller's constraints, such as `neq`, apply as usual.
    """

    def goal(state: Substitution) -> Iterator[Substitution]:
        known = [Goal(g.relation, reify(g.arguments, dict(state))) for g in goals]
        holes = tuple(variables(tuple(g.arguments for g in known)))
        for answer in Meter(budget).stream(Solver(signature).answers(known, holes)):
            if (extended := unify(holes, answer, state)) is not False:
                yield extended

    return goal
