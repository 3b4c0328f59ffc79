"""Does E Φ have an instance, and which is smallest? docs/algebra.md has the argument.

Only the types of the variables matter, so there are finitely many problems, and
their least sizes are a shortest-path problem on a graph with and-edges.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from heapq import heappop, heappush
from itertools import count, product
from typing import Any, NamedTuple

from strictum.core.budget import spend
from strictum.core.recursion import Recursive, run
from strictum.syntax.signatures import Signature
from strictum.syntax.terms import Bound, Const, Lam, Term, apply
from strictum.syntax.types import ONE, ZERO, Arrow, Atom, Label, Type, U, uncurry


class _Problem(NamedTuple):
    """Terms for the `goals`, over variables of the `usable` types.

    Together they must use, for each pair in `owed`, that many variables of that type.
    """

    usable: frozenset[Type]
    goals: tuple[Type, ...]
    owed: frozenset[tuple[Type, int]]


class _Way(NamedTuple):
    """One step toward a solution: its size, what remains, and the head it picks, if any."""

    size: int
    needs: tuple[_Problem, ...]
    head: Const | Type | None = None


class Inhabitation:
    def __init__(self, signature: Signature) -> None:
        self._signature = signature
        self._best: dict[_Problem, tuple[int, _Way] | None] = {}
        self._rank: dict[Type, int] = {}

    def smallest(
        self, labels: Mapping[Term, Label], types: Mapping[Term, Type], target: Atom, depth: int
    ) -> Term | None:
        """A smallest instance of E Φ : a under `depth` binders, if it has any."""
        usable = {types[x]: x for x, label in labels.items() if label != ZERO}
        owed: dict[Type, list[Term]] = {}
        for variable, label in labels.items():
            if label == ONE:
                owed.setdefault(types[variable], []).append(variable)
        for type_ in usable:
            self._rank.setdefault(type_, len(self._rank))
        debts = frozenset((type_, len(variables)) for type_, variables in owed.items())
        problem = _Problem(frozenset(usable), (target,), debts)
        if problem not in self._best:
            self._solve(problem)
        return self._best[problem] and run(self._build(problem, usable, owed, depth))[0]

    def _ways(self, problem: _Problem) -> Iterator[_Way]:
        usable, goals, owed = problem
        match goals:
            case ():
                if not owed:
                    yield _Way(0, ())
            case (Arrow(domain, _, codomain),):
                self._rank.setdefault(domain, len(self._rank))
                yield _Way(1 + domain.size, (_Problem(usable | {domain}, (codomain,), owed),))
            case (Atom() as target,):
                for head, domains in self._signature.heads(target):
                    yield _Way(len(domains), (_Problem(usable, tuple(domains), owed),), head)  # type: ignore[arg-type]
                for type_ in sorted(usable, key=self._rank.__getitem__):
                    domains, result = uncurry(type_)
                    if result is target:
                        rest = frozenset((Counter(dict(owed)) - Counter([type_])).items())
                        yield _Way(len(domains), (_Problem(usable, tuple(domains), rest),), type_)
            case _:
                debts = sorted(owed, key=lambda debt: self._rank[debt[0]])
                for shares in product(*(range(total + 1) for _, total in debts)):
                    pairs = list(zip(debts, shares, strict=True))
                    first = frozenset((A, share) for (A, _), share in pairs if share)
                    rest = frozenset((A, n - share) for (A, n), share in pairs if share < n)
                    yield _Way(
                        0, (_Problem(usable, goals[:1], first), _Problem(usable, goals[1:], rest))
                    )

    def _solve(self, root: _Problem) -> None:
        """Knuth's generalization of Dijkstra's algorithm, on the problems that `root` reaches."""
        best = self._best
        users: dict[_Problem, list[tuple[_Problem, _Way]]] = {root: []}
        ready: list[tuple[int, int, _Problem, _Way]] = []
        order = count()

        def offer(problem: _Problem, way: _Way) -> None:
            sizes = [solved[0] for need in way.needs if (solved := best.get(need))]
            if len(sizes) == len(way.needs):
                heappush(ready, (way.size + sum(sizes), next(order), problem, way))

        unexplored = [root]
        while unexplored:
            problem = unexplored.pop()
            for way in self._ways(problem):
                spend()
                offer(problem, way)
                for need in way.needs:
                    if need not in best:
                        if need not in users:
                            unexplored.append(need)
                        users.setdefault(need, []).append((problem, way))
        while ready:
            size, _, problem, way = heappop(ready)
            if problem not in best:
                best[problem] = (size, way)
                for user in users[problem]:
                    offer(*user)
        for problem in users:
            best.setdefault(problem, None)

    def _build(
        self, problem: _Problem, usable: dict[Type, Term], owed: dict[Type, list[Term]], depth: int
    ) -> Recursive[list[Term]]:
        """The terms of a solved problem. It takes the variables that it uses out of `owed`."""
        way: Any = self._best[problem][1]  # type: ignore[index]
        if len(problem.goals) != 1:
            terms: list[Term] = []
            for need in way.needs:
                terms += yield self._build(need, usable, owed, depth)
            return terms
        goal, head = problem.goals[0], way.head
        if isinstance(goal, Arrow):
            inner = {**usable, goal.domain: Bound(depth)}
            (body,) = yield self._build(way.needs[0], inner, owed, depth + 1)
            return [Lam(Bound(depth), U, goal.domain, body)]
        if not isinstance(head, Const):
            head = owed[head].pop(0) if head in dict(problem.owed) else usable[head]
        return [apply(head, (yield self._build(way.needs[0], usable, owed, depth)))]
