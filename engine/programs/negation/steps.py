"""Dividing goals by the patterns that match them, and by the shapes that an answer can have."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from strictum.calculus.algebra.forms import disjoint
from strictum.calculus.algebra.formulas import Both, Formula, Listed, Outside, evaluate
from strictum.calculus.algebra.index import Index
from strictum.calculus.algebra.space import Space, Workspace
from strictum.calculus.syntax.contexts import positions
from strictum.calculus.syntax.terms import Const, Flex, Parameter, Term, labelled, spine
from strictum.calculus.syntax.types import ZERO, Type
from strictum.programs.heads import unmatched, unmatched_pieces, upper_bound
from strictum.programs.literals import has_literals
from strictum.programs.model import TRUE, And, Call, Equal, Forall, Goal
from strictum.programs.negation.bodies import Literal
from strictum.programs.negation.cases import Cases
from strictum.programs.negation.helpers import Head, Helpers
from strictum.programs.negation.runs import Run
from strictum.programs.terms import split_binders

# Heads that overlap freely make exponentially many regions.
_REGIONS_PER_HEAD = 4


class Region(NamedTuple):
    """The heads at the positions in `matching` match all of it, and the others none of it."""

    patterns: list[Term]
    matching: list[int]


def regions(
    space: Space, heads: Sequence[Term], left_out: Container[int], *, exclusive: bool
) -> list[Region] | None:
    """First that of no head. None has a goal that a head in `left_out` matches.

    The result is `None` if there are too many, which never happens for a single head.
    """
    work, index = Workspace(space), Index(heads)
    if has_literals(space.signature, heads):  # These pieces can be `grouped`; the widest cannot.
        found = [Region([piece for piece, _ in unmatched_pieces(work, Listed(heads))], [])]
    else:
        found = [Region(unmatched(work, Listed(heads)), [])]
    for first, head in enumerate(heads):
        if first in left_out:
            continue
        # The goals for which this is the first head to match, split by each later one.
        rivals = list(positions(index.overlapping(head)))
        earlier = Listed([heads[at] for at in rivals if at < first or at in left_out])
        split = [Region(evaluate(work, Both(Listed([head]), Outside(earlier))), [first])]
        for at in (at for at in rivals if at > first and at not in left_out):
            split = list(_split(work, split, Listed([heads[at]]), at))
            if len(found) + len(split) > _REGIONS_PER_HEAD * len(heads) + 1:
                return None
        found += split
    return [Region(disjoint(space, p), m) for p, m in found] if exclusive else found


def _split(work: Workspace, whole: list[Region], head: Formula, at: int) -> Iterator[Region]:
    for patterns, matching in whole:
        if inside := evaluate(work, Both(Listed(patterns), head)):
            yield Region(inside, [*matching, at])
        if outside := evaluate(work, Both(Listed(patterns), Outside(head))):
            yield Region(outside, matching)


# More shapes than these, which an answer must not have, get a predicate of their own.
_MOST_SHAPES = 2


class Branch(NamedTuple):
    """If the outputs are `answers`, and the `conditions` hold, these runs go on."""

    answers: Sequence[Term]
    conditions: Sequence[Goal]
    runs: Sequence[Run]


class Steps:
    """With `keep_hypotheses`, new predicates also run under the program's own hypotheses."""

    def __init__(self, helpers: Helpers, cases: Cases, keep_hypotheses: bool) -> None:
        self._helpers, self._draft, self._markers = helpers, helpers.draft, cases.markers
        self._keep_hypotheses = keep_hypotheses
        self.calls_program = False
        self._unlike = cache(self._new_unlike)

    def space(self, types: Sequence[Type], heads: Sequence[Term]) -> Space:
        return self._helpers.space(self._markers, types, heads)

    def gives(self, run: Run, literal: Literal, answers: Sequence[Term]) -> Goal:
        """The literal as the program itself would ask it, with these outputs."""
        goal = run.answered(literal, answers) if answers else run.goal(literal.atom)
        if isinstance(goal, Equal) and goal.left is goal.right:
            return TRUE
        self.calls_program |= isinstance(goal, Call)
        goal = run.under_hypotheses(literal, goal)
        for parameter, type_ in reversed(literal.scope):
            goal = Forall(parameter, type_, goal)
        return goal

    def within(self, run: Run, literal: Literal, goal: Goal) -> Goal:
        """A goal on new predicates, under the literal's parameters and their markers."""
        if self._keep_hypotheses:
            goal = run.under_hypotheses(literal, goal)
        for new in reversed(literal.introductions):
            captured = zip(new.captured, new.marker.extra, strict=True)
            extra = [run.term(Parameter(name), type_) for name, type_ in captured]
            goal = self._draft.assume(new.marker, new.parameter, extra, goal)
        for parameter, type_ in reversed(literal.scope):
            goal = self._helpers.forall(parameter, type_, goal)
        return goal

    def branches(self, runs: Sequence[Run], *, failing: bool) -> list[Branch] | None:
        """For one answer of the step that is next in all the runs; `None` if there are too many.

        If they are to be `failing`, an answer with which one of them succeeds has no branch.
        """
        literal, helpers = runs[0].literal, self._helpers
        if isinstance(literal.atom, Equal) and takes_any_answer(runs[0]):
            value = runs[0].term(literal.atom.left, literal.atom.type)
            return [Branch([value], [], [runs[0].rest.matched(runs[0].pattern, Head([value]))])]
        types = tuple(output.type for output in literal.outputs)
        bounds = [upper_bound(run.pattern) for run in runs]
        ends = {n for n, r in enumerate(runs) if not r.steps[1:] and r.needs_no_equation(r.pattern)}
        space = self.space(types, bounds)
        found = regions(space, bounds, ends if failing else (), exclusive=helpers.exclusive)

        def each() -> Iterator[Branch]:
            for patterns, matching in found or ():
                if not matching and len(patterns) > _MOST_SHAPES:
                    answers = tuple(map(self._draft.fresh, types))
                    unlike = self._unlike(types, tuple(bounds), tuple(patterns))
                    yield Branch(answers, [Call(unlike, answers)], [])
                    continue
                for head in helpers.heads(space, patterns):
                    going = [runs[n].rest.matched(runs[n].pattern, head) for n in matching]
                    yield Branch(head.arguments, head.conditions, going)

        return None if found is None else list(each())

    def _new_unlike(
        self, types: tuple[Type, ...], bounds: tuple[Term, ...], others: tuple[Term, ...]
    ) -> str:
        """`not_lam` holds of the `others`, where the only bound is `lam _`."""

        def define(name: str) -> None:
            space = self.space(types, bounds)
            for head in self._helpers.heads(space, others):
                self._draft.add(name, head.arguments, And(tuple(head.conditions)))

        shapes = [spine(argument) for bound in bounds for argument in spine(bound)[1]]
        names = [
            head.name for head, _ in shapes if isinstance(head, Const) and head.name[0].isalpha()
        ]
        is_plain = len(names) == len(shapes) == len(bounds)
        is_plain &= all(_is_any(part) for _, inside in shapes for part in inside)
        if is_plain:
            return self._helpers.generic(f"not_{'_or_'.join(names)}", types, define)
        return self._draft.helper("other_shape", types, define)


def _is_any(pattern: Term) -> bool:
    binders, body = split_binders(pattern)
    if not isinstance(body, Flex):
        return False
    labels = labelled(body.arguments)
    return all(labels.get(x, ZERO) != ZERO for x in binders)


def takes_any_answer(run: Run) -> bool:
    """Whether the outputs of the next step are new variables, which may use all their scope."""
    return run.needs_no_equation(run.pattern) and all(map(_is_any, spine(run.pattern)[1]))
