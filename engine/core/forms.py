"""Users' classes of nodes, read as a grammar.

A *sort* is a class without fields, and its subclasses are its *forms*. The annotation of a field is
a class, a union, or a tuple of annotations. Any other annotation is ignored.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from types import UnionType
from typing import (
    Any,
    ParamSpec,
    TypeAlias,
    TypeGuard,
    TypeVar,
    Union,
    get_args,
    get_origin,
    get_type_hints,
)

from strictum.core.nodes import Node, Term, declared_fields
from strictum.core.recursion import reachable
from strictum.core.sequences import Cell

P = ParamSpec("P")
T = TypeVar("T")

LITERALS = (int, str, bool, type(None))

Annotation: TypeAlias = object
"""What a field is annotated with: a class, a union, a tuple type, or something unreadable."""

Sorts: TypeAlias = tuple[type[Node], ...]

_memos: list[Any] = []


def remembered(function: Callable[P, T]) -> Callable[P, T]:
    """Cache a function of classes, until `forget` is called."""
    _memos.append(cache(function))
    return _memos[-1]  # type: ignore[no-any-return]


def forget() -> None:
    """Clear the caches of all `remembered` functions. A new class may change what they return."""
    for memo in _memos:
        memo.cache_clear()


def descendants(roots: Sequence[type]) -> Iterator[type]:
    """The classes and all that derive from them, breadth first. A class need not be hashable."""
    found, seen = list(roots), set(map(id, roots))
    for kind in found:
        yield kind
        children: list[type] = type.__subclasses__(kind)
        found += (new := [child for child in children if id(child) not in seen])
        seen.update(map(id, new))


def _subclasses(kind: type[Node]) -> list[type[Node]]:
    """The direct subclasses.

    A class that was defined again, as in a notebook, hides the old one.
    """
    real = (below for below in kind.__subclasses__() if "_is_draft" not in vars(below))
    return list({(below.__module__, below.__qualname__): below for below in real}.values())


def is_sort(kind: Annotation) -> TypeGuard[type[Node]]:
    """A sort is a user's subclass of Node that has subclasses, and no fields or notation."""
    if not is_class(kind):
        return False
    return not (kind.__match_args__ or kind._mixfix) and bool(_subclasses(kind))


def forms_of(kind: type[Node]) -> list[type[Node]]:
    return [form for form in reachable([kind], _subclasses) if not is_sort(form)]


@remembered
def sort_of(form: type) -> type[Node] | None:
    """The sort of a form, if it has one.

    That is its widest base class that some field of its own forms is annotated with, or else its
    nearest base class that has variables. Any other base class is only there to share code.
    """
    sorts: list[type[Node]] = [base for base in form.__mro__ if is_sort(base)]
    for sort in reversed(sorts):
        if any(
            sort in named_in(each) for other in forms_of(sort) for each in annotations_of(other)
        ):
            return sort
    return next((s for s in sorts if any(other._is_variable for other in forms_of(s))), None)


def alternatives(annotation: Annotation) -> tuple[Any, ...]:
    """The members of a union, or else the annotation alone. Generic nodes lose their parameters."""
    is_union = get_origin(annotation) in (Union, UnionType)
    members = get_args(annotation) if is_union else (annotation,)
    plain = (m if get_origin(m) in (tuple, None) else get_origin(m) for m in members)
    return tuple(map(_latest, plain))


def _latest(kind: Annotation) -> Annotation:
    """The newest definition of a form that was defined again in its sort, as in a notebook."""
    if is_class(kind) and is_class(sort := kind.__base__) and is_sort(sort):
        name = (kind.__module__, kind.__qualname__)
        return next(k for k in _subclasses(sort) if (k.__module__, k.__qualname__) == name)
    return kind


def item_types(annotation: Annotation) -> tuple[Annotation, ...] | None:
    """The annotations of a tuple type's items, or `None` for any other annotation.

    If the last is `...`, the tuple may have any length.
    """
    return get_args(annotation) if get_origin(annotation) is tuple else None


def item_annotations(
    annotation: Annotation, sequence: tuple[Term, ...] | Cell
) -> Sequence[Annotation]:
    """The annotation of each item of a tuple, or of the parts of a cell; by default `object`."""
    count = len(sequence) if type(sequence) is tuple else None
    for items in filter(None, map(item_types, alternatives(annotation))):
        if items[-1] is ...:
            return (items[0], tuple[items]) if count is None else items[:1] * count  # type: ignore[valid-type]
        if len(items) == count:
            return items
    return (object,) * (2 if count is None else count)


