"""The forest by size: which sizes a fact has, how many derivations of each, and a random one.

The size of a derivation is the cost of its proofs together. A fact with nothing erased
has one size, which its answer fixes.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from random import Random
from typing import Any, TypeAlias

from strictum.core.budget import spend
from strictum.core.recursion import Recursive, run
from strictum.relational.language.rules import Values
from strictum.relational.results.counting import Tally, endless
from strictum.relational.search.forest import Fact, Forest
from strictum.relational.search.questions import Answer, OpenProof, Question
from strictum.relational.search.race import Pause

Facts: TypeAlias = tuple[Fact, ...]


def is_read_off(fact: Fact) -> bool:
    return isinstance(key := fact.table.key, Question) and bool(key.erased)


def proofs_of(fact: Fact) -> list[OpenProof]:
    return fact.proofs  # type: ignore[return-value]


def _members(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


class Sizes:
    """The sizes up to `bound` of the derivations of some facts, as bit sets.

    `beyond` is a size below which there is no further one, and `effort` the number of proofs.
    """

    def __init__(self, roots: Iterable[Fact], bound: int) -> None:
        self.bound, self.beyond = bound, math.inf
        self._bits: dict[Fact, int] = {}
        self._together: dict[Facts, int] = {}
        users: dict[Fact, list[tuple[Fact, OpenProof]]] = {root: [] for root in roots}
        due: deque[tuple[Fact, OpenProof]] = deque()
        reached = list(users)
        for fact in reached:
            spend()
            self._bits[fact] = 0
            if not is_read_off(fact):
                is_open = isinstance(fact.answer, Answer)
                self._bits[fact] = self._bounded(1 << fact.answer.cost if is_open else 1)
                continue
            for proof in proofs_of(fact):
                due.appendleft((fact, proof))
                for premise in proof.premises:
                    if premise not in users:
                        reached.append(premise)
                    users.setdefault(premise, []).append((fact, proof))
        is_due, self.effort = set(due), len(due)
        while due:
            spend()
            fact, proof = entry = due.popleft()
            is_due.remove(entry)
            bits = self._bits[fact] | self._bounded(self._sum(proof.premises) << proof.cost)
            if bits != self._bits[fact]:
                self._bits[fact] = bits
                due += (user for user in users[fact] if user not in is_due and not is_due.add(user))  # type: ignore[func-returns-value]

    def _bounded(self, bits: int) -> int:
        if over := bits >> self.bound + 1:
            self.beyond = min(self.beyond, self.bound + 1 + next(_members(over)))
        return bits & (2 << self.bound) - 1

    def _sum(self, facts: Facts) -> int:
        total = self._bits[facts[0]] if facts else 1
        for fact in facts[1:]:
            earlier, total = total, 0
            for size in _members(self._bits[fact]):
                total |= earlier << size
            total = self._bounded(total)
        return total

    def of(self, facts: Facts) -> int:
        """The sizes of a derivation for each fact, together."""
        if (bits := self._together.get(facts)) is None:
            bits = self._together[facts] = self._sum(facts)
        return bits

    def proofs(self, fact: Fact, size: int) -> Iterator[tuple[OpenProof, int]]:
        """The proofs that have a derivation of this size, and what that leaves their premises."""
        for proof in proofs_of(fact):
            if size >= proof.cost and self.of(proof.premises) >> size - proof.cost & 1:
                yield proof, size - proof.cost

    def shares(self, facts: Facts, size: int) -> list[int]:
        """The sizes that the first fact can have, if all are to have `size` together."""
        rest, first = self.of(facts[1:]), self._bits[facts[0]] & (2 << size) - 1
        if rest == 1:
            return [size]
        return [share for share in _members(first) if rest >> size - share & 1]


class Census:
    """Counts and draws the derivations of one size. The forest must be done up to that size."""

    def __init__(self, forest: Forest, roots: Iterable[Fact], size: int) -> None:
        self._roots, self._size = list(roots), size
        self._sizes, self._tally = Sizes(self._roots, size), Tally(forest)
        self._counts: dict[tuple[Facts, int], int | None] = {}
        self._of_roots: list[int] = []

    def take(self) -> Iterator[Pause]:
        """Do the counting, which comes before all else."""
        for root in self._roots:
            has_size = self._sizes.of((root,)) >> self._size & 1
            count = (yield from _pausing(self._count((root,), self._size))) if has_size else 0
            self._of_roots.append(count)

    @property
    def total(self) -> int:
        return sum(self._of_roots)

    def _count(self, facts: Facts, size: int) -> Recursive[int]:
        """For a size that the facts can have together. `None` marks a count under way."""
        if (facts, size) in self._counts:
            return self._counts[facts, size] or endless(facts[0])
        self._counts[facts, size], total = None, 0
        if len(facts) > 1:
            first, rest = facts[:1], facts[1:]
            for share in self._sizes.shares(facts, size):
                left = self._counts.get((first, share)) or (yield self._count(first, share))
                right = self._counts.get((rest, size - share)) or (
                    yield self._count(rest, size - share)
                )
                total += left * right
        elif facts and is_read_off(facts[0]):
            for proof, left in self._sizes.proofs(facts[0], size):
                total += self._counts.get((proof.premises, left)) or (
                    yield self._count(proof.premises, left)
                )
        else:
            total = (yield from self._tally.count(facts[0])) if facts else 1
        self._counts[facts, size] = total
        return total

    def draw(self, random: Random) -> tuple[Fact, Values]:
        """A root and its erased values, by a derivation that is as likely as any other."""
        root = self._roots[_weighted(random, self._of_roots)]
        return root, run(self._draw(root, self._size, random))

    def _draw(self, fact: Fact, size: int, random: Random) -> Recursive[Values]:
        if not is_read_off(fact):
            return ()
        proofs = list(self._sizes.proofs(fact, size))
        proof, size = proofs[_weighted(random, [self._known(p.premises, n) for p, n in proofs])]
        parts = []
        for at, premise in enumerate(proof.premises):
            rest, shares = proof.premises[at + 1 :], self._sizes.shares(proof.premises[at:], size)
            counts = [self._known((premise,), n) * self._known(rest, size - n) for n in shares]
            share = shares[_weighted(random, counts)]
            parts.append((yield self._draw(premise, share, random)))
            size -= share
        return proof.read_off(parts)

    def _known(self, facts: Facts, size: int) -> int:
        return self._counts.get((facts, size)) or 1


def _pausing(call: Recursive[int]) -> Generator[Pause, None, int]:
    """`run`, for a call that may also pause."""
    callers = [call]
    value: Any = None
    while callers:
        try:
            callee, value = callers[-1].send(value), None
        except StopIteration as returned:
            value = returned.value
            callers.pop()
        else:
            spend()
            if isinstance(callee, Pause):
                yield callee
            else:
                callers.append(callee)
    return int(value)


def _weighted(random: Random, weights: list[int]) -> int:
    """An index, chosen in whole numbers: `random.choices` would round the weights."""
    point, at = random.randrange(sum(weights)), 0
    while point >= weights[at]:
        point, at = point - weights[at], at + 1
    return at
