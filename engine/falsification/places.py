"""The parts of a ground term, each with what else could stand there.

Only small terms come here, so these functions may recurse.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias, TypeVar, cast

from strictum.core.binders import bound_at
from strictum.core.forms import Annotation, is_class, is_form
from strictum.core.names import Index, Slot, free_of, listed
from strictum.core.nodes import Node, Term
from strictum.core.patterns import holds_pattern
from strictum.core.sequences import Cell, Entry
from strictum.falsification.sorts import (
    Compound,
    Constant,
    Literal,
    Repeated,
    Sort,
    SortInference,
)
from strictum.relational.language.rules import Values
from strictum.relational.values.foreign import inward

Scope: TypeAlias = tuple[Any, ...]
"""The slots of the binders around a term, outermost first."""

T = TypeVar("T")

Path: TypeAlias = tuple[int, ...]


class Form(NamedTuple):
    """A class of nodes, or `tuple`, with a nonterminal for each of its parts."""

    kind: type
    parts: Sequence[Nonterminal]


@dataclass(eq=False)
class Nonterminal:
    """The terms of a sort. If it has an `item`, they include the tuples of those, of any length."""

    constants: list[Term] = field(default_factory=list)
    variables: list[type[Node]] = field(default_factory=list)
    forms: list[Form] = field(default_factory=list)
    item: Nonterminal | None = None

    def parts_of(self, term: Term) -> Sequence[Nonterminal]:
        """The nonterminals for the parts of a term. There are none if no form fits it."""
        kind, count = type(term), len(fields_of(term))
        if kind is tuple and self.item:
            return [self.item] * count
        for form in self.forms:
            if form.kind is kind and len(form.parts) == count:
                return form.parts
        return ()

    def admits(self, term: Term) -> bool:
        """Whether the term is of a user's class that can stand here."""
        kinds = (*self.variables, *(form.kind for form in self.forms))
        return is_form(term) and type(term) in kinds


class Nonterminals:
    def __init__(self, sorts: SortInference) -> None:
        self._sorts = sorts
        self.made: dict[Hashable, Nonterminal] = {}

    def of(self, sort: Sort) -> Nonterminal:
        sort = sort.root
        if (key := sort.key) not in self.made:
            self.made[key] = made = Nonterminal(list(sort.constants))
            for annotation in sort.annotations:
                self._declare(made, annotation)
            if {(Cell, 2), (tuple, 0)} <= sort.compounds.keys():
                made.item = self.of(sort.compounds[Cell, 2][0])
            for kind, count in sort.compounds:
                is_known = any(f.kind is kind and len(f.parts) == count for f in made.forms)
                if not (is_known or (made.item and kind in (tuple, Cell))):
                    self._add(made, kind, self._sorts.parts(sort, kind, count))
        return self.made[key]

    def _declare(self, made: Nonterminal, annotation: Annotation) -> None:
        for production in self._sorts.productions(annotation):
            match production:
                case Constant(value):
                    made.constants.append(value)
                case Literal(kind):
                    made.constants += map(inward, self._sorts.literals.usual(kind))
                case Repeated(item):
                    made.item = self.of(item)
                case Compound(kind) if is_class(kind) and kind._is_variable:
                    made.variables.append(kind)
                case Compound(kind, parts):
                    self._add(made, kind, parts)

    def _add(self, made: Nonterminal, kind: Annotation, sorts: Sequence[Sort]) -> None:
        """Add a form.

        Nodes such as the paper's terms have invariants of their own, and are left out.
        """
        if isinstance(kind, type) and (is_class(kind) or kind in (tuple, Cell, Entry)):
            made.forms.append(Form(kind, parts := list[Nonterminal]()))
            parts += map(self.of, sorts)


def fields_of(term: Term) -> Values:
    """The parts of a term that mutation may change. A closed pattern only has its skeleton."""
    if type(term) is tuple:
        return term
    if not isinstance(term, Node) or term._is_variable:
        return ()
    fields = term.fields
    for at in term._slots:
        if type(fields[at]) is tuple and holds_pattern(type(term), at):
            fields = (*fields[:at], fields[at][1], *fields[at + 1 :])
    return fields


