"""A conjecture as tables with modes, so that a case can be computed from its inputs.

The *inputs* are the metavariables that no earlier premise computes. In preservation, that is the
term alone: its type and its step follow from it, at the speed of a type checker.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any, NamedTuple

import kanren

from strictum.core.binders import is_unclosed
from strictum.core.errors import RuleError, UndecidedError
from strictum.core.nodes import Node, is_ground, parts, variables
from strictum.relational.language.connectives import disjuncts
from strictum.relational.language.embedding import metas_of
from strictum.relational.language.judgments import Judgment, reached
from strictum.relational.language.rules import INPUTS, Condition, Goal, Rule, Values, no_goals, pick
from strictum.relational.search.forest import Answer, Forest
from strictum.relational.search.plans import call
from strictum.relational.values.foreign import inward
from strictum.relational.values.states import Meta


class PartialCase(NamedTuple):
    """What the first premises have made of some inputs, and the answer that each of them used."""

    values: dict[Any, Any]
    answers: tuple[Answer, ...] = ()


def table_of(
    goal: Goal, given: Sequence[Any], computed: Sequence[Any] = (), modes: Sequence[str] = ()
) -> Judgment:
    """A judgment on these metavariables, with a rule for each disjunct of the goal."""
    table = Judgment("the conjecture", "", modes)
    bodies = (
        [part for leaf in disjunct for part in _closed(leaf, given)] for disjunct in disjuncts(goal)
    )
    table.define(*(Rule("", *body, conclusion=table(*given, *computed)) for body in bodies))
    return table


class ModedGoal:
    """One goal of a conjecture, as a table from the metavariables that are given to the others."""

    def __init__(self, goal: Goal, given: Sequence[Any], computed: Sequence[Any]) -> None:
        self._given, self._computed = given, computed
        mode = "+" * len(given) + "-" * len(computed)
        if not (table := table_of(goal, given, computed, [mode])).planned_modes:
            raise RuleError("a goal has no modes")
        self._call = call(table, mode, lemmas=True)

    def extensions(self, forest: Forest, case: PartialCase) -> Iterator[PartialCase]:
        """An error leaves them undecided, since a user's function need not expect a mutant.

        If that is in the conclusion of a case, the ordinary search will come to it and report it.
        """
        try:
            subgoal = forest.subgoal((self._call, *map(case.values.__getitem__, self._given)))
            for result in forest.results(subgoal):
                values = case.values | dict(zip(self._computed, result, strict=True))
                yield PartialCase(values, (*case.answers, subgoal.answer(result)))
        except (UndecidedError, MemoryError):
            raise
        except Exception as error:
            raise UndecidedError("a side condition has raised an exception") from error

    def answer(self, forest: Forest, case: PartialCase) -> Answer | None:
        return next((whole.answers[-1] for whole in self.extensions(forest, case)), None)


class Forwards(NamedTuple):
    """The premises of a conjecture."""

    signature: object
    metas: Values
    inputs: Values
    premises: list[ModedGoal]

    @staticmethod
    def of(signature: object, premises: Sequence[Goal], metas: Values) -> Forwards | None:
        """If they have modes, and so many inputs that there is something to mutate."""
        if not can_run_forwards(premises):
            return None
        inputs, known, stages = list[Any](), list[Any](), list[ModedGoal]()
        with suppress(RuleError):
            for premise in premises:
                inputs += (needed := _needed(premise, known))
                known += needed
                given = [meta for meta in metas_of(premise) if meta in known]
                known += (computed := [meta for meta in metas_of(premise) if meta not in known])
                stages.append(ModedGoal(premise, given, computed))
        is_whole = inputs and len(stages) == len(premises)
        return Forwards(signature, metas, tuple(inputs), stages) if is_whole else None

    def partials(self, forest: Forest, case: PartialCase) -> Iterator[PartialCase]:
        """Depth first, each after the one that it extends. A whole case has all the answers."""
        for stage in self.premises[len(case.answers) :][:1]:
            for extended in stage.extensions(forest, case):
                yield extended
                yield from self.partials(forest, extended)


def can_run_forwards(goals: Iterable[Goal]) -> bool:
    """Not if a judgment presupposes anything of its arguments, or has them invented."""
    return all(
        each.invents is no_goals and not each.is_sorted and getattr(each, "is_ordinary", True)
        for each in reached(goal.relation for goal in goals)
    )


def _needed(premise: Goal, known: Collection[Any]) -> list[Any]:
    """What must be given besides the `known` metavariables: as few as the modes allow.

    So must all that a binder has, since a rule cannot give out the variable of a binder.
    """
    needed: list[Any] = []
    for disjunct in disjuncts(premise):
        open_ = [meta for meta in metas_of(premise) if meta not in known]
        for goal in disjunct:
            binders = tuple(filter(is_unclosed, parts(goal.terms)))
            options = (
                [v for v in variables((pick(goal.terms, mode, INPUTS), binders)) if v in open_]
                for mode in goal.relation.modes
            )
            fewest: list[Any] = min(options, key=len, default=[])
            needed += fewest
            open_ = [meta for meta in open_ if meta not in metas_of(goal)]
    return list(dict.fromkeys(needed))


def _closed(goal: Goal, given: Collection[Any]) -> list[Goal]:
    """A binder that is given is put together first. In a rule, its variable would be a new one."""
    closings: list[Goal] = []

    def visit(term: Any) -> Any:
        if not any(map(is_unclosed, parts(term))):
            return term
        if is_unclosed(term) and all(v in given for v in metas_of(Goal(goal.relation, (term,)))):
            closings.append(_closing(term, [v for v in variables(term) if v in given]))
            return closings[-1].arguments[-1]
        if type(term) is tuple:
            return tuple(map(visit, term))
        return term._make(*map(visit, term.fields))

    arguments = visit(goal.terms)
    return list(chain(closings, [Goal(goal.relation, arguments) if closings else goal]))


def _closing(binder: Node, metas: Sequence[Any]) -> Goal:
    def closed(*values: Any) -> list[Values]:
        term = inward(kanren.reify(binder, dict(zip(metas, values, strict=True))))
        return [(term,)] if is_ground(term) else []

    return Condition("a binder", {"+" * len(metas) + "-": closed})(*metas, Meta())
