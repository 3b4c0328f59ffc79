"""A program as a whole: its predicates as judgments, as figures, and for checking."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

from strictum.core.errors import InputError
from strictum.notation.sources import from_text
from strictum.programs.model import And, Call, Program
from strictum.programs.running.extent import obstacle, runnable
from strictum.programs.running.goals import query_of
from strictum.programs.running.relations import ClauseRule
from strictum.programs.running.spelling import Language
from strictum.programs.running.terms import Term
from strictum.programs.running.translation import Tables
from strictum.relational.language.rules import Relation
from strictum.relational.tables import Judgment


class LogicProgram(Mapping[str, Judgment]):
    """The predicates of a Twelf or λProlog program that can run, as judgments.

    It stands in the place of a signature, and a judgment in text is then one of its goals.
    """

    def __init__(self, program: Program) -> None:
        self._language = Language(program)

    def term(self, text: str) -> Term:
        """A closed term in the program's language."""
        return self._language.term(from_text(text, "term"))  # type: ignore[no-any-return]

    @cached_property
    def _tables(self) -> Tables:
        return _tables_of(self._language, runnable(self._language.program))

    def __getitem__(self, name: str) -> Judgment:
        if name not in self._tables.predicates:
            self._language.program.predicate(name)
            _tables_of(self._language, [name])  # It says what is in the way.
        return self._tables.predicates[name]

    def __contains__(self, name: object) -> bool:
        return name in self._tables.predicates

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables.predicates)

    def __len__(self) -> int:
        return len(self._tables.predicates)


def language_of(program: LogicProgram) -> Language:
    return program._language


def _tables_of(language: Language, names: Iterable[str]) -> Tables:
    return Tables(language, And(tuple(Call(name, ()) for name in names)))


def tables_for_checking(program: LogicProgram, goal: str | None) -> list[Judgment]:
    """Those that derived a goal, or else all. The grammar has every constructor."""
    tables, roots = program._tables, list[Relation]()
    if goal is not None:
        query = query_of(program._language, from_text(goal, "the saved goal"))
        tables, roots = query.origin.tables, [query.goals[0].relation]
    grammars = map(tables.grammar.table, tables.grammar.sorts)
    return [*roots, *tables.predicates.values(), *grammars]  # type: ignore[list-item]


def as_written(language: Language, name: str) -> Judgment:
    """A table that only shows the clauses of a predicate."""
    if isinstance(fault := obstacle(predicate := language.program.predicate(name)), InputError):
        raise fault
    table = Judgment(name, "")
    table.define(*(ClauseRule(language, c, conclusion=table()) for c in predicate.clauses))
    return table
