"""Immutable trees that exist once each, so equality and hashing take constant time."""

from __future__ import annotations

from collections.abc import Iterator
from threading import RLock
from typing import Any, ClassVar, Self, dataclass_transform
from weakref import ref

from strictum.core.display import Displayed


class _Entry(ref[Any]):
    __slots__ = ("key",)
    key: tuple[Any, ...]


# Every live node, by class and fields. The table is weak: it keeps no node alive. It is
# not a WeakValueDictionary, whose methods would double the cost of making a node.
_nodes: dict[tuple[Any, ...], _Entry] = {}
_changing = RLock()
_set = object.__setattr__


def _forget(entry: _Entry, nodes: dict[Any, _Entry] = _nodes, changing: Any = _changing) -> None:
    """The defaults outlive this module's globals, which go first at exit."""
    with changing:
        if nodes.get(entry.key) is entry:
            del nodes[entry.key]


@dataclass_transform(eq_default=False, frozen_default=True)
class Node(Displayed):
    """A tree. A subclass lists its fields as annotations, like a dataclass.

    A field holds a node, a tuple, a hashable constant or a logic variable.
    `ground` says that no logic variable occurs, and `size` adds up the `weight`
    of the nodes; open-ended searches go by size.
    """

    weight: ClassVar[int] = 1
    indivisible: ClassVar[bool] = False  # Unification does not look at the fields.
    __match_args__: ClassVar[tuple[str, ...]] = ()

    fields: tuple[Any, ...]
    ground: bool
    size: int

    def __init_subclass__(cls, weight: int = 1, indivisible: bool = False) -> None:
        cls.weight, cls.indivisible = weight, indivisible
        cls.__match_args__ = tuple(cls.__annotations__)  # type: ignore[misc]

    def __new__(cls, *fields: Any) -> Self:
        key = (cls, fields)
        node: Self | None
        if (entry := _nodes.get(key)) and (node := entry()) is not None:
            return node  # type: ignore[no-any-return]
        names = cls.__match_args__
        if len(fields) != len(names):
            raise TypeError(f"{cls.__name__} takes the fields ({', '.join(names)})")
        node = object.__new__(cls)
        ground, size = True, cls.weight
        for name, field in zip(names, fields, strict=False):
            _set(node, name, field)
            if isinstance(field, Node):
                ground = ground and field.ground
                size += field.size
            elif not (cls.indivisible or type(field) is str):
                ground = ground and is_ground(field)
                size += size_of(field)
        _set(node, "fields", fields)
        _set(node, "ground", ground)
        _set(node, "size", size)
        entry = _Entry(node, _forget)
        entry.key = key
        with _changing:
            # Another thread may have made the same node meanwhile.
            rival: Self | None = _nodes.setdefault(key, entry)()
            if rival is None:
                _nodes[key] = entry
        return node if rival is None else rival

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable")

    def __reduce__(self) -> tuple[type[Self], tuple[Any, ...]]:
        return type(self), self.fields

    def same_as(self, other: Self) -> bool:
        """Whether a distinct indivisible node of this class denotes the same value."""
        return False


class Hole:
    """An unknown of a query. Like a kanren variable, it is known by its `token`."""

    __slots__ = ("token",)

    def __init__(self, token: str = "") -> None:
        self.token = token


def is_variable(value: object) -> bool:
    return hasattr(value, "token")


def is_ground(value: object) -> bool:
    if isinstance(value, Node):
        return value.ground
    if type(value) is tuple:
        return all(map(is_ground, value))
    return not hasattr(value, "token")


def size_of(value: object) -> int:
    if isinstance(value, Node):
        return value.size
    return 1 + sum(map(size_of, value)) if type(value) is tuple else 0


def parts(value: object, *, skip_ground: bool = False) -> Iterator[Any]:
    """Each distinct part of a value, parents first and left to right."""
    seen, pending = set(), [value]
    while pending:
        part = pending.pop()
        if id(part) in seen or (skip_ground and isinstance(part, Node) and part.ground):
            continue
        seen.add(id(part))
        yield part
        if isinstance(part, Node) and not part.indivisible:
            pending += reversed(part.fields)
        elif type(part) is tuple:
            pending += reversed(part)


def variables(value: object) -> list[Any]:
    """The logic variables of a value, left to right."""
    return [part for part in parts(value, skip_ground=True) if is_variable(part)]
