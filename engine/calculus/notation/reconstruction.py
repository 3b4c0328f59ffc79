"""From raw terms to terms: names are resolved, omitted labels and types inferred."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar, cast

from strictum.calculus.notation.raw import Apply, Function, HoleName, Lambda, Name, Raw
from strictum.calculus.syntax.embedding import negative, with_strict_heads
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import (
    App,
    Bound,
    Const,
    Flex,
    Lam,
    Parameter,
    Term,
    make_arguments,
)
from strictum.calculus.syntax.types import ONE, Arrow, Atom, Label, Type, U, curry
from strictum.core.bindings import rename, resolve, unify, walk
from strictum.core.errors import InputError, Place, suggestion
from strictum.core.nodes import Hole, blank, is_variable, variables
from strictum.core.recursion import Recursive, run
from strictum.documents.notation.printer import Printer


class Role(Enum):
    """What a term may be."""

    TERM = auto()  # Any term without existential variables.
    CANDIDATE = auto()  # Any term, to be judged canonical or not.
    INSTANCE = auto()  # A β-normal term without existential variables.
    PATTERN = auto()  # A linear pattern.
    HEAD = auto()  # A simple pattern, in which a variable may be repeated.


Sort: TypeAlias = Literal["term", "type", "label", "context"]
_LONGEST_QUOTED, _MOST_LISTED = 80, 6

T = TypeVar("T")
Note = TypeVar("Note", Label, Type)


class _Typed(NamedTuple):
    term: Term
    type: Type


@dataclass
class Unknown:
    """A hole, or an omitted label or type. The hole of a term has a type and a scope."""

    hole: Any  # It passes for whatever it stands for.
    sort: Sort
    place: Place
    type: Type = field(default_factory=blank)
    scope: tuple[str, ...] = ()


class Reconstruction:
    """The state of reading one judgment. Its results may have holes until they are `solved`.

    A type error is raised at once, unless `lenient`: then it only sets `clash`,
    since for some judgments it is an answer and not a mistake.
    """

    def __init__(self, signature: Signature, lenient: bool = False) -> None:
        self.signature = signature
        self.lenient = lenient
        self.clash: str | None = None
        self.role = Role.TERM
        self.bindings: dict[object, object] = {}
        self.parameters: dict[Parameter, Type] = {}
        self.holes: dict[str, Unknown] = {}
        self.omitted: list[Unknown] = []
        self.finite_holes: set[Hole] = set()  # Those for a label, a zone or an atomic type.
        self.existentials: dict[str, Type] = {}
        self.binders: list[tuple[Lam, str]] = []
        self._scope: list[str] = []
        self._visible: dict[str, _Typed | None] = {}

    def solved(self, value: T) -> T:
        return resolve(value, self.bindings)  # type: ignore[no-any-return]

    def declare(self, variable: Parameter, type_: Type, place: Place | None = None) -> None:
        if variable in self.parameters or variable.name in self.signature.names:
            where = "" if variable in self.parameters else ": it is in the signature"
            raise InputError(f"{variable.name} is declared twice{where}", place)
        self.parameters[variable] = type_
        self._visible[variable.name] = _Typed(variable, type_)

    def hole(self, raw: HoleName, sort: Sort) -> Unknown:
        scope = tuple(self._scope) if sort == "term" else ()
        new = Unknown(Hole(raw.text), sort, raw.place, scope=scope)
        known = self.holes.setdefault(raw.text, new)
        if known.sort != sort:
            raise InputError(f"?{raw.text} stands for a {known.sort} and a {sort}", new.place)
        if known.scope != scope:
            raise InputError(f"?{raw.text} is used under different binders", new.place)
        if sort in ("label", "context"):
            self.finite_holes.add(known.hole)
        return known

    def _omit(self, sort: Sort, raw: Raw) -> Any:
        self.omitted.append(Unknown(Hole(), sort, raw.place))
        return self.omitted[-1].hole

    def _label(self, raw: Name | HoleName | None) -> Label | None:
        if isinstance(raw, HoleName):
            return self.hole(raw, "label").hole  # type: ignore[no-any-return]
        return None if raw is None else cast("Label", raw.text)

    def _unknown_name(self, raw: Name, what: str, known: Iterable[str]) -> InputError:
        if reason := self.signature.omitted.get(raw.text):
            return InputError(f"{raw.text} cannot be used here: {reason}", raw.place)
        if raw.text in self.signature.names:
            return InputError(f"{raw.text} is not a {what}", raw.place)
        hint = suggestion(raw.text, known) or self._hint(what, raw.text)
        return InputError(f"unknown {what} {raw.text}{hint}", raw.place)

    def _hint(self, what: str, name: str) -> str:
        if what != "type":
            return "" if self.signature.constants else "; declare it in the context or a signature"
        if name == "_":
            return "; write a hole such as ?A for a type that is to be found"
        types = [Printer().show(atom) for atom in self.signature.types[: _MOST_LISTED + 1]]
        listed = ", ".join([*types[:_MOST_LISTED], *["…"] * len(types[_MOST_LISTED:])])
        hole = f", or write ?{name} for a type that is to be found" if name[0].isupper() else ""
        return f"; the signature has {listed or 'no type'}. Declare it as {name} : type{hole}"

    def type(self, raw: Raw, positive: bool) -> Type:
        """A plain arrow gets its label from ( )⁺ if `positive`, and from ( )⁻ if not."""
        return run(self._type(raw, positive))

    def _type(self, raw: Raw, positive: bool) -> Recursive[Type]:
        if isinstance(raw, Function) and raw.domain:
            domain = yield self._type(raw.domain, not positive)
            label = self._label(raw.label) or (ONE if positive else U)
            return Arrow(domain, label, (yield self._type(raw.body, positive)))
        if isinstance(raw, HoleName):
            return self.hole(raw, "type").hole  # type: ignore[no-any-return]
        if not isinstance(raw, Name):
            raise InputError("a type takes no arguments", raw.place)
        if raw.text not in self.signature.atoms:
            raise self._unknown_name(raw, "type", self.signature.atoms)
        return self.signature.atoms[raw.text]

    def term(self, raw: Raw, type_: Type, role: Role) -> Term:
        self.role = role
        return run(self._check(raw, type_))

    def _agree(self, found: Type | Label, expected: Type | Label, raw: Raw, complaint: str) -> None:
        if found is expected or unify(found, expected, self.bindings):
            return
        if self.clash is None:
            found, expected = self.solved(found), self.solved(expected)
            unknowns = [v for v in variables((found, expected)) if not v.token]
            names = {v: Hole(f"T{at}") for at, v in enumerate(unknowns, 1)}
            said = complaint.format(*(Printer().show(rename(A, names)) for A in (found, expected)))
            if not self.lenient:
                raise InputError(said, raw.place)
            text = " ".join(raw.place.source.text[raw.place.start : raw.place.end].split())
            if is_variable(found) or is_variable(expected):
                said = "this would need a type that has itself as a part"
            self.clash = said.replace("this", text, 1) if 0 < len(text) < _LONGEST_QUOTED else said

    def _arrow(self, type_: Type, raw: Raw, complaint: str) -> Arrow:
        arrow = walk(type_, self.bindings)
        if not isinstance(arrow, Arrow):
            label = blank()
            self.finite_holes.add(label)
            arrow = Arrow(blank(), label, blank())
            self._agree(type_, arrow, raw, complaint)
        return arrow

    def _annotation(self, written: Note | None, due: Note, sort: Sort, raw: Raw) -> Note:
        """A label or binder type: as written if it is, and as the types demand if not."""
        if written is not None:
            self._agree(written, due, raw, f"the {sort} is {{}} here, but should be {{}}")
            return written
        if isinstance(due, str) or getattr(due, "ground", False):
            return due
        hole: Note = self._omit(sort, raw)
        unify(hole, due, self.bindings)
        return hole

    def _check(self, raw: Raw, expected: Type) -> Recursive[Term]:
        if isinstance(raw, Lambda):
            return (yield from self._abstraction(raw, expected))
        applications, head = [], raw
        while isinstance(head, Apply):
            applications.append(head)
            head = head.function
        applications.reverse()
        if isinstance(head, Name) and self._is_existential(head):
            return self._generalized_variable(head, applications, expected)
        term, type_ = yield from self._head(head)
        for application in applications:
            complaint = "this has type {}, and takes no further argument"
            arrow = self._arrow(type_, application.function, complaint)
            written = self._label(application.label)
            label = self._annotation(written, arrow.label, "label", application.argument)
            if self.role in (Role.PATTERN, Role.HEAD):
                complaint = "this is not simple: its label is {}, and a pattern needs {}"
                self._agree(label, ONE, application.argument, complaint)
            term = App(term, (yield self._check(application.argument, arrow.domain)), label)
            type_ = arrow.codomain
        if isinstance(type_, Arrow) and self.role not in (Role.TERM, Role.CANDIDATE):
            type_ = self._as_expanded(self.solved(type_), self.solved(expected))
        self._agree(type_, expected, raw, "this has type {}, but {} is expected")
        return term

    @staticmethod
    def _as_expanded(found: Type, expected: Type) -> Type:
        """A head that lacks arguments will be η-expanded. Its λs get the labels due, or else u."""
        is_head_type = found.ground and with_strict_heads(found, is_head=True) is found
        if found is expected or not is_head_type or isinstance(expected, Atom):
            return found
        is_pattern_type = expected.ground and with_strict_heads(expected, is_head=False) is expected
        fits = is_pattern_type and negative(expected) is negative(found)
        return expected if fits else negative(found)

    def _abstraction(self, raw: Lambda, expected: Type) -> Recursive[Term]:
        arrow = self._arrow(expected, raw, "this is a function, but {} is expected")
        is_open = raw.label is None and is_variable(walk(arrow.label, self.bindings))
        if self.role is Role.HEAD or (self.role is Role.PATTERN and is_open):
            complaint = (
                "this λ has the label {}, and a clause needs {}: cover and negate only take "
                "simple types, though Not and sets take any label"
            )
            self._agree(arrow.label, U, raw, complaint)
        label = self._annotation(self._label(raw.label), arrow.label, "label", raw)
        written = None if raw.domain is None else (yield self._type(raw.domain, positive=True))
        domain = self._annotation(written, arrow.domain, "type", raw)
        variable, shadowed = Bound(len(self._scope)), self._visible.get(raw.name)
        self._visible[raw.name] = _Typed(variable, domain)
        self._scope.append(raw.name)
        term = Lam(variable, label, domain, (yield self._check(raw.body, arrow.codomain)))
        self._scope.pop()
        self._visible[raw.name] = shadowed
        self.binders.append((term, raw.name))
        return term

    def _head(self, raw: Raw) -> Recursive[_Typed]:
        if isinstance(raw, HoleName):
            unknown = self.hole(raw, "term")
            return _Typed(unknown.hole, unknown.type)
        if not isinstance(raw, Name):
            if self.role not in (Role.TERM, Role.CANDIDATE):
                raise InputError("this is a redex, but the term must be canonical", raw.place)
            type_ = blank()
            return _Typed((yield self._check(raw, type_)), type_)
        if variable := self._visible.get(raw.text):
            return variable
        if (constant := Const(raw.text)) in self.signature.constants:
            return _Typed(constant, self.signature.constants[constant])
        visible = (name for name, variable in self._visible.items() if variable)
        constants = (constant.name for constant in self.signature.constants)
        raise self._unknown_name(raw, "name", [*visible, *constants])

    def _is_existential(self, name: Name) -> bool:
        if name.quoted or not (name.text == "_" or name.text[0].isupper()):
            return False
        declared = name.text in self.signature.names or name.text in self.signature.omitted
        if name.text != "_" and (declared or self._visible.get(name.text)):
            return False
        if self.role in (Role.TERM, Role.INSTANCE):
            raise InputError(
                f"{name.text} is not declared, and this term cannot hold existential "
                "variables; an unknown of the query is written with ?, as in ?M",
                name.place,
            )
        return True

    def _generalized_variable(self, name: Name, applications: list[Apply], expected: Type) -> Flex:
        labels: dict[Term, Label] = {}
        types = []
        for application in applications:
            argument = application.argument
            variable = self._visible.get(argument.text) if isinstance(argument, Name) else None
            if variable is None or variable.term in labels:
                cause = f"the arguments of {name.text} must be distinct variables in scope"
                raise InputError(f"this is not a pattern: {cause}", argument.place)
            labels[variable.term] = self._label(application.label) or U
            types.append(variable.type)
        if name.text == "_":
            scope: list[Term] = [*self.parameters, *map(Bound, range(len(self._scope)))]
            return Flex(None, make_arguments((x, labels.get(x, U)) for x in scope))
        if name.text in self.existentials and self.role is Role.PATTERN:
            cause = f"{name.text} occurs twice, but patterns must be linear and share no variable"
            raise InputError(cause, name.place)
        type_ = curry(types, U, expected)
        earlier = self.existentials.setdefault(name.text, type_)
        if self.role is Role.HEAD:
            self._agree(type_, earlier, name, "this variable has type {} here, but {} before")
        return Flex(name.text, make_arguments(labels.items()))
