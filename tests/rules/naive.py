"""Figures 1 and 4 by exhaustion: every term whose types fit, and every split of its zones."""

from functools import cache
from itertools import product

from strictum import App, Arrow, Bound, Lam

LABELS = "10u"


class Naive:
    """A scope is a tuple of pairs (x, A), and a zone a set of variables."""

    def __init__(self, signature):
        self.signature = signature
        for name in ("types", "terms", "canonical_terms", "_atomic_terms"):
            setattr(self, name, cache(getattr(self, name)))

    def types(self, size):
        if not size:
            return self.signature.types
        return [
            Arrow(A, k, B)
            for left in range(size)
            for A, k, B in product(self.types(left), LABELS, self.types(size - 1 - left))
        ]

    def _heads(self, scope):
        return [*scope, *self.signature.constants.items()]

    def _next(self, scope):
        return Bound(sum(isinstance(x, Bound) for x, _ in scope))

    def terms(self, scope, size):
        """Pairs (M, A), where M may use its variables against their labels."""
        if not size:
            return self._heads(scope)
        found, x = [], self._next(scope)
        for left in range(size):
            for A, k in product(self.types(left), LABELS):
                bodies = self.terms((*scope, (x, A)), size - 1 - left)
                found += [(Lam(x, k, A, M), Arrow(A, k, B)) for M, B in bodies]
            found += [
                (App(M, N, F.label), F.codomain)
                for M, F in self.terms(scope, left)
                if isinstance(F, Arrow)
                for N, A in self.terms(scope, size - 1 - left)
                if A is F.domain
            ]
        return found

    def canonical_terms(self, scope, type_, size):
        if size < 0:
            return []
        if not isinstance(type_, Arrow):
            return [M for M, A in self._atomic_terms(scope, size) if A is type_]
        x, (A, k, B) = self._next(scope), type_.fields
        bodies = self.canonical_terms((*scope, (x, A)), B, size - 1 - A.size)
        return [Lam(x, k, A, M) for M in bodies]

    def _atomic_terms(self, scope, size):
        if not size:
            return self._heads(scope)
        return [
            (App(M, N, F.label), F.codomain)
            for left in range(size)
            for M, F in self._atomic_terms(scope, left)
            if isinstance(F, Arrow)
            for N in self.canonical_terms(scope, F.domain, size - 1 - left)
        ]

    def derivations(self, G, O, D, term):  # noqa: E741
        """How many there are by Figure 1, which for a canonical term is as many as by Figure 4."""
        count, none = self.derivations, frozenset()
        match term:
            case Lam(x, k, _, M):
                zones = {"u": G, "0": O, "1": D}
                return count(*(zones | {k: zones[k] | {x}}).values(), M)
            case App(M, N, "u"):
                return count(G, O, D, M) * count(G | D, O, none, N)
            case App(M, N, "0"):
                return count(G, O, D, M) * count(G | O | D, none, none, N)
            case App(M, N, "1"):
                lefts = (set().union(*sides) for sides in product(*([{x}, ()] for x in D)))
                return sum(count(G | (D - L), O, L, M) * count(G | L, O, D - L, N) for L in lefts)
        return int({term} == D or (not D and (term in G or term in self.signature.constants)))
