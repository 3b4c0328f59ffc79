"""Does a type have a term, and which is smallest? docs/inhabitation.md has the argument.

Only the types of the variables matter. With a cap on debts there are finitely many
problems, and their least sizes are a shortest-path problem on a graph with and-edges.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from heapq import heappop, heappush
from itertools import count, product
from typing import NamedTuple, TypeAlias

from strictum.calculus.functional.checking import Hypotheses
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import App, Bound, Const, Lam, Term
from strictum.calculus.syntax.types import ONE, ZERO, Arrow, Atom, Type, uncurry
from strictum.core.budget import spend
from strictum.core.recursion import Recursive, run

_Debts: TypeAlias = frozenset[tuple[Type, int]]
_NONE: frozenset[tuple[Type, int]] = frozenset()


class _Problem(NamedTuple):
    """A canonical term of the `type`; or, `applying` a head of that type, all its arguments.

    Variables of the `usable` types may occur, and those of the `irrelevant` types only
    in vacuous arguments. For each pair in `owed`, that many of that type must be strict.
    """

    usable: frozenset[Type]
    irrelevant: frozenset[Type]
    owed: _Debts
    type: Type
    applying: bool = False


class _Way(NamedTuple):
    """One step toward a solution: its size, what remains, and the head it picks, if any."""

    size: int
    needs: tuple[_Problem, ...]
    head: Const | Type | None = None
    forgives: bool = False


class _Solution(NamedTuple):
    """It `forgives` if a debt was dropped anywhere in it, so that its size is only a bound."""

    size: int
    way: _Way
    forgives: bool


class _Scope(NamedTuple):
    """A variable for each type of a problem's sets, and the number of binders around."""

    usable: Mapping[Type, Term]
    irrelevant: Mapping[Type, Term]
    depth: int


