"""From the draft to what a person would write: nothing unused, and no needless detour."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace

from strictum.calculus.syntax.terms import Flex, Term, apply
from strictum.core.nodes import Node
from strictum.core.recursion import reachable
from strictum.programs.model import (
    And,
    Assume,
    Call,
    Clause,
    Equal,
    Forall,
    Goal,
    conjuncts,
    subgoals,
)
from strictum.programs.negation.draft import CURRENT_LEVEL, FIRST_LEVEL, LEVEL, NEXT_LEVEL, Draft
from strictum.programs.terms import called, mapped_clause, names_of, rebuilt, with_terms


def _clauses(draft: Draft) -> list[Clause]:
    return [clause for predicate in draft.predicates.values() for clause in predicate.clauses]


def _rewrite_all(draft: Draft, change: Callable[[Goal], Goal]) -> None:
    for predicate in draft.predicates.values():
        predicate.clauses = [mapped_clause(clause, change) for clause in predicate.clauses]


def _reach(draft: Draft, starts: Iterable[str]) -> set[str]:
    def callees(name: str) -> list[str]:
        clauses = draft.predicates[name].clauses if name in draft.predicates else []
        return [callee for clause in clauses for callee in called(clause.body)]

    return set(reachable(starts, callees))


def _assumptions(draft: Draft) -> list[Assume]:
    return [
        goal
        for clause in _clauses(draft)
        for goal in subgoals(clause.body)
        if isinstance(goal, Assume)
    ]


def _called_under(draft: Draft, markers: Collection[str]) -> set[str]:
    inside = (a.goal for a in _assumptions(draft) if a.clause.head.predicate in markers)
    return _reach(draft, (name for goal in inside for name in called(goal)))


def remove_unused(draft: Draft, roots: Sequence[str]) -> None:
    """Drop clauses that cannot succeed, markers never asked for, and what is never called."""
    markers = {marker.predicate for marker in draft.markers.values()}
    while True:
        before = _clauses(draft), len(draft.predicates)
        reach = {name: _reach(draft, [name]) for name in draft.predicates}

        def if_asked_for(goal: Goal, reach: dict[str, set[str]] = reach) -> Goal:
            if isinstance(goal, Assume) and (marker := goal.clause.head.predicate) in markers:
                is_asked = any(marker in reach.get(name, ()) for name in called(goal.goal))
                return goal if is_asked else goal.goal
            return goal

        _rewrite_all(draft, if_asked_for)
        in_force = {
            marker: _called_under(draft, [marker]) for marker in markers & draft.predicates.keys()
        }
        hopeless = _hopeless(draft, markers)
        for name, predicate in draft.predicates.items():
            absent = hopeless | {marker for marker, users in in_force.items() if name not in users}
            predicate.clauses = [c for c in predicate.clauses if absent.isdisjoint(called(c.body))]
        used = _reach(draft, roots) | {goal.clause.head.predicate for goal in _assumptions(draft)}
        draft.predicates = {name: p for name, p in draft.predicates.items() if name in used}
        if before == (_clauses(draft), len(draft.predicates)):
            return


def _hopeless(draft: Draft, markers: set[str]) -> set[str]:
    """The predicates without clauses, and the helpers without a base case.

    A negation without a base case is kept: it holds of parameters that its caller declares.
    """
    empty = {name for name, p in draft.predicates.items() if not p.clauses} - markers
    hopeless = empty | (draft.predicates.keys() & draft.helpers)
    while productive := {
        name
        for name in hopeless
        if any(
            hopeless.isdisjoint(called(clause.body)) for clause in draft.predicates[name].clauses
        )
    }:
        hopeless -= productive
    return hopeless


def merge_equal_variables(draft: Draft) -> None:
    """`p X Y :- X = Y, q Y` becomes `p X X :- q X`."""

    def variable(term: Term) -> str | None:
        names = (name for name in names_of([term]) if name in draft.variables)
        return next((name for name in names if draft.value(name) is term), None)

    def merged(clause: Clause) -> Clause:
        goals = conjuncts(clause.body)
        for goal in (goal for goal in goals if isinstance(goal, Equal)):
            if (kept := variable(goal.left)) and (lost := variable(goal.right)):
                shorter = replace(clause, body=And(tuple(g for g in goals if g is not goal)))
                return merged(_renamed(shorter, lost, kept))
        return clause

    for predicate in draft.predicates.values():
        predicate.clauses = list(map(merged, predicate.clauses))


def _renamed(clause: Clause, old: str, new: str) -> Clause:
    def change(node: Node) -> Node:
        return Flex(new, node.arguments) if isinstance(node, Flex) and node.name == old else node

    return with_terms(clause, lambda term: rebuilt(term, change))


def pass_levels(draft: Draft, entries: Sequence[str], numbered: Collection[str]) -> list[str]:
    """Give the current level, as a first argument, to the predicates that need it.

    Returns the predicates to call from outside, which start at the first level.
    """
    numbering = {
        name
        for name, predicate in draft.predicates.items()
        for clause in predicate.clauses
        for goal in subgoals(clause.body)
        if isinstance(goal, Assume) and goal.clause.head.predicate in numbered
    }
    under = _called_under(draft, numbered)
    threaded = {name for name in under if _reach(draft, [name]) & numbering}

    def call_at(call: Call, level: Term) -> Call:
        return (
            Call(call.predicate, (level, *call.arguments)) if call.predicate in threaded else call
        )

    def at_level(goal: Goal, level: Term) -> Goal:
        match goal:
            case And(goals):
                return And(tuple(at_level(inner, level) for inner in goals))
            case Forall(parameter, type_, inner):
                return Forall(parameter, type_, at_level(inner, level))
            case Assume(Clause(head=Call(name, (*others, last))) as clause, inner) if (
                last is CURRENT_LEVEL
            ):
                hypothesis = replace(clause, head=Call(name, (*others, level)))
                return Assume(hypothesis, at_level(inner, apply(NEXT_LEVEL, [level])))
            case Assume(clause, inner):
                return Assume(clause, at_level(inner, level))
            case Call():
                return call_at(goal, level)
        return goal

    def from_outside(inner: str) -> str:
        types = draft.predicates[inner].types
        entry = draft.predicate(draft.wanted[inner], types)
        arguments = tuple(draft.fresh(type_) for type_ in types)
        draft.add(entry, arguments, Call(inner, arguments))
        return entry

    outer = [from_outside(entry) if entry in threaded else entry for entry in entries]
    for name, predicate in draft.predicates.items():
        level = draft.fresh(LEVEL) if name in threaded else FIRST_LEVEL
        predicate.clauses = [
            replace(clause, head=call_at(clause.head, level), body=at_level(clause.body, level))
            for clause in predicate.clauses
        ]
        if name in threaded:
            predicate.types = (LEVEL, *predicate.types)
            predicate.inputs = (0, *(at + 1 for at in predicate.inputs or ()))
            draft.wanted[name] += "_at"
    return outer


def inline_markers(draft: Draft) -> None:
    """Where a marker m only serves `q X :- m X`, assume q of the parameter instead."""
    for marker in (m.predicate for m in draft.markers.values() if m.predicate in draft.predicates):
        uses = [clause for clause in _clauses(draft) if marker in called(clause.body)]
        if not all(_only_forwards(clause) and len(clause.head.arguments) == 1 for clause in uses):
            continue

        def assume_users(goal: Goal, marker: str = marker, uses: list[Clause] = uses) -> Goal:
            if not (isinstance(goal, Assume) and goal.clause.head.predicate == marker):
                return goal
            arguments, goal = goal.clause.head.arguments, goal.goal
            for use in reversed(uses):
                goal = Assume(Clause(Call(use.head.predicate, arguments)), goal)
            return goal

        for predicate in draft.predicates.values():
            predicate.clauses = [clause for clause in predicate.clauses if clause not in uses]
        _rewrite_all(draft, assume_users)
        del draft.predicates[marker]


def _only_forwards(clause: Clause) -> bool:
    """Whether the clause is `p X₁ … Xₙ :- q X₁ … Xₙ`, for distinct variables of atomic type."""
    arguments = clause.head.arguments
    distinct = all(isinstance(x, Flex) for x in arguments) and len(set(arguments)) == len(arguments)
    match clause.body:
        case And((Call(_, passed),)):
            return distinct and passed == arguments
    return False


def absorb_helper(draft: Draft, entry: str) -> str:
    """If the entry is just another name for a helper, let the helper have that name."""
    match draft.predicates[entry].clauses:
        case [clause] if (
            _only_forwards(clause) and (helper := called(clause.body)[0]) in draft.generic
        ):
            if entry not in _reach(draft, [helper]):
                draft.wanted[helper] = draft.wanted[entry]
                del draft.predicates[entry]
                return helper
    return entry
