"""What the REPL remembers, and what each line does to it."""

from __future__ import annotations

import os
import shlex
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from strictum.calculus.algebra.sets import PatternSet
from strictum.calculus.algebra.space import Space
from strictum.calculus.notation.asking import completed, read_asked
from strictum.calculus.notation.declarations import read_signature
from strictum.calculus.notation.printer import show_name, show_signature
from strictum.calculus.notation.reader import read_context, read_type
from strictum.calculus.notation.scanner import scan
from strictum.calculus.notation.sets import read_question, show_all
from strictum.calculus.solving import by_functions, by_rules
from strictum.calculus.syntax.contexts import EMPTY
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.types import Type
from strictum.cli.console import Console
from strictum.cli.judgments import Request
from strictum.cli.programs import is_goal, program_in
from strictum.cli.rules import figures_named
from strictum.cli.sets import decide, list_patterns
from strictum.core.errors import InputError, Source, UndecidedError, counted, suggestion
from strictum.documents.formats.text import derivation_text, figure_text
from strictum.documents.notation.sources import from_text
from strictum.documents.notation.tokens import END
from strictum.programs.languages.reading import signature_of
from strictum.programs.model import Program
from strictum.relational.language.variations import Calculus
from strictum.relational.queries import Query

_ANSWERS_PER_PAGE = 10
_GOAL = "?-"

_WORDS = {"help": ":help", "?": ":help", ":h": ":help", ":?": ":help"}

HELP = """\
c : a -> a.        add declarations
x : a |- x : ?A    ask a judgment
Not({c E})         work out a set expression, or decide one with ==, <= or in
?- of M A          ask a goal of a loaded program; ?- can be left out before a predicate
(empty line)       the next page of answers
:derive JUDGMENT   its derivations, or a goal's, one at a time
:count JUDGMENT    their number
:instances SET     the instances of a set, smallest first
:context x : a     the parameters of sets, also shared out among zones that are holes
:type A            the type of sets
:load FILE...      start anew from these files, or from lambda
:signature         show the declarations
:rules [NAME]      show the rule tables
help   quit"""


