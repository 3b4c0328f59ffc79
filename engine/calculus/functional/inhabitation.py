"""Does a type have a term, and which is smallest? docs/inhabitation.md has the argument.

Only the types of the variables matter. With a cap on debts there are finitely many
sequents, and their least sizes are a shortest-path problem on a graph with and-edges.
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


class _Sequent(NamedTuple):
    """A canonical term of the `type`; or, `applying` a head of that type, all its arguments.

    Variables of the `usable` types may occur, and those of the `irrelevant` types only
    in vacuous arguments. For each pair in `owed`, that many of that type must be strict.
    """

    usable: frozenset[Type]
    irrelevant: frozenset[Type]
    owed: _Debts
    type: Type
    applying: bool = False


class _Inference(NamedTuple):
    """One step toward a solution: its size, what remains, and the head it picks, if any."""

    size: int
    needs: tuple[_Sequent, ...]
    head: Const | Type | None = None
    forgives: bool = False


class _Solution(NamedTuple):
    """It `forgives` if a debt was dropped anywhere in it, so that its size is only a bound."""

    size: int
    inference: _Inference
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
        self._best: dict[_Sequent, _Solution | None] = {}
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
        sequent = _Sequent(frozenset(usable), frozenset(irrelevant), debts, type_)
        while (solution := self._solve(sequent)) and solution.forgives:
            self._cap, self._best = 2 * self._cap, {}
        return solution and run(self._term(sequent, _Scope(usable, irrelevant, depth), owed))

    def _inferences(self, sequent: _Sequent) -> Iterator[_Inference]:
        match sequent.type, sequent.applying:
            case Arrow() as arrow, False:
                yield self._abstraction(sequent, arrow)
            case Atom() as target, False:
                yield from self._heads(sequent, target)
            case Arrow() as arrow, True:
                yield from self._arguments(sequent, arrow)
            case _ if not sequent.owed:
                yield _Inference(0, ())

    def _abstraction(self, sequent: _Sequent, arrow: Arrow) -> _Inference:
        usable, irrelevant, owed, _, _ = sequent
        domain, debts = arrow.domain, dict(owed)
        self._rank.setdefault(domain, len(self._rank))
        forgives = arrow.label == ONE and debts.get(domain, 0) >= self._cap
        if arrow.label == ONE and not forgives:
            owed = frozenset((debts | {domain: debts.get(domain, 0) + 1}).items())
        if arrow.label == ZERO:
            irrelevant |= {domain}
        else:
            usable |= {domain}
        body = _Sequent(usable, irrelevant, owed, arrow.codomain)
        return _Inference(1 + domain.size, (body,), forgives=forgives)

    def _heads(self, sequent: _Sequent, target: Atom) -> Iterator[_Inference]:
        usable, irrelevant, owed, _, _ = sequent
        for constant, _ in self._signature.heads(target):
            assert isinstance(constant, Const)
            declared = self._signature.constants[constant]
            yield _Inference(0, (_Sequent(usable, irrelevant, owed, declared, True),), constant)
        for declared in sorted(usable, key=self._rank.__getitem__):
            if uncurry(declared)[1] is target:
                rest = frozenset((Counter(dict(owed)) - Counter([declared])).items())
                yield _Inference(0, (_Sequent(usable, irrelevant, rest, declared, True),), declared)

    def _arguments(self, sequent: _Sequent, arrow: Arrow) -> Iterator[_Inference]:
        usable, irrelevant, owed, _, _ = sequent
        zones = (usable | irrelevant, frozenset[Type]()) if arrow.label == ZERO else sequent[:2]
        if arrow.label != ONE:
            splits: Iterator[tuple[_Debts, _Debts]] = iter([(_NONE, owed)])
        else:
            splits = (
                self._splits(owed) if isinstance(arrow.codomain, Arrow) else iter([(owed, _NONE)])
            )
        for first, rest in splits:
            later = _Sequent(usable, irrelevant, rest, arrow.codomain, True)
            yield _Inference(1, (_Sequent(*zones, first, arrow.domain), later))

    def _splits(self, owed: _Debts) -> Iterator[tuple[_Debts, _Debts]]:
        debts = sorted(owed, key=lambda debt: self._rank[debt[0]])
        for shares in product(*(range(total + 1) for _, total in debts)):
            pairs = list(zip(debts, shares, strict=True))
            yield (
                frozenset((A, share) for (A, _), share in pairs if share),
                frozenset((A, total - share) for (A, total), share in pairs if share < total),
            )

    def _solve(self, root: _Sequent) -> _Solution | None:
        """Knuth's generalization of Dijkstra's algorithm, on the problems that `root` reaches."""
        best = self._best
        if root in best:
            return best[root]
        users: dict[_Sequent, list[tuple[_Sequent, _Inference]]] = {root: []}
        ready: list[tuple[int, bool, int, _Sequent, _Inference]] = []
        order = count()

        def offer(sequent: _Sequent, inference: _Inference) -> None:
            parts = [solved for need in inference.needs if (solved := best.get(need))]
            if len(parts) == len(inference.needs):
                size = inference.size + sum(part.size for part in parts)
                forgives = inference.forgives or any(part.forgives for part in parts)
                heappush(ready, (size, forgives, next(order), sequent, inference))

        unexplored = [root]
        while unexplored:
            sequent = unexplored.pop()
            for inference in self._inferences(sequent):
                spend()
                offer(sequent, inference)
                for need in inference.needs:
                    if need not in best:
                        if need not in users:
                            unexplored.append(need)
                        users.setdefault(need, []).append((sequent, inference))
        while ready:
            size, forgives, _, sequent, inference = heappop(ready)
            if sequent not in best:
                spend()
                best[sequent] = _Solution(size, inference, forgives)
                for user in users[sequent]:
                    offer(*user)
        for sequent in users:
            best.setdefault(sequent, None)
        return best[root]

    def _inference(self, sequent: _Sequent) -> _Inference:
        solution = self._best[sequent]
        assert solution is not None
        return solution.inference

    def _term(
        self, sequent: _Sequent, scope: _Scope, owed: dict[Type, list[Term]]
    ) -> Recursive[Term]:
        """The term of a solved problem. `owed` has just the variables that the problem owes."""
        inference, type_ = self._inference(sequent), sequent.type
        usable, irrelevant, depth = scope
        if isinstance(type_, Arrow):
            x, domain = Bound(depth), type_.domain
            if type_.label == ZERO:
                inner = _Scope(usable, {**irrelevant, domain: x}, depth + 1)
            else:
                inner = _Scope({**usable, domain: x}, irrelevant, depth + 1)
            if type_.label == ONE:
                owed.setdefault(domain, []).append(x)
            return Lam(x, type_.label, domain, (yield self._term(inference.needs[0], inner, owed)))
        head, (rest,) = inference.head, inference.needs
        assert head is not None
        term: Term = (
            head
            if isinstance(head, Const)
            else owed[head].pop(0)
            if owed.get(head)
            else usable[head]
        )
        while isinstance(arrow := rest.type, Arrow):
            argument, rest = self._inference(rest).needs
            share = {A: [owed[A].pop(0) for _ in range(n)] for A, n in argument.owed}
            inner = _Scope({**irrelevant, **usable}, {}, depth) if arrow.label == ZERO else scope
            term = App(term, (yield self._term(argument, inner, share)), arrow.label)
        return term
