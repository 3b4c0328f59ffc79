"""What a family with a mode states: in which program, and in which world."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from strictum.core.graphs import reachable
from strictum.notation.raw import Name
from strictum.programs.languages.shared.elaboration import Elaborator
from strictum.programs.languages.shared.outline import (
    NotSimpleError,
    RawAssume,
    RawCall,
    RawClaim,
    RawEqual,
    RawGoal,
    RawJunction,
    RawQuantifier,
)
from strictum.programs.languages.twelf.declarations import (
    Declaration,
    Index,
    RawBinding,
    RawBlock,
    family_of,
    indices,
)
from strictum.programs.languages.twelf.fragment import Fragment
from strictum.programs.languages.twelf.premises import Terms
from strictum.programs.model import Claim, Clause, Predicate, Program, Statement, Unsupported
from strictum.programs.terms import mentioned


@dataclass
class Statements:
    """The clauses as `written` still have their premises without indices."""

    declarations: Sequence[Declaration]
    fragment: Fragment
    program: Program
    written: Mapping[str, Sequence[Clause]]

    def of(self, family: Declaration) -> Statement | Unsupported:
        fragment = replace(self.fragment, parameters=dict(self.fragment.parameters))
        try:
            claim = Elaborator(fragment).claim(_stated(fragment, family), family.place)
        except NotSimpleError as reason:
            return Unsupported(str(reason))
        world, left_out = [], []
        for block in family.world or ():
            try:
                world.append(Elaborator(fragment).claim(_added(fragment, block), block.place))
            except NotSimpleError as reason:
                left_out.append(f"{block.name}: {reason}")
        program = self._before(family.checked_after, fragment, [claim, *world])
        return Statement(claim, program, world, left_out)

    def _before(self, place: int | None, fragment: Fragment, claims: Iterable[Claim]) -> Program:
        """With just the predicates that the claims can reach."""
        later = {each.place for each in self.declarations[place:]} if place else set()
        signature = self.program.signature
        signature = signature.without(
            {c for c in signature.constants if signature.places[c.name] in later}
        )
        terms, predicates = Terms(signature, fragment.parameters), {}

        def read(name: str) -> list[str]:
            whole = self.program.predicates[name]
            clauses = [terms.decided(c) for c in self.written[name] if c.place not in later]
            partial = "a constant concludes a family that is defined by it"
            skipped = partial if whole.is_partial else whole.skipped
            predicates[name] = replace(whole, clauses=clauses, skipped=skipped)
            return sorted(mentioned(predicates[name]))

        reachable(sorted(mentioned(Predicate("", None, clauses=[c.body for c in claims]))), read)
        return replace(self.program, signature=signature, predicates=predicates)


def _stated(fragment: Fragment, family: Declaration) -> RawClaim:
    """For all inputs there are outputs. Of a predicate on terms, that says it has an answer."""
    types = fragment.predicates.get(family, "")
    if not (isinstance(types, str) or family.covered_mode is None or family.is_total):
        raise NotSimpleError("%covers only speaks of its heads, which strictum cover checks")
    arguments = _arguments(family) if family.statement is None else family.statement
    if any(index.sign == "*" for index in arguments):
        raise NotSimpleError("its mode has an argument that is neither input nor output")
    inputs = _quantified(fragment, [index for index in arguments if index.sign == "+"])
    outputs = _quantified(fragment, [index for index in arguments if index.sign != "+"])
    claim = replace(inputs, conclusion=outputs.premises, sought=outputs.given)
    if isinstance(types, str):
        return claim
    names = [Name(family.place, str(index.name)) for index in arguments]
    return replace(claim, conclusion=RawCall(family.name, types, names))


def _quantified(fragment: Fragment, bound: Sequence[Index | RawBinding]) -> RawClaim:
    """Terms are its given variables, and derivations its premises."""
    given = [fragment.binding(e.name, e.type) for e in bound if fragment.is_data(e.type)]
    goals = [fragment.goal(e.type) for e in bound if e.type and not fragment.is_data(e.type)]
    return RawClaim(RawJunction(True, ()), RawJunction(True, goals), given)


def _arguments(family: Declaration) -> list[Index]:
    """One without a name gets that of its place."""
    signs, full = family.mode, family.full_mode
    if family.covered_mode and not family.is_total:
        signs, full = family.covered_mode, family.full_covered_mode
    if signs is None or family.opaque:
        raise NotSimpleError(f"it {family.opaque or 'has no %mode'}")
    if len(signs) != len(written := list(indices(family.classifier))):
        raise NotSimpleError(f"its mode has {len(signs)} arguments, not {len(written)}")
    if full == []:
        raise NotSimpleError(
            "its mode names an implicit argument, and leaves out the type of another"
        )
    return full or [
        Index(index.name or f"X{at}%", index.domain, sign)
        for at, (index, sign) in enumerate(zip(written, signs, strict=True), 1)
    ]


def _added(fragment: Fragment, block: RawBlock) -> RawClaim:
    """Entries of dependent types are dropped: no simply typed predicate can see them."""
    if block.opaque:
        raise NotSimpleError(f"it {block.opaque}")
    entries = [entry for entry in block.entries if _is_visible(fragment, entry)]
    names = [Name(block.place, name) for name, type_ in entries if fragment.is_data(type_)]
    goal: RawGoal = RawJunction(True, [RawEqual(x, x) for x in names])  # Unused, they would go.
    for name, type_ in reversed(entries):
        if type_ is None or fragment.is_data(type_):
            _, simple = binding = fragment.binding(name, type_)
            fragment.parameters |= dict.fromkeys([simple] if simple else fragment.atoms.values())
            goal = RawQuantifier(True, binding, goal)
        else:
            goal = RawAssume(fragment.clause(type_), goal)
    return replace(_quantified(fragment, block.some), conclusion=goal)


def _is_visible(fragment: Fragment, entry: RawBinding) -> bool:
    if (family := family_of(entry.type)) is None:
        return True
    if family in fragment.atoms:
        return fragment.atoms[family] not in fragment.excluded
    return not isinstance(fragment.predicates.get(family, ""), str)
