"""The logical structure of a clause, around terms that are still raw."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from strictum.calculus.notation.raw import Raw
from strictum.calculus.syntax.types import Type
from strictum.core.errors import InputError, Place
from strictum.programs.model import Unsupported

# Goals are handled by plain recursion, unlike terms.
MAX_GOAL_NESTING = 60
TOO_DEEP = f"its goals are nested deeper than the limit of {MAX_GOAL_NESTING}"

Binding: TypeAlias = tuple[str, Type | None]


class NotSimpleError(Exception):
    """Valid in its language, but outside the simply typed fragment; the message says why."""


class Scope(NamedTuple):
    """The variables that are bound around a place, innermost first."""

    name: str
    outer: Scope | None


def names_in_scope(scope: Scope | None) -> list[str]:
    """Outermost first."""
    names = []
    while scope:
        names.append(scope.name)
        scope = scope.outer
    return names[::-1]


@dataclass(slots=True, eq=False)
class Wildcard(Raw):
    """A variable that may use its scope. If unfolding copies the node, it is still one variable."""

    scope: Scope | None


@dataclass(frozen=True)
class RawCall:
    """If it `is_overloaded`, it also has other types than these, which are not read."""

    predicate: str
    types: Sequence[Type]
    arguments: Sequence[Raw]
    is_overloaded: bool = False


@dataclass(frozen=True)
class RawEqual:
    left: Raw
    right: Raw


@dataclass(frozen=True)
class RawJunction:
    all_needed: bool
    goals: Sequence[RawGoal]


@dataclass(frozen=True)
class RawQuantifier:
    universal: bool
    binding: Binding
    goal: RawGoal


@dataclass(frozen=True)
class RawAssume:
    clause: RawClause
    goal: RawGoal


@dataclass(frozen=True)
class RawNot:
    goal: RawGoal


RawGoal: TypeAlias = (
    RawCall | RawEqual | RawJunction | RawQuantifier | RawAssume | RawNot | Unsupported
)


@dataclass(frozen=True)
class RawClause:
    quantified: Sequence[Binding]
    head: RawCall
    body: RawGoal


NO_PREMISES = RawJunction(True, ())


@dataclass(frozen=True)
class RawClaim:
    conclusion: RawGoal
    premises: RawGoal = NO_PREMISES
    given: Sequence[Binding] = ()
    sought: Sequence[Binding] = ()


@contextmanager
def refusing(place: Place) -> Iterator[None]:
    """What a user asks for directly cannot be skipped."""
    try:
        yield
    except NotSimpleError as reason:
        raise InputError(f"this cannot run: {reason}", place) from None
