"""Side conditions on the items of a tuple."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

from toolz import isdistinct

from strictum.core.errors import RuleError
from strictum.core.nodes import Term, is_ground, is_variable
from strictum.core.sequences import Cell, items_of, unchained
from strictum.relational.language.constraints import Residual, Solution, differ
from strictum.relational.language.joining import is_open
from strictum.relational.language.rules import Solved, Values
from strictum.relational.tables import Condition


def _items(name: str, sequence: Term) -> Values:
    if type(items := items_of(sequence)) is not tuple:
        raise RuleError(f"{name} takes a tuple, such as (lᵢ, ...), and not {sequence!r}")
    return items


def _are_distinct(sequence: Term) -> list[Values]:
    return [()] if isdistinct(map(items_of, _items("distinct", sequence))) else []


def _members(sequence: Term) -> list[Values]:
    return [(item,) for item in _items("member", sequence)]


class _Distinct(Condition):
    def solve(self, arguments: Values) -> Solved:
        if is_ground(arguments) or is_open(arguments[0]):
            return super().solve(arguments)
        pairs = combinations(_items(self.name, arguments[0]), 2)
        return (), [Solution((), tuple(Residual(differ, pair) for pair in pairs))]


class _Member(Condition):
    """Relates an item to a tuple. It holds once for each place that has the item."""

    def alike(self, *arguments: Term) -> Sequence[Values]:
        return [(Cell._make(*arguments), arguments[1])]

    def solve(self, arguments: Values) -> Solved:
        if is_variable(arguments[1]):
            return None
        return arguments, list(self._options(*arguments))

    def _options(self, item: Term, sequence: Term) -> Iterator[Solution]:
        firsts, end = unchained(sequence)
        known = firsts if is_variable(end) else _items(self.name, sequence)
        yield from (Solution((each, sequence)) for each in known)
        if is_variable(end):
            yield Solution((item, sequence), (Residual(self, (item, end)),))


distinct = _Distinct("{:list} distinct", {"+": _are_distinct})
member = _Member("{} ∈ {{{:list}}}", {"-+": _members})
distinct.name, member.name = "distinct", "member"
