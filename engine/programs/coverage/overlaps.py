"""Which clauses have heads that share a goal, and which heads add nothing."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from strictum.calculus.algebra import forms
from strictum.calculus.algebra.formulas import Listed, contains
from strictum.calculus.algebra.instances import instances
from strictum.calculus.algebra.space import Workspace
from strictum.calculus.syntax.contexts import positions
from strictum.calculus.syntax.patterns import flexes
from strictum.calculus.syntax.terms import Term, labelled
from strictum.calculus.syntax.types import U
from strictum.programs.coverage.matching import Head, Heads
from strictum.programs.model import Clause

# How many of the smallest common instances are tried against heads that are not linear patterns.
_CANDIDATES = 3


class Pair(NamedTuple):
    first: Head
    second: Head


def overlapping(heads: Heads) -> Iterator[Pair]:
    """The pairs that are shown to match a goal. Between plain heads, the index alone shows it."""
    static = heads.static
    index, plain = (
        Listed([head.upper[0] for head in static]).index,
        [_is_plain(heads, h) for h in static],
    )
    for at, second in enumerate(static):
        for earlier in positions(index.overlapping(second.upper[0]) & (1 << at) - 1):
            pair = Pair(static[earlier], second)
            if (plain[at] and plain[earlier]) or common_goal(heads, pair):
                yield pair


def _is_plain(heads: Heads, head: Head) -> bool:
    """Whether it is a linear pattern with instances, and without a determined label."""
    labels = {
        k for variable in flexes(head.upper[0]) for k in labelled(variable.arguments).values()
    }
    return head.lower == head.upper and labels <= {U} and heads.work.is_inhabited(head.upper[0])


def common_goal(heads: Heads, pair: Pair) -> Term | None:
    pieces = list(heads.work.intersect(pair.first.upper[0], pair.second.upper[0], exclusive=True))
    goals = islice(_examples(heads, pieces), _CANDIDATES)
    return next(
        (goal for goal in goals if all(_surely_matches(heads, h, goal) for h in pair)), None
    )


def _examples(heads: Heads, patterns: list[Term]) -> Iterator[Term]:
    yield from sorted(filter(None, map(heads.work.smallest, patterns)), key=lambda t: t.size)[:1]
    yield from instances(heads.space, forms.disjoint(heads.space, patterns))


def _surely_matches(heads: Heads, head: Head, goal: Term) -> bool:
    if head.lower == head.upper or any(heads.work.overlap(goal, p) for p in head.lower):
        return True
    return head.matcher.solve(goal)[0] is True


def redundant(heads: Heads, missed: Term | None) -> Iterator[Clause]:
    """The clauses whose heads match nothing that the earlier ones do not.

    One instance mostly shows that a head is needed: one like a `missed` goal, or else the one
    that prefers the constructors which were declared last.
    """
    surely, earlier = Listed([pattern for head in heads.static for pattern in head.lower]), 0
    signature = heads.space.signature
    turned = replace(signature, constants=dict(reversed([*signature.constants.items()])))
    work = Workspace(replace(heads.space, signature=turned))
    for head in heads.static:
        pattern, before = head.upper[0], (1 << earlier) - 1
        example = work.smallest(forms.resembling(pattern, missed or pattern))
        is_needed = example and not surely.index.covering(example) & before
        if not is_needed and contains(heads.work, surely, pattern, before):
            yield head.clause
        earlier += len(head.lower)
