"""Twelf declarations, with every global name resolved to the one it meant."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from typing import NamedTuple

from strictum.calculus.notation.raw import Apply, Ascription, Function, Lambda, Name, Raw
from strictum.core.errors import Place
from strictum.programs.languages.shared.outline import NotSimpleError, Scope, Wildcard
from strictum.programs.model import Fixity


@dataclass(eq=False)
class Declaration:
    """`name : classifier = definition`, or the name of some `blocks`.

    A name is `opaque`, for a reason, if only the name is known. A family is `extended`,
    for a reason, if it may have constants that are not among the declarations.
    """

    name: str
    place: Place
    classifier: Raw | None = None
    definition: Raw | None = None
    is_abbreviation: bool = False
    is_clause: bool = False  # A definition made with %clause takes part in search.
    blocks: list[RawBlock] | None = None
    opaque: str | None = None
    extended: str | None = None
    fixity: Fixity | None = None
    mode: Mode | None = None
    covered_mode: Mode | None = None
    world: list[RawBlock] | None = None
    is_deterministic: bool = False
    is_total: bool = False
    checked_after: int | None = None  # So many declarations stand before its %total or %covers.
    statement: list[Index] | None = None  # That of a %theorem.


@dataclass(slots=True, eq=False)
class Reference(Raw):
    declaration: Declaration
    scope: Scope | None = None


class RawBinding(NamedTuple):
    name: str
    type: Raw | None


class Index(NamedTuple):
    """An argument of a family, with the sign that a mode gives it."""

    name: str | None
    type: Raw | None
    sign: str


class Mode(NamedTuple):
    """The `signs` of the explicit arguments. One that names implicit ones too is kept whole."""

    family: Declaration
    signs: list[str]
    bindings: Sequence[Index] = ()
    call: Raw | None = None


@dataclass(eq=False)
class RawBlock:
    name: str
    place: Place
    some: list[RawBinding]
    entries: list[RawBinding]
    opaque: str | None = None


def is_kind(raw: Raw | None) -> bool:
    return isinstance(raw, Name) and raw.text == "type"


def target(raw: Raw | None) -> Raw | None:
    """What a type finally concludes, through definitions: `type`, or a family."""
    while True:
        match raw:
            case (
                Function(body=inner)
                | Lambda(body=inner)
                | Apply(function=inner)
                | Ascription(term=inner)
            ):
                raw = inner
            case Reference(declaration=Declaration(definition=Raw() as inner)):
                raw = inner
            case _:
                return raw


def defined_family(raw: Raw | None) -> Declaration | None:
    """The family with a definition that a type concludes. Twelf's search only unfolds %abbrev."""
    while True:
        match raw:
            case Function(body=raw) | Lambda(body=raw) | Apply(function=raw) | Ascription(term=raw):
                pass
            case Reference(declaration=Declaration(definition=Raw() as raw) as family):
                if not family.is_abbreviation:
                    return family
            case _:
                return None


def parts_of(raw: Raw | None) -> list[Raw]:
    for part in (found := [raw] if raw else []):
        inner = (getattr(part, field.name) for field in fields(part))
        found += (each for each in inner if isinstance(each, Raw))
    return found


def has_wildcard(raw: Raw | None) -> bool:
    return any(isinstance(part, Wildcard) for part in parts_of(raw))


def indices(kind: Raw | None) -> Iterator[Function]:
    while not is_kind(kind):
        match kind:
            case Function(body=body):
                yield kind
                kind = body
            case Ascription(term=kind) | Reference(declaration=Declaration(definition=kind)):
                pass
            case _:
                raise NotSimpleError("its kind is not a plain list of indices")


def family_of(raw: Raw | None) -> Declaration | None:
    head = target(raw)
    return head.declaration if isinstance(head, Reference) else None


def own_name(declaration: Declaration) -> str:
    """As it is written, also if a later declaration hides it."""
    return declaration.name.split("%")[1] if declaration.name[0] == "%" else declaration.name


def checked_mode(family: Declaration) -> Mode:
    """The mode that its %total or %covers speaks of."""
    mode = family.covered_mode if family.covered_mode and not family.is_total else family.mode
    if mode is None or family.opaque:
        raise NotSimpleError(f"it {family.opaque or 'has no %mode'}")
    return mode


def has_arrows(raw: Raw | None) -> bool:
    """Whether two premises are written before the head."""
    before = 0
    while isinstance(raw, Function):
        before += bool(
            raw.domain and not raw.name and raw.domain.place.start < raw.body.place.start
        )
        raw = raw.body
    return before > 1
