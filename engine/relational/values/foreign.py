"""Users' values as terms, and back.

Tables need terms that can be hashed, taken apart, and told apart where Python sees no
difference, as between `1` and `True`. `inward` makes such a term of whatever kanren can
unify, and `outward` undoes that. Neither looks inside a node, which holds terms already.
"""

from __future__ import annotations

from abc import ABCMeta
from collections import OrderedDict
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, is_dataclass
from functools import cache, partial
from itertools import count
from numbers import Number
from operator import is_
from typing import Any, ClassVar, Self, cast

from cons.core import ConsPair
from etuples.core import ExpressionTuple
from kanren import Var, unify, var
from kanren.constraints import ConstrainedVar
from unification.core import _unify
from unification.more import _unify_object

from strictum.core import forms, nodes
from strictum.core.binders import binders_of, closed, keeping_names, opened
from strictum.core.bindings import rename
from strictum.core.errors import RuleError, warn
from strictum.core.mixfix import Associativity, check_latex, mixfix
from strictum.core.names import Fresh, Names, free_of
from strictum.core.nodes import (
    IS_VARIABLE,
    UNCOMPUTED,
    Hole,
    Term,
    Unknown,
    declared_fields,
    is_ground,
    is_variable,
    parts,
    variables,
)
from strictum.core.patterns import holds_pattern
from strictum.core.recursion import Recursive, collect, run
from strictum.core.sequences import (
    EMPTY_LIST,
    SEQUENCES,
    Cell,
    EmptyList,
    Record,
    chained,
    unchained,
)


class Node(nodes.Node, metaclass=ABCMeta):
    """An immutable tree. As in a dataclass, a subclass lists fields as annotations, and inherits.

    `ground` says that no logic variable occurs in it, and `size` counts its nodes.
    Strictum's own terms are nodes too. A class can say how it is written:

    >>> class Minus(Node, notation="{left} - {right}", precedence=6, associativity="left"):
    ...     left: object
    ...     right: object
    >>> Minus(Minus(1, 2), Minus(3, 4))
    1 - 2 - (3 - 4)

    With `variable=True` its instances are the variables of a language. `binds` gives the fields
    that hold such variables, or patterns with them, each with the fields that are its scope:

    >>> class Var(Node, variable=True, notation="{}"):
    ...     name: str
    >>> class Abs(Node, notation="λ{x}. {body}", binds={"x": "body"}):
    ...     x: Var
    ...     body: object
    >>> Abs(Var("x"), Var("x")) == Abs(Var("y"), Var("y"))
    True

    `latex` is its form in LaTeX, with `#1` for the first field. A grammar calls the terms of a
    class by its `letter`. In a map, a value of a class with `entry=True` follows its key directly.
    """

    __slots__ = ()

    _defaults: ClassVar[Mapping[str, object]] = {}
    _binds: ClassVar[Mapping[str, str | Sequence[str]]] = {}

    def __init_subclass__(
        cls,
        notation: str | None = None,
        precedence: float | None = None,
        associativity: Associativity | None = None,
        variable: bool = False,
        binds: Mapping[str, str | Sequence[str]] | None = None,
        latex: str | None = None,
        letter: str | None = None,
        entry: bool = False,
        **options: Any,
    ) -> None:
        written, is_variable = dict(vars(cls)), variable or cls._is_variable
        super().__init_subclass__(**{"weight": int(not is_variable), **options})
        names: tuple[str, ...] = cls.__match_args__
        if "_is_draft" not in written:
            if is_variable and len(names) != 1:
                raise RuleError(
                    f"{cls.__name__} is a class of variables: its one field is the name"
                )
            if not isinstance(binds, Mapping | None):
                raise RuleError(f"{cls.__name__}: binds is a dictionary, such as {{'x': 'body'}}")
            check_latex(cls.__name__, latex, len(names))
            cls._latex, cls._letter, cls._is_entry = latex, letter, entry
            cls._is_variable, cls._number = is_variable, next(_numbers)
            cls._defaults = {**cls._defaults, **{n: written[n] for n in names if n in written}}
            cls._binds = {**cls._binds, **(binds or {})}
            cls._binders = binders_of(cls.__name__, names, cls._binds)
            tuples = (n for b in cls.__mro__ for n, a in declared_fields(b).items() if _is_tuple(a))
            cls._mixfix = mixfix(
                cls.__name__, names, notation, precedence, associativity, {*tuples}
            )
            cls._slots = sorted({at for binders in cls._binders.values() for at in binders})
            if cls._binders:
                cls._make = staticmethod(keeping_names(cls._make, cls._slots[0]))
            forms.forget()
        in_binder = {*cls._binders, *cls._slots}
        for at, name in enumerate(names):
            setattr(cls, name, property(partial(_opened_field if at in in_binder else _field, at)))

    def __new__(cls, /, *fields: object, **named: object) -> Self:
        if named or len(fields) != len(cls.__match_args__):
            fields = _in_order(cls, fields, named)
        terms = list(map(inward, fields))
        return closed(cls, terms) if cls._binders else cls._make(*terms)

    def __reduce__(self) -> tuple[object, ...]:
        """Unpickle a closed pattern directly. The constructor would take it for a pair to close."""
        if any(holds_pattern(type(self), at) for at in self._slots):
            return _closed_already, (type(self), *self.fields)
        return super().__reduce__()

    @classmethod
    def __subclasshook__(cls, other: type) -> bool:
        return issubclass(other, nodes.Node) if cls is Node else NotImplemented


