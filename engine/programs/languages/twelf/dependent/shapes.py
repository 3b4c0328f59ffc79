"""The first half of reconstruction: the *shape* of each omitted type, which is all but its indices.

A shape is a family, a pair for a function, or a hole. That of a type is `TYPE`, and that of a kind
is `KIND`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from strictum.calculus.notation.raw import Apply, Ascription, Function, Lambda, Name, Raw
from strictum.core.bindings import resolve, unify
from strictum.core.errors import InputError
from strictum.core.nodes import Hole
from strictum.programs.languages.shared.outline import Wildcard
from strictum.programs.languages.twelf.declarations import Declaration, Reference, is_kind
from strictum.programs.languages.twelf.dependent.terms import (
    TYPE,
    Constant,
    Head,
    Lam,
    Pi,
    Term,
    telescope,
)

Shape: TypeAlias = "Head | Hole | tuple[Shape, Shape]"

KIND = Head("kind")


def shape_of(type_: Term, implicit: int = 0) -> Shape:
    """Without its first arguments, if they are implicit. A family's own λs do not count."""
    while isinstance(type_, Lam) or (implicit and isinstance(type_, Pi)):
        type_, implicit = type_.body, max(implicit - 1, 0)
    if isinstance(type_, Pi):
        return shape_of(type_.variable.type), shape_of(type_.body)
    return type_.head


class _Inferred(NamedTuple):
    """The shape of a term's classifier. If the term is a type or a family, it has its `own` too."""

    classifier: Shape
    own: Shape | None = None


class Shapes:
    """Of one declaration."""

    def __init__(self, constant: Callable[[Declaration], Constant]) -> None:
        self._constant, self._bindings = constant, dict[object, object]()
        self._variables: dict[object, Shape] = {}
        self._wildcards: dict[Raw, _Inferred] = {}

    def of_variable(self, name: str | None) -> Shape:
        return self._solved(self._variables[name])

    def of_wildcard(self, wildcard: Raw, is_type: bool) -> Shape:
        """That of the type which it stands for, or else of the type of the object."""
        return self._solved(self._wildcards[wildcard][is_type])

    def _solved(self, shape: Shape | None) -> Shape:
        return resolve(shape, self._bindings)  # type: ignore[no-any-return]

    def classifier(self, raw: Raw, may_be_kind: bool) -> Shape:
        """The shape that a type or a kind gives to what it classifies."""
        level, own = self.infer(raw)
        if not (may_be_kind and self._solved(level) is KIND):
            self._agree(level, TYPE.head, raw)
        if own is None:
            raise InputError("expected a type, but this is a variable", raw.place)
        return own

    def infer(self, raw: Raw) -> _Inferred:
        match raw:
            case Reference(declaration=declaration):
                constant = self._constant(declaration)
                is_family = telescope(constant.type).target.head is TYPE.head
                own = (
                    shape_of(constant.definition) if is_family and constant.definition else constant
                )
                return _Inferred(
                    shape_of(constant.type, constant.implicit), own if is_family else None
                )
            case Name(text=name):
                if is_kind(raw):
                    return _Inferred(KIND, TYPE.head)
                return _Inferred(self._variables.setdefault(name, Hole()))
            case Wildcard():
                return self._wildcards.setdefault(raw, _Inferred(Hole(), Hole()))
            case Apply(function=function, argument=argument):
                (found, family), domain, result = self.infer(function), Hole(), Hole()
                if not unify(found, (domain, result), self._bindings):
                    raise InputError("this has too many arguments", raw.place)
                self._agree(self.infer(argument).classifier, domain, argument)
                return _Inferred(result, family)
            case Ascription(term=term, type=type_):
                inferred, expected = self.infer(term), self.classifier(type_, may_be_kind=True)
                self._agree(inferred.classifier, expected, term)
                return inferred
        assert isinstance(raw, Lambda | Function)
        bound = self.classifier(raw.domain, may_be_kind=False) if raw.domain else Hole()
        self._variables[raw.name] = bound
        if isinstance(raw, Lambda):
            body = self.infer(raw.body)
            return _Inferred((bound, body.classifier), body.own)
        rest = self.classifier(raw.body, may_be_kind=True)
        return _Inferred(KIND if self._ends_in_type(rest) else TYPE.head, (bound, rest))

    def _ends_in_type(self, shape: Shape) -> bool:
        while isinstance(shape, tuple):
            shape = shape[1]
        return shape is TYPE.head

    def _agree(self, found: Shape, expected: Shape, raw: Raw) -> None:
        if not unify(found, expected, self._bindings):
            shown = (_shown(self._solved(shape)) for shape in (found, expected))
            raise InputError("this has type {}, but {} is expected".format(*shown), raw.place)


def _shown(shape: Shape, is_domain: bool = False) -> str:
    if isinstance(shape, tuple):
        arrow = f"{_shown(shape[0], is_domain=True)} -> {_shown(shape[1])}"
        return f"({arrow})" if is_domain else arrow
    if isinstance(shape, Constant):
        return shape.name + " _" * (len(telescope(shape.type).variables) - shape.implicit)
    return "_" if isinstance(shape, Hole) else shape.name