def named_in(annotation: Annotation) -> Iterator[Any]:
    """The classes that an annotation names, also inside unions and tuples."""
    for member in alternatives(annotation):
        if (items := item_types(member)) is None:
            yield member
        else:
            yield from (kind for item in items if item is not ... for kind in named_in(item))


def is_class(kind: object) -> TypeGuard[type[Node]]:
    """Whether this is a class of nodes that a user has defined."""
    return isinstance(kind, type) and getattr(kind, "_number", 0) > 0


def is_form(term: object) -> TypeGuard[Node]:
    """Whether the term is a node of a class that a user has defined."""
    return is_class(type(term))


@remembered
def annotations_of(form: type[Node]) -> tuple[Any, ...]:
    """The annotation of each field of a form. One that cannot be resolved is `object`."""
    resolved: dict[str, Annotation] = {}
    for base in reversed(form.__mro__):
        for name, annotation in declared_fields(base).items() if is_class(base) else ():
            resolved[name], holder = object, type("", (), {"__annotations__": {name: annotation}})
            with suppress(Exception):
                known = getattr(sys.modules.get(base.__module__), "__dict__", {})
                resolved |= get_type_hints(holder, known, _neighbours(base))
    return tuple(resolved.get(name, object) for name in form.__match_args__)


def _neighbours(form: type[Node]) -> dict[str, type]:
    """The classes that names in a form's annotations may mean, even if they are local to a
    function.

    Of several classes with one name, the last one before the form counts, or else the next one.
    """
    root = form.__mro__[form.__mro__.index(Node) - 1]
    every: list[Any] = reachable([root], type.__subclasses__)
    near = [k for k in every if k.__module__ == form.__module__ and "_is_draft" not in vars(k)]
    near.sort(key=lambda kind: (kind._number <= form._number, -abs(kind._number - form._number)))
    return {kind.__name__: kind for kind in near}


@remembered
def reached_from(annotation: Annotation) -> frozenset[Annotation]:
    """All classes that can occur in a term with this annotation, as far as annotations tell."""

    def below(kind: Annotation) -> Iterator[Annotation]:
        if is_class(kind):
            yield from _subclasses(kind)
            fields = () if kind._is_variable else annotations_of(kind)
            yield from (inner for each in fields for inner in named_in(each))

    return frozenset(reachable(named_in(annotation), below))


@remembered
def sorts_in(annotation: Annotation) -> Sorts:
    """The sorts that a field with this annotation admits, or none if it does not restrict them."""
    kinds = [kind for kind in named_in(annotation) if kind not in LITERALS]
    if not all(map(is_class, kinds)):
        return ()
    return tuple(dict.fromkeys(filter(None, map(_sort_around, kinds))))


def _sort_around(kind: type) -> type[Node] | None:
    return sort_of(kind) or next(filter(is_sort, kind.__mro__), None)


@remembered
def clashes(kind: Annotation, sorts: Sorts) -> bool:
    """Whether the terms of this class have a sort, and that sort is none of the given ones."""
    if not is_class(kind) or (own := _sort_around(kind)) is None:
        return False
    return not any(issubclass(kind, sort) or issubclass(sort, own) for sort in sorts)


@remembered
def is_declared(annotation: Annotation) -> bool:
    """Whether the annotation gives a full grammar for its terms. `object` does not."""
    return all(kind in LITERALS or _is_grammatical(kind) for kind in named_in(annotation))


def _is_grammatical(kind: Annotation, around: tuple[type[Node], ...] = ()) -> bool:
    """Whether the class has a grammar. One outside all sorts may only recur by way of a sort."""
    if not is_class(kind) or kind in around:
        return False
    if is_sort(kind) or kind._is_variable or sort_of(kind):
        return True
    parts = (part for annotation in annotations_of(kind) for part in named_in(annotation))
    return all(part in LITERALS or _is_grammatical(part, (*around, kind)) for part in parts)


@remembered
def can_hold(annotation: Annotation, variables: Annotation) -> bool:
    """Whether variables of this class can occur in a term with this annotation.

    Twelf calls this subordination.
    """
    kinds = reached_from(annotation)
    return variables in kinds or not all(kind in LITERALS or is_class(kind) for kind in kinds)


def bound_class(annotation: Annotation) -> type[Node] | None:
    """The class of the variables in a field that binds, if its annotation names just one."""
    first, *others = named_in(annotation)
    return first if is_class(first) and first._is_variable and not others else None
