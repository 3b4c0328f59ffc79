"""The heads of a predicate in its world, and which goals they match.

One finite context stands for all the worlds of a predicate. See docs/coverage.md.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass

from strictum.calculus.algebra.formulas import Listed
from strictum.calculus.algebra.instances import instances
from strictum.calculus.algebra.space import Space, Workspace
from strictum.calculus.functional.checking import Hypotheses
from strictum.calculus.functional.inhabitation import Inhabitation
from strictum.calculus.syntax.contexts import EMPTY
from strictum.calculus.syntax.patterns import occurrences
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import Flex, Parameter, Term, apply, make_arguments
from strictum.calculus.syntax.types import ONE, Atom, Type, U, uncurry
from strictum.core.nodes import Node, parts
from strictum.core.recursion import reachable
from strictum.programs.heads import GOAL, HeadMatcher, any_goal, is_linear, lower_bound, upper_bound
from strictum.programs.model import Block, Clause, Predicate
from strictum.programs.terms import rebuilt, unused_name, with_terms


@dataclass(frozen=True)
class Copy:
    """One instance of a block: its parameters, and its hypotheses about the predicate."""

    block: Block
    parameters: dict[Parameter, Type]
    hypotheses: list[Clause]


def _atoms(types: Iterable[Type]) -> list[Atom]:
    return [part for part in parts(tuple(types)) if isinstance(part, Atom)]


def is_inhabited(signature: Signature, type_: Type, scope: Iterable[Type] = ()) -> bool:
    domains, target = uncurry(type_)
    types = enumerate([*scope, *domains])
    hypotheses: Hypotheses = ((Parameter(str(at)), U, A) for at, A in types)
    return Inhabitation(signature).smallest(hypotheses, target) is not None


def possible_blocks(signature: Signature, world: Sequence[Block]) -> list[Block]:
    """A block needs values for its `some` variables, which other blocks may supply."""
    possible: list[Block] = []
    while True:
        scope = [A for block in possible for A in block.parameters.values()]
        grown = [
            b for b in world if all(is_inhabited(signature, A, scope) for A in b.some.values())
        ]
        if len(grown) == len(possible):
            return possible
        possible = grown


def copies(
    signature: Signature,
    predicate: Predicate,
    inputs: Sequence[int],
    at_least: int,
    names: Set[str],
) -> list[Copy]:
    """Enough copies of each block, less the parameters that cannot occur in an input."""
    blocks = possible_blocks(signature, predicate.world)
    declared = [pair for block in blocks for pair in block.parameters.items()]
    relevant = reachable(
        _atoms(predicate.types[at] for at in inputs),
        lambda atom: _atoms(A for _, domains in signature.heads(atom, declared) for A in domains),
    )
    taken, result = set(names if blocks else ()), []
    for block in blocks:
        own = {x: A for x, A in block.parameters.items() if uncurry(A)[1] in relevant}
        hypotheses = [h for h in block.hypotheses if h.head.predicate == predicate.name]
        # Each place where a hypothesis wants its own parameter may hold one of another copy.
        places = [x for h in hypotheses for at in inputs for x in occurrences(h.head.arguments[at])]
        for _ in range(max(at_least, sum(x in own for x in places)) if own else 0):
            renamed: dict[Node, Parameter] = {}
            for parameter in own:
                renamed[parameter] = Parameter(unused_name(parameter.name, taken))
                taken.add(renamed[parameter].name)
            result.append(
                Copy(block, {renamed[x]: A for x, A in own.items()}, _renamed(hypotheses, renamed))
            )
    return result


def _renamed(clauses: list[Clause], names: dict[Node, Parameter]) -> list[Clause]:
    return [with_terms(c, lambda term: rebuilt(term, lambda t: names.get(t, t))) for c in clauses]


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