def built(kind: Any, fields: Sequence[Term]) -> Term:
    if kind is tuple:
        return tuple(fields)
    fields = list(fields)
    for at in kind._slots:
        if holds_pattern(kind, at):
            fields[at] = bound_at(kind, at, fields[at]), fields[at]
    return kind._make(*fields)


def scope_in(kind: Any, at: int, fields: Sequence[Term], scope: Scope) -> Scope:
    """The scope of one field of a term that stands in the given scope."""
    binders = kind is not tuple and kind._binders.get(at)
    return (*scope, *[bound_at(kind, i, fields[i]) for i in binders]) if binders else scope


class Place(NamedTuple):
    path: Path
    term: Any
    sort: Nonterminal
    scope: Scope

    def is_within(self, other: Place) -> bool:
        return self.path[: len(other.path)] == other.path


def places_in(inputs: Values, sorts: Sequence[Nonterminal]) -> list[Place]:
    """All places in the inputs, outer ones first.

    A single slot is no place, but a tuple of them is.
    """
    found = [Place((at,), *pair, ()) for at, pair in enumerate(zip(inputs, sorts, strict=True))]
    for path, term, sort, scope in found:
        if fields := fields_of(term):
            for at, part in enumerate(sort.parts_of(term)):
                if type(fields[at]) is not Slot:
                    inner = scope_in(type(term), at, fields, scope)
                    found.append(Place((*path, at), fields[at], part, inner))
    return found


def part_at(term: Term, path: Path) -> Any:
    for at in path:
        term = fields_of(term)[at]
    return term


def replaced(term: T, path: Path, new: Term) -> T:
    """The term with a new part at the end of the path, which must be of the same sort."""
    if not path:
        return cast("T", new)
    fields = list(fields_of(term))
    fields[path[0]] = replaced(fields[path[0]], path[1:], new)
    return cast("T", built(type(term), fields))


def bound_in(scope: Scope, kinds: Sequence[type[Node]]) -> Iterator[Node]:
    """The variables of these classes that a scope binds, the innermost first."""
    for depth, slots in enumerate(reversed(scope)):
        for position, slot in enumerate(listed(slots)):
            if getattr(slot, "kind", None) in kinds:
                yield slot.kind._make(Index._make(depth, position))


def moved(term: Term, binders: int, scope: Scope, instead: Callable[[Node], Term]) -> Term:
    """Move a term from under this many `binders` into another scope.

    A variable keeps its binder, counted from the outside, if the new scope has one like it there.
    Otherwise it is replaced by what `instead` gives, which must be a term for the new scope.
    """

    def visit(term: Any, inner: int) -> Term:
        if free_of(term).lacks <= inner:
            return term
        if type(term) is tuple or not term._is_variable:
            own = getattr(term, "_binders", {})
            fields = enumerate(fields_of(term))
            return built(type(term), [visit(x, inner + len(own.get(at, ()))) for at, x in fields])
        depth, position = term.fields[0].fields
        level = binders - 1 - (depth - inner)
        slots = listed(scope[level]) if 0 <= level < len(scope) else ()
        if position < len(slots) and slots[position].kind is type(term):
            return term._make(Index._make(len(scope) - 1 - level + inner, position))
        other = instead(term._make(Index._make(depth - inner, position)))
        return moved(other, len(scope), (*scope, *[()] * inner), instead)

    return visit(term, 0)


def is_well_formed(inputs: Values, sorts: Sequence[Nonterminal]) -> bool:
    """Whether each part is of its sort, and each bound variable has its slot."""
    nodes = (place for place in places_in(inputs, sorts) if is_form(place.term))
    return all(place.sort.admits(place.term) for place in nodes) and _is_closed(inputs)


def _is_closed(term: Term, scope: Scope = ()) -> bool:
    if isinstance(term, Node) and term._is_variable:
        return not free_of(term).lacks or term in bound_in(scope, [type(term)])
    fields = fields_of(term)
    return all(
        _is_closed(x, scope_in(type(term), at, fields, scope)) for at, x in enumerate(fields)
    )
