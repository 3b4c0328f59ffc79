"""Twelf declarations, with every global name resolved to the one it meant."""

from __future__ import annotations

from dataclasses import dataclass, field

from strictum.core.errors import Place
from strictum.notation.raw import Apply, Ascription, Function, Lambda, Name, Raw


@dataclass(eq=False)
class Declaration:
    """`name : classifier = definition`. A name that `%solve` defines has neither."""

    name: str
    place: Place
    classifier: Raw | None = None
    definition: Raw | None = None
    is_clause: bool = False  # A definition made with %clause takes part in search.
    fixity: tuple[str, int] | None = None
    modes: list[str] | None = None
    world: list[RawBlock] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class Reference(Raw):
    declaration: Declaration


@dataclass(eq=False)
class RawBlock:
    name: str
    place: Place
    some: list[tuple[str, Raw | None]]
    entries: list[tuple[str, Raw | None]]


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
