"""Listing and counting the instances of patterns that share none."""

from collections import Counter
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import count, product
from math import comb, prod
from typing import TypeAlias

from strictum.calculus.algebra.forms import exclusive_workspace
from strictum.calculus.algebra.space import Position, Space, rewrite
from strictum.calculus.functional.intersection import Results, intersect
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import Flex, Term, apply, argument_list
from strictum.calculus.syntax.types import ONE, ZERO, Arrow, Type, uncurry
from strictum.core.budget import spend
from strictum.core.recursion import Recursive, run

_Scope: TypeAlias = frozenset[tuple[Type, int]]


def instances(space: Space, patterns: Sequence[Term]) -> Iterator[Term]:
    """Smallest first. Each pattern waits at the size of its smallest instance."""
    work, newest = exclusive_workspace(space), count(0, -1)
    agenda: list[tuple[int, int, Term]] = []
    while True:
        for pattern in reversed(patterns):
            if smallest := work.smallest(pattern):
                heappush(agenda, (smallest.size, next(newest), pattern))
        if not agenda:
            return
        pattern = heappop(agenda)[2]
        patterns = _cases(space, pattern)
        if not patterns:
            yield pattern


def _cases(space: Space, pattern: Term) -> list[Term]:
    """Split the leftmost generalized variable by its head."""
    options: list[Term] = []

    def find(term: Term, site: Position) -> Term | None:
        if isinstance(term, Flex) and not options:
            for head, domains in space.signature.heads(site.type, site.scope.items()):  # type: ignore[arg-type]
                shape = apply(head, map(site.any_term, domains))
                options.extend(case for case, _ in intersect(term, shape, Results.EXCLUSIVE))
        return term if options else None

    def put(option: Term) -> Term:
        unused = [option]
        return rewrite(
            space,
            pattern,
            lambda t, _: (unused.pop() if isinstance(t, Flex) else None) if unused else t,
        )

    rewrite(space, pattern, find)
    return list(map(put, options))


def count_by_size(space: Space, patterns: Sequence[Term], largest: int) -> list[int]:
    """The number of instances of each size from 0 to `largest`, without listing them."""
    census = _Census(space.signature)

    def sizes() -> Iterator[int]:
        for size in range(largest + 1):
            spend()
            yield size

    totals = [0 for _ in sizes()]
    for pattern in patterns:
        counts = [int(size == pattern.size) for size in sizes()]

        def multiply(term: Term, site: Position, counts: list[int] = counts) -> None:
            if isinstance(term, Flex):
                factor = [census.instances(term, site, size) for size in sizes()]
                counts[:] = [sum(counts[i] * factor[n - i] for i in range(n + 1)) for n in sizes()]

        rewrite(space, pattern, multiply)
        totals = [total + more for total, more in zip(totals, counts, strict=True)]
    return totals


class _Census:
    """Counts terms by size, given how many variables of each type are in scope."""

    def __init__(self, signature: Signature) -> None:
        self._signature = signature
        self._known: dict[tuple[_Scope, tuple[Type, ...], int], int] = {}

    def instances(self, flex: Flex, site: Position, size: int) -> int:
        """By inclusion and exclusion over the strict variables that a term leaves out."""
        labels = argument_list(flex.arguments)
        usable = Counter(site.scope[x] for x, label in labels if label != ZERO)
        strict = Counter(site.scope[x] for x, label in labels if label == ONE)
        total = 0
        for dropped in product(*(range(n + 1) for n in strict.values())):
            scope = usable - Counter(dict(zip(strict, dropped, strict=True)))
            choices = prod(map(comb, strict.values(), dropped))
            terms = run(self._terms(frozenset(scope.items()), (site.type,), size))
            total += -choices * terms if sum(dropped) % 2 else choices * terms
        return total

    def _terms(self, scope: _Scope, goals: tuple[Type, ...], size: int) -> Recursive[int]:
        if size < 0 or not goals:
            return int(size == 0)
        if (scope, goals, size) in self._known:
            return self._known[scope, goals, size]
        spend()
        goal, total = goals[0], 0
        if len(goals) > 1:
            for share in range(size + 1):
                if first := (yield self._terms(scope, goals[:1], share)):
                    total += first * (yield self._terms(scope, goals[1:], size - share))
        elif isinstance(goal, Arrow):
            inner = frozenset((Counter(dict(scope)) + Counter([goal.domain])).items())
            body = (goal.codomain,), size - 1 - goal.domain.size
            total = yield self._terms(scope if goal.label == ZERO else inner, *body)
            if goal.label == ONE:
                total -= yield self._terms(scope, *body)
        else:
            heads = [(domains, 1) for _, domains in self._signature.heads(goal)]
            heads += [(uncurry(A)[0], n) for A, n in scope if uncurry(A)[1] is goal]
            for domains, copies in heads:
                total += copies * (yield self._terms(scope, tuple(domains), size - len(domains)))
        self._known[scope, goals, size] = total
        return total
