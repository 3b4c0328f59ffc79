"""kanren's goals as they were written, which is read off their closures."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from inspect import signature
from typing import Any

from strictum.core.errors import RuleError
from strictum.relational.language.connectives import (
    CONNECTIVES,
    MOST_PARTS,
    cells_of,
    name_of,
    parts_of,
)
from strictum.relational.language.embedding import Embedded, as_goal
from strictum.relational.language.rules import Condition, Goal, Relation, Values, instance


class Connective(Relation):
    def __init__(self, name: str, parts: list[Goal]) -> None:
        self.name, self.parts = name, parts


def as_written(embedded: Embedded, arguments: Values) -> Goal:
    """A goal that is only good for showing."""

    def read(goal: Any) -> Goal:
        inner = goal if isinstance(goal, Goal) else as_goal(goal, embedded.place)
        if not isinstance(inner.relation, Embedded):
            return instance(inner, embedded.metas, arguments[:-1])
        name, cells = name_of(goal), cells_of(goal)
        if name in CONNECTIVES:
            parts = list(map(read, parts_of(goal)))
            parts += [Condition("…", {})()] * (len(parts) == MOST_PARTS)
            return parts[0] if len(parts) == 1 else Connective(CONNECTIVES[name], parts)()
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
    if isinstance(whole, Embedded) and CONNECTIVES.get(name_of(whole.goal)) == "and":
        for part in parts_of(whole.goal):
            yield instance(as_goal(part, whole.place), whole.metas, goal.terms[:-1])


def _required(function: Any) -> list[str]:
    return [p.name for p in signature(function).parameters.values() if p.default is p.empty]
