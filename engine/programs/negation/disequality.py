"""That two ground terms differ, as positive clauses."""

from collections.abc import Sequence
from functools import cache, cached_property
from itertools import product
from typing import NamedTuple

from strictum.calculus.algebra.space import Position, Workspace
from strictum.calculus.syntax.terms import Const, Flex, Lam, Term, apply, spine
from strictum.calculus.syntax.types import Arrow, Atom, Type, uncurry
from strictum.core.budget import spend
from strictum.programs.heads import GOAL
from strictum.programs.model import FALSE, TRUE, And, Call, Equal, Goal, Or
from strictum.programs.negation.draft import LEVEL
from strictum.programs.negation.helpers import Head, Helpers
from strictum.programs.terms import type_name

_LARGEST_UNROLLED = 20
# A type with more constructors gets a numeral for each, and not a clause for each pair.
_MOST_PAIRED = 6


class _Numerals(NamedTuple):
    type: Atom
    end: Const
    digits: dict[str, Const]

    def of(self, number: int) -> Term:
        term: Term = self.end
        for digit in f"{number + 1:b}"[1:]:
            term = apply(self.digits[digit], [term])
        return term


class Disequality:
    def __init__(self, helpers: Helpers) -> None:
        self._helpers, self._draft = helpers, helpers.draft
        self._predicate = cache(self._new_predicate)

    def differ(self, left: Term, right: Term, type_: Type) -> Goal:
        if left is right:
            return FALSE
        (head, mine), (rival, theirs) = spine(left), spine(right)
        if isinstance(head, Const) and isinstance(rival, Const):
            if head is not rival:
                return TRUE
            if left.size < _LARGEST_UNROLLED:
                return self._some_differ(mine, theirs, uncurry(self._draft.type_of(head))[0])
        scope = []
        while isinstance(left, Lam) and isinstance(right, Lam) and isinstance(type_, Arrow):
            scope.append((left.variable, left.domain))
            left, right, type_ = left.body, right.body, type_.codomain
        predicate = self._predicate(uncurry(type_)[1])
        return self._helpers.opened(scope, lambda *terms: Call(predicate, terms), left, right)

    def _some_differ(self, left: Sequence[Term], right: Sequence[Term], types: list[Type]) -> Goal:
        pairs = [Equal(*pair) for pair in zip(left, right, types, strict=False)]
        pairs = [pair for pair in pairs if pair.left is not pair.right]
        goals = [self.differ(pair.left, pair.right, pair.type) for pair in pairs]
        if TRUE in goals:
            return TRUE
        guarded = (And((*pairs[:at], goal)) for at, goal in enumerate(goals))
        return Or(tuple(guarded if self._helpers.exclusive else goals))

    def _new_predicate(self, target: Atom) -> str:
        if target in self._draft.program.endless:
            return self._helpers.unequal(target)
        wanted = self._draft.wanted.get(target.name) or type_name(target)
        return self._helpers.generic(
            f"{wanted}_neq", [target] * 2, lambda name: self._define(name, target)
        )

    def _define(self, name: str, target: Atom) -> None:
        """Two terms differ in their heads, or else in an argument."""
        helpers, draft = self._helpers, self._draft
        space = helpers.space(list(helpers.numbered.values()), [target, target])
        work, site = Workspace(space), Position(target, {}, 0)
        shapes = {
            apply(first, map(site.any_term, domains)): domains
            for first, domains in space.signature.heads(target)
        }
        is_tagged = len(draft.program.signature.heads(target)) > _MOST_PAIRED
        if is_tagged:
            self._compare_tags(name, target, list(shapes))
        for left, right in (
            zip(shapes, shapes, strict=True) if is_tagged else product(shapes, shapes)
        ):
            spend()
            if work.smallest(pattern := apply(GOAL, [left, right])):
                head = helpers.head(space, pattern)
                body = self._inner_difference(head, shapes[left]) if left is right else TRUE
                draft.add(name, head.arguments, And((*head.conditions, body)))

    def _inner_difference(self, head: Head, domains: list[Type]) -> Goal:
        sides = []
        for term in head.arguments:
            arguments, levels = (
                head.marked[term.name] if isinstance(term, Flex) else (spine(term)[1], [])
            )
            sides.append([*arguments, *map(self._draft.value, levels)])
        return self._some_differ(sides[0], sides[1], [*domains, LEVEL])

    @cached_property
    def _numerals(self) -> _Numerals:
        draft, tag = self._draft, self._draft.data_type("tag")
        end = draft.constructor("tag_end", [], tag)
        return _Numerals(tag, end, {d: draft.constructor(f"tag{d}", [tag], tag) for d in "01"})

    def _compare_tags(self, name: str, target: Atom, shapes: Sequence[Term]) -> None:
        helpers, draft, numerals = self._helpers, self._draft, self._numerals

        def define(tag_of: str) -> None:
            space = helpers.space(list(helpers.numbered.values()), [target])
            for number, shape in enumerate(shapes):
                head = helpers.head(space, apply(GOAL, [shape]))
                draft.add(
                    tag_of, [*head.arguments, numerals.of(number)], And(tuple(head.conditions))
                )

        types = [target, numerals.type]
        tag_of = helpers.generic(f"{type_name(target)}_tag", types, define, outputs=1)
        (left, mine), (right, theirs) = ([draft.fresh(A) for A in types] for _ in range(2))
        tags = Call(tag_of, (left, mine)), Call(tag_of, (right, theirs))
        draft.add(name, [left, right], And((*tags, self.differ(mine, theirs, numerals.type))))
