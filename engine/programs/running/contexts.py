"""The first argument of each predicate: the parameters and hypotheses in scope."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from strictum.core.nodes import Node, Unknown, is_variable
from strictum.programs.model import Clause, conjuncts
from strictum.programs.running.substitution import Substitution
from strictum.programs.running.terms import Scope, Sort, Variable
from strictum.relational.language.constraints import Reducible, Residual, Solution
from strictum.relational.language.rules import Freeze, Layer, Solved, Values


class Empty(Node, weight=0):
    pass


class Declared(Node, weight=0):
    """The context `outer`, with one more parameter of this sort."""

    outer: Context
    sort: Sort


class Assumed(Node, weight=0):
    """The context `outer`, with one more instance of the hypothesis of this `name`."""

    outer: Context
    name: str
    values: Values


Context: TypeAlias = Empty | Declared | Assumed
EMPTY = Empty()


class Hypothesis(NamedTuple):
    """A clause with free names, for which a context gives values of these `sorts`.

    If `key` is given, the value at that place is always a parameter.
    """

    clause: Clause
    sorts: Mapping[str, Sort]
    key: int | None = None

    @property
    def is_atomic(self) -> bool:
        """Whether the clause is one atom. Then its values are the arguments of its head."""
        return not (self.clause.variables or conjuncts(self.clause.body))


def entries(context: Context) -> list[Declared | Assumed]:
    """The declarations and assumptions of a context, outermost first."""
    found = []
    while isinstance(context, Declared | Assumed):
        found.append(context)
        context = context.outer
    return found[::-1]


def scope_of(context: Context) -> Scope:
    return tuple([entry.sort for entry in entries(context) if isinstance(entry, Declared)])


def declaring(scope: Scope, context: Context = EMPTY) -> Context:
    for sort in scope:
        context = Declared(context, sort)
    return context


class Lookup(Reducible):
    """Relates a context to the values of one hypothesis, once for each time that it was assumed."""

    def __init__(self, name: str, hypothesis: Hypothesis, substitution: Substitution) -> None:
        super().__init__("{1} in {0}", {})
        self.name, self._substitution = name, substitution
        self._sorts, self._key = tuple(hypothesis.sorts.values()), hypothesis.key

    def solve(self, arguments: Values) -> Solved:
        return self.solve_in_place(arguments, _layer, tuple)

    def solve_in_place(self, terms: Values, layer: Layer, freeze: Freeze) -> Solved:
        """Search the context.

        A hypothesis about a parameter follows it, so the search stops there.
        """
        context, *wanted = terms
        index = sort = None
        if self._key is not None and (about := layer(wanted[self._key])):
            if about[0] is not Variable:
                return (), []
            sort, index = about[1:3]
        options, added = [], list[Sort]()
        while (entry := layer(context)) and entry[0] is not Empty:
            context = entry[1]
            if entry[0] is Declared:
                if entry[2] == sort and added.count(sort) == index:
                    break
                added.append(entry[2])
            elif entry[2] == self.name and self._may_be(entry[3], added, index, layer):
                options.append(self._shifted(freeze(entry[3:])[0], tuple(added)))
        return (freeze(wanted), options) if entry else None

    def _may_be(self, values: object, added: list[Sort], index: int | None, layer: Layer) -> bool:
        """Whether an assumption is about the variable with this index, if the index is known."""
        if index is None or self._key is None:
            return True
        own = layer(layer(values)[1 + self._key])
        return bool(own) and own[0] is Variable and own[2] + added.count(own[1]) == index

    def _shifted(self, values: Values, added: Scope) -> Solution:
        residuals: list[Residual] = []
        pairs = zip(values, self._sorts, strict=True)
        shifted = tuple([self._substitution.shifted(*pair, added, residuals) for pair in pairs])
        return Solution(shifted, tuple(residuals))


def _layer(term: Node | Unknown | Values) -> Sequence[object]:
    if is_variable(term):
        return ()
    return (tuple, *term) if isinstance(term, tuple) else (type(term), *term.fields)
