"""Other lists of patterns for the same set: exclusive, and minimal."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from strictum.algebra.formulas import ALL_MEMBERS, Formula, Listed, Outside, contains
from strictum.algebra.index import Index, usage
from strictum.algebra.space import Space, Workspace
from strictum.core.recursion import Recursive, run
from strictum.solving import by_functions
from strictum.syntax.contexts import positions
from strictum.syntax.patterns import plug
from strictum.syntax.terms import Flex, Lam, Term, apply, make_arguments, spine
from strictum.syntax.types import ONE, ZERO, Label, U


def exclusive_workspace(space: Space) -> Workspace:
    """Figures 7 and 8 give overlapping results, so only the functions can split exclusively."""
    return Workspace(replace(space, engine=by_functions))


def remainder(
    work: Workspace, pattern: Term, listed: Listed, among: int = ALL_MEMBERS
) -> list[Term]:
    """The pattern less some members of a list: exclusive pieces, in an exclusive workspace."""
    pieces, pending = [], [(pattern, among)]
    while pending:
        piece, candidates = pending.pop()
        if candidates := candidates and candidates & listed.index.overlapping(piece):
            at = next(positions(candidates))
            rest = work.subtract(piece, listed.members[at], exclusive=True)
            pending += reversed([(smaller, candidates ^ 1 << at) for smaller in rest])
        elif work.is_inhabited(piece):
            pieces.append(piece)
    return pieces


def disjoint(space: Space, patterns: Sequence[Term]) -> list[Term]:
    """Each pattern less the earlier ones; one that meets none of them stays whole."""
    work, listed = exclusive_workspace(space), Listed(patterns)
    return [
        p
        for at, whole in enumerate(patterns)
        for p in remainder(work, whole, listed, (1 << at) - 1)
    ]


def minimal(work: Workspace, patterns: Sequence[Term], whole: Formula) -> list[Term]:
    """Widen each pattern as far as the set allows, then drop those that the others cover."""
    widened: list[Term] = []
    originals, wide = Listed(patterns), Index()
    for pattern in patterns:
        if not wide.covering(pattern):
            widened.append(_Widening(work, originals, whole).widen(pattern))
            wide.add(widened[-1])
    listed, alive = Listed(widened), (1 << len(widened)) - 1
    covered_by = [wide.covering(pattern) for pattern in patterns]
    for at in reversed(range(len(widened))):
        others = alive ^ 1 << at
        at_risk = (
            p
            for p in positions(originals.index.overlapping(widened[at]))
            if not covered_by[p] & others
        )
        if all(contains(work, listed, patterns[p], others) for p in at_risk):
            alive = others
    return [widened[at] for at in positions(alive)]


class _Widening:
    """From the top, turns subterms into variables and labels into u, while that stays inside."""

    def __init__(self, work: Workspace, originals: Listed, whole: Formula) -> None:
        self.work, self.originals, self.whole = work, originals, whole
        self.scope: list[Term] = [variable for variable, _ in work.space.context]

    def widen(self, pattern: Term) -> Term:
        return run(self._widen(pattern, ()))

    def _fits(self, subterm: Term, way: tuple[Any, ...]) -> bool:
        pattern, whole = plug(subterm, way), self.whole
        if isinstance(whole, Outside) and isinstance(listed := whole.operand, Listed):
            rivals = positions(listed.index.overlapping(pattern))
            return not any(self.work.overlap(pattern, listed.members[at]) for at in rivals)
        return contains(self.work, whole, pattern)

    def _widen(self, term: Term, way: tuple[Any, ...]) -> Recursive[Term]:
        if isinstance(term, Lam):
            self.scope.append(term.variable)
            body = yield self._widen(term.body, (way, term))
            return Lam(self.scope.pop(), U, term.domain, body)  # type: ignore[arg-type]
        if variable := self._as_variable(term, way):
            return variable
        head, arguments = spine(term)
        for at, argument in enumerate(arguments):
            arguments[at] = yield self._widen(argument, (way, head, arguments, arguments, at))
        return apply(head, arguments)

    def _as_variable(self, term: Term, way: tuple[Any, ...]) -> Term | None:
        must, may = usage(term) if self.scope else (set(), set())
        labels: dict[Term, Label] = {
            x: ONE if x in must else U if x in may else ZERO for x in self.scope
        }
        variable = Flex(None, make_arguments(labels.items()))
        if variable is not term and not self._fits(variable, way):
            return None
        for determined in [x for x, label in labels.items() if label != U]:
            pairs = labels.items()
            looser = Flex(None, make_arguments((x, U if x is determined else k) for x, k in pairs))
            if self._fits(looser, way):
                variable, labels[determined] = looser, U
        # A variable with labels is harder to read than the subterm, so it must pay for itself.
        if isinstance(term, Flex) or set(labels.values()) <= {U}:
            return variable
        return variable if self._absorbs(plug(variable, way), plug(term, way)) else None

    def _absorbs(self, wider: Term, narrower: Term) -> bool:
        index, members = self.originals.index, self.originals.members
        others = (members[at] for at in positions(index.overlapping(wider)))
        return any(
            self.work.includes(wider, p) and not self.work.includes(narrower, p) for p in others
        )
