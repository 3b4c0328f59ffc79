"""When backtracking through a draft could take exponentially long."""

from functools import cache
from itertools import combinations

from strictum.core.graphs import reachable
from strictum.programs.model import Clause
from strictum.programs.negation.comparison import is_clash
from strictum.programs.negation.draft import Draft
from strictum.programs.terms import called


def multiplies_proofs(draft: Draft) -> bool:
    """As `not_p (or A B) :- not_p A, not_p B` does, if `not_p A` can hold in several ways.

    When `not_p B` fails it is tried again for each of those, and so on at each level.
    """
    predicates = draft.predicates

    @cache
    def reach(name: str) -> list[str]:
        def callees(caller: str) -> list[str]:
            bodies = (clause.body for clause in predicates[caller].clauses)
            return [callee for body in bodies for callee in called(body) if callee in predicates]

        return reachable([name], callees) if name in predicates else []

    @cache
    def forks(name: str) -> bool:
        return any(_may_both_hold(*pair) for pair in combinations(predicates[name].clauses, 2))

    for name, predicate in predicates.items():
        for clause in predicate.clauses:
            recursive = [callee for callee in called(clause.body) if name in reach(callee)]
            if any(
                forks(other)
                for callee in recursive[:-1]
                for other in reach(callee)
                if name in reach(other)
            ):
                return True
    return False


def _may_both_hold(one: Clause, other: Clause) -> bool:
    return not any(map(is_clash, one.head.arguments, other.head.arguments))
