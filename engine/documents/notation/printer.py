"""Writing values so that they read back. A built-in calculus hands in a `Notation` of its own."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from importlib import import_module
from itertools import count, pairwise
from string import Formatter
from typing import Protocol, TypeAlias

from strictum.core.binders import opened
from strictum.core.budget import spend
from strictum.core.forms import Annotation, annotations_of, is_class, is_declared, named_in
from strictum.core.mixfix import LATEX_FIELD, Placeholder
from strictum.core.names import Fresh, listed, unused
from strictum.core.nodes import Hole, Node, Term, Unknown, is_variable, parts
from strictum.core.sequences import unchained
from strictum.documents.notation.forms import (
    dangling_in,
    language_of,
    last_placeholder,
    lexicon_of,
    needs_parentheses,
    outline,
)
from strictum.documents.notation.styles import UNICODE, Style

# Text, an action to take on the way, or a value; one that could pass for those is in a tuple.
Pieces: TypeAlias = Sequence[object]

_PARTS_PER_STEP = 8


@dataclass
class _Name:
    """The name of a variable of a user's language, or any other `str` in a field for one."""

    text: str
    is_variable: bool = True


class _Gap(str):
    """A place between two parts of a notation. It is a space if they would be read as one."""


_GAP, _AFTER_NUMBER = _Gap(), _Gap()  # Only a digit can go on a number, or make one of a minus.


class Notation(Protocol):
    """How a built-in calculus writes its nodes. Their classes name it, as their `_notation`."""

    def pieces(self, printer: Printer, node: Node) -> Pieces:
        """What the node is printed as."""

    def is_compound(self, node: Node) -> bool:
        """Whether the node needs parentheses as an operand."""

    def names(self, node: Node) -> Iterable[str]:
        """The names that the node itself mentions, apart from those in its fields."""

    def enter(self, printer: Printer, node: Node) -> None:
        """If the node is a binder, keep its variable in scope for the lines that follow."""

    def as_saved(self, node: Node) -> tuple[str, Iterable[object]] | None:
        """A key and the parts for JSON, unless the node is saved by its class and its fields."""


_notation_called: Callable[[str], Notation] = cache(import_module)


def notation_of(value: object) -> Notation | None:
    name = value._notation if isinstance(value, Node) else None
    return _notation_called(name) if name else None


def names_in(value: object) -> set[str]:
    """The names that a value mentions. A printer must not invent any of them."""
    names: set[str] = set()
    for part in parts(value):
        if notation := notation_of(part):
            names.update(notation.names(part))
        elif isinstance(part, Node) and part._is_variable and isinstance(part.fields[0], str):
            names.add(part.fields[0])
    return names


