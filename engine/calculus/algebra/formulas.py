"""Boolean combinations of patterns: the patterns they come to, and their smallest instance."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush
from itertools import count
from typing import Any, TypeAlias

from strictum.calculus.algebra.index import Index
from strictum.calculus.algebra.space import Workspace
from strictum.calculus.syntax.contexts import positions
from strictum.calculus.syntax.terms import Term
from strictum.core.budget import spend
from strictum.core.recursion import Recursive, run


@dataclass(frozen=True, eq=False)
class Listed:
    """The union of some patterns."""

    members: Sequence[Term]

    @cached_property
    def index(self) -> Index:
        return Index(self.members)

    def __reduce__(self) -> tuple[object, ...]:
        return Listed, (self.members,)


@dataclass(frozen=True, eq=False)
class Outside:
    operand: Formula


@dataclass(frozen=True, eq=False)
class Both:
    left: Formula
    right: Formula


Formula: TypeAlias = Listed | Outside | Both

ALL_MEMBERS = -1


def either(left: Formula, right: Formula) -> Formula:
    if isinstance(left, Listed) and isinstance(right, Listed):
        return Listed([*left.members, *right.members])
    return Outside(Both(Outside(left), Outside(right)))


def evaluate(work: Workspace, formula: Formula) -> list[Term]:
    """The patterns of a formula, none empty and none subsumed by another."""
    return run(_restrict(work, work.prune([work.space.everything]), formula, inside=True))


def _restrict(
    work: Workspace, patterns: list[Term], formula: Formula, inside: bool
) -> Recursive[list[Term]]:
    """The part of the patterns that lies inside, or else outside, of the formula."""
    match formula:
        case _ if not patterns:
            return []
        case Outside(operand):
            return list((yield _restrict(work, patterns, operand, not inside)))
        case Both(left, right):
            first: list[Term] = yield _restrict(work, patterns, left, inside)
            second: list[Term] = yield _restrict(work, first if inside else patterns, right, inside)
            return second if inside else work.prune([*first, *second])
        case Listed(members) if inside:
            pairs = (
                (p, members[at]) for p in patterns for at in positions(formula.index.overlapping(p))
            )
            return work.prune(piece for pair in pairs for piece in work.intersect(*pair))
        case Listed():
            return _subtract_each(work, patterns, formula)


def _subtract_each(work: Workspace, patterns: list[Term], listed: Listed) -> list[Term]:
    """Pruning after each member keeps this far smaller than the paper's product."""
    overlaps = {pattern: listed.index.overlapping(pattern) for pattern in patterns}
    for at, member in enumerate(listed.members):
        rest: list[Term] = []
        for pattern in patterns:
            rest += work.subtract(pattern, member) if overlaps[pattern] >> at & 1 else [pattern]
        patterns = rest if set(rest) <= set(patterns) else work.prune(rest)
        patterns = list(dict.fromkeys(patterns))
        overlaps |= {p: listed.index.overlapping(p) for p in patterns if p not in overlaps}
    return patterns


def witness(
    work: Workspace,
    start: Term,
    formula: Formula,
    among: int = ALL_MEMBERS,
    *,
    smallest: bool = True,
) -> Term | None:
    """A smallest instance of `start` that is outside of the formula, if there is one.

    A state is a pattern with the conditions it has yet to meet. Meeting one only
    takes instances away, so the first state with none left has the smallest instance.
    If it need not be the `smallest`, the search goes depth first, which is quicker.
    `among` picks the members that count, if the formula is a list.
    """
    newest = count(0, -1)
    agenda: list[tuple[int, int, Iterator[Term], Any]] = []
    seen: dict[tuple[object, ...], object] = {}  # The values keep the ids in the keys in use.

    def schedule(size: int, patterns: Iterable[Term], conditions: object) -> None:
        heappush(agenda, (size, next(newest), iter(patterns), conditions))

    schedule(0, [start], (formula, False, among, None))
    while agenda:
        spend()
        size, _, patterns, conditions = agenda[0]
        if (pattern := next(patterns, None)) is None:
            heappop(agenda)
        elif (instance := work.smallest(pattern)) is None:
            continue
        elif smallest and instance.size > size:
            schedule(instance.size, [pattern], conditions)
        elif conditions is None:
            return instance
        elif (key := (pattern, *conditions[:3], id(conditions[3]))) not in seen:
            seen[key] = conditions
            for pieces, remaining in reversed(_meet(work, pattern, *conditions)):
                schedule(size, pieces, remaining)
    return None


def contains(work: Workspace, formula: Formula, pattern: Term, among: int = ALL_MEMBERS) -> bool:
    return witness(work, pattern, formula, among, smallest=False) is None


def _meet(
    work: Workspace, pattern: Term, formula: Formula, inside: bool, among: int, later: object
) -> list[tuple[Iterable[Term], object]]:
    """The ways to go on from the first condition: patterns, each with what remains."""
    match formula:
        case Outside(operand):
            return [([pattern], (operand, not inside, ALL_MEMBERS, later))]
        case Both(left, right):
            second = (right, inside, ALL_MEMBERS, later)
            if inside:
                return [([pattern], (left, True, ALL_MEMBERS, second))]
            return [([pattern], (left, False, ALL_MEMBERS, later)), ([pattern], second)]
    members, candidates = formula.members, formula.index.overlapping(pattern) & among
    if candidates and formula.index.covering(pattern) & among:
        return [([pattern], later)] if inside else []
    if inside:
        return [(work.intersect(pattern, members[at], True), later) for at in positions(candidates)]
    # Take away first a member that has the smallest instance. If none has, it is a witness.
    smallest = work.smallest(pattern) or pattern
    holders = candidates and formula.index.covering(smallest) & among
    if not (holders or (candidates and later)):
        return [([pattern], later)]
    at = next(positions(holders or candidates))
    return [
        (work.subtract(pattern, members[at], True), (formula, False, candidates ^ 1 << at, later))
    ]
