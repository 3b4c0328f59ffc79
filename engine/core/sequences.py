"""Lists, `cons` cells, named tuples and maps as terms. As in kanren, a cell matches a tuple too."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from strictum.core.budget import weigh
from strictum.core.mixfix import Mixfix, Placeholder
from strictum.core.nodes import Node, Term, charged


class EmptyList(Node, weight=0):
    """`[]`"""

    def _spelling(self) -> tuple[str, Sequence[Term], str]:
        return "[", (), "]"


class Cell(Node):
    """`cons(first, rest)`. Its rest is never a tuple, since the whole is then a tuple."""

    first: Term
    rest: Term

    def _spelling(self) -> tuple[str, Sequence[Term], str]:
        firsts, end = unchained(self)
        return ("[", firsts, "]") if end is EMPTY_LIST else ("cons(", [*firsts, end], ")")


class Record(Node, weight=0):
    """A value that unifies as its `items` do, but remembers what `kind` of value it was.

    The kind is the class of a named tuple or an etuple, or the order of a dictionary's keys.
    """

    kind: Any
    items: Any

    def _spelling(self) -> tuple[str, Sequence[Term], str]:
        items = self.items if type(self.items) is tuple else self.kind.pairs(self.items)
        return f"{self.kind.__name__}(", items, ")"


class EmptyMap(Node, weight=0):
    def _spelling(self) -> tuple[str, Sequence[Term], str]:
        return "·", (), ""


class Entry(Node):
    """The map `outer`, with one key more."""

    outer: Any
    key: Any
    value: Term

    def _spelling(self) -> tuple[str, Sequence[Term], str]:
        pairs: list[Term] = []
        entries: Term = self
        while type(entries) is Entry:
            pairs.append(_Pair(entries.key, entries.value))
            entries = entries.outer
        return "", ([entries] if entries is not EMPTY_MAP else []) + pairs[::-1], ""


class _Pair(Node):
    key: Term
    value: Term
    _mixfix = Mixfix((Placeholder(0, is_open=False), ":", Placeholder(1, is_open=False)), 0)


EMPTY_LIST, EMPTY_MAP = EmptyList(), EmptyMap()
SEQUENCES = (tuple, Cell, Record)

_plain_cell = Cell._make


def _cell(first: object, rest: Term) -> Any:
    if type(items := items_of(rest)) is not tuple:
        return _plain_cell(first, rest)
    return _like(rest, charged((first, *items)))


def _like(sequence: Term, items: tuple[Term, ...]) -> Term:
    """The items as the same kind of sequence. As in kanren, only an etuple keeps its class."""
    if type(sequence) is Record and not issubclass(sequence.kind, tuple):
        return Record(sequence.kind, items)
    return weigh(items)


Cell._make = staticmethod(_cell)


def items_of(value: Term) -> Any:
    """The items of a record, or any other value as it is."""
    return value.items if type(value) is Record else value


def chained(items: Sequence[Term]) -> Term:
    """The items as a list of cells."""
    chain: Node = EMPTY_LIST
    for item in reversed(items):
        chain = _plain_cell(item, chain)
    return chain


def unchained(value: Term) -> tuple[list[Term], Term]:
    """The first parts of a chain of cells, and what it ends in."""
    firsts = []
    while type(value) is Cell:
        first, value = value.fields
        firsts.append(first)
    return firsts, value


def uncons(value: Term) -> tuple[Term, ...] | None:
    """The first item and the rest of any kind of sequence, or `None` if it has no first item."""
    if type(value) is Cell:
        return value.fields
    if type(items := items_of(value)) is tuple:
        return (items[0], _like(value, items[1:])) if items else None
    if type(value) is Record and (pairs := value.kind.pairs(items)):
        return pairs[0], chained(pairs[1:])
    return None


def paired(left: Any, right: Any) -> Iterable[tuple[Term, Term]] | None:
    """The pairs that must unify for two terms to unify, or `None` if they clash.

    The terms are distinct, and neither is an unknown.
    """
    kinds = (type(left), type(right))
    if Cell in kinds:
        mine, theirs = uncons(left), uncons(right)
        return zip(mine, theirs, strict=True) if mine and theirs else None
    if Record in kinds:
        return [(items_of(left), items_of(right))]
    if kinds[0] is not kinds[1]:
        return None
    if type(left) is tuple:
        return zip(left, right, strict=True) if len(left) == len(right) else None
    if left._indivisible:
        return left._paired_with(right)  # type: ignore[no-any-return]
    return zip(left.fields, right.fields, strict=True)
