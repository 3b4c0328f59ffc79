"""Is one step of a derivation an instance of its rule? No premise is searched for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from strictum.core.bindings import Bindings, resolve, unify
from strictum.core.budget import spend
from strictum.core.names import free_names, unique_name
from strictum.core.nodes import is_ground, is_variable, variables
from strictum.relational.language.clauses import Premise, Role, flatten, solutions_of
from strictum.relational.language.constraints import Constraint, Residual, Solution, satisfiable
from strictum.relational.language.embedding import Embedded
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.naming import Naming
from strictum.relational.language.rules import Condition, Goal, Kind, Rule, Values, pick
from strictum.relational.language.scaffolds import Scaffold
from strictum.relational.queries import Query
from strictum.relational.results.derivations import Derivation
from strictum.relational.search.forest import Forest
from strictum.relational.search.plans import call_of, key_for

# A listed premise, in its equivalent spellings. `None` stands for whatever the rule needs.
Claim: TypeAlias = Sequence[Goal] | None


class Mismatch(NamedTuple):
    """Why a step does not follow. With nothing filled in, the conclusion does not fit.

    The `premise` with this number should be `expected`, or is one too many. Or else
    the side condition `unmet` fails.
    """

    premise: int | None = None
    expected: Goal | None = None
    unmet: Goal | None = None


def mismatch(
    forest: Forest, rule: Rule, conclusion: Goal, claims: Sequence[Claim]
) -> Mismatch | None:
    """`None` if the rule leads from the premises, in order, to the conclusion."""

    def needed(first: Sequence[Claim], total: int) -> Sequence[Goal] | None:
        listed = [*first, *[None] * (total - len(first))]
        return _Attempt(forest, conclusion, listed).premises_of(rule)

    if (attempt := _Attempt(forest, conclusion, claims)).premises_of(rule) is not None:
        return None
    if (wanted := (alone := _Attempt(forest, conclusion, None)).premises_of(rule)) is None:
        return Mismatch(unmet=alone.unmet)
    held = 0
    while held < min(len(claims), len(wanted)) and needed(claims[: held + 1], len(wanted)):
        held += 1
    if held == len(wanted):
        return Mismatch(held + 1) if claims[held:] else Mismatch(unmet=attempt.unmet)
    # The later premises say more of what this one should be, if they are right.
    others = [*claims[:held], None, *claims[held + 1 :]]
    expected = (needed(others, len(wanted)) or needed(claims[:held], len(wanted)) or wanted)[held]
    if claims[held:] and attempt.fits(expected, claims[held]):
        return Mismatch(unmet=attempt.unmet)
    return Mismatch(held + 1, expected)


def left_open(step: Derivation) -> list[Residual]:
    """The constraints that the last step of a derivation puts on its unknowns."""
    claims = [[premise.conclusion] for premise in step.premises]
    (attempt := _Attempt(Forest(None), step.conclusion, claims)).premises_of(step.rule)
    return attempt.left_open


class _State(NamedTuple):
    """The goals that remain, and those that the listed premises have met so far."""

    goals: tuple[Premise, ...]
    met: tuple[Premise, ...] = ()


class _Attempt:
    """A search for a use of a rule. An unknown of the derivation is arbitrary, so it stays one."""

    def __init__(self, forest: Forest, conclusion: Goal, claims: Sequence[Claim] | None) -> None:
        self._forest, self._conclusion, self._claims = forest, conclusion, claims
        self._is_partial = claims is None or None in claims
        given = [conclusion, *(goal for claim in claims or () for goal in claim or ())]
        self._rigid = variables(tuple(goal.terms for goal in given))
        # The premises may have chosen the variables of the rule's binders.
        self._chosen = free_names(tuple(goal.terms for goal in given)) - free_names(
            conclusion.terms
        )
        self.unmet: Goal | None = None
        self.left_open: list[Residual] = []

    def premises_of(self, rule: Rule) -> Sequence[Goal] | None:
        root = Premise(self._conclusion.relation, self._conclusion.terms, Role.STEP)
        agenda = [self._unfolded(_State((root,)), 0, [rule])]
        while agenda:
            spend()
            if (state := next(agenda[-1], None)) is None:
                agenda.pop()
            elif (following := self._next(state)) is not None:
                agenda.append(following)
            elif self._is_done(state):
                self.left_open = [Residual(*goal[:2]) for goal in state.goals]
                return [Goal(premise.relation, premise.arguments) for premise in state.met]
        return None

    def fits(self, needed: Goal, claim: Claim) -> bool:
        options = [goal.terms for goal in claim or () if goal.relation is needed.relation]
        return any(True for _ in self._solved(_State(()), 0, needed.terms, options))

    def _is_done(self, state: _State) -> bool:
        if self._claims is not None and len(state.met) != len(self._claims):
            return False
        residuals = [
            Residual(*goal[:2]) for goal in state.goals if isinstance(goal.relation, Constraint)
        ]
        return self._is_partial or (len(residuals) == len(state.goals) and satisfiable(residuals))

    def _next(self, state: _State) -> Iterator[_State] | None:
        """Take the next premise as soon as possible: it settles choices such as a split."""
        steps = [at for at, goal in enumerate(state.goals) if goal.role is Role.STEP]
        for at in steps:
            table, arguments, *_ = state.goals[at]
            if isinstance(table, Scaffold) and not table.is_premature(arguments):
                return self._unfolded(state, at, table.rules)
        # Dots over no premise can wait until the others have told their length.
        steps.sort(key=lambda at: not getattr(state.goals[at].relation, "has_steps", True))
        for at in steps[:1]:
            judgment, arguments, *_ = state.goals[at]
            assert isinstance(judgment, Judgment)
            if judgment.kind is Kind.FIGURE:
                spellings = self._spellings(state.goals[at], len(state.met))
                met = (*state.met, state.goals[at])
                return self._solved(state._replace(met=met), at, arguments, spellings)
            # A side condition before a sequence may tell its length.
            before = len(state.goals) if isinstance(judgment, Scaffold) else at
            if not judgment.needs and (following := self._any_side(state, before)) is not None:
                return following
            if all(is_ground(arguments[position]) for position in judgment.needs):
                return self._unfolded(state, at, judgment.rules)
        if (following := self._any_side(state, len(state.goals))) is not None:
            return following
        for at, goal in enumerate(state.goals):
            if isinstance(goal.relation, Embedded) and not self._is_partial:
                return self._tested(state, at, self._embedded(state, at, goal.relation))
        return None

    def _any_side(self, state: _State, before: int) -> Iterator[_State] | None:
        for at, goal in enumerate(state.goals[:before]):
            if goal.role is not Role.STEP and (solved := self._side(goal)):
                return self._tested(state, at, self._solved(state, at, *solved))
        return None

    def _spellings(self, goal: Premise, number: int) -> list[Values]:
        if self._claims is not None and number >= len(self._claims):
            return []
        if self._claims is None or (claim := self._claims[number]) is None:
            return [goal.arguments]
        return [spelling.terms for spelling in claim if spelling.relation is goal.relation]

    def _side(self, goal: Premise) -> tuple[Values, Iterable[Values]] | None:
        relation, arguments, forest = goal.relation, goal.arguments, self._forest
        if isinstance(relation, Naming):
            return relation.choices(arguments, unique_name, self._chosen)
        if isinstance(relation, Condition):
            return relation.solve(arguments)
        if key := key_for(relation, arguments, lemmas=False):
            return pick(arguments, call_of(key).mode, "-"), forest.results(forest.subgoal(key))
        if relation.has_inputs(arguments):
            asked = Query.of(Goal(relation, arguments), forest.signature)
            return tuple(asked.holes), (found.values for found in asked.solutions())
        return None

    def _tested(self, state: _State, at: int, following: Iterator[_State]) -> Iterator[_State]:
        if (first := next(following, None)) is None:
            self.unmet = Goal(*state.goals[at][:2])
        else:
            yield first
            yield from following

    def _embedded(self, state: _State, at: int, relation: Embedded) -> Iterator[_State]:
        arguments = state.goals[at].arguments
        return self._solved(state, at, arguments[:-1], solutions_of(relation, arguments))

    def _unfolded(self, state: _State, at: int, rules: Iterable[Rule]) -> Iterator[_State]:
        for rule in rules:
            _, conclusion, premises = flatten(rule).renamed(self._forest.signature)
            yield from self._solved(state, at, conclusion, [state.goals[at].arguments], premises)

    def _solved(
        self,
        state: _State,
        at: int,
        outputs: Values,
        options: Iterable[Values],
        more: Sequence[Premise] = (),
    ) -> Iterator[_State]:
        """The goal at this place gives way to `more`, once its outputs are one of the options."""
        for values, residuals in map(Solution.of, options):
            spend()
            bindings: Bindings = {}
            if unify(outputs, values, bindings) and self._keeps_unknowns(bindings):
                waiting = (Premise(*residual, Role.SIDE) for residual in residuals)
                goals = (*state.goals[:at], *more, *waiting, *state.goals[at + 1 :])
                yield _State(_resolved(goals, bindings), _resolved(state.met, bindings))

    def _keeps_unknowns(self, bindings: Bindings) -> bool:
        """Where one was bound to a metavariable of the rule, the binding is turned round."""
        for unknown in self._rigid:
            if (value := resolve(unknown, bindings)) is not unknown:
                if not is_variable(value) or value in self._rigid:
                    return False
                del bindings[unknown]
                bindings[value] = unknown
        return True


def _resolved(goals: Iterable[Premise], bindings: Bindings) -> tuple[Premise, ...]:
    return tuple(goal._replace(arguments=resolve(goal.arguments, bindings)) for goal in goals)
