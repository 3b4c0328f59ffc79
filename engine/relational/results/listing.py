"""Running a search with unknowns level by level, and listing its answers by size as they come.

The listing is a tabled search too, so it is lazy, merges equal values, and survives cycles.
"""

from __future__ import annotations

import math
from itertools import islice

from strictum.relational.language.constraints import Residual, Solution, require_constraints
from strictum.relational.language.rules import Values
from strictum.relational.results.counting import Sizes, is_read_off
from strictum.relational.search.dovetailing import SLICE, Pause, Search, at_size
from strictum.relational.search.forest import Answer, Forest, Frame, Subgoal
from strictum.relational.search.variants import Variant


class Listing:
    """Lists erased values by size. The key of a subgoal is this listing, an answer, and a size."""

    def __init__(self, sizes: Sizes) -> None:
        self.sizes = sizes
        self._forest = Forest(None)

    def values(self, answer: Answer, size: int) -> Search[Values]:
        if self.sizes.of((answer,)) >> size & 1:
            yield from at_size(
                size, self._forest.stream(self._forest.subgoal((self, answer, size)))
            )

    def start(self, forest: Forest, subgoal: Subgoal) -> None:
        _, answer, size = subgoal.key
        for proof, left in reversed(list(self.sizes.proofs(answer, size))):
            forest.agenda.append(((self._extend, subgoal, proof, (), left), None))

    # In the frames below, `parts` has the values of a proof's first premises,
    # and `size` is what remains for the others.

    def _extend(self, forest: Forest, frame: Frame, part: Values | None) -> None:
        _, subgoal, proof, parts, size = frame
        if part is not None:
            parts = (*parts, part)
        if not proof.premises:
            forest.conclude(subgoal, proof.read_off(()), None)
            return
        for share in reversed(self.sizes.shares(proof.premises[len(parts) :], size)):
            forest.agenda.append(((self._ask, subgoal, proof, parts, size), share))

    def _ask(self, forest: Forest, frame: Frame, share: int) -> None:
        _, subgoal, proof, parts, size = frame
        premise, is_last = proof.premises[len(parts)], len(parts) + 1 == len(proof.premises)
        then = (_finish if is_last else self._extend, subgoal, proof, parts, size - share)
        if is_read_off(premise):
            forest.consume(forest.subgoal((self, premise, share)), then)
        else:
            forest.agenda.append((then, ()))


def _finish(forest: Forest, frame: Frame, part: Values) -> None:
    _, subgoal, proof, parts, _ = frame
    values = proof.filled(*parts, part) if proof.filled else proof.read_off((*parts, part))
    forest.conclude(subgoal, values, None)


def values_by_size(forest: Forest, root: Subgoal, only: int | None) -> Search[Solution]:
    """The erased values of a subgoal, smallest first. Some may come more than once.

    A level may be vast, so it is also read while it is under way. To keep reading a fair part of
    the work, each reading waits for as many tasks as the last one took.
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
                effort += listing.sizes.effort if has_work else 0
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
    """The answer, which is refused if it leaves any goal open but a constraint."""
    require_constraints(answer.result.waiting)
    return answer


def solution_of(answer: Answer, erased: Values) -> Solution:
    """The solution for an answer of a whole query, whose one erased value is what was asked for."""
    waiting = answer.result.waiting
    return Solution(erased[0], tuple([Residual(*goal[:2]) for goal in waiting]) if waiting else ())
