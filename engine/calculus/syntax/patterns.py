"""Patterns and their fully applied form (section 5)."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeAlias

from strictum.calculus.syntax.embedding import positive, with_strict_heads
from strictum.calculus.syntax.terms import (
    App,
    Argument,
    Arguments,
    Bound,
    Flex,
    Head,
    Lam,
    Term,
    apply,
    argument_list,
    labelled,
    make_arguments,
    spine,
)
from strictum.calculus.syntax.types import ZERO, Arrow, Type
from strictum.core.budget import spend
from strictum.core.errors import InputError
from strictum.core.nodes import is_variable
from strictum.core.recursion import Recursive, run


def first_not_simple(declarations: Iterable[tuple[Head, Type]]) -> tuple[Head, Type] | None:
    """The first declaration h:A whose type is not of the form B⁺."""
    return next(((h, A) for h, A in declarations if positive(A) is not A), None)


def first_not_strict(declarations: Iterable[tuple[Head, Type]]) -> tuple[Head, Type] | None:
    """The first h:A that is not strict in each argument, or binds a variable that is not."""
    return next(((h, A) for h, A in declarations if with_strict_heads(A, is_head=True) != A), None)


def eta_long(term: Term, type_: Type, type_of: Callable[[Any], Type]) -> Term:
    """The η-long form of a β-normal term. `type_of` types the heads that are not bound."""
    bound: dict[Term, tuple[Bound, Type]] = {}

    def renamed(variable: Term) -> Term:
        return bound[variable][0] if variable in bound else variable

    def visit(term: Term, type_: Any, depth: int, added: tuple[Bound, ...]) -> Recursive[Term]:
        if is_variable(term):
            return term
        if isinstance(term, Lam):
            bound[term.variable] = (Bound(depth), term.domain)
            body = yield visit(term.body, type_.codomain, depth + 1, ())
            return Lam(Bound(depth), term.label, term.domain, body)
        if isinstance(term, Flex):
            arguments = make_arguments((renamed(x), k) for x, k in argument_list(term.arguments))
            return eta_expanded(term.name, arguments, type_, depth)
        if isinstance(type_, Arrow):
            if not term.ground:
                raise InputError("a function with a hole in it must be written with its λ")
            new = Bound(-1 - depth)  # No written variable has a negative level.
            bound[new] = (Bound(depth), type_.domain)
            body = yield visit(term, type_.codomain, depth + 1, (*added, new))
            return Lam(Bound(depth), type_.label, type_.domain, body)
        head, written = spine(term)
        arrow: Any = bound[head][1] if head in bound else type_of(head)
        term = renamed(head)
        for argument in (*written, *added):
            term = App(term, (yield visit(argument, arrow.domain, depth, ())), arrow.label)
            arrow = arrow.codomain
        return term

    return run(visit(term, type_, 0, ()))


def fully_applied(pattern: Term, parameters: Iterable[Term]) -> Term:
    """Apply each existential variable to its whole scope, in standard order.

    It is vacuous in the variables that it was not applied to.
    """
    scope = list(parameters)

    def visit(term: Term) -> Recursive[Term]:
        match term:
            case App(function, argument, label):
                return App((yield visit(function)), (yield visit(argument)), label)
            case Lam(variable, label, domain, body):
                scope.append(variable)
                body = yield visit(body)
                scope.pop()
                return Lam(variable, label, domain, body)
            case Flex(name, arguments):
                labels = labelled(arguments)
                return Flex(name, make_arguments((x, labels.get(x, ZERO)) for x in scope))
        return term

    return run(visit(pattern))


def eta_expanded(name: str | None, arguments: Arguments, type_: Type, depth: int) -> Term:
    """E Φ at type A, under `depth` binders: λx₁ᵏ. … λxₙᵏ. E Φ x₁ᵏ … xₙᵏ (erratum 2)."""
    binders: list[tuple[Bound, Arrow]] = []
    while isinstance(type_, Arrow):
        binders.append((Bound(depth + len(binders)), type_))
        arguments, type_ = Argument(arguments, binders[-1][0], type_.label), type_.codomain
    term: Term = Flex(name, arguments)
    for variable, arrow in reversed(binders):
        term = Lam(variable, arrow.label, arrow.domain, term)
    return term


def occurrences(term: Term) -> Iterator[Head | Flex]:
    """The heads and generalized variables of a term, left to right, with repeats."""
    pending = [term]
    while pending:
        match pending.pop():
            case App(function, argument, _):
                pending += (argument, function)
            case Lam(body=body):
                pending.append(body)
            case leaf:
                yield leaf


def flexes(term: Term) -> list[Flex]:
    return [leaf for leaf in occurrences(term) if isinstance(leaf, Flex)]


def map_flexes(term: Term, change: Callable[[Flex], Term]) -> Term:
    """The term with each generalized variable changed, from left to right."""

    def visit(term: Term) -> Recursive[Term]:
        match term:
            case App(function, argument, label):
                left = (yield visit(function)) if type(function) in inner else function
                right = (yield visit(argument)) if type(argument) in inner else argument
                return term if left is function and right is argument else App(left, right, label)
            case Lam(variable, label, domain, body):
                return Lam(variable, label, domain, (yield visit(body)))
            case Flex():
                return change(term)
        return term

    inner = (App, Lam, Flex)
    return run(visit(term))


Zipper: TypeAlias = (
    tuple[()] | tuple["Zipper", Lam] | tuple["Zipper", Term, Sequence[Term], Sequence[Term], int]
)
"""The path from a place in a pattern up to its root.

It is empty, `(path, λ)`, or `(path, head, arguments before, arguments after, index)`.
"""


def plug(term: Term, path: Zipper) -> Term:
    """The whole pattern, with the term in the place that the path starts from."""
    steps = 1
    while path:
        match path:
            case (path, Lam(variable, label, domain, _)):
                term = Lam(variable, label, domain, term)
            case (path, head, before, after, at):
                term = apply(head, [*before[:at], term, *after[at + 1 :]])
                steps += len(after)
    spend(steps)
    return term


def anonymous(pattern: Term) -> Term:
    """The pattern with all its existential variables fresh."""
    return map_flexes(pattern, lambda flex: Flex(None, flex.arguments))
