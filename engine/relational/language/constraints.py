"""Constraints, which wait until they can be decided, and solutions, which may leave some open.

A goal that a solution leaves open is a *residual* goal.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence, Set
from itertools import chain, combinations
from typing import Any, ClassVar, NamedTuple, cast

import kanren
from kanren import eq
from kanren.constraints import ConstrainedState, ConstraintStore
from toolz import dissoc, groupby

from strictum.core.bindings import Bindings, numbered, rename, resolve, unify
from strictum.core.budget import Budget, spend
from strictum.core.errors import InputError
from strictum.core.forms import Sorts, clashes
from strictum.core.names import Fresh, is_unknown, made_up_in
from strictum.core.nodes import Hole, Term, Unknown, is_ground, is_variable, variables
from strictum.core.replacing import with_names
from strictum.core.sequences import Cell, items_of, unchained
from strictum.relational.language.classes import ClassConstraint, domain
from strictum.relational.language.rules import (
    Condition,
    Freeze,
    Goal,
    KanrenGoal,
    Layer,
    Operation,
    Relation,
    Solved,
    Substitution,
    Values,
    holds_if,
)
from strictum.relational.values.foreign import inward, new_var, outward
from strictum.relational.values.states import Terms, term_in


class Constraint(Condition):
    """A condition without outputs that an answer may leave open."""

    def kanren_goal(self, arguments: Values, signature: object, budget: Budget) -> KanrenGoal:
        return lambda state: constrained(state, [Residual(self, term_in(arguments, state))])


class Reducible(Constraint):
    """A constraint that can be solved in part, leaving smaller residual goals in its place.

    Those that still wait in the end are known to have a common solution.
    """

    def is_circular(self, residuals: Iterable[Values]) -> bool:
        """Whether goals with these arguments would reduce to one another for ever."""
        return False


class Scoping(Reducible):
    """A constraint on the variables of a user's language. It can also wait in a kanren state.

    If it `keeps_size`, its first two arguments are equally large.
    """

    keeps_size = False

    def is_idle(self, arguments: Values, own: Set[Unknown], others: Sequence[Residual]) -> bool:
        """Whether this constraint can be dropped from an answer that also has the `others`.

        `own` are the unknowns that occur in neither the answer nor the others.
        """
        raise NotImplementedError

    def equal_in(self, first: Values, second: Values) -> Sequence[Values]:
        """The pairs of terms that two goals of this constraint force to be equal."""
        return ()


class Substituting(Reducible, Operation):
    """A substitution as a relation. Its first argument is the result.

    It runs forwards if the body is known in part, and otherwise backwards on what is known of the
    result. While both are unknown, it waits.
    """

    body_at: ClassVar[int]

    def results(self, arguments: Values) -> Sequence[Values] | None:
        """The solutions for the result, or `None` if it must wait all the same."""
        raise NotImplementedError

    def bodies(self, arguments: Values) -> Sequence[Values] | None:
        """The solutions for the body, or `None` if it must wait all the same."""
        raise NotImplementedError

    def solve(self, arguments: Values) -> Solved:
        result, body = arguments[0], arguments[self.body_at]
        if not is_unknown(body):
            output, options = result, self.results(arguments)
        else:
            output, options = body, None if is_unknown(result) else self.bodies(arguments)
        return None if options is None else ((output,), options)

    def guessing(self, heads: Iterable[Term], arguments: Values) -> list[Values]:
        """A solution for each way in which the body can start, as in Huet's algorithm."""
        before, after = arguments[: self.body_at], arguments[self.body_at + 1 :]
        return [Solution((head,), (Residual(self, (*before, head, *after)),)) for head in heads]


class _Equality(Condition):
    def kanren_goal(self, arguments: Values, signature: object, budget: Budget) -> KanrenGoal:
        goal: KanrenGoal = eq(*arguments)
        return goal


def _differ(left: object, right: object) -> list[Values] | None:
    bindings: Bindings = {}
    if not unify(left, right, bindings):
        return [()]
    return None if bindings else []


