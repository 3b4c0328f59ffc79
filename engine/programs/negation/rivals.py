"""Runs that start by asking the same question, and so are told apart by its answer."""

from collections.abc import Sequence
from dataclasses import replace

from strictum.programs.model import Call
from strictum.programs.negation.runs import Run
from strictum.programs.negation.uniqueness import Uniqueness


def asking(runs: Sequence[Run]) -> list[Run]:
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
