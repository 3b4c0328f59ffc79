"""Variables and binders in users' terms, which are kept locally nameless.

A free variable has its name. A bound one has an `Index` instead, and its binder has a `Slot`.
So α-variants are one node, and to unify two terms is first-order, whatever they leave open.
To *open* a binder puts names for its indices, and to *close* it does the reverse.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, count
from typing import Any, NamedTuple, TypeAlias

from strictum.core.errors import RuleError
from strictum.core.nodes import UNCOMPUTED, Node, children_of, is_ground, is_variable, parts
from strictum.core.recursion import Recursive, run

Place: TypeAlias = tuple[type[Node], int] | None
"""A class and one of its fields."""

_MOST_LISTED = 32  # Or a context of n variables would take n².
_clock = count(1)


@dataclass(frozen=True, slots=True, repr=False)
class Slot:
    """It stands for a variable of this `kind` in its binder. The name is only a `hint`.

    `written` says when a user wrote it, and is 0 if it was made up.
    """

    kind: type[Node]
    hint: Hashable = field(compare=False)
    written: int = field(default=0, compare=False)

    def __repr__(self) -> str:
        return str(self.hint)


class Index(Node, weight=0):
    """The variable at this `position` of the binder that lies so many further out."""

    depth: int
    position: int

    def _spelling(self) -> tuple[str, Sequence[Any], str]:
        return f"#{self.depth}.{self.position}", (), ""


class Fresh(Node, weight=0, indivisible=True):
    """A name that a rule has made up. Its `rank` is above that of any such name in the goal.

    The `key` tells apart those of one rank. If it is an unknown, nothing can bind it. It is then
    renamed whenever unknowns are, so each use of a tabled answer has a name of its own.
    """

    hint: Hashable
    rank: int
    key: Any

    def _children(self) -> Sequence[Any]:
        return (self.key,)

    def _with_children(self, children: Sequence[Any]) -> Fresh:
        return Fresh(self.hint, self.rank, *children)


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
    scopes = {x: (s,) if isinstance(s, str) else s for x, s in binds.items()}
    for each in chain(scopes, *scopes.values()):
        if each not in fields:
            raise RuleError(f"{name} has no field {each}, which its binds names")
    if both := scopes.keys() & chain(*scopes.values()):
        raise RuleError(f"{name}: the field {min(both)} cannot both bind and be a scope")
    return {
        at: binders
        for at, scope in enumerate(fields)
        if (binders := tuple(i for i, x in enumerate(fields) if scope in scopes.get(x, ())))
    }


def slots_of(kind: type[Node]) -> list[int]:
    """The fields that bind."""
    return sorted({*chain(*kind._binders.values())})


def is_pattern(node: Node) -> bool:
    return bool(node._binders) and Named in map(type, node.fields)


def is_name(term: object) -> bool:
    """Whether it is a variable of the user's language, and it is known which."""
    return isinstance(term, Node) and term._is_variable and not is_variable(term.fields[0])


def is_unknown(term: object) -> bool:
    """`Var(n)` is one until n is known."""
    return is_variable(term.fields[0] if isinstance(term, Node) and term._is_variable else term)


def listed(names: Any) -> tuple[Any, ...]:
    return names if type(names) is tuple else (names,)


def each_of(names: Any, change: Callable[[Any], Any]) -> Any:
    return tuple(map(change, names)) if type(names) is tuple else change(names)


def hint_of(variable: Node) -> Hashable:
    return name.hint if type(name := variable.fields[0]) is Fresh else name


def slot_for(variable: Node, written: int = 0) -> Slot:
    return Slot(type(variable), hint_of(variable), written)


