"""Writing terms, types, contexts and judgments so that they read back."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import count, pairwise
from string import Formatter
from typing import Any, TypeAlias

from strictum.core.binders import opened
from strictum.core.budget import spend
from strictum.core.forms import annotations_of, is_class, is_declared, named_in
from strictum.core.mixfix import LATEX_FIELD, Slot
from strictum.core.names import Fresh, listed, unused
from strictum.core.nodes import Hole, Node, is_variable, parts
from strictum.core.sequences import unchained
from strictum.notation.forms import (
    dangling_in,
    language_of,
    last_slot,
    lexicon_of,
    needs_parentheses,
    outline,
)
from strictum.notation.styles import UNICODE, Style
from strictum.syntax.contexts import Context
from strictum.syntax.signatures import Signature
from strictum.syntax.statements import Statement
from strictum.syntax.terms import (
    App,
    Argument,
    Bound,
    Const,
    Flex,
    Lam,
    NoArguments,
    Parameter,
    Variable,
)
from strictum.syntax.types import Arrow, Atom, Type

# Text, an action to take on the way, or a value; one that could pass for those is in a tuple.
Pieces: TypeAlias = Sequence[object]

USUAL_NAMES = "xyzwvst"
_PARTS_PER_STEP = 8


@dataclass
class _Name:
    """The name of a variable of a user's language, or any other `str` in a field for one."""

    text: str
    is_variable: bool = True


class _Gap(str):
    """A place between two parts of a notation. It is a space if they would be read as one."""


_GAP, _AFTER_NUMBER = _Gap(), _Gap()  # Only a digit can go on a number, or make one of a minus.


