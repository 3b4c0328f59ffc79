"""The program being written: its predicates, variables and parameters."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count

from strictum.programs.horn import Alternatives, alternatives
from strictum.programs.model import And, Assume, Call, Clause, Goal, Predicate, Program, subgoals
from strictum.programs.terms import canonical, names_of, terms_of, type_name
from strictum.syntax.patterns import eta_expanded
from strictum.syntax.terms import (
    NO_ARGUMENTS,
    Const,
    Head,
    Parameter,
    Term,
    apply,
)
from strictum.syntax.types import Type, uncurry


@dataclass(frozen=True)
class Marker:
    """A predicate that is assumed of each parameter of one kind, and so recognizes them.

    Its arguments are the parameter x applied to M₁ … Mₙ, then M₁ … Mₙ, then values of
    the `extra` types. In patterns, `stand_in` is a constructor for all such parameters.
    """

    predicate: str
    stand_in: Const
    type: Type
    extra: tuple[Type, ...]


class Draft:
    """Its names start with a space, so they clash with none; `wanted` has the real ones."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.predicates: dict[str, Predicate] = {}
        self.wanted: dict[str, str] = {}
        self.markers: dict[Term, Marker] = {}
        self.variables: dict[str, Type] = {}
        self._parameters: dict[str, Type] = {}
        self._numbers = count()

    def _new_name(self) -> str:
        return f" {next(self._numbers)}"

    def predicate(self, wanted: str, types: Iterable[Type]) -> str:
        name = self._new_name()
        self.predicates[name], self.wanted[name] = Predicate(name, None, tuple(types)), wanted
        return name

    def variable(self, type_: Type) -> str:
        self.variables[name := self._new_name()] = type_
        return name

    def parameter(self, type_: Type) -> Parameter:
        self._parameters[name := self._new_name()] = type_
        return Parameter(name)

    def value(self, variable: str) -> Term:
        """A variable as an argument: η-long."""
        return eta_expanded(variable, NO_ARGUMENTS, self.variables[variable], 0)

    def marker(self, role: str, type_: Type, extra: Sequence[Type] = ()) -> Marker:
        domains, target = uncurry(type_)
        name = self.predicate(f"{type_name(type_)}_{role}", (target, *domains, *extra))
        self.predicates[name].inputs = (0,)
        marker = self.markers[Const(name)] = Marker(name, Const(name), type_, tuple(extra))
        return marker

    def assume(
        self, marker: Marker, parameter: Parameter, extra: Sequence[Term], goal: Goal
    ) -> Goal:
        own = {name: self.variables[name] for name in map(self.variable, uncurry(marker.type)[0])}
        arguments = list(map(self.value, own))
        head = Call(marker.predicate, (apply(parameter, arguments), *arguments, *extra))
        return Assume(Clause(head, variables=own), goal)

    def instantiate(
        self,
        term: Term,
        type_: Type,
        values: Mapping[str, Term],
        types: Mapping[str, Type],
        variables: Iterable[str] = (),
    ) -> Term:
        """`types` and `variables` describe the names that the term has from a source clause."""
        known = ChainMap(self.variables, self._parameters, dict(types))

        def type_of(head: Head) -> Type:
            if isinstance(head, Parameter):
                return known[head.name]
            assert isinstance(head, Const)
            return (
                self.markers[head].type
                if head in self.markers
                else self.program.signature.constants[head]
            )

        return canonical(
            term, type_, type_of, ChainMap(self.variables, dict.fromkeys(variables, type_)), values
        )

    def add(self, predicate: str, arguments: Sequence[Term], body: Goal) -> None:
        """Add the clauses that say `predicate arguments :- body`."""
        clauses = self.predicates[predicate].clauses
        for option in alternatives(body, lambda options: self._abbreviation(predicate, options)):
            clauses.append(Clause(Call(predicate, tuple(arguments)), And(option)))

    def _abbreviation(self, owner: str, options: Alternatives) -> Goal:
        goals = [goal for option in options for goal in option]
        local = {name for goal in goals for name in _local_variables(goal)}
        mentioned = names_of(term for goal in goals for term in terms_of(goal))
        free = [name for name in mentioned if name in self.variables and name not in local]
        name = self.predicate(f"{self.wanted[owner]}_body", map(self.variables.__getitem__, free))
        head = Call(name, tuple(map(self.value, free)))
        self.predicates[name].clauses += (Clause(head, And(option)) for option in options)
        return head


def _local_variables(goal: Goal) -> list[str]:
    return [
        name
        for inner in subgoals(goal)
        if isinstance(inner, Assume)
        for name in inner.clause.variables
    ]
