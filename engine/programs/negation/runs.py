"""A case on its way through its steps, with what its variables stand for in the new clause."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from strictum.calculus.syntax.patterns import flexes
from strictum.calculus.syntax.terms import Bound, Flex, Lam, Term, apply, spine
from strictum.calculus.syntax.types import Type
from strictum.programs.heads import GOAL, is_linear
from strictum.programs.model import Assume, Call, Equal, Goal
from strictum.programs.negation.bodies import Body, Literal
from strictum.programs.negation.cases import Case
from strictum.programs.negation.helpers import Head
from strictum.programs.negation.uniqueness import Uniqueness
from strictum.programs.terms import (
    applied,
    binders_in,
    closure,
    closure_type,
    is_pattern,
    mapped_clause,
    pattern_arguments,
)

# An equation that stands alone comes from matching, and already has the values put in.
Step: TypeAlias = Body | Equal


@dataclass(frozen=True, eq=False)
class Run:
    """`skipped` has the earlier tests that the new clause has not asked to hold."""

    case: Case
    steps: tuple[Step, ...]
    values: Mapping[str, Term] = field(default_factory=dict)
    skipped: tuple[Step, ...] = ()

    @property
    def literal(self) -> Literal:
        assert isinstance(self.steps[0], Literal)
        return self.steps[0]

    @property
    def calls(self) -> bool:
        """Whether the next step is a call."""
        return self._is_at_literal and isinstance(self.literal.atom, Call)

    @property
    def has_outputs(self) -> bool:
        return self._is_at_literal and bool(self.literal.outputs)

    @property
    def _is_at_literal(self) -> bool:
        return bool(self.steps) and isinstance(self.steps[0], Literal)

    @property
    def pattern(self) -> Term:
        """What the outputs of the next step must match."""
        return apply(GOAL, (output.pattern for output in self.literal.outputs))

    @property
    def rest(self) -> Run:
        return replace(self, steps=self.steps[1:])

    def needs_no_equation(self, pattern: Term) -> bool:
        known = self.case.known | self.values.keys()
        return is_linear(pattern) and known.isdisjoint(v.name for v in flexes(pattern))

    def matched(self, pattern: Term, head: Head) -> Run:
        """Where the head is an instance of the pattern's upper bound."""
        values, compared = dict(self.values), []
        for variable, scope, term in list(self._overlay(pattern, head, values)):
            name = str(variable.name)
            if is_pattern(variable) and name not in values and name not in self.case.known:
                values[name] = closure([(x, scope[x]) for x in pattern_arguments(variable)], term)
            else:
                compared.append((variable, binders_in(scope, variable, term), term))
        run, equations = replace(self, values=values), []
        for variable, used, term in compared:
            type_ = closure_type(used, self.case.origin.target_of(variable))
            required, given = run.term(closure(used, variable), type_), closure(used, term)
            if required is not given:
                equations.append(Equal(required, given, type_))
        return replace(run, steps=(*equations, *self.steps))

    def _overlay(
        self, pattern: Term, head: Head, values: dict[str, Term]
    ) -> Iterator[tuple[Flex, dict[Bound, Type], Term]]:
        """Each variable of the pattern, with its scope and what the head has in its place.

        Over `lam (x\\ app (F x) G)`, the pattern `lam (x\\ E x)` gives E, x, and `app (F x) G`.
        Both are rigid wherever the pattern is. A stand-in adds what its marker says to `values`.
        """
        about, draft = self.case.about, self.case.origin.draft
        pending: list[tuple[Term, Any, dict[Bound, Type]]] = [
            (pattern, apply(GOAL, head.arguments), {})
        ]
        while pending:
            general, special, scope = pending.pop()
            if isinstance(general, Lam):
                inner = scope | {general.variable: general.domain}
                pending.append((general.body, special.body, inner))
            elif not isinstance(general, Flex):
                (first, arguments), others = spine(general), spine(special)[1]
                if about and first is about.marker.stand_in:
                    others, extra = head.marked[special.name]
                    values[about.parameter.name] = special
                    values |= zip(about.captured, map(draft.value, extra), strict=True)
                pending += reversed(
                    [(*pair, scope) for pair in zip(arguments, others, strict=True)]
                )
            elif general.name:
                yield general, scope, special

    def term(self, term: Term, type_: Type) -> Term:
        origin = self.case.origin
        return origin.draft.instantiate(term, type_, self.values, origin.types, origin.variables)

    def goal(self, goal: Goal) -> Goal:
        """An atomic goal with the values put in."""
        match goal:
            case Call(predicate, arguments):
                types = self.case.origin.argument_types(goal)
                return Call(predicate, tuple(map(self.term, arguments, types)))
            case Equal(left, right, type_):
                return Equal(self.term(left, type_), self.term(right, type_), type_)
        return goal

    def inputs(self, literal: Literal) -> tuple[Term, ...]:
        assert isinstance(literal.atom, Call)
        types, mode = self.case.origin.argument_types(literal.atom), literal.mode
        return tuple(map(self.term, mode.given(literal.atom.arguments), mode.given(types)))

    def answered(self, literal: Literal, answers: Sequence[Term]) -> Goal:
        """The atom, with these in the place of its outputs."""
        if isinstance(atom := literal.atom, Equal):
            return Equal(self.term(atom.left, atom.type), answers[0], atom.type)
        arguments = dict(zip(literal.mode.inputs, self.inputs(literal), strict=True))
        for output, answer in zip(literal.outputs, answers, strict=True):
            arguments[output.position] = applied(answer, output.scope)
        return Call(atom.predicate, tuple(arguments[at] for at in sorted(arguments)))

    def under_hypotheses(self, literal: Literal, goal: Goal) -> Goal:
        for hypothesis in reversed(literal.hypotheses):
            goal = Assume(mapped_clause(hypothesis, self.goal), goal)
        return goal


def asking_runs(runs: Sequence[Run]) -> list[Run]:
    """Those whose next step is a call that nothing comes before, or stands around."""
    return [run for run in runs if run.calls and not (run.skipped or run.literal.introductions)]


def same_question(leader: Run, runs: Sequence[Run]) -> dict[Run, Run]:
    """As `eval E z` has with `eval E (s V)`. Each is mapped to itself with the leader's outputs."""
    question, found = leader.literal, {}
    for run in runs:
        own = run.literal
        if own.mode.predicate == question.mode.predicate and not own.outputs:
            outputs = [run.case.origin.output(own, each.position) for each in question.outputs]
            own = replace(own, outputs=outputs)
        if own.mode == question.mode and run.inputs(own) == leader.inputs(question):
            found[run] = replace(run, steps=(own, *run.steps[1:]))
    return found


def exclusive_tests(runs: Sequence[Run], uniqueness: Uniqueness) -> list[Run]:
    """Some of which at most one passes its test, as with `eval E true` and `eval E false`."""
    found: dict[Run, Call] = {}
    for run in (run for run in runs if not run.literal.outputs):
        call = run.goal(run.literal.atom)
        assert isinstance(call, Call)
        if all(uniqueness.excludes(call, other) for other in found.values()):
            found[run] = call
    return list(found)
