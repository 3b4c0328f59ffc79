"""Guards, which keep a search from putting a term of one sort into a field of another.

A *guard* is a premise that checks the sort of one metavariable. A goal with given inputs has all
its guards, since each is decided at once. On an unknown a guard has to wait, which is slow. So any
other search only gets the guards for the sorts that `flow` finds to be at risk, mostly none.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from strictum.core.forms import Sorts, annotations_of, is_form, sorts_in
from strictum.core.nodes import (
    Node,
    Term,
    Unknown,
    children_of,
    is_ground,
    is_variable,
    parts,
    variables,
)
from strictum.relational.language.clauses import Clause, Premise, Role, flatten
from strictum.relational.language.constraints import Residual, fits
from strictum.relational.language.flow import AtRisk, Flow
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.naming import Naming
from strictum.relational.language.rules import Values, pick


class _Standing(NamedTuple):
    """An unknown, and the sorts of the field that it stands in. Outside a field, there are none."""

    unknown: Unknown
    sorts: Sorts


def _standings(terms: object) -> Iterator[_Standing]:
    pending: list[tuple[Term, Sorts]] = [(terms, ())]
    for term, sorts in pending:
        if is_variable(term):
            yield _Standing(term, sorts)
        elif is_ground(term):
            continue
        elif is_form(term):
            pending += zip(term.fields, map(sorts_in, annotations_of(type(term))), strict=True)
        elif isinstance(term, Node | tuple):
            items = children_of(term) if isinstance(term, Node) else term
            pending += ((item, sorts) for item in items)


def guards_on(values: Values) -> list[Residual]:
    """A guard for each unknown that an answer leaves in a field of a sort."""
    return [Residual(fits, tuple(each)) for each in dict.fromkeys(_standings(values)) if each.sorts]


def _guards(clause: Clause, mode: str = "") -> list[_Standing]:
    """The metavariables that need a guard, each with the sorts to check.

    One needs none if it only stands in fields of those sorts, or an input gives it from one.
    """
    found = list(_standings((clause.conclusion, *(p.arguments for p in clause.premises))))
    given = set(_standings(pick(clause.conclusion, mode, "+"))) if mode else ()
    named = variables(tuple(p.arguments[:2] for p in clause.premises if type(p.relation) is Naming))
    return [
        each
        for each in dict.fromkeys(found)
        if each.sorts and each not in given and each.unknown not in named
        if any(other.unknown is each.unknown and other != each for other in found)
    ]


def guarded(clause: Clause, mode: str = "", at_risk: AtRisk | None = None) -> Clause:
    """The clause with its guards: all, or those for the sorts that are `at_risk`."""
    due = [g for g in _guards(clause, mode) if at_risk is None or g.sorts in at_risk]
    numbered = enumerate(due, len(clause.premises))
    guards = (Premise(fits, tuple(guard), Role.SIDE, position=at) for at, guard in numbered)
    return clause._replace(premises=(*clause.premises, *guards))


def sorts_at_risk(query: Clause) -> AtRisk:
    """The sorts whose fields could get a term of another sort, in a search for this query."""
    return Flow.of_query(query).at_risk if _has_guards(query) else frozenset()


def strays(query: Clause) -> list[set[type]]:
    """For each value that a query asks for, the classes that could only get into it by accident.

    Run backwards, the rules for an evaluation context can copy its hole into the program.
    """
    if not _has_guards(query):
        return []
    flow, given = Flow.of_query(query), parts(tuple(p.arguments for p in query.premises))
    guests = flow.guests() - set(map(type, given))
    return (
        [
            guests.difference(*(flow.classes_within(query.rule, meta) for meta in variables(value)))
            for value in query.conclusion
        ]
        if guests
        else []
    )


def _has_guards(query: Clause) -> bool:
    asked = (p.relation for p in query.premises if isinstance(p.relation, Judgment))
    return bool(_guards(query)) or not all(j.throughout(_needs_no_guards) for j in asked)


def _needs_no_guards(judgment: Judgment) -> bool:
    return not any(_guards(flatten(rule)) for rule in judgment.rules if rule.fact is None)
