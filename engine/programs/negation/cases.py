"""Every clause and hypothesis that a predicate depends on, as a static case.

A hypothesis about a parameter becomes a case whose head has, in the parameter's
place, the stand-in of a marker. Where the program assumes the hypothesis, the
negation assumes the marker, and passes it the values that the hypothesis captures.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

from toolz import groupby

from strictum.calculus.syntax.embedding import negative
from strictum.calculus.syntax.patterns import occurrences
from strictum.calculus.syntax.terms import Parameter, Term, apply
from strictum.calculus.syntax.types import Arrow
from strictum.core.errors import InputError
from strictum.core.recursion import reachable
from strictum.programs.heads import GOAL
from strictum.programs.model import (
    And,
    Assume,
    Call,
    Clause,
    Forall,
    Goal,
    Not,
    Or,
    Program,
    Unsupported,
)
from strictum.programs.negation.binders import Binders
from strictum.programs.negation.bodies import (
    AllOf,
    AnyOf,
    Body,
    Introduction,
    Literal,
    Mode,
    NoneOf,
    calls,
)
from strictum.programs.negation.draft import Draft, Marker
from strictum.programs.negation.hypotheses import bound_in, exposed, mentions, shape, static_head
from strictum.programs.negation.modes import GuessError, schedules
from strictum.programs.negation.origins import Origin
from strictum.programs.terms import called, flex, names_of, terms_of


@dataclass(frozen=True, eq=False)
class Case:
    """For a hypothesis, `about` tells its parameter and what it captures."""

    mode: Mode
    arguments: tuple[Term, ...]
    steps: tuple[Body, ...]
    origin: Origin
    about: Introduction | None

    @property
    def head(self) -> Term:
        return apply(GOAL, self.mode.given(self.arguments))

    @property
    def known(self) -> set[str]:
        """The names that have a value before the head is matched."""
        return {self.about.parameter.name, *self.about.captured} if self.about else set()


class _Request(NamedTuple):
    """The first goal that calls a predicate in some mode."""

    origin: Origin
    literal: Literal


class _Hypothesis(NamedTuple):
    mode: Mode
    clause: Clause


def _clauses_behind(program: Program, names: Sequence[str]) -> list[Clause]:
    """Those of the predicates, and of all that they may call."""

    def callees(caller: str) -> list[str]:
        predicate = program.predicate(caller)
        if predicate.skipped:
            raise InputError(f"cannot negate {caller}: {predicate.skipped}", predicate.place)
        return [callee for clause in predicate.clauses for callee in called(clause.body)]

    return [c for each in reachable(names, callees) for c in program.predicates[each].clauses]


def cases_for(program: Program, names: Sequence[str]) -> Cases:
    """A hypothesis may be met before a mode that it serves, so this goes on until none is new."""
    binders = Binders(program, _clauses_behind(program, names))
    entries = [Mode(name, tuple(range(len(program.predicates[name].types)))) for name in names]
    draft = Draft(program, program.predicates[names[0]], binders)
    cases, known = Cases(draft, dict.fromkeys(entries)), len(entries)
    while len(cases.of) > known:
        cases, known = cases.anew(), len(cases.of)
    return cases


class Cases:
    """`of` has them for each mode that is needed, and first for those that were asked for."""

    def __init__(self, draft: Draft, modes: Mapping[Mode, _Request | None]) -> None:
        self.draft, self._requests = draft, dict(modes)
        self.of: dict[Mode, list[Case]] = {mode: [] for mode in modes}
        self._served = groupby(attrgetter("predicate"), modes)
        self._markers: dict[object, Marker] = {}
        self._pending = list(modes)
        for mode in self._pending:
            predicate = draft.program.predicates[mode.predicate]
            if predicate.built_in:  # For all that is known of it, any operands may fit.
                operands = tuple(flex(f"X{at}") for at, _ in enumerate(predicate.types))
                types = {str(x.name): A for x, A in zip(operands, predicate.types, strict=True)}
                origin = Origin(draft, Clause(Call(predicate.name, operands), variables=types))
                self.of[mode].append(Case(mode, operands, (), origin, None))
            for clause in predicate.clauses:
                self._add(mode, clause, clause.head.arguments, Origin(draft, clause), None)
        for cases in self.of.values():
            cases.sort(key=lambda case: case.about is not None)

    @property
    def markers(self) -> list[Marker]:
        return list(self._markers.values())

    def anew(self) -> Cases:
        """For all the modes found so far, and with an empty draft."""
        draft = self.draft
        return Cases(Draft(draft.program, draft.subject, draft.binders), self._requests)

    def in_some_mode(self, predicate: str) -> list[Case]:
        """Those of any one mode say all that is true of the predicate."""
        return self.of[self._served[predicate][0]]

    def refusal(self, mode: Mode, reason: str) -> InputError:
        """Of the goal that asks for the outputs of this mode."""
        request = self._requests[mode]
        assert request is not None
        goal, unknown = request.origin.show(request.literal.atom), _unknown(request)
        return request.origin.guess(f"the goal {goal} would have to guess {unknown}: {reason}")

    def _add(
        self,
        mode: Mode,
        clause: Clause,
        arguments: Sequence[Term],
        origin: Origin,
        about: Introduction | None,
    ) -> None:
        body = self._literals(clause.body, (), (), origin)
        try:
            found = list(schedules(origin, mode, clause.head, arguments, body, clause.variables))
        except GuessError as guess:
            raise self._ill_moded(mode, clause, origin, guess) from None
        for schedule in found:
            self.of[mode].append(Case(mode, *schedule, origin, about))
            for literal, _ in calls(*schedule.steps):
                if literal.mode not in self.of:
                    self._request(literal.mode, _Request(origin, literal))

    def _request(self, mode: Mode, request: _Request) -> None:
        self.of[mode], self._requests[mode] = [], request
        self._pending.append(mode)
        program = self.draft.program
        predicate = program.predicates[mode.predicate]
        if predicate.built_in and mode.sought(range(len(predicate.types))) not in (
            (),
            predicate.built_in.outputs,
        ):
            raise self.refusal(mode, "it only computes with values that are known")
        matched = program.predicates[mode.predicate].inputs if program.language == "elpi" else ()
        if unbound := sorted(set(matched or ()) - set(mode.inputs)):
            declared = f"argument {unbound[0] + 1} of {mode.predicate} is declared an input"
            raise self.refusal(mode, f"{declared}, which Elpi gives no value")

    def _ill_moded(
        self, mode: Mode, clause: Clause, origin: Origin, guess: GuessError
    ) -> InputError:
        variable = _spelled(guess.variable)
        part = f"the {'head' if guess.goal is clause.head else 'goal'} {origin.show(guess.goal)}"
        if not mode.sought(clause.head.arguments):
            return origin.guess(f"{part} would have to guess {variable}")
        whole = origin.clause
        where = f" ({whole.place.source.name}:{whole.place.line})" if whole.place else ""
        return self.refusal(
            mode, f"in {whole.name}{where}, nothing determines {variable} for {part}"
        )

    def _literals(
        self,
        goal: Goal,
        parameters: tuple[Parameter, ...],
        hypotheses: tuple[Clause, ...],
        origin: Origin,
    ) -> Body:
        match goal:
            case And(goals) | Or(goals):
                return (AllOf if isinstance(goal, And) else AnyOf)(
                    tuple(self._literals(g, parameters, hypotheses, origin) for g in goals)
                )
            case Forall(parameter, _, inner):
                return self._literals(inner, (*parameters, parameter), hypotheses, origin)
            case Assume(clause, inner):
                matters = clause.head.predicate in self._served
                return self._literals(
                    inner, parameters, (*hypotheses, *([clause] if matters else [])), origin
                )
            case Not(inner):
                return NoneOf((self._literals(inner, parameters, hypotheses, origin),))
            case Unsupported(reason):
                raise origin.refusal(reason)
        hypotheses = hypotheses if isinstance(goal, Call) else ()
        about: dict[Parameter, list[_Hypothesis]] = defaultdict(list)
        for clause in hypotheses:
            for mode in self._served[clause.head.predicate]:
                subject = self._subject(mode, clause, parameters, origin)
                about[subject].append(_Hypothesis(mode, clause))
        used = names_of(term for part in (goal, *hypotheses) for term in terms_of(part))
        introductions = [self._introduce(x, about[x], origin) for x in parameters if x.name in used]
        return Literal(introductions, hypotheses, goal)

    def _subject(
        self, mode: Mode, hypothesis: Clause, parameters: Sequence[Parameter], origin: Origin
    ) -> Parameter:
        """The newest parameter in its inputs, by which the goals that it serves are known."""
        arguments = hypothesis.head.arguments
        rigid = set(exposed(mode.given(arguments)))
        if subject := next((x for x in reversed(parameters) if x in rigid), None):
            return subject
        if set(occurrences(apply(GOAL, arguments))).isdisjoint(parameters):
            raise origin.refusal(f"the hypothesis on {mode.predicate} is not about a new parameter")
        assumed = f"the hypothesis {origin.show(hypothesis.head)} of {origin.clause.name}"
        raise self.refusal(mode, f"{assumed} would have no new parameter in an input")

    def _introduce(
        self, parameter: Parameter, served: list[_Hypothesis], origin: Origin
    ) -> Introduction:
        """How the negation introduces a parameter. Its hypotheses become cases, the first time.

        For `pi x\\ of x A => G` it assumes `marker x A`, and `of` gets the case
        `of stand_in A`, which applies to a term t where `marker t A` holds. So the marker
        holds of exactly the parameters that these hypotheses are in force for.
        """
        type_, hypotheses = origin.types[parameter.name], [clause for _, clause in served]
        names = names_of([parameter, *(term for clause in hypotheses for term in terms_of(clause))])
        own = {name for clause in hypotheses for name in bound_in(clause)}
        captured = [name for name in names[1:] if name not in own]
        # The marker's first argument is x M₁ … Mₙ, which does not give x itself if n > 0.
        if isinstance(type_, Arrow) and any(mentions(parameter, h) > 1 for h in hypotheses):
            captured.append(parameter.name)
        numbers = {name: str(at) for at, name in enumerate(names)}
        outline = (
            tuple(origin.types[name] for name in names),
            tuple((mode, shape(clause, numbers)) for mode, clause in served),
        )
        key = (outline, tuple(numbers[name] for name in captured))
        if key in self._markers:
            return Introduction(parameter, self._markers[key], captured)
        extra = [negative(origin.types[name]) for name in captured]
        self._markers[key] = self.draft.marker("param", type_, extra)
        about = Introduction(parameter, self._markers[key], captured)
        for mode, clause in served:
            self._add(mode, clause, static_head(mode, clause, about, origin), origin, about)
        return about


def _unknown(request: _Request) -> str:
    return " and ".join(map(_spelled, request.literal.found))


def _spelled(variable: str) -> str:
    return "_" if variable[0] == "_" else variable
