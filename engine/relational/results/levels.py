"""Running a search with unknowns level by level, and reading its answers as they come."""

from __future__ import annotations

import math
from itertools import islice

from strictum.relational.language.constraints import Constraint, Solution, Test, TooLittleKnownError
from strictum.relational.language.rules import Values
from strictum.relational.results.listing import Listing
from strictum.relational.results.sizes import Sizes, proofs_of
from strictum.relational.search.forest import Fact, Forest, Table
from strictum.relational.search.questions import Question
from strictum.relational.search.race import SLICE, Pause, Search


def values_by_size(forest: Forest, root: Table, only: int | None) -> Search[Solution]:
    """The erased values of a table, smallest first, and some more than once.

    A level may be vast, so it is also read while it is under way. To keep that a fair
    part of the work, each look waits for as many tasks as the last one took.
    """
    size: float = only or 0
    effort = 0
    while True:
        yield from islice(forest.finish_level(), 1 + effort // SLICE)
        has_work, frontier, facts = bool(forest.agenda), forest.frontier, unconditional(root)
        readable = min(forest.bound, frontier if has_work else frontier - 1)
        listing, effort = None, 0
        while facts and size <= readable and size < math.inf:
            if listing is None or size > listing.sizes.bound:
                listing = Listing(Sizes(facts, int(min(readable, 2 * size + 8))))
                effort += listing.sizes.effort * has_work
            for fact in facts:
                for found in listing.values(fact, int(size)):
                    effort += has_work
                    yield found if isinstance(found, Pause) else solution_of(fact, found)
            if size == frontier:
                break
            size = size + 1 if size < listing.sizes.bound else min(listing.sizes.beyond, frontier)
        if not has_work:
            size = max(size, frontier)
            if not forest.advance():
                return


def values_as_found(forest: Forest, root: Table, only: int | None) -> Search[Solution]:
    """Likewise for a fair forest, in which only the root erases anything."""
    while forest.agenda:
        forest.run()
        for fact in unconditional(root):
            for proof in proofs_of(fact):
                size = proof.cost + sum(getattr(use.answer, "cost", 0) for use in proof.premises)
                if only in (None, size):
                    yield solution_of(fact, proof.read_off(()))
        root.answers.clear()
        yield Pause(0)


def facts_by_size(forest: Forest, question: Question, only: int | None) -> Search[Fact]:
    """The facts of a question that erases nothing."""
    table = forest.open(question)
    for found in forest.stream(table):
        if isinstance(found, Pause):
            yield found
        elif only in (None, found.cost):
            yield _unconditional(table.fact(found))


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
