"""The clauses of not_p: for each region of goals, every case that matches there fails.

In a mode with outputs the same clauses define no_p, which says that there is no answer.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from strictum.calculus.syntax.terms import Term
from strictum.programs.heads import any_goal, upper_bound
from strictum.programs.model import FALSE, TRUE, And, Call, Equal, Goal, Or
from strictum.programs.negation.bodies import AllOf, AnyOf, Literal, Mode, NoneOf, calls, names_in
from strictum.programs.negation.cases import Case, Cases
from strictum.programs.negation.disequality import Disequality
from strictum.programs.negation.helpers import Helpers
from strictum.programs.negation.lists import Lists, Walk
from strictum.programs.negation.runs import Run, Step, asking_runs, exclusive_tests, same_question
from strictum.programs.negation.steps import Steps, regions, takes_any_answer
from strictum.programs.negation.termination import may_loop
from strictum.programs.negation.uniqueness import Uniqueness
from strictum.programs.terms import names_of


class Synthesis:
    """`negated` has a name for each mode. Its clauses are written once it is called."""

    def __init__(self, helpers: Helpers, cases: Cases, keep_hypotheses: bool) -> None:
        self.helpers, self.cases, self.draft = helpers, cases, helpers.draft
        self.steps = Steps(helpers, cases, keep_hypotheses)
        self.lists = Lists(self.draft, self.steps)
        self._disequality, self.uniqueness = Disequality(helpers), Uniqueness(cases)
        self._may_loop = may_loop(cases.of)
        self.negated: dict[Mode, str] = {}
        self._called: set[Mode] = set()
        for mode in cases.of:
            source = self.draft.program.predicates[mode.predicate]
            has_outputs = bool(mode.sought(source.types))
            wanted = f"{'no' if has_outputs else 'not'}_{source.name.strip('%')}"
            self.negated[mode] = self.draft.predicate(wanted, mode.given(source.types))
            if has_outputs:
                self.draft.helpers.add(self.negated[mode])
            if has_outputs and source.commits and not self.uniqueness.holds(mode):
                reason = (
                    f"{source.name} may have several answers, and %deterministic keeps the first"
                )
                raise cases.refusal(mode, reason)

    def negation(self, mode: Mode) -> str:
        if mode not in self._called:
            self._called.add(mode)
            self.draft.later(lambda: self._define(self.negated[mode], self.cases.of[mode]))
        return self.negated[mode]

    def _define(self, name: str, cases: Sequence[Case]) -> None:
        draft, types = self.draft, self.draft.predicates[name].types
        bounds = [upper_bound(case.head) for case in cases]
        space, runs = self.steps.space(types, bounds), [Run(case, case.steps) for case in cases]
        facts = {n for n, r in enumerate(runs) if not r.steps and r.needs_no_equation(r.case.head)}
        found = regions(space, bounds, facts, exclusive=self.helpers.exclusive)
        if found is None:  # Then the cases are negated one by one.
            pieces = [draft.predicate(f"{draft.wanted[name]}_clause", types) for _ in cases]
            for piece, case in zip(pieces, cases, strict=True):
                self._define(piece, [case])
            arguments = tuple(self.helpers.head(space, any_goal(space)).arguments)
            draft.add(name, arguments, And(tuple(Call(piece, arguments) for piece in pieces)))
        for patterns, matching in found or ():
            for head in self.helpers.heads(space, patterns):
                failure = self._all_fail([runs[n].matched(cases[n].head, head) for n in matching])
                draft.add(name, head.arguments, And((*head.conditions, failure)))

    def _all_fail(self, runs: Sequence[Run]) -> Goal:
        asking = asking_runs(runs) if runs[1:] else []
        for leader in (run for run in asking if run.has_outputs and self._has_one_answer(run)):
            group = same_question(leader, asking)
            if len(group) > 1 and (goal := self._fail_on_the_answer(list(group.values()))):
                return And((goal, self._all_fail([run for run in runs if run not in group])))
        # Only where the test would be asked to hold anyway.
        asking = [run for run in asking if any(map(self._must_wait, run.steps[1:]))]
        for at in range(len(asking) - 1):
            if len(tested := exclusive_tests(asking[at:], self.uniqueness)) > 1:
                none = And(tuple(self.fails(run, run.literal) for run in tested))
                one = (And((self.holds(r, r.literal), self._run_fails(r.rest))) for r in tested)
                others = [run for run in runs if run not in tested]
                return And((Or((none, *one)), self._all_fail(others)))
        return And(tuple(map(self._run_fails, runs)))

    def _has_one_answer(self, run: Run) -> bool:
        return not run.calls or self.uniqueness.holds(run.literal.mode)

    def _must_wait(self, step: Step) -> bool:
        """A step that may loop is only taken where the program would have reached it."""
        called = () if isinstance(step, Equal) else calls(step)
        return self.helpers.exclusive or any(each.mode in self._may_loop for each, _ in called)

    def _run_fails(self, run: Run) -> Goal:
        options: list[Goal] = []
        while run.steps:
            step, earlier = run.steps[0], run.skipped if self._must_wait(run.steps[0]) else ()
            reached = [self.holds(run, each) for each in earlier]
            if run.has_outputs and _depends_on_the_answer(run):
                run = replace(run, skipped=()) if earlier else run
                if self._has_one_answer(run):
                    failure = self._fail_on_the_answer([run])
                else:
                    failure = self.lists.through(run, self._define_walk)
                assert failure
                return Or((*options, And((*reached, failure))))
            options.append(And((*reached, self.fails(run, step))))
            run = replace(run.rest, skipped=(*run.skipped, step))
        return Or(tuple(options))

    def _fail_on_the_answer(self, runs: Sequence[Run]) -> Goal | None:
        run, literal = runs[0], runs[0].literal
        if (branches := self.steps.branches(runs, failing=True)) is None:
            return None
        options = (
            And((self.gives(run, literal, answers), *conditions, self._all_fail(going)))
            for answers, conditions, going in branches
        )
        return Or((self.fails(run, literal), *options))

    def _define_walk(self, walk: Walk) -> None:
        """The run fails on each answer in the list."""
        self.draft.add(walk.predicate, walk.call(walk.answers.empty).arguments, TRUE)
        for answers, conditions, going in self.steps.branches([walk.run], failing=True) or ():
            tail = self.draft.fresh(walk.answers.type)
            body = And((*conditions, self._all_fail(going), walk.call(tail)))
            head = walk.call(walk.answers.starting(answers, tail))
            self.draft.add(walk.predicate, head.arguments, body)

    def holds(self, run: Run, step: Step) -> Goal:
        """With whatever outputs."""
        match step:
            case Equal():
                return step
            case AllOf(parts):
                return And(tuple(self.holds(run, part) for part in parts))
            case NoneOf(parts):
                return self.fails(run, AnyOf(parts))
            case AnyOf(parts):
                options = []
                for at, part in enumerate(parts):
                    earlier = parts[:at] if self.helpers.exclusive else ()
                    options.append(And((self.fails(run, AnyOf(earlier)), self.holds(run, part))))
                return Or(tuple(options))
        return self.gives(run, step, [self.draft.fresh(output.type) for output in step.outputs])

    def _succeeds(self, run: Run) -> Goal:
        if not run.steps:
            return TRUE
        if not run.has_outputs:
            return And((self.holds(run, run.steps[0]), self._succeeds(run.rest)))
        options = (
            And(
                (self.steps.gives(run, run.literal, answers), *conditions, self._succeeds(going[0]))
            )
            for answers, conditions, going in self.steps.branches([run], failing=False) or ()
            if going
        )
        return Or(tuple(options))

    def gives(self, run: Run, literal: Literal, answer: Sequence[Term]) -> Goal:
        if self.helpers.exclusive and not self.has_one_proof(literal):
            return self.lists.starts_with(run, literal, answer)
        return self.steps.gives(run, literal, answer)

    def has_one_proof(self, literal: Literal) -> bool:
        return isinstance(literal.atom, Equal) or self.uniqueness.has_one_proof(literal.mode)

    def fails(self, run: Run, step: Step) -> Goal:
        """A test does not hold, or a step with outputs has no answer at all."""
        match step:
            case Equal(left, right, type_):
                return self._disequality.differ(left, right, type_)
            case AnyOf(parts):
                return And(tuple(self.fails(run, part) for part in parts))
            case AllOf(parts):
                return self._run_fails(replace(run, steps=parts, skipped=()))
            case NoneOf(parts):
                ways = (part.parts if isinstance(part, AllOf) else (part,) for part in parts)
                return Or(tuple(self._succeeds(replace(run, steps=steps)) for steps in ways))
        program = self.draft.program
        if isinstance(step.atom, Call) and (
            built_in := program.predicates[step.atom.predicate].built_in
        ):
            opposites = [] if step.outputs else built_in.opposites
            return Or(tuple(Call(each.name(program.names), run.inputs(step)) for each in opposites))
        if isinstance(step.atom, Call):
            return self.steps.within(run, step, Call(self.negation(step.mode), run.inputs(step)))
        equation = run.goal(step.atom)
        assert isinstance(equation, Equal)
        return FALSE if step.outputs else self.steps.within(run, step, self.fails(run, equation))


def _depends_on_the_answer(run: Run) -> bool:
    later = names_in(*(step for step in run.steps[1:] if not isinstance(step, Equal)))
    return not (takes_any_answer(run) and set(names_of([run.pattern])).isdisjoint(later))
