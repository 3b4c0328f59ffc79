"""Goals and claims in Twelf's syntax, and the claims that the families of a signature make."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from strictum.core.errors import InputError, Place, Source
from strictum.notation.raw import Name, Raw
from strictum.notation.tokens import END
from strictum.programs.languages.shared.elaboration import Elaborator
from strictum.programs.languages.shared.outline import (
    NotSimpleError,
    RawCall,
    RawClaim,
    RawEqual,
    RawJunction,
    refusing,
)
from strictum.programs.languages.twelf.declarations import Declaration, Index, indices
from strictum.programs.languages.twelf.fragment import Fragment
from strictum.programs.languages.twelf.parser import Parser
from strictum.programs.languages.twelf.scanner import scan
from strictum.programs.model import Claim, Program, Theorem, Unsupported


@dataclass
class Goals:
    """The names mean what they do at the end of the signature.

    With `has_denied`, some premise was taken to fail since no goal brings in a parameter for it.
    """

    parser: Parser
    fragment: Fragment
    has_denied: bool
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
        found = {}
        for family in self.parser.declarations:
            is_asserted = family.checked_after is not None or family.statement is not None
            if is_asserted or family.mode is not None:
                program = self._before(family.checked_after)
                found[family.name] = Theorem(is_asserted, self._claim_of(family), program)
        return found

    def _before(self, place: int | None) -> Program:
        later = {each.place for each in self.parser.declarations[place:]} if place else set()
        signature, predicates = self.program.signature, self.program.predicates.items()
        constants = {c for c in signature.constants if signature.places[c.name] in later}
        return replace(
            self.program,
            signature=signature.without(constants),
            predicates={
                name: replace(
                    p,
                    clauses=[c for c in p.clauses if c.place not in later],
                    skipped="a constant concludes a family that is defined by it"
                    if p.is_partial
                    else p.skipped,
                )
                for name, p in predicates
            },
        )

    def _claim_of(self, family: Declaration) -> Claim | Unsupported:
        try:
            return self._elaborated(self._stated(family), family.place)
        except NotSimpleError as reason:
            return Unsupported(str(reason))

    def _stated(self, family: Declaration) -> RawClaim:
        """For all inputs there are outputs. Of a predicate on terms, that says it has an answer."""
        fragment, types = self.fragment, self.fragment.predicates.get(family, "")
        if not (isinstance(types, str) or family.covered_mode is None or family.is_total):
            raise NotSimpleError("%covers only speaks of its heads, which strictum cover checks")
        arguments = list(_indices(family)) if family.statement is None else family.statement
        if any(index.sign == "*" for index in arguments):
            raise NotSimpleError("its mode has an argument that is neither input nor output")
        sides = [
            [i for i in arguments if (i.sign == "+") == is_input] for is_input in (True, False)
        ]
        given, sought = (
            [fragment.binding(i.name, i.type) for i in side if fragment.is_data(i.type)]
            for side in sides
        )
        premises, conclusion = (
            RawJunction(True, [fragment.goal(i.type) for i in side if not fragment.is_data(i.type)])  # type: ignore[arg-type]
            for side in sides
        )
        claim = RawClaim(conclusion, premises, given, sought)
        if isinstance(types, str):
            return claim
        names = [Name(family.place, str(index.name)) for index in arguments]
        return replace(claim, conclusion=RawCall(family.name, types, names))


def _indices(family: Declaration) -> Iterator[Index]:
    """One without a name gets that of its place."""
    signs = family.mode if family.is_total else family.covered_mode or family.mode
    if signs is None or family.opaque:
        raise NotSimpleError(f"it {family.opaque or 'has no %mode'}")
    if len(signs) != len(written := list(indices(family.classifier))):
        raise NotSimpleError(f"its mode has {len(signs)} arguments, not {len(written)}")
    for at, (index, sign) in enumerate(zip(written, signs, strict=True), 1):
        yield Index(index.name or f"X{at}%", index.domain, sign)
