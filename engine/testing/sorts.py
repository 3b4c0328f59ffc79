"""What an unknown can stand for when no rule has bound it.

Tables declare no sorts, so they are inferred: two places have one sort if a metavariable stands in
both, and its values are built from the constructors and constants that the rules put there.
"""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any

from strictum.core.graphs import reachable
from strictum.core.nodes import Node, is_ground, is_variable
from strictum.core.sequences import Cell, Record
from strictum.relational.language.constraints import differ, equal
from strictum.relational.language.embedding import Embedded, goals_of
from strictum.relational.language.judgments import Judgment, reached
from strictum.relational.language.negation import Negation
from strictum.relational.language.rules import (
    Expression,
    Goal,
    Rule,
    Values,
)
from strictum.relational.search.trail import Ref, Term, followed
from strictum.relational.values.foreign import Instance
from strictum.relational.values.states import Meta
from strictum.testing.literals import Literals, new_grammar


@dataclass(eq=False)
class _Sort:
    """`compounds` has the sorts of the parts, for each class and number of parts."""

    constants: dict[Hashable, None] = field(default_factory=dict)
    classes: dict[type, None] = field(default_factory=dict)
    compounds: dict[tuple[Any, int], list[_Sort]] = field(default_factory=dict)
    merged_into: _Sort | None = None

    @property
    def root(self) -> _Sort:
        sort = self
        while sort.merged_into:
            sort = sort.merged_into
        return sort


def _merge(left: _Sort, right: _Sort) -> None:
    pending = [(left, right)]
    for left, right in pending:
        if (kept := left.root) is not (gone := right.root):
            gone.merged_into = kept
            kept.constants |= gone.constants
            kept.classes |= gone.classes
            for key, parts in gone.compounds.items():
                pending += zip(kept.compounds.setdefault(key, parts), parts, strict=True)


class Sorts:
    """Those of the metavariables of some goals."""

    def __init__(self, goals: Sequence[Goal]) -> None:
        self._places: dict[Hashable, _Sort] = {}
        self._grammars: dict[_Sort, Judgment] = {}
        self.literals = Literals()
        self._metas = self._read(goals)
        for relation in reached(goal.relation for goal in goals):
            for rule in relation.rules if isinstance(relation, Judgment) else ():
                self._read([rule.conclusion, *goals_of(rule)])
        self._inhabit()

    def blanks(self, metas: Iterable[tuple[Any, Term]]) -> dict[Ref, Judgment]:
        """The unknowns in the values of metavariables, each with the grammar of its sort."""
        found: dict[Ref, Judgment] = {}
        pending = [(self._metas.get(meta), term) for meta, term in metas][::-1]
        while pending:
            sort, term = pending.pop()
            if type(term := followed(term)) is Ref:
                if term not in found:
                    found[term] = self._grammar(sort.root) if sort else self.literals.of(str)
            elif type(term) is list:
                head, *parts = term
                sorts = sort.root.compounds.get((head, len(parts)), []) if sort else []
                pending += reversed(list(zip_longest(sorts, parts)))
        return found

    def _read(self, goals: Iterable[Goal]) -> dict[Any, _Sort]:
        metas: dict[Any, _Sort] = {}
        pending = [pair for goal in goals for pair in self._arguments(goal)]
        for sort, term in pending:
            if is_variable(term):
                _merge(metas.setdefault(term, sort), sort)
            elif (parts := _parts(term)) is not None:
                pending += zip(self._compound(sort, type(term), len(parts)), parts, strict=True)
            elif is_ground(term):
                sort.root.constants[term] = None
        return metas

    def _arguments(self, goal: Goal) -> Iterator[tuple[_Sort, Any]]:
        relation = goal.relation
        self.literals.note(goal)
        if isinstance(relation, Judgment):
            yield from ((self._place(relation, at), term) for at, term in enumerate(goal.terms))
        elif relation in (equal, differ):
            both = _Sort()
            yield from ((both, term) for term in goal.terms)
        elif isinstance(relation, Negation):
            yield from self._arguments(relation.denied(goal.terms))
        else:
            inner = relation.written(goal.terms) if isinstance(relation, Embedded) else ()
            yield from (pair for held in inner for pair in self._arguments(held))
            yield from ((_Sort(), term) for term in goal.terms)

    def _place(self, owner: object, at: int) -> _Sort:
        return self._places.get((owner, at)) or self._places.setdefault((owner, at), _Sort())

    def _compound(self, sort: _Sort, kind: type, count: int) -> list[_Sort]:
        """The sorts for the parts of one term. Lists and tuples hold anything.

        A field of a class has one sort everywhere. If that is declared, it stays as it is.
        """
        declared = _declared(kind) or [None] * count
        if (parts := sort.root.compounds.get((kind, count))) is None:
            parts = sort.root.compounds[kind, count] = [
                _Sort(classes={of: None} if of else {})
                if of or kind in (tuple, Cell)
                else self._place(kind, at)
                for at, of in enumerate(declared)
            ]
        return [
            _Sort(classes={of: None}) if of else p for p, of in zip(parts, declared, strict=True)
        ]

    def _inhabit(self) -> None:
        """A sort gets names if it has no finite value, or only constants, which may not do."""
        sorts = reachable(
            (sort.root for sort in (*self._metas.values(), *self._places.values())),
            lambda sort: (part.root for parts in sort.compounds.values() for part in parts),
        )
        for sort in sorts:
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

    def _grammar(self, sort: _Sort) -> Judgment:
        if sort not in self._grammars:
            if len(sort.classes) == 1 and not (sort.constants or sort.compounds):
                return self.literals.of(*sort.classes)
            grammar = self._grammars[sort] = new_grammar("of its sort")
            value = Meta()
            rules = [Rule("", conclusion=grammar(constant)) for constant in sort.constants]
            rules += (
                Rule("", self.literals.of(kind)(value), conclusion=grammar(value))
                for kind in sort.classes
            )
            for (kind, _), parts in sort.compounds.items():
                metas = tuple(Meta() for _ in parts)
                premises = (self._grammar(p.root)(x) for p, x in zip(parts, metas, strict=True))
                built = metas if kind is tuple else kind._make(*metas)
                rules.append(Rule("", *premises, conclusion=grammar(built)))
            grammar.define(*rules)
        return self._grammars[sort]


def _parts(term: object) -> Values | None:
    """Of a term that can be built from any parts."""
    if type(term) is tuple:
        return term
    is_free = isinstance(term, Node) and not isinstance(term, Expression | Instance | Record)
    return term.fields if is_free and term.fields and not term._indivisible else None  # type: ignore[attr-defined]


def _declared(kind: type) -> list[type | None]:
    """For each field its annotation, if that is one of the classes with known values."""
    written = ChainMap(*(vars(base).get("__annotations__", {}) for base in kind.__mro__))
    return [
        next(
            (known for known in (int, str, bool) if written[name] in (known, known.__name__)), None
        )
        for name in getattr(kind, "__match_args__", ())
    ]
