"""kanren's goals as they were written, which is read off their closures."""

from __future__ import annotations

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
        if not isinstance((inner := as_goal(goal, embedded.place)).relation, Embedded):
            return instance(inner, embedded.metas, arguments[:-1])
        name = getattr(goal, "__qualname__", "").partition(".")[0]
        names = getattr(getattr(goal, "__code__", None), "co_freevars", ())
        cells = dict(zip(names, getattr(goal, "__closure__", None) or (), strict=True))
        if name in _CONNECTIVES:
            cells["goals"].cell_contents, goals = tee(cells["goals"].cell_contents)
            parts = list(map(read, islice(goals, _MOST_PARTS)))
            parts += [Condition("…", {})()] * (len(parts) == _MOST_PARTS)
            return parts[0] if len(parts) == 1 else Connective(_CONNECTIVES[name], parts)()
        with suppress(AttributeError, KeyError, RuleError, TypeError, ValueError):
            given = [cells[each].cell_contents for each in _required(goal.__globals__[name])]
            call = Condition(f"{name}({', '.join(['{}'] * len(given))})", {})(*given)
            return instance(call, embedded.metas, arguments[:-1])
        opaque = Condition(inner.relation.notation, {})(*inner.arguments)
        return instance(opaque, embedded.metas, arguments[:-1])

    return read(embedded.goal)


def _required(function: Any) -> list[str]:
    return [p.name for p in signature(function).parameters.values() if p.default is p.empty]