_numbers = count(1)


def _closed_already(kind: type[Node], *fields: object) -> Term:
    return kind._make(*fields)


def _is_tuple(annotation: object) -> bool:
    return str(annotation).startswith("tuple[")


def _in_order(
    kind: type[Node], fields: Sequence[object], named: Mapping[str, object]
) -> tuple[Term, ...]:
    names: Sequence[str] = kind.__match_args__
    rest, given = names[len(fields) :], {**kind._defaults, **named}
    if len(fields) > len(names) or not named.keys() <= set(rest) <= given.keys():
        raise TypeError(f"{kind.__name__} takes the fields ({', '.join(names)})")
    return (*fields, *map(given.get, rest))


def _field(at: int, node: nodes.Node) -> object:
    return outward(node.fields[at])


def _opened_field(at: int, node: nodes.Node) -> Term:
    """A field of a binder, with names. It is opened once, so that all its fields agree on them."""
    if "opened" not in vars(node):
        vars(node)["opened"] = opened(node)
    return outward(vars(node)["opened"][at])


class Exact(nodes.Node, weight=0, indivisible=True):
    """Wraps a constant that must not be confused with an equal one of another class, as `True` with
    1.

    It also wraps a constant that holds terms: a set, the keys of a dictionary, or an object with a
    user's variables in it.
    """

    kind: type
    value: Hashable

    def _spelling(self) -> tuple[str, Sequence[Term], str]:
        if isinstance(self.value, frozenset):
            return "{", sorted(self.value, key=repr), "}"
        return str(self.value), (), ""

    def _children(self) -> Sequence[Term]:
        if isinstance(self.value, Number | str):
            return ()
        is_listed = isinstance(self.value, frozenset | tuple)
        members = tuple(self.value) if is_listed else _nodes_in(self.value)  # type: ignore[arg-type]
        return members if _has_names(members) else ()

    def _with_children(self, children: Sequence[Term]) -> Any:
        if tuple(children) == self._children():
            return self
        if not isinstance(self.value, frozenset | tuple):
            raise _sealed(self.kind)
        changed = Exact(self.kind, type(self.value)(children))
        is_plain_set = self.kind is frozenset and not changed._children()
        return inward(outward(changed)) if is_plain_set else changed


def _has_names(terms: tuple[Term, ...]) -> bool:
    return any(free_of(terms))


def _sealed(kind: type) -> RuleError:
    return RuleError(
        f"a variable in a {kind.__name__} cannot be bound or replaced: "
        "use a Node, a tuple, a set or a plain dictionary"
    )


class Instance(nodes.Node, weight=0):
    """A dictionary, or an object of a class that is registered with `unifiable`."""

    kind: type
    names: Exact
    values: tuple[Any, ...]

    def _spelling(self) -> tuple[str, Sequence[Term], str]:
        return (
            f"{self.kind.__name__}(",
            list(zip(outward(self.names), self.values, strict=True)),
            ")",
        )


_plain_instance = Instance._make


def _instance_in_order(kind: type, names: Names, values: Any) -> Any:
    """Build an instance with its keys sorted anew, since a substitution may have changed them."""
    if type(names) is Exact and names._children():
        members = dict(zip(cast("Any", names.value), values, strict=True))
        keys = tuple(sorted(members, key=_key_order))
        names, values = Exact(tuple, keys), tuple(map(members.get, keys))
    return _plain_instance(kind, names, values)