def keeping_names(make: Callable[..., Node], slots: Sequence[int]) -> Callable[..., Node]:
    """A constructor. Of α-variants, the one node has the names that were written last."""

    def age(fields: Sequence[Any]) -> int:
        return max(
            (getattr(s, "written", 0) for at in slots for s in listed(fields[at])), default=0
        )

    def made(*fields: Any) -> Node:
        node = make(*fields)
        if node.fields[slots[0]] is not fields[slots[0]] and age(fields) > age(node.fields):
            object.__setattr__(node, "fields", fields)
        return node

    return made


def unused(hint: Hashable, taken: Container[str]) -> Hashable:
    """The hint, with a number if need be."""
    numbered = count(hint) if type(hint) is int else chain([hint], (f"{hint}{n}" for n in count(1)))
    return next(name for name in numbered if str(name) not in taken)


# What is free.


class Free(NamedTuple):
    """A term's free `names` unless they are many, their top `rank`, and the binders it `lacks`."""

    names: frozenset[Node] | None
    rank: int
    lacks: int


_CLOSED = Free(frozenset(), 0, 0)


def free_of(term: object) -> Free:
    """Each node remembers it."""
    if isinstance(term, Node):
        return getattr(term, "_free", None) or _measured(term)
    return _joined(map(free_of, term)) if type(term) is tuple else _CLOSED


def _measured(root: Node) -> Free:
    pending = [root]
    while pending:
        node = pending[-1]
        children = children_of(node)
        if missing := [c for c in children if isinstance(c, Node) and not hasattr(c, "_free")]:
            pending += missing
            continue
        if not is_name(node):
            below = list(map(free_of, children))
            for at, binders in node._binders.items():
                names, rank, lacks = below[at]
                below[at] = Free(names, rank, max(lacks - len(binders), 0))
            free = _joined(below)
        elif type(name := children[0]) is Index:
            free = Free(frozenset(), 0, name.depth + 1)
        else:
            free = Free(frozenset([node]), name.rank if type(name) is Fresh else 0, 0)
        object.__setattr__(pending.pop(), "_free", free)
    return free


def _joined(frees: Iterable[Free]) -> Free:
    whole = _CLOSED
    for free in frees:
        if whole is _CLOSED:
            whole = free
        elif free is not _CLOSED and free != whole:
            names = None if None in (whole.names, free.names) else whole.names | free.names  # type: ignore[operator]
            names = None if names and len(names) > _MOST_LISTED else names
            whole = Free(names, max(whole.rank, free.rank), max(whole.lacks, free.lacks))
    return whole


def free_names(term: object) -> frozenset[Node]:
    if (names := free_of(term).names) is None:
        return frozenset(p for p in parts(term) if is_name(p) and type(p.fields[0]) is not Index)
    return names


# Replacing variables.


class ScopeError(Exception):
    """A variable would leave its scope, or a fresh one is not."""


class Replacing:
    """A walk that changes some `names`, and the indices that lead out of a term.

    A depth counts the binders that it has passed. It leaves alone what has neither.
    """

    def __init__(self, names: Any) -> None:
        self.names = listed(names)
        self.positions = {name: at for at, name in enumerate(self.names)}
        self._rank = min((free_of(name).rank for name in self.names), default=0)
        self._done: dict[tuple[Node, int], Any] = {}

    def variable(self, variable: Any, depth: int) -> Any:
        raise NotImplementedError

    def unknown(self, unknown: Any, depth: int, place: Place) -> Any:
        return unknown

    def __call__(self, term: Any, depth: int = 0, place: Place = None) -> Any:
        return run(self._visit(term, depth, place)) if self._affects(term, depth) else term

    def _affects(self, term: Any, depth: int) -> bool:
        if not isinstance(term, Node):
            return type(term) is tuple or is_variable(term)
        names, rank, lacks = getattr(term, "_free", None) or _measured(term)
        if lacks > depth or not term.ground:
            return True
        return rank >= self._rank if names is None else not names.isdisjoint(self.names)

    def _visit(self, term: Any, depth: int, place: Place) -> Recursive[Any]:
        if not isinstance(term, Node):
            if type(term) is not tuple:
                return self.unknown(term, depth, place)
            items = [*term]
            for at, item in enumerate(term):
                if self._affects(item, depth):
                    items[at] = yield self._visit(item, depth, place)
            return tuple(items)
        if term._is_variable:
            is_known = not is_variable(term.fields[0])
            return self.variable(term, depth) if is_known else self.unknown(term, depth, place)
        if (done := self._done.get((term, depth))) is None:
            kind, binders, children = type(term), term._binders, [*children_of(term)]
            for at, child in enumerate(children):
                inner = depth + len(binders[at]) if at in binders else depth
                is_slot = binders and not is_ground(child) and at in slots_of(kind)
                if not is_slot and self._affects(child, inner):
                    children[at] = yield self._visit(child, inner, (kind, at))
            done = term._with_children(children) if term._indivisible else term._make(*children)
            self._done[term, depth] = done
        return done


