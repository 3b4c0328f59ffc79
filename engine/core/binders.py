"""Binders in users' terms, which are kept locally nameless.

A bound variable has an index in place of its name, and its binder has a `Slot`. So α-variants are
one node, and unification stays first-order, even on terms with unknowns. To *open* a binder is to
replace its indices by names, and to *close* it is the reverse.

A pattern that binds becomes a pair: the tuple of its slots, and its *skeleton*, which is the
pattern with those slots in it. Equal skeletons are one node, so only the tuple can keep the names.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import Any, TypeGuard, TypeVar

from strictum.core.errors import RuleError
from strictum.core.forms import annotations_of
from strictum.core.names import Names, Slot, free_names, free_of, is_name, listed, slot_for, unused
from strictum.core.nodes import UNCOMPUTED, Hole, Node, Term, is_ground
from strictum.core.patterns import bound_by, holds_pattern, with_variables
from strictum.core.replacing import Closing, Opening, ScopeError

N = TypeVar("N", bound=Node)


class Named(Node, weight=0):
    """Holds the variables of a binder that cannot be closed yet, because it has unknowns."""

    names: Names
    pending: Hole

    def __reduce__(self) -> tuple[object, ...]:
        return named, (self.names,)

    def _spelling(self) -> tuple[str, Sequence[Term], str]:
        return "", (self.names,), ""


def named(names: object) -> Named:
    return Named(names, UNCOMPUTED)


def binders_of(
    name: str, fields: Sequence[str], binds: Mapping[str, str | Sequence[str]]
) -> dict[int, tuple[int, ...]]:
    """For each field that is in a scope, the fields that bind in it, outermost first."""
    scopes = {x: s if isinstance(s, tuple | list | set) else (s,) for x, s in binds.items()}
    for each in chain(scopes, *scopes.values()):
        if each not in fields:
            raise RuleError(
                f"{name} has no field {each}, which its binds names; "
                f"write the names of fields, as in binds={{'x': 'body'}}"
            )
    if both := {x for x in scopes for other in scopes if other != x and x in scopes[other]}:
        raise RuleError(
            f"{name}: the field {min(both)} cannot both bind and be a scope of another field; "
            "make one pattern of the two, which may be its own scope"
        )
    return {
        at: binders
        for at, scope in enumerate(fields)
        if (binders := tuple(i for i, x in enumerate(fields) if scope in scopes.get(x, ())))
    }


def is_unclosed(term: object) -> TypeGuard[Node]:
    """Whether the term is a binder that still has its names, as binders in rules do."""
    return isinstance(term, Node) and bool(term._binders) and Named in map(type, term.fields)


def each_of(names: Names, change: Callable[[Any], Term]) -> Any:
    """Apply the change to one variable, or to each variable of a tuple."""
    return tuple(map(change, names)) if type(names) is tuple else change(names)


def keeping_names(make: Callable[..., N], first: int) -> Callable[..., N]:
    """Wrap a constructor so that a binder prints with a user's names rather than invented ones.

    α-variants are one node, so they share their names. The `first` field that binds tells whether a
    user wrote them.
    """

    def are_written(fields: Sequence[Term]) -> bool:
        slots = listed(fields[first])
        slots = slots[0] if slots and type(slots[0]) is tuple else slots
        return any(getattr(slot, "is_written", False) for slot in slots)

    def made(*fields: Term) -> N:
        node = make(*fields)
        is_variant = node.fields[first] is not fields[first]
        if is_variant and not are_written(node.fields) and are_written(fields):
            object.__setattr__(node, "fields", fields)
        return node

    return made


def _as_written(kind: type[Node], fields: Sequence[Term]) -> Node:
    """The node, which from now on prints with the names in these fields."""
    node: Node = kind._make(*fields)
    if kind._binders:
        object.__setattr__(node, "fields", tuple(fields))
    return node


class _Writing(Closing):
    def rebuilt(self, node: Node, children: list[Term]) -> Term:
        return (
            _as_written(type(node), children) if node._binders else super().rebuilt(node, children)
        )


def scopes_of(kind: type[Node], slot: int) -> list[tuple[int, int]]:
    """The fields that a field binds in, each with the number of binders that come in between."""
    return [(at, b[::-1].index(slot)) for at, b in kind._binders.items() if slot in b]


def slots_in(kind: type[Node], at: int, field: Any) -> Any:
    """The slot, or the tuple of slots, in a field that binds."""
    return field[0] if holds_pattern(kind, at) else field


def bound_at(kind: type[Node], at: int, field: Term) -> Any:
    """The variables in a field that binds, or their slots if the field is given as a skeleton."""
    return bound_by(field, annotations_of(kind)[at]) if holds_pattern(kind, at) else field


def _require_variables(kind: type[Node], names: Names) -> None:
    for name in listed(names):
        if is_ground(name) and not is_name(name) and name is not ...:
            raise RuleError(
                f"{kind.__name__} binds a variable, or a tuple of them, and {name!r} is neither; "
                "a class of variables says variable=True, and a field for a pattern is annotated "
                "with a sort of patterns, of which no variable is a form"
            )


def closed(kind: type[Node], fields: Sequence[Term], is_written: bool = True) -> Any:
    """Build a nameless binder from fields with names.

    If a user wrote those, it prints with them.
    """
    fields, slots = list(fields), kind._slots
    marks = (type(name) for at in slots for name in listed(fields[at]))
    if not {Slot, Named}.isdisjoint(marks) or free_of(tuple(fields)).lacks:
        return kind._make(*fields)  # It comes from a pickle, and is closed already.
    for at in slots:
        _require_variables(kind, () if holds_pattern(kind, at) else fields[at])
    if not is_ground(tuple(fields[at] for at in (*slots, *kind._binders))):
        return kind._make(*(named(x) if at in slots else x for at, x in enumerate(fields)))
    for at in reversed(slots):
        names = bound_at(kind, at, fields[at])
        own = each_of(names, partial(slot_for, is_written=is_written))
        if holds_pattern(kind, at):
            fields[at] = own, with_variables(fields[at], annotations_of(kind)[at], own)
        else:
            fields[at] = own
        for scope, depth in scopes_of(kind, at):
            fields[scope] = (_Writing if is_written else Closing)(names)(fields[scope], depth)
    return _as_written(kind, fields) if is_written else kind._make(*fields)


def opened(node: Node, spelling: Callable[[Term], str] = str, given: Sequence[Term] = ()) -> Any:
    """The fields of a binder, with names for its indices.

    The names come from the `given` fields if those are ground, and otherwise from the hints of the
    slots. A hint gets a number if a free variable has the same `spelling`.
    """
    kind, fields = type(node), list(node.fields)
    for at in kind._slots:
        if type(fields[at]) is Named:
            fields[at] = fields[at].names
            continue
        scopes, slots = scopes_of(kind, at), slots_in(kind, at, fields[at])
        if not all(type(slot) is Slot for slot in listed(slots)):
            fields[at] = fields[at][1] if holds_pattern(kind, at) else slots
            continue
        if given and is_ground(names := bound_at(kind, at, given[at])):
            if not all(map(is_name, listed(names))) or each_of(names, slot_for) != slots:
                raise ScopeError
        else:
            free = free_names(tuple(fields[scope] for scope, _ in scopes))
            kinds = {slot.kind for slot in listed(slots)}
            taken = {spelling(x.fields[0]) for x in free if type(x) in kinds}
            names = each_of(slots, partial(_variable_for, taken=taken))
        for scope, depth in scopes:
            # A part that was taken out of the binders around it is shown as it is.
            with suppress(*() if given else [ScopeError]):
                fields[scope] = Opening(names)(fields[scope], depth)
        if holds_pattern(kind, at):
            names = with_variables(fields[at][1], annotations_of(kind)[at], names)
        fields[at] = names
    return fields


def _variable_for(slot: Slot, taken: set[str]) -> Node:
    taken.add(str(name := unused(slot.hint, taken)))
    return slot.kind(name)
