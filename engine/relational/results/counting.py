"""Counting and sampling the derivations in a forest, in all or by size.

The number of derivations of an answer is a sum over its proofs of a product over their premises.
The size of a derivation is the total cost of its proofs. An answer with no erased unknown has just
one size.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from random import Random
from typing import NoReturn, TypeAlias

from strictum.core.budget import spend
from strictum.core.errors import EndlessError, OutOfReachError
from strictum.core.recursion import Recursive, pausing, run
from strictum.relational.language.rules import Values
from strictum.relational.search.dovetailing import Pause
from strictum.relational.search.forest import Answer, Forest
from strictum.relational.search.variants import OpenProof, OpenResult, Variant


def endless(answer: Answer) -> NoReturn:
    name = answer.subgoal.starter.judgment.name
    raise EndlessError(f"a goal of {name} has infinitely many derivations")


class Counts:
    """Counts the derivations of answers, and remembers them. `None` marks a count under way."""

    def __init__(self, forest: Forest) -> None:
        self._forest = forest
        self._counts: dict[Answer, int | None] = {}

    def count(self, answer: Answer) -> Generator[Pause, None, int]:
        """The number of derivations of an answer. One that rests on itself has infinitely many."""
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


Answers: TypeAlias = tuple[Answer, ...]

_BITS_PER_STEP, _LARGEST = 2**14, 2**26


def is_read_off(answer: Answer) -> bool:
    return isinstance(key := answer.subgoal.key, Variant) and bool(key.erased)


def proofs_of(answer: Answer) -> list[OpenProof]:
    return answer.proofs  # type: ignore[return-value]


def _members(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


class Sizes:
    """The sizes that the derivations of some answers can have, up to `bound`, as bit sets.

    No size lies between `bound` and `beyond`. `effort` is the number of proofs that were read.
    """

    def __init__(self, roots: Iterable[Answer], bound: int) -> None:
        self.bound, self.beyond = bound, math.inf
        self._bits: dict[Answer, int] = {}
        self._together: dict[Answers, int] = {}
        users: dict[Answer, list[tuple[Answer, OpenProof]]] = {root: [] for root in roots}
        due: deque[tuple[Answer, OpenProof]] = deque()
        reached = list(users)
        for answer in reached:
            spend()
            self._bits[answer] = 0
            if not is_read_off(answer):
                is_open = isinstance(answer.result, OpenResult)
                self._bits[answer] = self._shifted(1, answer.result.cost if is_open else 0)
                continue
            for proof in proofs_of(answer):
                due.appendleft((answer, proof))
                for premise in proof.premises:
                    if premise not in users:
                        reached.append(premise)
                    users.setdefault(premise, []).append((answer, proof))
        is_due, self.effort = set(due), len(due)
        while due:
            spend()
            answer, proof = entry = due.popleft()
            is_due.remove(entry)
            bits = self._bits[answer] | self._shifted(self._sum(proof.premises), proof.cost)
            if bits != self._bits[answer]:
                self._bits[answer] = bits
                due += (woken := [u for u in dict.fromkeys(users[answer]) if u not in is_due])
                is_due.update(woken)

    def _shifted(self, bits: int, cost: int) -> int:
        """These sizes with a cost added, as far as they are within the bound."""
        room = max(self.bound + 1 - cost, 0)
        if over := bits >> room:
            self.beyond = min(self.beyond, cost + room + next(_members(over)))
            bits ^= over << room
        if bits and (largest := cost + bits.bit_length()) > _BITS_PER_STEP:
            if largest > _LARGEST:
                raise OutOfReachError(f"sizes above {_LARGEST:,} cannot be listed or counted")
            spend(largest // _BITS_PER_STEP)
        return bits and bits << cost

    def _sum(self, answers: Answers) -> int:
        total = self._bits[answers[0]] if answers else 1
        for answer in answers[1:]:
            earlier, total = total, 0
            for size in _members(self._bits[answer]):
                total |= self._shifted(earlier, size)
            spend(self._bits[answer].bit_count() // 8)
        return total

    def after(self, answers: Iterable[Answer], size: int) -> float:
        """A lower bound on the next size that any of the answers has, after the given one."""
        larger = filter(None, (self._bits[answer] >> size + 1 for answer in answers))
        return min([self.beyond, *(size + 1 + next(_members(bits)) for bits in larger)])

    def of(self, answers: Answers) -> int:
        """The total sizes that can be reached by taking one derivation for each of the answers."""
        if (bits := self._together.get(answers)) is None:
            bits = self._together[answers] = self._sum(answers)
        return bits

    def proofs(self, answer: Answer, size: int) -> Iterator[tuple[OpenProof, int]]:
        """The proofs that have a derivation of this size, with the size left for the premises."""
        for proof in proofs_of(answer):
            if size >= proof.cost and self.of(proof.premises) >> size - proof.cost & 1:
                yield proof, size - proof.cost

    def shares(self, answers: Answers, size: int) -> list[int]:
        """The sizes that the first answer can have, if all are to have `size` together."""
        rest, first = self.of(answers[1:]), self._bits[answers[0]] & (2 << size) - 1
        if rest == 1:
            return [size]
        return [share for share in _members(first) if rest >> size - share & 1]


class CountsBySize:
    """Counts and draws the derivations of one size. The forest must be done up to that size."""

    def __init__(self, forest: Forest, roots: Iterable[Answer], size: int) -> None:
        self._roots, self._size = list(roots), size
        self._sizes, self._totals = Sizes(self._roots, size), Counts(forest)
        self._counts: dict[tuple[Answers, int], int | None] = {}
        self._of_roots: list[int] = []

    def take(self) -> Iterator[Pause]:
        """Count the derivations. This must be run before `total` or `draw`."""
        for root in self._roots:
            has_size = self._sizes.of((root,)) >> self._size & 1
            count = (yield from pausing(self._count((root,), self._size))) if has_size else 0
            self._of_roots.append(count)

    @property
    def total(self) -> int:
        return sum(self._of_roots)

    def _count(self, answers: Answers, size: int) -> Recursive[int]:
        """The ways to derive the answers with this total size, which they must be able to have."""
        if (answers, size) in self._counts:
            return self._counts[answers, size] or endless(answers[0])
        self._counts[answers, size], total = None, 0
        if len(answers) > 1:
            first, rest = answers[:1], answers[1:]
            spend(len(shares := self._sizes.shares(answers, size)) // 8)
            for share in shares:
                left = self._counts.get((first, share)) or (yield self._count(first, share))
                right = self._counts.get((rest, size - share)) or (
                    yield self._count(rest, size - share)
                )
                total += left * right
        elif answers and is_read_off(answers[0]):
            for proof, left in self._sizes.proofs(answers[0], size):
                total += self._counts.get((proof.premises, left)) or (
                    yield self._count(proof.premises, left)
                )
        else:
            total = (yield from self._totals.count(answers[0])) if answers else 1
        self._counts[answers, size] = total
        return total

    def draw(self, random: Random) -> tuple[Answer, Values]:
        """A root and its erased values, by a derivation that is as likely as any other."""
        root = self._roots[_weighted(random, self._of_roots)]
        return root, run(self._draw(root, self._size, random))

    def _draw(self, answer: Answer, size: int, random: Random) -> Recursive[Values]:
        if not is_read_off(answer):
            return ()
        proofs = list(self._sizes.proofs(answer, size))
        proof, size = proofs[_weighted(random, [self._known(p.premises, n) for p, n in proofs])]
        parts = []
        for at, premise in enumerate(proof.premises):
            rest, shares = proof.premises[at + 1 :], self._sizes.shares(proof.premises[at:], size)
            counts = [self._known((premise,), n) * self._known(rest, size - n) for n in shares]
            share = shares[_weighted(random, counts)]
            parts.append((yield self._draw(premise, share, random)))
            size -= share
        return proof.read_off(parts)

    def _known(self, answers: Answers, size: int) -> int:
        return self._counts.get((answers, size)) or 1


def _weighted(random: Random, weights: list[int]) -> int:
    """A random index by these weights. `random.choices` would round them to floats."""
    point, at = random.randrange(sum(weights)), 0
    while point >= weights[at]:
        point, at = point - weights[at], at + 1
    return at
