"""LF as a user writes it: without implicit arguments, and with as few types as will do."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from enum import IntEnum
from itertools import chain, count
from typing import TypeVar

from strictum.programs.languages.shared.writer import Text, Writer
from strictum.programs.languages.twelf.dependent.terms import (
    Constant,
    Head,
    Lam,
    Pi,
    Root,
    Term,
    Unknown,
    Variable,
    applied,
    as_variable,
    family_in,
    heads_in,
    resolved,
    telescope,
)

T = TypeVar("T")


class Detail(IntEnum):
    """Which terms of dependent types are written with their types."""

    NONE = 0
    VARIABLES = 1  # Each unknown under a binder, where it first stands.
    BINDERS = 2  # The bound variables too.
    ALL = 3


class Printer:
    """The `blanks` are written `_`, and so is any unknown that stands just once."""

    def __init__(
        self, writer: Writer, detail: Detail = Detail.NONE, blanks: Collection[Head] = ()
    ) -> None:
        self._writer, self._detail, self._blanks = writer, detail, blanks
        self._uses = Counter[Head]()
        self._names: dict[Head, str] = {}
        self._ascribed: set[Head] = set()
        self._scope: list[str] = []

    def type(self, type_: Term) -> str:
        return self._twice(lambda: self._type(type_).text)

    def clause(self, type_: Term) -> list[str]:
        """Its head, and its premises in the order that they are solved. It has no other Π."""
        variables, head = telescope(type_)
        parts = [head, *(x.type for x in reversed(variables))]
        return self._twice(lambda: [self._premise(part) for part in parts])

    def _twice(self, written: Callable[[], T]) -> T:
        """The first pass counts how often each unknown is written."""
        self._is_counting = True
        written()
        self._names, self._ascribed, self._is_counting = {}, set(), False
        return written()

    def _premise(self, type_: Term) -> str:
        return self._type(type_).grouped if isinstance(type_, Pi) else self._type(type_).as_operand

    def _type(self, type_: Term) -> Text:
        if isinstance(type_, Root):
            return self._root(type_)
        x = type_.variable
        if x not in heads_in(type_.body):
            text = f"{self._premise(x.type)} -> {self._type(type_.body).text}"
        else:
            domain = self._type(x.type).text
            text = f"{{{self._enter(x)}:{domain}}} {self._type(type_.body).text}"
            self._scope.pop()
        return Text(text, is_compound=True, is_open=True)

    def _term(self, term: Term, type_: Term) -> Text:
        term = resolved(term)
        is_dependent = bool(telescope(type_).target.arguments)
        if isinstance(term, Root) and term.head in self._blanks:
            return Text("_")
        if isinstance(type_, Pi):
            return self._function(term, type_)
        assert isinstance(term, Root)
        is_new = isinstance(term.head, Unknown) and term.head not in self._ascribed
        needed = Detail.VARIABLES if is_new and self._scope else Detail.ALL
        self._ascribed.add(term.head)
        text = self._root(term)
        if is_dependent and self._detail >= needed:
            return Text(f"({text.as_operand} : {self._type(type_).text})")
        return text

    def _function(self, term: Term, type_: Pi) -> Text:
        domain = type_.variable.type
        x = Variable(term.variable.name if isinstance(term, Lam) else "x", domain)
        body = resolved(applied(term, [Root(x)]))
        if self._detail is Detail.NONE and isinstance(body, Root) and body.arguments:
            shorter = Root(body.head, body.arguments[:-1])
            is_redex = as_variable(body.arguments[-1]) is x and x not in heads_in(shorter)
            if is_redex and not isinstance(body.head, Constant):
                return self._root(shorter)
        annotation = f":{self._type(domain).text}" if self._detail >= Detail.BINDERS else ""
        text = f"[{self._enter(x)}{annotation}] {self._term(body, applied(type_, [Root(x)])).text}"
        self._scope.pop()
        return Text(text, is_compound=True, is_open=True)

    def _root(self, root: Root) -> Text:
        head, type_, texts = root.head, root.head.type, []
        for at, argument in enumerate(root.arguments):
            assert isinstance(type_, Pi)
            if not (isinstance(head, Constant) and at < head.implicit):
                texts.append(self._term(argument, type_.variable.type))
            type_ = applied(type_, [argument])
        if isinstance(head, Constant):
            return self._writer.application(head.name, texts)
        return Text(" ".join([self._name(head, texts), *(t.grouped for t in texts)]), bool(texts))

    def _name(self, head: Head, arguments: Sequence[Text]) -> str:
        if not isinstance(head, Unknown):
            return self._names.get(head, head.name)
        self._uses[head] += self._is_counting
        if self._uses[head] == 1 and not (self._scope or arguments):
            return "_"  # Under a binder, _ could depend on the bound variable.
        if head not in self._names:
            initial = "F" if isinstance(head.type, Pi) else family_in(head.type).name[:1].upper()
            stem = initial if "A" <= initial <= "Z" else "X"
            self._names[head] = self._unused([stem], stem, self._names.values())
        return self._names[head]

    def _enter(self, variable: Variable) -> str:
        name = self._names[variable] = self._unused("xyzwv", "x", self._scope)
        self._scope.append(name)
        return name

    def _unused(self, first: Sequence[str], stem: str, taken: Collection[str]) -> str:
        names = chain(first, (f"{stem}{number}" for number in count(1)))
        return next(x for x in names if x not in taken and x not in self._writer.globals)