def names_in(value: object) -> set[str]:
    """The constants, parameters and existential variables that a value mentions."""
    names: set[str] = set()
    for part in parts(value):
        if isinstance(part, Context):
            names.update(parameter.name for parameter in part.roster.parameters)
        elif isinstance(part, Const | Parameter | Flex) and isinstance(part.name, str):
            names.add(part.name)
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
        binders: Mapping[Lam | Bound, str] | None = None,
        scope: Mapping[Any, str] | None = None,
        explicit: bool = True,
        fresh: str = "Z",
    ) -> None:
        self.style = style
        self.explicit = explicit
        self.scope: dict[Any, str] = dict(scope or {})
        self._reserved = reserved
        self._binders = binders or {}
        self._in_use = set(self.scope.values())
        self._fresh = (f"{fresh}{index or ''}" for index in count())
        self._name = cache(style.name)
        self._language: frozenset[Any] = frozenset()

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
                pending += reversed(self.pieces(item[0] if type(item) is tuple else item))
        return self._joined(written) if self._language else "".join(written)

    def _joined(self, written: list[str]) -> str:
        pieces = [piece for piece in written if piece or type(piece) is _Gap]
        for at in range(len(pieces) - 2, 0, -1):
            if type(gap := pieces[at]) is _Gap:
                before, after = pieces[at - 1][-1:], pieces[at + 1][:1]
                if gap is _AFTER_NUMBER:
                    pieces[at] = " " * after.isdecimal()
                else:
                    pieces[at] = " " * lexicon_of(self._language).would_join(before, after)
        return "".join(pieces)

    def show_under(self, binders: Sequence[str], value: object) -> str:
        """Print a value that stands under binders with these names, outermost first."""
        self.scope, self._in_use = {}, set()
        for level, name in reversed(list(enumerate(binders))):
            self._enter(Bound(level), name)
        return self.show(value)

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
        is_loose = which == "atom" and _precedence(items) < math.inf
        return f"({self.show(items)})" if is_loose else self.show(items)

    def pieces(self, value: object) -> Pieces:
        """What a value is printed as: finished text, and the values within it."""
        match value:
            case App(function, argument, label):
                is_loose = _precedence(function) < math.inf and not isinstance(function, App | Flex)
                return [
                    *self._grouped(function, is_loose),
                    self.style.symbols(" "),
                    *self._grouped(argument, _precedence(argument) < math.inf),
                    self.style.label(self._label(label)) if self.explicit else "",
                ]
            case Const(str(name)) | Parameter(str(name)) | Atom(str(name)):
                return [self._name(name)]
            case Bound():
                return [self._name(self.scope.get(value) or self.introduce(value, value))]
            case Lam():
                return self._abstraction(value)
            case Arrow(domain, label, codomain):
                arrow = self.style.arrow(self._label(label))
                return [*self._grouped(domain, _precedence(domain) < math.inf), arrow, codomain]
            case Flex(name, arguments):
                name = name or next(n for n in self._fresh if self._is_free(n))
                head = self._name(name) if isinstance(name, str) and name != "_" else name
                empty = isinstance(arguments, NoArguments)
                return [head] if empty else [head, self.style.symbols(" "), arguments]
            case Argument(earlier, variable, label):
                before = (
                    [] if isinstance(earlier, NoArguments) else [earlier, self.style.symbols(" ")]
                )
                last = self._grouped(variable, isinstance(variable, App | Lam | Flex))
                return [*before, *last, self.style.label(self._label(label))]
            case Context() | NoArguments():
                return self._declarations(value if isinstance(value, Context) else ())
        return self.other(value)

    def other(self, value: object) -> Pieces:
        """Holes, labels, and the nodes of other calculi."""
        if is_variable(value):
            return [self.style.symbols(self._label(value))]
        if isinstance(value, _Name):
            return [self._user_name(value)]
        if isinstance(value, Atom | Const):
            return [value.name]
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

    def members(self, items: Any) -> Sequence[object]:
        """Of a tuple that has brackets around it already."""
        firsts, end = unchained(items)
        return [*firsts, *listed(end)]

    def _spelling(self, name: object) -> str:
        """Of a variable of a user's language. One that a rule made up is like no other in scope."""
        if not isinstance(name, Fresh):
            return str(name)
        if name not in self.scope:
            self._in_use.add(new := str(unused(name.hint, {*self._in_use, *self._reserved})))
            self.scope[name] = new
        return self.scope[name]

    def _written(self, form: Any, fields: Sequence[Any]) -> Pieces:
        pieces: list[object] = []
        for part, following in pairwise([*form._mixfix.parts, ""]):
            if isinstance(part, str):
                value = fields[following.field] if isinstance(following, Slot) else None
                pieces.append(self._before(part, value))
                continue
            has_gaps = self.style.reads_back and is_class(form)
            has_gaps = has_gaps and is_declared(annotations_of(form)[part.field])
            field = fields[part.field]
            pieces += [_AFTER_NUMBER] * (has_gaps and pieces == ["-"])
            pieces += self._in_slot(form, part, field)
            if has_gaps and part is not last_slot(form):
                pieces.append(_AFTER_NUMBER if type(field) is int else _GAP)
        return pieces

    def _in_slot(self, form: Any, slot: Slot, field: object) -> Pieces:
        if slot.is_list:
            return self._listed("", self.members(field), "")
        return ("(", (field,), ")") if _is_grouped(form, slot, field) else [(field,)]

    def _in_latex(self, form: Any, fields: Sequence[Any]) -> Pieces:
        """A field has the parentheses that it would have in the notation, if it is in that."""
        written = form._mixfix.parts if form._mixfix else ()
        slots = {slot.field: slot for slot in written if isinstance(slot, Slot)}
        pieces: list[object] = []
        for part in _latex_parts(form._latex):
            if isinstance(part, str):
                pieces.append(part)
            elif part in slots:
                pieces += self._in_slot(form, slots[part], fields[part])
            else:
                pieces += self._listed("", self.members(fields[part]), "")
        return pieces

    def introduce(self, variable: Bound, binder: Lam | Bound) -> str:
        """Bring a bound variable into scope, under a name that hides no other."""
        proposed = self._binders.get(binder) or self._binders.get(variable)
        return self._enter(variable, proposed or next(filter(self._is_free, USUAL_NAMES), "x"))

    def _enter(self, variable: Bound, name: str) -> str:
        stem, numbers = name, count(variable.level)
        while not self._is_free(name):
            name = f"{stem}{next(numbers)}"
        self.scope[variable] = name
        self._in_use.add(name)
        return name

    def _is_free(self, name: str) -> bool:
        return name not in self._reserved and name not in self._in_use

    def _leave(self, variable: Bound, shadowed: str | None) -> None:
        self._in_use.remove(self.scope.pop(variable))
        if shadowed:
            self.scope[variable] = shadowed

    def _abstraction(self, term: Lam) -> Pieces:
        variable, symbols, after = term.variable, self.style.symbols, []
        if isinstance(variable, Bound):
            after = [partial(self._leave, variable, self.scope.get(variable))]
            self.introduce(variable, term)
        label = self.style.label(self._label(term.label))
        annotation = [label, symbols(":"), term.domain] if self.explicit else []
        if self.style.labels_binders and not self.explicit:
            annotation = [label]
        return [symbols("λ"), variable, *annotation, symbols(". "), term.body, *after]

    def _declarations(self, declarations: Iterable[tuple[Variable, Type]]) -> Pieces:
        comma, colon = self.style.symbols(", "), self.style.symbols(" : ")
        parts = 4 if self.context_types else 2
        pieces = [piece for x, A in declarations for piece in (comma, x, colon, A)[:parts]]
        return pieces[1:] or [self.style.symbols("·")]

    @staticmethod
    def _grouped(value: object, needed: bool) -> Pieces:
        return ("(", value, ")") if needed else (value,)

    @staticmethod
    def _label(label: Any) -> str:
        if isinstance(label, Hole):
            return f"?{label.token or '_'}"
        return label if isinstance(label, str) else str(label.token)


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


