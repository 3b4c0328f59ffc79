"""Reading a judgment with its holes."""

from __future__ import annotations

from typing import TypeAlias

from strictum.calculus.notation.parser import Parser, RawJudgment
from strictum.calculus.notation.raw import HoleName, Name
from strictum.calculus.notation.reader import (
    canonical_pattern,
    declare_all,
    refuse_undetermined,
    require_pattern_type,
    require_strict_heads,
    standard_form,
)
from strictum.calculus.notation.reconstruction import Reconstruction, Role
from strictum.calculus.syntax.contexts import EMPTY, Context, Roster
from strictum.calculus.syntax.patterns import anonymous
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.statements import Form, Statement
from strictum.calculus.syntax.terms import Parameter, Term
from strictum.calculus.syntax.types import Atom, Type, U
from strictum.core.bindings import unify
from strictum.core.errors import InputError, Source
from strictum.core.nodes import Hole, Node, blank, is_ground, is_variable, variables

_Zone: TypeAlias = list[Parameter] | Hole

_ROLES = {
    Form.CANONICAL: [Role.CANDIDATE],
    Form.ATOMIC: [Role.CANDIDATE],
    Form.INSTANCE: [Role.INSTANCE, Role.PATTERN],
    Form.COMPLEMENT: [Role.PATTERN] * 2,
    Form.INTERSECTION: [Role.PATTERN] * 3,
}


def read_statement(signature: Signature, source: Source, shared: Context = EMPTY) -> Statement:
    return statement_of(signature, Parser(source).judgment(), shared)


def statement_of(signature: Signature, raw: RawJudgment, shared: Context) -> Statement:
    """`shared` goes to the zones that are holes, or else to the first."""
    form, state = raw.form, Reconstruction(signature, lenient=raw.form.zones > 1)
    zones, unplaced = _zones(state, raw, shared)
    type_: Type = blank() if raw.type is None else state.type(raw.type, positive=False)
    if form.on_patterns and raw.type is not None:
        require_pattern_type(type_, raw.type.place)
    roles = _ROLES.get(form, [Role.TERM] * len(raw.terms))
    terms = []
    for at, (term, role) in enumerate(zip(raw.terms, roles, strict=True), form.zones):
        if at in form.outputs:
            state.existentials.clear()
        terms.append(state.term(term, type_, role))

    # Reconstruction has a guess for a lone hole in the type's place, but that is for the
    # engine to answer. Only a search starts from it, since it tells how large answers are.
    elsewhere = variables((*terms, *state.parameters.values()))
    is_asked = form in (Form.TYPING, Form.ATOMIC) and is_variable(type_) and type_ not in elsewhere
    written = (*terms, *state.parameters.values(), *([] if is_asked else [type_]))
    misfit = None if is_ground(state.solved(written)) else state.clash
    _settle_unknowns(state, form, type_, terms)
    is_asked = is_asked and is_ground(state.solved(tuple(terms)))

    def solved(value: object) -> object:
        return value if is_asked and value is type_ else state.solved(value)

    for at, role in enumerate(roles):
        terms[at] = standard_form(state, terms[at], type_, role)
        if role is Role.PATTERN:
            terms[at] = canonical_pattern(terms[at], raw.terms[at].place)
        if form.on_patterns and form.zones + at in form.outputs:
            terms[at] = anonymous(terms[at])
    if form in (Form.COMPLEMENT, Form.INTERSECTION):
        _require_strict_context(state, raw)
    contexts = [zone if isinstance(zone, Hole) else _context(state, zone) for zone in zones]
    pool = _context(state, unplaced)
    arguments = (*contexts, *terms, *([] if raw.type is None else [solved(type_)]))
    inputs = (pool, *(part for at, part in enumerate(arguments) if at not in form.outputs))
    in_order = sorted(state.holes.items(), key=lambda item: item[1].place.start)
    return Statement(
        signature,
        form,
        arguments,
        holes={name: solved(unknown.hole) for name, unknown in in_order},
        shared=pool,
        binders=_binder_names(state),
        scopes={name: unknown.scope for name, unknown in in_order},
        open_ended=not state.finite_holes.issuperset(variables(inputs)),
        misfit=misfit,
        advice=_advice(raw, state),
    )


