"""Side conditions on the items of a tuple."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from toolz import isdistinct

from strictum.core.errors import RuleError
from strictum.core.nodes import is_ground, is_variable
from strictum.core.sequences import Cell, items_of, unchained
from strictum.relational.language.constraints import Residual, Solution, differ
from strictum.relational.language.joining import is_open
from strictum.relational.language.rules import Solved, Values
from strictum.relational.tables import Condition


def _items(name: str, sequence: Any) -> Values:
    if type(items := items_of(sequence)) is not tuple:
        raise RuleError(f"{name} takes a tuple, such as (lᵢ, ...), and not {sequence!r}")
    return items


def _are_distinct(sequence: Any) -> list[Values]:
    return [()] if isdistinct(map(items_of, _items("distinct", sequence))) else []


def _members(sequence: Any) -> list[Values]:
    return [(item,) for item in _items("member", sequence)]


class _Distinct(Condition):
    def solve(self, arguments: Values) -> Solved:
        if is_ground(arguments) or is_open(arguments[0]):
            return super().solve(arguments)
        pairs = combinations(_items(self.name, arguments[0]), 2)
        return (), [Solution((), tuple(Residual(differ, pair) for pair in pairs))]


class _Member(Condition):
    """It holds once for each place that has the item."""

    def alike(self, *arguments: Any) -> Sequence[Values]:
        return [(Cell._make(*arguments), arguments[1])]

    def solve(self, arguments: Values) -> Solved:
        if is_variable(arguments[1]):
            return None
        return arguments, list(self._options(*arguments))

    def _options(self, item: Any, sequence: Any) -> Iterator[Solution]:
        firsts, end = unchained(sequence)
        known = firsts if is_variable(end) else _items(self.name, sequence)
        yield from (Solution((each, sequence)) for each in known)
        if is_variable(end):
            yield Solution((item, sequence), (Residual(self, (item, end)),))


distinct = _Distinct("{:list} distinct", {"+": _are_distinct})
member = _Member("{} ∈ {{{:list}}}", {"-+": _members})
distinct.name, member.name = "distinct", "member"
