"""The terms that a program's tables work on: η-long, with de Bruijn indices.

An index counts only the binders of its own type. So the body of `lam F` is `F x` as it stands,
and a term need not change under a binder whose variable it could not hold. Both are then
first-order unification, also while the term is unknown. An unknown may use all its scope.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, cast

from strictum.calculus.syntax.types import Arrow, Type, U, curry, uncurry
from strictum.core.errors import InputError
from strictum.core.nodes import Hole, Node, Unknown, is_variable

Sort: TypeAlias = str
"""A simple type, as its text."""

Scope: TypeAlias = tuple[Sort, ...]
"""The sorts of some binders, outermost first."""

Value: TypeAlias = "Term | Unknown"


class _Parts(NamedTuple):
    domains: Scope
    target: Sort
    type: Type


_PARTS: dict[Sort, _Parts] = {}


@cache
def sort_of(type_: Type) -> Sort:
    parts, atom = uncurry(type_)
    is_function = isinstance(type_, Arrow)
    sort = "({} -> {})".format(*map(sort_of, type_.fields[::2])) if is_function else atom.name
    _PARTS[sort] = _Parts(tuple(map(sort_of, parts)), atom.name, type_)
    return sort


def type_of(sort: Sort) -> Type:
    return _PARTS[sort].type


def domains(sort: Sort) -> Scope:
    return _PARTS[sort].domains


def target(sort: Sort) -> Sort:
    return _PARTS[sort].target


def function_sort(scope: Scope, result: Sort) -> Sort:
    return sort_of(curry(list(map(type_of, scope)), U, type_of(result)))


class Term(Node):
    """A term of a program. It has the size that it would have in the paper's notation.

    `sort` is the sort of its head, or of an abstraction's binder. Only constants and arbitrary
    terms have a `name`, and `free_in` sets `free`.
    """

    _as_text = "strictum.programs.running.spelling:show_term"

    if TYPE_CHECKING:  # As plain annotations, these would be fields of every term.

        @property
        def sort(self) -> Sort: ...
        @property
        def name(self) -> str: ...
        @property
        def free(self) -> Mapping[Sort, int]: ...

    def _spelling(self) -> tuple[str, Sequence[object], str]:
        return repr(self), (), ""


class Abstraction(Term):
    sort: Sort
    body: Value


class Variable(Term, weight=0):
    sort: Sort
    index: int
    arguments: tuple[Value, ...]


class Arbitrary(Term, weight=0):
    """What an answer leaves open: a name, applied to the variables that it may use."""

    sort: Sort
    name: str
    arguments: tuple[Value, ...]


def constructor(name: str, sort: Sort, show: Callable[[Term], str]) -> type[Term]:
    """The class for a constant, whose fields are its arguments.

    The driver indexes rules by class.
    """
    fields = {f"argument{at}": object for at, _ in enumerate(domains(sort), 1)}
    saved_as = name.encode("unicode_escape").decode().replace(":", r"\x3a")
    members: dict[str, object] = {"__annotations__": fields, "__module__": "constant"}
    members |= {"name": name, "sort": sort, "show": staticmethod(show)}
    return type(saved_as, (Term,), members, weight=len(fields))


def arguments_of(term: Term) -> tuple[Value, ...]:
    """The arguments of a term that is not an abstraction."""
    return term.arguments if isinstance(term, Variable | Arbitrary) else term.fields


def with_arguments(term: Term, arguments: Sequence[Value]) -> Term:
    if isinstance(term, Variable | Arbitrary):
        return term._make(*term.fields[:2], tuple(arguments))
    return term._make(*arguments)


def abstracted(scope: Scope, body: Value) -> Value:
    for sort in reversed(scope):
        body = Abstraction(sort, body)
    return body


def body_of(term: Value) -> Value:
    while isinstance(term, Abstraction):
        term = term.body
    return term


def sort_of_head(term: Value) -> Sort:
    """If the body of an abstraction is unknown, this is the sort of its first binder."""
    head = body_of(term)
    return cast("Term", term if is_variable(head) else head).sort


def blank(sort: Sort) -> Value:
    return abstracted(domains(sort), Hole())


@cache
def expanded(sort: Sort, index: int) -> Value:
    """A variable in η-long form."""
    own = domains(sort)
    return abstracted(own, Variable(sort, index, variables_of(own)))


def variables_of(scope: Scope) -> tuple[Value, ...]:
    return tuple(expanded(sort, scope[at + 1 :].count(sort)) for at, sort in enumerate(scope))


def index_of(term: Value) -> int | None:
    """The inverse of `expanded`."""
    head = body_of(term)
    if isinstance(head, Variable) and term is expanded(head.sort, head.index):
        return head.index
    return None


def free_in(term: Term) -> Mapping[Sort, int]:
    """How many binders of each sort must stand around a ground term. Each node remembers it."""
    pending: list[Any] = [term]
    while "free" not in vars(term):
        part = pending[-1]
        below: Sequence[Any] = [part.body] if type(part) is Abstraction else arguments_of(part)
        if missing := [inner for inner in below if "free" not in vars(inner)]:
            pending += missing
            continue
        free = {part.sort: part.index + 1} if type(part) is Variable else {}
        for inner in below:
            for sort, count in inner.free.items():
                count -= type(part) is Abstraction and sort == part.sort  # noqa: PLW2901
                if count > free.get(sort, 0):
                    free[sort] = count
        pending.pop().__dict__["free"] = free
    return term.free


class Spot(NamedTuple):
    """The sort of an unknown, and the scope that it stands in."""

    sort: Sort
    scope: Scope


def unknowns_in(term: Value, sort: Sort, scope: Scope) -> Iterator[tuple[Unknown, Spot]]:
    """The unknowns of a term, from left to right.

    Anything that is no term of the sort is refused.
    """
    pending = [(term, domains(sort), target(sort), scope)]
    while pending:
        part, binders, atom, around = pending.pop()
        if is_variable(part):
            yield part, Spot(function_sort(binders, atom), around)
        elif isinstance(part, Abstraction) and binders[:1] == (part.sort,):
            pending.append((part.body, binders[1:], atom, (*around, part.sort)))
        elif not binders and _is_head(part, atom, around):
            pairs = zip(arguments_of(part)[::-1], domains(part.sort)[::-1], strict=True)
            pending += ((inner, domains(its), target(its), around) for inner, its in pairs)
        else:
            raise InputError(f"expected a term of type {function_sort(binders, atom)}")


def _is_head(term: object, atom: Sort, scope: Scope) -> bool:
    if not isinstance(term, Term) or type(term) in (Term, Abstraction):
        return False
    parts, arguments = _PARTS.get(term.sort), arguments_of(term)
    if isinstance(term, Variable) and term.index not in range(scope.count(term.sort)):
        return False
    has_arity = parts and type(arguments) is tuple and len(arguments) == len(parts.domains)
    return bool(parts and has_arity and parts.target == atom)
