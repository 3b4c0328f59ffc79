"""A hole for the variable of a binder, as in `λ?x. ?M`, when an answer leaves the search.

The search has given it a new name, and any other new one would do as well. A query's answer shows
an ordinary name in its place. Under kanren the name stays unknown, as a later goal may choose it.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import NamedTuple

import kanren

from strictum.core.binders import is_unclosed
from strictum.core.bindings import rename
from strictum.core.names import Fresh, free_names, made_up_in, unique_name
from strictum.core.nodes import UNCOMPUTED, Hole, Term, Unknown, is_ground, parts, variables
from strictum.core.replacing import with_names
from strictum.relational.language.constraints import (
    Constraint,
    Residual,
    Solution,
    constrained,
    differ,
)
from strictum.relational.language.final_states import is_named, unnamed_in
from strictum.relational.language.judgments import written_in
from strictum.relational.language.naming import ordinary_names
from strictum.relational.language.rules import Goal, Substitution, Values, holds_if
from strictum.relational.language.scopes import names_matter
from strictum.relational.values.states import term_in


def _are_one_term(left: object, right: object) -> list[Values] | None:
    # With an empty state, `reify` would return at once and close no binder.
    closed = kanren.reify((left, right), {UNCOMPUTED: None})
    return holds_if(closed[0] == closed[1]) if is_ground(closed) else None


_same_binder = Constraint("{} = {}", {"??": _are_one_term})


def _known(goal: Goal) -> Values:
    return goal.terms, written_in([goal.relation])


def _ordinary(goal: Goal, solution: Solution) -> dict[Fresh, Term]:
    """An ordinary name for each fresh name that the search has put into a hole."""
    if not (asked := made_up_in(solution.values, goal.terms)):
        return {}
    new, order = ordinary_names((solution.values, _known(goal))), variables(solution.values)
    return {name: new(name.hint) for name in sorted(asked, key=lambda x: order.index(x.key))}


def with_ordinary_names(goal: Goal, solution: Solution) -> Solution:
    return solution.with_names(_ordinary(goal, solution))


def with_unknown_names(goal: Goal, holes: Values, solution: Solution) -> Solution:
    """The solution with unknowns for such names, constrained to stay right for any names."""
    local = made_up_in(solution.terms, goal.terms)
    unique = {name: unique_name(name.hint) for name in local}
    if not (ordinary := _ordinary(goal, solution)):
        return solution.with_names(unique)
    unknown = {name: Hole() for name in ordinary}
    asked = [x for x in free_names(solution.values) if x.fields[0] in ordinary]
    residuals = [Residual(is_named, (x, ordinary[x.fields[0]])) for x in asked]
    if names_matter(goal.terms):
        known = sorted(free_names(_known(goal)), key=repr)
        pairs = [*combinations(asked, 2), *((x, y) for x in asked for y in known)]
        residuals += (Residual(differ, pair) for pair in pairs)
    general = Solution(solution.values, (*solution.residuals, *residuals)).with_names(
        unique | unknown
    )
    binders = tuple(filter(is_unclosed, parts(goal.terms)))
    sides = (general.values, with_names(solution.values, unique))
    closings = (rename(binders, dict(zip(holes, side, strict=True))) for side in sides)
    return Solution(general.values, (*general.residuals, Residual(_same_binder, tuple(closings))))


class NameCase(NamedTuple):
    """A kanren state, and a new name to stand in for each that it leaves unknown."""

    state: Substitution
    stand_ins: Mapping[Unknown, Fresh]


def cases(goal: Goal, case: NameCase) -> Iterator[NameCase]:
    """Split into cases on the names that earlier kanren goals left unknown, and that this goal has.

    Each such name is either new, or equal to a name that the goal or its rules mention.
    """
    state, stand_ins = case
    unnamed = unnamed_in(state)
    terms = term_in(goal.arguments, state) if unnamed else ()
    due = [x for x in unnamed if x.fields[0] in variables(terms) and x.fields[0] not in stand_ins]
    if not due:
        yield case
        return
    x, known = due[0], sorted(free_names(_known(Goal(goal.relation, terms))), key=repr)
    others = [y for y in (*known, *unnamed) if y.ground or y.fields[0] in stand_ins]
    others = [y for y in others if type(y) is type(x)]
    for apart in constrained(state, [Residual(differ, (x, y)) for y in others]):
        new = {**stand_ins, x.fields[0]: unique_name(unnamed[x])}
        yield from cases(goal, NameCase(apart, new))
    for y in others:
        if (same := kanren.unify(x, y, state)) is not False:
            yield from cases(goal, NameCase(same, stand_ins))
