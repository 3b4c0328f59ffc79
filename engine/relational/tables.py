"""What tables are written with. Each goal of these relations runs on the evaluator."""

from __future__ import annotations

from collections.abc import Iterator

from kanren import unify

from strictum.core.budget import Budget, Meter
from strictum.relational.language import judgments, rules
from strictum.relational.language.constraints import constrained
from strictum.relational.language.rules import (
    Goal,
    KanrenGoal,
    Kind,
    Lemma,
    Rule,
    Substitution,
    Values,
)
from strictum.relational.queries import Query
from strictum.relational.values.foreign import outward
from strictum.relational.values.states import Σ, term_in

__all__ = ["Σ", "Condition", "Judgment", "Kind", "Lemma", "Operation", "Rule"]


class _Evaluated(rules.Relation):
    def kanren_goal(self, arguments: Values, signature: object, budget: Budget) -> KanrenGoal:
        """A goal that succeeds once for each distinct answer.

        The evaluator works in substitutions of its own and unifies each answer into the
        caller's, so the caller's constraints, such as `neq`, apply as usual. Those that
        an answer leaves open join them.
        """

        def stream(state: Substitution) -> Iterator[Substitution]:
            asked = Query.of(Goal(self, term_in(arguments, state)), signature)
            for solution in Meter(budget).stream(asked.solutions()):
                values, tests = solution.for_kanren()
                if (extended := unify(tuple(asked.holes), outward(values), state)) is not False:
                    yield from constrained(extended, tests)

        return stream


class Judgment(judgments.Judgment, _Evaluated):
    __doc__ = judgments.Judgment.__doc__


class Condition(rules.Condition, _Evaluated):
    __doc__ = rules.Condition.__doc__


class Operation(rules.Operation, Condition):
    __doc__ = rules.Operation.__doc__
