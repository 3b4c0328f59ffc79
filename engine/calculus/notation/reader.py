"""Reading terms, types and contexts against a signature."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice

from strictum.calculus.functional.intersection import tightened
from strictum.calculus.notation.parser import RawContext
from strictum.calculus.notation.quotation import Quotation
from strictum.calculus.notation.raw import HoleName, Raw
from strictum.calculus.notation.reconstruction import Reconstruction, Role
from strictum.calculus.syntax.contexts import Context
from strictum.calculus.syntax.embedding import with_strict_heads
from strictum.calculus.syntax.patterns import (
    eta_long,
    first_not_strict,
    flexes,
    fully_applied,
    map_flexes,
)
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import Flex, Head, Parameter, Term
from strictum.calculus.syntax.types import Type
from strictum.core.errors import InputError, Place, Source
from strictum.core.nodes import blank, is_ground, variables
from strictum.documents.notation.printer import Printer


def read_type(signature: Signature, given: Source | str | Type) -> Type:
    state = Reconstruction(signature)
    type_: Type = state.type(Quotation(signature).type(given), positive=False)
    refuse_holes(state)
    return type_


def read_context(signature: Signature, given: Source | str | Context) -> Context:
    state, raw = Reconstruction(signature), Quotation(signature).zone(given)
    if isinstance(raw, HoleName):
        state.hole(raw, "context")
    else:
        declare_all(state, raw, [])
    refuse_holes(state)
    return Context.of(state.parameters.items())


def read_term(
    signature: Signature,
    context: Context,
    type_: Type | None,
    given: Source | str | Term,
    role: Role,
) -> Term:
    raw = Quotation(signature).term(given)
    term = reconstruct(signature, context, type_, raw, role)
    return canonical_pattern(term, raw.place) if role is Role.PATTERN else term


def reconstruct(
    signature: Signature, context: Context, type_: Type | None, raw: Raw, role: Role
) -> Term:
    """A term without holes. Its type is inferred if none is given."""
    state, expected = Reconstruction(signature), type_ or blank()
    for variable, declared in context:
        state.declare(variable, declared)  # type: ignore[arg-type]
    term = state.term(raw, expected, role)
    refuse_holes(state)
    refuse_undetermined(state, [])
    return standard_form(state, term, expected, role)


def refuse_holes(state: Reconstruction) -> None:
    for unknown in state.holes.values():
        raise InputError("only a judgment can have holes", unknown.place)


def require_strict_heads(
    signature: Signature,
    scope: Iterable[tuple[Head, Type]],
    places: Mapping[str, Place] | None = None,
) -> None:
    """Otherwise a complement need not be a finite set of patterns (Example 5.1)."""
    if culprit := first_not_strict([*signature.constants.items(), *scope]):
        name, written = map(Printer().show, culprit)
        wanted = Printer().show(with_strict_heads(culprit[1], is_head=True))
        raise InputError(
            f"{name} : {written} is not simple: Not and ∩ need each head to be strict in its "
            f"arguments, as in {wanted}",
            {**signature.places, **(places or {})}.get(getattr(culprit[0], "name", "")),
        )


def require_pattern_type(type_: Type, place: Place | None = None) -> None:
    if is_ground(type_) and (wanted := with_strict_heads(type_, is_head=False)) is not type_:
        raise InputError(
            f"no pattern has type {Printer().show(type_)}, as its variables are strict in their "
            f"arguments; did you mean {Printer().show(wanted)}?",
            place,
        )


def standard_form(state: Reconstruction, term: Term, type_: Type, role: Role) -> Term:
    """Patterns and instances become η-long, and existential variables fully applied."""
    term = state.solved(term)
    if role not in (Role.TERM, Role.CANDIDATE):
        holes = {unknown.hole: unknown.type for unknown in state.holes.values()}
        constants = state.signature.constants
        others: dict[object, Type] = {**dict(state.parameters.items()), **holes}
        term = eta_long(
            term, state.solved(type_), lambda h: constants.get(h) or state.solved(others[h])
        )
    if role in (Role.CANDIDATE, Role.PATTERN):
        term = fully_applied(term, state.parameters)
    return term


def canonical_patterns(pattern: Term, place: Place | None) -> Iterator[Term]:
    """Under λx¹, `E xᵘ` stands for `E x¹`, and `c (E xᵘ) (F xᵘ)` for two patterns."""
    if (first := next(found := tightened(pattern), None)) is None:
        raise InputError(
            "this is not well typed: the body of a λx¹ must use x, and that of a λx⁰ must not",
            place,
        )
    return chain([first], found)


def canonical_pattern(pattern: Term, place: Place | None) -> Term:
    """For a judgment, which is about one pattern."""
    if not is_ground(pattern):
        return pattern
    first, *others = islice(canonical_patterns(pattern, place), 2)
    names = (flex.name for flex in flexes(pattern))
    named = map_flexes(first, lambda flex: Flex(next(names), flex.arguments))
    if others:
        raise InputError(
            "several parts of this pattern may use a strict variable, and none must; say which "
            f"does, as in {Printer(explicit=False).show(named)}, or use a set, which takes all",
            place,
        )
    return named


def declare_all(
    state: Reconstruction, raw: RawContext, unplaced: list[Parameter]
) -> list[Parameter]:
    """A zone may repeat a declaration that is yet to be placed, and so place it."""
    for name, written in raw:
        variable, type_ = Parameter(name.text), state.type(written, positive=True)
        if variable in unplaced and state.parameters[variable] is type_:
            unplaced.remove(variable)
        else:
            state.declare(variable, type_, name.place)
    return [Parameter(name.text) for name, _ in raw]


def refuse_undetermined(state: Reconstruction, determined_by: Iterable[object]) -> None:
    free = set(variables(state.solved(tuple(determined_by))))
    for unknown in state.omitted:
        if not free.issuperset(variables(state.solved(unknown.hole))):
            example = "^1, ^0, ^u or ^?k" if unknown.sort == "label" else "\\x:a. or \\x:?A."
            cause = f"the types do not determine the {unknown.sort} here; write it, as in {example}"
            raise InputError(cause, unknown.place)
