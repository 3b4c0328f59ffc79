"""Tests that wait until they can be decided, if need be beyond the answer that they are part of."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence, Set
from itertools import chain, combinations
from typing import Any, NamedTuple, cast

import kanren
from kanren import eq
from kanren.constraints import (
    ConstrainedState,
    ConstraintStore,
    DisequalityStore,
    IsinstanceStore,
    TypeStore,
)
from toolz import dissoc, groupby

from strictum.core.bindings import numbered, rename, resolve, unify
from strictum.core.budget import Budget, spend
from strictum.core.errors import InputError, RuleError
from strictum.core.nodes import Hole, is_ground, is_variable, variables
from strictum.core.sequences import unchained
from strictum.relational.language.classes import ClassTest, domain
from strictum.relational.language.rules import (
    Condition,
    Goal,
    KanrenGoal,
    Relation,
    Substitution,
    Values,
)
from strictum.relational.values.foreign import inward, new_var, outward
from strictum.relational.values.states import Terms, term_in


class Constraint(Condition):
    """A condition without outputs that an answer may leave open."""

    def kanren_goal(self, arguments: Values, signature: object, budget: Budget) -> KanrenGoal:
        return lambda state: constrained(state, [Test(self, term_in(arguments, state))])


class Reducible(Constraint):
    """Its options are solutions, whose tests take its place. Any that still wait hold together."""

    def is_circular(self, tests: Iterable[Values]) -> bool:
        """Whether tests with these arguments would give way to one another for ever."""
        return False


class Scoping(Reducible):
    """One on the variables of a user's language. It can also wait in a kanren state.

    If it `keeps_size`, its first two arguments are equally large.
    """

    keeps_size = False

    def is_idle(self, arguments: Values, own: Set[Any], others: Sequence[Test]) -> bool:
        """Whether it says nothing of an answer, which lacks its `own` unknowns, as `others` do."""
        raise NotImplementedError

    def equal_in(self, first: Values, second: Values) -> Sequence[Values]:
        """Pairs of terms that two such tests force to be equal."""
        return ()


class _Equality(Condition):
    def kanren_goal(self, arguments: Values, signature: object, budget: Budget) -> KanrenGoal:
        goal: KanrenGoal = eq(*arguments)
        return goal


def _differ(left: object, right: object) -> list[Values] | None:
    bindings: dict[Any, Any] = {}
    if not unify(left, right, bindings):
        return [()]
    return None if bindings else []


def _has_class(term: Any, classes: Values, exactly: bool) -> list[Values] | None:
    if is_variable(unchained(term)[1]):
        return None
    value = outward(term)
    return [()] * (type(value) in classes if exactly else isinstance(value, classes))


differ = Constraint("{} ≠ {}", {"??": _differ})
has_type = Constraint("type({}) ∈ {}", {"?+": lambda term, kinds: _has_class(term, kinds, True)})
is_instance = Constraint("{} is a {}", {"?+": lambda term, kinds: _has_class(term, kinds, False)})
equal = _Equality("{} = {}", dict.fromkeys(["?-", "-?"], lambda term: [(term,)]))


class Test(NamedTuple):
    """A constraint that is not decided yet."""

    relation: Relation
    arguments: Values


class Solution(NamedTuple):
    """Values that may hold unknowns, and the tests on those."""

    values: Values
    tests: tuple[Test, ...] = ()

    @staticmethod
    def of(option: Values) -> Solution:
        """Of a condition."""
        return option if type(option) is Solution else Solution(option)

    def renamed(self, names: Mapping[Any, Any]) -> Solution:
        tests = (Test(relation, rename(arguments, names)) for relation, arguments in self.tests)
        return Solution(rename(self.values, names), tuple(tests))

    @property
    def unknowns(self) -> list[Any]:
        return variables((self.values, *(test.arguments for test in self.tests)))

    def for_kanren(self) -> Solution:
        """What it leaves open becomes new kanren variables."""
        if not self.tests and is_ground(self.values):
            return self
        return self.renamed({unknown: new_var() for unknown in self.unknowns})

    def key(self) -> Hashable:
        """Of one that is standardized. Not all tests can be put in order."""
        return (self.values, frozenset(self.tests)) if self.tests else self.values

    def standardized(self) -> Solution:
        """The same for two solutions that differ only in names, or in the order of their tests."""
        if not self.tests and is_ground(self.values):
            return self
        merged = self._merged()
        values, tests = merged.renamed(numbered(merged.unknowns))
        kept = simplified(tests, variables(values))
        return Solution(values, tuple(sorted(kept, key=standard_order)))

    def _merged(self) -> Solution:
        """With one unknown for those that its tests force to be equal."""
        reducible = [test for test in self.tests if getattr(test.relation, "keeps_size", False)]
        for (relation, first), (_, second) in combinations(reducible, 2):
            for one, other in cast("Scoping", relation).equal_in(first, second):
                if one is not other and is_variable(one) and is_variable(other):
                    return self.renamed({one: other})._merged()
        return self


def standard_order(test: tuple[Any, ...]) -> tuple[str, list[str], str]:
    relation, arguments = test[:2]
    last = repr(arguments[-1]) if type(arguments[-1]) in (str, int) else ""
    return relation.notation, [variable.token for variable in variables(arguments)], last


def simplified(
    tests: Collection[Test], reachable: Iterable[Any], waiting: Sequence[Test] = ()
) -> list[Test]:
    """Satisfiable tests, with each disequality as some unknowns and what they must not all be.

    One is dropped if it has an unknown that nothing else can bind, and that has infinitely
    many values: one of them will do.
    """
    kept = [test for test in tests if not isinstance(test.relation, Constraint)]
    known = dict.fromkeys([*reachable, *variables(tuple(test.arguments for test in kept))])
    reducible = [test for test in tests if isinstance(test.relation, Reducible)]
    kept += _without_idle(_connected(reducible, known), [*kept, *waiting], known)
    known |= dict.fromkeys(variables(tuple(test.arguments for test in kept)))
    free = {v for v, values in _domains(tests).items() if values is None and v not in known}
    of_class = (test for test in tests if test.relation in (has_type, is_instance))
    kept += (test for test in of_class if unchained(test.arguments[0])[1] not in free)
    known |= dict.fromkeys(variables(tuple(test.arguments for test in kept)))
    places = {unknown: at for at, unknown in enumerate(known)}
    for relation, arguments in tests:
        bindings: dict[Any, Any] = {}
        if relation is differ and unify(arguments[0], arguments[1], bindings):
            sides = (tuple(bindings), resolve(tuple(bindings), bindings))
            if all(unknown in places for unknown in variables(sides)):
                kept.append(_disequality(*sides, places))
    return list(dict.fromkeys(kept))


def _connected(tests: list[Test], unknowns: Iterable[Any]) -> list[Test]:
    reached, apart = set(unknowns), {test: variables(test.arguments) for test in tests}
    while near := [test for test, its in apart.items() if not reached.isdisjoint(its)]:
        spend(len(near))
        reached.update(*map(apart.pop, near))
    return [test for test in tests if test not in apart]


def _without_idle(tests: list[Test], waiting: list[Test], known: Collection[Any]) -> list[Test]:
    """Of reducible tests. Some other goals are `waiting` too."""
    if not any(isinstance(test.relation, Scoping) for test in tests):
        return tests
    tests, at = list(dict.fromkeys(tests)), 0
    uses = Counter(chain(known, *(variables(test.arguments) for test in tests)))
    while at < len(tests):
        spend()
        (relation, arguments), others = tests[at], tests[:at] + tests[at + 1 :]
        own = {unknown for unknown in variables(arguments) if uses[unknown] == 1}
        at += 1
        if isinstance(relation, Scoping) and relation.is_idle(arguments, own, others + waiting):
            uses.subtract(variables(arguments))
            tests, at = others, 0
    return tests


def _disequality(unknowns: Values, values: Values, places: Mapping[Any, int]) -> Test:
    """In one spelling: the unknowns in order, and of several that are equated, the last right."""
    equations = zip(unknowns, values, strict=True)
    swaps: dict[Any, Any] = {}
    for value, alike in groupby(1, equations).items():
        if is_variable(value):
            last = max(value, *(unknown for unknown, _ in alike), key=places.__getitem__)
            swaps |= {value: last, last: value}
    pairs = zip(rename(unknowns, swaps), rename(values, swaps), strict=True)
    left, right = zip(*sorted(pairs, key=lambda pair: places[pair[0]]), strict=True)
    return Test(differ, (left, right) if len(left) > 1 else (left[0], right[0]))


def satisfiable(tests: Collection[Test]) -> bool:
    """Whether some values pass all these tests, none of which is decided yet.

    An unknown with infinitely many values can differ from all else, so only the others are tried.
    """
    finite = [(v, values) for v, values in _domains(tests).items() if values is not None]
    return _colourable(finite, [test.arguments for test in tests if test.relation is differ])


def _domains(tests: Collection[Test]) -> dict[Any, list[Any] | None]:
    return {unknown: domain(its) for unknown, its in class_tests(tests).items()}


def class_tests(tests: Iterable[Test]) -> dict[Any, list[ClassTest]]:
    by_unknown: dict[Any, list[ClassTest]] = {}
    for relation, arguments in tests:
        if relation in (has_type, is_instance) and is_ground(arguments[1]):
            term, classes = arguments
            firsts, end = unchained(term)
            test = ClassTest(classes, exactly=relation is has_type, of_list=bool(firsts))
            by_unknown.setdefault(end, []).append(test)
    return by_unknown


def _colourable(domains: list[tuple[Any, list[Any]]], apart: list[Values]) -> bool:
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


def require_constraints(goals: Iterable[Test | Any]) -> None:
    """Of the goals that an answer leaves open. Only constraints are known to have a solution."""
    for goal in goals:
        if not isinstance(goal.relation, Constraint):
            raise TooLittleKnownError(goal.relation)


class Unified(NamedTuple):
    bindings: Substitution
    store: Store


class Store(ConstraintStore):  # type: ignore[misc]
    """Tests in a kanren state. kanren's own store takes (x, y) ≠ (1, 2) for x ≠ 1 ∧ y ≠ 2.

    Each test is kept as the state has made it, with the unknowns that it now waits for.
    """

    def __init__(self, waiting: Mapping[Test, Sequence[Any]] = {}) -> None:
        super().__init__()
        self._waiting = waiting

    @property
    def tests(self) -> tuple[Test, ...]:
        return tuple(self._waiting)

    def adding(self, *tests: Test) -> Store | None:
        """With these tests too, unless they cannot all hold."""
        store = self.copy()
        return store if store._retry(tests, {}) else None

    def unify(self, left: Values, right: Values, bindings: Substitution) -> Unified | None:
        """kanren's unification of two terms, under these tests."""
        state = ConstrainedState(constraints={Store: self})
        state.data = Terms(bindings)
        state = kanren.unify(left, right, state)
        return None if state is False else Unified(state.data, state.constraints[Store])

    def copy(self) -> Store:
        return Store(self._waiting)

    def pre_unify_check(self, *_: object) -> bool:
        return True

    def post_unify_check(self, state: Substitution, *_: object, **__: object) -> bool:
        untouched = state.keys().isdisjoint
        due = [test for test, unknowns in self._waiting.items() if not untouched(unknowns)]
        return not due or self._retry(due, state)

    def _retry(self, due: Sequence[Test], state: Substitution) -> bool:
        waiting = dissoc(self._waiting, *due)
        spend(len(due) + len(waiting) // 8)
        for relation, earlier in due:
            assert isinstance(relation, Condition)
            arguments = (resolve if type(state) is Terms else term_in)(earlier, state)
            if isinstance(relation, Scoping) or (solved := relation.solve(arguments)) is None:
                waiting[Test(relation, arguments)] = variables(arguments)
            elif next(iter(solved[1]), None) is None:
                return False
        self._waiting = waiting
        return satisfiable(waiting)

    def constraints_str(self, variable: object) -> str:
        return ", ".join(str(Goal(*t)) for t, its in self._waiting.items() if variable in its)


def constrained(state: Substitution, tests: Collection[Test]) -> Iterator[Substitution]:
    """The state with these tests too, unless it fails one. Only one on scopes may bind."""
    for relation, _ in tests:
        binds = isinstance(relation, Reducible) or "-" in "".join(relation.modes)
        if (binds and not isinstance(relation, Scoping)) or not isinstance(relation, Condition):
            raise TooLittleKnownError(relation)
    if tests:
        state = copy = (
            state.copy() if isinstance(state, ConstrainedState) else ConstrainedState(state)
        )
        if not copy.constraints.setdefault(Store, Store())._retry(tuple(tests), copy.data):
            return
    if (due := _due_in(state)) is None:
        yield state
        return
    test, (outputs, options) = due
    rest: Any = state.copy()  # type: ignore[attr-defined]
    rest.constraints[Store] = Store(dissoc(rest.constraints[Store]._waiting, test))
    for option in map(Solution.of, options):
        new = {unknown: new_var() for unknown in option.unknowns if type(unknown) is Hole}
        values, more = option.renamed(new)
        if (extended := kanren.unify(outward(outputs), outward(values), rest)) is not False:
            yield from constrained(extended, more)


def _store_of(state: Substitution) -> Store:
    return getattr(state, "constraints", {}).get(Store, _NO_TESTS)  # type: ignore[no-any-return]


def _due_in(state: Substitution) -> tuple[Test, tuple[Values, Iterable[Values]]] | None:
    """A test on scopes that can go on. Unification cannot branch, so the next goal does that."""
    for test in _store_of(state).tests:
        if isinstance(test.relation, Scoping) and (solved := test.relation.solve(test.arguments)):
            return test, solved
    return None


def _reify_constrained(term: object, state: Substitution) -> object:
    """A goal reifies the state that it holds. If nobody holds it, it is an answer of `run`."""
    if all(held is not state for held in sys._getframe(2).f_locals.values()):
        require_constraints(_store_of(state).tests)
        if due := _due_in(state):
            raise TooLittleKnownError(due[0].relation)
    return _reify_any(term, state)


_NO_TESTS = Store()
_reify_any = kanren.reify.dispatch(object, ConstrainedState)
kanren.reify.add((object, ConstrainedState), _reify_constrained)


def solution_in(state: Substitution, values: Values) -> Solution:
    """What a kanren state makes of the values, and all its constraints."""
    tests = (Test(relation, term_in(arguments, state)) for relation, arguments in _tests_in(state))
    return Solution(term_in(values, state), tuple(tests))


def _tests_in(state: Substitution) -> Iterator[Test]:
    for kind, store in getattr(state, "constraints", {}).items():
        yield from store.tests if kind is Store else ()
        for term, others in store.lvar_constraints.items():
            if kind is DisequalityStore:
                yield from (Test(differ, (term, other)) for other in others)
            elif kind is TypeStore:
                yield from (Test(has_type, (term, (other,))) for other in others)
            elif kind is IsinstanceStore:
                yield Test(is_instance, (term, tuple(others)))
            else:
                raise RuleError(f"a constraint of {kind.__name__} cannot wait; bind {term} first")
