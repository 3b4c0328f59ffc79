"""What a family with a mode states: in which program, and in which world."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from strictum.calculus.notation.raw import Name
from strictum.core.recursion import reachable
from strictum.programs.languages.shared.elaboration import Elaborator
from strictum.programs.languages.shared.outline import (
    NotSimpleError,
    RawCall,
    RawClaim,
    RawJunction,
)
from strictum.programs.languages.twelf.declarations import (
    Declaration,
    Index,
    checked_mode,
    family_of,
    indices,
)
from strictum.programs.languages.twelf.dependent.claims import statement_of
from strictum.programs.languages.twelf.dependent.modes import is_program, remark_on
from strictum.programs.languages.twelf.dependent.signature import Signature
from strictum.programs.languages.twelf.fragment import Fragment
from strictum.programs.languages.twelf.premises import Terms
from strictum.programs.model import (
    Claim,
    Clause,
    Predicate,
    Program,
    Statement,
    Unsupported,
    subgoals,
)
from strictum.programs.terms import mentioned, names_of, terms_of


@dataclass
class Statements:
    """The clauses as `written` still have their premises without indices."""

    signature: Signature
    fragment: Fragment
    written: Mapping[str, Sequence[Clause]]

    def of(self, family: Declaration) -> Statement | Unsupported:
        try:
            if family.statement is None and "*" in checked_mode(family).signs:
                raise NotSimpleError("its mode has an argument that is neither input nor output")
            is_simple = not isinstance(self.fragment.predicates.get(family, ""), str)
            runs = is_simple or is_program(self.signature, family)
            if runs and family.covered_mode and not family.is_total:
                raise NotSimpleError(
                    "%covers only speaks of its heads, which strictum cover checks"
                )
            plain = not family.world and runs == is_simple and self._simply_typed(family)
            remark = "" if is_simple else remark_on(self.signature, family, runs)
            return (plain or statement_of(self.signature, family, runs))._replace(remark=remark)
        except NotSimpleError as reason:
            return Unsupported(str(reason))

    def _simply_typed(self, family: Declaration) -> Statement | None:
        """Its statement, if that needs no reconstruction."""
        fragment = replace(self.fragment, parameters=dict(self.fragment.parameters))
        try:
            claim = Elaborator(fragment).claim(_stated(fragment, family), family.place)
        except NotSimpleError:
            return None
        program = self._before(family.checked_after, fragment, claim)
        names_outputs = {*claim.sought} <= {*names_of(terms_of(claim.conclusion))}
        return Statement(claim, program) if names_outputs and is_whole(claim, program) else None

    def _before(self, place: int | None, fragment: Fragment, claim: Claim) -> Program:
        """With just the predicates that the claim can reach."""
        later = {each.place for each in self.signature.declarations[place:]} if place else set()
        signature = self.signature.program.signature
        signature = signature.without(
            {c for c in signature.constants if signature.places[c.name] in later}
        )
        terms, predicates = Terms(signature, fragment.parameters), {}

        def read(name: str) -> list[str]:
            whole = self.signature.program.predicates[name]
            clauses = [terms.decided(c) for c in self.written[name] if c.place not in later]
            partial = "a constant concludes a family that is defined by it"
            skipped = partial if whole.is_partial else whole.skipped
            predicates[name] = replace(whole, clauses=clauses, skipped=skipped)
            return sorted(mentioned(predicates[name]))

        reachable(sorted(mentioned(Predicate("", None, clauses=[claim.body]))), read)
        return replace(self.signature.program, signature=signature, predicates=predicates)


def _stated(fragment: Fragment, family: Declaration) -> RawClaim:
    """For all inputs there are outputs. Of a predicate on terms, that says it has an answer."""
    types = fragment.predicates.get(family, "")
    arguments = _arguments(family) if family.statement is None else family.statement
    inputs = _quantified(fragment, [index for index in arguments if index.sign == "+"])
    outputs = _quantified(fragment, [index for index in arguments if index.sign != "+"])
    claim = replace(inputs, conclusion=outputs.premises, sought=outputs.given)
    if isinstance(types, str):
        return claim
    names = [Name(family.place, str(index.name)) for index in arguments]
    return replace(claim, conclusion=RawCall(family.name, types, names))


def _quantified(fragment: Fragment, bound: Sequence[Index]) -> RawClaim:
    """Terms are its given variables, and derivations its premises."""
    given = [fragment.binding(e.name, e.type) for e in bound if fragment.is_data(e.type)]
    goals = [fragment.goal(e.type) for e in bound if e.type and not fragment.is_data(e.type)]
    return RawClaim(RawJunction(True, ()), RawJunction(True, goals), given)


def _arguments(family: Declaration) -> list[Index]:
    """One without a name gets that of its place."""
    mode, written = checked_mode(family), list(indices(family.classifier))
    if len(mode.signs) != len(written) or not all(family_of(x.type) for x in mode.bindings):
        raise NotSimpleError("its mode is left to reconstruction")
    return [*mode.bindings] or [
        Index(index.name or f"X{at}%", index.domain, sign)
        for at, (index, sign) in enumerate(zip(written, mode.signs, strict=True), 1)
    ]


def is_whole(claim: Claim, program: Program) -> bool:
    """Whether the simply typed part of the program has all that the claim can reach."""

    def needed(name: str) -> set[str]:
        return mentioned(program.predicates[name])

    asked = Predicate("", None, clauses=[claim.body])
    reached = [asked, *(program.predicates[name] for name in reachable(mentioned(asked), needed))]
    goals = (goal for each in reached for clause in each.clauses for goal in subgoals(clause.body))
    return not (any(p.skipped for p in reached) or any(isinstance(g, Unsupported) for g in goals))
