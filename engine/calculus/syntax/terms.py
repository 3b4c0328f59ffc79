"""Terms (section 3) and generalized variables (section 5).

A binder is named by the number of binders around it. So terms that differ only
in bound names are one object, and going under a binder renames nothing.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from strictum.calculus.syntax.types import ONE, Label, Syntax, Type
from strictum.core.nodes import Node
from strictum.core.recursion import Recursive, run


class Const(Syntax, weight=0):
    """A constant c of the signature."""

    name: str


class Parameter(Syntax, weight=0):
    """A variable that the context of the query declares."""

    name: str


class Bound(Syntax, weight=0, indivisible=True):
    """The variable of a λ that stands under `level` other binders."""

    __slots__ = ()
    level: int


Variable: TypeAlias = Parameter | Bound
Head: TypeAlias = Const | Parameter | Bound


class Lam(Syntax):
    """λxᵏ:A. M"""

    __slots__ = ()
    variable: Bound
    label: Label
    domain: Type
    body: Term


class App(Syntax):
    """M Nᵏ"""

    __slots__ = ()
    function: Term
    argument: Term
    label: Label


class NoArguments(Syntax, weight=0):
    """The empty Φ."""


class Argument(Syntax, weight=0):
    """Φ, xᵏ. Only in the clauses of a program may x be something other than a variable."""

    __slots__ = ()
    earlier: Arguments
    value: Term
    label: Label


Arguments: TypeAlias = NoArguments | Argument
NO_ARGUMENTS = NoArguments()


class Flex(Syntax, weight=0):
    """A generalized variable E Φ. A fresh one has no name: in a linear pattern it needs none."""

    __slots__ = ()
    name: str | None
    arguments: Arguments


Term: TypeAlias = Const | Parameter | Bound | Lam | App | Flex


def spine(term: Term) -> tuple[Term, list[Term]]:
    """h M₁ … Mₙ as (h, [M₁, …, Mₙ])."""
    arguments = []
    while isinstance(term, App):
        arguments.append(term.argument)
        term = term.function
    return term, arguments[::-1]


def under_binders(term: Term) -> Term:
    while isinstance(term, Lam):
        term = term.body
    return term


def apply(head: Term, arguments: Iterable[Term], label: Label = ONE) -> Term:
    """h M₁ᵏ … Mₙᵏ"""
    for argument in arguments:
        head = App(head, argument, label)
    return head


def labelled(arguments: Arguments) -> dict[Term, Label]:
    """Φ as the function x ↦ Φ(x), in the order of Φ."""
    return dict(argument_list(arguments))


def argument_list(arguments: Arguments) -> list[tuple[Term, Label]]:
    pairs = []
    while isinstance(arguments, Argument):
        pairs.append((arguments.value, arguments.label))
        arguments = arguments.earlier
    return pairs[::-1]


def make_arguments(pairs: Iterable[tuple[Term, Label]]) -> Arguments:
    arguments: Arguments = NO_ARGUMENTS
    for value, label in pairs:
        arguments = Argument(arguments, value, label)
    return arguments


def substitute(term: Term, values: Mapping[Term, Term], depth: int) -> Term:
    """[N₁/x₁, …, Nₙ/xₙ]M, for a place under `depth` binders.

    Every binder is renamed by its new depth. The free variables all have smaller
    levels, so none is captured.
    """
    return run(_rename(term, {}, values, depth))  # type: ignore[return-value]


def _rename(
    term: Node, renamed: dict[Term, Term | None], values: Mapping[Term, Term], depth: int
) -> Recursive[Node]:
    match term:
        case App(function, argument, label):
            function = yield _rename(function, renamed, values, depth)
            return App(function, (yield _rename(argument, renamed, values, depth)), label)
        case Bound() | Parameter():
            if (variable := renamed.get(term)) is not None:
                return variable
            if term in values:
                return (yield _rename(values[term], {}, {}, depth))  # type: ignore[no-any-return]
        case Lam(variable, label, domain, body):
            shadowed, renamed[variable] = renamed.get(variable), Bound(depth)
            body = yield _rename(body, renamed, values, depth + 1)
            renamed[variable] = shadowed
            return Lam(Bound(depth), label, domain, body)
        case Flex(name, arguments):
            return Flex(name, (yield _rename(arguments, renamed, values, depth)))
        case Argument(earlier, value, label):
            earlier = yield _rename(earlier, renamed, values, depth)
            return Argument(earlier, (yield _rename(value, renamed, values, depth)), label)
    return term


def abstract(name: str, label: Label, domain: Type, body: Term) -> Term:
    """λnameᵏ:A. M, which binds the parameter `name` of the body."""
    return substitute(Lam(Parameter(name), label, domain, body), {}, 0)  # type: ignore[arg-type]
