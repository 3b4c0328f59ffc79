"""Lists of all the answers of a call, and the predicates that go through them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from strictum.calculus.syntax.embedding import negative
from strictum.calculus.syntax.terms import Const, Parameter, Term, apply
from strictum.calculus.syntax.types import Atom, Type
from strictum.programs.model import And, Call, Equal, Goal
from strictum.programs.negation.bodies import Literal, Mode, names_in
from strictum.programs.negation.draft import Draft
from strictum.programs.negation.runs import Run
from strictum.programs.negation.steps import Steps
from strictum.programs.terms import applied, closure, closure_type, names_of, type_name


class ListType(NamedTuple):
    """`cons` takes all the outputs of one answer, and then the other answers."""

    type: Atom
    nil: Const
    cons: Const


@dataclass(frozen=True)
class Answers:
    """Lists of the answers to a literal.

    Under `pi x\\` a list is a function of x, and `x\\ cons (H x) (T x)` takes it apart.
    """

    literal: Literal
    list: ListType

    @property
    def scope(self) -> Sequence[tuple[Parameter, Type]]:
        outputs = self.literal.outputs
        return [pair for pair in self.literal.scope if any(pair in o.scope for o in outputs)]

    @property
    def type(self) -> Type:
        return closure_type(self.scope, self.list.type)

    @property
    def empty(self) -> Term:
        return closure(self.scope, self.list.nil)

    def starting(self, answer: Sequence[Term], tail: Term) -> Term:
        first = (applied(M, o.scope) for M, o in zip(answer, self.literal.outputs, strict=True))
        return closure(self.scope, apply(self.list.cons, [*first, applied(tail, self.scope)]))


@dataclass(frozen=True)
class Walk:
    """A predicate on the `known` values of a run, and on the answers to its next step."""

    predicate: str
    run: Run
    known: Sequence[Term]
    answers: Answers

    def call(self, *arguments: Term) -> Call:
        return Call(self.predicate, (*self.known, *arguments))


class Lists:
    """`all_p Inputs Before After` adds the answers of p to a list. `collecting` defines it."""

    def __init__(self, draft: Draft, steps: Steps) -> None:
        self._draft, self._steps = draft, steps
        self.collectors: dict[Mode, str] = {}
        self._walks: dict[object, Walk] = {}
        self._type = cache(self._new_type)

    def type_for(self, mode: Mode) -> ListType:
        return self._type(mode.sought(self._draft.program.predicates[mode.predicate].types))

    def _new_type(self, types: tuple[Type, ...]) -> ListType:
        draft, stem = self._draft, "_".join(map(type_name, types)) or "proof"
        list_ = draft.data_type(f"{stem}_list")
        nil = draft.constructor(f"{stem}_nil", [], list_)
        return ListType(list_, nil, draft.constructor(f"{stem}_cons", [*types, list_], list_))

    def collector(self, mode: Mode) -> str:
        if mode not in self.collectors:
            inputs = mode.given(self._draft.program.predicates[mode.predicate].types)
            types = [*inputs, *[self.type_for(mode).type] * 2]
            name = self._draft.predicate(f"all_{mode.predicate.strip('%')}", types, outputs=1)
            self.collectors[mode] = name
        return self.collectors[mode]

    def _answers(self, literal: Literal) -> Answers:
        return Answers(literal, self.type_for(literal.mode))

    def _collected(self, run: Run, answers: Answers, found: Term) -> Goal:
        literal = answers.literal
        arguments = (*run.inputs(literal), answers.list.nil, applied(found, answers.scope))
        return self._steps.within(run, literal, Call(self.collector(literal.mode), arguments))

    def starts_with(self, run: Run, literal: Literal, answer: Sequence[Term]) -> Goal:
        """Unlike the literal itself, this goal never has a second proof."""
        answers = self._answers(literal)
        found, tail = self._draft.fresh(answers.type), self._draft.fresh(answers.type)
        shape = Equal(found, answers.starting(answer, tail), answers.type)
        return And((self._collected(run, answers, found), shape))

    def through(
        self, run: Run, define: Callable[[Walk], None], gathered: Sequence[Term] = ()
    ) -> Goal:
        """Collect the answers to the next step, and walk through them.

        If the run's own answers are `gathered`, the walk takes their list before and after.
        """
        steps = (step for step in run.steps[1:] if not isinstance(step, Equal))
        own = run.case.mode.sought(run.case.arguments) if gathered else ()
        needed = [*names_of([run.pattern]), *names_in(*steps), *names_of(own)]
        types = {n: negative(run.case.origin.types[n]) for n in needed if n in run.values}
        if (key := (run.case, len(run.steps), bool(gathered))) not in self._walks:
            self._walks[key] = self._new_walk(run, types, bool(gathered))
            self._draft.later(lambda: define(self._walks[key]))
        walk = replace(
            self._walks[key], known=[run.term(Parameter(n), A) for n, A in types.items()]
        )
        found = self._draft.fresh(walk.answers.type)
        return And((self._collected(run, walk.answers, found), walk.call(found, *gathered)))

    def _new_walk(self, run: Run, types: dict[str, Type], gathers: bool) -> Walk:
        draft, mode, answers = self._draft, run.case.mode, self._answers(run.literal)
        values = {name: draft.fresh(type_) for name, type_ in types.items()}
        lists = [self.type_for(mode).type] * 2 if gathers else []
        stem = "all" if gathers else "no" if mode.sought(run.case.arguments) else "not"
        wanted = f"{stem}_{mode.predicate.strip('%')}_each"
        name = draft.predicate(wanted, [*types.values(), answers.type, *lists], outputs=gathers)
        return Walk(name, Run(run.case, run.steps, values), list(values.values()), answers)
