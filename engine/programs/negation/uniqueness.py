"""Which predicates plainly have at most one answer for given inputs.

Take two cases, or one case twice, and suppose that they hold of the same inputs. Then
two calls with the same inputs have the same outputs, if their predicate is such a one:
that is the induction hypothesis. It must follow that the cases cannot both hold, or
that their outputs are equal.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, partial

from strictum.calculus.algebra.index import Index
from strictum.calculus.syntax.contexts import positions
from strictum.calculus.syntax.embedding import negative
from strictum.calculus.syntax.terms import Parameter, Term, apply
from strictum.calculus.syntax.types import Type
from strictum.core.nodes import Node
from strictum.core.recursion import reachable
from strictum.programs.heads import GOAL, upper_bound
from strictum.programs.model import Call
from strictum.programs.negation.bodies import Literal, Mode, calls
from strictum.programs.negation.cases import Case, Cases
from strictum.programs.negation.comparison import Comparison, Copy, Premise, Typed, is_clash
from strictum.programs.terms import closure, closure_type, rebuilt, terms_of


class Uniqueness:
    def __init__(self, cases: Cases) -> None:
        self._cases, self._draft = cases, cases.draft
        self._never_forks = cache(self._has_exclusive_cases)
        self._refuted: set[Mode] = set()
        self._pending: list[Mode] = []
        self._shown: set[Mode] = set()
        self._users: dict[Mode, list[Mode]] = defaultdict(list)

    def holds(self, mode: Mode) -> bool:
        """Each mode is taken to hold until it is refuted; then what rested on it is tried again."""
        self._pending.append(mode)
        while self._pending:
            if (claim := self._pending.pop()) in self._refuted or claim in self._shown:
                continue
            assume = partial(self._assume, claim)
            pairs = self._pairs(claim, with_itself=True)
            predicate = self._draft.program.predicates[claim.predicate]
            sought = claim.sought(range(len(predicate.types)))
            is_computed = predicate.built_in and sought == predicate.built_in.outputs
            if is_computed or all(Comparison(self._cases, assume).agree(claim, *p) for p in pairs):
                self._shown.add(claim)
            else:
                self._refuted.add(claim)
                self._pending += (users := self._users.pop(claim, []))
                self._shown.difference_update(users)
        return mode not in self._refuted

    def _assume(self, user: Mode, mode: Mode) -> bool:
        self._users[mode].append(user)
        self._pending.append(mode)
        return mode not in self._refuted

    def has_one_proof(self, mode: Mode) -> bool:
        """Whether a call succeeds at most once, as no two cases of any callee hold together."""

        def callees(caller: Mode) -> Iterator[Mode]:
            return (each.mode for case in self._cases.of[caller] for each, _ in calls(*case.steps))

        return all(map(self._never_forks, reachable([mode], callees)))

    def _has_exclusive_cases(self, mode: Mode) -> bool:
        steps = (step for case in self._cases.of[mode] for step in case.steps)
        return all(isinstance(step, Literal) for step in steps) and all(
            Comparison(self._cases, self.holds).clash(mode, *pair)
            for pair in self._pairs(mode, with_itself=False)
        )

    def excludes(self, one: Call, other: Call) -> bool:
        """Whether two ground calls cannot both hold."""
        if one.predicate != other.predicate:
            return False
        pairs = list(zip(one.arguments, other.arguments, strict=True))
        same = tuple(at for at, (left, right) in enumerate(pairs) if left is right)
        return any(is_clash(*pair) for pair in pairs) and self.holds(Mode(one.predicate, same))

    def _pairs(self, mode: Mode, *, with_itself: bool) -> Iterator[tuple[Copy, Copy]]:
        cases = self._cases.of.get(mode) or self._cases.in_some_mode(mode.predicate)
        heads = [upper_bound(apply(GOAL, mode.given(case.arguments))) for case in cases]
        index = Index(heads)
        for at, (case, head) in enumerate(zip(cases, heads, strict=True)):
            later = (n for n in positions(index.overlapping(head)) if n + with_itself > at)
            for rival in (cases[n] for n in later):
                mine = self._assumption(case)
                yield self._copy(case, mine), self._copy(rival, self._assumption(rival))
                if case.about and rival.about and case.about.marker is rival.about.marker:
                    yield self._copy(case, mine), self._copy(rival, mine)

    def _assumption(self, case: Case) -> list[Term]:
        """A parameter that a hypothesis could be about, and the values that it captures."""
        if not case.about:
            return []
        marker = case.about.marker
        return [self._draft.parameter(marker.type), *map(self._draft.fresh, marker.extra)]

    def _copy(self, case: Case, assumption: Sequence[Term]) -> Copy:
        draft, origin, about = self._draft, case.origin, case.about
        values = {name: draft.fresh(negative(type_)) for name, type_ in origin.types.items()}
        arguments, stand_ins = case.arguments, dict[Node, Node]()
        if about:
            parameter, *captured = assumption
            values |= zip(about.captured, captured, strict=True)
            values[about.parameter.name] = parameter
            stand_ins[parameter] = stand_in = about.marker.stand_in
            arguments = tuple(
                rebuilt(M, lambda n: parameter if n is stand_in else n) for M in arguments
            )

        def typed(term: Term, type_: Type, scope: Sequence[tuple[Parameter, Type]] = ()) -> Typed:
            type_ = closure_type(scope, type_)
            return Typed(draft.instantiate(closure(scope, term), type_, values, {}), type_)

        def premise(literal: Literal) -> Premise:
            atom, scope, news = literal.atom, literal.scope, literal.introductions
            captured = (
                pair for new in news for pair in zip(new.captured, new.marker.extra, strict=True)
            )
            return Premise(
                atom.predicate if isinstance(atom, Call) else None,
                tuple(new.marker for new in news),
                [typed(Parameter(name), type_, scope) for name, type_ in captured],
                [
                    typed(M, A, scope)
                    for M, A in zip(terms_of(atom), origin.argument_types(atom), strict=True)
                ],
            )

        return Copy(
            list(map(typed, arguments, draft.program.predicates[case.mode.predicate].types)),
            [premise(step) for step in case.steps if isinstance(step, Literal)],
            stand_ins,
        )
