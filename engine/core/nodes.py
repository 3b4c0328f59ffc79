"""Immutable trees that exist once each, so equality and hashing take constant time."""

from __future__ import annotations

import re
import sys
from _weakref import _remove_dead_weakref  # type: ignore[attr-defined]
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from operator import methodcaller
from types import MethodType
from typing import (
    TYPE_CHECKING,
    Any,
    ClassVar,
    Protocol,
    Self,
    SupportsIndex,
    TypeAlias,
    TypeGuard,
    dataclass_transform,
)
from weakref import WeakValueDictionary, ref

from strictum.core.budget import running_meter, spend, weigh
from strictum.core.display import Displayed
from strictum.core.errors import RuleError
from strictum.core.mixfix import Mixfix

if TYPE_CHECKING:
    from typing_extensions import TypeIs

# A node lists its unknowns only up to this number. Otherwise n nested nodes would list n².
_MOST_LISTED = 32
_LARGEST_PICKLED_AS_A_TREE = 64
_CLASS_VARIABLE = re.compile(r"(\w+\.)?ClassVar\b")
_SLOTS = ("_0", "_1", "_2", "_3")


Term: TypeAlias = object
"""What the driver works on: a `Node`, an `Unknown`, a tuple of terms, or a hashable constant."""


class Unknown(Protocol):
    """A logic variable: a `Hole`, a metavariable of a rule, or one of kanren's variables."""

    @property
    def token(self) -> str:
        """The name to show it by."""

    def __hash__(self) -> int: ...


class Hole:
    """An unknown that Strictum makes itself.

    Like a kanren variable, it has a `token` as its name.
    """

    __slots__ = ("token",)

    def __init__(self, token: str = "") -> None:
        self.token = token


UNCOMPUTED = Hole()
"""Each operation and each unclosed binder holds this hole, so that it is never taken as ground."""


def blank() -> Any:
    """A new hole, typed so that it can stand where a term, a type or a label is expected."""
    return Hole()


class _VariableClasses(dict[type, bool]):
    """Says which classes are those of unknowns. It knows kanren's `Var` by name, not by import.

    It must never be asked about a node's class, or it would keep each program's classes alive.
    """

    def __missing__(self, kind: type) -> bool:
        ancestors = {(base.__module__, base.__name__) for base in kind.__mro__}
        self[kind] = issubclass(kind, Hole) or ("unification.variable", "Var") in ancestors
        return self[kind]


IS_VARIABLE = _VariableClasses()


def is_variable(value: object) -> TypeIs[Unknown]:
    return not isinstance(value, Node) and IS_VARIABLE[type(value)]


def declared_fields(kind: type) -> dict[str, object]:
    """The annotations of a class itself, without class variables. A forward reference is text."""
    if sys.version_info >= (3, 14):
        from annotationlib import Format, get_annotations

        written = get_annotations(kind, format=Format.FORWARDREF)
    else:
        written = vars(kind).get("__annotations__", {})
    fields = {name: getattr(each, "__forward_arg__", each) for name, each in written.items()}
    return {name: each for name, each in fields.items() if not _CLASS_VARIABLE.match(str(each))}


