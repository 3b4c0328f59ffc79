"""A depth-first search for ground answers, in which choosers order the rules and share the size.

It is the walk, with the same compiled rules and the same trail, but it only has to be sound.
So it gives up on a goal that takes long for its size, and makes up what the goals leave open.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from toolz import dissoc

from strictum.core.budget import spend
from strictum.core.nodes import size_of, variables
from strictum.relational.language.clauses import Premise
from strictum.relational.language.constraints import (
    Solution,
    Test,
    TooLittleKnownError,
)
from strictum.relational.language.embedding import Embedded
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import (
    Σ,
    Condition,
    Goal,
    Kind,
    Relation,
    Values,
    pick,
)
from strictum.relational.search.forest import Forest
from strictum.relational.search.plans import call_of, key_for
from strictum.relational.search.problem import clause_of
from strictum.relational.search.resolvents import Procedure, Program
from strictum.relational.search.trail import FREE, Ref, followed, freeze, thaw, unify
from strictum.testing.agenda import (
    Agenda,
    Call,
    States,
    Suspended,
    Waiting,
    can_hold,
    is_any_due,
    linked,
    woken,
)
from strictum.testing.blanks import Blanks, owners_in
from strictum.testing.choosers import WHOLE, Chooser
from strictum.testing.shapes import Shape, Way

# These are for a patience of 1. They decide how soon a search starts anew, and no answer.
_GRACE, _MOVES_PER_FUEL = 20, 10  # The moves that a goal may take.
_OPTIONS = 64  # How many solutions of a condition are chosen among, if they come one by one.
_DEEPEST = 5000  # Choice points on one branch.

_MOVES = range(32)  # Between two pauses.


class Case(NamedTuple):
    """An answer, and the choices that led to it."""

    values: Values
    root: Chooser

    @property
    def size(self) -> int:
        return sum(map(size_of, self.values))


class Descent:
    """For the `metas` of some goals, which are solved in the written order.

    `others` only tell the sorts of metavariables. With more `patience` it gives up later.
    `is_cut` says whether it has left out anything that a chooser wanted.
    """

    def __init__(
        self, signature: object, goals: Sequence[Goal], metas: Values, others: Sequence[Goal] = ()
    ) -> None:
        self.signature, self.metas = signature, metas
        self.patience, self.moves, self.is_cut = 1, 0, False
        filling = {
            (g.relation, g.terms): g for goal in goals for g in goal.relation.fills(*goal.terms)
        }
        goals = [*goals, *dissoc(filling, *((g.relation, g.terms) for g in goals)).values()]
        self._clause, self._blanks = clause_of(goals, metas), Blanks([*goals, *others], metas)
        self._turns = len(goals) + len(others) + 2  # Inventing and filling take theirs too.
        kinds = [premise.relation.kind for premise in self._clause.premises]
        self._main = kinds.index(Kind.FIGURE) if Kind.FIGURE in kinds else 0
        self._trail: list[Ref] = []
        self._program = Program(signature, self._trail, set())
        self._solvers: dict[Relation, Callable[..., States]] = {}
        self._shown: Values = ()

    def answers(self, root: Chooser) -> Iterator[Values | None]:
        """It pauses with `None` now and then. A new search ends the last one."""
        spend(len(_MOVES) // 2)  # It may end before its first pause.
        self._trail.clear()
        self._root = root
        refs = self._refs()
        shown = self._shown = tuple([thaw(meta, refs) for meta in self.metas])
        calls = [*(self._asked(p, refs) for p in self._clause.premises), (self._settle, None, None)]
        shares = [1.0] * len(calls)
        shares[self._main] = WHOLE
        root.below = root.shared(shares)
        branch: list[States] = []
        latest: States = iter([linked(calls, root.below, None, ())])
        while True:
            for _ in _MOVES:
                for agenda, waiting in latest:
                    if waiting and is_any_due(waiting):
                        agenda, waiting = woken(agenda, waiting)  # noqa: PLW2901
                    if agenda is None:
                        yield freeze(shown)
                    elif len(branch) < _DEEPEST * self.patience:
                        branch.append(latest)
                        call, chooser, rest = agenda
                        latest = call[0](call, chooser, rest, waiting)
                    else:
                        self.is_cut = True
                    break
                else:
                    if not branch:
                        return
                    latest = branch.pop()
            spend(len(_MOVES))
            self.moves += 1  # Or it could go back and forth among side conditions for good.
            yield None

    def briefly(self, root: Chooser) -> Iterator[Values]:
        """The answers that come within the moves that its fuel allows."""
        deadline = self.moves + self._turns * self._allowed(root.fuel)
        for values in self.answers(root):
            if values is not None:
                yield values
            elif self.moves > deadline:
                return

    def _allowed(self, fuel: float) -> float:
        """The moves for a goal."""
        return self.patience * (_GRACE + _MOVES_PER_FUEL * max(fuel, 0))

    def _solver(self, relation: Relation) -> Callable[..., States]:
        if relation not in self._solvers:
            if isinstance(relation, Judgment):
                solver = partial(self._derive, Shape(relation), {})
            else:
                assert isinstance(relation, Condition)
                solver = partial(self._test, relation)
            self._solvers[relation] = solver
            self._program.provide(relation, solver)
        return self._solvers[relation]

    def _call(self, goal: Goal | Premise | Test, refs: dict[Any, Ref]) -> Call:
        return (self._solver(goal.relation), *[thaw(term, refs) for term in goal.arguments], None)

    def _asked(self, goal: Goal | Premise, refs: dict[Any, Ref]) -> Call:
        return (self._enter, goal.relation, *self._call(goal, refs)[1:])

    def _refs(self) -> dict[Any, Any]:
        return {Σ: self.signature}

    # The goals that were asked.

    def _enter(self, call: Call, chooser: Chooser, rest: Agenda, waiting: Waiting) -> States:
        """What it leaves to be invented, then what it presupposes, and then the goal itself."""
        relation, terms = call[1], call[2:-1]
        arguments, refs = freeze(terms), self._refs()
        invented = relation.invents(*arguments)
        calls = [self._call(goal, refs) for goal in invented]
        is_judgment = isinstance(relation, Judgment)
        if is_judgment and not relation.has_inputs(arguments):
            calls += (self._asked(goal, refs) for goal in relation.guidance.presupposes(*arguments))
        calls.append((self._afresh, relation, *terms, None))
        calls += [(self._settle, waiting, None)] * is_judgment
        chooser.below = chooser.shared([0] * len(invented) + [WHOLE] * (len(calls) - len(invented)))
        # The derivation of a figure may show which types it needs, so those are chosen last.
        is_step = relation.kind is Kind.FIGURE and len(calls) == len(invented) + 2
        postponed = [
            at for at, g in enumerate(invented) if is_step and g.relation.kind is Kind.GRAMMAR
        ]
        yield linked(calls, chooser.below, rest, waiting, postponed)

    def _afresh(self, call: Call, chooser: Chooser, rest: Agenda, waiting: Waiting) -> States:
        """What has become ground is made a node, which is how a given input is known."""
        call = self._call(Goal(call[1], freeze(call[2:-1])), {})
        return call[0](call, chooser, rest, waiting)  # type: ignore[no-any-return]

    def _settle(self, call: Call, chooser: Chooser, rest: Agenda, waiting: Waiting) -> States:
        """Fill the blanks that a goal's own premises wait for; or at the end, all blanks.

        The argument is what waited before that goal, and `None` at the end.
        """
        chooser.below, before = [], call[1]
        if postponed := [entry for entry in waiting if not entry.watched]:
            calls = [*(entry.call for entry in postponed), call]
            choosers = [*(entry.chooser for entry in postponed), chooser]
            yield linked(calls, choosers, rest, tuple([e for e in waiting if e.watched]))
        elif blanks := self._blanks.due(self._shown, waiting, before):
            # A filling is noted below the goal that has the blank, and so moves with its plan.
            owners = owners_in(self._root)
            chooser.below = [again] = chooser.shared([0])
            fillers = [owners.get(blank, chooser).adopt() for blank in blanks]
            calls = [(self._fill, *pair, None) for pair in blanks.items()]
            yield linked([*calls, call], [*fillers, again], rest, waiting)
            for blank in blanks:
                owners.get(blank, chooser).below.pop()
        elif before is not None or can_hold(waiting):
            yield rest, waiting

    def _fill(self, call: Call, chooser: Chooser, rest: Agenda, waiting: Waiting) -> States:
        _, blank, grammar, _ = call
        if type(followed(blank)) is Ref:
            return self._solver(grammar)((None, blank, None), chooser, rest, waiting)
        return iter([(rest, waiting)])

    # Any goal.

    def _derive(
        self,
        shape: Shape,
        procedures: dict[int, Procedure],
        call: Call,
        chooser: Chooser,
        rest: Agenda,
        waiting: Waiting,
    ) -> States:
        judgment, given, ground, bit = shape.judgment, 0, 0, 1
        for term in call[1:-1]:
            while (kind := type(term)) is Ref and term.value is not FREE:
                term = term.value  # noqa: PLW2901
            if kind is not Ref:
                given |= bit
                ground |= bit * (kind is not list)
            bit <<= 1
        if shape.needs & ~given:
            watched = variables(freeze(tuple([call[1:-1][at] for at in judgment.needs])))
            yield rest, (*waiting, Suspended(call, chooser, watched, judgment))
            return
        chooser.judgment, chooser.call = judgment, call
        for inputs in shape.inputs:
            if ground & inputs == inputs:
                yield from self._look_up(judgment, call, chooser, rest, waiting)
                return
        self.moves += 1
        deadline = self.moves + self._allowed(chooser.fuel)
        may_grow = chooser.fuel > -self.patience.bit_length()
        for way in chooser.ways(shape, given):
            grows = way.grows(given)
            if self.moves > deadline:
                self.is_cut = True
                return
            if grows and not may_grow:
                self.is_cut = True
                continue
            resolve = procedures.get(way.place) or procedures.setdefault(
                way.place, self._compiled(judgment, way)
            )
            for premises, _ in resolve((None, *call[1:-1], None), 0):
                chooser.taken, chooser.used = way.place, way.clause.rule
                if premises is None:
                    chooser.below = []
                    yield rest, waiting
                    continue
                if way.fact is not None:
                    chooser.used = premises[1 + way.fact]
                chooser.below = below = chooser.shared(way.shares, grows)
                calls = [premises, *[(premises := premises[-1]) for _ in below[1:]]]
                yield linked(calls, below, rest, waiting, way.postponed)

    def _compiled(self, judgment: Judgment, way: Way) -> Procedure:
        for premise in way.clause.premises:
            self._solver(premise.relation)
        self._program.define((judgment, way.place), [way.clause])
        return self._program.procedure((judgment, way.place))

    def _look_up(
        self, judgment: Judgment, call: Call, chooser: Chooser, rest: Agenda, waiting: Waiting
    ) -> States:
        """A goal with the inputs of a mode goes to its table."""
        arguments = freeze(call[1:-1])
        key = key_for(judgment, arguments, lemmas=True)
        assert key
        forest = Forest(self.signature, proving=False)
        found = forest.results(forest.subgoal(key))
        chooser.used = judgment
        return self._choose(pick(arguments, call_of(key).mode, "-"), found, chooser, rest, waiting)

    def _test(
        self, condition: Condition, call: Call, chooser: Chooser, rest: Agenda, waiting: Waiting
    ) -> States:
        arguments = freeze(call[1:-1])
        if isinstance(condition, Embedded):
            return self._choose(
                arguments[:-1], condition.solutions(arguments), chooser, rest, waiting
            )
        if solved := condition.solve(arguments):
            return self._choose(*solved, chooser, rest, waiting)
        if not (watched := variables(arguments)):
            raise TooLittleKnownError(condition)
        return iter([(rest, (*waiting, Suspended(call, chooser, watched, condition)))])

    def _choose(
        self,
        outputs: Values,
        found: Iterable[Values | Solution],
        chooser: Chooser,
        rest: Agenda,
        waiting: Waiting,
    ) -> States:
        if not isinstance(found, list):
            found = list(islice(found, most := _OPTIONS * self.patience))
            self.is_cut |= len(found) == most
        trail, mark, pattern = self._trail, len(self._trail), thaw(outputs, {})
        deadline = self.moves + self._allowed(chooser.fuel)
        for at in chooser.options(len(found)) if len(found) > 1 else range(len(found)):
            if self.moves > deadline:
                self.is_cut = True
                return
            spend()
            refs: dict[Any, Ref] = {}
            values, tests = Solution.of(found[at])
            if unify(pattern, thaw(values, refs), trail) is not None:
                chooser.taken = at
                chooser.below = chooser.shared([0] * len(tests)) if tests else []
                yield linked([self._call(t, refs) for t in tests], chooser.below, rest, waiting)
            while len(trail) > mark:
                trail.pop().value = FREE
