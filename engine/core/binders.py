"""Binders in users' terms, which are kept locally nameless.

A bound variable has an index in place of its name, and its binder has a `Slot`. So α-variants are
one node, and to unify two terms is first-order, whatever they leave open. To *open* a binder puts
names for its indices, and to *close* it does the reverse.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import Any, Self
from weakref import ref

from strictum.core.errors import RuleError
from strictum.core.names import Fresh, free_names, free_of, is_name, listed, unused
from strictum.core.nodes import UNCOMPUTED, Node, is_ground
from strictum.core.replacing import Closing, Opening, ScopeError


class Slot(ref[type[Node]]):
    """It stands for a variable of this `kind` in its binder. The name is only a `hint`.

    `is_written` says that a user chose it. As a reference, a slot is equal to all of its
    kind, and is hashed without Python code: none may run when a node dies.
    """

    __slots__ = ("hint", "is_written", "kind")

    def __new__(cls, kind: type[Node], hint: Hashable, is_written: bool = False) -> Self:
        return super().__new__(cls, kind)

    def __init__(self, kind: type[Node], hint: Hashable, is_written: bool = False) -> None:
        self.kind, self.hint, self.is_written = kind, hint, is_written

    def __reduce__(self) -> tuple[Any, ...]:
        return Slot, (self.kind, self.hint)

    def __repr__(self) -> str:
        return str(self.hint)


class Named(Node, weight=0):
    """The variables of a binder that is not closed yet, since it has unknowns. Rules have such."""

    names: Any
    pending: Any

    def __reduce__(self) -> tuple[Any, ...]:
        return named, (self.names,)

    def _spelling(self) -> tuple[str, Sequence[Any], str]:
        return "", (self.names,), ""


def named(names: object) -> Named:
    return Named(names, UNCOMPUTED)


def binders_of(
    name: str, fields: Sequence[str], binds: Mapping[str, str | Sequence[str]]
) -> dict[int, tuple[int, ...]]:
    """For each field in a scope, those that bind in it, outermost first."""
    scopes = {x: s if isinstance(s, tuple | list | set) else (s,) for x, s in binds.items()}
    for each in chain(scopes, *scopes.values()):
        if each not in fields:
            raise RuleError(
                f"{name} has no field {each}, which its binds names; "
                f"write the names of fields, as in binds={{'x': 'body'}}"
            )
    if both := scopes.keys() & chain(*scopes.values()):
        raise RuleError(f"{name}: the field {min(both)} cannot both bind and be a scope")
    return {
        at: binders
        for at, scope in enumerate(fields)
        if (binders := tuple(i for i, x in enumerate(fields) if scope in scopes.get(x, ())))
    }


def is_pattern(term: object) -> bool:
    return isinstance(term, Node) and bool(term._binders) and Named in map(type, term.fields)


def each_of(names: Any, change: Callable[[Any], Any]) -> Any:
    return tuple(map(change, names)) if type(names) is tuple else change(names)


def slot_for(variable: Node, is_written: bool = False) -> Slot:
    name = variable.fields[0]
    return Slot(type(variable), name.hint if type(name) is Fresh else name, is_written)


def keeping_names(make: Callable[..., Node], first: int) -> Callable[..., Node]:
    """A constructor for searches. α-variants are one node, and a name that a user wrote stays.

    The `first` field that binds tells whose names they are.
    """

    def are_written(fields: Sequence[Any]) -> bool:
        return any(getattr(slot, "is_written", False) for slot in listed(fields[first]))

    def made(*fields: Any) -> Node:
        node = make(*fields)
        is_variant = node.fields[first] is not fields[first]
        if is_variant and not are_written(node.fields) and are_written(fields):
            object.__setattr__(node, "fields", fields)
        return node

    return made


def _as_written(kind: type[Node], fields: Sequence[Any]) -> Node:
    """The node, which from now on prints with the names in these fields."""
    node: Node = kind._make(*fields)
    if kind._binders:
        object.__setattr__(node, "fields", tuple(fields))
    return node


class _Writing(Closing):
    def rebuilt(self, node: Node, children: list[Any]) -> Any:
        return (
            _as_written(type(node), children) if node._binders else super().rebuilt(node, children)
        )


def scopes_of(kind: type[Node], slot: int) -> list[tuple[int, int]]:
    """The fields that this one binds in, each with the number of its further binders."""
    return [(at, b[::-1].index(slot)) for at, b in kind._binders.items() if slot in b]


def closed(kind: type[Node], fields: Sequence[Any], is_written: bool = True) -> Any:
    """The binder for these fields with names. If a user wrote them, it prints with them."""
    fields, slots = list(fields), kind._slots
    names = [name for at in slots for name in listed(fields[at])]
    if any(type(name) in (Slot, Named) for name in names) or free_of(tuple(fields)).lacks:
        return kind._make(*fields)  # It comes from a pickle, and is closed already.
    for name in names:
        if is_ground(name) and not is_name(name):
            raise RuleError(
                f"{kind.__name__} binds a variable, or a tuple of them, and {name!r} is neither; "
                "a class of variables says variable=True"
            )
    if not is_ground(tuple(fields[at] for at in (*slots, *kind._binders))):
        return kind._make(*(named(x) if at in slots else x for at, x in enumerate(fields)))
    for at in reversed(slots):
        for scope, depth in scopes_of(kind, at):
            closing = (_Writing if is_written else Closing)(fields[at])
            fields[scope] = closing(fields[scope], depth)
        fields[at] = each_of(fields[at], partial(slot_for, is_written=is_written))
    return _as_written(kind, fields) if is_written else kind._make(*fields)


def opened(node: Node, spelling: Callable[[Any], str] = str, given: Sequence[Any] = ()) -> Any:
    """Its fields with names: those of the fields that are `given`, if known, or else the hints.

    A hint gets a number if a free variable has that `spelling`.
    """
    fields = [field.names if type(field) is Named else field for field in node.fields]
    for at in node._slots:
        scopes, slots = scopes_of(type(node), at), fields[at]
        if not all(type(slot) is Slot for slot in listed(slots)):
            continue
        if given and is_ground(given[at]):
            fields[at] = given[at]
            if not all(map(is_name, listed(given[at]))) or each_of(given[at], slot_for) != slots:
                raise ScopeError
        else:
            free = free_names(tuple(fields[scope] for scope, _ in scopes))
            kinds = {slot.kind for slot in listed(slots)}
            taken = {spelling(x.fields[0]) for x in free if type(x) in kinds}
            fields[at] = each_of(slots, partial(_variable_for, taken=taken))
        for scope, depth in scopes:
            # A part that was taken out of the binders around it is shown as it is.
            with suppress(*() if given else [ScopeError]):
                fields[scope] = Opening(fields[at])(fields[scope], depth)
    return fields


def _variable_for(slot: Slot, taken: set[str]) -> Node:
    taken.add(str(name := unused(slot.hint, taken)))
    return slot.kind(name)
