"""Putting tuples or maps together, and taking them apart."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import repeat

from strictum.core.errors import RuleError
from strictum.core.nodes import Hole, Term, is_variable
from strictum.core.sequences import EMPTY_MAP, Cell, Entry, items_of, unchained
from strictum.relational.language.constraints import Residual, Solution
from strictum.relational.language.rules import Condition, Goal, Operation, Partial, Solved, Values
from strictum.relational.values.states import Meta


def prefixed(items: Sequence[Term], rest: Term) -> Term:
    """The items, and then those of the rest, which may be unknown."""
    if type(rest) is tuple:
        return (*items, *rest)
    return reduce(lambda tail, item: Cell._make(item, tail), reversed(items), rest)


def is_open(sequence: Term) -> bool:
    """Whether the length of the sequence is still unknown."""
    return is_variable(unchained(sequence)[1])


def _appended(left: Term, right: Term) -> list[Values] | None:
    if is_open(left):
        return None
    return [(prefixed(items, right),)] if type(items := items_of(left)) is tuple else []


def _splits(whole: Term) -> list[Values] | None:
    if is_open(whole):
        return None
    items = items_of(whole)
    return (
        [(items[:at], items[at:]) for at in range(len(items) + 1)] if type(items) is tuple else []
    )


class _Concatenation(Condition):
    """Joins two tuples.

    It waits until the length of the left one is known, or that of the whole.
    """

    def alike(self, *arguments: Term) -> Sequence[Values]:
        return [arguments]


concatenation = _Concatenation("{2} is {0} followed by {1}", {"??-": _appended, "--?": _splits})


def concatenated(
    sequences: Sequence[Term], goals: list[Goal], new: Callable[[], Term] = Meta
) -> Term:
    """A term for the concatenation of these tuples.

    A tuple of unknown length before another needs a `new` unknown for the result. The condition
    that defines that unknown is added to the `goals`.
    """
    whole: Term = ()
    for sequence in reversed(sequences):
        if type(sequence) is tuple:
            whole = prefixed(sequence, whole)
        elif whole == ():
            whole = sequence
        else:
            goals.append(concatenation(sequence, whole, whole := new()))
    return whole


def entries_of(entries: Term) -> tuple[Term, list[Values]]:
    """What a map starts from, and then its keys with their values, the earliest first."""
    pairs = []
    while type(entries) is Entry:
        entries, *pair = entries.fields
        pairs.append(tuple(pair))
    return entries, pairs[::-1]


def extended(entries: Term, pairs: Sequence[Values]) -> Term:
    return reduce(lambda outer, pair: Entry._make(outer, *pair), pairs, entries)


def joined(left: Term, right: Term) -> Term:
    """Two maps or two tuples in a row. The length of the right one must be known."""
    start, pairs = entries_of(right)
    if start is EMPTY_MAP and (left is EMPTY_MAP or type(left) is Entry or is_variable(left)):
        return extended(left, pairs)
    if type(left) is type(right) is tuple:
        return left + right
    raise RuleError(
        f"join takes maps or else tuples, and not {left!r} and {right!r}; "
        "for tuples with dots, start from the empty one: join((), aᵢ, ...)"
    )


def joined_all(first: Term, others: Values) -> Term:
    return reduce(joined, others, first)


def _parted(whole: Term) -> list[Values]:
    start, pairs = entries_of(whole)
    if start is not EMPTY_MAP:
        return _splits(whole) or []
    cuts = range(len(pairs) + 1)
    return [(extended(start, pairs[:at]), extended(start, pairs[at:])) for at in cuts]


class _Join(Operation):
    """The relation between a whole, its left part and its right part."""

    def alike(self, *arguments: Term) -> Sequence[Values]:
        return [arguments]

    def solve(self, arguments: Values) -> Solved:
        whole, left, right = arguments
        if not {tuple, Cell}.isdisjoint(map(type, arguments)):
            return (), [Solution((), (Residual(concatenation, (left, right, whole)),))]
        if not is_variable(entries_of(right)[0]):
            return (whole,), [(joined(left, right),)]
        return None if is_variable(entries_of(whole)[0]) else ((left, right), _parted(whole))


class _JoinAll(Operation):
    """The relation between a whole, its first part, and the tuple of its other parts."""

    def alike(self, *arguments: Term) -> Sequence[Values]:
        whole, first, others = arguments
        return [(whole, first), (Cell._make(whole, others), others)]

    def solve(self, arguments: Values) -> Solved:
        whole, first, others = arguments
        if type(others) is not tuple:
            return None
        sums = [first, *(Hole() for _ in others)]
        residuals = map(Residual, repeat(join), zip(sums[1:], sums, others, strict=False))
        return (whole,), [Solution((sums[-1],), tuple(residuals))]


join = _Join("{1}, {2}", {"-++": Partial(joined), "+--": _parted})
join_all = _JoinAll("{1}, {2:list}", {"-++": Partial(joined_all)})
join.name = join_all.name = "a join"
JOINS = join, join_all
