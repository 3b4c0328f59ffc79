"""Scaffolds: tables that Strictum writes for a user's rule. No derivation or figure shows them.

Most do the repeating for dots. Such a table takes the metavariables that do not vary, and a tuple
for each item that dots follow. With `Γ ⊢ tᵢ : Tᵢ, …` over `{lᵢ=tᵢ, …}` and `{lᵢ:Tᵢ, …}`,
its rules are

                            Γ ⊢ t : T    each(Γ, ts, Ts)
    ───────────────    ───────────────────────────────────────
    each(Γ, (), ())    each(Γ, cons(l=t, ts), cons(l:T, Ts))

Several tables may share an index. They then pass one another a tuple for each metavariable that
they have in common.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from types import EllipsisType
from typing import NamedTuple

from strictum.core.errors import RuleError
from strictum.core.nodes import Term, Unknown, is_variable, variables
from strictum.core.sequences import Cell
from strictum.relational.language.clauses import flatten
from strictum.relational.language.embedding import as_premise, metas_in, metas_of
from strictum.relational.language.indices import free_indices, written_out
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.lists import FOR_EACH
from strictum.relational.language.rules import STEPS, Goal, KanrenGoal, Kind, Rule, Values
from strictum.relational.values.states import Meta


@dataclass(eq=False, repr=False)
class Scaffold(Judgment):
    """A table that Strictum has written. It recurs on the arguments at the positions `subjects`.

    The `parameters` are its arguments as the user wrote them. If it only wraps one goal of the
    user's, that goal is its `claim`. It `has_steps` if a derivation shows premises for it.
    """

    kind: Kind = Kind.ELLIPSIS
    parameters: Values = ()
    subjects: tuple[int, ...] = ()
    has_steps: bool = True
    claim: Goal | None = None

    def claimed(self, arguments: Values) -> Goal:
        """The claim at these arguments, to show to the user."""
        assert self.claim is not None
        values = {variables(p)[0]: x for p, x in zip(self.parameters, arguments, strict=True)}
        return Goal(self.claim.relation, written_out(self.claim.terms, values))

    def is_premature(self, arguments: Values) -> bool:
        return bool(self.subjects) and all(is_variable(arguments[at]) for at in self.subjects)


class ScaffoldRule(Rule):
    """A rule of a scaffold. An error in it is reported at the `place` of the user's own rule."""

    def __init__(
        self, place: str, *premises: KanrenGoal | EllipsisType, conclusion: KanrenGoal
    ) -> None:
        self._place = place
        super().__init__("", *premises, conclusion=conclusion)

    def place(self, premise: int | None = None) -> str:
        return self._place


class Hidden(Meta):
    """A metavariable that the user has not written.

    Its name is just the indices that it varies with.
    """

    __slots__ = ()


class Placed(NamedTuple):
    """A goal, and its `position` among the premises as they are written."""

    goal: Goal
    position: int

    @property
    def is_step(self) -> bool:
        relation = self.goal.relation
        return relation.has_steps if isinstance(relation, Scaffold) else relation.kind in STEPS


def varying_in(goal: Goal) -> str:
    return free_indices(tuple(metas_of(goal)))


class Repetition(NamedTuple):
    """What one scaffold repeats: some premises, and some items, each with the tuple of its values.

    The scaffold's own goal varies with the `outer` indices. `position` is that of the first item.
    """

    premises: list[Placed]
    tuples: dict[Term, Meta]
    outer: str
    position: int

    @property
    def metas(self) -> list[Unknown]:
        """The metavariables in its items and premises."""
        in_premises = (meta for premise in self.premises for meta in metas_of(premise.goal))
        return list(dict.fromkeys([*metas_in(tuple(self.tuples)), *in_premises]))

    @property
    def terms(self) -> Values:
        return (*self.tuples, *(premise.goal.terms for premise in self.premises))


def merged(repetitions: Sequence[Repetition]) -> Repetition:
    premises = (premise for each in repetitions for premise in each.premises)
    return Repetition(
        sorted(premises, key=lambda premise: premise.position),
        {item: whole for each in repetitions for item, whole in each.tuples.items()},
        repetitions[0].outer,
        min(each.position for each in repetitions),
    )


def table_for(
    repetition: Repetition, shared: Sequence[Unknown], place: str, has_modes: bool
) -> Placed:
    """Define the scaffold for a repetition, and give its goal the place of the first premise."""
    premises, tuples, _, position = repetition
    table = Scaffold(
        f"the dots of {place}",
        "{} " * (len(shared) + len(tuples)) + (FOR_EACH if premises else ""),
        parameters=(*shared, *((item, ...) for item in tuples)),
        subjects=tuple(range(len(shared), len(shared) + len(tuples))),
        has_steps=any(premise.is_step for premise in premises),
    )
    rests = [Hidden() for _ in tuples]
    each = [as_premise(premise.goal) for premise in premises]
    longer = table(*shared, *map(Cell, tuples, rests))
    none = ScaffoldRule(place, conclusion=table(*shared, *[()] * len(tuples)))
    more = ScaffoldRule(place, *each, table(*shared, *rests), conclusion=longer)
    more.given = shared
    table.modes = list(_modes(table, more, len(shared))) if has_modes else []
    table.arity = len(table.parameters)
    table.define(none, more)
    steps = [premise for premise in premises if premise.is_step] or premises
    return Placed(table(*shared, *tuples.values()), steps[0].position if steps else position)


def _modes(table: Scaffold, more: Rule, shared: int) -> Iterator[str]:
    """All modes that the scaffold can run in, most inputs first.

    Shared arguments are always inputs.
    """
    tuples = range(len(table.subjects))
    failed: list[set[int]] = []
    for count in range(len(tuples), 0, -1):
        for given in map(set, combinations(tuples, count)):
            table.modes = ["+" * shared + "".join("+" if at in given else "-" for at in tuples)]
            if not any(given <= others for others in failed) and runs(more, table.modes[0]):
                yield table.modes[0]
            else:
                failed.append(given)


def runs(rule: Rule, mode: str) -> bool:
    """Whether the premises of the rule have an order in which each gets its inputs."""
    if (clause := flatten(rule, mode=mode)).needs_search:
        return False
    try:
        clause.ordered(mode)
    except RuleError:
        return False
    return True