def _has_class(term: Term, classes: Values, exactly: bool) -> list[Values] | None:
    if is_variable(unchained(term)[1]):
        return None
    value = outward(term)
    return holds_if(type(value) in classes if exactly else isinstance(value, classes))


def _fits(term: Term, sorts: Sorts) -> list[Values] | None:
    is_known = True
    for part in (pending := [term]):
        if type(items := items_of(part)) in (tuple, Cell):
            pending += items if type(items) is tuple else items.fields
        elif is_variable(part):
            is_known = False
        elif clashes(type(part), sorts):
            return []
    return [()] if is_known else None


class _Fits(Constraint):
    """Says that a term, or each item of a tuple, has one of the given sorts or no sort at all."""

    def solve_in_place(self, terms: Values, layer: Layer, freeze: Freeze) -> Solved:
        head = layer(terms[0])[:1]
        if head and isinstance(head[0], type) and head[0] not in (tuple, Cell):
            return (), [] if clashes(head[0], terms[1]) else [()]
        return super().solve_in_place(terms, layer, freeze)


fits = _Fits("{} is of the sort {}", {"?+": _fits})
differ: Constraint = Constraint("{} ≠ {}", {"??": _differ})
has_type = Constraint("type({}) ∈ {}", {"?+": lambda term, kinds: _has_class(term, kinds, True)})
is_instance = Constraint("{} is a {}", {"?+": lambda term, kinds: _has_class(term, kinds, False)})
equal: Condition = _Equality("{} = {}", dict.fromkeys(["?-", "-?"], lambda term: [(term,)]))


class Residual(NamedTuple):
    """A goal that a solution leaves open, such as a constraint that is not decided yet."""

    relation: Relation
    arguments: Values


class Solution(NamedTuple):
    """Values that may hold unknowns, and the residual goals on those unknowns."""

    values: Values
    residuals: tuple[Residual, ...] = ()

    @staticmethod
    def of(option: Values) -> Solution:
        """The solution for an option of a condition, which may be a bare tuple of values."""
        return option if type(option) is Solution else Solution(option)

    def renamed(self, names: Mapping[Unknown, Term]) -> Solution:
        residuals = (
            Residual(relation, rename(arguments, names)) for relation, arguments in self.residuals
        )
        return Solution(rename(self.values, names), tuple(residuals))

    def with_names(self, names: Mapping[Fresh, object]) -> Solution:
        """The solution with some of its fresh names replaced."""
        if not names:
            return self
        values, *tested = with_names(self.terms, names)
        return Solution(
            values, tuple(map(Residual, (residual.relation for residual in self.residuals), tested))
        )

    def generalized(self, goal: object) -> Solution:
        """The solution with an unknown key for each fresh name that the goal does not have."""
        local = made_up_in(self.terms, goal)
        return self.with_names({name: Fresh(name.hint, Hole()) for name in local})

    @property
    def terms(self) -> Values:
        return (self.values, *(residual.arguments for residual in self.residuals))

    @property
    def unknowns(self) -> list[Unknown]:
        return variables(self.terms)

    def for_kanren(self) -> Solution:
        """The solution with a new kanren variable for each unknown."""
        if not self.residuals and is_ground(self.values):
            return self
        return self.renamed({unknown: new_var() for unknown in self.unknowns})

    def key(self) -> Hashable:
        """What identifies a standardized solution. Its residuals count as a set."""
        if not self.residuals:
            return self.values
        has_scopes = any(isinstance(residual.relation, Scoping) for residual in self.residuals)
        # The hints of fresh names depend on the search, so they are erased.
        made_up = made_up_in(self.terms) if has_scopes else ()
        values, residuals = self.with_names({name: Fresh._make("", name.key) for name in made_up})
        return values, frozenset(residuals)

    def standardized(self) -> Solution:
        """A normal form, which ignores the names of unknowns and the order of residuals."""
        if not self.residuals and is_ground(self.values):
            return self
        merged = self._merged()
        values, residuals = merged.renamed(numbered(merged.unknowns))
        kept = simplified(residuals, variables(values))
        return Solution(values, tuple(sorted(kept, key=standard_order)))

    def _merged(self) -> Solution:
        """The solution with one unknown for any that its residuals force to be equal."""
        scoping = (
            residual for residual in self.residuals if isinstance(residual.relation, Scoping)
        )
        reducible = [
            residual for residual in scoping if cast("Scoping", residual.relation).keeps_size
        ]
        for (relation, first), (_, second) in combinations(reducible, 2):
            for one, other in cast("Scoping", relation).equal_in(first, second):
                if one is not other and is_variable(one) and is_variable(other):
                    return self.renamed({one: other})._merged()
        return self


