"""Goals, claims and theorems with dependent types."""

from __future__ import annotations

from dataclasses import replace

from strictum.calculus.notation.raw import Raw
from strictum.programs.languages.shared.outline import NotSimpleError
from strictum.programs.languages.twelf.declarations import Declaration, RawBlock, checked_mode
from strictum.programs.languages.twelf.dependent.erasure import Erasure, Purpose
from strictum.programs.languages.twelf.dependent.modes import inputs_of
from strictum.programs.languages.twelf.dependent.signature import Signature
from strictum.programs.languages.twelf.dependent.terms import (
    Root,
    Variable,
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


def statement_of(signature: Signature, declaration: Declaration, runs: bool) -> Statement:
    """If it `runs`, the family is a program, and the claim is that its clauses have an answer."""
    if declaration.statement is None:
        variables = telescope(signature.constant(declaration).type).variables
        given = [variables[at] for at in inputs_of(signature, checked_mode(declaration))]
    else:
        type_, implicit, _ = signature.read_bindings(declaration.statement, declaration.place)
        variables = telescope(type_).variables
        signed = zip(variables[implicit:], declaration.statement, strict=True)
        given = with_dependencies([x for x, index in signed if index.sign == "+"], variables)
    sought = [x for x in variables if x not in given]
    if runs:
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
