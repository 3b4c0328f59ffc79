"""Substitution, for any use of a clause's variable other than its bare value, such as `F V`.

It runs forwards on what is known of F, and backwards on what is known of the result, as in Huet's
algorithm. While both are unknown it waits. Such equations always have a solution.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence, Set

from strictum.core.bindings import Bindings, unify
from strictum.core.nodes import Hole, Node, Unknown, is_variable, variables
from strictum.core.recursion import Recursive, collect, run
from strictum.programs.running.terms import (
    Abstraction,
    Scope,
    Sort,
    Term,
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
from strictum.relational.language.constraints import Residual, Solution, Substituting
from strictum.relational.language.rules import Values


class ScopeChange(Node, weight=0, indivisible=True):
    """A body of this `sort` moves from the scope Γ, `binders`, `inner` to Γ, `added`, `inner`.

    The values for its `binders` are in the scope Γ, `added`.
    """

    sort: Sort
    binders: Scope
    added: Scope
    inner: Scope


class Substitution(Substituting):
    """The relation between a result, a body, a change of scope, and the values for the binders.

    `held` gives the sorts of the variables that a term of a sort can hold.
    """

    body_at = 1

    def __init__(self, held: Callable[[Sort], Set[Sort]]) -> None:
        super().__init__("{1} with {3}", {})
        self.name, self.held = "a substitution", held

    def needed(self, change: ScopeChange, values: Values) -> tuple[ScopeChange, Values] | None:
        """The change without the binders that make no difference, or `None` if none does."""
        held = self.held(change.sort)
        binders, added, inner = (
            tuple([s for s in part if s in held]) for part in change.fields[1:]
        )
        values = tuple([v for v, sort in zip(values, change.binders, strict=True) if sort in held])
        is_in_place = (
            index_of(value) == binders[at + 1 :].count(binders[at])
            for at, value in enumerate(values)
        )
        if sorted(binders) == sorted(added) and all(is_in_place):
            return None
        return ScopeChange(change.sort, binders, tuple(sorted(added)), tuple(sorted(inner))), values

    def results(self, arguments: Values) -> Sequence[Values]:
        _, body, change, values = arguments
        residuals: list[Residual] = []
        term = self.forwards(body, change, values, residuals)
        return [Solution((term,), tuple(residuals))]

    def bodies(self, arguments: Values) -> Sequence[Values]:
        result, body, change, values = arguments
        if not is_pattern(change, values):
            return self.guessing(_heads(result, change), arguments)
        residuals: list[Residual] = []
        if body in variables(result):
            return []
        term = self.backwards(result, change, values, residuals)
        return [] if term is None else [Solution((term,), tuple(residuals))]

    def is_circular(self, residuals: Iterable[Values]) -> bool:
        """The occurs check. A renaming keeps the shape of a term, so those must unify."""
        pairs = (residual[:2] for residual in residuals if is_pattern(*residual[2:]))
        shapes: Bindings = {}
        return not all(unify(run(_shape(a)), run(_shape(b)), shapes) for a, b in pairs)

    def forwards(
        self, body: Value, change: ScopeChange, values: Values, residuals: list[Residual]
    ) -> Value:
        """The result for a body.

        Each unknown in the body gives a new one, and a residual to tie them.
        """

        def variable(head: Variable, arguments: Values, inner: Scope) -> Value:
            sort, binders = head.sort, change.binders
            index, places = head.index - inner.count(sort), _places(binders, sort)
            if index >= len(places):
                return Variable(
                    sort, head.index - len(places) + change.added.count(sort), arguments
                )
            value = self.shifted(values[places[index]], sort, inner, residuals)
            return self.applied(value, sort, arguments, residuals)

        def unknown(hole: Unknown, sort: Sort, inner: Scope) -> Value:
            if needed := self.needed(
                ScopeChange(sort, change.binders, change.added, inner), values
            ):
                residuals.append(Residual(self, (new := Hole(), hole, *needed)))
                return new
            return hole

        return run(_mapped(body, change.sort, change.inner, variable, unknown))

    def shifted(self, term: Value, sort: Sort, added: Scope, residuals: list[Residual]) -> Value:
        """The same term under further binders."""
        if not added or (isinstance(term, Term) and term.ground and not free_in(term)):
            return term
        if type(term) is Variable and not term.arguments:  # By far the most common.
            return Variable(term.sort, term.index + added.count(term.sort), ())
        return self.forwards(term, ScopeChange(target(sort), (), added, ()), (), residuals)

    def applied(
        self, function: Value, sort: Sort, arguments: Values, residuals: list[Residual]
    ) -> Value:
        if not arguments:
            return function
        change = ScopeChange(target(sort), domains(sort), (), ())
        return self.forwards(body_of(function), change, arguments, residuals)

    def backwards(
        self, result: Value, change: ScopeChange, values: Values, residuals: list[Residual]
    ) -> Value | None:
        """The body for a result, if the values are a pattern; `None` if the result has other
        variables.
        """
        indices = list(map(index_of, values))

        def variable(head: Variable, arguments: Values, inner: Scope) -> Value:
            sort, around = head.sort, inner.count(head.sort)
            own = [indices[at] for at in _places(change.binders, sort)]
            if head.index - around >= (added := change.added.count(sort)):
                return Variable(sort, head.index - added + len(own), arguments)
            if head.index - around not in own:
                raise _OutOfScopeError
            return Variable(sort, around + own.index(head.index - around), arguments)

        def unknown(hole: Unknown, sort: Sort, inner: Scope) -> Value:
            if needed := self.needed(
                ScopeChange(sort, change.binders, change.added, inner), values
            ):
                residuals.append(Residual(self, (hole, new := Hole(), *needed)))
                return new
            return hole

        try:
            return run(_mapped(result, change.sort, change.inner, variable, unknown))
        except _OutOfScopeError:
            return None


class _OutOfScopeError(Exception):
    pass


def is_pattern(change: ScopeChange, values: Sequence[Value]) -> bool:
    """Whether the values are distinct variables that the body could not use otherwise."""
    pairs = zip(map(index_of, values), change.binders, strict=True)
    are_added = all(index is not None and index < change.added.count(sort) for index, sort in pairs)
    return are_added and len(set(values)) == len(values)


def _shape(term: Value) -> Recursive[object]:
    if is_variable(term):
        return term
    if isinstance(term, Abstraction):
        return (yield _shape(term.body))
    arguments = tuple((yield from collect(map(_shape, arguments_of(term)))))
    return Variable._make(term.sort, 0, arguments)


def _places(scope: Scope, sort: Sort) -> list[int]:
    """The positions in a scope of the binders of one sort, in the order of their indices."""
    return [at for at in range(len(scope) - 1, -1, -1) if scope[at] == sort]


def _heads(result: Term, change: ScopeChange) -> Iterator[Value]:
    """How a body can start, with new unknowns below: as the result does, or with a binder."""
    if isinstance(result, Abstraction):
        yield Abstraction(result.sort, Hole())
        return
    imitation = with_arguments(result, list(map(blank, domains(sort := result.sort))))
    if not isinstance(result, Variable) or result.index < change.inner.count(sort):
        yield imitation
    elif (index := result.index - change.added.count(sort)) >= change.inner.count(sort):
        yield Variable(sort, index + change.binders.count(sort), arguments_of(imitation))
    for at, sort in enumerate(change.binders):
        if target(sort) == change.sort:
            index = (*change.binders[at + 1 :], *change.inner).count(sort)
            yield Variable(sort, index, tuple(map(blank, domains(sort))))


def _mapped(
    term: Value,
    sort: Sort,
    inner: Scope,
    variable: Callable[[Variable, Values, Scope], Value],
    unknown: Callable[[Unknown, Sort, Scope], Value],
) -> Recursive[Value]:
    """The term with each unknown changed, and each variable that no `inner` binder binds."""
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