def standard_order(residual: tuple[Any, ...]) -> tuple[str, list[str], str]:
    relation, arguments = residual[:2]
    last = repr(arguments[-1]) if type(arguments[-1]) in (str, int) else ""
    return relation.notation, [variable.token for variable in variables(arguments)], last


def simplified(
    residuals: Collection[Residual], reachable: Iterable[Unknown], waiting: Sequence[Residual] = ()
) -> list[Residual]:
    """Simplify satisfiable residuals. Each disequality becomes unknowns and their forbidden values.

    A constraint is dropped if it has an unknown that is not `reachable` and has infinitely many
    values, since one of those values will meet it.
    """
    kept = [residual for residual in residuals if not isinstance(residual.relation, Constraint)]
    known = dict.fromkeys([*reachable, *variables(tuple(residual.arguments for residual in kept))])
    reducible = [residual for residual in residuals if isinstance(residual.relation, Reducible)]
    answer = Residual(equal, tuple(known))
    tested = variables(
        tuple(t.arguments for t in residuals if not isinstance(t.relation, Reducible))
    )
    kept += _without_idle(
        _connected(reducible, known), [answer, *kept, *waiting], [*known, *tested]
    )
    known |= dict.fromkeys(variables(tuple(residual.arguments for residual in kept)))
    kept += (t for t in residuals if t.relation is fits and known.keys() & variables(t.arguments))
    free = {v for v, values in _domains(residuals).items() if values is None and v not in known}
    of_class = (residual for residual in residuals if residual.relation in (has_type, is_instance))
    kept += (residual for residual in of_class if unchained(residual.arguments[0])[1] not in free)
    known |= dict.fromkeys(variables(tuple(residual.arguments for residual in kept)))
    places = {unknown: at for at, unknown in enumerate(known)}
    for relation, arguments in residuals:
        bindings: Bindings = {}
        if relation is differ and unify(arguments[0], arguments[1], bindings):
            sides = (tuple(bindings), resolve(tuple(bindings), bindings))
            if all(unknown in places for unknown in variables(sides)):
                kept.append(_disequality(*sides, places))
    return list(dict.fromkeys(kept))


def _connected(residuals: list[Residual], unknowns: Iterable[Unknown]) -> list[Residual]:
    """The residuals that share an unknown with the given ones, directly or through others."""
    reached, apart = (
        set(unknowns),
        {residual: variables(residual.arguments) for residual in residuals},
    )
    while near := [residual for residual, its in apart.items() if not reached.isdisjoint(its)]:
        spend(len(near))
        reached.update(*map(apart.pop, near))
    return [residual for residual in residuals if residual not in apart]


def _without_idle(
    residuals: list[Residual], waiting: list[Residual], known: Collection[Term]
) -> list[Residual]:
    """The reducible residuals without the idle ones. The `waiting` goals may use their unknowns."""
    if not any(isinstance(residual.relation, Scoping) for residual in residuals):
        return residuals
    residuals, at = list(dict.fromkeys(residuals)), 0
    uses = Counter(chain(known, *(variables(residual.arguments) for residual in residuals)))
    while at < len(residuals):
        spend()
        (relation, arguments), others = residuals[at], residuals[:at] + residuals[at + 1 :]
        own = {unknown for unknown in variables(arguments) if uses[unknown] == 1}
        at += 1
        if isinstance(relation, Scoping) and relation.is_idle(arguments, own, others + waiting):
            uses.subtract(variables(arguments))
            residuals, at = others, 0
    return residuals


