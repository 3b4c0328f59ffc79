"""Terms, goals and clauses of the tables, written in the language of their program."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import cache
from typing import Literal, NamedTuple, TypeAlias

from toolz import dissoc

from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import Const, Head, Parameter, Term
from strictum.calculus.syntax.types import Type
from strictum.core.errors import InputError, Source
from strictum.core.nodes import Node, is_variable, parts
from strictum.documents.notation.styles import Style
from strictum.programs.languages.lambda_prolog.writer import ElpiWriter
from strictum.programs.languages.shared.writer import Writer
from strictum.programs.languages.twelf.writer import TwelfWriter
from strictum.programs.model import (
    NO_HEAD,
    TRUE,
    And,
    Assume,
    Call,
    Claim,
    Clause,
    Equal,
    Forall,
    Goal,
    Program,
    subgoals,
)
from strictum.programs.running import terms
from strictum.programs.running.contexts import Context, Declared, Hypothesis, entries
from strictum.programs.running.encoding import Decoder, Encoder
from strictum.programs.running.terms import Scope, Sort, Value, body_of, sort_of, type_of
from strictum.programs.terms import canonical, mapped_clause
from strictum.relational.language.rules import Values

_LANGUAGE_OF_TYPE: dict[str, str] = {}
_Step: TypeAlias = tuple[Parameter, Type] | Clause


class Sequent(NamedTuple):
    context: str
    goal: str

    def text(self, style: Style) -> str:
        sides = [self.context, self.goal] if self.context else [self.goal]
        return style.symbols(" ⊢ ").join(map(style.verbatim, sides))


class Language:
    """Reads and writes the terms of one program. All its tables share its constructors."""

    def __init__(self, program: Program) -> None:
        if program.reader is None:
            raise InputError("only a Twelf or λProlog program runs as tables")
        self.program, self._reader = program, program.reader
        for atom in program.signature.types:
            _LANGUAGE_OF_TYPE.setdefault(atom.name, program.language)
        self.constructor = cache(lambda name, sort: terms.constructor(name, sort, self.show))

    def read(self, source: Source, what: Literal["goal", "claim", "term"]) -> Claim:
        claim: Claim = getattr(self._reader, what)(source)
        self.program = self._reader.program
        return claim

    def about(self, claim: Claim) -> Language:
        """The language of the program that a claim has for itself, or else this one."""
        if claim.program is None:
            return self
        language = copy(self)
        language.program = claim.program
        return language

    def constant(self, constant: Const) -> type[terms.Term]:
        return self.constructor(constant.name, sort_of(self.program.signature.constants[constant]))

    def term(self, source: Source) -> Value:
        claim = self.read(source, "term")
        if claim.variables:
            raise InputError("a term in text must be closed, and this has a variable", claim.place)
        assert isinstance(claim.conclusion, Equal)
        sort = sort_of(claim.conclusion.type)
        return self.own(Encoder(self.constant).term(claim.conclusion.left, sort))

    def own(self, value: Value) -> Value:
        """Mark a term as coming from this program, so that it prints in the program's language."""
        if isinstance(value, terms.Term):
            vars(value)["language"] = self.program.language
        return value

    def show(self, value: Value) -> str:
        return _shown(self.program, value)

    def rule(self, clause: Clause) -> tuple[list[Sequent], Sequent]:
        """The premises and the conclusion of a clause, as text."""
        writer = _writer(self.program, clause, {x: x for x in clause.variables if x[0] != "_"})
        head = Sequent("", writer.goal(clause.head).text)
        return list(_premises(writer, clause.body, [])), head


def show_term(value: Value) -> str:
    """A term as text in the language of its program.

    A term without constants is one node for all programs. It takes the language of the program that
    last gave it out, or else of the first that declared its type.
    """
    constants = (part for part in parts(value) if hasattr(part, "show"))
    if constant := next(constants, None):
        return str(constant.show(value))
    language = _LANGUAGE_OF_TYPE.get(terms.target(terms.sort_of_head(value)))
    language = getattr(value, "language", language or "twelf")
    return _shown(Program(language, Signature((), {}), {}, frozenset()), value)


def _shown(program: Program, value: Value) -> str:
    decoder = Decoder(lambda _, scope: scope)
    term = decoder.term(value, terms.sort_of_head(value), ())
    return _writer(program, Clause(Call("", (term,))), decoder.names).term(term).text


def _writer(program: Program, clause: Clause, names: Mapping[str, str]) -> Writer:
    """A writer for one clause, some of whose variables have `names` already."""
    kind = ElpiWriter if program.language == "elpi" else TwelfWriter
    writer = kind(program, program.signature, {}, keeps_fixities=True)
    writer.begin(clause, names)
    return writer


