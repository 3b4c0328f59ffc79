"""Any use of a clause's variable that is not its value as it stands, such as `F V`.

It runs forwards on what is known of F, and backwards on what is known of the result, as in
Huet's algorithm. While both are unknown it waits. Such equations always have a solution.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from typing import Any

from strictum.core.bindings import unify
from strictum.core.nodes import Hole, Node, is_variable, variables
from strictum.core.recursion import Recursive, collect, run
from strictum.programs.running.terms import (
    Abstraction,
    Scope,
    Sort,
    Value,
    Variable,
    arguments_of,
    blank,
    body_of,
    domains,
    free_in,
    index_of,
    target,
    with_arguments,
)
from strictum.relational.language.constraints import Reducible, Solution, Test
from strictum.relational.language.rules import Operation, Values


class Site(Node, weight=0, indivisible=True):
    """A body of this `sort` moves from the scope Γ, `binders`, `inner` to Γ, `added`, `inner`.

    The values for its `binders` are in the scope Γ, `added`.
    """

    sort: Sort
    binders: Scope
    added: Scope
    inner: Scope


class Substitution(Reducible, Operation):
    """Between a result, a body, a site and the values. `held` gives the variables of a sort."""

    def __init__(self, held: Callable[[Sort], Set[Sort]]) -> None:
        super().__init__("{1} with {3}", {})
        self.name, self.held = "a substitution", held

    def needed(self, site: Site, values: Values) -> tuple[Site, Values] | None:
        """Without the binders that make no difference, or `None` if all is as it was."""
        held = self.held(site.sort)
        binders, added, inner = (tuple([s for s in part if s in held]) for part in site.fields[1:])
        values = tuple([v for v, sort in zip(values, site.binders, strict=True) if sort in held])
        is_in_place = (
            index_of(value) == binders[at + 1 :].count(binders[at])
            for at, value in enumerate(values)
        )
        if sorted(binders) == sorted(added) and all(is_in_place):
            return None
        return Site(site.sort, binders, tuple(sorted(added)), tuple(sorted(inner))), values

    def solve(self, arguments: Values) -> tuple[Values, list[Solution]] | None:
        result, body, site, values = arguments
        tests: list[Test] = []
        if not is_variable(body):
            term = self.forwards(body, site, values, tests)
            return (result,), [Solution((term,), tuple(tests))]
        if is_variable(result):
            return None
        if not is_pattern(site, values):
            heads = _heads(result, site)
            return (body,), [
                Solution((h,), (Test(self, (result, h, site, values)),)) for h in heads
            ]
        term = None if body in variables(result) else self.backwards(result, site, values, tests)
        return (body,), [] if term is None else [Solution((term,), tuple(tests))]

    def is_circular(self, tests: Iterable[Values]) -> bool:
        """The occurs check. A renaming keeps the shape of a term, so those must unify."""
        pairs = (test[:2] for test in tests if is_pattern(*test[2:]))
        shapes: dict[Any, Any] = {}
        return not all(unify(run(_shape(a)), run(_shape(b)), shapes) for a, b in pairs)

    def forwards(self, body: Value, site: Site, values: Values, tests: list[Test]) -> Value:
        """The result. For each unknown in the body it has a new one, and a test to tie the two."""

        def variable(head: Variable, arguments: Values, inner: Scope) -> Value:
            sort, binders = head.sort, site.binders
            index, places = head.index - inner.count(sort), _places(binders, sort)
            if index >= len(places):
                return Variable(sort, head.index - len(places) + site.added.count(sort), arguments)
            value = self.shifted(values[places[index]], sort, inner, tests)
            return self.applied(value, sort, arguments, tests)

        def unknown(hole: Any, sort: Sort, inner: Scope) -> Value:
            if needed := self.needed(Site(sort, site.binders, site.added, inner), values):
                tests.append(Test(self, (new := Hole(), hole, *needed)))
                return new
            return hole

        return run(_mapped(body, site.sort, site.inner, variable, unknown))

    def shifted(self, term: Value, sort: Sort, added: Scope, tests: list[Test]) -> Value:
        """The same term under further binders."""
        if not added or (getattr(term, "ground", False) and not free_in(term)):
            return term
        if type(term) is Variable and not term.arguments:  # By far the most common.
            return Variable(term.sort, term.index + added.count(term.sort), ())
        return self.forwards(term, Site(target(sort), (), added, ()), (), tests)

    def applied(self, function: Value, sort: Sort, arguments: Values, tests: list[Test]) -> Value:
        if not arguments:
            return function
        site = Site(target(sort), domains(sort), (), ())
        return self.forwards(body_of(function), site, arguments, tests)

    def backwards(self, result: Value, site: Site, values: Values, tests: list[Test]) -> Value:
        """The body, for a pattern; `None` if the result has a variable that is not among them."""
        indices = list(map(index_of, values))

        def variable(head: Variable, arguments: Values, inner: Scope) -> Value:
            sort, around = head.sort, inner.count(head.sort)
            own = [indices[at] for at in _places(site.binders, sort)]
            if head.index - around >= (added := site.added.count(sort)):
                return Variable(sort, head.index - added + len(own), arguments)
            if head.index - around not in own:
                raise _OutOfScopeError
            return Variable(sort, around + own.index(head.index - around), arguments)

        def unknown(hole: Any, sort: Sort, inner: Scope) -> Value:
            if needed := self.needed(Site(sort, site.binders, site.added, inner), values):
                tests.append(Test(self, (hole, new := Hole(), *needed)))
                return new
            return hole

        try:
            return run(_mapped(result, site.sort, site.inner, variable, unknown))
        except _OutOfScopeError:
            return None


class _OutOfScopeError(Exception):
    pass


def is_pattern(site: Site, values: Sequence[Value]) -> bool:
    """Whether the values are distinct variables that the body could not use otherwise."""
    pairs = zip(map(index_of, values), site.binders, strict=True)
    are_added = all(index is not None and index < site.added.count(sort) for index, sort in pairs)
    return are_added and len(set(values)) == len(values)


def _shape(term: Value) -> Recursive[Value]:
    if is_variable(term):
        return term
    if isinstance(term, Abstraction):
        return (yield _shape(term.body))
    arguments = tuple((yield from collect(map(_shape, arguments_of(term)))))
    return Variable(term.sort, 0, arguments)


def _places(scope: Scope, sort: Sort) -> list[int]:
    """Where the binders of one sort are, by their indices."""
    return [at for at in range(len(scope) - 1, -1, -1) if scope[at] == sort]


def _heads(result: Value, site: Site) -> Iterator[Value]:
    """How a body can start, with new unknowns below: as the result does, or with a binder."""
    if isinstance(result, Abstraction):
        yield Abstraction(result.sort, Hole())
        return
    imitation = with_arguments(result, list(map(blank, domains(sort := result.sort))))
    if not isinstance(result, Variable) or result.index < site.inner.count(sort):
        yield imitation
    elif (index := result.index - site.added.count(sort)) >= site.inner.count(sort):
        yield Variable(sort, index + site.binders.count(sort), imitation.arguments)
    for at, sort in enumerate(site.binders):
        if target(sort) == site.sort:
            index = (*site.binders[at + 1 :], *site.inner).count(sort)
            yield Variable(sort, index, tuple(map(blank, domains(sort))))


def _mapped(
    term: Value,
    sort: Sort,
    inner: Scope,
    variable: Callable[[Variable, Values, Scope], Value],
    unknown: Callable[[Any, Sort, Scope], Value],
) -> Recursive[Value]:
    """With each unknown changed, and each variable that no `inner` binder binds."""
    if is_variable(term):
        return unknown(term, sort, inner)
    if term.ground and all(inner.count(its) >= count for its, count in free_in(term).items()):
        return term
    if type(term) is Abstraction:
        body = yield _mapped(term.body, sort, (*inner, term.sort), variable, unknown)
        return Abstraction(term.sort, body)
    arguments = []
    for part, its in zip(arguments_of(term), domains(term.sort), strict=True):
        arguments.append((yield _mapped(part, target(its), inner, variable, unknown)))
    if type(term) is Variable and term.index >= inner.count(term.sort):
        return variable(term, tuple(arguments), inner)
    return with_arguments(term, arguments)
