"""Conversion to canonical form (Figure 5), by lazy evaluation and reading back."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias, cast

from strictum.calculus.syntax.terms import App, Bound, Head, Lam, Term, spine, substitute
from strictum.calculus.syntax.types import Arrow, Type
from strictum.core.recursion import Recursive, run


class _Environment(NamedTuple):
    """The values of the bound variables, innermost first.

    `far` skips ahead as in a skew-binary list, so a look-up takes logarithmic time.
    """

    level: int
    value: _Thunk
    outer: _Environment | None
    far: _Environment | None


@dataclass(slots=True)
class _Closure:
    function: Lam
    environment: _Environment


@dataclass(slots=True)
class _Neutral:
    """A head of a known type with its arguments, as nested pairs from the last."""

    head: Term
    type: Type
    arguments: _Arguments = None


@dataclass(slots=True)
class _Thunk:
    """A term that is evaluated when it is first needed, or a value that is known already."""

    term: Term | None
    environment: _Environment | None
    value: _Closure | _Neutral | None = None


_Arguments: TypeAlias = tuple["_Arguments", _Thunk] | None
_TypeOf: TypeAlias = Callable[[Head], Type]


_OUTERMOST = _Environment(-1, _Thunk(None, None), None, None)


def _push(outer: _Environment, value: _Thunk) -> _Environment:
    far = outer.far
    if far and far.far and outer.level - far.level == far.level - far.far.level:
        return _Environment(outer.level + 1, value, outer, far.far)
    return _Environment(outer.level + 1, value, outer, outer)


def _look_up(environment: _Environment, level: int) -> _Thunk:
    while environment.level != level:
        assert environment.far
        assert environment.outer
        environment = environment.far if environment.far.level >= level else environment.outer
    return environment.value


class _Evaluator:
    def __init__(self, type_of: _TypeOf) -> None:
        self.type_of = type_of

    def evaluate(self, term: Term, environment: _Environment) -> Recursive[Any]:
        match term:
            case App(function, argument, _):
                value = yield self.evaluate(function, environment)
                return (yield from self.apply(value, _Thunk(argument, environment)))
            case Lam():
                return _Closure(term, environment)
            case Bound(level):
                return (yield from self.force(_look_up(environment, level)))
        return _Neutral(term, self.type_of(cast("Head", term)))

    def force(self, thunk: _Thunk) -> Recursive[Any]:
        if thunk.value is None:
            assert thunk.term
            assert thunk.environment
            thunk.value = yield self.evaluate(thunk.term, thunk.environment)
        return thunk.value

    def apply(self, value: _Closure | _Neutral, argument: _Thunk) -> Recursive[Any]:
        if isinstance(value, _Neutral):
            return _Neutral(value.head, value.type, (value.arguments, argument))
        return (yield self.evaluate(value.function.body, _push(value.environment, argument)))

    def canonical(self, thunk: _Thunk, type_: Type, depth: int) -> Recursive[Term]:
        value = yield from self.force(thunk)
        if not isinstance(type_, Arrow):
            return (yield from self.atomic(value, depth))[0]
        variable = _Thunk(None, None, _Neutral(Bound(depth), type_.domain))
        result = _Thunk(None, None, (yield from self.apply(value, variable)))
        body = yield self.canonical(result, type_.codomain, depth + 1)
        return Lam(Bound(depth), type_.label, type_.domain, body)

    def atomic(self, value: _Neutral, depth: int) -> Recursive[tuple[Term, Type]]:
        arguments, earlier = [], value.arguments
        while earlier:
            earlier, argument = earlier
            arguments.append(argument)
        term = value.head
        type_ = value.type
        for argument in reversed(arguments):
            assert isinstance(type_, Arrow)
            term = App(term, (yield self.canonical(argument, type_.domain, depth)), type_.label)
            type_ = type_.codomain
        return term, type_


def normalize(type_of: _TypeOf, term: Term, type_: Type) -> Term:
    """If Ψ ⊢ M : A, return N with Ψ ⊢ M ⇑ N : A. `type_of` types constants and parameters."""
    return run(_Evaluator(type_of).canonical(_Thunk(term, _OUTERMOST), type_, 0))


def atomic_form(type_of: _TypeOf, term: Term) -> tuple[Term, Type] | None:
    """If M is well typed and has no λ at its head, return N and A with Ψ ⊢ M ↓ N : A."""
    if isinstance(spine(term)[0], Lam):
        return None
    evaluator = _Evaluator(type_of)
    return run(evaluator.atomic(run(evaluator.evaluate(term, _OUTERMOST)), 0))


def reduce_head(term: Term) -> Term | None:
    """The N with M whr N, if there is one."""
    applications = []
    while isinstance(term, App):
        applications.append(term)
        term = term.function
    if not (applications and isinstance(term, Lam) and term.label == applications[-1].label):
        return None
    reduct = substitute(term.body, {term.variable: applications.pop().argument}, 0)
    for application in reversed(applications):
        reduct = App(reduct, application.argument, application.label)
    return reduct
