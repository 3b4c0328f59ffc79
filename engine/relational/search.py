"""The search for goals whose inputs have holes: best first, by the size of the answer.

A state is the answer so far with the goals that remain. Filling a hole never
makes an answer smaller, so answers leave the agenda in order of size.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import Any, TypeAlias

from kanren import reify, unify

from strictum.core.budget import spend
from strictum.core.errors import InputError
from strictum.core.nodes import is_ground, size_of, variables
from strictum.relational.forest import Forest
from strictum.relational.plans import call_for, flatten, pick
from strictum.relational.rules import Σ, Condition, Goal, Judgment, Kind, Rule, Values
from strictum.relational.states import Meta, State

# One way to prove a goal: what it binds, and the goals that take its place.
Move: TypeAlias = tuple[State, Sequence[Goal]]

_URGENCY = {Kind.PROVISO: 0, Kind.ELLIPSIS: 0, Kind.FIGURE: 1, Kind.GRAMMAR: 2}
_FREE_UNFOLDINGS = 8


def search(forest: Forest, goals: Sequence[Goal], holes: Values, lemmas: bool) -> Iterator[Values]:
    """The distinct values of `holes` for which all goals hold, smallest first."""
    # A branch that unfolds figures for this long without filling a hole falls back in
    # the queue. That keeps the search fair when a table loops.
    patience = _FREE_UNFOLDINGS + 2 * sum(size_of(goal.arguments) for goal in goals)
    newest = count(0, -1)
    agenda: list[Any] = [(size_of(holes), 0, 0, holes, tuple(goals), None)]
    seen = set()
    while agenda:
        spend()
        cost, _, idle, holes, goals, chosen = heappop(agenda)
        if not goals:
            if holes not in seen:
                seen.add(holes)
                yield holes
            continue
        at, moves, unfolds = chosen = chosen or _select(forest, goals, lemmas)
        if (move := next(moves, None)) is None:
            continue
        state, premises = move
        filled = reify(holes, state) if state else holes
        growth = size_of(filled) - size_of(holes) if state else 0
        waited = idle + unfolds if filled == holes else 0
        remaining = (*goals[:at], *premises, *goals[at + 1 :])
        if state:
            remaining = tuple([Goal(g.relation, reify(g.arguments, state)) for g in remaining])
        heappush(agenda, (cost, next(newest), idle, holes, goals, chosen))
        cost += growth + (waited > patience)
        heappush(agenda, (cost, next(newest), waited, filled, remaining, None))


def _select(
    forest: Forest, goals: Sequence[Goal], lemmas: bool
) -> tuple[int, Iterator[Move], bool]:
    """The goal to work on, its moves, and whether they unfold a figure.

    A goal that can be solved outright goes first, since it only branches finitely.
    """
    candidates = []
    for at, goal in enumerate(goals):
        if solved := solve_outright(forest, goal, lemmas):
            return at, matching(*solved), False
        judgment = goal.relation
        if isinstance(judgment, Judgment) and all(
            is_ground(goal.arguments[position]) for position in judgment.needs
        ):
            candidates.append((_URGENCY[judgment.kind], at, judgment))
    if not candidates:
        stuck = goals[0].relation
        name = stuck.name if isinstance(stuck, Judgment) else stuck.notation
        raise InputError(f"too little is known to search for {name}: give its contexts")
    _, at, judgment = min(candidates)
    moves = unfold(goals[at], forest.start, lemmas)
    return at, moves, judgment.kind is Kind.FIGURE


def solve_outright(
    forest: Forest, goal: Goal, lemmas: bool
) -> tuple[Values, Iterable[Values]] | None:
    """The outputs of a goal and their solutions, if enough is known for one of its modes."""
    relation, arguments = goal.relation, goal.arguments
    if isinstance(relation, Condition):
        for mode, solve in relation.modes.items():
            if is_ground(pick(arguments, mode, "+")):
                solutions = solve(*pick(arguments, mode, "+?"))
                if solutions is not None:
                    return pick(arguments, mode, "-"), solutions
    elif call := call_for(goal, lemmas):
        answers = forest.answers((call, pick(arguments, call.mode, "+")))
        return pick(arguments, call.mode, "-"), answers
    return None


def matching(outputs: Values, solutions: Iterable[Values]) -> Iterator[Move]:
    for solution in solutions:
        spend()
        if (state := unify(outputs, solution, State())) is not False:
            yield state, ()


def unfold(
    goal: Goal, start: State, lemmas: bool | None, only: Rule | None = None
) -> Iterator[Move]:
    """Apply each rule to a goal. With `lemmas` at `None`, even the guides are left out."""
    judgment: Any = goal.relation
    if (clauses := judgment.compiled.get(lemmas)) is None:
        used = [] if lemmas is None else [x for x in judgment.lemmas if lemmas or x.guide]
        clauses = []
        for rule in judgment.rules:
            conclusion, premises = flatten(rule, used)
            goals = [premise.goal for premise in premises]
            own = variables((conclusion, *(premise.arguments for premise in goals)))
            clauses.append((rule, conclusion, goals, [meta for meta in own if meta is not Σ]))
        judgment.compiled[lemmas] = clauses
    for rule, conclusion, goals, own in clauses:
        if only in (None, rule) and (state := unify(conclusion, goal.arguments, start)):
            # Renaming after the match saves doing it for rules that do not apply.
            state.update((meta, Meta()) for meta in own if meta not in state)
            yield state, goals
