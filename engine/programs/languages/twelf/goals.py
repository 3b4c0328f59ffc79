"""Goals and claims in Twelf's syntax."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial

from strictum.calculus.notation.raw import Raw
from strictum.core.errors import InputError, Place, Source
from strictum.documents.notation.tokens import END
from strictum.programs.languages.shared.elaboration import Elaborator
from strictum.programs.languages.shared.outline import (
    NotSimpleError,
    RawClaim,
    RawEqual,
    refusing,
)
from strictum.programs.languages.twelf.declarations import Declaration
from strictum.programs.languages.twelf.dependent.claims import claim_of, goal_of
from strictum.programs.languages.twelf.dependent.coverage import gaps_of
from strictum.programs.languages.twelf.dependent.signature import Signature
from strictum.programs.languages.twelf.fragment import Fragment
from strictum.programs.languages.twelf.parser import Parser
from strictum.programs.languages.twelf.scanner import scan
from strictum.programs.languages.twelf.theorems import Statements, is_whole
from strictum.programs.model import (
    Claim,
    Clause,
    Gaps,
    Program,
    Question,
    Theorem,
)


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

    @cached_property
    def signature(self) -> Signature:
        return Signature(self.parser, self.program)

    def _simply_typed(self, outline: Callable[[], RawClaim], place: Place) -> Claim | None:
        """The claim, if neither it nor what it can reach needs reconstruction."""
        try:
            raw = outline()
        except NotSimpleError:
            return None
        finally:
            is_new = self.fragment.parameters != self._parameters
            self.fragment.parameters = dict(self._parameters)
        with suppress(NotSimpleError):
            claim = Elaborator(self.fragment).claim(raw, place)
            if not (is_new and self.has_denied) and is_whole(claim, self.program):
                return claim
        return None

    def goal(self, source: Source) -> Claim:
        with refusing((raw := self._read(source)).place):
            claim = self._simply_typed(lambda: RawClaim(self.fragment.goal(raw)), raw.place)
            return claim or goal_of(self.signature, raw)

    def claim(self, source: Source) -> Claim:
        def outline() -> RawClaim:
            clause = self.fragment.clause(raw)
            return RawClaim(clause.head, clause.body, clause.quantified)

        with refusing((raw := self._read(source)).place):
            return self._simply_typed(outline, raw.place) or claim_of(self.signature, raw)

    def term(self, source: Source) -> Claim:
        with refusing((raw := self._read(source, may_have_name=False)).place):
            return Elaborator(self.fragment).claim(RawClaim(RawEqual(raw, raw)), raw.place)

    def gaps(self, family: Declaration, question: Question) -> Gaps:
        try:
            return gaps_of(self.signature, family, question)
        except NotSimpleError as reason:
            return Gaps("skipped", str(reason))

    def instance(self, name: str, type_: Source) -> str:
        raise InputError(f"{name} has just one type, as Twelf has no polymorphism")

    def theorems(self) -> dict[str, Theorem]:
        stating = Statements(self.signature, self.fragment, self.written)
        return {
            family.name: Theorem(is_asserted, partial(stating.of, family))
            for family in self.parser.declarations
            for is_asserted in [family.checked_after is not None or family.statement is not None]
            if is_asserted or family.mode is not None
        }
