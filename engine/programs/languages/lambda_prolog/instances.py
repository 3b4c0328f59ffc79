"""Each type at which a polymorphic kind, constructor or predicate is used gets its own name."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import TypeVar, cast

from strictum.calculus.syntax.terms import Const
from strictum.calculus.syntax.types import Atom, Type, U, curry
from strictum.core.bindings import resolve, unify
from strictum.core.nodes import Node, is_ground
from strictum.core.recursion import Recursive, collect, run
from strictum.programs.languages.lambda_prolog.schemes import Schemes
from strictum.programs.languages.lambda_prolog.terms import CONS, NIL
from strictum.programs.languages.shared.outline import NotSimpleError
from strictum.programs.literals import endless_constants
from strictum.programs.model import Applied
from strictum.programs.terms import type_name, unused_name

T = TypeVar("T")

_LARGEST_INSTANCE = 24
WORDS = {NIL: "nil", CONS: "cons"}


class Use(Node):
    """A polymorphic constructor, while the type of its result is being inferred."""

    name: str
    result: Type


class Instances:
    """The simple signature so far. `origins` says what each new name is an instance of.

    A type variable stands for an unknown type, which like int and string is `endless`.
    """

    def __init__(self, schemes: Schemes, taken: set[str]) -> None:
        self._schemes, self.taken = schemes, taken
        self.atoms: dict[object, Atom] = {}
        self.constants: dict[Const, Type] = {}
        self.excluded: dict[Atom, str] = {}
        self.origins: dict[str, Applied] = {}
        self.arguments: dict[str, Sequence[Type]] = {}  # Those of an origin, as they are inferred.
        self.endless: list[Atom] = []
        self._names: dict[tuple[str, object], str] = {}
        self._pending: list[tuple[Atom | Applied, Atom]] = []
        self._members: dict[str, list[str]] = defaultdict(list)
        for name, scheme in schemes.constructors.items():
            self._members[cast("Atom | Applied", scheme.result).name].append(name)

    def concrete(self, value: T) -> T:
        """A term or type with the names of instances in it. Their constructors come to exist."""
        found = self._concrete(value)
        while self._pending:
            self._add_constructors(*self._pending.pop())
        return found

    def _concrete(self, value: T) -> T:
        done: dict[Node, object] = {}

        def visit(part: object) -> Recursive[object]:
            if not isinstance(part, Node) or part._indivisible:
                return part
            if part in done:
                return done[part]
            if isinstance(part, Atom | Applied):
                done[part] = self._atom(part)
            elif isinstance(part, Use):
                done[part] = self._constant(part.name, cast("Applied", part.result))
            else:
                done[part] = type(part)(*(yield from collect(map(visit, part.fields))))
            return done[part]

        return cast("T", run(visit(value)))

    def name(self, name: str, types: Sequence[Type], sort: str) -> str:
        """For the instance of a name at which its type variables are these types."""
        key = (sort, Applied(name, tuple(types)))
        if key not in self._names:
            arguments = tuple(map(self._concrete, types))
            wanted = "_".join([WORDS.get(name, name), *map(type_name, arguments)])
            self._names[key] = unused_name(wanted, self.taken)
            self.taken.add(self._names[key])
            self.origins[self._names[key]] = Applied(name, arguments)
            self.arguments[self._names[key]] = types
        return self._names[key]

    def _atom(self, type_: Atom | Applied) -> Atom:
        if type_ not in self.atoms:
            if type_.size > _LARGEST_INSTANCE:
                raise NotSimpleError(f"it needs {type_.name} at ever larger types")
            atom = (
                type_
                if isinstance(type_, Atom)
                else Atom(self.name(type_.name, type_.arguments, "type"))
            )
            self.atoms[type_] = self.atoms[atom] = atom
            self._pending.append((type_, atom))
        return self.atoms[type_]

    def _constant(self, name: str, result: Atom | Applied) -> Const:
        self._atom(result)
        scheme = self._schemes.constructors[name]
        if isinstance(result, Atom) or is_ground(scheme[1:]):
            return Const(name)
        return Const(self.name(name, result.arguments, "constructor"))

    def _add_constructors(self, type_: Atom | Applied, atom: Atom) -> None:
        schemes, former = self._schemes, type_.name
        if former in schemes.infinite or former not in schemes.kinds:
            self.endless.append(atom)
            self.constants |= endless_constants(atom)
            if self._members[former]:
                self.excluded[atom] = f"the program adds constructors to {former}"
        if reason := schemes.damaged.get(former) or schemes.damaged.get(""):
            self.excluded[atom] = reason
        for name in self._members[former]:
            scheme, bindings = schemes.constructors[name], dict[object, object]()
            if unify(scheme.result, type_, bindings):
                try:
                    if not is_ground(domains := resolve(scheme.domains, bindings)):
                        raise NotSimpleError("an argument may have any type")
                    own = curry(list(map(self._concrete, domains)), U, atom)
                    self.constants[self._constant(name, type_)] = own
                except NotSimpleError as fault:
                    self.excluded.setdefault(
                        atom, f"the constructor {name} is not simple, as {fault}"
                    )
