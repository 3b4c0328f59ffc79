"""Reading judgments, terms, types and contexts against a signature."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from strictum.core.bindings import equate
from strictum.core.errors import InputError, Place, Source
from strictum.core.nodes import Hole, is_ground, is_variable, variables
from strictum.core.recursion import run
from strictum.formats.notation.parser import Parser, RawContext, RawJudgment
from strictum.formats.notation.printer import Printer
from strictum.formats.notation.reconstruction import Reconstruction, Role
from strictum.formats.raw import HoleName, Raw
from strictum.syntax.contexts import EMPTY, Context, Roster
from strictum.syntax.embedding import negative
from strictum.syntax.patterns import anonymous, eta_long, first_not_simple, fully_applied
from strictum.syntax.signatures import Signature
from strictum.syntax.statements import Form, OpenContext, Statement
from strictum.syntax.terms import Bound, Head, Lam, Parameter, Term
from strictum.syntax.types import Atom, Type, U

_ROLES = {
    Form.CANONICAL: [Role.CANDIDATE],
    Form.ATOMIC: [Role.CANDIDATE],
    Form.INSTANCE: [Role.INSTANCE, Role.PATTERN],
    Form.COMPLEMENT: [Role.PATTERN] * 2,
    Form.INTERSECTION: [Role.PATTERN] * 3,
}


def read_type(signature: Signature, source: Source) -> Type:
    parser, state = Parser(source), Reconstruction(signature, source)
    type_: Type = state.type(run(parser.type()), positive=False)
    parser.finish()
    refuse_holes(state)
    return type_


def read_context(signature: Signature, source: Source) -> Context:
    parser, state = Parser(source), Reconstruction(signature, source)
    _declare(state, parser.context(), [])
    parser.finish()
    refuse_holes(state)
    return Context.of(state.parameters.items())


def read_term(
    signature: Signature, context: Context, type_: Type | None, source: Source, role: Role
) -> Term:
    parser = Parser(source)
    raw = run(parser.term())
    parser.finish()
    return reconstruct(signature, context, type_, source, raw, role)


def reconstruct(
    signature: Signature, context: Context, type_: Type | None, source: Source, raw: Raw, role: Role
) -> Term:
    """A term without holes. Its type is inferred if none is given."""
    state, expected = Reconstruction(signature, source), type_ or Hole()
    for variable, declared in context:
        state.declare(variable, declared)  # type: ignore[arg-type]
    term = state.term(raw, expected, role)
    refuse_holes(state)
    _refuse_undetermined(state, [])
    return standard_form(state, term, expected, role)


def refuse_holes(state: Reconstruction) -> None:
    for unknown in state.holes.values():
        raise InputError("only a judgment can have holes", unknown.place)


def require_simple(
    signature: Signature,
    scope: Iterable[tuple[Head, Type]],
    places: Mapping[str, Place] | None = None,
) -> None:
    """Not and ∩ are only right if every head is strict in its arguments (section 5)."""
    if culprit := first_not_simple([*signature.constants.items(), *scope]):
        name = Printer().show(culprit[0])
        raise InputError(
            f"{name} : {Printer().show(culprit[1])} is not simple, as Not and ∩ require: "
            "a head must be strict in its arguments, and their own arrows undetermined",
            {**signature.places, **(places or {})}.get(getattr(culprit[0], "name", "")),
        )


def require_pattern_type(type_: Type, place: Place | None = None) -> None:
    if is_ground(type_) and negative(type_) is not type_:
        written, wanted = Printer().show(type_), Printer().show(negative(type_))
        raise InputError(f"no simple pattern has type {written}; did you mean {wanted}?", place)


def standard_form(state: Reconstruction, term: Any, type_: Any, role: Role) -> Term:
    """Patterns and instances become η-long, and existential variables fully applied."""
    term = state.solved(term)
    if role not in (Role.TERM, Role.CANDIDATE):
        holes = {unknown.hole: unknown.type for unknown in state.holes.values()}
        constants = state.signature.constants
        others: dict[Any, Any] = {**state.parameters} | holes
        term = eta_long(
            term, state.solved(type_), lambda h: constants.get(h) or state.solved(others[h])
        )
    if role in (Role.CANDIDATE, Role.PATTERN):
        term = fully_applied(term, state.parameters)
    return term  # type: ignore[no-any-return]


def _declare(state: Reconstruction, raw: RawContext, unplaced: list[Parameter]) -> list[Parameter]:
    """A zone may repeat a declaration that is yet to be placed, and so place it."""
    for name, written in raw:
        variable, type_ = Parameter(name.text), state.type(written, positive=True)
        if variable in unplaced and state.parameters[variable] is type_:
            unplaced.remove(variable)
        else:
            state.declare(variable, type_, state.place(name))
    return [Parameter(name.text) for name, _ in raw]


def _refuse_undetermined(state: Reconstruction, determined_by: list[Any]) -> None:
    free = set(variables(state.solved(tuple(determined_by))))
    for unknown in state.omitted:
        if not free.issuperset(variables(state.solved(unknown.hole))):
            example = "^1, ^0, ^u or ^?k" if unknown.sort == "label" else "\\x:a. or \\x:?A."
            cause = f"the types do not determine the {unknown.sort} here; write it, as in {example}"
            raise InputError(cause, unknown.place)


def read_statement(signature: Signature, source: Source, shared: Context = EMPTY) -> Statement:
    """A judgment. `shared` goes to the zones that are holes, or else to the first."""
    return statement_of(signature, source, Parser(source).judgment(), shared)


def statement_of(
    signature: Signature, source: Source, raw: RawJudgment, shared: Context = EMPTY
) -> Statement:
    form = raw.form
    state = Reconstruction(signature, source, lenient=form.zones > 1)
    for variable, declared in shared:
        state.declare(variable, declared)  # type: ignore[arg-type]
    unplaced = list(state.parameters)
    zones: list[Any] = [
        state.hole(zone, "context").hole
        if isinstance(zone, HoleName)
        else _declare(state, zone, unplaced)
        for zone in raw.zones
    ]
    if not any(map(is_variable, zones)):
        zones[0], unplaced = unplaced + zones[0], []

    # A lone hole for the type is left for the engine to answer.
    holes_before = set(state.holes)
    written_type: Any = Hole() if raw.type is None else state.type(raw.type, positive=False)
    left_open = (
        form in (Form.TYPING, Form.ATOMIC)
        and isinstance(raw.type, HoleName)
        and raw.type.text not in holes_before
    )
    if form.on_patterns and raw.type is not None:
        require_pattern_type(written_type, state.place(raw.type))
    roles = _ROLES.get(form, [Role.TERM] * len(raw.terms))
    terms = []
    for at, (term, role) in enumerate(zip(raw.terms, roles, strict=True), form.zones):
        if at in form.outputs:
            state.existentials.clear()
        terms.append(state.term(term, written_type, role))
    left_open = left_open and written_type not in variables(tuple(terms))
    _settle_unknowns(state, form, written_type, terms)

    for at, role in enumerate(roles):
        terms[at] = standard_form(state, terms[at], written_type, role)
        if form.on_patterns and form.zones + at in form.outputs:
            terms[at] = anonymous(terms[at])
    if form in (Form.COMPLEMENT, Form.INTERSECTION):
        _require_simple_context(state, raw)
    roster = Roster(tuple(state.parameters))
    zones = [zone if is_variable(zone) else _context(state, roster, zone) for zone in zones]
    type_ = [] if raw.type is None else [written_type if left_open else state.solved(written_type)]
    in_order = sorted(state.holes.items(), key=lambda item: item[1].place.start)
    arguments = (*zones, *terms, *type_)
    pool = _context(state, roster, unplaced)
    inputs = (*(a for at, a in enumerate(arguments) if at not in form.outputs), pool)
    return Statement(
        signature,
        form,
        arguments,
        holes={
            name: unknown.hole
            if left_open and unknown.hole is written_type
            else state.solved(unknown.hole)
            for name, unknown in in_order
        },
        shared=pool,
        binders=_binder_names(state),
        scopes={name: unknown.scope for name, unknown in in_order},
        open_ended=any(hole not in state.finite_holes for hole in variables(inputs)),
    )


def _settle_unknowns(state: Reconstruction, form: Form, type_: Any, terms: list[Any]) -> None:
    """Deal with the labels and types that unification left open."""
    unknowns = [*state.holes.values(), *state.omitted]
    if state.clashed:
        # No choice makes the term typable, so any will do for the rules to refute.
        anything = {"type": next(iter(state.signature.types), Atom("a")), "label": U}
        for unknown in unknowns:
            if unknown.sort in anything:
                for hole in variables(state.solved(unknown.hole)):
                    state.bindings[hole] = anything[
                        "label" if hole in state.finite_holes else "type"
                    ]
        return
    if form.on_patterns and not all(map(is_variable, terms)) and is_variable(state.solved(type_)):
        name: Any = Hole()
        state.finite_holes.add(name)
        equate(type_, Atom(name), state.bindings)
    asked = [u.hole for u in state.holes.values() if u.sort in ("type", "label")]
    if form.zones == 1 and not form.on_patterns:
        # Conversion ignores what labels mean, so a redex gets the embedding's u.
        free = set(variables(state.solved(tuple(asked))))
        for unknown in state.omitted:
            if unknown.sort == "label" and state.solved(unknown.hole) not in free:
                equate(unknown.hole, U, state.bindings)
    _refuse_undetermined(state, asked + [u.type for u in state.holes.values() if u.sort == "term"])


def _require_simple_context(state: Reconstruction, raw: RawJudgment) -> None:
    zone = raw.zones[0]
    places = {} if isinstance(zone, HoleName) else {x.text: state.place(x) for x, _ in zone}
    scope = [(x, state.solved(A)) for x, A in state.parameters.items()]
    for variable, type_ in scope:
        if not is_ground(type_):
            cause = f"Not and ∩ need the type of {variable.name}, to know that it is simple"
            raise InputError(cause, places.get(variable.name))
    require_simple(state.signature, scope, places)


def _context(state: Reconstruction, roster: Roster, zone: list[Parameter]) -> Context | OpenContext:
    declarations = tuple((x, state.solved(state.parameters[x])) for x in zone)
    if is_ground(declarations):
        return Context.of(declarations, roster)
    return OpenContext(roster, declarations)


def _binder_names(state: Reconstruction) -> dict[Lam | Bound, str]:
    """The user's name for each λ, and a name for each level to use in new terms."""
    names: dict[Lam | Bound, str] = {}
    for term, name in state.binders:
        if name != "_":
            names.setdefault(term, name)
            if not name[0].isupper():
                names.setdefault(term.variable, name)
    return names
