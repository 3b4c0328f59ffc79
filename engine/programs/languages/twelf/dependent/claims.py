"""Goals, claims and theorems with dependent types."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from strictum.notation.raw import Raw
from strictum.programs.languages.shared.outline import NotSimpleError
from strictum.programs.languages.twelf.declarations import Declaration, Mode, RawBlock, checked_mode
from strictum.programs.languages.twelf.dependent.erasure import Erasure, Purpose
from strictum.programs.languages.twelf.dependent.signature import Signature
from strictum.programs.languages.twelf.dependent.terms import (
    Root,
    Variable,
    as_variable,
    family_in,
    heads_in,
    telescope,
    with_dependencies,
)
from strictum.programs.model import Claim, Statement


def goal_of(signature: Signature, raw: Raw) -> Claim:
    signature.require_searchable(raw)
    type_, implicit, _ = signature.read(raw)
    unknowns = telescope(type_).variables[:implicit]
    for _unknown in unknowns:
        type_ = type_.body  # type: ignore[union-attr]
    erasure, sought = Erasure(signature, Purpose.SEARCH), [*unknowns, Variable("", type_)]
    claim, program = erasure.program(lambda: erasure.claim((), sought, raw.place))
    return replace(claim, program=program)


def claim_of(signature: Signature, raw: Raw) -> Claim:
    """A variable is given if it is bound, or if a premise or the type of a given one has it."""
    type_, implicit, _ = signature.read(raw)
    variables, conclusion = telescope(type_)
    given = with_dependencies(variables[implicit:], variables)
    inputs = [*(x for x in given if x.name), *(x for x in reversed(given) if not x.name)]
    outputs = [*(x for x in variables if x not in given), Variable("", conclusion)]
    erasure = Erasure(signature, Purpose.TRUTH)
    claim, program = erasure.program(lambda: erasure.claim(inputs, outputs, raw.place))
    return replace(claim, program=program)


def inputs_of(signature: Signature, mode: Mode) -> list[int]:
    """The places of the inputs, and of the implicit arguments that their types mention."""
    family = signature.constant(mode.family)
    indices = telescope(family.type).variables
    if mode.call:
        type_, implicit, _ = signature.read_bindings(mode.bindings, mode.call)
        bound, call = telescope(type_)
        signs = {x: index.sign for x, index in zip(bound[implicit:], mode.bindings, strict=True)}
        signed = zip(indices, map(signs.get, map(as_variable, call.arguments)), strict=True)  # type: ignore[arg-type]
    elif len(mode.signs) != len(explicit := indices[family.implicit :]):
        raise NotSimpleError(f"its mode has {len(mode.signs)} arguments, not {len(explicit)}")
    else:
        signed = zip(explicit, mode.signs, strict=True)
    written = (x for x, sign in signed if sign == "+")
    return list(map(indices.index, with_dependencies(written, indices)))


def is_program(signature: Signature, declaration: Declaration) -> bool:
    """Whether its mode speaks of its clauses. That of a theorem only speaks of its kind.

    A theorem has a derivation among its arguments. A program has only syntax.
    """
    if declaration.statement is not None:
        return False
    family = signature.constant(declaration)
    arguments = [family_in(x.type) for x in telescope(family.type).variables]
    if not any(telescope(each.type).variables for each in arguments):
        return True
    return signature.has_members(declaration) and all(map(signature.is_syntax, arguments))


def statement_of(signature: Signature, declaration: Declaration) -> Statement:
    if declaration.statement is None:
        variables = telescope(signature.constant(declaration).type).variables
        given = [variables[at] for at in inputs_of(signature, checked_mode(declaration))]
    else:
        type_, implicit, _ = signature.read_bindings(declaration.statement, declaration.place)
        variables = telescope(type_).variables
        signed = zip(variables[implicit:], declaration.statement, strict=True)
        given = with_dependencies([x for x, index in signed if index.sign == "+"], variables)
    sought = [x for x in variables if x not in given]
    if is_program(signature, declaration):
        call = Root(signature.constant(declaration), tuple(map(Root, variables)))
        sought.append(Variable("", call))
        for at, x in enumerate(variables[call.head.implicit :], 1):  # type: ignore[attr-defined]
            x.name = x.name or f"X{at}"
    blocks, left_out = {}, []
    for block in declaration.world or ():
        try:
            blocks[block] = _parts(signature, block)
        except NotSimpleError as reason:
            left_out.append(f"{block.name}: {reason}")
    erasure = Erasure(signature, Purpose.TRUTH, declaration.checked_after)
    (claim, *world), program = erasure.program(
        lambda: [
            erasure.claim(given, sought, declaration.place),
            *(erasure.block(*parts, block.place) for block, parts in blocks.items()),
        ]
    )
    return Statement(claim, program, world, left_out)


def _parts(signature: Signature, block: RawBlock) -> tuple[list[Variable], list[Variable]]:
    """The variables after `some`, with the implicit ones, and the entries."""
    if block.opaque:
        raise NotSimpleError(f"it {block.opaque}")
    whole = signature.read_bindings([*block.some, *block.entries], block.place)
    variables, first = telescope(whole.type).variables, whole.implicit + len(block.some)
    return variables[:first], variables[first:]


def remark_on(signature: Signature, declaration: Declaration) -> str:
    """Which statement is tested, if the family could be meant either way."""
    if declaration.statement is not None or not signature.has_members(declaration):
        return ""
    family = signature.constant(declaration)
    indices = telescope(family.type).variables
    if not any(telescope(x.type).target.arguments for x in indices):
        return ""
    if is_program(signature, declaration):
        return f"tested as a program: the clauses of {family.name} have an answer for all inputs"
    given = [indices[at] for at in inputs_of(signature, checked_mode(declaration))]
    outputs = [x for x in indices[family.implicit :] if x not in given]
    if not (outputs and any(_only_repeat(outputs, x, indices) for x in given)):
        return ""
    return (
        "tested as a theorem: for all inputs, the types of the outputs have terms; "
        f"to run the clauses of {family.name}, state a claim with -g"
    )


def _only_repeat(outputs: Sequence[Variable], given: Variable, among: Sequence[Variable]) -> bool:
    """Whether the types of the outputs only have variables from the type of this input."""
    own = heads_in(*(x.type for x in outputs)).intersection(among)
    return bool(own) and own <= heads_in(given.type)
