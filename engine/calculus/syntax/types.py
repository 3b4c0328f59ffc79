"""Labels and types (section 3)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final, Literal, TypeAlias

from strictum.core.nodes import Node

Label: TypeAlias = Literal["1", "0", "u"]

ONE: Final = "1"
ZERO: Final = "0"
U: Final = "u"
LABELS: Final[tuple[Label, ...]] = (ONE, ZERO, U)


class Syntax(Node):
    """A term, type or context of the paper."""

    __slots__ = ()
    _notation = "strictum.calculus.notation.printer"


class Atom(Syntax, weight=0):
    """An atomic type a."""

    name: str


class Arrow(Syntax):
    """A function type A →ᵏ B."""

    __slots__ = ()
    domain: Type
    label: Label
    codomain: Type


Type: TypeAlias = Atom | Arrow


def uncurry(type_: Type) -> tuple[list[Type], Atom]:
    """A₁ → … → Aₙ → a as ([A₁, …, Aₙ], a)."""
    domains = []
    while isinstance(type_, Arrow):
        domains.append(type_.domain)
        type_ = type_.codomain
    return domains, type_


def curry(domains: Sequence[Type], label: Label, target: Type) -> Type:
    """A₁ →ᵏ … →ᵏ Aₙ →ᵏ B."""
    for domain in reversed(domains):
        target = Arrow(domain, label, target)
    return target
