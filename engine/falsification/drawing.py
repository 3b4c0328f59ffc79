"""Small random terms of a sort, to put into a case: new ones, and parts of the cases that are kept.

Nothing here knows what the rules allow. Most such terms fail a premise, which is soon seen.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from random import Random
from typing import Any, NamedTuple, TypeGuard, TypeVar

from strictum.core.names import ANY_FRESH, free_of
from strictum.core.nodes import Node, Term, size_of
from strictum.core.sequences import Cell, Entry
from strictum.falsification.places import (
    Form,
    Nonterminal,
    Place,
    Scope,
    bound_in,
    built,
    moved,
    scope_in,
)
from strictum.relational.search.forest import Answer

T = TypeVar("T")

_DEEPEST = 12


class NoTermError(Exception):
    """A random draw has found no term of the wanted kind."""


class Piece(NamedTuple):
    """A term, and the number of binders that it stood under where it was taken from."""

    term: Term
    binders: int = 0


class Drawing:
    """Draws random terms. `names` are the free variables that they may have."""

    def __init__(self, random: Random, sorts: Iterable[Nonterminal]) -> None:
        self.random, self._sorts = random, list(sorts)
        self._kinds = {form.kind for sort in self._sorts for form in sort.forms} - {
            tuple,
            Cell,
            Entry,
        }
        self.names: Sequence[Node] = ()
        self._pools: dict[Nonterminal, list[Piece]] = defaultdict(list)
        self._pooled: set[tuple[Nonterminal, Term]] = set()
        self._outputs: dict[Term, list[Node]] = defaultdict(list)
        self._inputs: dict[Term, list[Term]] = defaultdict(list)

    def remember(self, places: Iterable[Place], answers: Iterable[Answer]) -> None:
        """Pool the parts of a case, and note which outputs its judgments gave for which inputs."""
        for _, term, sort, scope in places:
            if (sort, term) not in self._pooled:
                self._pooled.add((sort, term))
                self._pools[sort].append(Piece(term, len(scope)))
        for answer in answers:
            for given in filter(self._is_portable, answer.subgoal.key[1:]):
                for result in filter(self._is_portable, answer.result):
                    if result is not given and result not in self._outputs[given]:
                        self._outputs[given].append(result)
                        self._inputs[result].append(given)

    def _is_portable(self, term: Term) -> TypeGuard[Node]:
        """Whether the term means the same in any scope."""
        if type(term) not in self._kinds:
            return False
        names, lacks = free_of(term)
        return not (lacks or names & ANY_FRESH)

    def choice(self, options: Sequence[T]) -> T:
        if not options:
            raise NoTermError
        return self.random.choice(options)

    def variable(self, kinds: Sequence[type[Node]], scope: Scope) -> Node | None:
        """A random variable in scope, if there is one. Nearer binders are likelier."""
        found = [*bound_in(scope, kinds), *(x for x in self.names if type(x) in kinds)]
        return found[int(len(found) * self.random.random() ** 1.5)] if found else None

    def new(self, sort: Nonterminal, scope: Scope, fuel: int, depth: int = 0) -> Term:
        """A new term with about `fuel` recursive constructors."""
        draw = self.random.random
        if depth > _DEEPEST:
            raise NoTermError
        if (item := sort.item) and (not (sort.forms or sort.variables) or draw() < 0.5):
            length = self.choice((0, 1, 1, 2, 2, 3)) if fuel > 0 else 0
            return tuple(
                self.new(item, scope, (fuel - 1) // length, depth + 1) for _ in range(length)
            )
        forms = [form for form in sort.forms if fuel > 0 or sort not in form.parts]
        is_last_resort = not (forms or sort.constants)
        wants_variable = is_last_resort or draw() < (0.2 if fuel > 0 else 0.6)
        if wants_variable and (variable := self.variable(sort.variables, scope)):
            return variable
        if draw() * (len(sort.constants) + len(forms)) < len(sort.constants):
            return self.choice(sort.constants)
        if not sort.forms:
            return self.choice(sort.variables)._make(self.choice("xyz"))
        less = range(max(fuel, 1))
        form = self.choice(forms or sort.forms)

        def fill(at: int, inner: Scope) -> Term:
            return self.new(form.parts[at], inner, self.choice(less), depth + 1)

        return self.filled(form, scope, fill, {})

    def filled(
        self,
        form: Form,
        scope: Scope,
        fill: Callable[[int, Scope], Term],
        slots: Mapping[int, Term],
    ) -> Term:
        """A term of the form with its parts from `fill`.

        Slots are drawn first, unless they are given.
        """
        fields: Any = dict.fromkeys(getattr(form.kind, "_slots", ()), ())
        for at in fields:
            inner = scope_in(form.kind, at, fields, scope)
            fields[at] = slots.get(at) or self.new(form.parts[at], inner, 1)
        for at in range(len(form.parts)):
            if at not in fields:
                fields[at] = fill(at, scope_in(form.kind, at, fields, scope))
        return built(form.kind, [fields[at] for at in range(len(fields))])

    def fitted(self, piece: Piece, scope: Scope) -> Term:
        """The piece, moved into the scope.

        A variable that loses its binder is replaced at random.
        """
        if not free_of(piece.term).lacks:
            return piece.term

        def instead(lost: Node) -> Term:
            if variable := self.variable([type(lost)], scope):
                return variable
            sorts = (sort for sort in self._sorts if type(lost) in sort.variables)
            return self.new(max(sorts, key=lambda sort: len(sort.forms)), scope, 0)

        return moved(*piece, scope, cache(instead))

    def pooled(self, sort: Nonterminal, scope: Scope) -> Term:
        if not (pool := self._pools[sort]):
            return self.new(sort, scope, 1)
        return self.fitted(
            min(self.random.choices(pool, k=2), key=lambda p: size_of(p.term)), scope
        )

    def beside(self, sort: Nonterminal, scope: Scope, neighbours: Sequence[Term]) -> Term:
        """A term to stand next to others. Often it goes with one of them, as its type does."""
        draw = self.random.random
        related = (
            self._related(self.choice(neighbours), sort) if neighbours and draw() < 0.6 else ()
        )
        if related := list(filter(sort.admits, related)):
            return self.choice(related)
        if (luck := draw()) < 0.25 and (variable := self.variable(sort.variables, scope)):
            return variable
        if luck < 0.6:
            return self.new(sort, scope, self.choice((0, 0, 1, 2)))
        return self.pooled(sort, scope)

    def alike(self, term: Term) -> Term:
        """A term for which some judgment gave the same output, such as another term of the same
        type.
        """
        return self.choice(self._inputs[self.choice(self._outputs.get(term, ()))])

    def _related(self, term: Term, sort: Nonterminal) -> Sequence[Term]:
        """The outputs for a term; or a part of one; or a term whose output is the term or such a
        part.
        """
        outputs = self._outputs.get(term, ())
        if any(map(sort.admits, outputs)) and self.random.random() < 0.7:
            return outputs
        parts = (part for output in outputs for part in output.fields)
        part = self.choice([term, *filter(self._is_portable, parts)])
        if part is not term and sort.admits(part):
            return [part]
        inputs = self._inputs.get(part)
        return [min(self.random.choices(inputs, k=2), key=size_of)] if inputs else ()
