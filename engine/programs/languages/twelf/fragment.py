"""The simply typed fragment of an LF signature: its data, and the outlines of its clauses.

A family without indices is a data type. One whose indices are all simple types is
a predicate, and its constants are the clauses.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from strictum.calculus.notation.raw import Ascription, Function, Name, Raw, unapply
from strictum.calculus.syntax.terms import Const, Term
from strictum.calculus.syntax.types import Arrow, Type, U
from strictum.core.errors import InputError, require_arity
from strictum.core.nodes import blank, variables
from strictum.core.recursion import Recursive, run
from strictum.programs.languages.shared.elaboration import Elaborator, Vocabulary
from strictum.programs.languages.shared.outline import (
    MAX_GOAL_NESTING,
    TOO_DEEP,
    Binding,
    NotSimpleError,
    RawAssume,
    RawCall,
    RawClause,
    RawGoal,
    RawJunction,
    RawQuantifier,
    Wildcard,
)
from strictum.programs.languages.twelf.declarations import (
    Declaration,
    Reference,
    defined_family,
    family_of,
    is_kind,
    target,
)
from strictum.programs.languages.twelf.premises import HasTerm
from strictum.programs.languages.twelf.unfolding import copied, unfolded
from strictum.programs.model import Unsupported

_LARGEST_DEFINITION, _LARGEST_OPEN_DEFINITION = 1_000_000, 10_000


@dataclass
class Fragment(Vocabulary):
    """Filled in by the reader. `predicates` and `definitions` may hold the reason for skipping.

    The `open_definitions` have implicit arguments. `parameters` has the types that goals bind.
    """

    predicates: dict[Declaration, Sequence[Type] | str] = field(default_factory=dict)
    definitions: dict[Declaration, tuple[Term, Type] | str] = field(default_factory=dict)
    open_definitions: dict[Declaration, Raw] = field(default_factory=dict)
    parameters: dict[Type, None] = field(default_factory=dict)

    def simple_type(self, raw: Raw | None) -> Type:
        return self.require_simple(run(self._simple_type(raw)))

    def _simple_type(self, raw: Raw | None) -> Recursive[Type]:
        match raw:
            case Function(domain=domain, body=body):
                return Arrow((yield self._simple_type(domain)), U, (yield self._simple_type(body)))
            case (
                Ascription(term=inner)
                | Reference(declaration=Declaration(definition=Raw() as inner))
            ):
                return (yield self._simple_type(inner))  # type: ignore[no-any-return]
            case Reference(declaration=declaration) if declaration in self.atoms:
                return self.atoms[declaration]
        family = target(raw)
        if isinstance(family, Reference):
            _require_known(family.declaration)
            raise NotSimpleError(f"the dependent type {family.declaration.name} is not simple")
        raise NotSimpleError("a type is left to reconstruction")

    def is_data(self, raw: Raw | None) -> bool:
        family = target(raw)
        return not isinstance(family, Reference) or family.declaration in self.atoms

    def annotation(self, raw: Raw) -> Any:
        return blank() if isinstance(raw, Name | Wildcard) else self.simple_type(raw)

    def expansion(self, raw: Raw) -> Raw | None:
        if isinstance(raw, Reference) and raw.declaration in self.open_definitions:
            return copied(self.open_definitions[raw.declaration], raw.scope)
        return None

    def global_name(self, raw: Raw) -> tuple[Term, Any] | None:
        if isinstance(raw, Name) and not is_kind(raw):
            return None
        if not isinstance(raw, Reference) or raw.declaration in self.atoms:
            raise InputError("expected a term, but this is a type", raw.place)
        name = _require_known(raw.declaration)
        found = self.definitions.get(raw.declaration, f"{name} does not have a simple type")
        if Const(name) in self.constants:
            found = Const(name), self.constants[Const(name)]
        if isinstance(found, str):
            raise NotSimpleError(found)
        return found[0], self.require_simple(found[1])

    def define(self, declaration: Declaration, definition: Raw) -> None:
        """Note the meaning of a defined term, to be unfolded where it is used."""
        elaborator = Elaborator(self)
        try:
            classifier = declaration.classifier
            type_ = self.annotation(classifier) if classifier else blank()
            typed = elaborator.typed(definition, type_)
            is_open = bool(elaborator.implicit)
            if variables(elaborator.partly_solved(typed)):
                raise NotSimpleError(f"the type of {declaration.name} is left to reconstruction")
            if typed.size > (_LARGEST_OPEN_DEFINITION if is_open else _LARGEST_DEFINITION):
                raise NotSimpleError(f"the definition of {declaration.name} is too large to unfold")
            if is_open:
                self.open_definitions[declaration] = definition
            else:
                self.definitions[declaration] = elaborator.solved(typed).fields
        except NotSimpleError as reason:
            self.definitions[declaration] = str(reason)

    def binding(self, name: str | None, domain: Raw | None) -> Binding:
        omitted = domain is None or isinstance(domain, Name | Wildcard)
        return name or "x%", None if omitted else self.simple_type(domain)

    def clause(self, raw: Raw, depth: int = 0) -> RawClause:
        """Twelf solves first the premise that is written closest to the head."""
        quantified, premises = [], []
        raw = unfolded(raw)
        while isinstance(raw, Function):
            if raw.name and self.is_data(raw.domain):
                quantified.append(self.binding(raw.name, raw.domain))
            elif raw.domain:
                try:
                    premises.append(self.goal(raw.domain, depth + 1))
                except NotSimpleError as reason:
                    premises.append(Unsupported(str(reason)))
            raw = unfolded(raw.body)
        return RawClause(quantified, self._call(raw), RawJunction(True, premises[::-1]))

    def goal(self, raw: Raw, depth: int = 0) -> RawGoal:
        if depth > MAX_GOAL_NESTING:
            raise NotSimpleError(TOO_DEEP)
        self._require_unfolded(raw)
        if not isinstance(raw := unfolded(raw), Function):
            if (family := family_of(raw)) and family in self.atoms:
                return HasTerm(f"the premise {family.name} has no indices", self.simple_type(raw))
            return self._call(raw)
        goal = self.goal(raw.body, depth + 1)
        if raw.domain is None or self.is_data(raw.domain):
            _, type_ = binding = self.binding(raw.name, raw.domain)
            self.parameters |= dict.fromkeys([type_] if type_ else self.atoms.values())
            return RawQuantifier(True, binding, goal)
        self._require_unfolded(raw.domain)
        return RawAssume(self.clause(raw.domain, depth + 1), goal)

    def _require_unfolded(self, raw: Raw) -> None:
        if (family := defined_family(raw)) and not self.is_data(raw):
            raise NotSimpleError(
                f"Twelf's search does not unfold {family.name}, as it is no %abbrev"
            )

    def _call(self, raw: Raw) -> RawCall:
        head, arguments = unapply(raw)
        place = raw.place
        if not isinstance(head, Reference):
            raise NotSimpleError("a type is left to reconstruction")
        name = _require_known(head.declaration)
        if head.declaration in self.atoms:
            raise NotSimpleError(f"the premise {name} has no indices, so it is not a predicate")
        if head.declaration not in self.predicates:
            raise InputError(f"{name} is not a type family", place)
        types = self.predicates[head.declaration]
        if isinstance(types, str):
            raise NotSimpleError(f"it needs {name}, and {types}")
        require_arity(name, len(types), len(arguments), place)
        return RawCall(name, types, arguments)


def _require_known(declaration: Declaration) -> str:
    if declaration.opaque:
        raise NotSimpleError(f"{declaration.name} {declaration.opaque}")
    return declaration.name
