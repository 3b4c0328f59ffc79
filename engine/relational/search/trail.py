"""Terms as Prolog has them: a variable is bound in place, and a trail says what to undo.

A compound with unknowns is a list of its class and its parts. A ground term stays as it is.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias, cast

from strictum.core.bindings import Bindings, rename
from strictum.core.bindings import unify as unify_nodes
from strictum.core.budget import spend
from strictum.core.errors import OutOfReachError
from strictum.core.nodes import Hole, Node, Unknown, is_ground, is_variable, size_of, variables
from strictum.core.sequences import Cell, Record

TrailTerm: TypeAlias = object
"""A `Ref`, a ground term, or a list of a head and its parts."""

Refs: TypeAlias = dict[Unknown, TrailTerm]
"""The terms on the trail that stand for the unknowns of ordinary terms."""

FREE = object()
_GROUND = (Node, tuple)

# Terms are traversed as trees, which can be exponentially larger than they are in memory. A
# traversal is charged to the budget beyond the first size, and given up beyond the second.
_LARGE, _LARGEST = 16, 200_000


class Ref(Hole):
    """A variable, whose `value` is `FREE` until it is bound.

    Its `weight` is how often it occurs in the answer, so binding it to a term of size n
    *costs* n times that. To raise a weight, bind to a fresh variable, so that backtracking
    undoes it.
    """

    __slots__ = ("rank", "value", "weight")
    __init__ = object.__init__
    token = ""
    value: TrailTerm
    weight: int
    rank: int  # The longest chain of variables that was ever bound to it. Unset, it is 0.


class Opaque:
    """The head of a node that has its own way to unify, such as a context or a named tuple.

    It is equal to the class of the node. No two are identical, so `unify` falls back on the nodes.
    The parts of an indivisible node are just its unknowns.
    """

    def __init__(self, node: Node) -> None:
        self.node, self._weight = node, node._weight
        self.parts = tuple(node._variables or variables(node)) if node._indivisible else node.fields

    def _make(self, *parts: object) -> Any:
        if parts == self.parts:
            return self.node
        if self.node._indivisible:
            return rename(self.node, dict(zip(self.parts, parts, strict=True)))
        return Node.__new__(type(self.node), *parts)

    def __hash__(self) -> int:
        return hash(type(self.node))

    def __eq__(self, other: object) -> bool:
        return other is type(self.node)


def new_ref(weight: int = 0) -> Ref:
    ref: Ref = Ref()
    ref.value, ref.weight = FREE, weight
    return ref


def followed(term: Any) -> Any:
    """Dereference a term: follow bound variables until a free one or another term is reached."""
    while type(term) is Ref and term.value is not FREE:
        term = term.value
    return term


def unify(left: Any, right: Any, trail: list[Ref]) -> int | None:
    """Unify two terms, and return what that adds to the size of the answer; `None` if it fails."""
    cost = compounds = 0
    pending: Any = None  # A linked list of the pairs that remain.
    while True:
        while (mine := type(left)) is Ref and left.value is not FREE:
            left = left.value
        while (theirs := type(right)) is Ref and right.value is not FREE:
            right = right.value
        if left is right:
            pass
        elif mine is Ref or theirs is Ref:
            if mine is theirs:
                left, right = _by_rank(left, right)
            elif mine is not Ref:
                left, right, theirs = right, left, mine
            if theirs is list and _occurs(left, right):
                return None
            if left.weight:
                cost += _hand_on(left.weight, right, trail)
            left.value = right
            trail.append(left)
        elif mine is list or theirs is list:
            if mine is not list:
                left = _opened(left)
            if theirs is not list:
                right = _opened(right)
            if left[0] is not right[0]:
                left, right = _aligned(left, right)
            if left[0] is not right[0] or (at := len(left)) != len(right):
                return None
            while at := at - 1:
                pending = (left[at], right[at], pending)
            if (compounds := compounds + 1) > _LARGE:
                _charge(compounds)
        elif left != right and not (isinstance(left, _GROUND) and unify_nodes(left, right, {})):
            return None
        if pending is None:
            return cost
        left, right, pending = pending


def _by_rank(one: Ref, other: Ref) -> tuple[Ref, Ref]:
    """Order two variables so that the first is bound to the second, as in union by rank."""
    ranks = getattr(one, "rank", 0), getattr(other, "rank", 0)
    if (one.weight, ranks[0]) > (other.weight, ranks[1]):
        one, other, ranks = other, one, ranks[::-1]
    other.rank = max(ranks[1], ranks[0] + 1)
    return one, other


def _occurs(variable: Ref, term: list[Any]) -> bool:
    pending = [term]
    for compound in pending:
        for part in compound:
            while (kind := type(part)) is Ref:
                if part is variable:
                    return True
                if (part := part.value) is FREE:
                    break
            if kind is list:
                pending.append(part)
                if len(pending) > _LARGE:
                    _charge(len(pending))
    return False


def _hand_on(weight: int, term: Any, trail: list[Ref]) -> int:
    """Add a weight to the variables of a term, and return the cost of the term at that weight."""
    size, pending = 0, [term]
    for part in pending:
        while type(part) is Ref and part.value is not FREE:
            part = part.value
        if type(part) is Ref:
            part.value = new_ref(part.weight + weight)
            trail.append(part)
        elif type(part) is list:
            if type(part[0]) is not Opaque or not part[0].node._indivisible:
                pending += part[1:]
            size += own_size(part[0], len(part) - 1)
        else:
            size += size_of(part)
    if len(pending) > _LARGE:
        spend(len(pending) // 4)
    return size * weight


def _charge(parts: int) -> None:
    if parts > _LARGEST:
        raise OutOfReachError("the terms of the search grew too large")
    spend()


def own_size(kind: Any, parts: int) -> int:
    return parts if kind is tuple else int(kind._weight)


def _opened(ground: TrailTerm) -> list[TrailTerm]:
    """A ground term as a list of its head and its parts.

    A constant gets a head that matches nothing.
    """
    if isinstance(ground, Node):
        return [Opaque(ground) if type(ground) is Record else type(ground), *ground.fields]
    return [tuple, *ground] if type(ground) is tuple else [None]


def layer(term: TrailTerm) -> Sequence[TrailTerm]:
    """The head and the parts of a term, or nothing if it is unknown."""
    if type(term := followed(term)) is Ref:
        return ()
    return list(map(followed, term)) if type(term) is list else _opened(term)


def _aligned(
    left: list[TrailTerm], right: list[TrailTerm]
) -> tuple[list[TrailTerm], list[TrailTerm]]:
    """Rewrite compounds with different heads as two with the same head, if they can still unify."""
    if Opaque not in (type(left[0]), type(right[0])) or left[0] is None or right[0] is None:
        return _as_cell(left), _as_cell(right)
    bindings: Bindings = {}
    mine, theirs = freeze((left, right))
    if not unify_nodes(mine, theirs, bindings):
        return left, right
    refs: Refs = {}
    unknowns, values = (
        [thaw(term, refs) for term in side] for side in (bindings, bindings.values())
    )
    return [tuple, *unknowns], [tuple, *values]


def _as_cell(term: list[TrailTerm]) -> list[TrailTerm]:
    """A tuple as a cell of its first item and the rest. Any other compound stays as it is."""
    return [Cell, term[1], [tuple, *term[2:]]] if term[0] is tuple and term[1:] else term


def free_refs(terms: tuple[TrailTerm, ...]) -> list[Ref]:
    return cast("list[Ref]", variables(freeze(terms)))


def shape_of(compound: Any) -> tuple[Any, Sequence[TrailTerm]]:
    """The head and the parts of a term with unknowns."""
    if type(compound) is tuple:
        return tuple, compound
    if compound._indivisible or type(compound) is Record:
        return (head := Opaque(compound)), head.parts
    return type(compound), compound.fields


def thaw(value: TrailTerm, refs: Refs) -> TrailTerm:
    """Turn a node into a term on the trail. `refs` has, or gets, a `Ref` for each other unknown."""
    whole: list[Any] = [tuple, value]
    for compound in (pending := [whole]):
        for at in range(1, len(compound)):
            if type(part := compound[at]) is Ref or is_ground(part):
                continue
            if is_variable(part):
                compound[at] = refs[part] if part in refs else refs.setdefault(part, new_ref())
            else:
                kind, parts = shape_of(part)
                compound[at] = [kind, *parts]
                pending.append(compound[at])
        if len(pending) > _LARGE:
            _charge(len(pending))
    return whole[1]


def freeze(terms: tuple[Any, ...]) -> tuple[Any, ...]:
    """Turn terms on the trail into nodes, in which the free variables are unknowns."""
    compounds = 0
    unfinished: list[Any] = []
    done: list[TrailTerm] = []
    remaining = iter(terms)
    while True:
        for part in remaining:
            while type(part) is Ref and part.value is not FREE:
                part = part.value
            if type(part) is not list:
                done.append(part)
            else:
                unfinished.append((part, remaining, done))
                remaining, done = iter(part[1:]), []
                break
        else:
            if not unfinished:
                return tuple(done)
            parts, (whole, remaining, done) = done, unfinished.pop()
            done.append(tuple(parts) if whole[0] is tuple else whole[0]._make(*parts))
            if (compounds := compounds + 1) > _LARGE:
                _charge(compounds)
