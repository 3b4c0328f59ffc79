"""Running a search with unknowns level by level, and reading its answers as they come."""

from __future__ import annotations

import math
from itertools import islice

from strictum.relational.language.constraints import Solution, Test, require_constraints
from strictum.relational.language.rules import Values
from strictum.relational.results.listing import Listing
from strictum.relational.results.sizes import Sizes
from strictum.relational.search.dovetailing import SLICE, Pause, Search
from strictum.relational.search.forest import Answer, Forest, Subgoal
from strictum.relational.search.variants import Variant


def values_by_size(forest: Forest, root: Subgoal, only: int | None) -> Search[Solution]:
    """The erased values of a subgoal, smallest first, and some more than once.

    A level may be vast, so it is also read while it is under way. To keep that a fair
    part of the work, each look waits for as many tasks as the last one took.
    """
    size: float = only or 0
    effort = 0
    while True:
        yield from islice(forest.finish_level(), 1 + effort // SLICE)
        has_work, frontier, answers = bool(forest.agenda), forest.frontier, [*root.answers.values()]
        readable = min(forest.bound, frontier if has_work else frontier - 1)
        listing, effort = None, 0
        while answers and size <= readable and size < math.inf:
            if listing is None or size > listing.sizes.bound:
                listing = Listing(Sizes(answers, int(min(readable, 2 * size + 8))))
                effort += listing.sizes.effort * has_work
            for answer in answers:
                for found in listing.values(answer, int(size)):
                    effort += has_work
                    yield found if isinstance(found, Pause) else solution_of(answer, found)
            if size == frontier:
                break
            size = min(listing.sizes.after(answers, int(size)), frontier)
        if not has_work:
            size = max(size, frontier)
            if not forest.advance():
                return


def answers_by_size(forest: Forest, variant: Variant, only: int | None) -> Search[Answer]:
    """The answers of a variant that erases nothing."""
    subgoal = forest.open(variant)
    for found in forest.stream(subgoal):
        if isinstance(found, Pause):
            yield found
        elif only in (None, found.cost):
            yield _unconditional(subgoal.answer(found))


def unconditional(root: Subgoal) -> list[Answer]:
    return list(map(_unconditional, root.answers.values()))


def _unconditional(answer: Answer) -> Answer:
    """Constraints are no obstacle: they are part of the answer."""
    require_constraints(answer.result.waiting)
    return answer


def solution_of(answer: Answer, erased: Values) -> Solution:
    """For an answer of a whole query, whose one erased value is what was asked for."""
    waiting = answer.result.waiting
    return Solution(erased[0], tuple([Test(*goal[:2]) for goal in waiting]) if waiting else ())
