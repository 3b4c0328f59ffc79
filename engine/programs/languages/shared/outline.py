"""The logical structure of a clause, around terms that are still raw."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from strictum.notation.raw import Raw
from strictum.programs.model import Unsupported
from strictum.syntax.types import Type

# Goals are handled by plain recursion, unlike terms.
MAX_GOAL_NESTING = 60
TOO_DEEP = f"its goals are nested deeper than the limit of {MAX_GOAL_NESTING}"

Binding: TypeAlias = tuple[str, Type | None]


class NotSimpleError(Exception):
    """Valid in its language, but outside the simply typed fragment; the message says why."""


@dataclass(frozen=True)
class RawCall:
    predicate: str
    types: Sequence[Type]
    arguments: Sequence[Raw]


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


RawGoal: TypeAlias = RawCall | RawEqual | RawJunction | RawQuantifier | RawAssume | Unsupported


@dataclass(frozen=True)
class RawClause:
    quantified: Sequence[Binding]
    head: RawCall
    body: RawGoal
