"""Finite maps, for contexts and stores: lists of entries, of which a later hides an earlier."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from strictum.core.bindings import Bindings, unify
from strictum.core.budget import spend
from strictum.core.errors import RuleError
from strictum.core.forms import forms_of, sort_of
from strictum.core.names import is_unknown
from strictum.core.nodes import Hole, Node, Term, is_ground, is_variable
from strictum.core.sequences import EMPTY_MAP, Entry
from strictum.relational.language.constraints import Constraint, Residual, Solution, differ
from strictum.relational.language.joining import entries_of, extended
from strictum.relational.language.rules import Goal, Solved, Values
from strictum.relational.tables import Condition
from strictum.relational.values.foreign import ALIKE


def _key_classes(entries: Entry) -> frozenset[type]:
    """The classes of a map's keys. Each entry caches them, so that most lookups fail at once."""
    newer = []
    while type(entries) is Entry and "classes" not in vars(entries):
        newer.append(entries)
        entries = entries.outer
    classes: frozenset[type] = getattr(entries, "classes", frozenset())
    for entry in reversed(newer):
        classes = classes if type(entry.key) in classes else classes | {type(entry.key)}
        vars(entry)["classes"] = classes
    return classes


def _require_end(end: object) -> None:
    if end is not EMPTY_MAP:
        raise RuleError(f"lookup takes a map, which starts from EMPTY, and not {end!r}")


def _is_same(key: Term, other: Term) -> bool:
    return key is other or (
        (type(key) is type(other) or type(key) in ALIKE) and unify(key, other, {})
    )


def _value(entries: Term, key: Term) -> list[Values]:
    if type(entries) is Entry and type(key) not in ALIKE and type(key) not in _key_classes(entries):
        return []
    is_plain, passed = isinstance(key, Node) and key._is_variable, 0
    while type(entries) is Entry:
        entries, other, value = entries.fields
        if key is other or (not is_plain and _is_same(key, other)):
            spend(passed // 16)
            return [(value,)]
        passed += 1
    _require_end(entries)
    return []


def _items(entries: Term) -> list[Values]:
    found: dict[Term, Term] = {}
    while type(entries) is Entry:
        entries, key, value = entries.fields
        found.setdefault(key, value)
    _require_end(entries)
    return list(found.items())


def _is_key(key: Term) -> list[Values] | None:
    if is_variable(key):
        return None
    sort = isinstance(key, Node) and not key._is_variable and sort_of(type(key))
    return [] if sort and any(form._is_variable for form in forms_of(sort)) else [()]


_may_be_key = Constraint("{} is a key", {"?": _is_key})


class _Lookup(Condition):
    """Relates a map, a key and its value.

    In `Γ ⊢ x : A`, nothing says that x is a variable. If the key `is_bare`, that is, a plain
    metavariable, a random test takes it to be one.
    """

    def __init__(self, is_bare: bool) -> None:
        super().__init__("{1}:{2} ∈ {0}", {"++-": _value, "+--": _items})
        self.name, self._is_bare = "lookup", is_bare

    def __call__(self, *arguments: Term) -> Goal:
        return Goal(_bare if any(map(is_variable, arguments[1:2])) else self, arguments)

    def alike(self, *arguments: Term) -> Sequence[Values]:
        return [(arguments[0], Entry(*arguments))]

    def is_not_meant_for(self, *arguments: Term) -> bool:
        return self._is_bare and _is_key(arguments[1]) == []

    def solve(self, arguments: Values) -> Solved:
        if is_ground(arguments[:2]):
            return arguments[2:], _value(*arguments[:2])
        return arguments, list(self._options(arguments[0], arguments[1], is_sample=False))

    def sample(self, arguments: Values) -> Solved:
        if is_ground(arguments[:2]):
            return self.solve(arguments)
        return arguments, list(self._options(arguments[0], arguments[1], is_sample=True))

    def _options(self, whole: Term, key: Term, is_sample: bool) -> Iterator[Solution]:
        """Each entry that may have the key, unless a later one hides it; then the map's unknown
        part.
        """
        entries, residuals = (
            whole,
            ([Residual(_may_be_key, (key,))] if is_sample and self._is_bare else []),
        )
        hiding: list[Term] = []
        while type(entries) is Entry:
            entries, other, value = entries.fields
            if unify(key, other, bindings := Bindings()):
                apart = (Residual(differ, (other, later)) for later in hiding)
                yield Solution(
                    (whole, other, value), (*apart, *(residuals if is_unknown(other) else []))
                )
                if not bindings:
                    return
                hiding.append(other)
        if not is_variable(entries):
            return _require_end(entries)
        residuals += (Residual(differ, (key, later)) for later in hiding)
        outer, other, value = Hole(), Hole(), Hole()
        yield Solution((_ending(whole, Entry(outer, key, value)), key, value), tuple(residuals))
        if not is_sample:
            residuals += [Residual(differ, (key, other)), Residual(self, (outer, key, value))]
            yield Solution(
                (_ending(whole, Entry(outer, other, Hole())), key, value), tuple(residuals)
            )


def _ending(entries: Term, end: Entry) -> Term:
    return extended(end, entries_of(entries)[1])


lookup, _bare = _Lookup(is_bare=False), _Lookup(is_bare=True)