@dataclass_transform(eq_default=False, frozen_default=True)
class Node(Displayed):
    """A tree. A subclass lists its fields as annotations, like a dataclass.

    A field holds a node, a tuple, a hashable constant or a logic variable.
    `ground` says that no logic variable occurs, and `size` adds up the `weight`
    of the nodes and 1 for each item of a tuple; open-ended searches go by size.
    """

    __slots__ = (*_SLOTS, "__weakref__", "_free", "_variables", "fields", "ground", "size")

    _as_text = "strictum.documents.notation.printer:show_node"
    _notation: ClassVar[str | None] = None  # The module that prints a built-in calculus's nodes.
    _indivisible: ClassVar[bool] = False  # The fields are a representation, and not subterms.
    _mixfix: ClassVar[Mixfix | None] = None
    _latex: ClassVar[str | None] = None
    _letter: ClassVar[str | None] = None  # What a grammar calls its terms.
    _is_entry: ClassVar[bool] = False  # In a map, its notation follows the key without a colon.
    _is_variable: ClassVar[bool] = False  # Its instances are a language's variables: see `names`.
    _slots: ClassVar[Sequence[int]] = ()  # The fields that bind.
    # For each field that is a scope, the fields that bind in it.
    _binders: ClassVar[Mapping[int, tuple[int, ...]]] = {}
    _number: ClassVar[int] = 0  # Users' classes are numbered from 1, in the order of definition.
    _weight: ClassVar[int]
    __match_args__: ClassVar[tuple[str, ...]] = ()
    _make: ClassVar[Callable[..., Self]]

    fields: tuple[Any, ...]
    ground: bool
    size: int
    _variables: tuple[Unknown, ...] | None

    def __init_subclass__(cls, weight: int = 1, indivisible: bool = False) -> None:
        super().__init_subclass__()
        if "_is_draft" in vars(cls):
            return
        cls._weight, cls._indivisible = weight, indivisible
        bases = (base for base in reversed(cls.__mro__[1:]) if Node in base.__mro__)
        inherited = [name for base in bases for name in vars(base)["__match_args__"]]
        cls.__match_args__ = tuple(dict.fromkeys([*inherited, *declared_fields(cls)]))  # type: ignore[misc]
        for at, name in enumerate(cls.__match_args__):
            if hasattr(Node, name) or name == "_make":
                raise RuleError(f"{cls.__name__} cannot have a field {name}: every node has one")
            setattr(cls, name, getattr(Node, _SLOTS[at]) if at < len(_SLOTS) else _field(at))
        cls._make = staticmethod(_constructor(cls, weight))

    def __new__(cls, *fields: Any) -> Self:
        if len(fields) != len(cls.__match_args__):
            raise TypeError(f"{cls.__name__} takes the fields ({', '.join(cls.__match_args__)})")
        return cls._make(*fields)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable")

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.fields

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        """Pickle the large parts of a large node first, since pickle recurses on Python's stack."""
        if not _is_unlisted(self):
            return self.__reduce__()
        return _made_after, (_Listing(self), *self.__reduce__())

    def _spelling(self) -> tuple[str, Sequence[Term], str]:
        """How to print a node without a notation: the opening text, the parts, the closing text."""
        return f"{type(self).__name__}(", self.fields, ")"

    # An indivisible node that can hold unknowns overrides these three methods to expose them.

    def _children(self) -> Sequence[Term]:
        return ()

    def _with_children(self, children: Sequence[Term]) -> Self:
        return self

    def _paired_with(self, other: Self) -> Iterable[tuple[Term, Term]] | None:
        """The pairs that must unify for another node of this class to denote the same value."""
        return None


class _Listing(list[Node]):
    """The large parts of a node, children first, so that pickle never has to recurse deeply.

    A pickler keeps a listing alive. As long as it lives, no other listing repeats its nodes.
    """

    def __init__(self, root: Node) -> None:
        pending = [root]
        while pending:
            inner = [pending[-1].__reduce__()[1]]
            for items in inner:
                inner += (item for item in items if type(item) is tuple)
            if unlisted := [part for items in inner for part in items if _is_unlisted(part)]:
                pending += unlisted
            elif _is_unlisted(node := pending.pop()) and node is not root:
                _listings[node] = self
                self.append(node)

    def __reduce__(self) -> tuple[object, ...]:
        return list, (), None, iter(self)


_listings: WeakValueDictionary[Node, _Listing] = WeakValueDictionary()


def _is_unlisted(value: object) -> TypeGuard[Node]:
    is_large = isinstance(value, Node) and value.size > _LARGEST_PICKLED_AS_A_TREE
    return is_large and value not in _listings


def _made_after(_: list[Node], make: Callable[..., Node], fields: tuple[Term, ...]) -> Node:
    return make(*fields)


def _field(at: int) -> property:
    return property(lambda node: node.fields[at])


class _Entry(ref[Node]):
    """A weak reference to a node, in the table that interns the nodes of its class.

    It refers to the `meter` that was running when the node was made, which counts its memory.
    """

    __slots__ = ("forget", "meter")


# Making nodes is the inner loop of every search, so each class has a constructor of its
# own, as a dataclass does. It fills in a mutable draft, which then becomes the node.
_CONSTRUCTOR = """
def make({names}):
    key = ({names})
    entry = table.get(key)
    if entry is not None and (node := entry()) is not None:
        return node
    node, size, ground = Draft(), {weight}, True
    {measure}
    {store}
    node.fields = key
    node.size = size if size < 1 << 29 else weigh(size)
    node.ground = ground
    node._variables = () if ground else listed({children})
    node.__class__ = cls
    method, entry = Method(remove, key), Entry(node, forget)
    entry.forget = method  # No call may come between: a Ctrl-C could leave the entry without it.
    entry.meter = running_meter()
    return node if table.setdefault(key, entry) is entry else contest(key, entry, node)
"""
_MEASURE_FIELD = """
    if isinstance({0}, Node):
        size += {0}.size
        ground = ground and {0}.ground
    elif {0}.__class__ is not str:
        size += size_of({0})
        ground = ground and is_ground({0})
"""
_MEASURE_CHILDREN = """
    for child in node._children():
        ground = ground and (child.ground if isinstance(child, Node) else is_ground(child))
"""
# No Python code runs when a node dies: a Ctrl-C that fell into it would be lost.
_forget = methodcaller("forget")