class Printer:
    """Prints the values of one line, and invents the names that they lack.

    No invented name is `reserved`. `binders` proposes names for bound variables, and
    `scope` has those already in use. Unless `explicit`, what a type determines is
    left out. Fresh existential variables are named after the letter `fresh`.
    """

    room = math.inf  # After so many parts of a value, the others are left out.
    context_types = True

    def __init__(
        self,
        style: Style = UNICODE,
        *,
        reserved: Collection[str] = (),
        binders: Mapping[Node, str] | None = None,
        scope: Mapping[Node, str] | None = None,
        explicit: bool = True,
        fresh: str = "Z",
    ) -> None:
        self.style = style
        self.explicit = explicit
        self.scope: dict[Node, str] = dict(scope or {})
        self._reserved = reserved
        self.binders = binders or {}
        self._in_use = set(self.scope.values())
        self.fresh_names = (f"{fresh}{index or ''}" for index in count())
        self._language: frozenset[Annotation] = frozenset()

    def show(self, value: object) -> str:
        written: list[str] = []
        pending: list[object] = [(value,)]
        shown = 0
        while pending:
            item = pending.pop()
            if isinstance(item, str):
                written.append(item)
            elif isinstance(item, partial):
                item()
            elif shown >= self.room:
                written.append(self.style.symbols("…"))
            else:
                if not shown % _PARTS_PER_STEP:
                    spend()
                shown += 1
                pending += reversed(self._pieces(item[0] if type(item) is tuple else item))
        return self._joined(written) if self._language else "".join(written)

    def _joined(self, written: list[str]) -> str:
        pieces = [piece for piece in written if piece or type(piece) is _Gap]
        for at in range(len(pieces) - 2, 0, -1):
            if type(gap := pieces[at]) is _Gap:
                before, after = pieces[at - 1][-1:], pieces[at + 1][:1]
                if gap is _AFTER_NUMBER:
                    pieces[at] = " " if after.isdecimal() else ""
                else:
                    pieces[at] = " " if lexicon_of(self._language).would_join(before, after) else ""
        return "".join(pieces)

    def is_free(self, name: str) -> bool:
        return name not in self._reserved and name not in self._in_use

    def bind(self, variable: Node, name: str) -> str:
        self.scope[variable] = name
        self._in_use.add(name)
        return name

    def unbind(self, variable: Node, shadowed: str | None = None) -> None:
        """Free the name of the variable, which goes back to the `shadowed` one if it had one."""
        self._in_use.remove(self.scope.pop(variable))
        if shadowed:
            self.scope[variable] = shadowed

    def fill(self, template: str, values: Sequence[object]) -> str:
        """A template of `str.format`, such as the notation of a judgment."""
        written, following = [], count()
        for text, field, item, _ in Formatter().parse(template):
            at = None if field is None else int(field) if field else next(following)
            written.append(self._before(text, None if at is None else values[at]))
            if at is not None:
                shown = self.item(values[at], item) if item else self.show(values[at])
                is_zone = at < 3 and template.startswith("{}; {}; {}")
                written.append(self.style.zone(at, shown) if is_zone else shown)
        return "".join(written)

    def fill_latex(self, latex: str, template: str, values: Sequence[object]) -> str:
        """The `latex` of a judgment. Its notation still says which arguments get parentheses."""
        fields = [(f, item) for _, f, item, _ in Formatter().parse(template) if f is not None]
        items = {int(field) if field else at: item for at, (field, item) in enumerate(fields)}
        return "".join(
            part if isinstance(part, str) else self.item(values[part], items.get(part) or "")
            for part in _latex_parts(latex)
        )

    def _before(self, text: str, value: object) -> str:
        """An entry of a map may have its own sign in place of the colon."""
        return (
            "" if text == ":" and getattr(value, "_is_entry", False) else self.style.symbols(text)
        )

    def item(self, items: object, which: str) -> str:
        """A field such as `{0:n}`. Only a printer that knows lists can pick an item."""
        if which == "list":
            return self.style.symbols(", ").join(map(self.show, self.members(items)))
        is_loose = which == "atom" and precedence_of(items) < math.inf
        return f"({self.show(items)})" if is_loose else self.show(items)

    def _pieces(self, value: object) -> Pieces:
        if isinstance(value, Node) and value._notation:
            return _notation_called(value._notation).pieces(self, value)
        return self.pieces(value)

    def pieces(self, value: object) -> Pieces:
        """What a value is printed as: finished text, and the values within it."""
        if is_variable(value):
            return [self.style.symbols(name_of_unknown(value))]
        if isinstance(value, _Name):
            return [self._user_name(value)]
        if not isinstance(value, Node | tuple):
            return [self.style.symbols(str(value))]
        if isinstance(value, tuple):
            return self._listed("(", value, ",)" if len(value) == 1 else ")")
        if isinstance(value, Fresh):
            return [self._user_name(_Name(self._spelling(value)))]
        fields = opened(value, self._spelling) if value._binders else value.fields
        if is_class(form := type(value)):
            if form not in self._language:
                self._language |= language_of(form)
            fields = list(
                map(partial(_with_names, form._is_variable), fields, annotations_of(form))
            )
        if value._latex and self.style.is_latex:
            return self._in_latex(form, fields)
        if value._mixfix:
            return self._written(form, fields)
        opening, items, closing = value._spelling()
        return self._listed(opening, fields if items is value.fields else items, closing)

    def _user_name(self, name: _Name) -> str:
        """In backticks if it would not read back. Text such as an operator stays as it is."""
        text, style = name.text, self.style
        is_name = name.is_variable or lexicon_of(frozenset()).spells(text)
        if style.reads_back and is_name and not lexicon_of(self._language).spells(text):
            return style.quoted(text)
        return style.letter(text) if name.is_variable else style.symbols(text)

    def _listed(self, opening: str, items: Sequence[object], closing: str) -> Pieces:
        inside = [piece for item in items for piece in (self.style.symbols(", "), (item,))][1:]
        return [self.style.symbols(opening), *inside, self.style.symbols(closing)]

    def members(self, items: object) -> Sequence[object]:
        """Of a tuple that has brackets around it already."""
        firsts, end = unchained(items)
        return [*firsts, *listed(end)]

    def _spelling(self, name: object) -> str:
        """Of a variable of a user's language. One that a rule made up is like no other in scope."""
        if not isinstance(name, Fresh):
            return str(name)
        if name not in self.scope:
            self.bind(name, str(unused(name.hint, {*self._in_use, *self._reserved})))
        return self.scope[name]

    def _written(self, form: type[Node], fields: Sequence[Term]) -> Pieces:
        assert form._mixfix
        pieces: list[object] = []
        for part, following in pairwise([*form._mixfix.parts, ""]):
            if isinstance(part, str):
                value = fields[following.field] if isinstance(following, Placeholder) else None
                pieces.append(self._before(part, value))
                continue
            has_gaps = self.style.reads_back and is_class(form)
            has_gaps = has_gaps and is_declared(annotations_of(form)[part.field])
            field = fields[part.field]
            if has_gaps and pieces == ["-"]:
                pieces.append(_AFTER_NUMBER)
            pieces += self._in_placeholder(form, part, field)
            if has_gaps and part is not last_placeholder(form):
                pieces.append(_AFTER_NUMBER if type(field) is int else _GAP)
        return pieces

    def _in_placeholder(self, form: type[Node], placeholder: Placeholder, field: object) -> Pieces:
        if placeholder.is_list:
            return self._listed("", self.members(field), "")
        return ("(", (field,), ")") if _is_grouped(form, placeholder, field) else [(field,)]

    def _in_latex(self, form: type[Node], fields: Sequence[Term]) -> Pieces:
        """A field has the parentheses that it would have in the notation, if it is in that."""
        written = form._mixfix.parts if form._mixfix else ()
        placeholders = {
            placeholder.field: placeholder
            for placeholder in written
            if isinstance(placeholder, Placeholder)
        }
        pieces: list[object] = []
        for part in _latex_parts(form._latex or ""):
            if isinstance(part, str):
                pieces.append(part)
            elif part in placeholders:
                pieces += self._in_placeholder(form, placeholders[part], fields[part])
            else:
                pieces += self._listed("", self.members(fields[part]), "")
        return pieces


