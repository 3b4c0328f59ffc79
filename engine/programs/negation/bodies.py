"""The body of a clause as a tree of literals, each with all that it stands under."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias, TypeVar

from strictum.calculus.syntax.terms import Parameter, Term
from strictum.calculus.syntax.types import Type
from strictum.programs.model import Call, Clause, Equal
from strictum.programs.negation.draft import Marker
from strictum.programs.terms import names_of, terms_of

T = TypeVar("T")


class Mode(NamedTuple):
    """A predicate, as called with ground arguments at the positions in `inputs`."""

    predicate: str
    inputs: tuple[int, ...]

    def given(self, arguments: Sequence[T]) -> tuple[T, ...]:
        return tuple(arguments[at] for at in self.inputs)

    def sought(self, arguments: Sequence[T]) -> tuple[T, ...]:
        return tuple(argument for at, argument in enumerate(arguments) if at not in self.inputs)


@dataclass(frozen=True)
class Introduction:
    parameter: Parameter
    marker: Marker
    captured: Sequence[str]


@dataclass(frozen=True)
class Output:
    """An argument that is not yet ground, abstracted over the parameters in `scope`.

    In `pi x\\ step (F x) (app (G x) c)` the `pattern` is `x\\ app (G x) c`.
    """

    position: int
    scope: Sequence[tuple[Parameter, Type]]
    pattern: Term
    type: Type


@dataclass(frozen=True)
class Literal:
    """An atomic goal. Without `outputs` it is a test; an equation has its right side as one."""

    introductions: Sequence[Introduction]
    hypotheses: Sequence[Clause]
    atom: Call | Equal
    outputs: Sequence[Output] = ()
    found: Sequence[str] = ()  # The variables of the atom that are unknown before it runs.
    is_late: bool = False  # An equation that had to wait for a later goal.

    @property
    def scope(self) -> list[tuple[Parameter, Type]]:
        return [(new.parameter, new.marker.type) for new in self.introductions]

    @property
    def mode(self) -> Mode:
        assert isinstance(self.atom, Call)
        sought = {output.position for output in self.outputs}
        inputs = (at for at in range(len(self.atom.arguments)) if at not in sought)
        return Mode(self.atom.predicate, tuple(inputs))


@dataclass(frozen=True)
class AllOf:
    parts: tuple[Body, ...]


@dataclass(frozen=True)
class AnyOf:
    parts: tuple[Body, ...]


@dataclass(frozen=True)
class NoneOf:
    """`not G`. Once it is scheduled, it has a part for each way through G, with its own outputs."""

    parts: tuple[Body, ...]


Body: TypeAlias = Literal | AllOf | AnyOf | NoneOf


def literals(*bodies: Body) -> Iterator[Literal]:
    for body in bodies:
        yield from [body] if isinstance(body, Literal) else literals(*body.parts)


def calls(*bodies: Body) -> Iterator[tuple[Literal, Call]]:
    return ((each, each.atom) for each in literals(*bodies) if isinstance(each.atom, Call))


def names_in(*bodies: Body) -> list[str]:
    return names_of(
        term
        for literal in literals(*bodies)
        for terms in (
            *map(terms_of, (literal.atom, *literal.hypotheses)),
            (output.pattern for output in literal.outputs),
        )
        for term in terms
    )
