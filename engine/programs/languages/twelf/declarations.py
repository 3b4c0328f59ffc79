"""Twelf declarations, with every global name resolved to the one it meant."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import NamedTuple

from strictum.core.errors import Place
from strictum.notation.raw import Apply, Ascription, Function, Lambda, Name, Raw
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
    mode: list[str] | None = None
    covered_mode: list[str] | None = None
    full_mode: list[Index] | None = None  # These two also name implicit arguments.
    full_covered_mode: list[Index] | None = None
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


def has_wildcard(raw: Raw | None) -> bool:
    for part in (pending := [raw] if raw else []):
        inner = (getattr(part, field.name) for field in fields(part))
        pending += (each for each in inner if isinstance(each, Raw))
    return any(isinstance(part, Wildcard) for part in pending)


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
