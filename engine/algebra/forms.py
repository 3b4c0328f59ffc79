"""Other lists of patterns for the same set: exclusive, and minimal."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count

from strictum.algebra.formulas import Formula, Listed, witness
from strictum.algebra.index import Index, usage
from strictum.algebra.space import Site, Space, Workspace, rewrite
from strictum.solving import by_functions
from strictum.syntax.contexts import positions
from strictum.syntax.terms import Flex, Term, make_arguments
from strictum.syntax.types import ONE, ZERO, Label, U


def exclusive_workspace(space: Space) -> Workspace:
    """Figures 7 and 8 give overlapping results, so only the functions can split exclusively."""
    return Workspace(replace(space, engine=by_functions))


def disjoint(space: Space, patterns: Sequence[Term]) -> list[Term]:
    """Each pattern less the earlier ones; one that meets none of them stays whole."""
    work, index, result = exclusive_workspace(space), Index(patterns), []
    for at, pattern in enumerate(patterns):
        pieces = [pattern]
        for earlier in positions(index.overlapping(pattern) & (1 << at) - 1):
            pieces = [rest for p in pieces for rest in work.subtract(p, patterns[earlier], True)]
        result += pieces
    return result


def minimal(work: Workspace, patterns: Sequence[Term], whole: Formula) -> list[Term]:
    """Widen each pattern as far as the set allows, then drop those that the others cover."""
    index, absorbed, widened = Index(patterns), 0, []
    for at, pattern in enumerate(patterns):
        if not absorbed >> at & 1:
            widened.append(_widen(work, pattern, whole))
            if widened[-1] is not pattern:
                for other in positions(index.overlapping(widened[-1]) & ~absorbed):
                    absorbed |= _includes(work, widened[-1], patterns[other]) << other
    listed, alive = Listed(widened), (1 << len(widened)) - 1
    for at in reversed(range(len(widened))):
        if witness(work, widened[at], listed, alive ^ 1 << at) is None:
            alive ^= 1 << at
    return [widened[at] for at in positions(alive)]


def _includes(work: Workspace, larger: Term, smaller: Term) -> bool:
    return not any(work.subtract(smaller, larger, exclusive=True))


def _widen(work: Workspace, pattern: Term, whole: Formula) -> Term:
    """From the top, turn subterms into variables and labels into u, while that stays inside."""
    for at in count():
        found = _site(work.space, pattern, at)
        if found is None:
            return pattern
        subterm, scope, put = found
        must, may = usage(subterm)
        labels: dict[Term, Label] = {
            x: ONE if x in must else U if x in may else ZERO for x in scope
        }
        wider = put(labels)
        if wider is not pattern and witness(work, wider, whole) is not None:
            continue
        for variable in [x for x, label in labels.items() if label != U]:
            if witness(work, put(labels | {variable: U}), whole) is None:
                labels[variable] = U
        wider = put(labels)
        # A strict variable that says no more than the subterm did would only be harder to read.
        if ONE not in labels.values() or not _includes(work, pattern, wider):
            pattern = wider
    raise AssertionError


def _site(
    space: Space, pattern: Term, wanted: int
) -> tuple[Term, list[Term], Callable[[dict[Term, Label]], Term]] | None:
    """The atomic subterm with this number in preorder, its scope, and a way to replace it."""
    found: list[tuple[Term, list[Term]]] = []

    def put(labels: dict[Term, Label] | None) -> Term:
        numbers = count()

        def change(term: Term, site: Site) -> Term | None:
            number = next(numbers)
            if number == wanted:
                found.append((term, list(site.scope)))
                return term if labels is None else Flex(None, make_arguments(labels.items()))
            return term if number > wanted else None

        return rewrite(space, pattern, change)

    put(None)
    return (*found[0], put) if found else None