def _key_order(key: object) -> tuple[str, list[str]]:
    """A sort key that also tells apart variables which print alike."""
    inner = (part for part in parts(key) if isinstance(part, nodes.Node))
    return repr(key), [repr(p.key) if type(p) is Fresh else type(p).__name__ for p in inner]


Instance._make = staticmethod(_instance_in_order)


@dataclass(frozen=True)
class KeyOrder:
    """The order of an `OrderedDict`'s keys, which lets `cons` take it apart."""

    keys: tuple[Any, ...]
    __name__ = "OrderedDict"

    def pairs(self, instance: Instance) -> tuple[tuple[Term, Term], ...]:
        values = dict(zip(cast("Any", instance.names.value), instance.values, strict=True))
        if values.keys() != set(self.keys):
            raise _sealed(OrderedDict)
        return tuple((key, values[key]) for key in self.keys)


class Custom(nodes.Node, indivisible=True):
    """An object whose class has a unification of its own, which kanren is asked for."""

    instance: Instance

    def _spelling(self) -> tuple[str, Sequence[Term], str]:
        return self.instance._spelling()

    def _children(self) -> Sequence[Term]:
        return (self.instance,)

    def _with_children(self, children: Sequence[Term]) -> Custom:
        return Custom._make(*children)

    def _paired_with(self, other: Custom) -> Iterable[tuple[Term, Term]] | None:
        view = KanrenView((self, other))
        found = unify(*view.values, {})
        return None if found is False else map(view.to_term, found.items())


ALIKE = (*SEQUENCES, Instance)
"""A term of one of these classes may unify with a term of another."""

_SIMPLE = frozenset([str, int, type(None)])
_WRAPPERS = frozenset([tuple, Cell, EmptyList, Record, Exact, Instance, Custom])


def inward(value: object) -> Any:
    """A user's value as a term."""
    return value if all(map(_is_term, _parts(value))) else run(_inward(value))


def _parts(value: object) -> tuple[Term, ...]:
    return value if type(value) is tuple else (value,)


def _is_term(value: object) -> bool:
    kind = type(value)
    if kind in _SIMPLE or isinstance(value, nodes.Node):
        return True
    return IS_VARIABLE[kind] and kind is not ConstrainedVar


def _inward(value: Any) -> Recursive[Term]:
    kind = type(value)
    if _is_term(value):
        return value
    if kind is ConstrainedVar:
        return var(value.token)
    if isinstance(value, tuple | list | ExpressionTuple):
        items = tuple((yield from collect(map(_inward, value))))
        if any(item is ... for item in items):
            _check_dots(kind, items)
        if isinstance(value, list):
            return chained(items)
        return items if kind is tuple else Record(kind, items)
    if issubclass(kind, ConsPair):
        return Cell._make((yield _inward(value.car)), (yield _inward(value.cdr)))
    if isinstance(value, set | frozenset):
        members = tuple((yield from collect(map(_inward, value))))
        if not is_ground(members):
            raise RuleError(f"a set has no order, so it cannot hold an unknown: {value!r}")
        if kind is frozenset and all(map(is_, members, value)) and not _has_names(members):
            return value
        return Exact(frozenset if isinstance(value, frozenset) else set, frozenset(members))
    if isinstance(value, dict):
        instance = yield _instance(dict, value)
        is_ordered = isinstance(value, OrderedDict)
        return Record(KeyOrder(inward(tuple(value))), instance) if is_ordered else instance
    if registration(kind):
        instance = yield _instance(kind, _attributes(value))
        if instance.ground and not any("__eq__" in vars(base) for base in kind.__mro__[:-1]):
            # The class compares by identity, so keep the object itself.
            object.__setattr__(instance, "original", value)
        return instance
    if not isinstance(value, Hashable):
        raise RuleError(
            f"a {kind.__name__} is no term: make it hashable, or register it with unifiable"
        )
    if not is_ground(held := _nodes_in(value)):
        raise RuleError(
            f"nothing can bind a variable inside a {kind.__name__}: "
            "make the class a Node, or register it with unifiable"
        )
    return Exact(kind, value) if isinstance(value, Number | str) or _has_names(held) else value


def _check_dots(kind: type, items: tuple[Term, ...]) -> None:
    if kind is not tuple and not is_ground(items):
        warn("... only repeats an item of a plain tuple: write one, or cons, or kanren's membero")
    elif is_ground(items) and isinstance(items[0], nodes.Node):
        warn("... only matches itself, as nothing before it varies: write (tᵢ, ...)")


