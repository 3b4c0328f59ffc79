"""Which goals no head of a predicate matches, and which heads overlap or are redundant."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Literal

from strictum.algebra import forms
from strictum.algebra.formulas import Listed, Outside, contains, witness
from strictum.algebra.instances import instances
from strictum.algebra.space import Space, Workspace
from strictum.programs.coverage.worlds import Copy, copies, is_inhabited
from strictum.programs.heads import (
    GOAL,
    HeadMatcher,
    any_goal,
    goal_space,
    lower_bound,
    unmatched,
    upper_bound,
)
from strictum.programs.model import Clause, Predicate
from strictum.solving import Engine
from strictum.syntax.contexts import EMPTY, Context, positions
from strictum.syntax.signatures import Signature
from strictum.syntax.terms import Flex, Term, apply, make_arguments
from strictum.syntax.types import ONE, U

# How many of the smallest candidates are tried against heads that are not linear patterns.
_MISSING_CANDIDATES, _OVERLAP_CANDIDATES = 2000, 3


@dataclass
class Findings:
    """Goals are `GOAL` applied to the arguments at `inputs`, in the `context`.

    Every instance of a `missing` pattern is missing; if `exact`, nothing else is.
    """

    verdict: Literal["covered", "missing", "unknown", "skipped"]
    reason: str = ""
    inputs: Sequence[int] = ()
    context: Context = EMPTY
    missing: Sequence[Term] = ()
    witness: Term | None = None
    exact: bool = True
    overlaps: list[tuple[Clause, Clause, Term]] = field(default_factory=list)
    redundant: list[Clause] = field(default_factory=list)


@dataclass(frozen=True)
class _Head:
    """A head matches all of `lower` and nothing outside of `upper`."""

    clause: Clause
    lower: list[Term]
    upper: list[Term]
    matcher: HeadMatcher
    copy: Copy | None


def find_gaps(
    signature: Signature, predicate: Predicate, engine: Engine, *, all_inputs: bool, closed: bool
) -> Findings:
    if predicate.skipped:
        return Findings("skipped", predicate.skipped)
    everything = range(len(predicate.types))
    inputs = everything if all_inputs or predicate.inputs is None else predicate.inputs
    written = (apply(GOAL, (c.head.arguments[at] for at in inputs)) for c in predicate.clauses)
    linear = all(lower_bound(head, (), ()) is upper_bound(head) for head in written)
    # A head that compares two subterms can tell one parameter from two.
    world = [] if closed else copies(signature, predicate, inputs, at_least=1 if linear else 2)
    context = Context.of(pair for copy in world for pair in copy.parameters.items())
    space = goal_space(signature, [predicate.types[at] for at in inputs], engine, context)
    analysis = _Analysis(space, inputs, predicate, world)
    findings = analysis.missing_cases()
    findings.inputs, findings.context = inputs, context
    findings.overlaps, findings.redundant = list(analysis.overlaps()), list(analysis.redundant())
    return findings


class _Analysis:
    def __init__(
        self, space: Space, inputs: Sequence[int], predicate: Predicate, world: list[Copy]
    ) -> None:
        self.space, self.work, self.inputs, self.world = space, Workspace(space), inputs, world
        self.parameters: list[Term] = [x for x, _ in space.context]
        self.any_goal = any_goal(space)
        self.static = [self._head(clause, None) for clause in predicate.clauses]
        self.heads = self.static + [self._head(h, copy) for copy in world for h in copy.hypotheses]

    def _head(self, clause: Clause, copy: Copy | None) -> _Head:
        term = apply(GOAL, (clause.head.arguments[at] for at in self.inputs))
        some = copy.block.some if copy else {}
        upper, lower = upper_bound(term, self.parameters), lower_bound(term, self.parameters, some)
        matcher = HeadMatcher(self.space, term, {**some, **clause.variables}, upper)
        return _Head(
            clause, self._in_force(lower, copy), self._in_force(upper, copy), matcher, copy
        )

    def _in_force(self, pattern: Term | None, copy: Copy | None) -> list[Term]:
        """A goal that mentions no parameter of a copy also arises in a world without it."""
        if pattern is None or copy is None:
            return [pattern] if pattern else []
        mentions = (
            Flex(None, make_arguments((y, ONE if y is x else U) for y in self.parameters))
            for x in copy.parameters
        )
        return [piece for mention in mentions for piece in self.work.intersect(pattern, mention)]

    def missing_cases(self) -> Findings:
        surely = Listed([pattern for head in self.heads for pattern in head.lower])
        if contains(self.work, surely, self.any_goal):
            return Findings("covered")
        if self._needs_other_blocks():
            return Findings("unknown", "a block of the world only exists with the help of another")
        possibly = Listed([pattern for head in self.heads for pattern in head.upper])
        missing = unmatched(self.work, possibly)
        smallest = witness(self.work, self.any_goal, possibly)
        if all(contains(self.work, surely, pattern) for pattern in possibly.members):
            return Findings("missing", missing=missing, witness=smallest)
        doubtful = forms.remainder(forms.exclusive_workspace(self.space), self.any_goal, surely)
        candidates, settled = instances(self.space, list(doubtful)), not self.world
        for candidate in islice(candidates, _MISSING_CANDIDATES):
            matched = self._is_matched(candidate)
            if matched is False:
                smallest = candidate
                break
            settled &= matched is True
        if smallest:
            if not contains(self.work, Outside(possibly), smallest):
                missing = [smallest, *missing]
            return Findings("missing", missing=missing, witness=smallest, exact=False)
        if settled and next(candidates, None) is None:
            return Findings("covered")
        reason = (
            "the heads that are linear patterns leave goals over, but none was shown to be missed"
        )
        return Findings("unknown", reason, exact=False)

    def _needs_other_blocks(self) -> bool:
        """Then a goal's world has more copies than it mentions, whose hypotheses might count."""
        signature = self.space.signature
        some = (A for copy in self.world for A in copy.block.some.values())
        return self.heads != self.static and not all(is_inhabited(signature, A) for A in some)

    def _is_matched(self, goal: Term) -> bool | None:
        """False if there is a world in which no head matches, and `None` if that is unclear."""
        verdict: bool | None = False
        demands = defaultdict(set)
        for head in self.heads:
            if not any(self.work.overlap(goal, pattern) for pattern in head.upper):
                continue
            matches, values = head.matcher.solve(goal)
            chosen = [name for name in head.copy.block.some if name in values] if head.copy else []
            if matches is not False and chosen:
                demands[id(head.copy), chosen[0], head.matcher.variables[chosen[0]]].add(
                    values[chosen[0]]
                )
            elif matches:
                return True
            elif matches is None:
                verdict = None
        # The world may give a `some` variable any value that no hypothesis needs.
        for (_, _, type_), needed in demands.items():
            closed = Space(self.space.signature, EMPTY, type_, self.space.engine)
            others = (term for term in instances(closed, [closed.everything]) if term not in needed)
            if next(others, None) is None:
                return None
        return verdict

    def overlaps(self) -> Iterator[tuple[Clause, Clause, Term]]:
        """The pairs of clauses for which a goal was found that matches both heads."""
        index = Listed([head.upper[0] for head in self.static]).index
        for at, second in enumerate(self.static):
            for earlier in positions(index.overlapping(second.upper[0]) & (1 << at) - 1):
                first = self.static[earlier]
                pieces = list(self.work.intersect(first.upper[0], second.upper[0], exclusive=True))
                for goal in islice(self._examples(pieces), _OVERLAP_CANDIDATES):
                    if all(self._surely_matches(head, goal) for head in (first, second)):
                        yield first.clause, second.clause, goal
                        break

    def _examples(self, patterns: list[Term]) -> Iterator[Term]:
        smallest = sorted(filter(None, map(self.work.smallest, patterns)), key=lambda t: t.size)
        yield from smallest[:1]
        yield from instances(self.space, forms.disjoint(self.space, patterns))

    def _surely_matches(self, head: _Head, goal: Term) -> bool:
        if head.lower == head.upper or any(self.work.overlap(goal, p) for p in head.lower):
            return True
        return head.matcher.solve(goal)[0] is True

    def redundant(self) -> Iterator[Clause]:
        owners = [at for at, head in enumerate(self.static) for _ in head.lower]
        surely, earlier = Listed([p for head in self.static for p in head.lower]), 0
        for at, head in enumerate(self.static):
            while earlier < len(owners) and owners[earlier] < at:
                earlier += 1
            if contains(self.work, surely, head.upper[0], (1 << earlier) - 1):
                yield head.clause
