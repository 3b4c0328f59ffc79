"""Other lists of patterns for the same set: exclusive, and minimal."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from strictum.calculus.algebra.formulas import ALL_MEMBERS, Formula, Listed, Outside, contains
from strictum.calculus.algebra.index import Index, usage
from strictum.calculus.algebra.space import Space, Workspace
from strictum.calculus.functional.intersection import tightened
from strictum.calculus.solving import by_functions
from strictum.calculus.syntax.contexts import positions
from strictum.calculus.syntax.patterns import Zipper, plug
from strictum.calculus.syntax.terms import Flex, Lam, Term, apply, labelled, make_arguments, spine
from strictum.calculus.syntax.types import ONE, ZERO, Label, U
from strictum.core.recursion import Recursive, collect, run


def exclusive_workspace(space: Space) -> Workspace:
    """Figures 7 and 8 give overlapping results, so only the functions can split exclusively."""
    return Workspace(replace(space, engine=by_functions))


def remainder(
    work: Workspace, pattern: Term, listed: Listed, among: int = ALL_MEMBERS
) -> Iterator[tuple[Term, Term]]:
    """The pattern less some members of a list: exclusive pieces, in an exclusive workspace.

    Each piece comes with the member that it was last split off from.
    """
    pending = [(pattern, pattern, among)]
    while pending:
        piece, neighbour, candidates = pending.pop()
        if candidates := candidates and candidates & listed.index.overlapping(piece):
            at = next(positions(candidates))
            member, others = listed.members[at], candidates ^ 1 << at
            rest = list(work.subtract(piece, member, exclusive=True))
            pending += ((p, neighbour if p is piece else member, others) for p in reversed(rest))
        elif work.is_inhabited(piece):
            yield piece, neighbour


def disjoint(space: Space, patterns: Sequence[Term]) -> list[Term]:
    """Each pattern less the earlier ones; one that meets none of them stays whole."""
    work, listed = exclusive_workspace(space), Listed(patterns)
    return [
        p
        for at, whole in enumerate(patterns)
        for p, _ in remainder(work, whole, listed, (1 << at) - 1)
    ]


def difference(space: Space, patterns: Sequence[Term], taken: Listed) -> list[Term]:
    """The patterns less the members of a list, as pieces of which no two share an instance."""
    work = exclusive_workspace(space)
    return [p for whole in disjoint(space, patterns) for p, _ in remainder(work, whole, taken)]


def minimal(
    work: Workspace, patterns: Sequence[Term], whole: Formula, neighbours: Mapping[Term, Term]
) -> list[Term]:
    """Widen each pattern as far as the set allows, then drop those that the others cover.

    A pattern's neighbour lies just outside of the set. An instance that resembles it is
    seldom in any other pattern, which shows at once that this one is needed.
    """
    sources: list[Term] = []
    widened: list[Term] = []
    originals, so_far = Listed(patterns), Index()
    widening = _Widening(work, originals, whole)
    for pattern in patterns:
        if not so_far.covering(pattern):
            sources.append(pattern)
            widened.append(widening.widen(pattern))
            so_far.add(widened[-1])
    listed, alive = Listed(widened), (1 << len(widened)) - 1
    for at, source in reversed(list(enumerate(sources))):
        others = alive ^ 1 << at
        example = work.smallest(resembling(source, neighbours.get(source, source)))
        if example and not so_far.covering(example) & others:
            continue
        overlapped = (patterns[p] for p in positions(originals.index.overlapping(widened[at])))
        at_risk = [p for p in overlapped if not so_far.covering(p) & others]
        if not all(so_far.covering(work.smallest(p) or p) & others for p in at_risk):
            continue
        if all(contains(work, listed, p, others) for p in at_risk):
            alive = others
    return [widened[at] for at in positions(alive)]


def resembling(pattern: Term, model: Term) -> Term:
    """A special case of the pattern that has the model's subterms wherever any term will do."""
    return run(_resembling(pattern, model))


def _resembling(pattern: Term, model: Term) -> Recursive[Term]:
    match pattern, model:
        case Flex(arguments=arguments), _ if set(labelled(arguments).values()) <= {U}:
            return model
        case Lam(variable, label, domain, body), Lam(body=other):
            return Lam(variable, label, domain, (yield _resembling(body, other)))
    (head, mine), (other, theirs) = spine(pattern), spine(model)
    if head is not other:
        return pattern
    return apply(head, (yield from collect(map(_resembling, mine, theirs))))


class _Widening:
    """From the top, turns subterms into variables and labels into u, while that stays inside."""

    def __init__(self, work: Workspace, originals: Listed, whole: Formula) -> None:
        self.work, self.originals, self.whole = work, originals, whole
        self.scope: list[Term] = [variable for variable, _ in work.space.context]
        self._labelled = 0  # Under such binders, a wider pattern may not be canonical.
        self._verdicts: dict[Term, bool] = {}

    def widen(self, pattern: Term) -> Term:
        return run(self._widen(pattern, ()))

    def _fits(self, subterm: Term, path: Zipper) -> bool:
        if (pattern := plug(subterm, path)) not in self._verdicts:
            is_canonical = not self._labelled or next(tightened(pattern), None) is pattern
            self._verdicts[pattern] = is_canonical and self._is_inside(pattern)
        return self._verdicts[pattern]

    def _is_inside(self, pattern: Term) -> bool:
        whole = self.whole
        if isinstance(whole, Outside) and isinstance(listed := whole.operand, Listed):
            rivals = positions(listed.index.overlapping(pattern))
            return not any(self.work.overlap(pattern, listed.members[at]) for at in rivals)
        return contains(self.work, whole, pattern)

    def _widen(self, term: Term, path: Zipper) -> Recursive[Term]:
        if isinstance(term, Lam):
            self.scope.append(term.variable)
            self._labelled += term.label != U
            body = yield self._widen(term.body, (path, term))
            self._labelled -= term.label != U
            return Lam(self.scope.pop(), term.label, term.domain, body)  # type: ignore[arg-type]
        if variable := self._as_variable(term, path):
            return variable
        head, arguments = spine(term)
        for at, argument in enumerate(arguments):
            arguments[at] = yield self._widen(argument, (path, head, arguments, arguments, at))
        return apply(head, arguments)

    def _as_variable(self, term: Term, path: Zipper) -> Term | None:
        must, may = usage(term) if self.scope else (set(), set())
        labels: dict[Term, Label] = {
            x: ONE if x in must else U if x in may else ZERO for x in self.scope
        }
        variable = Flex(None, make_arguments(labels.items()))
        if variable is not term and not self._fits(variable, path):
            return None
        for determined in [x for x, label in labels.items() if label != U]:
            pairs = labels.items()
            looser = Flex(None, make_arguments((x, U if x is determined else k) for x, k in pairs))
            if self._fits(looser, path):
                variable, labels[determined] = looser, U
        # A variable with labels is harder to read than the subterm, so it must pay for itself.
        if isinstance(term, Flex) or set(labels.values()) <= {U}:
            return variable
        return variable if self._absorbs(plug(variable, path), plug(term, path)) else None

    def _absorbs(self, wider: Term, narrower: Term) -> bool:
        index, members = self.originals.index, self.originals.members
        others = (members[at] for at in positions(index.overlapping(wider)))
        both = Index([wider, narrower])

        def includes(larger: Term, bit: int, p: Term) -> bool:
            if both.covering(p) & bit:
                return True
            has_example = both.covering(self.work.smallest(p) or p) & bit
            return bool(has_example) and self.work.includes(larger, p)

        return any(includes(wider, 1, p) and not includes(narrower, 2, p) for p in others)
