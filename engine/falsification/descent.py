"""A depth-first search for ground answers, in which choosers order the rules and share the size.

It backtracks as SLD resolution does, on the same compiled rules, but it only has to be sound.
So it gives up on a goal that takes long for its size, and makes up what the goals leave open.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import closing
from enum import Enum, auto
from functools import cache, partial
from itertools import islice
from typing import NamedTuple, TypeAlias

from toolz import dissoc

from strictum.core.budget import spend
from strictum.core.nodes import parts, size_of
from strictum.falsification.blanks import Blanks, owners_in
from strictum.falsification.candidates import RuleIndex, unknown_among
from strictum.falsification.choosers import WHOLE, Chooser
from strictum.relational.language.clauses import Premise, solutions_of
from strictum.relational.language.constraints import Residual, Solution, TooLittleKnownError
from strictum.relational.language.embedding import Embedded
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Σ, Condition, Goal, Kind, Relation, Values, pick
from strictum.relational.language.sorting import guarded, sorts_at_risk, strays
from strictum.relational.search.backtracking import Backtracking, Delayed
from strictum.relational.search.forest import Forest
from strictum.relational.search.plans import call_of, key_for
from strictum.relational.search.problem import clause_of
from strictum.relational.search.resolvents import Goals, Procedure, Resolvents
from strictum.relational.search.trail import (
    FREE,
    Ref,
    Refs,
    followed,
    free_refs,
    freeze,
    thaw,
    unify,
)

# Limits before a restart, multiplied by `patience`. They do not affect soundness.
_GRACE, _MOVES_PER_FUEL = 20, 10  # A goal may take this many moves, and more for its fuel.
_OPTIONS = 64  # The most solutions of a condition to choose among, if they come lazily.
_DEEPEST = 5000  # Choice points on one branch.

_MOVES = range(32)  # The moves between two pauses.

_POSTPONED = Relation()

Call: TypeAlias = tuple[Procedure, Values]
"""A goal before it has a chooser: the procedure that solves it, and its arguments."""


class _Goal(NamedTuple):
    """A goal on the stack of a descent. Its arguments are terms on the trail."""

    solver: Procedure
    arguments: Values
    chooser: Chooser
    rest: Goals


class Order(Enum):
    """The order in which a descent takes its goals.

    In the `CAUTIOUS` order, a goal that would guess among rules waits while another can go on. Then
    the one with the fewest guesses is next, whichever premise it comes from.
    """

    WRITTEN = auto()
    LAST_FIRST = auto()
    CAUTIOUS = auto()


class Case(NamedTuple):
    """Values for the metavariables, the `root` of the choices that led to them, and their `aim`.

    A case that was found by mutation has no choices.
    """

    values: Values
    root: Chooser | None
    aim: Values | None = None
    order: Order = Order.WRITTEN

    @property
    def size(self) -> int:
        return sum(map(size_of, self.values))


class Descent(Backtracking):
    """Finds ground values for the `metas` of some goals.

    The `others` are goals that only serve to infer sorts. With more `patience`, it gives up later.
    `is_cut` says whether it has left out anything that a chooser wanted. `has_sampled` says whether
    it has filled a blank, whose grammar is only a sample of its possible values.
    """

    _stacked = _Goal._make

    def __init__(
        self,
        signature: object,
        goals: Sequence[Goal],
        metas: Values,
        others: Sequence[Goal] = (),
        order: Order = Order.WRITTEN,
    ) -> None:
        super().__init__(signature)
        self.metas, self._is_cautious = metas, order is Order.CAUTIOUS
        goals = last_first(goals) if order is Order.LAST_FIRST else goals
        self.patience, self.moves, self.is_cut, self.has_sampled = 1, 0, False, False
        filling = {
            (g.relation, g.terms): g for goal in goals for g in goal.relation.fills(*goal.terms)
        }
        goals = [*goals, *dissoc(filling, *((g.relation, g.terms) for g in goals)).values()]
        self._clause, self._blanks = clause_of(goals, metas), Blanks([*goals, *others], metas)
        self._at_risk, self._strays = sorts_at_risk(self._clause), strays(self._clause)
        self._clause = guarded(self._clause, at_risk=self._at_risk)
        # Each goal gets a turn. So do inventing the inputs, and filling the blanks.
        self._turns = len(goals) + len(others) + 2
        figures = figures_among(self._clause.premises)
        self._main = min(figures, default=0)
        # In the cautious order, blanks are only filled after the last judgment.
        self._unsettled = figures[:-1] if self._is_cautious else []
        self._solvers: dict[Relation, Procedure] = {}
        self._loaded = cache(partial(self._linked, procedure_of=self._solver))
        self._shown: Values = ()

    def answers(self, root: Chooser, aim: Values | None = None) -> Iterator[Values | None]:
        """The answers that are instances of the `aim`, with `None` for a pause.

        To start a new search ends the previous one.
        """
        spend(len(_MOVES) // 2)  # A descent that ends before its first pause is charged too.
        self._trail.clear()
        self._root, self._delayed, self._reductions = root, (), 0
        refs = self._refs()
        shown = self._shown = tuple([thaw(meta, refs) for meta in self.metas])
        unify(thaw(self.metas, refs), thaw(aim or self.metas, refs), self._trail)
        calls = [
            self._asked(premise, refs, settles=at not in self._unsettled)
            for at, premise in enumerate(self._clause.premises)
        ]
        calls.append((partial(self._settle, None), ()))
        shares = [*(premise.relation.share for premise in self._clause.premises), 1]
        shares[self._main] = WHOLE
        root.below = root.shared(shares)
        for found in self._search(self._then(calls, root.below, None), _MOVES):
            if found is None:
                slowness = 1 + len(self._delayed) // 4  # Each move looks at the delayed goals.
                spend(len(_MOVES) * slowness)
                # Side conditions count as moves, or a search among them might never reach its
                # limit.
                self.moves += slowness
            yield None if found is None else freeze(shown)

    def briefly(self, root: Chooser, aim: Values | None = None) -> Iterator[Values]:
        """The answers that come within the moves that the root's fuel allows."""
        deadline = self.moves + self._turns * self._allowed(root.fuel)
        for values in self.answers(root, aim):
            if values is not None:
                yield values
            elif self.moves > deadline:
                return

    def _allowed(self, fuel: float) -> float:
        """The number of moves that a goal with this fuel may take."""
        return self.patience * (_GRACE + _MOVES_PER_FUEL * max(fuel, 0))

    def _solver(self, relation: Relation) -> Procedure:
        if relation not in self._solvers:
            if isinstance(relation, Judgment):
                solver = partial(self._derive, RuleIndex.of(relation, self._at_risk))
            else:
                assert isinstance(relation, Condition)
                solver = partial(self._test, relation)
            self._solvers[relation] = solver
        return self._solvers[relation]

    def _call(self, goal: Goal | Premise | Residual, refs: Refs) -> Call:
        return self._solver(goal.relation), tuple([thaw(term, refs) for term in goal.arguments])

    def _asked(self, goal: Goal | Premise, refs: Refs, settles: bool = True) -> Call:
        return partial(self._enter, goal.relation, settles), self._call(goal, refs)[1]

    def _refs(self) -> Refs:
        return {Σ: self.signature}

    def _then(
        self,
        calls: Sequence[Call],
        choosers: Sequence[Chooser],
        rest: Goals,
        postponed: Container[int] = (),
    ) -> Resolvents:
        """Put the calls on the stack.

        The `postponed` ones watch nothing, and wait for `_settle`.
        """
        delayed = self._delayed
        for at in range(len(calls) - 1, -1, -1):
            if at in postponed:
                delayed += (Delayed((*calls[at], choosers[at]), _POSTPONED, (), ()),)
            else:
                rest = _Goal(*calls[at], choosers[at], rest)
        return self._with_delayed(delayed, rest, 0)

    def _delay(
        self, goal: _Goal, relation: Relation, watched: Sequence[Ref], guesses: int = 0
    ) -> Resolvents:
        entry = Delayed(goal[:-1], relation, goal.arguments, watched, guesses)
        return self._with_delayed((*self._delayed, entry), goal.rest, 0)

    # The goals that were asked.

    def _enter(self, relation: Relation, settles: bool, goal: _Goal, _: int) -> Resolvents:
        """Stack the goals that invent its inputs, then those that it presupposes, then itself."""
        arguments, refs, chooser = freeze(goal.arguments), self._refs(), goal.chooser
        invented = relation.invents(*arguments)
        calls = [self._call(other, refs) for other in invented]
        if isinstance(relation, Judgment) and not relation.has_inputs(arguments):
            calls += (self._asked(g, refs) for g in relation.guidance.presupposes(*arguments))
        calls.append((partial(self._afresh, relation), goal.arguments))
        if isinstance(relation, Judgment) and settles:
            calls.append((partial(self._settle, self._delayed), ()))
        chooser.below = chooser.shared([0] * len(invented) + [WHOLE] * (len(calls) - len(invented)))
        # The derivation of a figure may show which types it needs, so those are chosen last.
        is_step = relation.kind is Kind.FIGURE and len(calls) == len(invented) + 2
        postponed = [
            at for at, g in enumerate(invented) if is_step and g.relation.kind is Kind.GRAMMAR
        ]
        return self._then(calls, chooser.below, goal.rest, postponed)

    def _afresh(self, relation: Relation, goal: _Goal, _: int) -> Resolvents:
        """Turn the arguments that have become ground into nodes, so that they count as inputs."""
        solver, arguments = self._call(Goal(relation, freeze(goal.arguments)), {})
        return solver(_Goal(solver, arguments, goal.chooser, goal.rest), 0)

    def _settle(self, before: Sequence[Delayed] | None, goal: _Goal, _: int) -> Resolvents:
        """Fill the blanks that a goal's own premises wait for; or at the end, all blanks.

        `before` has the goals that were already waiting before that goal. It is `None` at the end.
        """
        chooser, rest, waiting = goal.chooser, goal.rest, self._delayed
        chooser.below = []
        if entry := self._safest_guess():
            solver, arguments, its_chooser = entry.goal
            guess = _Goal(partial(solver, may_wait=False), arguments, its_chooser, goal)
            yield from self._without(entry, guess, 0)
        elif postponed := [entry for entry in waiting if not entry.watched]:
            for entry in reversed(postponed):
                goal = _Goal._make((*entry.goal, goal))
            yield from self._with_delayed(tuple([e for e in waiting if e.watched]), goal, 0)
        elif blanks := self._blanks.due(self._shown, waiting, before):
            self.has_sampled = True
            # A filling is noted below the goal that has the blank, and so moves with its choices.
            owners = owners_in(self._root)
            chooser.below = [again] = chooser.shared([0])
            parents: list[Chooser] = [owners.get(blank) or chooser for blank in blanks]
            fillers = [parent.adopt() for parent in parents]
            calls = [(partial(self._fill, filling), (blank,)) for blank, filling in blanks.items()]
            yield from self._then([*calls, (goal.solver, ())], [*fillers, again], rest)
            for parent in parents:
                parent.below.pop()
        elif before is not None or (self._can_hold() and not self._has_strays()):
            yield rest, 0

    def _has_strays(self) -> bool:
        values = zip(freeze(self._shown) if self._strays else (), self._strays, strict=True)
        has_strays = any(not kinds.isdisjoint(map(type, parts(value))) for value, kinds in values)
        self.has_sampled |= has_strays
        return has_strays

    def _fill(self, filling: Goal, goal: _Goal, _: int) -> Resolvents:
        (blank,) = goal.arguments
        if type(followed(blank)) is Ref:
            return self._then([self._call(filling, {})], [goal.chooser], goal.rest)
        return iter([(goal.rest, 0)])

    # Any goal.

    def _derive(self, index: RuleIndex, goal: _Goal, _: int, may_wait: bool = True) -> Resolvents:
        """Try the rules of a judgment, in the order that the goal's chooser gives them."""
        arguments, chooser, rest = goal.arguments, goal.chooser, goal.rest
        judgment, (given, ground) = index.judgment, _known(arguments)
        if index.needs & ~given:
            watched = free_refs(tuple([arguments[at] for at in judgment.needs]))
            yield from self._delay(goal, judgment, watched)
            return
        chooser.judgment, chooser.arguments = judgment, arguments
        for inputs in index.inputs:
            if ground & inputs == inputs:
                yield from self._look_up(judgment, goal)
                return
        candidates, guesses = index.fit(arguments)
        avoids_guess = self._is_cautious or (index.lengths and not given & index.lengths)
        if avoids_guess and guesses > 1 and may_wait and not index.is_grammar:
            yield from self._delay(goal, judgment, unknown_among(arguments), guesses)
            return
        self.moves += 1
        deadline = self.moves + self._allowed(chooser.fuel)
        may_grow = chooser.fuel > -self.patience.bit_length()
        fills = index.is_grammar and given == index.needs
        growing = [candidate.place for candidate in candidates if candidate.grows(arguments)]
        for candidate in chooser.candidates(candidates, growing, fills):
            grows = candidate.place in growing
            if self.moves > deadline or len(self._branch) > _DEEPEST * self.patience:
                self.is_cut = True
                return
            if grows and not may_grow:
                self.is_cut = True
                continue
            for premises, _ in self._loaded(candidate.code())((None, *arguments, None), 0):
                chooser.taken, chooser.used = candidate.place, candidate.rule_of(premises)
                if premises is None:
                    chooser.below = []
                    yield rest, 0
                    continue
                chooser.below = chooser.shared(candidate.shares, grows)
                yield from self._then(_calls_in(premises), chooser.below, rest, candidate.postponed)

    def _look_up(self, judgment: Judgment, goal: _Goal) -> Resolvents:
        """A goal with the inputs of a mode goes to a forest."""
        arguments = freeze(goal.arguments)
        key = key_for(judgment, arguments, lemmas=True)
        assert key
        with closing(Forest(self.signature, proving=False)) as forest:
            found = self._first(forest.results(forest.subgoal(key)))
        goal.chooser.used = judgment
        return self._choose(pick(arguments, call_of(key).mode, "-"), found, goal)

    def _test(self, condition: Condition, goal: _Goal, _: int) -> Resolvents:
        arguments = freeze(goal.arguments)
        if isinstance(condition, Embedded):
            return self._choose(arguments[:-1], solutions_of(condition, arguments), goal)
        if self._is_circular(condition, self._next_alike(condition, goal)):
            return iter(())
        if solved := condition.sample(arguments):
            return self._choose(*solved, goal)
        if not (watched := free_refs(goal.arguments)):
            raise TooLittleKnownError(condition)
        return self._delay(goal, condition, watched)

    def _next_alike(self, condition: Relation, goal: Goals) -> Iterator[Values]:
        """The arguments of this condition's goals, among the conditions on top of the stack."""
        while isinstance(goal, _Goal) and getattr(goal.solver, "func", None) == self._test:
            if goal.solver is self._solver(condition):
                yield goal.arguments
            goal = goal.rest

    def _first(self, options: Iterable[Values]) -> list[Values]:
        found = list(islice(options, most := _OPTIONS * self.patience))
        self.is_cut |= len(found) == most
        return found

    def _choose(self, outputs: Values, found: Iterable[Values], goal: _Goal) -> Resolvents:
        """Try the solutions of a condition, in the order that the goal's chooser gives them."""
        chooser, rest = goal.chooser, goal.rest
        found = found if isinstance(found, list) else self._first(found)
        trail, mark, pattern = self._trail, len(self._trail), thaw(outputs, {})
        deadline = self.moves + self._allowed(chooser.fuel)
        for at in chooser.options(len(found)) if len(found) > 1 else range(len(found)):
            if self.moves > deadline:
                self.is_cut = True
                return
            spend()
            refs: Refs = {}
            values, residuals = Solution.of(found[at])
            if unify(pattern, thaw(values, refs), trail) is not None:
                chooser.taken = at
                chooser.below = chooser.shared([0] * len(residuals)) if residuals else []
                yield from self._then([self._call(t, refs) for t in residuals], chooser.below, rest)
            while len(trail) > mark:
                trail.pop().value = FREE


def _known(arguments: Values) -> tuple[int, int]:
    """Two bit sets: the arguments that are more than an unknown, and those that are nodes."""
    given, ground, bit = 0, 0, 1
    for term in arguments:
        while (kind := type(term)) is Ref and term.value is not FREE:
            term = term.value  # noqa: PLW2901
        if kind is not Ref:
            given |= bit
            ground |= 0 if kind is list else bit
        bit <<= 1
    return given, ground


def _calls_in(premises: Goals) -> list[Call]:
    """The premises that a compiled rule has stacked."""
    calls = []
    while premises:
        calls.append((premises[0], premises[1:-1]))
        premises = premises[-1]
    return calls


def figures_among(goals: Sequence[Goal | Premise]) -> list[int]:
    """The places of the goals that are steps of a derivation."""
    return [at for at, goal in enumerate(goals) if goal.relation.kind is Kind.FIGURE]


def last_first(premises: Sequence[Goal]) -> list[Goal]:
    """The premises with the last judgment moved in front of the first judgment."""
    goals = list(premises)
    if places := figures_among(goals):
        goals.insert(places[0], goals.pop(places[-1]))
    return goals
