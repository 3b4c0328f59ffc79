"""The side condition between a term and one of its immediate subterms, of any class.

The subterm comes wrapped in one binder for each binder that it stands under, so that a plain rule
can open those.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from strictum.core import nodes
from strictum.core.binders import slots_in
from strictum.core.forms import (
    LITERALS,
    Annotation,
    alternatives,
    annotations_of,
    bound_class,
    forms_of,
    is_declared,
    is_form,
    item_annotations,
    item_types,
    named_in,
    sort_of,
)
from strictum.core.names import listed, usual_slot
from strictum.core.nodes import Hole, Term, is_variable
from strictum.core.patterns import Role, bound_by, holds_pattern, parts_of
from strictum.core.sequences import Cell, Entry, Record
from strictum.relational.language.constraints import Constraint, Residual, Solution
from strictum.relational.language.rules import Condition, Solved, Values
from strictum.relational.values.foreign import Instance, Node


class Here(Node, weight=0):
    term: object


class Under(Node, weight=0, binds={"names": "body"}):
    names: tuple  # type: ignore[type-arg]
    body: object


class Position(nodes.Node, weight=0, indivisible=True):
    """The `path` of fields and items that leads to a subterm, and the `annotation` of that."""

    path: tuple[int, ...]
    annotation: object


class _Subterm(NamedTuple):
    term: Any
    path: tuple[int, ...]
    annotation: Annotation


class _TooEarlyError(Exception):
    """An unknown stands where there may be any number of subterms."""


def _fields(term: Any) -> Values:
    return term if type(term) is tuple else term.fields


def _below(part: _Subterm) -> list[_Subterm]:
    term, path, annotation = part
    if type(term) in (tuple, Cell):
        annotations = item_annotations(annotation, term)
    elif is_form(term) and not term._is_variable:
        annotations = annotations_of(type(term))
    elif type(term) in (Record, Instance):
        return _below(_Subterm(term.fields[-1], (*path, len(term.fields) - 1), object))
    else:
        annotations = [object] * 3 if type(term) is Entry else []
    found = [_Subterm(_fields(term)[at], (*path, at), a) for at, a in enumerate(annotations)]
    for at in reversed(getattr(term, "_slots", ())):
        has_pattern = holds_pattern(type(term), at)
        found[at : at + 1] = _in_skeleton(found[at]) if has_pattern else []
    return found


def _in_skeleton(field: _Subterm) -> list[_Subterm]:
    """The largest parts of a pattern's skeleton that bind nothing."""
    found, pending = [], [_Subterm(field.term[1], (*field.path, 1), field.annotation)]
    for part in pending:
        if not bound_by(part.term, part.annotation):
            found.append(part)
        elif not is_variable(part.term):
            pending += _below(part)
        elif parts_of(part.term, part.annotation)[0].role is Role.PATTERN:
            raise _TooEarlyError
    return sorted(found, key=attrgetter("path"))


def _subterms(term: Term) -> Iterator[_Subterm]:
    """The immediate subterms.

    A field that is declared as a tuple or a literal is not one itself.
    """
    pending = _below(_Subterm(term, (), object))[::-1]
    while pending:
        part = pending.pop()
        is_sequence = any(map(item_types, alternatives(part.annotation)))
        if all(kind in LITERALS for kind in named_in(part.annotation)):
            continue
        if is_sequence and is_variable(part.term):
            raise _TooEarlyError
        if is_sequence and type(part.term) in (tuple, Cell):
            pending += _below(part)[::-1]
        else:
            yield part


def _wrapped(subterm: Term, parent: Any, at: int) -> Any:
    """The subterm, wrapped in the binders that the parent has around this field."""
    binders = getattr(parent, "_binders", {}).get(at, ())
    slots = [listed(slots_in(type(parent), each, parent.fields[each])) for each in binders]
    if any(
        type(parent.fields[each]) is Cell or is_variable(parent.fields[each]) for each in binders
    ):
        raise _TooEarlyError
    wrapped: Node = Here._make(subterm)
    for own in reversed(slots):
        wrapped = Under._make(own, wrapped)
    return wrapped


def _replaced(term: Any, path: Sequence[int], new: Term) -> Term:
    if not path:
        return new
    fields = list(_fields(term))
    fields[path[0]] = _replaced(fields[path[0]], path[1:], new)
    return tuple(fields) if type(term) is tuple else term._make(*fields)


def _may_stand(term: Term, position: Position) -> list[Values] | None:
    """Whether the term may stand at the position.

    If it has a sort, the annotation must allow it.
    """
    if not is_declared(position.annotation):
        return [()]
    if is_variable(term):
        return None
    has_sort = is_form(term) and (sort_of(type(term)) or term._is_variable)
    return [] if has_sort and not isinstance(term, tuple(named_in(position.annotation))) else [()]


_stands = Constraint("{} is of the sort of its field", {"?+": _may_stand})


def _split(term: Term) -> list[Values]:
    return [
        ((term, Position(path, annotation)), _wrapped(subterm, term, path[0]))
        for subterm, path, annotation in _subterms(term)
    ]


def _filled(frame: Values, wrapped: Any) -> list[Values]:
    parent, position = frame
    while type(wrapped) is Under:
        wrapped = wrapped.fields[1]
    (subterm,) = wrapped.fields
    return [(_replaced(parent, position.path, subterm),)] if _may_stand(subterm, position) else []


class Subterm(Condition):
    """The relation among a term, a frame, and a wrapped subterm. A frame is a term and a position.

    `sorts` gives the sorts that a random test may make up terms of.
    """

    def __init__(self, sorts: Callable[[], Iterable[type[nodes.Node]]]) -> None:
        super().__init__("{0} has a subterm", {"-++": _filled, "+--": _split})
        self.name, self._sorts = "a step in a subterm", sorts

    def solve(self, arguments: Values) -> Solved:
        term, frame, wrapped = arguments
        try:
            if not is_variable(frame):
                parent, position = frame
                values = (
                    _replaced(parent, position.path, new := Hole()),
                    _wrapped(new, parent, position.path[0]),
                )
                return (term, wrapped), [Solution(values, (Residual(_stands, (new, position)),))]
            return None if is_variable(term) else ((frame, wrapped), _split(term))
        except _TooEarlyError:
            return None

    def sample(self, arguments: Values) -> Solved:
        if not all(map(is_variable, arguments[:2])):
            return self.solve(arguments)
        terms = (
            term for sort in self._sorts() for term in map(_with_blanks, forms_of(sort)) if term
        )
        return arguments[:1], [Solution((term,), (Residual(self, arguments),)) for term in terms]


def _with_blanks(form: type[nodes.Node]) -> Term:
    """The form with unknown fields, unless it is a variable or binds tuples or patterns."""
    fields: list[Term] = [Hole() for _ in form.__match_args__]
    for at in form._slots:
        kind = bound_class(annotation := annotations_of(form)[at])
        if kind is None or kind is not annotation:
            return None
        fields[at] = usual_slot(kind, form.__match_args__[at])
    return None if form._is_variable else form._make(*fields)
