"""The number of derivations of a fact: a sum over proofs of a product over premises."""

from __future__ import annotations

from collections.abc import Generator
from typing import NoReturn

from strictum.core.budget import spend
from strictum.core.errors import EndlessError
from strictum.relational.search.forest import Fact, Forest
from strictum.relational.search.race import Pause


def endless(fact: Fact) -> NoReturn:
    name = fact.table.starter.judgment.name
    raise EndlessError(f"a goal of {name} has infinitely many derivations")


class Tally:
    """Remembers counts from one fact to the next. `None` marks a fact that is being counted."""

    def __init__(self, forest: Forest) -> None:
        self._forest = forest
        self._counts: dict[Fact, int | None] = {}

    def count(self, fact: Fact) -> Generator[Pause, None, int]:
        """A fact always has a derivation, so one that rests on itself has no end of them."""
        forest, counts, pending = self._forest, self._counts, [fact]
        while pending:
            current = pending[-1]
            if current not in counts:
                counts[current] = None
                spend()
                while forest.seeks_proofs(current.table):
                    yield from forest.finish_level()
                for proof in current.proofs:
                    for premise in proof.premises:
                        if premise not in counts:
                            pending.append(premise)
                        elif counts[premise] is None:
                            endless(premise)
                continue
            pending.pop()
            if counts[current] is None:
                total = 0
                for proof in current.proofs:
                    product = 1
                    for premise in proof.premises:
                        product *= counts[premise] or 0
                    total += product
                counts[current] = total
        return counts[fact] or 0