class Opening(Replacing):
    def variable(self, variable: Any, depth: int) -> Any:
        if type(index := variable.fields[0]) is not Index:
            if variable in self.positions:
                raise ScopeError
        elif index.depth >= depth:
            if index.depth > depth or index.position >= len(self.names):
                raise ScopeError
            return self.names[index.position]
        return variable


class Closing(Replacing):
    def variable(self, variable: Any, depth: int) -> Any:
        if (position := self.positions.get(variable)) is not None:
            return variable._make(Index._make(depth, position))
        if type(index := variable.fields[0]) is Index and index.depth >= depth:
            raise ScopeError
        return variable


class _Erasing(Replacing):
    def variable(self, variable: Any, depth: int) -> Any:
        return None if type(variable.fields[0]) is Fresh else variable

    def _affects(self, term: Any, depth: int) -> bool:
        return free_of(term).rank > 0


def without_fresh_names(term: Any) -> Any:
    """The same for two derivations that differ only in the names that their rules made up."""
    return _Erasing(())(term)


def scopes_of(kind: type[Node], slot: int) -> list[tuple[int, int]]:
    """The fields that this one binds in, each with the number of its further binders."""
    return [(at, b[::-1].index(slot)) for at, b in kind._binders.items() if slot in b]


def closed(kind: type[Node], fields: Sequence[Any]) -> Any:
    """The binder that a user has written with names."""
    fields, slots = list(fields), slots_of(kind)
    written = [name for at in slots for name in listed(fields[at])]
    if any(type(name) in (Slot, Named) for name in written):  # It comes from a pickle.
        return kind._make(*fields)
    for name in written:
        if is_ground(name) and not is_name(name):
            raise RuleError(
                f"{kind.__name__} binds a variable, or a tuple of them, and {name!r} is neither; "
                "a class of variables says variable=True"
            )
    if not is_ground(tuple(fields[at] for at in (*slots, *kind._binders))):
        return kind._make(*(named(x) if at in slots else x for at, x in enumerate(fields)))
    for at in reversed(slots):
        for scope, depth in scopes_of(kind, at):
            fields[scope] = Closing(fields[at])(fields[scope], depth)
        fields[at] = each_of(fields[at], partial(slot_for, written=next(_clock)))
    return kind._make(*fields)


def opened(node: Node, spelling: Callable[[Any], str] = str, given: Sequence[Any] = ()) -> Any:
    """Its fields with names: those of the fields that are `given`, if known, or else the hints.

    A hint gets a number if a free variable has that `spelling`.
    """
    fields = [field.names if type(field) is Named else field for field in node.fields]
    for at in slots_of(type(node)):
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
            # A part that was taken out of the binders around it stays as it is.
            if given or free_of(fields[scope]).lacks <= depth + 1:
                fields[scope] = Opening(fields[at])(fields[scope], depth)
    return fields


def _variable_for(slot: Slot, taken: set[str]) -> Node:
    taken.add(str(name := unused(slot.hint, taken)))
    return slot.kind(name)
