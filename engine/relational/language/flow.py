"""Which terms can reach which fields in any search: a type inference on tables, by union-find."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Hashable, Iterable, Iterator, MutableMapping
from typing import NamedTuple, TypeAlias

from strictum.core.forms import (
    Annotation,
    Sorts,
    annotations_of,
    clashes,
    is_class,
    is_declared,
    is_form,
    named_in,
    reached_from,
    sorts_in,
)
from strictum.core.nodes import Node, Term, children_of, is_ground, is_variable
from strictum.core.recursion import reachable
from strictum.core.sequences import Entry
from strictum.relational.language.clauses import Clause, flatten
from strictum.relational.language.constraints import Constraint, equal
from strictum.relational.language.embedding import Embedded
from strictum.relational.language.judgments import Judgment, family
from strictum.relational.language.naming import Naming
from strictum.relational.language.negation import Negation
from strictum.relational.language.openings import opens
from strictum.relational.language.rules import INPUTS, Relation, Rule, Values
from strictum.relational.language.substitutions import substitution

AtRisk: TypeAlias = frozenset[Sorts]
"""The sorts of those fields that can get a term of another sort."""


class _Place(NamedTuple):
    """A place that terms flow to, and two more for the keys and values of any map among them.

    The items of a tuple or list share the place of the whole.
    """

    term: Hashable
    key: Hashable
    value: Hashable

    @staticmethod
    def of(owner: object) -> _Place:
        return _Place((owner, "term"), (owner, "key"), (owner, "value"))


class _Contents(NamedTuple):
    """The `classes` of the terms at a place, the sorts that they must fit, and their `fields`.

    `tuple` stands for any container, and `object` for whatever a user's function returns.
    """

    classes: frozenset[Annotation] = frozenset()
    demands: frozenset[Sorts] = frozenset()
    fields: frozenset[Hashable] = frozenset()


class Flow:
    """The flow of terms through some clauses, on top of a `base` flow, if there is one.

    Two places are merged if a metavariable stands in both.
    """

    def __init__(self, base: Flow | None = None) -> None:
        self._joined: MutableMapping[Hashable, Hashable] = {}
        self._contents: MutableMapping[Hashable, _Contents] = {}
        self.at_risk: AtRisk = frozenset()
        if base:
            self._joined, self._contents = ChainMap({}, base._joined), ChainMap({}, base._contents)
            self.at_risk = base.at_risk

    @staticmethod
    def of(judgments: Iterable[Judgment]) -> Flow:
        flow = Flow()
        for judgment in family(judgments):
            for rule in judgment.rules:
                flow.add(flatten(rule))
        return flow

    @staticmethod
    def with_clause(clause: Clause, asked: tuple[Judgment, ...]) -> Flow:
        """The flow of the asked judgments, which is cached, with one more clause added."""
        flow = Flow(asked[0].remembered(asked, lambda: Flow.of(asked)) if asked else None)
        flow.add(clause)
        return flow

    @staticmethod
    def of_query(query: Clause) -> Flow:
        asked = (p.relation for p in query.premises if isinstance(p.relation, Judgment))
        return Flow.with_clause(query, tuple(asked))

    # Questions about a flow.

    def classes(self, rule: Rule, meta: object) -> frozenset[Annotation]:
        return self._at(_Place.of((rule, meta)).term).classes

    def classes_within(self, rule: Rule, meta: object) -> set[object]:
        """The classes of a metavariable's value and its parts, by the rules and annotations."""
        places = reachable(_Place.of((rule, meta)), lambda place: self._at(place).fields)
        kinds = {kind for place in places for kind in self._at(place).classes} - {object}
        return kinds.union(*map(reached_from, kinds))

    def guests(self) -> set[type[Node]]:
        """The classes without a sort that a rule puts into a field of a sort, like a hole's."""
        demanded = (each.classes for each in self._contents.values() if each.demands)
        return {
            kind for kinds in demanded for kind in kinds if is_class(kind) and not sorts_in(kind)
        }

    # Union and find.

    def _root(self, place: Hashable) -> Hashable:
        path = []
        while place in self._joined:
            path.append(place)
            place = self._joined[place]
        self._joined.update(dict.fromkeys(path[:-1], place))
        return place

    def _at(self, place: Hashable) -> _Contents:
        return self._contents.get(self._root(place), _Contents())

    def _put(
        self,
        place: Hashable,
        classes: Iterable[object] = (),
        demands: Iterable[Sorts] = (),
        fields: Iterable[Hashable] = (),
    ) -> None:
        old = self._at(place)
        new = _Contents(
            old.classes.union(classes), old.demands.union(demands), old.fields.union(fields)
        )
        if new != old:
            self._contents[self._root(place)] = new
        if new[:2] != old[:2]:
            self.at_risk |= {
                sorts
                for sorts in new.demands
                if any(kind is object or clashes(kind, sorts) for kind in new.classes)
            }

    def _join(self, one: Hashable, other: Hashable) -> None:
        if (gone := self._root(one)) != (kept := self._root(other)):
            self._put(kept, *self._at(gone))
            self._joined[gone] = kept

    # Reading clauses.

    def add(self, clause: Clause) -> None:
        rule = clause.rule
        bound = {x: n.variable_class for x, n in clause.namings.items() if n.variable_class}
        goals = [(rule.conclusion.relation, clause.conclusion), *(p[:2] for p in clause.premises)]
        pending = [pair for goal in goals for pair in self._arguments(*goal)]
        for term, place in pending:
            if is_variable(term) and term in bound:
                self._put(place.term, [bound[term]])
            elif is_variable(term):
                for own, other in zip(_Place.of((rule, term)), place, strict=True):
                    self._join(own, other)
            elif is_form(term):
                self._put(place.term, [type(term)])
                pending += self._fields(term, place, is_given=rule.is_query)
            elif type(term) is Entry:
                self._put(place.term, [tuple])
                inner = (place, _Place(*[place.key] * 3), _Place(*[place.value] * 3))
                pending += zip(term.fields, inner, strict=True)
            elif isinstance(term, Node | tuple):
                self._put(place.term, [tuple])
                items = children_of(term) if isinstance(term, Node) else term
                pending += ((item, place) for item in items)

    def _arguments(self, relation: Relation, arguments: Values) -> Iterable[tuple[Term, _Place]]:
        places = [_Place.of(object()) for _ in arguments]
        if isinstance(relation, Judgment):
            places = [_Place.of((relation, at)) for at in range(len(arguments))]
        elif relation in (equal, opens):
            places[1] = places[0]
        elif relation is substitution:
            places[3], places[2] = places[0], places[1]
        elif isinstance(relation, Constraint | Naming | Negation):
            return ()
        elif groups := relation.alike(*arguments):
            return [(term, place) for g, place in zip(groups, places, strict=False) for term in g]
        else:
            for at, place in enumerate(places):
                is_input = all(mode[at] in INPUTS for mode in relation.modes)
                for part in place if isinstance(relation, Embedded) or not is_input else ():
                    self._put(part, [object])
        return zip(arguments, places, strict=True)

    def _fields(self, node: Node, place: _Place, is_given: bool) -> Iterator[tuple[Term, _Place]]:
        """The fields of a node with their places.

        A declared field holds just what it says. Any other field has one place for its whole class.
        """
        kind = type(node)
        for at, (field, annotation) in enumerate(
            zip(node.fields, annotations_of(kind), strict=True)
        ):
            if not is_declared(annotation):
                inner = _Place.of((kind, at))
            elif is_given and is_ground(field):
                continue
            else:
                inner = _Place.of(object())
                self._put(inner.term, named_in(annotation))
            self._put(inner.term, demands=filter(None, [sorts_in(annotation)]))
            self._put(place.term, fields=inner)
            yield field, inner