def _disequality(unknowns: Values, values: Values, places: Mapping[Any, int]) -> Residual:
    """A disequality in normal form: unknowns in order, and the last of any equated ones on the
    right.
    """
    equations = zip(unknowns, values, strict=True)
    swaps: Bindings = {}
    for value, alike in groupby(1, equations).items():
        if is_variable(value):
            last = max(value, *(unknown for unknown, _ in alike), key=places.__getitem__)
            swaps |= {value: last, last: value}
    pairs = zip(rename(unknowns, swaps), rename(values, swaps), strict=True)
    left, right = zip(*sorted(pairs, key=lambda pair: places[pair[0]]), strict=True)
    return Residual(differ, (left, right) if len(left) > 1 else (left[0], right[0]))


def satisfiable(residuals: Collection[Residual]) -> bool:
    """Whether some values meet all these undecided constraints.

    An unknown with infinitely many values can differ from all else, so only the others are tried.
    """
    finite = [(v, values) for v, values in _domains(residuals).items() if values is not None]
    return _colourable(
        finite, [residual.arguments for residual in residuals if residual.relation is differ]
    )


def _domains(residuals: Collection[Residual]) -> dict[Term, list[Term] | None]:
    return {unknown: domain(its) for unknown, its in class_constraints(residuals).items()}


def class_constraints(residuals: Iterable[Residual]) -> dict[Term, list[ClassConstraint]]:
    by_unknown: dict[Term, list[ClassConstraint]] = {}
    for relation, arguments in residuals:
        if relation in (has_type, is_instance) and is_ground(arguments[1]):
            term, classes = arguments
            firsts, end = unchained(term)
            constraint = ClassConstraint(
                classes, exactly=relation is has_type, of_list=bool(firsts)
            )
            by_unknown.setdefault(end, []).append(constraint)
    return by_unknown


def _colourable(domains: list[tuple[Term, list[Term]]], apart: list[Values]) -> bool:
    """Whether the unknowns can take values from their finite domains that keep each pair apart."""
    if not domains:
        return True
    (unknown, values), *others = sorted(domains, key=lambda entry: len(entry[1]))
    for value in values:
        spend()
        pairs = [rename(pair, {unknown: inward(value)}) for pair in apart]
        if all(_differ(*pair) != [] for pair in pairs) and _colourable(others, pairs):
            return True
    return False


class TooLittleKnownError(InputError):
    """A goal that is no constraint still waits, and nothing is left to tell it more."""

    def __init__(self, relation: Relation) -> None:
        what = "inputs" if isinstance(relation, Condition) else "contexts"
        super().__init__(f"too little is known to search for {relation.name}: give its {what}")


def require_constraints(goals: Iterable[Residual | Any]) -> None:
    """Refuse an answer that leaves any goal open but a constraint, as it may have no solution."""
    for goal in goals:
        if not isinstance(goal.relation, Constraint):
            raise TooLittleKnownError(goal.relation)


class Unified(NamedTuple):
    bindings: Substitution
    store: Store


