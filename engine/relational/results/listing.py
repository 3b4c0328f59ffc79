"""Reading the erased values of one size off the forest.

This is a tabled search too, so it is lazy, merges equal values, and survives cycles.
"""

from __future__ import annotations

from strictum.relational.language.rules import Values
from strictum.relational.results.sizes import Sizes, is_read_off
from strictum.relational.search.forest import Fact, Forest, Frame, Table
from strictum.relational.search.race import Search, at_size


class Listing:
    """The key of a table is this listing, a fact, and a size that the fact has."""

    def __init__(self, sizes: Sizes) -> None:
        self.sizes = sizes
        self._forest = Forest(None)

    def values(self, fact: Fact, size: int) -> Search[Values]:
        if self.sizes.of((fact,)) >> size & 1:
            yield from at_size(size, self._forest.stream(self._forest.table((self, fact, size))))

    def start(self, forest: Forest, table: Table) -> None:
        _, fact, size = table.key
        for proof, left in reversed(list(self.sizes.proofs(fact, size))):
            forest.agenda.append(((self._extend, table, proof, (), left), None))

    # In the frames below, `parts` has the values of a proof's first premises,
    # and `size` is what remains for the others.

    def _extend(self, forest: Forest, frame: Frame, part: Values | None) -> None:
        _, table, proof, parts, size = frame
        if part is not None:
            parts = (*parts, part)
        if not proof.premises:
            forest.conclude(table, proof.read_off(()), None)
            return
        for share in reversed(self.sizes.shares(proof.premises[len(parts) :], size)):
            forest.agenda.append(((self._ask, table, proof, parts, size), share))

    def _ask(self, forest: Forest, frame: Frame, share: int) -> None:
        _, table, proof, parts, size = frame
        premise, is_last = proof.premises[len(parts)], len(parts) + 1 == len(proof.premises)
        then = (_finish if is_last else self._extend, table, proof, parts, size - share)
        if is_read_off(premise):
            forest.consume(forest.table((self, premise, share)), then)
        else:
            forest.agenda.append((then, ()))


def _finish(forest: Forest, frame: Frame, part: Values) -> None:
    _, table, proof, parts, _ = frame
    values = proof.filled(*parts, part) if proof.filled else proof.read_off((*parts, part))
    forest.conclude(table, values, None)
