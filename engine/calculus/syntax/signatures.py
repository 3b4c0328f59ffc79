"""Signatures (section 2)."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from strictum.calculus.syntax.terms import Const, Head
from strictum.calculus.syntax.types import Atom, Type, uncurry
from strictum.core.display import Displayed
from strictum.core.errors import Place
from strictum.core.nodes import parts


@dataclass(frozen=True, eq=False, repr=False)
class Signature(Displayed):
    """Atomic types and typed constants, in the order of their declarations.

    `places` says where a name was declared. `omitted` holds the names of a source
    file that have no counterpart here, each with the reason.
    """

    _as_text = "strictum.calculus.notation.printer:show_signature"
    _abridged = "Σ"

    types: tuple[Atom, ...]
    constants: Mapping[Const, Type]
    places: Mapping[str, Place] = field(default_factory=dict)
    omitted: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def atoms(self) -> Mapping[str, Atom]:
        return {atom.name: atom for atom in self.types}

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset([*self.atoms, *(c.name for c in self.constants)])

    @cached_property
    def _constructors(self) -> dict[Atom, list[tuple[Const, list[Type]]]]:
        constructors: dict[Atom, list[tuple[Const, list[Type]]]] = {}
        for constant, type_ in self.constants.items():
            domains, target = uncurry(type_)
            constructors.setdefault(target, []).append((constant, domains))
        return constructors

    def heads(
        self, target: Atom, scope: Iterable[tuple[Head, Type]] = ()
    ) -> list[tuple[Head, list[Type]]]:
        """The variables and constants h : A₁ → … → Aₙ → a, each with its [A₁, …, Aₙ]."""
        in_scope = ((variable, *uncurry(type_)) for variable, type_ in scope)
        variables = [(x, domains) for x, domains, a in in_scope if a is target]
        return [*variables, *self._constructors.get(target, ())]

    def around(self, types: Iterable[Type]) -> Signature:
        """Only what terms of these types can hold, in time proportional to that."""
        atoms: dict[Atom, None] = {}
        constants: dict[Const, Type] = {}
        for type_ in (pending := list(types)):
            for atom in (part for part in parts(type_) if isinstance(part, Atom)):
                if atom not in atoms:
                    atoms[atom] = None
                    own = {c: self.constants[c] for c, _ in self._constructors.get(atom, ())}
                    constants |= own
                    pending += own.values()
        return Signature(tuple(atoms), constants, self.places)

    def without(self, constants: Container[Const]) -> Signature:
        kept = {c: type_ for c, type_ in self.constants.items() if c not in constants}
        return Signature(self.types, kept, self.places, self.omitted)

    def extended(self, types: Iterable[Atom], constants: Mapping[Const, Type]) -> Signature:
        return Signature((*self.types, *types), {**self.constants, **constants}, self.places)
