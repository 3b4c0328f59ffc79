"""What tables are written with. Each goal of these relations runs on the evaluator."""

from __future__ import annotations

from collections.abc import Iterator

from kanren import unify

from strictum.core.budget import DEFAULT_BUDGET, Budget, Meter
from strictum.core.errors import RuleError
from strictum.relational.language import collecting, judgments, negation, rules
from strictum.relational.language.constraints import constrained
from strictum.relational.language.embedding import as_goal, metas_of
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

__all__ = [
    "Σ",
    "Collecting",
    "Condition",
    "Judgment",
    "Kind",
    "Lemma",
    "Operation",
    "Rule",
    "unless",
]


class _Evaluated(rules.Relation):
    def kanren_goal(self, arguments: Values, signature: object, budget: Budget) -> KanrenGoal:
        """A goal that succeeds once for each distinct answer.

        The evaluator works in substitutions of its own and unifies each answer into the
        caller's, so the caller's constraints, such as `neq`, apply as usual. Those that
        an answer leaves open join them.
        """

        def stream(state: Substitution) -> Iterator[Substitution]:
            with (meter := Meter(budget)).running():
                asked = Query.of(Goal(self, term_in(arguments, state)), signature)
            for solution in meter.stream(asked.solutions(patient=True)):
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


class Collecting(collecting.Collecting, _Evaluated):
    def values(self, goal: Goal, signature: object) -> list[object]:
        return [solution.values[0] for solution in Query.of(goal, signature).solutions()]


class _Negation(negation.Negation, _Evaluated):
    def is_derivable(self, goal: Goal, signature: object) -> bool:
        with Meter(DEFAULT_BUDGET).running():  # kanren may ask, long after the goal has run.
            return Query.of(goal, signature).holds()


def unless(goal: KanrenGoal) -> Goal:
    """A premise that waits until the goal is ground, and holds if it then has no derivation.

    A metavariable that occurs nowhere else in the rule is not waited for: no value of it may do.

    >>> from kanren import membero, run, var
    >>> x = var()
    >>> run(0, x, membero(x, (1, 2, 3)), unless(membero(x, (2, 4))))
    (1, 3)
    """
    if isinstance(goal, rules.Relation) or not callable(goal):
        raise RuleError(
            f"unless takes a goal with its arguments, not {getattr(goal, 'name', goal)}"
        )
    denied = as_goal(goal, "unless")
    denied.check_arity("unless")
    return _Negation.of(denied, metas_of(denied))
