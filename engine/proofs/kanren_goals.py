"""kanren's goals as they were written, which is read off their closures."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from inspect import signature
from itertools import islice, tee
from typing import Any

from strictum.core.errors import RuleError
from strictum.relational.language.embedding import Embedded, as_goal
from strictum.relational.language.rules import Condition, Goal, Relation, Values, instance

_CONNECTIVES = {"ldisj_seq": "or", "lconj_seq": "and"}
_MOST_PARTS = 50


class Connective(Relation):
    def __init__(self, name: str, parts: list[Goal]) -> None:
        self.name, self.parts = name, parts


def as_written(embedded: Embedded, arguments: Values) -> Goal:
    """A goal that is only good for showing."""

    def read(goal: Any) -> Goal:
        inner = goal if isinstance(goal, Goal) else as_goal(goal, embedded.place)
        if not isinstance(inner.relation, Embedded):
            return instance(inner, embedded.metas, arguments[:-1])
        name, cells = _name(goal), _cells(goal)
        if name in _CONNECTIVES:
            parts = list(map(read, _parts(goal)))
            parts += [Condition("…", {})()] * (len(parts) == _MOST_PARTS)
            return parts[0] if len(parts) == 1 else Connective(_CONNECTIVES[name], parts)()
        with suppress(AttributeError, KeyError, RuleError, TypeError, ValueError):
            given = [cells[each].cell_contents for each in _required(goal.__globals__[name])]
            call = Condition(f"{name}({', '.join(['{}'] * len(given))})", {})(*given)
            return instance(call, embedded.metas, arguments[:-1])
        opaque = Condition(inner.relation.notation, {})(*inner.arguments)
        return instance(opaque, embedded.metas, arguments[:-1])

    return read(embedded.goal)


def conjuncts(goal: Goal) -> Iterator[Goal]:
    """The goals of an `lall`, at the same arguments. Any other goal has none."""
    whole = goal.relation
    if isinstance(whole, Embedded) and _CONNECTIVES.get(_name(whole.goal)) == "and":
        for part in _parts(whole.goal):
            yield instance(as_goal(part, whole.place), whole.metas, goal.terms[:-1])


def _name(goal: object) -> str:
    return getattr(goal, "__qualname__", "").partition(".")[0]


def _cells(goal: object) -> dict[str, Any]:
    names = getattr(getattr(goal, "__code__", None), "co_freevars", ())
    return dict(zip(names, getattr(goal, "__closure__", None) or (), strict=True))


def _parts(connective: object) -> list[Any]:
    cell = _cells(connective)["goals"]
    cell.cell_contents, goals = tee(cell.cell_contents)
    return list(islice(goals, _MOST_PARTS))


def _required(function: Any) -> list[str]:
    return [p.name for p in signature(function).parameters.values() if p.default is p.empty]
