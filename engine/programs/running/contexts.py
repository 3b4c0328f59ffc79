"""The first argument of each predicate: the parameters and hypotheses in scope."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeAlias

from strictum.core.nodes import Node, is_variable
from strictum.programs.model import Clause, conjuncts
from strictum.programs.running.substitution import Substitution
from strictum.programs.running.terms import Scope, Sort, Value, Variable, expanded
from strictum.relational.language.constraints import Reducible, Solution, Test
from strictum.relational.language.rules import Values


class Empty(Node, weight=0):
    pass


class Declared(Node, weight=0):
    """With one more parameter."""

    outer: Context
    sort: Sort


class Assumed(Node, weight=0):
    """With one more instance of the hypothesis of this `name`, in the scope of `outer`."""

    outer: Context
    name: str
    values: Values


Context: TypeAlias = Empty | Declared | Assumed
EMPTY = Empty()


class Hypothesis(NamedTuple):
    """A clause with some free names, for which a context gives values of these `sorts`."""

    clause: Clause
    sorts: Mapping[str, Sort]

    @property
    def is_atomic(self) -> bool:
        """Then the values are the arguments of its head."""
        return not (self.clause.variables or conjuncts(self.clause.body))


def entries(context: Context) -> list[Declared | Assumed]:
    """Outermost first."""
    found = []
    while isinstance(context, Declared | Assumed):
        found.append(context)
        context = context.outer
    return found[::-1]


def scope_of(context: Context) -> Scope:
    return tuple([entry.sort for entry in entries(context) if isinstance(entry, Declared)])


def declaring(scope: Scope, context: Value = EMPTY) -> Value:
    for sort in scope:
        context = Declared(context, sort)
    return context


class Lookup(Reducible):
    """Between a context and the values of one hypothesis, for each time that it was assumed."""

    def __init__(self, name: str, sorts: Scope, substitution: Substitution) -> None:
        super().__init__("{1} in {0}", {})
        self.name, self._sorts, self._substitution = name, sorts, substitution

    def solve(self, arguments: Values) -> tuple[Values, list[Solution]] | None:
        context, wanted = arguments
        return None if is_variable(context) else (wanted, list(self._options(context, wanted)))

    def _options(self, context: Context, wanted: Values) -> Iterator[Solution]:
        added: list[Sort] = []
        while not isinstance(context, Empty):
            if isinstance(context, Declared):
                added.append(context.sort)
            elif context.name == self.name and _may_fit(context.values, wanted, added):
                tests: list[Test] = []
                pairs = zip(context.values, self._sorts, strict=True)
                values = [self._substitution.shifted(*pair, tuple(added), tests) for pair in pairs]
                yield Solution(tuple(values), tuple(tests))
            context = context.outer


def _may_fit(values: Values, wanted: Values, added: list[Sort]) -> bool:
    """Most hypotheses are about a parameter, which tells them apart before they are shifted."""
    for value, other in zip(values, wanted, strict=True):
        is_parameter = type(value) is Variable and not value.arguments
        if is_parameter and not is_variable(other):
            shifted: Value = expanded(value.sort, value.index + added.count(value.sort))
            if shifted is not other:
                return False
    return True
