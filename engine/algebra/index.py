"""A path index: which of many patterns can concern a given one, in one pass over it."""

from __future__ import annotations

from collections.abc import Sequence

from strictum.core.recursion import Recursive, run
from strictum.syntax.patterns import occurrences
from strictum.syntax.terms import Arguments, Flex, Term, argument_list, spine, under_binders
from strictum.syntax.types import ONE, ZERO, Label


class _Path:
    """The members that reach one path, as bit sets, by what they have there."""

    __slots__ = ("all", "flexible", "heads", "labels")

    def __init__(self) -> None:
        self.all = self.flexible = 0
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


class Index:
    """Answers are bit sets over the positions in `members`."""

    def __init__(self, members: Sequence[Term]) -> None:
        self.members = members
        self._root = _Path()
        for at, member in enumerate(members):
            self._add(member, 1 << at)

    def _add(self, member: Term, bit: int) -> None:
        pending = [(self._root, member)]
        while pending:
            path, term = pending.pop()
            head, arguments = spine(under_binders(term))
            path.all |= bit
            if isinstance(head, Flex):
                key = _with_label(head.arguments, ONE), _with_label(head.arguments, ZERO)
                path.flexible |= bit
                path.labels[key] = path.labels.get(key, 0) | bit
            else:
                bits, below = path.heads.get(head) or (0, [_Path() for _ in arguments])
                path.heads[head] = (bits | bit, below)
                pending += zip(below, arguments, strict=True)

    def overlapping(self, pattern: Term) -> int:
        """At least the members that share an instance with the pattern."""
        return run(self._search(self._root, pattern, covering=False))

    def covering(self, pattern: Term) -> int:
        """Only members that have all instances of the pattern; for a ground term, all such."""
        return run(self._search(self._root, pattern, covering=True))

    def _search(self, path: _Path, pattern: Term, covering: bool) -> Recursive[int]:
        head, arguments = spine(under_binders(pattern))
        if isinstance(head, Flex) and not covering:
            return path.all
        rigid, below = path.heads.get(head) or (0, [])
        for child, argument in zip(below, arguments, strict=False):
            if rigid:
                rigid &= yield self._search(child, argument, covering)
        if not covering or not any(strict or vacuous for strict, vacuous in path.labels):
            return rigid | path.flexible
        must, may = usage(pattern)
        for (strict, vacuous), bits in path.labels.items():
            if strict <= must and vacuous.isdisjoint(may):
                rigid |= bits
        return rigid
