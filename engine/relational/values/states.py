"""What the driver adds to kanren, all through kanren's own extension points.

Nodes become terms that `unify` and `reify` understand in any substitution.
"""

from __future__ import annotations

from collections.abc import Generator, Iterable, Mapping, Sequence
from typing import Any

from kanren import Var
from kanren.constraints import ConstrainedState
from unification.core import _reify, _unify, assoc, construction_sentinel

from strictum.core.binders import Named, closed, is_unclosed, opened
from strictum.core.bindings import Bindings, occurs, resolve, unify
from strictum.core.budget import spend
from strictum.core.errors import RuleError
from strictum.core.nodes import Hole, Node, Term, Unknown, children_of, variables
from strictum.core.replacing import ScopeError
from strictum.core.sequences import paired
from strictum.relational.values.foreign import inward, outward


class Meta(Var):  # type: ignore[misc]
    """A metavariable of a rule: a kanren variable that is hashed by identity.

    `sort` lists the classes of the values it can take. That is only a promise,
    which lets the driver skip rules; the premises must reject other values.
    """

    __slots__ = ("sort",)
    __hash__ = object.__hash__
    __eq__ = object.__eq__

    def __new__(cls, name: str = "", sort: object = object) -> Meta:
        meta: Meta = object.__new__(cls)
        meta.token, meta.sort = name, sort
        return meta

    def __reduce__(self) -> str | tuple[object, ...]:
        return "Σ" if self is Σ else (Meta, (self.token, self.sort))


Σ: Any = Meta("Σ")
"""Stands in every rule for the fixed parameter of a search, which judgments leave out."""


def metas(names: str, sort: object = object) -> tuple[Any, ...]:
    """One metavariable for each word."""
    return tuple(Meta(name, sort) for name in names.split())


def term_in(value: object, state: Mapping[Unknown, Term]) -> Any:
    """A value under a kanren state, as a term. Unlike `reify`, it keeps a named tuple's class."""
    term = inward(value)
    bindings: Bindings = {}
    reached = variables(term)
    seen = set(reached)
    for variable in reached:
        if variable in state:
            bound = inward(state[variable])
            if not unify(variable, bound, bindings):
                raise RuleError(f"kanren has bound {variable} to a term that holds {variable}")
            reached += (new := [inner for inner in variables(bound) if inner not in seen])
            seen.update(new)
    return resolve(term, bindings) if bindings else term


class Terms(dict[Term, Term]):
    """A kanren substitution that holds terms and not users' values. It has an occurs check."""


def _assoc(state: Terms, variable: Unknown, term: Term) -> Terms | bool:
    return not occurs(variable, term, state) and Terms({**state, variable: term})


def _unify_compounds(left: Term, right: Term, state: object) -> Generator[object, object, None]:
    spend()
    if left is right or (getattr(left, "ground", False) and getattr(right, "ground", False)):
        yield unify(left, right, {}) and state
    elif (pairs := _paired(left, right, state)) is None:
        yield False
    else:
        for pair in pairs:
            state = yield _unify(*(pair if type(state) is Terms else outward(pair)), state)
            if state is False:
                return
        yield state


def _paired(left: Term, right: Term, state: Any) -> Iterable[tuple[Term, Term]] | None:
    """The pairs that must unify.

    Outside a rule, a binder with unknowns only matches a ground one.
    """
    if type(left) is not type(right) or not getattr(left, "_binders", None):
        return paired(left, right)
    if not (is_unclosed(left) or is_unclosed(right)):
        return paired(left, right)
    pattern, value = (term_in(side, state) for side in (left, right))
    pattern, value = (closed(type(side), opened(side), False) for side in (pattern, value))
    pattern, value = (value, pattern) if pattern.ground else (pattern, value)
    if not value.ground:
        raise RuleError(f"kanren's eq cannot unify {left} with {right}: make it a rule's premise")
    try:
        return zip(opened(pattern), opened(value, given=opened(pattern)), strict=True)
    except ScopeError:
        return None


def forget_classes() -> None:
    """Clear kanren's dispatch caches, which would keep the classes of each program alive."""
    _unify._cache.clear()
    assoc._cache.clear()


def _reify_node(node: Node, state: Mapping[Unknown, Term]) -> Generator[Term, Any, None]:
    if node.ground:
        yield node
    else:
        children = yield _reify(outward(tuple(children_of(node))), state)
        yield construction_sentinel
        yield node._with_children(children) if node._indivisible else _rebuilt(node, children)


def _rebuilt(node: Node, fields: Sequence[Term]) -> Term:
    """The node with reified fields. A binder is closed as soon as it is ground."""
    if type(node) is Named:
        return fields[0]
    if is_unclosed(node):
        return closed(type(node), inward(fields), is_written=False)
    return node._make(*inward(fields)) if node._binders else type(node)(*fields)


def _reify_meta(meta: Meta | Hole, state: Mapping[Unknown, Term]) -> Generator[Term, Term, None]:
    """Keep an unbound metavariable. kanren would put in another variable of the same name."""
    yield _reify(state[meta], state) if meta in state else meta


Var.register(Hole)
assoc.add((Terms, object, object), _assoc)
_unify.add((Node, Node, Mapping), _unify_compounds)
_unify.add(((Node, tuple), (Node, tuple), Terms), _unify_compounds)
_reify.add((Node, Mapping), _reify_node)
_reify.add(((Meta, Hole), ConstrainedState), _reify_meta)
