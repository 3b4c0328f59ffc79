"""Running a search with unknowns level by level, and reading its answers as they come."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator

from strictum.relational.language.constraints import Constraint, Solution, Test, TooLittleKnownError
from strictum.relational.language.rules import Values
from strictum.relational.results.listing import Listing
from strictum.relational.results.sizes import Sizes
from strictum.relational.search.forest import Fact, Forest, Table, calling
from strictum.relational.search.questions import Answer, Question

# The search stops to look for new answers after so many tasks.
_SLICE = 256


def values_by_size(forest: Forest, root: Table, only: int | None) -> Iterator[Solution]:
    """The erased values of a table, smallest first, and some more than once.

    A level may be vast, so it is also read while it is under way. To keep that a fair
    part of the work, each look waits for as many tasks as the last one took.
    """
    size: float
    size, largest = (0, math.inf) if only is None else (only, only)
    patience = _SLICE
    while True:
        has_work = forest.run(patience)
        frontier, facts = forest.frontier, unconditional(root)
        readable = min(largest, frontier if has_work else frontier - 1)
        listing, size, patience = None, 0 if forest.disordered else size, _SLICE
        while facts and size <= readable and size < math.inf:
            if listing is None or size > listing.sizes.bound:
                listing = Listing(Sizes(facts, int(min(readable, 2 * size + 8))))
                patience += listing.sizes.effort * has_work
            for fact in facts:
                for values in listing.values(fact, int(size)):
                    patience += has_work
                    yield solution_of(fact, values)
            if size == frontier:
                break
            size = size + 1 if size < listing.sizes.bound else min(listing.sizes.beyond, frontier)
        if has_work:
            forest.stir()
        elif frontier > largest or frontier == math.inf:
            return
        else:
            size = max(size, frontier)
            forest.advance()


def facts_by_size(forest: Forest, question: Question, only: int | None) -> Iterator[Fact | None]:
    """The facts of a question that erases nothing, with a `None` after each slice of work."""
    table, found = forest.open(question), deque[Answer]()
    forest.consume(table, calling(Table(()), found.append))
    largest = math.inf if only is None else only
    while True:
        has_work = forest.run(_SLICE)
        while found:
            if only in (None, (answer := found.popleft()).cost):
                yield _unconditional(table.fact(answer))
        if has_work or forest.stack:
            forest.stir()
        elif forest.frontier == math.inf or (forest.frontier > largest and not forest.may_be_late):
            return
        else:
            forest.advance()
        yield None


def unconditional(root: Table) -> list[Fact]:
    return list(map(_unconditional, root.answers.values()))


def _unconditional(fact: Fact) -> Fact:
    """Constraints are no obstacle: they are part of the answer."""
    for stuck in fact.answer.waiting:
        if not isinstance(stuck.relation, Constraint):
            raise TooLittleKnownError(stuck.relation)
    return fact


def solution_of(fact: Fact, erased: Values) -> Solution:
    """For a fact of a whole query, whose one erased value is what was asked for."""
    waiting = fact.answer.waiting
    return Solution(erased[0], tuple([Test(*goal[:2]) for goal in waiting]) if waiting else ())