def _constructor(cls: type[Node], weight: int) -> Callable[..., Any]:
    table: dict[tuple[Term, ...], _Entry] = {}

    def contest(key: tuple[Term, ...], entry: _Entry, node: Node) -> Node:
        """Resolve a clash in the table: with another thread's node, or with one that just died."""
        while (rival := table.setdefault(key, entry)()) is None:
            _remove_dead_weakref(table, key)
        return rival

    plain = {name: vars(object)[name] for name in ("__new__", "__setattr__", "__delattr__")}
    draft = type(cls.__name__, (cls,), {"__slots__": (), "_is_draft": True, **plain})
    names = [f"field{at}" for at in range(len(cls.__match_args__))]
    stores = "; ".join(f"node.{slot} = {name}" for slot, name in zip(_SLOTS, names, strict=False))
    source = _CONSTRUCTOR.format(
        names="".join(f"{name}, " for name in names),
        weight=weight,
        measure="" if cls._indivisible else "".join(map(_MEASURE_FIELD.format, names)),
        store=stores + (_MEASURE_CHILDREN if cls._indivisible else ""),
        children="node._children()" if cls._indivisible else "key",
    )
    scope: dict[str, Any] = {
        "cls": cls, "Draft": draft, "Entry": _Entry, "Node": Node, "table": table,
        "forget": _forget, "Method": MethodType, "remove": partial(_remove_dead_weakref, table),
        "contest": contest, "listed": _listed, "size_of": size_of, "is_ground": is_ground,
        "running_meter": running_meter, "weigh": weigh,
    }  # fmt: skip
    exec(source, scope)
    return scope["make"]  # type: ignore[no-any-return]


def _listed(children: Iterable[Any]) -> tuple[Unknown, ...] | None:
    found: tuple[Unknown, ...] = ()
    for child in children:
        if isinstance(child, Node):
            more = child._variables
        elif type(child) is tuple:
            more = _listed(child)
        else:
            more = (child,) if IS_VARIABLE[type(child)] else ()
        if more is None:
            return None
        if more:
            found = tuple(dict.fromkeys(found + more)) if found else more
    return found if len(found) <= _MOST_LISTED else None


def children_of(node: Node) -> Sequence[Any]:
    return node._children() if node._indivisible else node.fields


def is_ground(value: object) -> bool:
    if isinstance(value, Node):
        return value.ground
    if type(value) is tuple:
        return all(map(is_ground, value))
    return not IS_VARIABLE[type(value)]


def size_of(value: object) -> int:
    if isinstance(value, Node):
        return value.size
    if type(value) is not tuple:
        return 0
    if tuple in map(type, value):  # Shared tuples can make this exponential.
        spend()
    return len(value) + sum(map(size_of, value))


def charged(items: tuple[Term, ...]) -> tuple[Term, ...]:
    """Charge the budget for a new tuple. Python hashes it as a tree, and cannot be interrupted."""
    pending = [items]
    while pending:
        if inner := [item for item in pending.pop() if type(item) is tuple]:
            spend()
            pending += inner
    return items


def parts(value: object) -> Iterator[Any]:
    """Each distinct part of a value, parents first and left to right."""
    seen, pending = set(), [value]
    while pending:
        part = pending.pop()
        if id(part) in seen:
            continue
        seen.add(id(part))
        yield part
        if isinstance(part, Node) and not part._indivisible:
            pending += reversed(part.fields)
        elif type(part) is tuple:
            pending += reversed(part)


def variables(value: object) -> list[Unknown]:
    """The logic variables of a value, left to right."""
    found: list[Unknown] = []
    seen = set()
    pending: list[Any] = [value]
    while pending:
        part = pending.pop()
        if isinstance(part, Node):
            if part._variables is not None:
                found += part._variables
            elif part not in seen:
                seen.add(part)
                pending += reversed(children_of(part))
        elif type(part) is tuple:
            pending += reversed(part)
        elif IS_VARIABLE[type(part)]:
            found.append(part)
    return list(dict.fromkeys(found))


def occurrences(value: object) -> dict[Unknown, int]:
    """For each unknown, how many times the size of its value counts toward that of the whole."""
    found: dict[Unknown, int] = {}
    pending: list[Any] = [value]
    visits = 0
    while pending:
        part = pending.pop()
        if not (visits := visits + 1) % 256:  # Shared parts can make this exponential.
            spend(64)
        if type(part) is tuple:
            pending += reversed(part)
        elif not isinstance(part, Node):
            if IS_VARIABLE[type(part)]:
                found[part] = found.get(part, 0) + 1
        elif not part.ground:
            if part._indivisible:
                found = dict.fromkeys(variables(part), 0) | found
            else:
                pending += reversed(part.fields)
    return found
