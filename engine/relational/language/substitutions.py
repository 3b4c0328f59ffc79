"""Substitution in a user's terms, as a relation between terms with unknowns."""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Set
from contextlib import suppress

from toolz import unique

from strictum.core.bindings import unify
from strictum.core.errors import RuleError
from strictum.core.forms import (
    annotations_of,
    clashes,
    is_class,
    is_declared,
    named_in,
    sorts_in,
)
from strictum.core.names import Names, Slot, free_of, is_name, listed
from strictum.core.nodes import Hole, Node, Term, Unknown, children_of, is_ground, is_variable
from strictum.core.patterns import holds_pattern
from strictum.core.replacing import Field, ScopeError
from strictum.core.sequences import Cell, items_of
from strictum.relational.language.constraints import Residual, Scoping, Solution, Substituting, fits
from strictum.relational.language.openings import (
    TOP,
    Nesting,
    Tying,
    are_known,
    are_no_names,
    is_closed,
)
from strictum.relational.language.rules import Expression, Partial, Solved, Values
from strictum.relational.values.foreign import Exact


class _Replacement(Tying):
    def __init__(self, values: Term, names: Names) -> None:
        super().__init__(names)
        self._written_values = values
        self._values = items_of(values) if type(names) is tuple else (values,)

    def fits(self) -> bool:
        return type(self._values) is tuple and len(self._values) == len(self.names)

    def variable(self, variable: Node, depth: int) -> Term:
        if (at := self.position(variable)) is None:
            return variable
        value = self._values[at]
        if depth and not (is_ground(value) and not free_of(value).lacks):
            self.residuals.append(Residual(is_closed, (value, (), TOP)))
        return value

    def tied(self, old: Term, new: Hole, nesting: Nesting) -> Residual:
        return Residual(substitution, (new, self._written_values, self.written, old, nesting))


class _ReplacementInSort(_Replacement):
    """The substitution that a search does.

    It refuses a value of another sort than the variable's.
    """

    def variable(self, variable: Node, depth: int) -> Term:
        value = super().variable(variable, depth)
        if value is not variable and (sorts := sorts_in(type(variable))):
            if is_variable(value):
                self.residuals.append(Residual(fits, (value, sorts)))
            elif clashes(type(value), sorts):
                raise ScopeError
        return value

    def rebuilt(self, node: Node, children: list[Term]) -> Term:
        if type(node) is Exact and not is_ground(tuple(children)):
            raise _TooEarlyError
        return super().rebuilt(node, children)


class _TooEarlyError(Exception):
    """An unknown would come into a set, which cannot hold one."""


def substituted(values: Term, names: Names, body: Term) -> Term:
    """Substitute in a ground term.

    The result is `None` if there are not as many values as names.
    """
    if not are_known(names):
        raise RuleError(f"substitute replaces a variable, or a tuple of them, and not {names!r}")
    walk = _Replacement(values, names)
    return walk(body) if walk.fits() else None


def _planned_substitution(values: Term, names: Names, body: Term, nesting: Nesting) -> Term:
    if are_known(names) and (walk := _ReplacementInSort(values, names)).fits():
        with suppress(ScopeError):
            return walk(body, nesting.depth)
    return None


class _Substitution(Scoping, Substituting):
    """The relation between the result, the values, the names, the body, and a nesting."""

    body_at = 3

    def solve(self, arguments: Values) -> Solved:
        result, values, names, *_ = arguments
        if not are_known(names):
            return ((), []) if are_no_names(names) else None
        if _Replacement(values, names).fits():
            return super().solve(arguments)
        if is_ground(values) or type(values) is tuple:
            return (), []
        holes = tuple(Hole() for _ in names)
        return (values,), [Solution((holes,), (Residual(self, (result, holes, *arguments[2:])),))]

    def results(self, arguments: Values) -> Sequence[Values] | None:
        _, values, names, body, nesting = arguments
        with suppress(_TooEarlyError):
            return _ReplacementInSort(values, names).options(body, nesting)
        return None

    def bodies(self, arguments: Values) -> Sequence[Values] | None:
        result, _, names, body, nesting = arguments
        if _is_unordered(result):
            return None
        heads = _heads(result, listed(names), nesting.place)
        return self.guessing((head for head in heads if unify(head, body, {})), arguments)

    def is_idle(self, arguments: Values, own: Set[Unknown], others: Sequence[Residual]) -> bool:
        return arguments[0] in own and are_known(arguments[2])


def _is_unordered(term: Term) -> bool:
    """Whether the term is a set or the like.

    That cannot hold unknowns, so no body can be guessed.
    """
    if type(term) is Exact:
        return isinstance(term.value, frozenset) or bool(children_of(term))
    return type(term) is frozenset


def _heads(result: Term, names: Values, place: Field) -> Iterator[Term]:
    """How a body can start: as the result does (imitation), or as one of the names (projection)."""
    if type(result) is tuple:
        yield tuple(Hole() for _ in result)
    elif not isinstance(result, Node) or is_name(result):
        if result not in names:
            yield result
    elif result._indivisible:
        yield result._with_children([Hole() for _ in children_of(result)])
    else:
        fields: list[Term] = [Hole() for _ in result.fields]
        for at in result._slots:
            own = result.fields[at]
            fields[at] = (own[0], Hole()) if holds_pattern(type(result), at) else own
        yield result._make(*fields)
    yield from (name for name in unique(names) if _may_become(name, result, place))


def _may_become(name: Term, result: Term, place: Field) -> bool:
    """Whether the variable may stand in this field and become the result.

    In a declared field, it cannot become a tuple, and only stands where its class is allowed.
    """
    if type(result) is Slot:
        return False
    if place is None or not is_class(place[0]):
        return True
    if not is_declared(annotation := annotations_of(place[0])[place[1]]):
        return True
    return type(result) not in (tuple, Cell) and isinstance(name, tuple(named_in(annotation)))


substitution = _Substitution("[{1}/{2}]{3:atom}", {"-++++": Partial(_planned_substitution)})
substitution.name = "a substitution"


def substituting(values: Term, names: Names, body: Term) -> Expression:
    return substitution(values, names, body, TOP)  # type: ignore[no-any-return]
