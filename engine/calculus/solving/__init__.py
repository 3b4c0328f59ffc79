"""The two implementations behind one interface."""

from collections.abc import Iterator
from importlib import import_module
from typing import Protocol

from strictum.calculus.syntax.contexts import Context
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.statements import Statement
from strictum.calculus.syntax.terms import Term
from strictum.calculus.syntax.types import Type
from strictum.core.errors import InputError

_MODULES = {"rules": "by_rules", "functional": "by_functions"}


class Engine(Protocol):
    """What queries and the algebra need. The last three serve pattern sets.

    `exclusive` asks, as a hint, for results that share no instance, and `within`
    permits leaving out those that miss it.
    """

    def answers(self, statement: Statement) -> Iterator[dict[str, object]]:
        """The distinct values of the named holes."""

    def counts(self, statement: Statement) -> Iterator[int]:
        """The number of derivations, for each way to fill the holes."""

    def matches(
        self, signature: Signature, context: Context, type_: Type, term: Term, pattern: Term
    ) -> bool: ...

    def complement(
        self,
        signature: Signature,
        context: Context,
        type_: Type,
        pattern: Term,
        *,
        within: Term,
        exclusive: bool,
    ) -> Iterator[Term]:
        """Patterns that give `within` ∩ Not(M), once each is intersected with `within`."""

    def intersect(
        self,
        signature: Signature,
        context: Context,
        type_: Type,
        left: Term,
        right: Term,
        *,
        exclusive: bool,
    ) -> Iterator[Term]: ...


def engine_named(name: str) -> Engine:
    """Imported on demand, so that the functional engine never pays for kanren."""
    if name not in _MODULES:
        raise InputError(f"unknown engine {name}; choose rules or functional")
    return import_module(f"{__name__}.{_MODULES[name]}")
