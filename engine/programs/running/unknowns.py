"""What an answer leaves open, as arbitrary terms with names.

The substitutions that still wait are equations between unknowns. Most define one by another,
as in R = F V, and those between patterns have a most general solution. The rest remain.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple, cast

from strictum.core.bindings import rename
from strictum.core.nodes import Unknown, parts
from strictum.core.recursion import Recursive, collect, run
from strictum.programs.running.grammar import Grammar
from strictum.programs.running.substitution import ScopeChange, Substitution, is_pattern
from strictum.programs.running.terms import (
    Abstraction,
    Arbitrary,
    Scope,
    Sort,
    Spot,
    Term,
    Value,
    abstracted,
    arguments_of,
    body_of,
    domains,
    function_sort,
    sort_of_head,
    target,
    unknowns_in,
    variables_of,
    with_arguments,
)
from strictum.relational.language.constraints import Residual


class Equation(NamedTuple):
    left: Arbitrary
    right: Arbitrary
    scope: Scope


def arbitrary(name: str, sort: Sort, scope: Scope) -> Value:
    """Any term of this sort, which may use these variables."""
    whole = (*scope, *domains(sort))
    body = Arbitrary(function_sort(whole, target(sort)), name, variables_of(whole))
    return abstracted(domains(sort), body)


class Unknowns:
    """The unknowns at some `spots`, solved as far as their residuals allow. `equations` remain."""

    def __init__(
        self,
        substitution: Substitution,
        grammar: Grammar,
        spots: Iterable[tuple[Unknown, Spot]],
        residuals: Sequence[Residual],
    ) -> None:
        self._substitution, self._grammar = substitution, grammar
        self._spots: dict[Unknown, Spot] = {}
        self._solved: dict[str, Value] = {}
        self._names = (f" {number}" for number in count())
        self._note(spots)
        connected = self._connected(list(residuals))
        self._values = {u: arbitrary(next(self._names), *at) for u, at in self._spots.items()}
        self.equations = []
        for residual in connected:
            result, body, change, values = rename(residual.arguments, self._values)
            right = cast("Arbitrary", substitution.forwards(body, change, values, []))
            self.equations.append(Equation(result, right, self._spots[residual.arguments[0]].scope))
        before = -1
        while before < (before := len(self._solved)):
            self.equations = [each for each in self.equations if not self._solves(each)]

    def _note(self, spots: Iterable[tuple[Unknown, Spot]]) -> None:
        for unknown, (sort, scope) in spots:
            self._spots.setdefault(unknown, Spot(sort, self._grammar.relevant(sort, scope)))

    def _connected(self, residuals: list[Residual]) -> list[Residual]:
        """The residuals that the unknowns lead to, whose other unknowns get spots.

        The rest can be met.
        """
        found = []
        while near := [t for t in residuals if not self._spots.keys().isdisjoint(t.arguments[:2])]:
            for residual in near:
                result, body, change, values = residual.arguments
                known, own = (
                    (result, change.added) if result in self._spots else (body, change.binders)
                )
                outer = (Counter(self._spots[known].scope) - Counter(own + change.inner)).elements()
                scope = (*outer, *change.inner)
                self._note([(result, Spot(change.sort, scope + change.added))])
                self._note([(body, Spot(change.sort, scope + change.binders))])
                around = scope[: len(scope) - len(change.inner)] + change.added
                for value, sort in zip(values, change.binders, strict=True):
                    self._note(unknowns_in(value, sort, around))
            found += near
            residuals = [residual for residual in residuals if residual not in near]
        return found

    def _solves(self, equation: Equation) -> bool:
        sides = left, right = self._resolved(equation.left), self._resolved(equation.right)
        if left is right:
            return True
        for own, other in (sides, sides[::-1]):
            if own.name not in _names_in(other) and self._defines(own, other, equation.scope):
                return True
        if not all(
            is_pattern(_abstraction_of(side, equation.scope), side.arguments) for side in sides
        ):
            return False
        pairs = zip(left.arguments, right.arguments, strict=False)
        agreed = [mine for mine, theirs in pairs if mine is theirs]
        both = (
            agreed
            if left.name == right.name
            else [x for x in left.arguments if x in right.arguments]
        )
        sort = function_sort(tuple(sort_of_head(x) for x in both), target(left.sort))
        common = Arbitrary(sort, next(self._names), tuple(both))
        return all(self._defines(side, common, equation.scope) for side in sides)

    def _defines(self, unknown: Arbitrary, value: Value, scope: Scope) -> bool:
        change, values = _abstraction_of(unknown, scope), unknown.arguments
        if not is_pattern(change, values):
            return False
        if (body := self._substitution.backwards(value, change, values, [])) is not None:
            self._solved[unknown.name] = abstracted(change.binders, body)
        return body is not None

    def settle(self) -> None:
        """Meet the remaining equations in one way: by terms that ignore their arguments."""
        for equation in self.equations:
            sides = [self._resolved(side) for side in equation[:2]]
            constant = arbitrary(next(self._names), target(sides[0].sort), ())
            self._solved |= {side.name: abstracted(domains(side.sort), constant) for side in sides}
        self.equations = []

    def _resolved(self, term: object) -> Any:
        def visit(part: Any) -> Recursive[Any]:
            if isinstance(part, Abstraction):
                return Abstraction(part.sort, (yield visit(part.body)))
            arguments = tuple((yield from collect(map(visit, arguments_of(part)))))
            if isinstance(part, Arbitrary) and (value := self._solved.get(part.name)):
                return (yield visit(self._substitution.applied(value, part.sort, arguments, [])))
            return with_arguments(part, arguments)

        return run(visit(term))

    def named(self, own: Mapping[str, object], taken: Container[str]) -> dict[Unknown, Value]:
        """A term for each unknown.

        One that is still the whole value of a hole gets the hole's name.
        """
        values = {unknown: self._resolved(value) for unknown, value in self._values.items()}
        self._resolve_equations()
        names: dict[str, str] = {}
        for name, unknown in own.items():
            if unknown in values and values[unknown] is self._values[unknown]:
                names.setdefault(cast("Term", body_of(values[unknown])).name, name)
        new = (name for at in count(1) if (name := f"X{at}") not in taken and name not in own)
        found = (*values.values(), *(side for each in self.equations for side in each[:2]))
        for part in parts(found):
            if isinstance(part, Arbitrary) and part.name not in self._solved:
                name = names.get(part.name) or next(new)
                self._solved[part.name] = arbitrary(name, part.sort, ())
        self._resolve_equations()
        return {unknown: self._resolved(value) for unknown, value in values.items()}

    def _resolve_equations(self) -> None:
        self.equations = [
            Equation(self._resolved(left), self._resolved(right), scope)
            for left, right, scope in self.equations
        ]


def _abstraction_of(unknown: Arbitrary, scope: Scope) -> ScopeChange:
    return ScopeChange(target(unknown.sort), domains(unknown.sort), scope, ())


def _names_in(term: Value) -> Iterator[str]:
    return (part.name for part in parts(term) if isinstance(part, Arbitrary))