def _entries(writer: Writer, steps: Iterable[_Step], outer: Sequence[str] = ()) -> list[str]:
    """The texts of a context, after those of the `outer` one."""
    texts = [*outer]
    for step in steps:
        if not isinstance(step, Clause):
            texts.append(f"{writer.bind(step[0])} : {writer.type(step[1]).text}")
        elif writer.is_type(step):
            texts[-1] = f"{texts[-1].partition(' ')[0]} : {writer.hypothesis(step).text}"
        elif step.head.predicate not in writer.program.typing:
            texts.append(writer.hypothesis(step).grouped)
    return texts


def _premises(writer: Writer, body: Goal, context: Sequence[str]) -> Iterator[Sequent]:
    for goal in writer.shown(body):
        if isinstance(goal, Forall):
            inner = _entries(writer, [(goal.parameter, goal.type)], context)
            yield from _premises(writer, goal.goal, inner)
            writer.unbind(goal.parameter)
        elif isinstance(goal, Assume):
            yield from _premises(writer, goal.goal, _entries(writer, [goal.clause], context))
        else:
            yield Sequent(", ".join(context), writer.goal(goal).text)


class Line:
    """Spells one goal in its context. `relevant` says which binders an unknown may use."""

    def __init__(
        self,
        language: Language,
        hypotheses: Mapping[str, Hypothesis],
        relevant: Callable[[Sort, Scope], Scope],
        context: Context,
    ) -> None:
        self._language, self._decoder = language, Decoder(relevant)
        self._steps: list[_Step] = []
        self._binders: list[tuple[Term, Sort]] = []
        for at, entry in enumerate(entries(context)):
            if isinstance(entry, Declared):
                self._binders.append((parameter := Parameter(f"%{at}"), entry.sort))
                self._steps.append((parameter, type_of(entry.sort)))
            else:
                self._steps.append(self.instance(hypotheses[entry.name], entry.values))

    def term(self, value: Value, sort: Sort) -> Term:
        return self._decoder.term(value, sort, self._binders)

    def instance(self, hypothesis: Hypothesis, values: Values) -> Clause:
        clause, sorts, _ = hypothesis
        given = dict(zip(sorts, map(self.term, values, sorts.values()), strict=True))
        if hypothesis.is_atomic and clause.head.predicate:
            return Clause(Call(clause.head.predicate, tuple(given.values())))
        inner = [goal.clause for goal in subgoals(Assume(clause, TRUE)) if type(goal) is Assume]
        # An unknown that is still the variable of its name stays as it was written.
        pairs = zip(sorts, map(body_of, values), strict=True)
        typed = [name for name, body in pairs if is_variable(body) and body.token == name]
        given = dissoc(given, *typed)
        self._decoder.unknowns |= {name: sorts[name] for name in typed}
        self._decoder.names |= {name: name for name in typed if name[0] != "_"}
        variables = {name: type_of(sort) for name, sort in self._decoder.unknowns.items()}
        variables |= {name: A for each in inner for name, A in each.variables.items()}
        types = variables | {x.name: type_of(sort) for x, sort in self._binders}  # type: ignore[union-attr]
        types |= {g.parameter.name: g.type for g in subgoals(clause.body) if type(g) is Forall}
        program = self._language.program
        constants = ChainMap(self._decoder.constants, program.signature.constants)  # type: ignore[arg-type]

        def type_of_head(head: Head) -> Type:
            return types[head.name] if isinstance(head, Parameter) else constants[head]  # type: ignore[index]

        def filled(term: Term, type_: Type) -> Term:
            return canonical(term, type_, type_of_head, variables, given)

        def change(goal: Goal) -> Goal:
            if isinstance(goal, Call) and goal.arguments:
                expected = program.predicates[goal.predicate].types
                return replace(goal, arguments=tuple(map(filled, goal.arguments, expected)))
            if isinstance(goal, Equal):
                return Equal(filled(goal.left, goal.type), filled(goal.right, goal.type), goal.type)
            return goal

        return mapped_clause(clause, change)

    def sequent(self, goal: Goal | Clause | Term) -> Sequent:
        held = Call("", (goal,)) if isinstance(goal, Node) else goal
        steps = (step for step in (*self._steps, held) if not isinstance(step, tuple))
        whole = And(tuple(Assume(s, TRUE) if isinstance(s, Clause) else s for s in steps))
        types = {name: type_of(sort) for name, sort in self._decoder.unknowns.items()}
        clause = Clause(NO_HEAD, whole, types)
        writer = _writer(self._language.program, clause, self._decoder.names)
        context = _entries(writer, self._steps)
        if isinstance(goal, Node):
            return Sequent(", ".join(context), writer.term(goal).text)
        last = writer.hypothesis(goal) if isinstance(goal, Clause) else writer.goal(goal)
        return Sequent(", ".join(context), last.text)
