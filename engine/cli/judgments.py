"""What `query`, `derive` and the REPL share."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from shlex import quote
from typing import TYPE_CHECKING, NamedTuple

from strictum.calculus.notation.asking import read_asked
from strictum.calculus.notation.printer import show_answers
from strictum.calculus.notation.statements import advised, no_fit
from strictum.calculus.syntax.statements import Statement
from strictum.cli.arguments import DEFAULT_LIMIT
from strictum.cli.console import Console, read_argument
from strictum.cli.programs import is_goal, language_in, program_in
from strictum.core.budget import Meter
from strictum.core.errors import InputError, UndecidedError
from strictum.core.nodes import is_ground
from strictum.programs.languages.reading import signature_of

if TYPE_CHECKING:
    from strictum.relational.queries import Query


class Request(NamedTuple):
    """A goal of a program has no `statement`. The functional engine has no `query`."""

    statement: Statement | None
    query: Query | None
    meter: Meter
    size: int | None = None
    limit: int | None = None

    def shown(
        self, answers: Iterable[Mapping[str, object]], console: Console
    ) -> Iterator[Mapping[str, str]]:
        if self.statement:
            explicit = console.wants_json or not self.statement.form.on_patterns
            return show_answers(self.statement, answers, console.style, explicit=explicit)
        return ({name: str(value) for name, value in answer.items()} for answer in answers)

    def text(self, answer: Mapping[str, str]) -> str:
        """A program's variables have no ?, and none is called `where`."""
        mark = "?" if self.statement else ""
        parts = (
            f"where {value}" if x == "where" and not mark else f"{mark}{x} = {value}"
            for x, value in answer.items()
        )
        return ";  ".join(parts) or "yes"

    def reason_for_failure(self, console: Console) -> str:
        statement = self.statement
        if statement and statement.misfit:
            return no_fit(statement)
        if self.size is not None:
            return f"no answer has size {self.size}"
        if statement and statement.asks_for_inhabitant:
            return "no term has this type in these zones"
        if statement and not is_ground(statement.inputs):
            return advised("no way to fill the holes has a derivation", statement)
        if self.query is None:
            assert statement
            return advised("no derivation; --engine rules says why", statement)
        from strictum.documents.explaining.why_not import why_not

        with suppress(UndecidedError), self.meter.running():
            return why_not(self.query, console.style)
        return "no derivation"


def read_request(options: Namespace, console: Console) -> Request:
    if (options.judgment is None) == (options.goal is None):
        raise InputError("give a judgment, or else a goal of a program with -g")
    if options.size is not None and options.engine != "rules":
        raise InputError("only the rules search by size; use --engine rules")
    if options.goal is not None:
        return _goal(options, console)
    if options.rules is not None and options.engine == "functional":
        raise InputError("the functional engine has no rules to vary; use --engine rules")
    program = options.signature and program_in(options.signature, console)
    signature = signature_of(program) if program else None
    context = read_argument(options.context, "context")
    judgment = read_argument(options.judgment, "judgment")
    if is_goal(program, judgment):
        cause = f"this is a goal of the program, and no judgment; write -g {quote(judgment.text)}"
        raise InputError(cause)
    with (meter := console.meter()).running():
        statement = read_asked(signature, judgment, context)
    is_endless = statement.open_ended and options.size is None
    limit = options.limit or (DEFAULT_LIMIT if is_endless else None)
    query = None if options.engine == "functional" else _query(statement, options)
    return Request(statement, query, meter, options.size, limit)


def _query(statement: Statement, options: Namespace) -> Query:
    from strictum.calculus.solving.by_rules import query_of
    from strictum.cli.variations import read_variation

    query = query_of(statement, read_variation(options.rules))
    return replace(query, thin=options.engine == "kanren")


def _goal(options: Namespace, console: Console) -> Request:
    """Nothing tells ahead whether its answers end."""
    from strictum.programs.running.goals import query_of

    if options.rules or options.context or options.engine == "functional":
        raise InputError(
            "a goal runs on its program's rules: -g takes no --rules, -c or --engine functional"
        )
    language, goal = language_in(options.signature, console), read_argument(options.goal, "goal")
    with (meter := console.meter()).running():
        query = replace(query_of(language, goal), thin=options.engine == "kanren")
    is_bounded = options.size is not None or getattr(options, "count", False)
    return Request(
        None, query, meter, options.size, options.limit or (None if is_bounded else DEFAULT_LIMIT)
    )