class Inhabitation:
    """Remembers what it has solved, for further questions over the same signature."""

    def __init__(self, signature: Signature) -> None:
        self._signature = signature
        self._cap = 1
        self._best: dict[_Problem, _Solution | None] = {}
        self._rank: dict[Type, int] = {}  # Sets of types are read in this fixed order.

    def smallest(self, hypotheses: Hypotheses, type_: Type, depth: int = 0) -> Term | None:
        """A smallest M with Γ; Ω; Δ ⊢ M ⇑ A under `depth` binders, if there is any."""
        usable: dict[Type, Term] = {}
        irrelevant: dict[Type, Term] = {}
        owed: dict[Type, list[Term]] = {}
        for variable, label, declared in hypotheses:
            self._rank.setdefault(declared, len(self._rank))
            (irrelevant if label == ZERO else usable)[declared] = variable
            if label == ONE:
                owed.setdefault(declared, []).append(variable)
        debts = frozenset((A, len(variables)) for A, variables in owed.items())
        problem = _Problem(frozenset(usable), frozenset(irrelevant), debts, type_)
        while (solution := self._solve(problem)) and solution.forgives:
            self._cap, self._best = 2 * self._cap, {}
        return solution and run(self._term(problem, _Scope(usable, irrelevant, depth), owed))

    def _ways(self, problem: _Problem) -> Iterator[_Way]:
        match problem.type, problem.applying:
            case Arrow() as arrow, False:
                yield self._abstraction(problem, arrow)
            case Atom() as target, False:
                yield from self._heads(problem, target)
            case Arrow() as arrow, True:
                yield from self._arguments(problem, arrow)
            case _ if not problem.owed:
                yield _Way(0, ())

    def _abstraction(self, problem: _Problem, arrow: Arrow) -> _Way:
        usable, irrelevant, owed, _, _ = problem
        domain, debts = arrow.domain, dict(owed)
        self._rank.setdefault(domain, len(self._rank))
        forgives = arrow.label == ONE and debts.get(domain, 0) >= self._cap
        if arrow.label == ONE and not forgives:
            owed = frozenset((debts | {domain: debts.get(domain, 0) + 1}).items())
        if arrow.label == ZERO:
            irrelevant |= {domain}
        else:
            usable |= {domain}
        body = _Problem(usable, irrelevant, owed, arrow.codomain)
        return _Way(1 + domain.size, (body,), forgives=forgives)

    def _heads(self, problem: _Problem, target: Atom) -> Iterator[_Way]:
        usable, irrelevant, owed, _, _ = problem
        for constant, _ in self._signature.heads(target):
            assert isinstance(constant, Const)
            declared = self._signature.constants[constant]
            yield _Way(0, (_Problem(usable, irrelevant, owed, declared, True),), constant)
        for declared in sorted(usable, key=self._rank.__getitem__):
            if uncurry(declared)[1] is target:
                rest = frozenset((Counter(dict(owed)) - Counter([declared])).items())
                yield _Way(0, (_Problem(usable, irrelevant, rest, declared, True),), declared)

    def _arguments(self, problem: _Problem, arrow: Arrow) -> Iterator[_Way]:
        usable, irrelevant, owed, _, _ = problem
        zones = (usable | irrelevant, frozenset[Type]()) if arrow.label == ZERO else problem[:2]
        if arrow.label != ONE:
            splits: Iterator[tuple[_Debts, _Debts]] = iter([(_NONE, owed)])
        else:
            splits = (
                self._splits(owed) if isinstance(arrow.codomain, Arrow) else iter([(owed, _NONE)])
            )
        for first, rest in splits:
            later = _Problem(usable, irrelevant, rest, arrow.codomain, True)
            yield _Way(1, (_Problem(*zones, first, arrow.domain), later))

    def _splits(self, owed: _Debts) -> Iterator[tuple[_Debts, _Debts]]:
        debts = sorted(owed, key=lambda debt: self._rank[debt[0]])
        for shares in product(*(range(total + 1) for _, total in debts)):
            pairs = list(zip(debts, shares, strict=True))
            yield (
                frozenset((A, share) for (A, _), share in pairs if share),
                frozenset((A, total - share) for (A, total), share in pairs if share < total),
            )

    def _solve(self, root: _Problem) -> _Solution | None:
        """Knuth's generalization of Dijkstra's algorithm, on the problems that `root` reaches."""
        best = self._best
        if root in best:
            return best[root]
        users: dict[_Problem, list[tuple[_Problem, _Way]]] = {root: []}
        ready: list[tuple[int, bool, int, _Problem, _Way]] = []
        order = count()

        def offer(problem: _Problem, way: _Way) -> None:
            parts = [solved for need in way.needs if (solved := best.get(need))]
            if len(parts) == len(way.needs):
                size = way.size + sum(part.size for part in parts)
                forgives = way.forgives or any(part.forgives for part in parts)
                heappush(ready, (size, forgives, next(order), problem, way))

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
            size, forgives, _, problem, way = heappop(ready)
            if problem not in best:
                spend()
                best[problem] = _Solution(size, way, forgives)
                for user in users[problem]:
                    offer(*user)
        for problem in users:
            best.setdefault(problem, None)
        return best[root]

    def _way(self, problem: _Problem) -> _Way:
        solution = self._best[problem]
        assert solution is not None
        return solution.way

    def _term(
        self, problem: _Problem, scope: _Scope, owed: dict[Type, list[Term]]
    ) -> Recursive[Term]:
        """The term of a solved problem. `owed` has just the variables that the problem owes."""
        way, type_ = self._way(problem), problem.type
        usable, irrelevant, depth = scope
        if isinstance(type_, Arrow):
            x, domain = Bound(depth), type_.domain
            if type_.label == ZERO:
                inner = _Scope(usable, {**irrelevant, domain: x}, depth + 1)
            else:
                inner = _Scope({**usable, domain: x}, irrelevant, depth + 1)
            if type_.label == ONE:
                owed.setdefault(domain, []).append(x)
            return Lam(x, type_.label, domain, (yield self._term(way.needs[0], inner, owed)))
        head, (rest,) = way.head, way.needs
        assert head is not None
        term: Term = (
            head
            if isinstance(head, Const)
            else owed[head].pop(0)
            if owed.get(head)
            else usable[head]
        )
        while isinstance(arrow := rest.type, Arrow):
            argument, rest = self._way(rest).needs
            share = {A: [owed[A].pop(0) for _ in range(n)] for A, n in argument.owed}
            inner = _Scope({**irrelevant, **usable}, {}, depth) if arrow.label == ZERO else scope
            term = App(term, (yield self._term(argument, inner, share)), arrow.label)
        return term
