"""What the mode of a family says: which arguments are inputs, and whether it is a theorem."""

from __future__ import annotations

from strictum.calculus.notation.raw import Function
from strictum.core.recursion import reachable
from strictum.programs.languages.shared.outline import NotSimpleError
from strictum.programs.languages.twelf.declarations import (
    Declaration,
    Mode,
    checked_mode,
    family_of,
    is_kind,
    parts_of,
    target,
)
from strictum.programs.languages.twelf.dependent.signature import Signature
from strictum.programs.languages.twelf.dependent.terms import (
    Constant,
    as_variable,
    family_in,
    heads_in,
    opened,
    telescope,
    with_dependencies,
)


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
    arguments = (
        family_in(x.type) for x in telescope(signature.constant(declaration).type).variables
    )
    if not (indexed := list(filter(_has_indices, arguments))):
        return True
    if not signature.has_members(declaration):
        return False
    judged = _judged(signature)
    return all(each.declaration in judged or _holds_data(signature, each) for each in indexed)


def _has_indices(family: Constant) -> bool:
    return bool(telescope(family.type).variables)


def _judged(signature: Signature) -> set[Declaration | None]:
    """The types of the arguments of judgments.

    A family with a mode may be a theorem, unless its own terms are arguments somewhere.
    """
    arguments = {
        each: {family_of(p.domain) for p in parts_of(each.classifier) if isinstance(p, Function)}
        for each in signature.declarations
        if signature.has_members(each) and is_kind(target(each.classifier))
    }
    held = set().union(*arguments.values())
    judgments = (each for each in arguments if each in held or not (each.mode or each.covered_mode))
    return set().union(*(arguments[each] for each in judgments))


def _holds_data(signature: Signature, family: Constant) -> bool:
    """No judgment has a premise such as `nat`, or the same rule twice."""

    def parts(family: Constant) -> list[Constant]:
        constructors = signature.constructors(family)
        return [family_in(part) for each in constructors for part in opened(each.type).premises]

    def is_data(family: Constant) -> bool:
        types = [signature.show(each.type) for each in signature.constructors(family)]
        return len(set(types)) < len(types) if _has_indices(family) else len(types) > 1

    return any(map(is_data, reachable([family], parts)))


def remark_on(signature: Signature, declaration: Declaration, runs: bool) -> str:
    """Which statement is tested, if the family could be meant either way."""
    if declaration.statement is not None or not signature.has_members(declaration):
        return ""
    family = signature.constant(declaration)
    indices = telescope(family.type).variables
    if not any(telescope(x.type).target.arguments for x in indices):
        return ""
    if runs:
        return f"tested as a program: the clauses of {family.name} have an answer for all inputs"
    given = [indices[at] for at in inputs_of(signature, checked_mode(declaration))]
    outputs = [x for x in indices[family.implicit :] if x not in given]
    asked = heads_in(*(x.type for x in outputs)).intersection(given)
    if not (outputs and any(asked <= heads_in(x.type) for x in given)):
        return ""
    return (
        "tested as a theorem: for all inputs, the types of the outputs have terms; "
        f"to run the clauses of {family.name}, state a claim with -g"
    )
