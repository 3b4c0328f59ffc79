"""The goals of a space, divided by the patterns that match them."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from strictum.algebra.forms import disjoint
from strictum.algebra.formulas import Both, Formula, Listed, Outside, evaluate
from strictum.algebra.index import Index
from strictum.algebra.space import Space, Workspace
from strictum.programs.heads import unmatched, unmatched_pieces
from strictum.programs.literals import has_literals
from strictum.syntax.contexts import positions
from strictum.syntax.terms import Term

# Heads that overlap freely make exponentially many regions.
_REGIONS_PER_HEAD = 4


class Region(NamedTuple):
    """The heads at the positions in `matching` match all of it, and the others none of it."""

    patterns: list[Term]
    matching: list[int]


def regions(
    space: Space, heads: Sequence[Term], left_out: Container[int], *, exclusive: bool
) -> list[Region] | None:
    """First that of no head. None has a goal that a head in `left_out` matches.

    The result is `None` if there are too many, which never happens for a single head.
    """
    work, index = Workspace(space), Index(heads)
    if has_literals(space.signature, heads):  # These pieces can be `grouped`; the widest cannot.
        found = [Region([piece for piece, _ in unmatched_pieces(work, Listed(heads))], [])]
    else:
        found = [Region(unmatched(work, Listed(heads)), [])]
    for first, head in enumerate(heads):
        if first in left_out:
            continue
        # The goals for which this is the first head to match, split by each later one.
        rivals = list(positions(index.overlapping(head)))
        earlier = Listed([heads[at] for at in rivals if at < first or at in left_out])
        split = [Region(evaluate(work, Both(Listed([head]), Outside(earlier))), [first])]
        for at in (at for at in rivals if at > first and at not in left_out):
            split = list(_split(work, split, Listed([heads[at]]), at))
            if len(found) + len(split) > _REGIONS_PER_HEAD * len(heads) + 1:
                return None
        found += split
    return [Region(disjoint(space, p), m) for p, m in found] if exclusive else found


def _split(work: Workspace, whole: list[Region], head: Formula, at: int) -> Iterator[Region]:
    for patterns, matching in whole:
        if inside := evaluate(work, Both(Listed(patterns), head)):
            yield Region(inside, [*matching, at])
        if outside := evaluate(work, Both(Listed(patterns), Outside(head))):
            yield Region(outside, matching)