class Session:
    """A line that fails leaves the session as it was."""

    def __init__(self, console: Console, rules: Calculus) -> None:
        self.console = console
        self.rules = rules
        self.signature = Signature((), {})
        self.context = EMPTY
        self.type: Type | None = None
        self._program: Program | None = None
        self._sources: list[Source] = []
        self._pages: Iterator[bool] = iter(())
        self.commands: dict[str, Callable[[str], object]] = {
            ":derive": self._derive,
            ":count": self._count,
            ":instances": self._instances,
            ":context": self._set_context,
            ":type": self._set_type,
            ":load": lambda text: self.load(_file_names(text)),
            ":signature": lambda _: console.write(show_signature(self.signature, console.style)),
            ":rules": self._rules,
            ":help": lambda _: console.write(HELP),
        }

    @property
    def names(self) -> list[str]:
        declared = [*self.signature.names, *(x.name for x in self.context.roster.parameters)]
        return sorted(show_name(name, self.console.style) for name in declared)

    def execute(self, line: str) -> None:
        try:
            self._dispatch(line.strip())
        except InputError as error:
            self.console.note(str(error), heading="error")
        except UndecidedError as limit:
            self.console.note(f"{limit}; there may be more", heading="undecided")
        except KeyboardInterrupt:
            self.console.note("interrupted")

    def _dispatch(self, line: str) -> None:
        line = _WORDS.get(line, line)
        if line.startswith(":"):
            command, _, rest = line.partition(" ")
            if command not in self.commands:
                raise InputError(f"unknown command {command}{suggestion(command, self.commands)}")
            self.commands[command](rest.strip())
            return
        source = from_text(line, "input")
        if line.startswith(_GOAL) or is_goal(self._program, source):
            self._query(line)
            return
        tokens, kinds = scan(source), []
        while tokens.next.kind != END:
            kinds.append(tokens.take().kind)
        if not kinds:
            next(self._pages, None)
        elif "|-" in kinds:
            self._query(line)
        elif kinds[1:2] == [":"]:
            self.signature = read_signature([*self._sources, source])
            self._sources.append(source)
        else:
            try:
                self._set_question(source)
            except InputError as error:
                raise completed(error, self.signature, source) from None

    def load(self, files: Sequence[str]) -> None:
        program = program_in(files, self.console)
        signature = self.signature = signature_of(program)
        self._program = program
        self._sources = [Source(" ".join(files), show_signature(signature))]
        self.context, self.type = EMPTY, None
        types, constants = len(signature.types), len(signature.constants)
        self.console.write(f"{counted(types, 'type')}, {counted(constants, 'constant')}")

    def _set_context(self, text: str) -> None:
        self.context = read_context(self.signature, from_text(text, "input"))

    def _set_type(self, text: str) -> None:
        self.type = read_type(self.signature, from_text(text, "input"))

    def _rules(self, name: str) -> None:
        self.console.write_all(
            figure_text(f, self.console.style) for f in figures_named(name or None, self.rules)
        )

    def _read(self, text: str) -> tuple[Request, Query]:
        source, statement = from_text(text.removeprefix(_GOAL).strip(), "input"), None
        if text.startswith(_GOAL) or is_goal(self._program, source):
            query = self._goal(source)
        else:
            declared = self.signature if self.signature.types else None
            statement = read_asked(declared, source, self.context)
            query = by_rules.query_of(statement, self.rules)
        return Request(statement, query, self.console.meter()), query

    def _goal(self, source: Source) -> Query:
        from strictum.programs.running.goals import query_of
        from strictum.programs.running.spelling import Language

        if self._program is None:
            raise InputError("a goal needs a program: give one with :load FILE")
        return query_of(Language(self._program), source)

    def _page(self, results: Iterator[str], size: int, request: Request | None = None) -> None:
        """Show the first page. Each page has the whole budget."""

        def pages() -> Iterator[bool]:
            total = 0
            while True:
                before = total
                with self.console.meter().running():
                    for text in islice(results, size):
                        self.console.write(text)
                        total += 1
                if total - before < size:
                    break
                self.console.note("-- an empty line asks for more")
                yield True
            if not total:
                self.console.write("no" if request else "none")
            if request and not total:
                self.console.note(request.reason_for_failure(self.console))
            elif total and total == before:
                self.console.note("-- no more")

        self._pages = pages()
        next(self._pages, None)

    def _query(self, text: str) -> None:
        request, query = self._read(text)
        shown = request.shown(query.answers(), self.console)
        self._page(map(request.text, shown), _ANSWERS_PER_PAGE, request)

    def _derive(self, text: str) -> None:
        request, query = self._read(text)
        trees = ("\n".join(derivation_text(d, self.console.style)) for d in query.derivations())
        self._page(trees, 1, request)

    def _count(self, text: str) -> None:
        _, query = self._read(text)
        with self.console.meter().running():
            self.console.write(str(query.count()))

    def _space(self) -> Space:
        if self.type is None and len(self.signature.types) != 1:
            raise InputError("a set needs a type: give one with :type (a judgment needs |-)")
        return Space(
            self.signature, self.context, self.type or self.signature.types[0], by_functions
        )

    def _set_question(self, source: Source) -> None:
        space = self._space()
        question = read_question(space, self.console.budget, source)
        if not isinstance(question, PatternSet):
            decide(space, question, self.console)
        else:
            with self.console.meter().running():
                list_patterns(space, question, self.console)

    def _instances(self, text: str) -> None:
        space = self._space()
        question = read_question(space, self.console.budget, from_text(text, "input"))
        if not isinstance(question, PatternSet):
            raise InputError("only a set has instances, and this is a question")
        shown = show_all(space, question.instances(), self.console.style, explicit=False)
        self._page(iter(shown), _ANSWERS_PER_PAGE)


def _file_names(text: str) -> list[str]:
    """A backslash is part of a name, as on Windows, unless it protects a space."""
    words = shlex.shlex(text.replace("\\ ", "\0"), posix=True)
    words.whitespace_split, words.escape, words.commenters = True, "", ""
    try:
        return [os.path.expanduser(name.replace("\0", " ")) for name in words]
    except ValueError as error:
        raise InputError(f"cannot read these file names: {error}") from None
