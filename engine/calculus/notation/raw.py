"""Terms and types as they were written, with their places and before any name is resolved."""

from __future__ import annotations

from dataclasses import dataclass

from strictum.core.errors import Place


@dataclass(slots=True, eq=False)
class Raw:
    place: Place


@dataclass(slots=True, eq=False)
class Name(Raw):
    text: str
    quoted: bool = False


@dataclass(slots=True, eq=False)
class HoleName(Raw):
    """?M"""

    text: str


@dataclass(slots=True, eq=False)
class Apply(Raw):
    function: Raw
    argument: Raw
    label: Name | HoleName | None = None


@dataclass(slots=True, eq=False)
class Lambda(Raw):
    name: str
    domain: Raw | None
    body: Raw
    label: Name | HoleName | None = None


@dataclass(slots=True, eq=False)
class Function(Raw):
    """A -> B, or {x:A} B if it has a name."""

    name: str | None
    domain: Raw | None
    body: Raw
    label: Name | HoleName | None = None


@dataclass(slots=True, eq=False)
class Ascription(Raw):
    term: Raw
    type: Raw


def unapply(raw: Raw) -> tuple[Raw, list[Raw]]:
    arguments = []
    while isinstance(raw, Apply):
        arguments.append(raw.argument)
        raw = raw.function
    return raw, arguments[::-1]
