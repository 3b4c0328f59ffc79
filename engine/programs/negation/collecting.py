"""The clauses of all_p, which adds each answer of p to a list, once for each way it is found."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from strictum.calculus.syntax.terms import Term, apply
from strictum.programs.heads import any_goal, upper_bound
from strictum.programs.horn import alternatives
from strictum.programs.model import TRUE, And, Call, Goal
from strictum.programs.negation.bodies import Mode
from strictum.programs.negation.cases import Case
from strictum.programs.negation.helpers import Head
from strictum.programs.negation.lists import Walk
from strictum.programs.negation.runs import Run
from strictum.programs.negation.steps import Region, regions
from strictum.programs.negation.synthesis import Synthesis


class _Outcome(NamedTuple):
    """If the goal holds, this is the list. Of the outcomes of a run, exactly one applies."""

    goal: Goal
    answers: Term


class Collecting:
    def __init__(self, synthesis: Synthesis) -> None:
        self._synthesis, self._draft = synthesis, synthesis.draft
        self._steps, self._lists = synthesis.steps, synthesis.lists
        self._piece = cache(self._new_piece)

    def finish(self) -> None:
        """Write all that has been called so far, and all that this calls."""
        defined: set[Mode] = set()
        self._draft.finish()
        while wanted := [mode for mode in self._lists.collectors if mode not in defined]:
            for mode in wanted:
                defined.add(mode)
                self._define(self._lists.collector(mode), self._synthesis.cases.of[mode])
            self._draft.finish()

    def _define(self, name: str, cases: Sequence[Case], *, is_total: bool = True) -> None:
        """Unless it `is_total`, it is only called on inputs that one of the cases matches."""
        draft, helpers = self._draft, self._synthesis.helpers
        *types, list_, _ = draft.predicates[name].types
        bounds, before = [upper_bound(case.head) for case in cases], draft.fresh(list_)
        space = self._steps.space(types, bounds)
        found = regions(space, bounds, (), exclusive=True)
        is_divided = found is not None
        for patterns, matching in found or [Region([any_goal(space)], list(range(len(cases))))]:
            for head in helpers.heads(space, patterns) if matching or is_total else ():
                rivals = [cases[at] for at in matching]
                for goal, after in self._in_turn(rivals, head, before, is_divided):
                    draft.add(name, [*head.arguments, before, after], And((*head.conditions, goal)))

    def _in_turn(
        self, cases: list[Case], head: Head, before: Term, do_match: bool
    ) -> list[_Outcome]:
        """Among rivals, a case with several outcomes gets a predicate, lest they multiply."""
        goals = []
        for case in cases:
            run = Run(case, case.steps)
            outcomes = self._outcomes(run.matched(case.head, head), before) if do_match else []
            if not cases[1:]:
                return outcomes
            if len(outcomes) != 1:
                after = self._draft.fresh(self._lists.type_for(case.mode).type)
                piece = self._piece(case, not do_match)
                outcomes = [_Outcome(Call(piece, (*head.arguments, before, after)), after)]
            ((goal, before),) = outcomes
            goals.append(goal)
        return [_Outcome(And(tuple(goals)), before)]

    def _new_piece(self, case: Case, is_total: bool) -> str:
        whole = self._lists.collector(case.mode)
        return self._draft.helper(
            f"{self._draft.wanted[whole]}_clause",
            self._draft.predicates[whole].types,
            lambda name: self._define(name, [case], is_total=is_total),
            outputs=1,
        )

    def _outcomes(self, run: Run, before: Term) -> list[_Outcome]:
        synthesis, mode = self._synthesis, run.case.mode
        list_ = self._lists.type_for(mode)
        if not run.steps:
            types = mode.sought(self._draft.program.predicates[mode.predicate].types)
            outputs = map(run.term, mode.sought(run.case.arguments), types)
            return [_Outcome(TRUE, apply(list_.cons, [*outputs, before]))]
        if run.calls and not synthesis.has_one_proof(run.literal):
            after = self._draft.fresh(list_.type)
            return [_Outcome(self._lists.through(run, self._define_walk, [before, after]), after)]
        found = [_Outcome(synthesis.fails(run, run.steps[0]), before)]
        if not run.has_outputs:
            found += self._after(synthesis.holds(run, run.steps[0]), [run.rest], before)
        else:
            for answers, conditions, going in self._steps.branches([run], failing=False) or ():
                reached = And((synthesis.gives(run, run.literal, answers), *conditions))
                found += self._after(reached, going, before)
        return [outcome for outcome in found if alternatives(outcome.goal)]

    def _after(self, reached: Goal, going: Sequence[Run], before: Term) -> list[_Outcome]:
        outcomes = self._outcomes(going[0], before) if going else [_Outcome(TRUE, before)]
        return [_Outcome(And((reached, goal)), answers) for goal, answers in outcomes]

    def _define_walk(self, walk: Walk) -> None:
        """The run goes on with each answer in the list."""
        draft, list_ = self._draft, self._lists.type_for(walk.run.case.mode).type
        before, last, tail = draft.fresh(list_), draft.fresh(list_), draft.fresh(walk.answers.type)
        draft.add(walk.predicate, walk.call(walk.answers.empty, before, before).arguments, TRUE)
        for answers, conditions, going in self._steps.branches([walk.run], failing=False) or ():
            head = walk.call(walk.answers.starting(answers, tail), before, last)
            for goal, after in self._after(And(tuple(conditions)), going, before):
                draft.add(walk.predicate, head.arguments, And((goal, walk.call(tail, after, last))))
