"""The objects, types and kinds of LF, as one class of terms without β-redexes.

A bound variable is an object of its own. Substitution makes new ones, so it captures nothing.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from strictum.core.budget import spend
from strictum.programs.languages.twelf.declarations import Declaration


@dataclass(eq=False, slots=True)
class Head:
    """Nothing asks for the `type` of a variable that a λ binds, so that may be left out."""

    name: str
    type: Term = field(default=None, repr=False)  # type: ignore[assignment]


@dataclass(eq=False, slots=True, kw_only=True)
class Constant(Head):
    """Its first arguments are `implicit`. If it has a `definition`, no term holds the constant."""

    declaration: Declaration = field(repr=False)
    implicit: int = 0
    definition: Term | None = None


@dataclass(eq=False, slots=True)
class Variable(Head):
    """It is bound by a λ or a Π."""


@dataclass(eq=False, slots=True)
class Free(Head):
    """A free variable of a declaration. It stands for any term, so unification leaves it alone."""


@dataclass(eq=False, slots=True)
class Unknown(Head):
    """Its `value` has no free `Variable`. So it is applied to those that it may depend on."""

    value: Term | None = None


@dataclass(eq=False, slots=True)
class Root:
    head: Head
    arguments: tuple[Term, ...] = ()


@dataclass(eq=False, slots=True)
class Lam:
    variable: Variable
    body: Term


@dataclass(eq=False, slots=True)
class Pi:
    variable: Variable
    body: Term


Term: TypeAlias = Root | Lam | Pi

TYPE = Root(Head("type"))


def substituted(term: Term, values: Mapping[Head, Term]) -> Term:
    if not values:
        return term
    if isinstance(term, Root):
        arguments = tuple([substituted(argument, values) for argument in term.arguments])
        value = values.get(term.head)
        return Root(term.head, arguments) if value is None else applied(value, arguments)
    old = term.variable
    new = Variable(old.name)
    if isinstance(term, Pi):
        new.type = substituted(old.type, values)
    return type(term)(new, substituted(term.body, {**values, old: Root(new)}))


def applied(function: Term, arguments: Sequence[Term]) -> Term:
    """With a Π for the function, this is the type of such an application."""
    values: dict[Head, Term] = {}
    while len(values) < len(arguments) and not isinstance(function, Root):
        values[function.variable], function = arguments[len(values)], function.body
    function, rest = substituted(function, values), arguments[len(values) :]
    if isinstance(function, Root):
        return Root(function.head, (*function.arguments, *rest)) if rest else function
    return applied(function, rest) if rest else function


def resolved(term: Term) -> Term:
    """With no unknown at its head that has a value."""
    while isinstance(term, Root) and isinstance(head := term.head, Unknown) and head.value:
        spend(1 + len(term.arguments))
        term = applied(head.value, term.arguments)
    return term


def under(binder: type[Lam | Pi], variables: Sequence[Variable], body: Term) -> Term:
    for variable in reversed(variables):
        body = binder(variable, body)
    return body


class Telescope(NamedTuple):
    """`{x₁:A₁} … {xₙ:Aₙ} target`"""

    variables: list[Variable]
    target: Root


def telescope(type_: Term) -> Telescope:
    variables = []
    while not isinstance(type_, Root):
        variables.append(type_.variable)
        type_ = type_.body
    return Telescope(variables, type_)


def family_in(type_: Term) -> Constant:
    """The family that a type concludes."""
    family = telescope(type_).target.head
    assert isinstance(family, Constant)
    return family


def instantiated(type_: Term, count: int) -> Term:
    """The rest of a Π-type, with unknowns for its first variables."""
    values: dict[Head, Term] = {}
    for variable in telescope(type_).variables[:count]:
        values[variable] = Root(Unknown(variable.name, substituted(variable.type, values)))
        type_ = type_.body  # type: ignore[union-attr]
    return substituted(type_, values)


def as_variable(term: Term) -> Variable | None:
    """The bound variable that a term is, up to η."""
    binders = []
    while not isinstance(term := resolved(term), Root):
        binders.append(term.variable)
        term = term.body
    is_one = isinstance(term.head, Variable) and term.head not in binders
    return term.head if is_one and list(map(as_variable, term.arguments)) == binders else None  # type: ignore[return-value]


def pattern_of(term: Root) -> list[Variable] | None:
    """Its arguments, if they are distinct bound variables."""
    variables = [x for x in map(as_variable, term.arguments) if x]
    return variables if len(set(variables)) == len(term.arguments) else None


def roots_in(terms: Iterable[Term]) -> Iterator[Root]:
    """All, from left to right, also in the types of the variables of a Π."""
    pending = list(terms)[::-1]
    while pending:
        if isinstance(term := resolved(pending.pop()), Root):
            yield term
            pending += reversed(term.arguments)
        else:
            pending += (term.body, term.variable.type) if isinstance(term, Pi) else (term.body,)


def heads_in(*terms: Term) -> set[Head]:
    return {root.head for root in roots_in(terms)}


def unknowns_in(terms: Iterable[Term]) -> list[Unknown]:
    """Those without a value, each after those in its type."""
    found: dict[Unknown, None] = {}

    def visit(terms: Iterable[Term]) -> None:
        for root in roots_in(terms):
            if isinstance(root.head, Unknown) and root.head not in found:
                visit([root.head.type])
                found[root.head] = None

    visit(terms)
    return list(found)


def with_dependencies(chosen: Iterable[Variable], among: Sequence[Variable]) -> list[Variable]:
    """These variables of a telescope, and those that their types mention, in its order."""
    needed: set[Head] = set(chosen)
    for x in reversed(among):
        needed |= heads_in(x.type) if x in needed else set()
    return [x for x in among if x in needed]


def strict_in(term: Term, bound: frozenset[Head] = frozenset()) -> set[Head]:
    """The variables that occur as a pattern, with only constants and λ-bound variables above."""
    if not isinstance(term, Root):
        return strict_in(term.body, bound | {term.variable})
    if isinstance(term.head, Constant) or term.head in bound:
        return set().union(*(strict_in(argument, bound) for argument in term.arguments))
    pattern = pattern_of(term)
    return {term.head} if pattern is not None and bound.issuperset(pattern) else set()


def occurring(variables: Sequence[Variable], target: Root) -> list[Variable]:
    """Those of a telescope that occur later in it. In a clause, the others are premises."""
    used = heads_in(target, *(x.type for x in variables))
    return [x for x in variables if x in used]


class Opened(NamedTuple):
    head: Root
    premises: list[Term]


def opened(clause: Term) -> Opened:
    """With unknowns for its variables."""
    variables, head = telescope(clause)
    values: dict[Head, Term] = {}
    for x in occurring(variables, head):
        values[x] = Root(Unknown(x.name, substituted(x.type, values)))
    premises = [substituted(x.type, values) for x in variables if x not in values]
    return Opened(Root(head.head, tuple(substituted(M, values) for M in head.arguments)), premises)
