"""Ways to change the inputs of a case a little, so that they keep their sorts and their scopes.

Two of them come from the rules. One wraps a part in a rule's pattern, such as a redex. The other
undoes a rule's substitution, so that the rule will lead back to the part.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import takewhile
from operator import ne
from typing import NamedTuple

from toolz import unique

from strictum.core.binders import Named, bound_at, named
from strictum.core.names import Index, Slot, free_of, listed
from strictum.core.nodes import Node, Term, is_ground, is_variable, parts, size_of
from strictum.core.sequences import Cell
from strictum.falsification.drawing import Drawing, NoTermError, Piece
from strictum.falsification.places import (
    Form,
    Nonterminal,
    Place,
    Scope,
    bound_in,
    fields_of,
    part_at,
    replaced,
)
from strictum.relational.language.embedding import goals_of
from strictum.relational.language.rules import Expression, Rule, Values
from strictum.relational.language.substitutions import substitution

_AT_THE_ROOT = 0.4  # The chance that a term is wrapped as a whole.
_MOST_WRAPPERS, _LEAVES_TRIED = 3, 6


class _Redex(NamedTuple):
    """A `pattern` in a rule that also has `[value/variable]body`, for metavariables of it."""

    pattern: Term
    value: Term
    variable: Term
    body: Term


class Mutations:
    def __init__(
        self, drawing: Drawing, sorts: Sequence[Nonterminal], rules: Iterable[Rule]
    ) -> None:
        self._drawing, self._choice, self._random = drawing, drawing.choice, drawing.random
        self._patterns: dict[Nonterminal, list[Term]] = defaultdict(list)
        self._redexes: dict[Nonterminal, list[_Redex]] = defaultdict(list)
        for rule in rules:
            self._read(rule.specimen or rule, sorts)
        self._weights: dict[Callable[[Values, list[Place]], Values], int] = {
            self._renewed: 2, self._with_variable: 2, self._spliced: 2,
            self._copied: 1, self._exchanged: 1, self._everywhere: 1, self._edited: 2,
            self._lengthened: 2, self._wrapped: 3, self._in_pattern: 3, self._expanded: 3,
        }  # fmt: skip

    def _read(self, rule: Rule, sorts: Sequence[Nonterminal]) -> None:
        terms = tuple(term for goal in (rule.conclusion, *goals_of(rule)) for term in goal.terms)
        operations = [part for part in parts(terms) if type(part) is Expression]
        replacing = [each.operands[:3] for each in operations if each.operation is substitution]
        for pattern in terms:
            nodes = [p for p in parts(pattern) if isinstance(p, Node) and type(p) is not Named]
            if not nodes or Expression in map(type, nodes):
                continue
            for sort in (sort for sort in sorts if sort.admits(pattern)):
                is_nested = sum(not node._is_variable for node in nodes) > 1
                if is_nested and pattern not in self._patterns[sort]:
                    self._patterns[sort].append(pattern)
                own = dict(_holes(pattern, sort))
                bound = [x.names for x in parts(pattern) if type(x) is Named and x.names in own]
                # A rule finds the variables of a pattern itself.
                patterns = [x for x in bound if own[x].forms]
                self._redexes[sort] += (
                    _Redex(pattern, value, variable, body)
                    for value, names, body in replacing
                    for variable in ([names] if names in bound else patterns)
                    if own.get(body) is sort
                )

    def mutant(self, inputs: Values, places: list[Place]) -> Values:
        (mutation,) = self._random.choices(list(self._weights), list(self._weights.values()))
        return mutation(inputs, places)

    def smaller(self, inputs: Values, places: list[Place]) -> list[Values]:
        """Simpler inputs, in which one part is simplified, alone or with all that are equal to it.

        The smallest inputs come first, and last those in which only a literal is simpler.
        """
        found: list[Values] = []
        for place in places:
            with suppress(NoTermError, RecursionError):
                for new in self._simpler(place, places):
                    found.append(replaced(inputs, place.path, new))
                    if not free_of(new).lacks:
                        found.append(_for_all(inputs, places, place, new))
        size = size_of(inputs)
        found = sorted((each for each in unique(found) if size_of(each) < size), key=size_of)
        for place in (each for each in places if not isinstance(each.term, Node | tuple)):
            literals = (each for each in place.sort.constants if not isinstance(each, Node))
            for earlier in takewhile(partial(ne, place.term), literals):
                found.append(_for_all(inputs, places, place, earlier))
                found.append(replaced(inputs, place.path, earlier))
        return found

    def _simpler(self, place: Place, places: list[Place]) -> Iterator[Term]:
        _, term, sort, scope = place
        if sort.item and type(term) is tuple:
            yield from (term[:at] + term[at + 1 :] for at in range(len(term)))
        yield from bound_in(scope, sort.variables)
        for part in places:
            if part.sort is sort and part.is_within(place):
                yield self._drawing.fitted(_piece(part), scope)
        yield from (self._drawing.new(sort, scope, 0) for _ in range(_LEAVES_TRIED))

    # One part becomes another.

    def _renewed(self, inputs: Values, places: list[Place]) -> Values:
        path, _, sort, scope = self._choice(places)
        return replaced(
            inputs, path, self._drawing.new(sort, scope, self._choice((0, 0, 1, 1, 2, 3)))
        )

    def _with_variable(self, inputs: Values, places: list[Place]) -> Values:
        path, term, sort, scope = self._choice([each for each in places if each.sort.variables])
        return replaced(inputs, path, self._drawing.variable(sort.variables, scope) or term)

    def _spliced(self, inputs: Values, places: list[Place]) -> Values:
        path, _, sort, scope = self._choice(places)
        return replaced(inputs, path, self._drawing.pooled(sort, scope))

    def _copied(self, inputs: Values, places: list[Place]) -> Values:
        place = self._choice(places)
        source = self._choice([each for each in places if each.sort is place.sort])
        return replaced(inputs, place.path, self._drawing.fitted(_piece(source), place.scope))

    def _exchanged(self, inputs: Values, places: list[Place]) -> Values:
        path, term, sort, _ = self._choice([each for each in places if each.sort.forms])
        other = self._drawing.alike(term)
        return replaced(inputs, path, other if sort.admits(other) else term)

    def _everywhere(self, inputs: Values, places: list[Place]) -> Values:
        """Replace all equal parts alike, as a type must be in an annotation and in an argument."""
        place = self._choice(places)
        return _for_all(inputs, places, place, self._drawing.beside(place.sort, (), ()))

    # Tuples.

    def _edited(self, inputs: Values, places: list[Place]) -> Values:
        path, items, sort, scope = self._choice(_sequences(places))
        assert sort.item
        luck, at = self._random.random(), self._random.randrange(len(items) + 1)
        if luck < 0.6 or not items:
            items = (*items[:at], self._drawing.beside(sort.item, scope, ()), *items[at:])
        elif luck < 0.8:
            items = items[: max(at - 1, 0)] + items[max(at, 1) :]
        else:
            items = tuple(self._random.sample(items, len(items)))
        return replaced(inputs, path, items)

    def _lengthened(self, inputs: Values, places: list[Place]) -> Values:
        """Add an item with the same label to several tuples of one length, as to a record and its
        type.
        """
        length = len(self._choice(sequences := _sequences(places)).term)
        chosen = [p for p in sequences if len(p.term) == length and self._random.random() < 0.8]
        labels: dict[Nonterminal, Term] = {}
        for path, _, sort, scope in reversed(chosen):  # The inner ones go first.
            assert sort.item
            item = self._drawing.beside(sort.item, scope, ())
            for at, part in enumerate(sort.item.parts_of(item)):
                if part.constants and not part.forms:
                    label = labels.setdefault(part, self._choice(part.constants))
                    item = replaced(item, (at,), label)
            inputs = replaced(inputs, path, (*part_at(inputs, path), item))
        return inputs

    # A part gets a term around it.

    def _to_wrap(self, places: list[Place]) -> Place:
        roots = [each for each in places if len(each.path) == 1]
        is_whole = roots and self._random.random() < _AT_THE_ROOT
        return self._choice(roots if is_whole else places)

    def _wrapped(self, inputs: Values, places: list[Place]) -> Values:
        place = self._to_wrap([each for each in places if each.sort.forms])

        def leads_back(sort: Nonterminal) -> bool:
            items = (
                [sort.item, *(p for form in sort.item.forms for p in form.parts)]
                if sort.item
                else ()
            )
            return sort is place.sort or place.sort in items

        def around(sort: Nonterminal, scope: Scope, depth: int) -> object:
            if sort is place.sort and depth:
                return self._drawing.fitted(_piece(place), scope)
            if depth == _MOST_WRAPPERS:
                raise NoTermError
            if sort.item:
                return (around(sort.item, scope, depth + 1),)
            options = [(f, at) for f in sort.forms for at, p in enumerate(f.parts) if leads_back(p)]
            form, hole = self._choice(options)

            def fill(at: int, inner: Scope) -> Term:
                if at == hole:
                    return around(form.parts[at], inner, depth + 1)
                return self._drawing.beside(form.parts[at], inner, [place.term])

            return self._drawing.filled(form, scope, fill, {})

        return replaced(inputs, place.path, around(place.sort, place.scope, 0))

    def _in_pattern(self, inputs: Values, places: list[Place]) -> Values:
        place = self._to_wrap([each for each in places if self._patterns[each.sort]])
        pattern = self._choice(self._patterns[place.sort])
        holes = [meta for meta, sort in _holes(pattern, place.sort) if sort is place.sort]
        pieces = {self._choice(holes): _piece(place)} if holes else {}
        return self._instantiated(inputs, place, pattern, pieces, {})

    def _expanded(self, inputs: Values, places: list[Place]) -> Values:
        """Undo a substitution:

        M with N in it becomes `(λx. M′) N`, where M′ has x for some of the N.
        """
        place = self._to_wrap([each for each in places if self._redexes[each.sort]])
        pattern, value, variable, body = self._choice(self._redexes[place.sort])
        sorts, depth = dict(_holes(pattern, place.sort)), len(place.scope)
        field, slots = self._binding(pattern, variable, sorts[variable], place.scope)
        position = 0 if len(listed(slots)) == 1 else self._choice(range(len(slots)))
        slot = listed(slots)[position]
        inside = [
            each
            for each in places
            if each.is_within(place) and slot.kind in each.sort.variables
            if len(each.scope) == depth or not free_of(each.term).lacks
        ]
        taken = self._choice(inside)
        term = self._drawing.fitted(_piece(place), (*place.scope, slots))
        for each in inside:
            if each is taken or (each.term is taken.term and self._random.random() < 0.6):
                x = slot.kind._make(Index._make(len(each.scope) - depth, position))
                term = replaced(term, each.path[len(place.path) :], x)
        if value not in sorts:  # The rule computes the substituted value, for example by matching.
            value = self._choice([m for m in sorts if sorts[m] is taken.sort and m is not body])
        pieces = {value: Piece(taken.term, depth), body: Piece(term, depth + 1)}
        return self._instantiated(inputs, place, pattern, pieces, {variable: field})

    def _binding(self, pattern: Term, variable: Term, sort: Nonterminal, scope: Scope) -> Values:
        """A value for the field that has this metavariable of a binder, and the slots in it."""
        if constants := [x for x in (sort.item or sort).constants if type(x) is Slot]:
            slot = self._choice(constants)
            return ((slot,) if sort.item else slot,) * 2
        field, written = self._drawing.new(sort, scope, self._choice((0, 1, 2))), named(variable)
        binder = self._choice([p for p in parts(pattern) if written in getattr(p, "fields", ())])
        return field, bound_at(type(binder), binder.fields.index(written), field)

    def _instantiated(
        self,
        inputs: Values,
        place: Place,
        whole: Term,
        pieces: dict[Term, Piece],
        slots: Mapping[Term, Term],
    ) -> Values:
        """The inputs with an instance of a pattern at the place.

        Other metavariables get random pieces.
        """
        drawing = self._drawing

        def visit(pattern: Term, sort: Nonterminal, scope: Scope) -> Term:
            if is_ground(pattern):
                return pattern
            if is_variable(pattern):
                if pattern not in pieces:
                    neighbours = [term for term, _ in pieces.values() if isinstance(term, Node)]
                    pieces[pattern] = Piece(drawing.beside(sort, scope, neighbours), len(scope))
                return drawing.fitted(pieces[pattern], scope)
            if type(pattern) is Cell and sort.item:
                first = visit(pattern.first, sort.item, scope)
                return Cell._make(first, visit(pattern.rest, sort, scope))
            if not (sorts := sort.parts_of(pattern)):
                return drawing.variable(sort.variables, scope) or drawing.new(sort, scope, 0)
            fields = fields_of(pattern)
            own = {at: slots.get(x.names) for at, x in enumerate(fields) if type(x) is Named}
            form = Form(type(pattern), sorts)
            return drawing.filled(form, scope, lambda at, s: visit(fields[at], sorts[at], s), own)

        return replaced(inputs, place.path, visit(whole, place.sort, place.scope))


def _piece(place: Place) -> Piece:
    return Piece(place.term, len(place.scope))


def _for_all(inputs: Values, places: list[Place], like: Place, new: Term) -> Values:
    """The inputs with a new term for each part that equals the one at `like`, if that is closed."""
    for place in places if not free_of(like.term).lacks else ():
        if place.term == like.term and place.sort is like.sort:
            inputs = replaced(inputs, place.path, new)
    return inputs


def _sequences(places: list[Place]) -> list[Place]:
    return [each for each in places if each.sort.item and type(each.term) is tuple]


def _holes(pattern: Term, sort: Nonterminal) -> Iterator[tuple[Term, Nonterminal]]:
    """The metavariables of a pattern, each with the nonterminal of its position."""
    if is_variable(pattern := pattern.names if type(pattern) is Named else pattern):
        yield pattern, sort
    elif type(pattern) is Cell and sort.item:
        yield from _holes(pattern.first, sort.item)
        yield from _holes(pattern.rest, sort)
    else:
        for field, part in zip(fields_of(pattern), sort.parts_of(pattern), strict=False):
            yield from _holes(field, part)
