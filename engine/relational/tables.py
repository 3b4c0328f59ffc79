"""The classes that tables are written with. Their goals are kanren goals that run the driver."""

from __future__ import annotations

from collections.abc import Iterator

from kanren import unify
from toolz import itemmap

from strictum.core.bindings import rename
from strictum.core.budget import DEFAULT_BUDGET, Budget, Meter
from strictum.core.errors import RuleError
from strictum.relational.language import judgments, lists, negation, rules
from strictum.relational.language.constraints import Solution, constrained
from strictum.relational.language.dots import without_dots
from strictum.relational.language.embedding import as_goal, metas_of
from strictum.relational.language.freshness import warn_of_conditions
from strictum.relational.language.open_names import NameCase, cases, with_unknown_names
from strictum.relational.language.openings import NotFree
from strictum.relational.language.rules import (
    Goal,
    KanrenGoal,
    Kind,
    Lemma,
    Rule,
    Substitution,
    Values,
)
from strictum.relational.language.sorting import guards_on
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


class _Runnable(rules.Relation):
    def kanren_goal(self, arguments: Values, signature: object, budget: Budget) -> KanrenGoal:
        """A kanren goal that succeeds once for each distinct answer.

        The driver works in substitutions of its own, and unifies each answer into the caller's. So
        the caller's constraints, such as `neq`, apply as usual, and an answer's residuals join
        them.
        """

        def answers(case: NameCase) -> Iterator[Substitution]:
            state, stand_ins = case
            with (meter := Meter(budget)).running():
                asked = Query.of(
                    Goal(self, rename(term_in(arguments, state), stand_ins)), signature
                )
            for solution in meter.stream(asked.solutions(patient=True)):
                values, residuals = _for_kanren(asked, solution).with_names(
                    itemmap(reversed, stand_ins)
                )
                if (extended := unify(tuple(asked.holes), outward(values), state)) is not False:
                    yield from constrained(extended, residuals)

        def stream(state: Substitution) -> Iterator[Substitution]:
            for case in cases(Goal(self, arguments), NameCase(state, {})):
                yield from answers(case)

        return stream


def _for_kanren(asked: Query, solution: Solution) -> Solution:
    """The solution, constrained so that no later goal breaks a sort or captures a name."""
    if (solution.residuals or asked.only_goal is None) and asked.makes_names:
        solution = with_unknown_names(asked.goals[0], asked.asked, solution)
    return Solution(
        solution.values, (*solution.residuals, *guards_on(solution.values))
    ).for_kanren()


class Judgment(judgments.Judgment, _Runnable):
    __doc__ = judgments.Judgment.__doc__

    def define(self, *rules: Rule) -> None:
        """Set the table. It comes after the judgment itself, so that rules can recurse."""
        super().define(*(without_dots(r) if isinstance(r, Rule) else r for r in rules))
        warn_of_conditions(self.rules)


class Condition(rules.Condition, _Runnable):
    __doc__ = rules.Condition.__doc__


class Operation(rules.Operation, Condition):
    __doc__ = rules.Operation.__doc__


class Collecting(lists.Collecting, _Runnable):
    def values(self, goal: Goal, signature: object) -> list[object]:
        return [solution.values[0] for solution in Query.of(goal, signature).solutions()]


class _NotFree(_Runnable, NotFree):
    pass


not_free = _NotFree()


class _Negation(negation.Negation, _Runnable):
    def is_derivable(self, goal: Goal, signature: object) -> bool:
        # kanren may check the constraint after the goal's own meter has stopped.
        with Meter(DEFAULT_BUDGET).running():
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
