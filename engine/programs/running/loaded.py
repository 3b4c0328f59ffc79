"""A program as a whole: its predicates as judgments, as figures, and for checking."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from random import Random
from typing import cast

from strictum.core.budget import Meter
from strictum.documents.notation.sources import from_text
from strictum.documents.notation.styles import UNICODE
from strictum.falsification.falsifying import Quota
from strictum.falsification.outcomes import Outcome
from strictum.programs.model import Program
from strictum.programs.running.claims import claim_tested
from strictum.programs.running.extent import obstacle, runnable
from strictum.programs.running.goals import query_of
from strictum.programs.running.relations import ClauseRule
from strictum.programs.running.spelling import Language
from strictum.programs.running.terms import Term
from strictum.programs.running.translation import Tables, tables_of
from strictum.relational.queries import Query
from strictum.relational.tables import Judgment


class LogicProgram(Mapping[str, Judgment]):
    """The predicates of a Twelf or λProlog program that can run, as judgments.

    It stands in the place of a signature, and a judgment in text is then one of its goals.
    """

    def __init__(self, program: Program) -> None:
        self._language = Language(program)

    def term(self, text: str) -> Term:
        """A closed term in the program's language."""
        return cast("Term", self._language.term(from_text(text, "term")))

    @cached_property
    def _tables(self) -> Tables:
        return tables_of(self._language, runnable(self._language.program))

    def __getitem__(self, name: str) -> Judgment:
        if name not in self._tables.predicates:
            self._language.program.predicate(name)
            # This raises an error that says why the predicate cannot run.
            tables_of(self._language, [name])
        return self._tables.predicates[name]

    def __contains__(self, name: object) -> bool:
        return name in self._tables.predicates

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables.predicates)

    def __len__(self) -> int:
        return len(self._tables.predicates)

    def _query(self, goal: str) -> Query:
        return query_of(self._language, from_text(goal, "goal"))

    def _tested(self, claim: str, quota: Quota, random: Random, meter: Meter) -> Outcome:
        read = self._language.read(from_text(claim, "claim"), "claim")
        return claim_tested(self._language, read, quota, random, meter, UNICODE)

    def _tables_for(self, goal: str | None) -> list[Judgment]:
        """The tables that derived a goal, or else all.

        The grammar's tables name every constructor.
        """
        query = (
            None if goal is None else query_of(self._language, from_text(goal, "the saved goal"))
        )
        tables = query.origin.tables if query else self._tables
        roots = [cast("Judgment", query.goals[0].relation)] if query else []
        return [
            *roots,
            *tables.predicates.values(),
            *map(tables.grammar.table, tables.grammar.sorts),
        ]


def as_written(language: Language, name: str) -> Judgment:
    """A table that only shows the clauses of a predicate."""
    if fault := obstacle(language.program, predicate := language.program.predicate(name)):
        raise fault
    table = Judgment(name, "")
    table.define(*(ClauseRule(language, c, conclusion=table()) for c in predicate.clauses))
    return table
