"""`unify` and `reify`, specialized for a rule whose mode is known.

There each metavariable is either ground or met for the first time, and which it
is never varies. So a first occurrence is a plain store, which overwrites whatever
a failed attempt left, and backtracking needs neither copies nor a trail.
"""

from collections.abc import Callable
from operator import itemgetter
from typing import Any, TypeAlias

from kanren import unify

from strictum.core.nodes import Node, is_ground, is_variable
from strictum.relational.rules import Values
from strictum.relational.states import State

Reader: TypeAlias = Callable[[State], Values]
Matcher: TypeAlias = Callable[[State, Values], bool]


def reader(patterns: Values) -> Reader:
    """The values of patterns whose metavariables are all bound."""
    if len(patterns) > 1 and all(map(is_variable, patterns)):
        return itemgetter(*patterns)
    if len(patterns) == 1 and is_variable(only := patterns[0]):
        return lambda state: (state[only],)
    parts = list(map(_builder, patterns))
    return lambda state: tuple([part(state) for part in parts])


def _builder(pattern: Any) -> Callable[[State], Any]:
    if is_variable(pattern):
        return itemgetter(pattern)
    if is_ground(pattern):
        return lambda _: pattern
    fields, kind = reader(getattr(pattern, "fields", pattern)), type(pattern)
    return (lambda state: kind(*fields(state))) if isinstance(pattern, Node) else fields


def matcher(patterns: Values, known: set[Any]) -> Matcher:
    """Match ground values, and bind in place. The new metavariables are added to `known`."""
    stores, nested, tests = [], [], []
    for at, pattern in enumerate(patterns):
        if is_variable(pattern) and pattern not in known:
            stores.append((at, pattern))
            known.add(pattern)
        elif is_variable(pattern) or is_ground(pattern):
            tests.append((at, pattern))
    for at, pattern in enumerate(patterns):
        if not (is_variable(pattern) or is_ground(pattern)):
            fields = pattern.fields if isinstance(pattern, Node) else pattern
            nested.append((at, type(pattern), len(fields), matcher(fields, known)))

    def match(state: State, values: Values) -> bool:
        for at, meta in stores:
            state[meta] = values[at]
        for at, pattern in tests:
            expected = state.get(pattern, pattern)
            if expected is not values[at] and unify(expected, values[at], _NO_BINDINGS) is False:
                return False
        for at, kind, length, match_fields in nested:
            value = values[at]
            if type(value) is not kind:
                return False
            fields = value if kind is tuple else value.fields
            if len(fields) != length or not match_fields(state, fields):
                return False
        return True

    return match


_NO_BINDINGS = State()
