"""A path index: which of many patterns can concern a given one, in one pass over it."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from strictum.calculus.syntax.patterns import occurrences
from strictum.calculus.syntax.terms import (
    Arguments,
    Flex,
    Term,
    argument_list,
    spine,
    under_binders,
)
from strictum.calculus.syntax.types import ONE, ZERO, Label


class _Path:
    """The members that reach one path, as bit sets, by what they have there."""

    __slots__ = ("all", "flexible", "heads", "is_constrained", "labels")

    def __init__(self) -> None:
        self.all = self.flexible = 0
        self.is_constrained = False
        self.heads: dict[Term, tuple[int, list[_Path]]] = {}
        self.labels: dict[tuple[frozenset[Term], frozenset[Term]], int] = {}


def _with_label(arguments: Arguments, wanted: Label) -> frozenset[Term]:
    return frozenset(x for x, label in argument_list(arguments) if label == wanted)


def usage(pattern: Term) -> tuple[set[Term], set[Term]]:
    """The heads that every instance uses, and those that the pattern lets an instance use."""
    must: set[Term] = set()
    may: set[Term] = set()
    for leaf in occurrences(pattern):
        pairs = argument_list(leaf.arguments) if isinstance(leaf, Flex) else [(leaf, ONE)]
        must.update(x for x, label in pairs if label == ONE)
        may.update(x for x, label in pairs if label != ZERO)
    return must, may


def _spine_below(term: Term) -> tuple[Term, list[Term]]:
    return spine(under_binders(term))


class Index:
    """Answers are bit sets, with one bit for each member in the order they were added."""

    def __init__(self, members: Iterable[Term] = ()) -> None:
        self._root = _Path()
        # The patterns that are looked up share most of their subterms.
        self._usage, self._spine = cache(usage), cache(_spine_below)
        for member in members:
            self.add(member)

    def add(self, member: Term) -> None:
        bit, pending = 1 << self._root.all.bit_length(), [(self._root, member)]
        while pending:
            path, term = pending.pop()
            head, arguments = _spine_below(term)
            path.all |= bit
            if isinstance(head, Flex):
                key = _with_label(head.arguments, ONE), _with_label(head.arguments, ZERO)
                path.flexible |= bit
                path.is_constrained |= any(key)
                path.labels[key] = path.labels.get(key, 0) | bit
            else:
                bits, below = path.heads.get(head) or (0, [_Path() for _ in arguments])
                path.heads[head] = (bits | bit, below)
                pending += zip(below, arguments, strict=True)

    def overlapping(self, pattern: Term) -> int:
        """At least the members that share an instance with the pattern."""
        return self._search(pattern, covering=False)

    def covering(self, pattern: Term) -> int:
        """Only members that have all instances of the pattern; for a ground term, all such."""
        return self._search(pattern, covering=True)

    def _search(self, pattern: Term, covering: bool) -> int:
        """Each path strikes out the members that reach it and do not fit there."""
        members, pending = self._root.all, [(self._root, pattern)]
        while pending and members:
            path, term = pending.pop()
            if covering and path.is_constrained:
                must, may = self._usage(term)
                for (strict, vacuous), bits in path.labels.items():
                    if not (strict <= must and vacuous.isdisjoint(may)):
                        members &= ~bits
            if not path.heads:
                continue
            head, arguments = self._spine(term)
            if covering or not isinstance(head, Flex):
                rigid, below = path.heads.get(head) or (0, ())
                members &= ~path.all | path.flexible | rigid
                if members & rigid:
                    pending += zip(below, arguments, strict=True)
        return members
