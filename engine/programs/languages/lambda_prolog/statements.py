"""What a λProlog file says, before macros, namespaces and modules are resolved."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from strictum.calculus.notation.raw import Name, Raw
from strictum.core.errors import Source


@dataclass(slots=True, eq=False)
class Constant(Raw):
    """A literal of a built-in `type`, in its one standard spelling."""

    type: str
    text: str


@dataclass(slots=True, eq=False)
class Opaque(Raw):
    """A term or type outside the fragment. The `reason` says what that needs."""

    reason: str


@dataclass(frozen=True)
class Kind:
    name: Name
    arity: int


@dataclass(frozen=True)
class Typing:
    name: Name
    type: Raw


@dataclass(frozen=True)
class Mode:
    name: Name
    inputs: Sequence[bool]


@dataclass(frozen=True)
class Abbreviation:
    name: Name
    parameters: Sequence[str]
    type: Raw


@dataclass(frozen=True)
class Macro:
    name: Name
    parameters: Sequence[str]
    body: Raw


@dataclass(frozen=True)
class Rule:
    """One or more clauses. `attributes` has such words as `name` and `before`, with their texts."""

    term: Raw
    attributes: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Untrusted:
    """More may be true of a name than the statements say."""

    name: Name
    reason: str


@dataclass(frozen=True)
class Shorten:
    """It holds up to the end of its block."""

    full_names: Mapping[str, str]


@dataclass(frozen=True)
class Block:
    """Statements in braces, or those of a `file`.

    What they define gets the `namespace` as a prefix. In a module of Teyjus, all that
    its `signature` does not declare is local. A `doubt` says why they may not count.
    """

    body: Sequence[Statement]
    namespace: str | None = None
    file: Source | None = None
    signature: Sequence[Statement] | None = None
    doubt: str | None = None


Statement: TypeAlias = (
    Kind | Typing | Mode | Abbreviation | Macro | Rule | Untrusted | Shorten | Block
)
