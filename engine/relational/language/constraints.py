"""Tests that wait until they can be decided, if need be beyond the answer that they are part of."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence, Set
from itertools import chain, combinations
from typing import Any, NamedTuple, cast

import kanren
from kanren import eq
from kanren.constraints import ConstrainedState, ConstraintStore
from toolz import dissoc, groupby

from strictum.core.bindings import numbered, rename, resolve, unify
from strictum.core.budget import Budget, spend
from strictum.core.errors import InputError
from strictum.core.forms import Sorts, clashes
from strictum.core.names import Fresh, made_up_in
from strictum.core.nodes import Hole, is_ground, is_variable, variables
from strictum.core.replacing import with_names
from strictum.core.sequences import Cell, items_of, unchained
from strictum.relational.language.classes import ClassTest, domain
from strictum.relational.language.rules import (
    Condition,
    Freeze,
    Goal,
    KanrenGoal,
    Layer,
    Relation,
    Solved,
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
        """Whether this constraint can be dropped from an answer that also has the `others`.

        `own` are the unknowns that occur in neither the answer nor the others.
        """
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


def _fits(term: Any, sorts: Sorts) -> list[Values] | None:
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
    """That a term, or each item of a tuple, is of one of some sorts, or of none at all."""

    def solve_in_place(self, terms: Values, layer: Layer, freeze: Freeze) -> Solved:
        head = layer(terms[0])[:1]
        if head and isinstance(head[0], type) and head[0] not in (tuple, Cell):
            return (), [] if clashes(head[0], terms[1]) else [()]
        return super().solve_in_place(terms, layer, freeze)


fits = _Fits("{} is of the sort {}", {"?+": _fits})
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

    def with_names(self, names: Mapping[Fresh, object]) -> Solution:
        """With others in place of some fresh names."""
        if not names:
            return self
        values, *tested = with_names(self.terms, names)
        return Solution(values, tuple(map(Test, (test.relation for test in self.tests), tested)))

    def generalized(self, goal: object) -> Solution:
        """With an unknown key for each fresh name that the goal does not have."""
        local = made_up_in(self.terms, goal)
        return self.with_names({name: Fresh(name.hint, Hole()) for name in local})

    @property
    def terms(self) -> Values:
        return (self.values, *(test.arguments for test in self.tests))

    @property
    def unknowns(self) -> list[Any]:
        return variables(self.terms)

    def for_kanren(self) -> Solution:
        """What it leaves open becomes new kanren variables."""
        if not self.tests and is_ground(self.values):
            return self
        return self.renamed({unknown: new_var() for unknown in self.unknowns})

    def key(self) -> Hashable:
        """Of one that is standardized. Not all tests can be put in order."""
        if not self.tests:
            return self.values
        has_scopes = any(isinstance(test.relation, Scoping) for test in self.tests)
        made_up = made_up_in(self.terms) if has_scopes else ()  # Their hints depend on the search.
        values, tests = self.with_names({name: Fresh._make("", name.key) for name in made_up})
        return values, frozenset(tests)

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
        scoping = (test for test in self.tests if isinstance(test.relation, Scoping))
        reducible = [test for test in scoping if cast("Scoping", test.relation).keeps_size]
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
    answer = Test(equal, tuple(known))
    tested = variables(tuple(t.arguments for t in tests if not isinstance(t.relation, Reducible)))
    kept += _without_idle(
        _connected(reducible, known), [answer, *kept, *waiting], [*known, *tested]
    )
    known |= dict.fromkeys(variables(tuple(test.arguments for test in kept)))
    kept += (t for t in tests if t.relation is fits and known.keys() & variables(t.arguments))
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
    While it `is_settling`, its tests on scopes are being solved.
    """

    def __init__(
        self, waiting: Mapping[Test, Sequence[Any]] = {}, is_settling: bool = False
    ) -> None:
        super().__init__()
        self._waiting, self.is_settling = waiting, is_settling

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
        return Store(self._waiting, self.is_settling)

    def pre_unify_check(self, *_: object) -> bool:
        return True

    def post_unify_check(self, state: Substitution, *_: object, old_state: Any = None) -> bool:
        """`old_state` is kanren's name for the new state. A test on scopes must have a solution."""
        untouched = state.keys().isdisjoint
        due = [test for test, unknowns in self._waiting.items() if not untouched(unknowns)]
        if not due or not (holds := self._retry(due, state)):
            return not due
        if self.is_settling or not any(isinstance(test.relation, Scoping) for test in due):
            return holds
        return next(constrained(old_state, []), None) is not None

    def _retry(self, due: Sequence[Test], state: Substitution) -> bool:
        waiting = dissoc(self._waiting, *due)
        spend(len(due) + len(waiting) // 8)
        for relation, earlier in due:
            assert isinstance(relation, Condition)
            arguments = (resolve if type(state) is Terms else term_in)(earlier, state)
            solved = relation.solve(arguments)
            if solved and next(iter(solved[1]), None) is None:
                return False
            if not solved or isinstance(relation, Scoping):
                waiting[Test(relation, arguments)] = variables(arguments)
        self._waiting = waiting
        return satisfiable(waiting)

    def constraints_str(self, variable: object) -> str:
        tests = (test for test, unknowns in self._waiting.items() if variable in unknowns)
        return ", ".join(str(Goal(*test)) for test in tests if test.relation is not fits)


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
    if (due := due_in(state)) is None:
        store_of(state).is_settling = False
        yield state
        return
    test, (outputs, options) = due
    rest: Any = state.copy()  # type: ignore[attr-defined]
    rest.constraints[Store] = Store(dissoc(rest.constraints[Store]._waiting, test), True)
    for option in map(Solution.of, options):
        new = {unknown: new_var() for unknown in option.unknowns if type(unknown) is Hole}
        values, more = option.renamed(new)
        if (extended := kanren.unify(outward(outputs), outward(values), rest)) is not False:
            yield from constrained(extended, more)


def store_of(state: Substitution) -> Store:
    return getattr(state, "constraints", {}).get(Store, _NO_TESTS)  # type: ignore[no-any-return]


def due_in(state: Substitution) -> tuple[Test, tuple[Values, Iterable[Values]]] | None:
    """A test on scopes that can go on. Unification cannot branch, so the next goal does that."""
    for test in store_of(state).tests:
        if isinstance(test.relation, Scoping) and (solved := test.relation.solve(test.arguments)):
            return test, solved
    return None


_NO_TESTS = Store()
