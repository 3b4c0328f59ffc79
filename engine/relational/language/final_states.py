"""Reading a kanren state when no more goals will come: as an answer of `run`, or as a solution."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from itertools import islice
from traceback import walk_stack

import kanren
from kanren.constraints import (
    ConstrainedState,
    DisequalityStore,
    IsinstanceStore,
    TypeStore,
)

from strictum.core.errors import RuleError
from strictum.core.names import is_unknown, numbered_from
from strictum.core.nodes import Node, Term
from strictum.relational.language.constraints import (
    Constraint,
    Residual,
    Scoping,
    Solution,
    Store,
    TooLittleKnownError,
    constrained,
    differ,
    due_in,
    has_type,
    is_instance,
    require_constraints,
    store_of,
)
from strictum.relational.language.rules import Substitution, Values
from strictum.relational.values.states import term_in

is_named = Constraint("{} has a name", {"?+": lambda x, _: None if is_unknown(x) else [()]})
"""Relates a variable to a default name, which it gets if no goal gives it another."""

_NAMES_TRIED = 100


def unnamed_in(state: Substitution) -> dict[Node, Term]:
    """The variables whose names are still open, each with the name that it would get."""
    return dict(
        residual.arguments
        for residual in store_of(state).residuals
        if residual.relation is is_named
    )


def _named(state: Substitution) -> Substitution:
    """The state with a name for each variable, when no goal can give one any more."""
    while unnamed := unnamed_in(state):
        x, preferred = next(iter(unnamed.items()))
        names = islice(numbered_from(preferred), _NAMES_TRIED)
        states = (kanren.unify(x, x._make(name), state) for name in names)
        if (state := next((each for each in states if each is not False), {})) == {}:
            raise TooLittleKnownError(is_named)
    return state


def _is_in_a_goal() -> bool:
    """Whether `reify` was called by a goal, and not by `run` to read an answer.

    kanren has no hook for the end of `run`, so only the stack tells the two apart. `run` holds its
    goals in one `lall`, which is suspended while an answer is read.
    """
    for frame, _ in walk_stack(sys._getframe()):
        if frame.f_code is kanren.run.__code__:
            return False
        if frame.f_code is _CONJUNCTION:
            return True
    return False


def _reify_constrained(term: object, state: Substitution) -> object:
    """kanren's `reify`. For an answer of `run`, it first settles names and scoping constraints."""
    waiting = [residual.relation for residual in store_of(state).residuals]
    is_open = any(
        r is is_named or isinstance(r, Scoping) or not isinstance(r, Constraint) for r in waiting
    )
    if is_open and not _is_in_a_goal():
        state = _named(state)
        if due := due_in(state):
            if len(settled := list(islice(constrained(state, []), 2))) != 1:
                raise TooLittleKnownError(due[0].relation)
            (state,) = settled
        require_constraints(store_of(state).residuals)
    return _reify_any(term, state)


_CONJUNCTION = kanren.lall(kanren.eq(0, 0)).__code__
_reify_any = kanren.reify.dispatch(object, ConstrainedState)
kanren.reify.add((object, ConstrainedState), _reify_constrained)


def solution_in(state: Substitution, values: Values) -> Solution:
    """The values under a kanren state, with all its constraints as residuals."""
    state = _named(state)
    residuals = (
        Residual(relation, term_in(arguments, state))
        for relation, arguments in _residuals_in(state)
    )
    return Solution(term_in(values, state), tuple(residuals))


def _residuals_in(state: Substitution) -> Iterator[Residual]:
    for kind, store in getattr(state, "constraints", {}).items():
        yield from store.residuals if kind is Store else ()
        for term, others in store.lvar_constraints.items():
            if kind is DisequalityStore:
                yield from (Residual(differ, (term, other)) for other in others)
            elif kind is TypeStore:
                yield from (Residual(has_type, (term, (other,))) for other in others)
            elif kind is IsinstanceStore:
                yield Residual(is_instance, (term, tuple(others)))
            else:
                raise RuleError(f"a constraint of {kind.__name__} cannot wait; bind {term} first")
