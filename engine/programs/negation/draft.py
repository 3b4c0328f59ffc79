"""The program being written: its predicates, variables and parameters."""

from __future__ import annotations

from collections import ChainMap, Counter, deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count

from strictum.calculus.syntax.patterns import eta_expanded
from strictum.calculus.syntax.terms import NO_ARGUMENTS, Const, Head, Parameter, Term, apply
from strictum.calculus.syntax.types import ONE, Atom, Type, curry, uncurry
from strictum.core.errors import InputError
from strictum.programs.horn import Alternatives, alternatives
from strictum.programs.model import And, Assume, Call, Clause, Goal, Predicate, Program, subgoals
from strictum.programs.negation.binders import Binders
from strictum.programs.terms import canonical, names_of, terms_of, type_name

# Parameters are told apart by the number of parameters before them. Until `cleanup`
# passes that number along, CURRENT_LEVEL holds its place.
LEVEL, FIRST_LEVEL, NEXT_LEVEL = Atom(" level"), Const(" first"), Const(" next")
CURRENT_LEVEL = Const(" current")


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
    """Its names start with a space, so they clash with none; `wanted` has the real ones.

    The `helpers` are only ever called by new clauses. What a `generic` one means
    follows from its name, in whichever negation of the program it stands.
    """

    def __init__(self, program: Program, subject: Predicate, binders: Binders) -> None:
        self.program, self.subject, self.binders = program, subject, binders
        self.predicates: dict[str, Predicate] = {}
        self.helpers: set[str] = set()
        self.generic: set[str] = set()
        self.markers: dict[Term, Marker] = {}
        self.variables: dict[str, Type] = {}
        self.types = [LEVEL]
        self.constants = {FIRST_LEVEL: LEVEL, NEXT_LEVEL: curry([LEVEL], ONE, LEVEL)}
        self.wanted = {" level": "level", " first": "first_level", " next": "next_level"}
        self._parameters: dict[str, Type] = {}
        self._numbers = count()
        self._undefined: deque[Callable[[], None]] = deque()

    def refusal(self, reason: str) -> InputError:
        return InputError(f"cannot negate {self.subject.name}: {reason}", self.subject.place)

    def _new_name(self, wanted: str = "") -> str:
        name = f" {next(self._numbers)}"
        if wanted:
            self.wanted[name] = wanted
        return name

    def data_type(self, wanted: str) -> Atom:
        self.types.append(Atom(self._new_name(wanted)))
        return self.types[-1]

    def constructor(self, wanted: str, domains: Sequence[Type], target: Atom) -> Const:
        self.constants[constant := Const(self._new_name(wanted))] = curry(domains, ONE, target)
        return constant

    def predicate(self, wanted: str, types: Iterable[Type], outputs: int = 0) -> str:
        """Its last arguments are the `outputs`."""
        name, types = self._new_name(wanted), tuple(types)
        inputs = tuple(range(len(types) - outputs))
        self.predicates[name] = Predicate(name, None, types, inputs=inputs)
        return name

    def helper(
        self, wanted: str, types: Iterable[Type], define: Callable[[str], None], outputs: int = 0
    ) -> str:
        """A predicate whose clauses `finish` will have `define` add."""
        self.helpers.add(name := self.predicate(wanted, types, outputs))
        self.later(lambda: define(name))
        return name

    def later(self, define: Callable[[], None]) -> None:
        self._undefined.append(define)

    def finish(self) -> None:
        while self._undefined:
            self._undefined.popleft()()

    def variable(self, type_: Type) -> str:
        self.variables[name := self._new_name()] = type_
        return name

    def parameter(self, type_: Type) -> Parameter:
        self._parameters[name := self._new_name()] = type_
        return Parameter(name)

    def value(self, variable: str) -> Term:
        """A variable as an argument: η-long."""
        return eta_expanded(variable, NO_ARGUMENTS, self.variables[variable], 0)

    def fresh(self, type_: Type) -> Term:
        return self.value(self.variable(type_))

    def type_of(self, constant: Const) -> Type:
        if marker := self.markers.get(constant):
            return marker.type
        return self.constants.get(constant) or self.program.signature.constants[constant]

    def marker(self, role: str, type_: Type, extra: Sequence[Type] = ()) -> Marker:
        domains, target = uncurry(type_)
        outputs = (*domains, *extra)
        name = self.predicate(f"{type_name(type_)}_{role}", (target, *outputs), len(outputs))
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
            return self.type_of(head)

        return canonical(
            term, type_, type_of, ChainMap(self.variables, dict.fromkeys(variables, type_)), values
        )

    def add(self, predicate: str, arguments: Sequence[Term], body: Goal) -> None:
        """Add the clauses that say `predicate arguments :- body`."""
        head = Call(predicate, tuple(arguments))

        def abbreviate(part: Goal, options: Alternatives) -> Goal:
            """A variable that only the part has is found there, and is no argument."""
            inside, overall = self._uses(part), self._uses(And((head, body)))
            given = [name for name, uses in inside.items() if uses < overall[name]]
            name = self.predicate(
                f"{self.wanted[predicate]}_body", map(self.variables.__getitem__, given)
            )
            call = Call(name, tuple(map(self.value, given)))
            self.predicates[name].clauses += (Clause(call, And(option)) for option in options)
            return call

        clauses = self.predicates[predicate].clauses
        clauses += (Clause(head, And(option)) for option in alternatives(body, abbreviate))

    def _uses(self, goal: Goal) -> Counter[str]:
        own = set(_local_variables(goal))
        names = (name for term in terms_of(goal) for name in names_of([term]))
        return Counter(name for name in names if name in self.variables and name not in own)


def _local_variables(goal: Goal) -> list[str]:
    return [
        name
        for inner in subgoals(goal)
        if isinstance(inner, Assume)
        for name in inner.clause.variables
    ]
