"""Why a goal has no derivation, read off the tables of any calculus."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import NamedTuple

from strictum.core.bindings import Bindings, rename, resolve, unify
from strictum.core.nodes import Hole, is_ground, is_variable, parts, variables
from strictum.documents.commentary import Failure
from strictum.relational.language.clauses import Premise, Role, flatten
from strictum.relational.language.constraints import Solution, TooLittleKnownError, equal
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import INPUTS, UNCOMPUTED, Σ, Goal, Rule, Values, pick
from strictum.relational.language.sorting import guarded
from strictum.relational.queries import Query
from strictum.relational.search.compiling import Plan, Step
from strictum.relational.search.forest import Forest, Key
from strictum.relational.search.plans import call_of, key_for
from strictum.relational.values.states import Meta

# Every attempt is known to fail, so a sample of them is enough to pick one to show.
_ATTEMPTS_PER_RULE = 64


def evaluated(goal: Goal, signature: object) -> Goal:
    """With a value for each operation in it, if they have any."""
    terms = goal.terms
    if UNCOMPUTED in variables(terms):
        with suppress(TooLittleKnownError):
            unknowns = [v for v in variables(terms) if v is not UNCOMPUTED]
            holes = {name: Hole() for name in ("value", *unknowns)}
            asked = Query(signature, [equal(holes["value"], rename(terms, holes))], holes)
            for values, _ in islice(asked.solutions(), 1):
                names = {v: u for u, v in zip(unknowns, values[1:], strict=True) if is_variable(v)}
                return Goal(goal.relation, rename(values[0], names))
    return goal


def failures(forest: Forest, goal: Goal) -> list[Failure]:
    """For a goal that fails, the path down to the deepest premise that is to blame.

    At each step the path follows the attempt that came closest, of those that do not
    come back to a goal on the path.
    """
    path, visited = [Failure(None, goal)], set()
    while isinstance((goal := path[-1].goal).relation, Judgment):
        visited.add(_variant(goal))
        key = key_for(goal.relation, goal.arguments, lemmas=True)
        if key and (instead := _instead(forest, key)) is not None:
            return [*path[:-1], path[-1]._replace(instead=instead)]
        found = (
            _planned_attempts(forest, key, goal)
            if key
            else _searched_attempts(forest.signature, goal)
        )
        attempts = [
            attempt
            for attempt in found
            if attempt.has_answers or _variant(attempt.failure.goal) not in visited
            if attempt.held or not _is_not_meant(attempt.failure.goal)
        ]
        if not attempts:
            break
        path.append(max(attempts, key=partial(_closeness, goal)).failure)
        if path[-1].instead is not None:
            break
    return path


def _is_not_meant(premise: Goal) -> bool:
    return premise.relation.is_not_meant_for(*premise.arguments)


def _variant(goal: Goal) -> object:
    """What identifies the subgoal of a goal."""
    key = key_for(goal.relation, goal.arguments, lemmas=True)
    return key or (goal.relation, Solution(goal.arguments).standardized())


def _instead(forest: Forest, key: Key) -> Goal | None:
    return next(
        (call_of(key).goal(key[1:], found) for found in forest.results(forest.subgoal(key))), None
    )


class _Attempt(NamedTuple):
    """So many premises `held` before the `failure`."""

    held: int
    failure: Failure
    has_answers: bool


def _closeness(goal: Goal, attempt: _Attempt) -> tuple[int, bool, int, bool]:
    """Most premises first. Then the rule that is meant for such a goal, and says most about it."""
    assert attempt.failure.rule
    assert isinstance(goal.relation, Judgment)
    clause = flatten(attempt.failure.rule)
    # The metavariables of a variation have no sorts, but those of the original still tell.
    namesakes = (rule for rule in goal.relation.origin.rules if rule.name == clause.rule.name)
    is_meant = flatten(next(namesakes, clause.rule)).accepts(goal.arguments)
    sides = zip(clause.conclusion, goal.arguments, strict=True)
    given = [part for pattern, value in sides if is_ground(value) for part in parts(pattern)]
    detail = sum(not is_variable(part) for part in given)
    return attempt.held, is_meant, detail, isinstance(attempt.failure.goal.relation, Judgment)


def _planned_attempts(forest: Forest, key: Key, goal: Goal) -> Iterator[_Attempt]:
    call, inputs = call_of(key), key[1:]
    arguments = call.goal(inputs, (Hole(),) * call.mode.count("-")).arguments
    for plan in call.plans:
        known, patterns = {Σ: forest.signature}, pick(plan.clause.conclusion, call.mode, "+")
        is_rule = not plan.clause.is_facts
        if is_rule and plan.clause.accepts(arguments) and unify(patterns, inputs, known):
            for attempt in islice(_dead_ends(forest, plan, 0, known), _ATTEMPTS_PER_RULE):
                yield attempt._replace(failure=_informed(attempt.failure, plan, known, goal))


def _informed(failure: Failure, plan: Plan, known: Bindings, goal: Goal) -> Failure:
    """A plan ignores the outputs that were asked for, but they tell of its metavariables."""
    asked, premise = dict(known), failure.goal
    if not unify(plan.clause.conclusion, goal.arguments, asked):
        asked = known
    arguments = resolve(premise.arguments, asked)
    metas = {v: Hole() for v in variables(arguments) if isinstance(v, Meta)}
    if isinstance(premise.relation, Judgment):
        arguments = rename(arguments, metas)
    return failure._replace(goal=Goal(premise.relation, arguments))


def _solutions(forest: Forest, step: Step, arguments: Values) -> Iterable[Values]:
    inputs = pick(arguments, step.mode, INPUTS)
    if step.call:
        return forest.results(forest.subgoal((step.call, *inputs)))
    return step.function(*inputs) or ()


def _dead_ends(forest: Forest, plan: Plan, at: int, known: Bindings) -> Iterator[_Attempt]:
    """Each way to get stuck from this step on."""
    step, stuck, has_answers = plan.steps[at], True, False
    arguments = resolve(step.premise.arguments, known)
    for outputs in _solutions(forest, step, arguments):
        has_answers = True
        if unify(pick(arguments, step.mode, "-"), outputs, extended := dict(known)):
            stuck = False
            yield from _dead_ends(forest, plan, at + 1, extended)
    if stuck:
        held = sum(earlier.premise.role is Role.STEP for earlier in plan.steps[:at])
        goal = Goal(step.premise.relation, arguments)
        failure = Failure(plan.clause.rule, goal, step.premise.written)
        yield _Attempt(held, failure, has_answers)


def _searched_attempts(signature: object, goal: Goal) -> Iterator[_Attempt]:
    """For each rule, the first premise that cannot hold together with those before it."""
    assert isinstance(goal.relation, Judgment)
    for rule in goal.relation.defined_rules:
        _, conclusion, premises = guarded(flatten(rule)).renamed(signature)
        bindings: Bindings = {}
        if not unify(conclusion, goal.arguments, bindings):
            continue
        known = general = resolve(tuple(premise.arguments for premise in premises), bindings)
        for at in range(len(premises)):
            found = _first(signature, premises[: at + 1], general)
            if found is None:
                failure = _blamed(signature, rule, premises[: at + 1], known)
                held = sum(earlier.role is Role.STEP for earlier in premises[:at])
                yield _Attempt(held, failure, failure.instead is not None)
                break
            known = found


def _blamed(signature: object, rule: Rule, premises: Sequence[Premise], known: Values) -> Failure:
    """The last premise; or if that holds by itself, a test that was waiting for it."""
    *earlier, last = premises
    goal = Goal(last.relation, known[len(earlier)])
    if (alone := _first(signature, [last], (goal.arguments, *known))) is None:
        return Failure(rule, goal, last.written)
    for premise, arguments in zip(earlier, alone[1:], strict=False):
        if _first(signature, [premise], (arguments,)) is None:
            return Failure(rule, Goal(premise.relation, arguments), premise.written)
    return Failure(rule, goal, last.written, Goal(last.relation, alone[0]))


def _first(signature: object, premises: Sequence[Premise], arguments: Values) -> Values | None:
    """What some solution of the premises makes of the arguments, of which theirs come first."""
    holes = {variable: Hole() for variable in variables(arguments)}
    shown = rename(arguments, holes)
    goals = [Goal(premise.relation, terms) for premise, terms in zip(premises, shown, strict=False)]
    try:
        solution = next(Query(signature, goals, holes).solutions(), None)
    except TooLittleKnownError:
        return arguments
    if solution is None:
        return None
    values = solution.renamed({unknown: Hole() for unknown in solution.unknowns}).values
    return rename(arguments, dict(zip(holes, values, strict=True)))  # type: ignore[no-any-return]
