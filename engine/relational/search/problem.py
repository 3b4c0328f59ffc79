"""What a search is asked, and the forms in which the searches start from it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

from strictum.core.binders import is_unclosed
from strictum.core.bindings import rename
from strictum.core.nodes import parts, variables
from strictum.relational.language.clauses import Clause, Role, flatten
from strictum.relational.language.embedding import Embedded
from strictum.relational.language.flow import AtRisk
from strictum.relational.language.judgments import Judgment, written_in
from strictum.relational.language.naming import Naming
from strictum.relational.language.rules import UNCOMPUTED, Goal, Rule, Values
from strictum.relational.language.scopes import names_matter
from strictum.relational.language.sorting import guarded, sorts_at_risk
from strictum.relational.search.forest import Key
from strictum.relational.search.plans import datalog_key, key_for


@dataclass(frozen=True)
class Problem:
    """Goals under a signature. The first is derived, and the others are side conditions.

    `holes` names the values that are asked for, and their total size is the size of an answer.
    `origin` is handed on to the derivations. With `lemmas` off, only the rules prune the search.

    A problem is `locally_finite` if each size takes finite work, and no goal with given inputs is
    its own premise. Then a forest alone is enough. The paper's figures promise this.
    """

    signature: object
    goals: Sequence[Goal]
    holes: Mapping[Any, Any]
    origin: object = None
    lemmas: bool = True
    locally_finite: bool = False

    @property
    def asked(self) -> Values:
        return tuple(self.holes.values())

    def key(self, size: int | None = None) -> Key | None:
        """The key of the subgoal that answers the problem, if it is one goal in a mode, of any
        size.
        """
        goal = self.only_goal if size is None else None
        return key_for(goal.relation, goal.arguments, self.lemmas) if goal is not None else None

    def datalog_key(self) -> Key | None:
        """The key of that subgoal, if the problem is one goal of a Datalog table."""
        goal = self.only_goal
        return datalog_key(goal.relation, goal.arguments, self.lemmas) if goal is not None else None

    @cached_property
    def only_goal(self) -> Goal | None:
        """The goal, if there is just one. An operation in it counts as a second goal."""
        first, *others = self.goals
        return None if others or UNCOMPUTED in variables(first.arguments) else first

    def presupposed(self) -> Sequence[Goal]:
        judgment, arguments = self.goals[0].relation, self.goals[0].arguments
        computed = rename(arguments, {UNCOMPUTED: None})  # An operation on given values is given.
        if not isinstance(judgment, Judgment) or judgment.has_inputs(computed):
            return ()
        return judgment.guidance.presupposes(*arguments)

    @cached_property
    def makes_names(self) -> bool:
        """Whether a search may make up names for binders."""
        return any(map(_makes_names, self.goals))

    @cached_property
    def at_risk(self) -> AtRisk:
        return frozenset() if self.locally_finite else sorts_at_risk(clause_of(self.goals, ()))

    def clause(self, shown: Values) -> Clause:
        """The problem, as a rule which concludes what is to be shown."""
        first, *others = self.goals
        presupposed = self.presupposed()
        roles: dict[object, Role] = dict.fromkeys(others, Role.SIDE)
        roles |= dict.fromkeys(presupposed, Role.PRESUPPOSED)
        clause = clause_of([first, *others, *presupposed], shown)
        premises = (p._replace(role=roles.get(p.written, p.role)) for p in clause.premises)
        clause = clause._replace(premises=tuple(premises))
        return guarded(clause, at_risk=self.at_risk) if self.at_risk else clause


def _makes_names(goal: Goal) -> bool:
    relation = goal.relation
    if UNCOMPUTED in variables(goal.arguments) and any(map(is_unclosed, parts(goal.arguments))):
        return True
    if isinstance(relation, Judgment):
        return not relation.throughout(_makes_no_names)
    return isinstance(relation, Embedded | Naming)


def _makes_no_names(judgment: Judgment) -> bool:
    premises = (p for rule in judgment.rules if rule.fact is None for p in flatten(rule).premises)
    return not any(isinstance(premise.relation, Embedded | Naming) for premise in premises)


def clause_of(goals: Sequence[Goal], shown: Values) -> Clause:
    return flatten(_Asking(Goal(_ASKED, shown), *goals))


_ASKED = Judgment("the query", "")


class _Asking(Rule):
    is_query = True

    def __init__(self, conclusion: Goal, *premises: Goal) -> None:
        super().__init__("query", *premises, conclusion=conclusion)

    def place(self, premise: int | None = None) -> str:
        return "the query"

    def names_that_matter(self) -> Values | None:
        goals = cast("Sequence[Goal]", self.premises)
        matter = names_matter(tuple(goal.terms for goal in goals))
        return written_in(goal.relation for goal in goals) if matter else None
