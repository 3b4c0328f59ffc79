"""The arguments of users' own judgments in saved derivations. docs/commands.md has the format.

Reading runs no code of the file's choosing: it imports nothing, and calls no constructor.
"""

from __future__ import annotations

import json
from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator, Mapping
from enum import Enum
from typing import Any, TypeAlias

from cons.core import ConsPair
from etuples.core import ExpressionTuple

from strictum.core.budget import spend
from strictum.core.errors import InputError, Place
from strictum.core.forms import descendants
from strictum.core.names import Fresh, Index, Slot, free_of
from strictum.core.nodes import Hole, Node, Term, is_variable, parts
from strictum.core.recursion import Recursive, collect, run
from strictum.core.sequences import EMPTY_LIST, Cell, EmptyList, Record, unchained
from strictum.documents.notation.printer import notation_of
from strictum.relational.values.foreign import (
    Custom,
    Exact,
    Instance,
    KeyOrder,
    instance_of,
    inward,
    outward,
    registration,
)

Compounds: TypeAlias = Mapping[str, Callable[[list[Any]], Node]]
"""For each key that a built-in calculus saves nodes under, what makes one from its parts."""


def _shape(term: Term) -> tuple[str, type | None, Iterable[object]] | None:
    """The key of a term's parts, its class if that must be named, and the parts."""
    match term:
        case tuple():
            return "tuple", None, term
        case Cell() | EmptyList():
            firsts, end = unchained(term)
            return ("list", None, firsts) if end is EMPTY_LIST else ("cons", None, [*firsts, end])
        case Record(KeyOrder() as order, instance):
            return "dict", OrderedDict, order.pairs(instance)
        case Record(kind, fields):
            return "tuple", kind, fields
        case Custom(instance):
            return _shape(instance)
        case Instance(kind, Exact(_, tuple() as names), values):
            return (
                "dict",
                None if kind is dict else kind,
                zip(names, values, strict=True),
            )
        case Exact(kind, frozenset() as members):
            return kind.__name__, None, sorted(members, key=repr)
        case frozenset():
            return "frozenset", None, sorted(term, key=repr)
        case Exact(_, Enum() as member) | (Enum() as member):
            return "member", type(member), [member.name]
        case Slot():
            return "binds", term.kind, [term.hint]
        case Index() | Fresh():
            return type(term).__name__.lower(), None, term.fields
        case Node() if (notation := notation_of(term)) and (saved := notation.as_saved(term)):
            return saved[0], None, saved[1]
        case Node() if not isinstance(term, Exact):
            return "node", type(term), term.fields
    return None


def _brackets(key: str, kind: type | None) -> tuple[str, str]:
    name = kind.__name__ if kind else key.removesuffix("tuple")
    return ("[", "]") if key == "list" else (f"{name}(", ")")


def _braces(key: str, kind: type | None) -> tuple[str, str]:
    named = f'"class": {json.dumps(f"{kind.__module__}:{kind.__qualname__}")}, ' if kind else ""
    return f'{{{named}"{key}": [', "]}"


def _written(term: Term, spelled: bool) -> Iterator[str]:
    pending: list[Any] = [[term]]
    while pending:
        if isinstance(item := pending.pop(), str):
            yield item
        elif is_variable(term := item[0]):
            yield f"?{term.token}" if spelled else json.dumps({"unknown": str(term.token)})
        elif shape := _shape(term):
            spend()
            key, kind, inner = shape
            inner = () if spelled and key == "binds" else inner  # An α-variant may be alive.
            opening, closing = (_brackets if spelled else _braces)(key, kind)
            separated = [piece for part in inner for piece in (", ", [part])][1:]
            pending += reversed([opening, *separated, closing])
        elif type(value := outward(term)) in (str, int, float, bool, type(None)):
            yield json.dumps(value, ensure_ascii=not spelled)
        else:
            raise InputError(f"a {type(value).__name__} cannot be saved: {value!r}")


def as_json(term: object) -> str:
    return "".join(_written(term, spelled=False))


def spelling(term: object) -> str:
    """The same for people. It is part of the format, so it owes nothing to the printer."""
    return "".join(_written(term, spelled=True))


class TermReader:
    """Classes are looked for among those `known` from the rules, and then among all that exist."""

    def __init__(self, known: Iterable[object], compounds: Compounds) -> None:
        self._compounds = compounds
        shown = (part for term in known for part in parts(term) if isinstance(part, Node))
        kinds = (p.fields[0] if isinstance(p, Record | Instance) else type(p) for p in shown)
        self._known = {kind for kind in kinds if isinstance(kind, type)}
        self._unknowns: dict[str, Hole] = {}

    def read(self, saved: object, place: Place) -> Any:
        try:
            if free_of(term := run(self._term(saved))).lacks:
                raise ValueError("an index leads out of its term")
            return term
        except (TypeError, ValueError, KeyError, AttributeError) as fault:
            raise InputError(f"these arguments are no terms: {fault}", place) from None

    def _term(self, saved: object) -> Recursive[Any]:
        if isinstance(saved, list):
            raise ValueError('a list is written {"list": [...]}')
        if not isinstance(saved, dict):
            return inward(saved)
        keys = set(saved) - {"class"}
        if keys == {"unknown"}:
            return self._unknowns.setdefault(token := str(saved["unknown"]), Hole(token))
        if len(keys) != 1 or not isinstance(saved[key := keys.pop()], list):
            raise ValueError("a compound term is an object with one list of parts")
        items = yield from collect(map(self._term, saved[key]))
        match key, saved.get("class"):
            case "tuple", None:
                return tuple(items)
            case (("list" | "set" | "frozenset" | "dict") as container, None):
                kinds = {"list": list, "set": set, "frozenset": frozenset, "dict": dict}
                return inward(kinds[container](items))
            case "cons", None:
                return inward(ConsPair(*items))
            case _, None if key in self._compounds:
                return self._compounds[key](items)
            case "dict", "collections:OrderedDict":
                return inward(OrderedDict(items))
            case "tuple", "etuples.core:ExpressionTuple":
                return Record(ExpressionTuple, tuple(items))
            case "tuple", name:
                return Record(self._class(name, key), tuple(items))
            case "dict", name:
                return instance_of(self._class(name, key), dict(items))
            case "member", name:
                return inward(self._class(name, key)[items[0]])
            case "index", None if all(type(item) is int and item >= 0 for item in items):
                return Index(*items)
            case "fresh", None:
                return Fresh(*items)
            case "binds", name if len(items) == 1 and self._class(name, "node")._is_variable:
                return Slot(self._class(name, "node"), *items)
            case "node", name:
                return Node.__new__(self._class(name, key), *items)
        raise ValueError(f"{key} is no kind of term")

    def _class(self, name: object, key: str) -> Any:
        base = {"node": Node, "tuple": tuple, "member": Enum}.get(key, object)
        module, _, name = str(name).rpartition(":")
        for candidates in (self._known, descendants([base])):
            named = {c for c in candidates if c.__qualname__ == name and issubclass(c, base)}
            named = {
                c
                for c in named
                if "_is_draft" not in vars(c) and (key != "dict" or registration(c))
            }
            # The module only breaks a tie: a script is __main__ one day, and imported the next.
            named = {c for c in named if c.__module__ == module} or named
            if len(named) == 1:
                self._known |= named
                return named.pop()
        raise ValueError(f"{'several classes are' if named else 'no class is'} called {name}")
