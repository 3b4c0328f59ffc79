"""Goals and claims in Twelf's syntax."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from strictum.core.errors import InputError, Place, Source
from strictum.notation.raw import Raw
from strictum.notation.tokens import END
from strictum.programs.languages.shared.elaboration import Elaborator
from strictum.programs.languages.shared.outline import (
    NotSimpleError,
    RawClaim,
    RawEqual,
    refusing,
)
from strictum.programs.languages.twelf.fragment import Fragment
from strictum.programs.languages.twelf.parser import Parser
from strictum.programs.languages.twelf.scanner import scan
from strictum.programs.languages.twelf.theorems import Statements
from strictum.programs.model import Claim, Clause, Program, Theorem


@dataclass
class Goals:
    """The names mean what they do at the end of the signature.

    With `has_denied`, some premise was taken to fail since no goal brings in a parameter for it.
    In the clauses as `written`, such premises are not decided yet.
    """

    parser: Parser
    fragment: Fragment
    has_denied: bool
    written: Mapping[str, Sequence[Clause]]
    program: Program = field(init=False)

    def __post_init__(self) -> None:
        self._parameters = dict(self.fragment.parameters)

    def _elaborated(self, raw: RawClaim, place: Place) -> Claim:
        is_new = self.fragment.parameters != self._parameters
        self.fragment.parameters = dict(self._parameters)
        if is_new and self.has_denied:
            raise NotSimpleError("its parameter may give a term to a premise without indices")
        return Elaborator(self.fragment).claim(raw, place)

    def _read(self, source: Source, may_have_name: bool = True) -> Raw:
        """The name of a clause or of a query's proof is passed over."""
        tokens = self.parser.tokens = scan(source, [])
        self.parser.unbind_all()
        if may_have_name and tokens.next.kind in ("name", "_") and tokens.peek().kind == ":":
            tokens.take()
            tokens.take()
        raw = self.parser.term()
        tokens.accept(".")
        tokens.expect(END)
        return raw

    def goal(self, source: Source) -> Claim:
        with refusing((raw := self._read(source)).place):
            return self._elaborated(RawClaim(self.fragment.goal(raw)), raw.place)

    def claim(self, source: Source) -> Claim:
        with refusing((raw := self._read(source)).place):
            clause = self.fragment.clause(raw)
            claim = RawClaim(clause.head, clause.body, clause.quantified)
            return self._elaborated(claim, raw.place)

    def term(self, source: Source) -> Claim:
        with refusing((raw := self._read(source, may_have_name=False)).place):
            return Elaborator(self.fragment).claim(RawClaim(RawEqual(raw, raw)), raw.place)

    def instance(self, name: str, type_: Source) -> str:
        raise InputError(f"{name} has just one type, as Twelf has no polymorphism")

    def theorems(self) -> dict[str, Theorem]:
        stating = Statements(self.parser.declarations, self.fragment, self.program, self.written)
        return {
            family.name: Theorem(is_asserted, partial(stating.of, family))
            for family in self.parser.declarations
            for is_asserted in [family.checked_after is not None or family.statement is not None]
            if is_asserted or family.mode is not None
        }