def name_of_unknown(unknown: Unknown) -> str:
    return f"?{unknown.token or '_'}" if isinstance(unknown, Hole) else str(unknown.token)


def _latex_parts(latex: str) -> Iterator[str | int]:
    """Text, and the positions of fields. A blank keeps a command apart from the field after it."""
    for at, part in enumerate(LATEX_FIELD.split(latex)):
        yield int(part) - 1 if at % 2 else re.sub(r"\\[A-Za-z]+$", r"\g<0> ", part)


def _with_names(is_variable: bool, field: object, annotation: object) -> object:
    if isinstance(field, str) and (is_variable or str in named_in(annotation)):
        return _Name(field, is_variable)
    if type(field) is tuple and str in named_in(annotation):
        return tuple(_with_names(False, item, annotation) for item in field)
    return field


def _is_grouped(form: type[Node], placeholder: Placeholder, field: object) -> bool:
    """Whether it needs parentheses: by its precedence, or since a form in it would dangle."""
    assert form._mixfix
    if not (isinstance(field, Node) and field._mixfix):
        return form._mixfix.needs_parentheses(placeholder, precedence_of(field))
    if needs_parentheses(form, placeholder, type(field)):
        return True
    shorter = dangling_in(form, placeholder)
    exposed: list[Node] = [field] if shorter else []
    for term in exposed:
        if outline(kind := type(term)) == shorter:
            return True
        for part in term._mixfix.parts if term._mixfix else ():
            if isinstance(part, Placeholder) and part.is_open:
                inner = term.fields[part.field]
                if getattr(inner, "_mixfix", None) and not needs_parentheses(
                    kind, part, type(inner)
                ):
                    exposed.append(inner)
    return False


def precedence_of(value: object) -> float:
    """A compound of a built-in calculus binds less tightly than any form of a user's language."""
    if not isinstance(value, Node):
        return math.inf
    if (notation := notation_of(value)) and notation.is_compound(value):
        return -math.inf
    return value._mixfix.precedence if value._mixfix else math.inf


def show_node(node: Node) -> str:
    return Printer(reserved=names_in(node)).show(node)
