"""Why a goal has no derivation, read off the tables of any calculus."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from kanren import reify

from strictum.relational.forest import Forest
from strictum.relational.plans import Plan, Step, call_for, pick
from strictum.relational.rules import Goal, Rule
from strictum.relational.states import State

# Every attempt is known to fail, so a sample of them is enough to pick one to show.
_ATTEMPTS_PER_RULE = 64


class Failure(NamedTuple):
    """A premise of `rule` that fails; the goal that was asked has no rule.

    `written` is the premise, expression or lemma as it stands in the table. `instead`
    is an instance of the goal that does hold, if only its outputs are wrong.
    """

    rule: Rule | None
    goal: Goal
    written: object = None
    instead: Goal | None = None


def failures(forest: Forest, goal: Goal) -> list[Failure]:
    """For a goal that fails, the path down to the deepest premise that is to blame.

    At each step the path follows the attempt that got furthest through its rule.
    """
    path = [Failure(None, goal)]
    while call := call_for(path[-1].goal, lemmas=True):
        inputs = pick(path[-1].goal.arguments, call.mode, "+")
        for outputs in forest.answers((call, inputs)):
            return [*path[:-1], path[-1]._replace(instead=call.goal(inputs, outputs))]
        attempts = [
            (progress, Failure(plan.rule, _instance(step, reached), step.premise.written))
            for plan in reversed(call.plans(inputs))
            if plan.match(state := State(forest.start), inputs)
            for progress, step, reached in islice(
                _dead_ends(forest, plan, 0, state), _ATTEMPTS_PER_RULE
            )
        ]
        if not attempts:
            break
        path.append(max(attempts, key=lambda attempt: attempt[0])[1])
    return path


def _instance(step: Step, state: State) -> Goal:
    return Goal(step.premise.goal.relation, reify(step.premise.goal.arguments, state))


def _dead_ends(
    forest: Forest, plan: Plan, at: int, state: State
) -> Iterator[tuple[tuple[int, bool], Step, State]]:
    """Each way to get stuck, scored by the premises that held and the kind of the next."""
    step, stuck = plan.steps[at], True
    inputs = step.inputs(state)
    solutions: Any = step.solve(*inputs) if step.solve else forest.answers((step.call, inputs))
    for outputs in solutions:
        if step.match(extended := State(state), outputs):
            stuck = False
            yield from _dead_ends(forest, plan, at + 1, extended)
    if stuck:
        held = sum(earlier.shown for earlier in plan.steps[:at])
        yield (held, step.call is not None), step, state
