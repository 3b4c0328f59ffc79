"""What dots repeat, and the tables that do the repeating.

A table takes the metavariables that do not vary, and a tuple for each item that dots follow. With
`Γ ⊢ tᵢ : Tᵢ, …` over `{lᵢ=tᵢ, …}` and `{lᵢ:Tᵢ, …}`, its rules are

                            Γ ⊢ t : T    each(Γ, ts, Ts)
    ───────────────    ───────────────────────────────────────
    each(Γ, (), ())    each(Γ, cons(l=t, ts), cons(l:T, Ts))

Several tables may share an index. They then pass one another a tuple for each metavariable that
they have in common.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple

from strictum.core.errors import RuleError
from strictum.core.sequences import Cell
from strictum.relational.language.clauses import flatten
from strictum.relational.language.embedding import as_premise, metas_in, metas_of
from strictum.relational.language.indices import free_indices
from strictum.relational.language.lists import FOR_EACH
from strictum.relational.language.rules import STEPS, Goal, Rule, Values
from strictum.relational.language.scaffolds import Scaffold, ScaffoldRule
from strictum.relational.values.states import Meta


class Hidden(Meta):
    """A metavariable that the user has not written. Its name is only the indices it varies with."""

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
    """What one table repeats: some premises, and some items, each with the tuple of its values.

    It has the `outer` indices itself, and the first item is written at the `position`.
    """

    premises: list[Placed]
    tuples: dict[Any, Meta]
    outer: str
    position: int

    @property
    def metas(self) -> list[Any]:
        """Those that are written in it."""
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


def table_for(repetition: Repetition, shared: Sequence[Any], place: str, has_modes: bool) -> Placed:
    """The goal that stands for the repetition. It takes the place of its first premise, if any."""
    premises, tuples, _, position = repetition
    table = Scaffold(
        f"the dots of {place}",
        "{} " * (len(shared) + len(tuples)) + FOR_EACH * bool(premises),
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
    """All that it can run in, with the most inputs first. What does not vary must be given."""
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
    """Whether its premises have an order in which each gets its inputs."""
    if (clause := flatten(rule, mode=mode)).needs_search:
        return False
    try:
        clause.ordered(mode)
    except RuleError:
        return False
    return True