class Store(ConstraintStore):  # type: ignore[misc]
    """Residuals in a kanren state. kanren's own store takes (x, y) ≠ (1, 2) for x ≠ 1 ∧ y ≠ 2.

    Each residual is kept with the state applied to it, and with the unknowns that it waits for. The
    store `is_settling` while its scoping constraints are being solved.
    """

    def __init__(
        self, waiting: Mapping[Residual, Sequence[Unknown]] = {}, is_settling: bool = False
    ) -> None:
        super().__init__()
        self._waiting, self.is_settling = waiting, is_settling

    @property
    def residuals(self) -> tuple[Residual, ...]:
        return tuple(self._waiting)

    def adding(self, *residuals: Residual) -> Store | None:
        """A store with these residuals too, or `None` if they cannot all hold."""
        store = self.copy()
        return store if store._retry(residuals, {}) else None

    def unify(self, left: Values, right: Values, bindings: Substitution) -> Unified | None:
        """kanren's unification of two terms, under the constraints of this store."""
        state = ConstrainedState(constraints={Store: self})
        state.data = Terms(bindings)
        state = kanren.unify(left, right, state)
        return None if state is False else Unified(state.data, state.constraints[Store])

    def copy(self) -> Store:
        return Store(self._waiting, self.is_settling)

    def pre_unify_check(self, *_: object) -> bool:
        return True

    def post_unify_check(self, state: Substitution, *_: object, old_state: Any = None) -> bool:
        """Retry the residuals that a unification has touched. kanren calls the new state
        `old_state`.
        """
        untouched = state.keys().isdisjoint
        due = [residual for residual, unknowns in self._waiting.items() if not untouched(unknowns)]
        if not due or not (holds := self._retry(due, state)):
            return not due
        if self.is_settling or not any(isinstance(residual.relation, Scoping) for residual in due):
            return holds
        return next(constrained(old_state, []), None) is not None

    def _retry(self, due: Sequence[Residual], state: Substitution) -> bool:
        waiting = dissoc(self._waiting, *due)
        spend(len(due) + len(waiting) // 8)
        for relation, earlier in due:
            assert isinstance(relation, Condition)
            arguments = (resolve if type(state) is Terms else term_in)(earlier, state)
            solved = relation.solve(arguments)
            if solved and next(iter(solved[1]), None) is None:
                return False
            if not solved or isinstance(relation, Scoping):
                waiting[Residual(relation, arguments)] = variables(arguments)
        self._waiting = waiting
        return satisfiable(waiting)

    def constraints_str(self, variable: object) -> str:
        residuals = (
            residual for residual, unknowns in self._waiting.items() if variable in unknowns
        )
        return ", ".join(
            str(Goal(*residual)) for residual in residuals if residual.relation is not fits
        )


def constrained(state: Substitution, residuals: Collection[Residual]) -> Iterator[Substitution]:
    """The states that extend this one by the residuals. Only a scoping constraint may bind."""
    for relation, _ in residuals:
        binds = isinstance(relation, Reducible) or "-" in "".join(relation.modes)
        if (binds and not isinstance(relation, Scoping)) or not isinstance(relation, Condition):
            raise TooLittleKnownError(relation)
    if residuals:
        state = copy = (
            state.copy() if isinstance(state, ConstrainedState) else ConstrainedState(state)
        )
        if not copy.constraints.setdefault(Store, Store())._retry(tuple(residuals), copy.data):
            return
    if (due := due_in(state)) is None:
        store_of(state).is_settling = False
        yield state
        return
    residual, (outputs, options) = due
    rest: Any = state.copy()  # type: ignore[attr-defined]
    rest.constraints[Store] = Store(dissoc(rest.constraints[Store]._waiting, residual), True)
    for option in map(Solution.of, options):
        new: Bindings = {unknown: new_var() for unknown in option.unknowns if type(unknown) is Hole}
        values, more = option.renamed(new)
        if (extended := kanren.unify(outward(outputs), outward(values), rest)) is not False:
            yield from constrained(extended, more)


def store_of(state: Substitution) -> Store:
    return getattr(state, "constraints", {}).get(Store, _EMPTY_STORE)  # type: ignore[no-any-return]


def due_in(state: Substitution) -> tuple[Residual, tuple[Values, Iterable[Values]]] | None:
    """A scoping constraint that can go on, with its options.

    Unification cannot branch, so it leaves these to the next goal.
    """
    for residual in store_of(state).residuals:
        if isinstance(residual.relation, Scoping) and (
            solved := residual.relation.solve(residual.arguments)
        ):
            return residual, solved
    return None


_EMPTY_STORE = Store()
