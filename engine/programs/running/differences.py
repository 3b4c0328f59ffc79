"""Where a λProlog system, which runs from left to right, may not give the logical answers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from strictum.programs.model import (
    TRUE,
    Assume,
    Call,
    Claim,
    Clause,
    Equal,
    Not,
    Predicate,
    Program,
    subgoals,
)
from strictum.programs.running.extent import free_names
from strictum.programs.terms import names_of, only_under_not, split_binders, terms_of
from strictum.syntax.terms import Flex


def differences(program: Program, claim: Claim, reached: Iterable[Predicate]) -> list[str]:
    if program.language != "elpi":
        return []
    clauses = [claim.body, *(clause for predicate in reached for clause in predicate.clauses)]
    found = [] if program.is_teyjus else [text for c in clauses for text in _wildcards(c)]
    return list(dict.fromkeys([*found, *_unknown_inputs(program, claim)]))


def _wildcards(clause: Clause) -> Iterator[str]:
    for goal in subgoals(clause.body):
        if isinstance(goal, Assume):
            free = free_names(Assume(goal.clause, TRUE))
            if any(name[0] == "_" and name in clause.variables for name in free):
                yield (
                    f"{clause.place}: a _ in a hypothesis is one unknown here, "
                    "but a new one at each use in Elpi"
                )


def _unknown_inputs(program: Program, claim: Claim) -> Iterator[str]:
    """It follows which variables are unknown, and takes any goal to bind all of its own."""
    asked = (claim.body, {*claim.variables} - (only_under_not(claim.body) - {*claim.named}))
    calls: set[tuple[str, tuple[bool, ...]]] = set()
    for clause, unknown in (pending := [asked]):
        for goal in subgoals(clause.body):
            mentions = unknown.intersection(names_of(terms_of(goal)))
            if isinstance(goal, Not) and mentions:
                yield (
                    f"{clause.place}: not waits here until {min(mentions)} is known, "
                    "but λProlog would run it at once"
                )
            elif isinstance(goal, Call):
                callee = program.predicates[goal.predicate]
                are_open = tuple(not unknown.isdisjoint(names_of([M])) for M in goal.arguments)
                if any(are_open[at] and _is_matched(callee, at) for at in callee.inputs or ()):
                    yield (
                        f"{clause.place}: an input of {callee.name} is not known; "
                        "here it is unified with the clauses, but Elpi would only match it"
                    )
                if (callee.name, are_open) not in calls:
                    calls.add((callee.name, are_open))
                    pending += ((own, _unknown_in(own, are_open)) for own in callee.clauses)
            if isinstance(goal, Call | Equal):
                unknown -= mentions  # noqa: PLW2901


def _is_matched(predicate: Predicate, at: int) -> bool:
    heads = (split_binders(clause.head.arguments[at])[1] for clause in predicate.clauses)
    return not all(isinstance(head, Flex) for head in heads)


def _unknown_in(clause: Clause, are_open: Iterable[bool]) -> set[str]:
    given = (M for M, is_open in zip(clause.head.arguments, are_open, strict=True) if not is_open)
    return {*clause.variables} - {*names_of(given)} - only_under_not(clause)