def _nodes_in(value: object) -> tuple[Term, ...]:
    """The nodes and unknowns among an object's attributes, also in tuples, sets and dataclasses."""
    found, seen = [], {id(value)}
    for member in (members := [] if callable(value) else [*_attributes(value).values()]):
        if isinstance(member, nodes.Node) or is_variable(member):
            found.append(member)
        elif id(member) not in seen:
            seen.add(id(member))
            if isinstance(member, tuple | frozenset):
                members += member
            elif is_dataclass(member) and is_dataclass(value):
                members += _attributes(member).values()
    return tuple(found)


def registration(kind: type) -> object:
    """The method by which kanren unifies objects of a class, or `None` if it just compares them."""
    return _registration(kind, len(_unify.funcs))


@cache
def _registration(kind: type, _registered: int) -> object:
    method = _unify.dispatch(kind, kind, dict)
    is_container = issubclass(kind, Mapping | Set | slice) or hasattr(kind, "__next__")
    return None if is_container or method is _unify.dispatch(int, int, dict) else method


def _attributes(value: object) -> dict[str, Term]:
    declared = (vars(base).get("__slots__", ()) for base in type(value).__mro__)
    slots = [name for names in declared for name in ([names] if isinstance(names, str) else names)]
    found = {n: getattr(value, n) for n in slots if not n.startswith("__") and hasattr(value, n)}
    return {**found, **getattr(value, "__dict__", {})}


def instance_of(kind: type, attributes: dict[str, object]) -> Instance | Custom:
    return run(_instance(kind, attributes))


def _instance(kind: type, members: Mapping[Any, object]) -> Recursive[Instance | Custom]:
    if not is_ground(tuple(members)):
        warn("a key that is unknown matches no key: write bind and lookup of strictum.semantics")
    names = tuple(sorted(members, key=repr))
    values = yield from collect(_inward(members[name]) for name in names)
    instance = Instance(kind, Exact(tuple, inward(names)), tuple(values))
    return instance if registration(kind) in (None, _unify_object) else Custom(instance)


def outward(term: Term) -> Any:
    """A term as the user's value that it stands for."""
    return term if _WRAPPERS.isdisjoint(map(type, _parts(term))) else run(_outward(term))


def _outward(term: Any) -> Recursive[Term]:
    if type(term) not in _WRAPPERS:
        return term
    if "original" in getattr(term, "__dict__", ()):
        return term.original
    match term:
        case tuple():
            return tuple((yield from collect(map(_outward, term))))
        case Record(KeyOrder() as order, instance):
            return OrderedDict((yield _outward(order.pairs(instance))))
        case Record(kind, items):
            items = yield _outward(items)
            return tuple.__new__(kind, items) if issubclass(kind, tuple) else kind(items)
        case Exact(kind, frozenset() as members):
            return kind((yield _outward(tuple(members))))
        case Exact(_, value):
            return outward(value)
        case Custom(instance):
            return (yield _outward(instance))
        case Instance(kind, names, values):
            pairs = zip(outward(names), (yield _outward(values)), strict=True)
            return dict(pairs) if kind is dict else _rebuilt(kind, pairs)
    firsts, end = unchained(term)
    listed = yield from collect(map(_outward, firsts))
    return listed if end is EMPTY_LIST else ConsPair(*listed, (yield _outward(end)))


def _rebuilt(kind: type, attributes: Iterable[tuple[str, object]]) -> object:
    made: object = object.__new__(kind)
    for name, value in attributes:
        object.__setattr__(made, name, value)
    return made


def new_var() -> Var:
    """Like `var()`, but without kanren's weak dictionary, whose callback could swallow a Ctrl-C."""
    variable = object.__new__(Var)
    variable.token, Var._id = f"_{Var._id}", Var._id + 1
    return variable


class KanrenView:
    """Terms as the `values` that users' code sees, with kanren's variables for their unknowns."""

    def __init__(self, terms: tuple[Term, ...]) -> None:
        lent = {unknown: new_var() for unknown in variables(terms)}
        self._unknowns: dict[Var, Unknown] = {new: old for old, new in lent.items()}
        self.values: tuple[Any, ...] = outward(rename(terms, lent) if lent else terms)

    def to_term(self, value: object) -> Any:
        """A result of the user's code as a term.

        A variable that the code invented becomes a hole.
        """
        term = inward(value)
        if is_ground(term):
            return term
        unknowns = (v for v in variables(term) if v is not UNCOMPUTED)
        return rename(term, {v: self._unknowns.get(v) or Hole() for v in unknowns})
