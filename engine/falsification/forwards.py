"""A conjecture as tables with modes, so that a case can be computed from its inputs.

The *inputs* are the metavariables that no earlier premise computes. In preservation, that is the
term alone: its type and its step follow from it, at the speed of a type checker.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

import kanren

from strictum.core.binders import is_unclosed
from strictum.core.bindings import Bindings
from strictum.core.errors import RuleError, UndecidedError
from strictum.core.names import listed
from strictum.core.nodes import Node, Term, Unknown, is_ground, parts, variables
from strictum.relational.language.connectives import disjuncts
from strictum.relational.language.embedding import metas_of
from strictum.relational.language.judgments import Judgment, reached
from strictum.relational.language.rules import INPUTS, Condition, Goal, Rule, Values, no_goals, pick
from strictum.relational.search.forest import Answer, Forest
from strictum.relational.search.plans import call
from strictum.relational.values.foreign import inward
from strictum.relational.values.states import Meta


class PartialCase(NamedTuple):
    """The values that the first premises give for some inputs, and the answer of each of them."""

    values: Bindings
    answers: tuple[Answer, ...] = ()


def table_of(
    goal: Goal,
    given: Sequence[Unknown],
    computed: Sequence[Unknown] = (),
    modes: Sequence[str] = (),
) -> Judgment:
    """A judgment on these metavariables, with a rule for each disjunct of the goal."""
    table = Judgment("the conjecture", "", modes)
    bodies = (
        [part for leaf in disjunct for part in _closed(leaf, given)] for disjunct in disjuncts(goal)
    )
    table.define(*(Rule("", *body, conclusion=table(*given, *computed)) for body in bodies))
    return table


class ModedGoal:
    """One goal of a conjecture, as a table that computes some metavariables from the given ones."""

    def __init__(self, goal: Goal, given: Sequence[Unknown], computed: Sequence[Unknown]) -> None:
        self._given, self._computed = given, computed
        mode = "+" * len(given) + "-" * len(computed)
        if not (table := table_of(goal, given, computed, [mode])).planned_modes:
            raise RuleError("a goal has no modes")
        self._call = call(table, mode, lemmas=True)

    def extensions(self, forest: Forest, case: PartialCase) -> Iterator[PartialCase]:
        """The case, extended by each answer of this goal.

        An exception leaves it undecided, since a user's function need not expect a mutant. If that
        happens in the conclusion of a real case, the ordinary search will report it.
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
    """The premises of a conjecture, as moded goals that compute all `metas` from the `inputs`."""

    signature: object
    metas: Values
    inputs: Values
    premises: list[ModedGoal]

    @staticmethod
    def of(signature: object, premises: Sequence[Goal], metas: Values) -> Forwards | None:
        """The premises in this form, or `None` if they lack modes or have no input to mutate."""
        if not can_run_forwards(premises):
            return None
        inputs, known, moded = list[Unknown](), list[Unknown](), list[ModedGoal]()
        with suppress(RuleError):
            for premise in premises:
                inputs += (needed := _needed(premise, known))
                known += needed
                given = [meta for meta in metas_of(premise) if meta in known]
                known += (computed := [meta for meta in metas_of(premise) if meta not in known])
                moded.append(ModedGoal(premise, given, computed))
        is_whole = inputs and len(moded) == len(premises)
        return Forwards(signature, metas, tuple(inputs), moded) if is_whole else None

    def partials(self, forest: Forest, case: PartialCase) -> Iterator[PartialCase]:
        """All extensions of the case, depth first. A whole case has an answer for each premise."""
        for premise in self.premises[len(case.answers) :][:1]:
            for extended in premise.extensions(forest, case):
                yield extended
                yield from self.partials(forest, extended)


def can_run_forwards(goals: Iterable[Goal]) -> bool:
    """Whether no judgment that the goals reach presupposes or invents any of its arguments."""
    return all(
        each.invents is no_goals and not each.is_sorted and getattr(each, "is_ordinary", True)
        for each in reached(goal.relation for goal in goals)
    )


def _needed(premise: Goal, known: Collection[Unknown]) -> list[Unknown]:
    """The fewest metavariables that a premise must be given, besides the `known` ones.

    They include all that stand in a binder, since a rule cannot give out a binder's variable.
    """
    needed: list[Unknown] = []
    for disjunct in disjuncts(premise):
        open_ = [meta for meta in metas_of(premise) if meta not in known]
        for goal in disjunct:
            binders = tuple(filter(is_unclosed, parts(goal.terms)))
            options = (
                [v for v in variables((pick(goal.terms, mode, INPUTS), binders)) if v in open_]
                for mode in goal.relation.modes
            )
            fewest: list[Unknown] = min(options, key=len, default=[])
            needed += fewest
            open_ = [meta for meta in open_ if meta not in metas_of(goal)]
    return list(dict.fromkeys(needed))


def _closed(goal: Goal, given: Collection[Unknown]) -> list[Goal]:
    """The goal, after goals that close its given binders.

    In a rule, their variables would be new.
    """
    closings: list[Goal] = []

    def visit(term: Term) -> Term:
        if not any(map(is_unclosed, parts(term))):
            return term
        if is_unclosed(term) and all(v in given for v in metas_of(Goal(goal.relation, (term,)))):
            closings.append(_closing(term, [v for v in variables(term) if v in given]))
            return closings[-1].arguments[-1]
        if isinstance(term, Node):
            return term._make(*map(visit, term.fields))
        return tuple(map(visit, listed(term)))

    arguments = tuple(map(visit, goal.terms))
    return list(chain(closings, [Goal(goal.relation, arguments) if closings else goal]))


def _closing(binder: Node, metas: Sequence[Unknown]) -> Goal:
    def closed(*values: Term) -> list[Values]:
        term = inward(kanren.reify(binder, dict(zip(metas, values, strict=True))))
        return [(term,)] if is_ground(term) else []

    return Condition("a binder", {"+" * len(metas) + "-": closed})(*metas, Meta())
