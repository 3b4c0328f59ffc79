"""A problem on a forest of its own: its solutions, and its answers with their proofs."""

from __future__ import annotations

from collections.abc import Generator, Mapping
from dataclasses import replace
from typing import NamedTuple

from strictum.core.bindings import resolve, unify
from strictum.core.errors import InputError
from strictum.core.nodes import Term, Unknown, is_ground, size_of, variables
from strictum.relational.language.constraints import Solution, require_constraints
from strictum.relational.language.rules import Goal, Values, pick
from strictum.relational.results import listing
from strictum.relational.results.counting import Counts, CountsBySize
from strictum.relational.search.dovetailing import Pause, Search, each, in_order
from strictum.relational.search.forest import Answer, Forest, Key, Subgoal
from strictum.relational.search.plans import call_of
from strictum.relational.search.problem import Problem
from strictum.relational.search.unfolding import ask, variant_for


def solutions(problem: Problem, size: int | None, kind: type[Forest]) -> Search[Solution]:
    """The solutions of a problem. Unless it has a mode, some may come more than once."""
    asked = problem.asked

    def computed(key: Key) -> Search[Solution]:
        forest = kind(problem.signature, proving=False)
        matches = _matches(forest, key, problem.goals[0])
        return each(lambda match: Solution(resolve(asked, match.bindings)), matches)

    if key := problem.key(size):
        return computed(key)
    if size is None and (key := problem.datalog_key()):
        return in_order(each(lambda found: (sum(map(size_of, found.values)), found), computed(key)))
    return _read_off(problem, asked, size, kind)


def answers(problem: Problem, forest: Forest, size: int | None) -> Search[Answer]:
    """The answers for the problem's first goal, with nothing erased."""
    goal = problem.goals[0]
    if key := problem.key(size):
        subgoal = forest.subgoal(key)
        yield from each(lambda match: subgoal.answer(match.result), _matches(forest, key, goal))
    elif problem.only_goal is not None and not (
        problem.locally_finite or problem.presupposed() or problem.key()
    ):
        variant = variant_for(goal, problem.asked, problem.lemmas, problem.at_risk)
        yield from listing.answers_by_size(forest, variant, size)
    else:
        # The search for answers is fastest if it erases them, so each is derived anew.
        seen = set()
        for found in _read_off(problem, goal.arguments, size, type(forest)):
            if isinstance(found, Pause):
                yield found
            elif found not in seen:
                seen.add(found)
                require_constraints(found.residuals)
                yield from _answers_of(problem, forest, Goal(goal.relation, found.values))


def counts(problem: Problem, forest: Forest) -> Search[int]:
    """The number of derivations of each answer."""
    totals = Counts(forest)
    for answer in answers(problem, forest, None):
        yield answer if isinstance(answer, Pause) else (yield from totals.count(answer))


def count(problem: Problem, size: int | None, kind: type[Forest]) -> Generator[Pause, None, int]:
    if size is not None:
        return (yield from counts_by_size(problem, size, kind)).total
    forest, total = kind(problem.signature), 0
    if problem.key():
        for part in counts(problem, forest):
            if isinstance(part, Pause):
                yield part
            else:
                total += part
        return total
    root = _ask(problem, forest, problem.asked)
    while forest.advance():
        # Each level is counted, since a cycle among the first few already settles it.
        yield from forest.finish_level()
        totals, total = Counts(forest), 0
        for answer in listing.unconditional(root):
            total += yield from totals.count(answer)
    return total


def counts_by_size(
    problem: Problem, size: int, kind: type[Forest]
) -> Generator[Pause, None, CountsBySize]:
    forest = kind(problem.signature, bound=size)
    root = _ask(problem, forest, problem.asked)
    while forest.advance():
        yield from forest.finish_level()
    taken = CountsBySize(forest, listing.unconditional(root), size)
    yield from taken.take()
    return taken


def _ask(problem: Problem, forest: Forest, shown: Values) -> Subgoal:
    return ask(forest, problem.clause(shown), problem.asked, problem.lemmas, problem.at_risk)


def _read_off(
    problem: Problem, shown: Values, size: int | None, kind: type[Forest]
) -> Search[Solution]:
    forest = kind(problem.signature, proving=False, bound=size)
    found = listing.values_by_size(forest, _ask(problem, forest, shown), size)
    return each(Solution.standardized, found)


def _answers_of(problem: Problem, forest: Forest, instance: Goal) -> Search[Answer]:
    if (alone := replace(problem, goals=[instance])).key():
        return answers(alone, forest, None)
    if not is_ground(instance.arguments):
        raise InputError(f"too little is known to derive {instance}")
    variant = variant_for(instance, (), problem.lemmas, problem.at_risk)
    return listing.answers_by_size(forest, variant, None)


class _Match(NamedTuple):
    result: Values
    bindings: Mapping[Unknown, Term]


def _matches(forest: Forest, key: Key, goal: Goal) -> Search[_Match]:
    """The answers of a subgoal that fit the outputs of its goal."""
    outputs = pick(goal.arguments, call_of(key).mode, "-")
    is_test = is_ground(outputs)
    is_free = outputs == tuple(variables(outputs))
    for result in forest.stream(forest.subgoal(key)):
        if isinstance(result, Pause):
            yield result
            continue
        bindings = dict(zip(outputs, result, strict=True)) if is_free else {}
        if is_free or unify(outputs, result, bindings):
            yield _Match(result, bindings)
            if is_test:
                return
