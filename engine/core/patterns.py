"""Patterns that bind, such as the `{a=x:A, b=y:B}` of a let.

A pattern binds the variables in those of its fields that are annotated with their class. A field
of a sort that has variables, such as the type A, holds an *embedded* term, which binds nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from enum import Enum, auto
from typing import Any, NamedTuple, TypeGuard

from strictum.core.forms import (
    LITERALS,
    Annotation,
    alternatives,
    annotations_of,
    forms_of,
    is_class,
    item_annotations,
    named_in,
    remembered,
)
from strictum.core.names import Names, Slot
from strictum.core.nodes import Node, Term, is_variable
from strictum.core.recursion import Recursive, collect, reachable, run
from strictum.core.sequences import Cell


class Role(Enum):
    VARIABLE = auto()  # A bound variable, its slot, or an unknown that can only be a variable.
    PATTERN = auto()  # An unknown that stands for a pattern.
    EMBEDDED = auto()


class Part(NamedTuple):
    term: Any
    role: Role
    annotation: Annotation


def _is_variable_class(kind: object) -> TypeGuard[type[Node]]:
    return is_class(kind) and kind._is_variable


def _is_pattern_class(kind: Annotation) -> TypeGuard[type[Node]]:
    return is_class(kind) and not any(form._is_variable for form in forms_of(kind))


@remembered
def holds_pattern(form: type[Node], at: int) -> bool:
    """Whether a field binds a pattern, and not just a variable or a tuple of variables."""
    if at not in form._slots:
        return False
    kinds = [kind for kind in named_in(annotations_of(form)[at]) if is_class(kind)]
    is_mixed = len(set(map(_is_variable_class, kinds))) > 1
    return is_mixed or any(map(_is_pattern_class, kinds))


def field_annotations(form: type[Node]) -> tuple[Annotation, ...]:
    """The annotations of a form that stands inside a pattern.

    If the form is a binder itself, its variables and their scope count as embedded terms.
    """
    own = {*form._slots, *form._binders}
    return tuple(str if at in own else each for at, each in enumerate(annotations_of(form)))


@remembered
def binding_classes(annotation: Annotation) -> frozenset[Annotation]:
    """The classes of the variables that a pattern with this annotation can bind.

    `object` is among them if the annotation leaves that open.
    """

    def below(kind: Annotation) -> Iterator[Annotation]:
        for form in forms_of(kind) if _is_pattern_class(kind) else ():
            yield from (inner for each in field_annotations(form) for inner in named_in(each))

    kinds = [kind for kind in reachable(named_in(annotation), below) if kind not in LITERALS]
    unknown = (object for kind in kinds if not is_class(kind))
    return frozenset([*filter(_is_variable_class, kinds), *unknown])


def remade(pattern: Term, annotation: Annotation, change: Callable[[Part], Term]) -> Term:
    """The pattern with `change` applied to each of its parts, from left to right."""

    def visit(term: Any, annotation: Annotation) -> Recursive[Term]:
        if not binding_classes(annotation):
            return change(Part(term, Role.EMBEDDED, annotation))
        if type(term) in (tuple, Cell):
            items = term if type(term) is tuple else term.fields
            inner = item_annotations(annotation, term)
            made = yield from collect(map(visit, items, inner))
            return tuple(made) if type(term) is tuple else Cell._make(*made)
        if is_class(form := type(term)) and not term._is_variable:
            fields = yield from collect(map(visit, term.fields, field_annotations(form)))
            return form._make(*fields)
        return change(Part(term, _role(term, annotation), annotation))

    return run(visit(pattern, annotation))


def _role(term: object, annotation: object) -> Role:
    first, *others = members = alternatives(annotation)
    if is_variable(term):
        return Role.VARIABLE if _is_variable_class(first) and not others else Role.PATTERN
    binds = type(term) is Slot or isinstance(term, tuple(filter(_is_variable_class, members)))
    return Role.VARIABLE if binds else Role.EMBEDDED


def parts_of(pattern: Term, annotation: Annotation) -> list[Part]:
    found: list[Part] = []

    def note(part: Part) -> Term:
        found.append(part)
        return part.term

    remade(pattern, annotation, note)
    return found


def bound_by(pattern: Term, annotation: Annotation) -> tuple[Any, ...]:
    """The variables that a pattern binds, or their slots. An unknown subpattern counts as one."""
    parts = parts_of(pattern, annotation)
    return tuple([part.term for part in parts if part.role is not Role.EMBEDDED])


def with_variables(pattern: Term, annotation: Annotation, new: tuple[Term, ...]) -> Term:
    """The pattern with the new terms in the places of its variables, from left to right."""
    unused = iter(new)
    return remade(
        pattern, annotation, lambda part: part.term if part.role is Role.EMBEDDED else next(unused)
    )


def as_variables(names: Names) -> Term:
    """The variables of a ground pattern, or of a tuple of them. Any other term stays as it is."""
    items = names if type(names) is tuple else (names,)
    kinds = [type(item) for item in items]
    if not (kinds and all(_is_pattern_class(kind) and binding_classes(kind) for kind in kinds)):
        return names
    return tuple(x for item in items for x in bound_by(item, type(item)))
