"""Opening a binder, and freshness, as relations between terms with unknowns.

Each relation runs forwards on what is known of one side, or else backwards on the other. Where it
meets an unknown, it makes a new one, and leaves a residual goal that ties the two. If both sides
are unknown, it waits.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence, Set
from contextlib import suppress

from toolz import isdistinct

from strictum.core.bindings import unify
from strictum.core.forms import (
    annotations_of,
    can_hold,
    is_class,
)
from strictum.core.names import Names, is_name, is_unknown, listed, support
from strictum.core.nodes import Hole, Node, Term, Unknown, is_ground, is_variable, variables
from strictum.core.replacing import Closing, Field, Opening, Replacing, ScopeError
from strictum.core.sequences import Cell
from strictum.relational.language.constraints import Residual, Scoping, Solution
from strictum.relational.language.rules import Partial, Solved, Values


class Nesting(Node, weight=0, indivisible=True):
    """Where a part stands in a term: under `depth` binders, and in this field of its parent."""

    depth: int
    place: Field


TOP = Nesting(0, None)


def _may_occur(names: Names, place: Field) -> bool:
    """Whether the names can occur in an unknown that stands in this field, by its annotation."""
    if place is None or not is_class(place[0]):
        return True
    annotation = annotations_of(place[0])[place[1]]
    return any(can_hold(annotation, type(name)) for name in listed(names))


def are_known(names: Names) -> bool:
    return all(map(is_name, listed(names)))


class Tying(Replacing):
    """A walk that replaces each unknown by a new one, and collects `residuals` that tie the two."""

    def __init__(self, names: Names) -> None:
        super().__init__(names)
        self.written, self.residuals = names, list[Residual]()
        self._made: dict[tuple[Term, int], Hole] = {}

    def tied(self, old: Term, new: Hole, nesting: Nesting) -> Residual:
        raise NotImplementedError

    def unknown(self, unknown: Term, depth: int, place: Field) -> Term:
        if is_variable(unknown) and not _may_occur(self.names, place):
            return unknown
        if (unknown, depth) not in self._made:
            new = self._made[unknown, depth] = Hole()
            self.residuals.append(self.tied(unknown, new, Nesting(depth, place)))
        return self._made[unknown, depth]

    def options(self, term: Term, nesting: Nesting) -> list[Values]:
        with suppress(ScopeError):
            return [Solution((self(term, nesting.depth, nesting.place),), tuple(self.residuals))]
        return []


class _Opening(Tying, Opening):
    def tied(self, old: Term, new: Hole, nesting: Nesting) -> Residual:
        return Residual(opens, (new, old, self.written, nesting))


class _Closing(Tying, Closing):
    def tied(self, old: Term, new: Hole, nesting: Nesting) -> Residual:
        return Residual(opens, (old, new, self.written, nesting))


class _Avoiding(Tying, Opening):
    def unknown(self, unknown: Term, depth: int, place: Field) -> Term:
        if not (is_variable(unknown) and self.names) or _may_occur(self.names, place):
            relation = avoids if self.names else is_closed
            self.residuals.append(
                Residual(relation, (unknown, self.written, Nesting(depth, place)))
            )
        return unknown

    def variable(self, variable: Node, depth: int) -> Term:
        if super().variable(variable, depth) is not variable:
            raise ScopeError
        return variable


class _Shape(Replacing):
    """A walk that erases all variables, and so leaves only the shape of a term."""

    def variable(self, variable: Node, depth: int) -> Term:
        return None

    def unknown(self, unknown: Term, depth: int, place: Field) -> Term:
        return unknown if is_variable(unknown) else None

    def affects(self, term: Term, depth: int) -> bool:
        return isinstance(term, Node | tuple)


def _ground(kind: type[Replacing]) -> Partial:
    def replaced(term: Term, names: Names, nesting: Nesting) -> Term:
        try:
            return kind(names)(term, nesting.depth)
        except ScopeError:
            return None

    return Partial(replaced)


class _Opens(Scoping):
    """The relation between a body with names, that body with indices, the names, and a nesting."""

    keeps_size = True

    def solve(self, arguments: Values) -> Solved:
        with_names, nameless, names, nesting = arguments
        if not are_known(names):
            return None
        if not is_unknown(nameless):
            return (with_names,), _Opening(names).options(nameless, nesting)
        if not is_unknown(with_names):
            return (nameless,), _Closing(names).options(with_names, nesting)
        if (
            is_variable(nameless)
            and is_variable(with_names)
            and not _may_occur(names, nesting.place)
        ):
            return (nameless,), [(with_names,)]
        return None

    def is_circular(self, residuals: Iterable[Values]) -> bool:
        """The occurs check.

        Both sides of each goal have the same shape, so the shapes must unify.
        """
        shape, shapes = _Shape(()), dict[Term, Term]()
        return not all(
            unify(shape(residual[0]), shape(residual[1]), shapes) for residual in residuals
        )

    def is_idle(self, arguments: Values, own: Set[Unknown], others: Sequence[Residual]) -> bool:
        """Any body can be closed.

        Any body can be opened, unless the names repeat or are still in use.
        """
        with_names, nameless, names, _ = arguments
        always_opens = isdistinct(listed(names)) and _are_gone(names, others)
        is_free = nameless in own or (with_names in own and always_opens)
        return is_free or _is_repeated(arguments, others)

    def equal_in(self, first: Values, second: Values) -> Sequence[Values]:
        """Each side determines the other, so two goals that share one side share both."""
        if first[2] != second[2] or first[3].depth != second[3].depth:
            return []
        return [(first[at], second[at]) for at in (0, 1) if first[1 - at] is second[1 - at]]


def _is_repeated(arguments: Values, others: Sequence[Residual]) -> bool:
    *terms, nesting = arguments
    alike = (t.arguments for t in others if isinstance(t.relation, _Opens | _Avoids))
    return any([*other[:-1]] == terms and other[-1].depth == nesting.depth for other in alike)


def _are_gone(names: Names, others: Sequence[Residual]) -> bool:
    """Whether the names are local to an answer, and none of its residuals can put them anywhere."""
    sources = variables(
        tuple(residual.arguments for residual in others if residual.relation is not avoids)
    )
    are_own = bool(names) and not any(map(is_ground, listed(names)))
    return are_own and set(variables(names)).isdisjoint(sources)


class _Avoids(Scoping):
    """Says that a term has none of the names, and no index that leads out of it."""

    def solve(self, arguments: Values) -> Solved:
        term, names, nesting = arguments
        if is_unknown(term) or not are_known(names):
            return None
        options = _Avoiding(names).options(term, nesting)
        return (), [Solution((), Solution.of(option).residuals) for option in options]

    def is_idle(self, arguments: Values, own: Set[Unknown], others: Sequence[Residual]) -> bool:
        term, names, _ = arguments
        return term in own or _are_gone(names, others) or _is_repeated(arguments, others)


def _avoided(term: Term, names: Names, _: Nesting) -> list[Values]:
    return [] if support(term) & support(names) else [()]


class NotFree(Scoping):
    """The premise `not_free`, by which a user states a freshness condition."""

    def __init__(self) -> None:
        super().__init__("{} ∉ fv({})", {"++": self._holds})
        self.name = "not_free"

    def _holds(self, names: Names, term: Term) -> list[Values]:
        return _avoided(term, names, TOP) if are_known(names) else []

    def solve(self, arguments: Values) -> Solved:
        names, term = arguments
        if are_known(names):
            return (), [Solution((), (Residual(avoids, (term, names, TOP)),))]
        return ((), []) if are_no_names(names) else None

    def is_idle(self, arguments: Values, own: Set[Unknown], others: Sequence[Residual]) -> bool:
        return not own.isdisjoint(variables(arguments[0])[:1]) and type(arguments[0]) is not tuple


def are_no_names(names: Names) -> bool:
    return type(names) is not Cell and any(not (is_unknown(x) or is_name(x)) for x in listed(names))


opens = _Opens("{1} is {0} with {2} bound", {"-+++": _ground(Opening), "+-++": _ground(Closing)})
avoids = _Avoids("{1} ∉ fv({0})", {"+++": _avoided})
is_closed = _Avoids("no binder captures a variable of {0}", {})
opens.name = avoids.name = is_closed.name = "the scope of a binder"
