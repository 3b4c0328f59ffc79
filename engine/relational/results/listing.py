"""Reading the erased values of one size off the forest.

This is a tabled search too, so it is lazy, merges equal values, and survives cycles.
"""

from __future__ import annotations

from strictum.relational.language.rules import Values
from strictum.relational.results.sizes import Sizes, is_read_off
from strictum.relational.search.dovetailing import Search, at_size
from strictum.relational.search.forest import Answer, Forest, Frame, Subgoal


class Listing:
    """The key of a subgoal is this listing, an answer, and a size that the answer has."""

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
