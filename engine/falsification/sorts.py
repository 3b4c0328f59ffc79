"""What an unknown can stand for when no rule has bound it.

The annotation of its field may say. Otherwise its sort is inferred: two places have one sort if a
metavariable stands in both, and its values are built from the constructors and constants that the
rules put there.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple

from strictum.core.binders import Named
from strictum.core.forms import (
    Annotation,
    alternatives,
    annotations_of,
    bound_class,
    forms_of,
    is_class,
    is_declared,
    is_form,
    item_types,
    sort_of,
)
from strictum.core.names import Slot, usual_slot
from strictum.core.nodes import Hole, Node, Term, Unknown, is_ground, is_variable
from strictum.core.patterns import binding_classes, field_annotations, holds_pattern
from strictum.core.recursion import reachable
from strictum.core.sequences import EMPTY_LIST, EMPTY_MAP, Cell, Entry, Record
from strictum.falsification.literals import Literals
from strictum.relational.language.constraints import differ, equal
from strictum.relational.language.embedding import Embedded, goals_of
from strictum.relational.language.joining import JOINS
from strictum.relational.language.judgments import Judgment, reached
from strictum.relational.language.negation import Negation
from strictum.relational.language.rules import Expression, Goal, Values
from strictum.relational.language.substitutions import substitution
from strictum.relational.values.foreign import Instance

# For each constructor that chains like a list: the place of its rest, and its end.
_CHAINS = {(Cell, 2): (1, EMPTY_LIST), (Entry, 3): (0, EMPTY_MAP)}


@dataclass(frozen=True)
class Skeletons:
    """An annotation for the skeletons of some `patterns`, which have slots for their variables."""

    patterns: Any


def _skeletons(annotation: Annotation) -> Annotation:
    can_bind = annotation is not ... and binding_classes(annotation)
    return Skeletons(annotation) if can_bind else annotation


def members_of(annotation: Annotation) -> Iterator[Annotation]:
    """The alternatives of an annotation. In skeletons, a variable is its slot."""
    if type(annotation) is not Skeletons:
        yield from alternatives(annotation)
        return
    for member in alternatives(annotation.patterns):
        if (items := item_types(member)) is not None:
            yield tuple[*map(_skeletons, items)]  # type: ignore[misc]
        elif is_class(member) and member._is_variable:
            yield usual_slot(member)
        else:
            yield from map(Skeletons, forms_of(member)) if is_class(member) else [member]


@dataclass(eq=False)
class Sort:
    """What is known of the terms at some places. `merged_into` links it in a union-find.

    `classes` are annotations. `compounds` has the sorts of the parts, by constructor and arity. For
    a map, `keys` has the classes of the keys that the rules spell out.
    """

    constants: dict[Hashable, None] = field(default_factory=dict)
    classes: dict[Annotation, None] = field(default_factory=dict)
    compounds: dict[tuple[Annotation, int], list[Sort]] = field(default_factory=dict)
    keys: dict[Annotation, None] = field(default_factory=dict)
    merged_into: Sort | None = None

    @staticmethod
    def of(annotation: object) -> Sort:
        return Sort(classes={annotation: None})

    @property
    def root(self) -> Sort:
        sort = self
        while sort.merged_into:
            sort = sort.merged_into
        return sort

    @property
    def key(self) -> Any:
        """What identifies the sort: its annotation, if it has just one and nothing else, or else
        itself.
        """
        is_one_class = len(self.classes) == 1 and not (self.constants or self.compounds)
        return next(iter(self.classes)) if is_one_class else self

    @property
    def annotations(self) -> list[Annotation]:
        """The annotations that its terms may have. A sort of which nothing is known has names."""
        return list(self.classes) if self.classes or self.constants or self.compounds else [str]

    def narrowed(self, forms: Iterable[Annotation] = ()) -> Sort:
        """The sort of just these forms, or else of its variables, as the x in `Γ ⊢ x : A` needs."""
        every = (form for kind in self.root.classes if is_class(kind) for form in forms_of(kind))
        classes = dict.fromkeys([*forms] or [form for form in every if form._is_variable])
        return Sort(classes=classes) if classes else self


class Constant(NamedTuple):
    value: Term


class Literal(NamedTuple):
    """Any number, string or truth value, as the class says."""

    kind: Annotation


class Compound(NamedTuple):
    """A tuple or a form, with the sorts of its parts."""

    kind: type
    parts: Sequence[Sort]
    is_skeleton: bool = False


class Repeated(NamedTuple):
    """A tuple of any length. `whole` is its own sort."""

    item: Sort
    whole: Sort


def _merge(left: Sort, right: Sort) -> None:
    pending = [(left, right)]
    for left, right in pending:
        if (kept := left.root) is not (gone := right.root):
            gone.merged_into = kept
            kept.constants |= gone.constants
            kept.classes |= gone.classes
            kept.keys |= gone.keys
            for key, parts in gone.compounds.items():
                pending += zip(kept.compounds.setdefault(key, parts), parts, strict=True)


class SortInference:
    """Infers sorts from some goals and all rules that they reach. `metas` has the goals' own."""

    def __init__(self, goals: Sequence[Goal]) -> None:
        self._places: dict[Hashable, Sort] = {}
        # For a metavariable that is a key, the sort of its map. One that a substitution replaces
        # gets an empty sort.
        self._keys: dict[Annotation, Sort] = {}
        self.literals = Literals()
        self.metas = self._read(goals)
        keys = dict(self._keys)
        for relation in reached(goal.relation for goal in goals):
            for rule in relation.rules if isinstance(relation, Judgment) else ():
                self._read([rule.conclusion, *goals_of(rule)])
        self._inhabit()
        self.metas |= {
            x: self.metas[x].narrowed(keys[x].root.keys) for x in keys if x in self.metas
        }

    def parts(self, sort: Sort, kind: object, count: int) -> list[Sort]:
        """The sorts of the parts of a compound of this sort, or none if they are not known."""
        is_skeleton = any(type(each) is Skeletons for each in sort.classes)
        if is_class(kind):
            return self.skeleton_fields(kind) if is_skeleton else self.fields(kind)
        members = members_of(sort.key) if is_skeleton else sort.classes
        for items in filter(None, map(item_types, members)):
            if items[-1] is ... and kind in (tuple, Cell):
                return [Sort.of(items[0]), sort] if kind is Cell else [Sort.of(items[0])] * count
            if kind is tuple and len(items) == count:
                return list(map(Sort.of, items))
        parts = sort.compounds.get((kind, count), [])
        return (
            [parts[0], parts[1].narrowed(sort.keys), parts[2]] if kind is Entry and parts else parts
        )

    def productions(
        self, annotation: Annotation
    ) -> Iterator[Constant | Literal | Compound | Repeated]:
        """The grammar that an annotation stands for. Descents and mutation both follow it."""
        for member in members_of(annotation):
            if (items := item_types(member)) is not None and items[-1:] == (...,):
                yield Repeated(Sort.of(items[0]), Sort.of(member))
            elif items is not None:
                yield Compound(tuple, list(map(Sort.of, items)))
            elif type(member) is Skeletons:
                form = member.patterns
                yield Compound(form, self.skeleton_fields(form), is_skeleton=True)
            elif is_class(member):
                yield from (Compound(form, self.fields(form)) for form in forms_of(member))
            elif type(member) is Slot or member is type(None):
                yield Constant(member if type(member) is Slot else None)
            elif member is not None:  # A binder of no known class has no slot.
                yield Literal(member)

    def fields(self, kind: type[Node]) -> list[Sort]:
        """The sorts of a form's fields.

        A field has one sort everywhere, which is fixed if declared.
        """
        annotations = annotations_of(kind)
        sorts = [
            Sort.of(annotation) if is_declared(annotation) else self._place(kind, at)
            for at, annotation in enumerate(annotations)
        ]
        for at in kind._slots:
            variables, name = bound_class(annotations[at]), kind.__match_args__[at]
            slot: Any = variables and usual_slot(variables, name)
            slots = tuple[slot, ...] if item_types(annotations[at]) else slot
            sorts[at] = Sort.of(Skeletons(annotations[at]) if holds_pattern(kind, at) else slots)
        return sorts

    def skeleton_fields(self, kind: type[Node]) -> list[Sort]:
        """The sorts of the fields of a form that stands in the skeleton of a pattern."""
        pairs = zip(field_annotations(kind), self.fields(kind), strict=True)
        return [Sort.of(Skeletons(each)) if binding_classes(each) else sort for each, sort in pairs]

    def _read(self, goals: Iterable[Goal]) -> dict[Unknown, Sort]:
        metas: dict[Unknown, Sort] = {}
        pending = [pair for goal in goals for pair in self._arguments(goal)]
        for sort, term in pending:
            kind = type(term)
            if is_variable(term):
                _merge(metas.setdefault(term, sort), sort)
            elif is_form(term) and (own := _class_of(type(term))):
                sort.root.classes[own] = None
                pending += self._in_form(term)
            elif (parts := _parts(term)) is not None:
                pending += zip(self._compound(sort.root, kind, len(parts)), parts, strict=True)
                if type(term) is Entry and is_variable(term.key):
                    self._keys[term.key] = sort
                elif type(term) is Entry and is_form(term.key):
                    sort.root.keys[type(term.key)] = None
            elif is_ground(term):
                sort.root.constants[term] = None
            elif type(term) is Expression and term.operation is substitution:
                self._keys.setdefault(term.operands[1], Sort())
                pending.append((sort, term.operands[2]))
            elif type(term) is Expression and term.operation in JOINS:
                pending.append((sort, whole := Hole()))
                for terms in term.operation.alike(whole, *term.operands):
                    pending += product([Sort()], terms)
        return metas

    def _in_form(self, term: Node) -> Iterator[tuple[Sort, Term]]:
        kind = type(term)
        for at, (sort, part) in enumerate(zip(self.fields(kind), term.fields, strict=True)):
            if type(part) is Named:
                yield Sort.of(annotations_of(kind)[at]), part.names
            elif at not in kind._slots:
                yield sort, part

    def _arguments(self, goal: Goal) -> Iterator[tuple[Sort, Term]]:
        relation = goal.relation
        self.literals.note(goal)
        if isinstance(relation, Judgment):
            yield from ((self._place(relation, at), term) for at, term in enumerate(goal.terms))
        elif relation.sort:
            yield Sort.of(relation.sort), goal.terms[0]
        elif relation in (equal, differ):
            yield from product([Sort()], goal.terms)
        elif isinstance(relation, Negation):
            yield from self._arguments(relation.denied(goal.terms))
        else:
            inner = relation.written(goal.terms) if isinstance(relation, Embedded) else ()
            yield from (pair for held in inner for pair in self._arguments(held))
            for terms in (*relation.alike(*goal.terms), *zip(goal.terms)):
                yield from product([Sort()], terms)

    def _place(self, owner: object, at: int) -> Sort:
        return self._places.get((owner, at)) or self._places.setdefault((owner, at), Sort())

    def _compound(self, sort: Sort, kind: type, count: int) -> list[Sort]:
        """The sorts for the parts of one term. Lists, tuples and maps hold anything."""
        if is_class(kind):
            sort.compounds.setdefault((kind, count), self.fields(kind))
            return self.fields(kind)
        if any(map(item_types, sort.classes)) and (declared := self.parts(sort, kind, count)):
            return declared
        is_plain = kind in (tuple, Cell, Entry)
        parts = [Sort() if is_plain else self._place(kind, at) for at in range(count)]
        return sort.compounds.setdefault((kind, count), parts)

    def _all(self) -> list[Sort]:
        return reachable(
            (sort.root for sort in (*self.metas.values(), *self._places.values())),
            lambda sort: (part.root for parts in sort.compounds.values() for part in parts),
        )

    def _inhabit(self) -> None:
        """Give each sort a finite value. A list gets its end, and a sort with no other gets names.

        A sort that has only numbers or strings gets all numbers or strings.
        """
        for sort, (key, (at, end)) in product(self._all(), _CHAINS.items()):
            if parts := sort.root.compounds.get(key):
                rest = parts[at].root
                if key[0] is Entry or not (rest.constants or rest.classes or rest.compounds):
                    _merge(sort, rest)
                if parts[at].root is sort.root and not sort.root.constants:
                    sort.root.constants[end] = None
        for sort in (sorts := self._all()):
            if not (sort.compounds or sort.classes):
                kinds = {type(constant) for constant in sort.constants}
                if not kinds - {int, str}:
                    sort.classes[int if kinds == {int} else str] = None
        empty = [sort for sort in sorts if not (sort.constants or sort.classes)]
        while empty:
            left = [
                s
                for s in empty
                if all(any(p.root in empty for p in ps) for ps in s.compounds.values())
            ]
            if len(left) == len(empty):
                left.pop().classes[str] = None
            empty = left


def _class_of(kind: type[Node]) -> type[Node] | None:
    """The sort of a form, or the class itself if only its own grammar can build it."""
    return sort_of(kind) or (kind if kind._is_variable or kind._binders else None)


def _parts(term: object) -> Values | None:
    """The parts of a term that could be built from any parts, or `None` for any other term."""
    if type(term) is tuple:
        return term
    is_free = isinstance(term, Node) and not isinstance(term, Expression | Instance | Record)
    return term.fields if is_free and term.fields and not term._indivisible else None  # type: ignore[attr-defined]