def _advice(raw: RawJudgment, state: Reconstruction) -> str | None:
    """A result written as a bare existential variable was most likely meant as a hole."""
    result = raw.terms[-1]
    if raw.form in (Form.COMPLEMENT, Form.INTERSECTION) and isinstance(result, Name):
        name = result.text
        if name in state.existentials:
            return (
                f"{name} is read as one particular pattern; to ask for the results, write ?{name}"
            )
    return None


def _zones(
    state: Reconstruction, raw: RawJudgment, shared: Context
) -> tuple[list[_Zone], list[Parameter]]:
    """For each zone its hole or its variables; and the variables that are left to share out."""
    for variable, declared in shared:
        state.declare(variable, declared)  # type: ignore[arg-type]
    unplaced = list(state.parameters)
    zones: list[_Zone] = [
        state.hole(zone, "context").hole
        if isinstance(zone, HoleName)
        else declare_all(state, zone, unplaced)
        for zone in raw.zones
    ]
    if isinstance(zones[0], Hole) or any(map(is_variable, zones)):
        return zones, unplaced
    return [unplaced + zones[0], *zones[1:]], []


def _settle_unknowns(state: Reconstruction, form: Form, type_: Type, terms: list[Term]) -> None:
    """Deal with the labels and types that unification left open."""
    asked = [unknown.hole for unknown in state.holes.values() if unknown.sort in ("type", "label")]
    if state.clash:
        # No choice makes the term typable, so any will do for the rules to refute.
        any_type = next(iter(state.signature.types), Atom("a"))
        for hole in variables(state.solved((*asked, *(unknown.hole for unknown in state.omitted)))):
            state.bindings[hole] = U if hole in state.finite_holes else any_type
        return
    if form.on_patterns and not all(map(is_variable, terms)) and is_variable(state.solved(type_)):
        # Only a generalized variable leaves its type open, and it is atomic.
        name = blank()
        state.finite_holes.add(name)
        unify(type_, Atom(name), state.bindings)
    if form.zones == 1 and not form.on_patterns:
        # Conversion ignores what labels mean, so a redex gets the embedding's u.
        free = set(variables(state.solved(tuple(asked))))
        for unknown in state.omitted:
            if unknown.sort == "label" and state.solved(unknown.hole) not in free:
                unify(unknown.hole, U, state.bindings)
    refuse_undetermined(state, asked + [u.type for u in state.holes.values() if u.sort == "term"])


def _require_strict_context(state: Reconstruction, raw: RawJudgment) -> None:
    zone = raw.zones[0]
    places = {} if isinstance(zone, HoleName) else {x.text: x.place for x, _ in zone}
    scope = [(x, state.solved(A)) for x, A in state.parameters.items()]
    for variable, type_ in scope:
        if not is_ground(type_):
            cause = f"Not and ∩ need the type of {variable.name}, to know that it is simple"
            raise InputError(cause, places.get(variable.name))
    require_strict_heads(state.signature, scope, places)


def _context(state: Reconstruction, zone: list[Parameter]) -> Context:
    roster = Roster(tuple(state.parameters))
    return Context.of(((x, state.solved(state.parameters[x])) for x in zone), roster)


def _binder_names(state: Reconstruction) -> dict[Node, str]:
    """The user's name for each λ, and a name for each level to use in new terms."""
    names: dict[Node, str] = {}
    for term, name in state.binders:
        if name != "_":
            names.setdefault(term, name)
            if not name[0].isupper():
                names.setdefault(term.variable, name)
    return names


def no_fit(statement: Statement) -> str:
    return f"{statement.misfit}\n  no choice of the types and labels that are left open mends this"


def advised(reason: str, statement: Statement) -> str:
    return f"{reason}\n  {statement.advice}" if statement.advice else reason
