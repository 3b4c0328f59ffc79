"""Tests that wait until they can be decided, if need be beyond the answer that they are part of."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from kanren import eq, var
from kanren.constraints import (
    ConstrainedState,
    ConstraintStore,
    DisequalityStore,
    IsinstanceStore,
    TypeStore,
)
from toolz import groupby

from strictum.core.bindings import numbered, rename, resolve, unify
from strictum.core.budget import Budget, spend
from strictum.core.errors import InputError, RuleError
from strictum.core.nodes import is_ground, is_variable, variables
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
from strictum.relational.values.foreign import inward, outward
from strictum.relational.values.states import term_in


class Constraint(Condition):
    """A condition without outputs that an answer may leave open."""

    def kanren_goal(self, arguments: Values, signature: object, budget: Budget) -> KanrenGoal:
        return lambda state: constrained(state, [Test(self, term_in(arguments, state))])


class Reducible(Constraint):
    """Its options are solutions, whose tests take its place. Any that still wait hold together."""

    def is_circular(self, tests: Iterable[Values]) -> bool:
        """Whether tests with these arguments would give way to one another for ever."""
        return False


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
        return self.renamed({unknown: var() for unknown in self.unknowns})

    def key(self) -> Hashable:
        """Of one that is standardized. Not all tests can be put in order."""
        return (self.values, frozenset(self.tests)) if self.tests else self.values

    def standardized(self) -> Solution:
        """The same for two solutions that differ only in names, or in the order of their tests."""
        if not self.tests and is_ground(self.values):
            return self
        values, tests = self.renamed(numbered(self.unknowns))
        kept = simplified(tests, variables(values))
        return Solution(values, tuple(sorted(kept, key=standard_order)))


def standard_order(test: tuple[Any, ...]) -> tuple[str, list[str], str]:
    relation, arguments = test[:2]
    last = repr(arguments[-1]) if type(arguments[-1]) in (str, int) else ""
    return relation.notation, [variable.token for variable in variables(arguments)], last


def simplified(tests: Collection[Test], reachable: Iterable[Any]) -> list[Test]:
    """Satisfiable tests, with each disequality as some unknowns and what they must not all be.

    One is dropped if it has an unknown that nothing else can bind, and that has infinitely
    many values: one of them will do.
    """
    known = dict.fromkeys(reachable)
    kept = _connected([test for test in tests if isinstance(test.relation, Reducible)], known)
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


class _TestStore(ConstraintStore):  # type: ignore[misc]
    """Tests in a kanren state. kanren's own store takes (x, y) ≠ (1, 2) for x ≠ 1 ∧ y ≠ 2."""

    def __init__(self, tests: Iterable[Test] = ()) -> None:
        super().__init__()
        self.tests = list(tests)

    def copy(self) -> _TestStore:
        return _TestStore(self.tests)

    def pre_unify_check(self, *_: object) -> bool:
        return True

    def post_unify_check(self, state: Substitution, *_: object, **__: object) -> bool:
        tests, self.tests = self.tests, []
        for test in tests:
            assert isinstance(test.relation, Constraint)
            if (solved := test.relation.solve(term_in(test.arguments, state))) is None:
                self.tests.append(test)
            elif not solved[1]:
                return False
        return satisfiable([Test(t.relation, term_in(t.arguments, state)) for t in self.tests])

    def constraints_str(self, variable: object) -> str:
        return ", ".join(str(Goal(*t)) for t in self.tests if variable in variables(t.arguments))


def constrained(state: Substitution, tests: Collection[Test]) -> Iterator[Substitution]:
    """The state with these tests too, unless it fails one. Its tests cannot bind anything."""
    for test in tests:
        if isinstance(test.relation, Reducible):
            raise TooLittleKnownError(test.relation)
    if tests:
        extended = state.copy() if isinstance(state, ConstrainedState) else ConstrainedState(state)
        store = extended.constraints.setdefault(_TestStore, _TestStore())
        store.tests += tests
        if store.post_unify_check(extended.data):
            yield extended
    else:
        yield state


def solution_in(state: Substitution, values: Values) -> Solution:
    """What a kanren state makes of the values, and all its constraints."""
    tests = (Test(relation, term_in(arguments, state)) for relation, arguments in _tests_in(state))
    return Solution(term_in(values, state), tuple(tests))


def _tests_in(state: Substitution) -> Iterator[Test]:
    for kind, store in getattr(state, "constraints", {}).items():
        yield from store.tests if kind is _TestStore else ()
        for term, others in store.lvar_constraints.items():
            if kind is DisequalityStore:
                yield from (Test(differ, (term, other)) for other in others)
            elif kind is TypeStore:
                yield from (Test(has_type, (term, (other,))) for other in others)
            elif kind is IsinstanceStore:
                yield Test(is_instance, (term, tuple(others)))
            else:
                raise RuleError(f"a constraint of {kind.__name__} cannot wait; bind {term} first")
