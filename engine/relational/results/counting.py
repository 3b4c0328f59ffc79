"""The number of derivations of an answer: a sum over proofs of a product over premises."""

from __future__ import annotations

from collections.abc import Generator
from typing import NoReturn

from strictum.core.budget import spend
from strictum.core.errors import EndlessError
from strictum.relational.search.dovetailing import Pause
from strictum.relational.search.forest import Answer, Forest


def endless(answer: Answer) -> NoReturn:
    name = answer.subgoal.starter.judgment.name
    raise EndlessError(f"a goal of {name} has infinitely many derivations")


class Tally:
    """Remembers counts from one answer to the next. `None` marks one that is being counted."""

    def __init__(self, forest: Forest) -> None:
        self._forest = forest
        self._counts: dict[Answer, int | None] = {}

    def count(self, answer: Answer) -> Generator[Pause, None, int]:
        """An answer always has a derivation, so one that rests on itself has no end of them."""
        forest, counts, pending = self._forest, self._counts, [answer]
        while pending:
            current = pending[-1]
            if current not in counts:
                counts[current] = None
                spend()
                while forest.seeks_proofs(current.subgoal):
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
        return counts[answer] or 0
