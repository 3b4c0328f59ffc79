"""A goal in the language of a program, as a query of its tables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from toolz import unique, valmap

from strictum.calculus.syntax.terms import Flex
from strictum.core.bindings import Bindings, rename, resolve, unify
from strictum.core.errors import Source, warn
from strictum.core.nodes import Hole, Unknown, is_ground
from strictum.documents.checking.steps import left_open
from strictum.documents.notation.styles import UNICODE
from strictum.programs import model
from strictum.programs.model import (
    TRUE,
    Assume,
    Call,
    Claim,
    Clause,
    Equal,
    Not,
    Program,
    subgoals,
)
from strictum.programs.running.contexts import EMPTY, declaring
from strictum.programs.running.extent import free_names
from strictum.programs.running.relations import Compound, Predicate
from strictum.programs.running.spelling import Language
from strictum.programs.running.terms import Sort, Spot, Value, body_of, target, type_of, unknowns_in
from strictum.programs.running.translation import Tables, Translation
from strictum.programs.running.unknowns import Equation, Unknowns
from strictum.programs.terms import names_of, only_under_not, split_binders, terms_of
from strictum.relational.language.constraints import Residual, Solution
from strictum.relational.language.rules import Goal
from strictum.relational.queries import NamedAnswer, Query
from strictum.relational.results.derivations import Derivation, steps


def differences(program: Program, claim: Claim, reached: Iterable[model.Predicate]) -> list[str]:
    """Warnings of where λProlog, which runs left to right, may not give the logical answers."""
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
    """Warn of inputs that are unknown at their call, taking each goal to bind all its variables."""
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


def _is_matched(predicate: model.Predicate, at: int) -> bool:
    heads = (split_binders(clause.head.arguments[at])[1] for clause in predicate.clauses)
    return not all(isinstance(head, Flex) for head in heads)


def _unknown_in(clause: Clause, are_open: Iterable[bool]) -> set[str]:
    given = (M for M, is_open in zip(clause.head.arguments, are_open, strict=True) if not is_open)
    return {*clause.variables} - {*names_of(given)} - only_under_not(clause)


class Asked(NamedTuple):
    """The origin of a derivation. It is saved with the text of its `goal`, so it can be checked."""

    goal: str
    tables: Tables
    sorts: Mapping[str, Sort]


@dataclass(frozen=True)
class ProgramQuery(Query):
    """A query of a program.

    What its answers and derivations leave open becomes an arbitrary term.
    """

    origin: Asked
    _sld_without_size = 12  # A program is written to run depth first, so that search gets most.

    def answers(self, size: int | None = None) -> Iterator[NamedAnswer]:
        """The distinct answers. Equations that remain are listed as text, under "where"."""
        found = map(partial(valmap, self.origin.tables.language.own), super().answers(size))
        return unique(found, lambda answer: tuple(answer.values()))  # type: ignore[no-any-return]

    def _named(self, solution: Solution) -> NamedAnswer:
        answer = dict(zip(self.holes, solution.values, strict=True))
        if is_ground(solution.values):
            return answer
        sorts = self.origin.sorts
        spots = (spot for name in answer for spot in unknowns_in(answer[name], sorts[name], ()))
        unknowns = self._unknowns(spots, solution.residuals)
        own = {name: body_of(value) for name, value in answer.items()}
        values = unknowns.named(own, self.origin.tables.language.program.names)
        answer = {name: rename(value, values) for name, value in answer.items()}
        where = " and ".join(map(self._spelled, unknowns.equations))
        return answer | {"where": where} if where else answer

    def _unknowns(
        self, spots: Iterable[tuple[Unknown, Spot]], residuals: Sequence[Residual]
    ) -> Unknowns:
        tables = self.origin.tables
        return Unknowns(tables.substitution, tables.grammar, spots, residuals)

    def _spelled(self, equation: Equation) -> str:
        line = self.origin.tables.setting.line(declaring(equation.scope))
        sort = target(equation.left.sort)
        sides = (line.term(side, sort) for side in equation[:2])
        return line.sequent(Equal(next(sides), next(sides), type_of(sort))).text(UNICODE)

    def derivations(self, size: int | None = None) -> Iterator[Derivation]:
        return map(self._finished, super().derivations(size))

    def _finished(self, derivation: Derivation) -> Derivation:
        """The derivation made ground, without a root step that only wraps a single predicate."""
        derivation = self._ground(derivation)
        is_compound = isinstance(derivation.conclusion.relation, Compound)
        return (
            derivation.premises[0] if is_compound and len(derivation.premises) == 1 else derivation
        )

    def _ground(self, root: Derivation) -> Derivation:
        listed = list(steps(root))
        spots = [spot for step in listed for spot in _spots(step.conclusion)]
        if not spots:
            return root
        unknowns = self._unknowns(
            spots, [residual for step in listed for residual in left_open(step)]
        )
        unknowns.settle()
        bindings: Bindings = {}
        unify(self.goals[0].arguments, root.conclusion.terms, bindings)
        own = {name: body_of(resolve(hole, bindings)) for name, hole in self.holes.items()}
        values = unknowns.named(own, self.origin.tables.language.program.names)
        built: list[Derivation] = []
        for step in reversed(listed):
            goal = Goal(step.conclusion.relation, rename(step.conclusion.terms, values))
            premises = [built.pop() for _ in step.premises]
            built.append(Derivation(step.rule, goal, premises, self.origin))
        return built[0]


def _spots(goal: Goal) -> Iterable[tuple[Unknown, Spot]]:
    assert isinstance(goal.relation, Predicate)
    return () if is_ground(goal.terms) else goal.relation.unknowns(goal.terms)


def query_of(language: Language, source: Source) -> ProgramQuery:
    claim = language.read(source, "goal")
    tables = Tables(language := language.about(claim), claim.body)
    for difference in differences(language.program, claim, tables.extent.predicates):
        warn(difference)
    translation = Translation(tables, EMPTY, claim.variables)
    translation.denied = only_under_not(claim.conclusion) - {*claim.named}
    goal = translation.whole(claim.conclusion)
    holes = {meta: Hole(name) for name, meta in translation.metas.items()}
    asked: dict[str, Value] = {x: rename(translation.value(x), holes) for x in claim.named}
    origin = Asked(source.text, tables, translation.sorts)
    return ProgramQuery(None, [Goal(goal.relation, rename(goal.terms, holes))], asked, origin)
