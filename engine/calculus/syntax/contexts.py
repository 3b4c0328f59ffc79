"""Contexts: sets of declarations x:A.

A context is one bit set for each of its types, so that splitting and joining
are a few integer operations. The bits stand for the parameters of a roster,
then for the bound variables by level; this is also the standard order of Φ.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from strictum.calculus.syntax.terms import Bound, Parameter, Variable
from strictum.calculus.syntax.types import Syntax, Type
from strictum.core.nodes import Node

_PRIME = 1_000_000_007


class Roster(Node, weight=0, indivisible=True):
    """The parameters of one query, in the order of their declarations."""

    parameters: tuple[Parameter, ...]

    @cached_property
    def _positions(self) -> dict[object, int]:
        return {parameter: at for at, parameter in enumerate(self.parameters)}

    def bit(self, variable: object) -> int:
        """The bit that stands for a variable, and 0 for anything else."""
        if isinstance(variable, Bound):
            return 1 << len(self.parameters) + variable.level
        at = self._positions.get(variable)
        return 0 if at is None else 1 << at

    def variable(self, position: int) -> Variable:
        level = position - len(self.parameters)
        return self.parameters[position] if level < 0 else Bound(level)


class Context(Syntax, weight=0, indivisible=True):
    """Iterates over its pairs (x, A) in standard order.

    Each of the distinct `types`, which may hold unknowns, has a group of the `bits`. The
    groups are non-empty and in rising order, and `masks` has all but the last. Python
    hashes an integer modulo 2⁶¹ − 1, where regular bit patterns collide, so `spread`
    is `bits` modulo another prime.
    """

    __slots__ = ()
    roster: Roster
    types: tuple[Type, ...]
    masks: tuple[int, ...]
    bits: int
    spread: int

    def __new__(cls, *fields: Any) -> Context:
        """Pickles of the first release hold a roster, the groups, the bits and the spread."""
        if len(fields) == 4:
            return _context(fields[0], dict(fields[1]))
        return super().__new__(cls, *fields)

    @staticmethod
    def of(declarations: Iterable[tuple[Variable, Type]], roster: Roster | None = None) -> Context:
        declared = dict(declarations)
        roster = roster or Roster(tuple(x for x in declared if isinstance(x, Parameter)))
        groups: dict[Type, int] = {}
        for variable, type_ in declared.items():
            groups[type_] = groups.get(type_, 0) | roster.bit(variable)
        return _context(roster, groups)

    @property
    def groups(self) -> Iterable[tuple[Type, int]]:
        return zip(self.types, (*self.masks, self.bits - sum(self.masks)), strict=False)

    @property
    def depth(self) -> int:
        """The lowest level that lies above every bound variable declared here."""
        return max(0, self.bits.bit_length() - len(self.roster.parameters))

    def __len__(self) -> int:
        return self.bits.bit_count()

    def __iter__(self) -> Iterator[tuple[Variable, Type]]:
        types = {at: type_ for type_, bits in self.groups for at in positions(bits)}
        return ((self.roster.variable(at), types[at]) for at in sorted(types))

    def _children(self) -> Sequence[Type]:
        return self.types

    def _with_children(self, children: Sequence[Any]) -> Context:
        groups: dict[Type, int] = {}
        for type_, (_, bits) in zip(children, self.groups, strict=True):
            groups[type_] = groups.get(type_, 0) | bits
        return _context(self.roster, groups)

    def _paired_with(self, other: Context) -> list[tuple[Type, Type]] | None:
        if self.bits.bit_count() != other.bits.bit_count():
            return None
        other = other._on(self.roster)
        if self.bits != other.bits:
            return None
        return [(A, B) for A, mine in self.groups for B, theirs in other.groups if mine & theirs]

    def type_of(self, variable: object) -> Type | None:
        bit = self.roster.bit(variable)
        if not self.bits & bit:
            return None
        for at, bits in enumerate(self.masks):
            if bits & bit:
                return self.types[at]
        return self.types[-1]

    def last(self) -> Variable:
        return self.roster.variable(self.bits.bit_length() - 1)

    def select(self, chosen: int) -> Context:
        """The declarations whose bits are among the chosen."""
        kept = self.bits & chosen
        if kept == self.bits or not kept:
            return self if kept else EMPTY
        if not self.masks:
            return _make(self.roster, self.types, (), kept, kept % _PRIME)
        return _context(self.roster, {A: bits & kept for A, bits in self.groups if bits & kept})

    def without(self, variable: Variable) -> Context:
        return self.select(~self.roster.bit(variable))

    def extend(self, variable: Variable, type_: Type) -> Context:
        """Γ, x:A, for an x that is not declared in Γ."""
        bit = self.roster.bit(variable)
        if not bit:
            return Context.of([*self, (variable, type_)])
        groups = dict(self.groups)
        groups[type_] = groups.get(type_, 0) | bit
        return _context(self.roster, groups)

    def join(self, other: Context) -> Context | None:
        """Γ₁, Γ₂, which is only defined if they declare no common variable."""
        if not (self.bits and other.bits):
            return self if self.bits else other
        if self.roster is not other.roster:
            mine, theirs = self.roster.parameters, other.roster.parameters
            if mine and theirs:
                roster = Roster(tuple(dict.fromkeys(mine + theirs)))
            else:
                roster = self.roster if mine else other.roster
            return self._on(roster).join(other._on(roster))
        if self.bits & other.bits:
            return None
        if not self.masks and self.types == other.types:
            bits = self.bits | other.bits
            return _make(self.roster, self.types, (), bits, bits % _PRIME)
        groups = dict(self.groups)
        for type_, bits in other.groups:
            groups[type_] = groups.get(type_, 0) | bits
        return _context(self.roster, groups)

    def minus(self, part: Context) -> Context | None:
        """The Γ₂ with Γ = Γ₁, Γ₂, if there is one."""
        same = part._on(self.roster)
        if len(same) == len(part) and self.select(same.bits) is same:
            return self.select(~same.bits)
        return None

    def _on(self, roster: Roster) -> Context:
        """These declarations over another roster, less the parameters that it lacks."""
        if roster is self.roster:
            return self
        if not self.roster.parameters:
            return _context(roster, {A: bits << len(roster.parameters) for A, bits in self.groups})
        return Context.of(((x, A) for x, A in self if roster.bit(x)), roster)


_make: Callable[..., Context] = Context._make

EMPTY = Context(Roster(()), (), (), 0, 0)


def _context(roster: Roster, groups: dict[Type, int]) -> Context:
    if not groups:
        return EMPTY
    *masks, _ = ordered = sorted(groups.values())
    types, bits = tuple(sorted(groups, key=groups.__getitem__)), sum(ordered)
    return _make(roster, types, tuple(masks), bits, bits % _PRIME)


def positions(bits: int) -> Iterator[int]:
    """The positions of the set bits, lowest first."""
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def subsets(bits: int) -> Iterator[int]:
    """Every subset of a bit set, from the whole down to the empty one."""
    subset = bits
    while subset:
        yield subset
        subset = (subset - 1) & bits
    yield 0
