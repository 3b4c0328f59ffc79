"""The heads of a predicate in its world, and which goals they match."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from strictum.algebra.formulas import Listed
from strictum.algebra.instances import instances
from strictum.algebra.space import Space, Workspace
from strictum.programs.coverage.worlds import Copy, is_inhabited
from strictum.programs.heads import GOAL, HeadMatcher, any_goal, is_linear, lower_bound, upper_bound
from strictum.programs.model import Clause, Predicate
from strictum.syntax.contexts import EMPTY
from strictum.syntax.terms import Flex, Term, apply, make_arguments
from strictum.syntax.types import ONE, U


@dataclass(frozen=True)
class Head:
    """A head matches all of `lower` and nothing outside of `upper`."""

    clause: Clause
    lower: list[Term]
    upper: list[Term]
    matcher: HeadMatcher
    copy: Copy | None


class Heads:
    def __init__(
        self, space: Space, inputs: Sequence[int], predicate: Predicate, world: list[Copy]
    ) -> None:
        self.space, self.work, self.inputs, self.world = space, Workspace(space), inputs, world
        self.parameters: list[Term] = [x for x, _ in space.context]
        self.any_goal = any_goal(space)
        self.static = [self._head(clause, None) for clause in predicate.clauses]
        self.all = self.static + [self._head(h, copy) for copy in world for h in copy.hypotheses]
        self.surely = Listed([pattern for head in self.all for pattern in head.lower])
        self.possibly = Listed([pattern for head in self.all for pattern in head.upper])

    def _head(self, clause: Clause, copy: Copy | None) -> Head:
        term = apply(GOAL, (clause.head.arguments[at] for at in self.inputs))
        some = copy.block.some if copy else {}
        upper = upper_bound(term, self.parameters)
        lower = upper if is_linear(term) and not some else lower_bound(term, self.parameters, some)
        matcher = HeadMatcher(self.space, term, {**some, **clause.variables}, upper)
        return Head(clause, self._in_force(lower, copy), self._in_force(upper, copy), matcher, copy)

    def _in_force(self, pattern: Term | None, copy: Copy | None) -> list[Term]:
        """A goal that mentions no parameter of a copy also arises in a world without it."""
        if pattern is None or copy is None:
            return [pattern] if pattern else []
        mentions = (
            Flex(None, make_arguments((y, ONE if y is x else U) for y in self.parameters))
            for x in copy.parameters
        )
        return [piece for mention in mentions for piece in self.work.intersect(pattern, mention)]

    def needs_other_blocks(self) -> bool:
        """Then a goal's world has more copies than it mentions, whose hypotheses might count."""
        signature = self.space.signature
        some = (A for copy in self.world for A in copy.block.some.values())
        return self.all != self.static and not all(is_inhabited(signature, A) for A in some)

    def is_matched(self, goal: Term) -> bool | None:
        """False if there is a world in which no head matches, and `None` if that is unclear."""
        verdict: bool | None = False
        demands = defaultdict(set)
        for head in self.all:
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