def _is_grouped(form: Any, slot: Slot, field: object) -> bool:
    """Whether it needs parentheses: by its precedence, or since a form in it would dangle."""
    if not (isinstance(field, Node) and field._mixfix):
        return bool(form._mixfix.needs_parentheses(slot, _precedence(field)))
    if needs_parentheses(form, slot, type(field)):
        return True
    shorter = dangling_in(form, slot)
    exposed: list[Any] = [field] if shorter else []
    for term in exposed:
        if outline(kind := type(term)) == shorter:
            return True
        for part in term._mixfix.parts:
            inner = term.fields[part.field] if isinstance(part, Slot) and part.is_open else None
            if getattr(inner, "_mixfix", None) and not needs_parentheses(kind, part, type(inner)):
                exposed.append(inner)
    return False


def _precedence(value: object) -> float:
    """The paper's compounds have none on the scale of users' notations, so theirs is the least."""
    is_applied = isinstance(value, Flex) and not isinstance(value.arguments, NoArguments)
    if is_applied or isinstance(value, App | Lam | Arrow):
        return -math.inf
    return value._mixfix.precedence if isinstance(value, Node) and value._mixfix else math.inf


def fresh_letter(notation: str) -> str:
    """The paper calls fresh variables H in Figure 8, and Z elsewhere."""
    return "H" if "∩" in notation else "Z"


def reserved_names(statement: Statement) -> frozenset[str]:
    return statement.signature.names | names_in((statement.arguments, statement.shared))


def show_answers(
    statement: Statement, answers: Iterable[Mapping[str, object]], style: Style, *, explicit: bool
) -> Iterator[dict[str, str]]:
    """Each value under the names that are in scope at its hole."""
    reserved = reserved_names(statement)
    fresh = fresh_letter(statement.form.value)
    for answer in answers:
        printer = Printer(
            style, reserved=reserved, binders=statement.binders, explicit=explicit, fresh=fresh
        )
        yield {name: printer.show_under(statement.scopes[name], answer[name]) for name in answer}


def show_signature(signature: Signature, style: Style = UNICODE) -> str:
    printer = Printer(style)
    types = (f"{printer.show(atom)} : type." for atom in signature.types)
    constants = (printer.fill("{} : {}.", pair) for pair in signature.constants.items())
    return "\n".join([*types, *constants])


def show_node(node: Node) -> str:
    return Printer(reserved=names_in(node)).show(node)
