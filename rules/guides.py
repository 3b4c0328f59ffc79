"""What the paper presupposes of its metavariables, for goals with holes.

Given terms meet these conditions already. A hole must be told: that Φ is fully
applied, that h is a head, that an instance is canonical.
"""

from strictum.core.nodes import is_variable
from strictum.relational.lists import to_list
from strictum.relational.rules import Condition, Goal, Lemma, Values, Σ
from strictum.relational.states import Meta
from strictum.rules.canonical import atomic, canonical
from strictum.rules.complement import complement
from strictum.rules.grammar import is_type
from strictum.rules.instances import instance
from strictum.rules.intersection import intersection
from strictum.rules.metavariables import ΔM, ΔN, Φ1, Φ2, A, B, E, M, Ms, Γ, Δ, Φ, Ψ, Ω, a, c, h, y
from strictum.rules.notation import join
from strictum.rules.simple import fully_applied, pattern
from strictum.rules.typing import ΓΩΔ, typing
from strictum.syntax.contexts import Context
from strictum.syntax.signatures import Signature
from strictum.syntax.types import ONE, ZERO, Arrow, Atom, U


def _guide(statement: str, goal: Goal, *rules: str) -> Lemma:
    return Lemma(statement, goal, rules, guide=True)


def _function_types(signature: Signature, context: Context) -> list[Values]:
    found: dict[Values, None] = {}
    for type_ in [*dict(iter(context)).values(), *signature.constants.values()]:
        suffix = type_
        while isinstance(suffix, Arrow):
            found[suffix,] = None
            suffix = suffix.codomain
    return list(found)


def _rigid_shapes(signature: Signature, context: Context, target: Atom) -> list[Values]:
    heads = signature.heads(target, context)
    return [(head, to_list([Meta() for _ in domains])) for head, domains in heads]


function_type = Condition("{2} ends a type in {0} or {1}", {"++-": _function_types})
rigid = Condition("{3} {4}¹⋯ : {2} is rigid", {"+++--": _rigid_shapes})
given = Condition("{} is given", {"?": lambda name: [] if is_variable(name) else [()]})

_ATOMIC = "the type of an atomic term is what remains of the type of its head"
_BINDER = "a binder has a type"
_APPLIED = "a generalized variable is fully applied"
_RIGID = "a rigid term is a head with all its arguments"

typing.assume(_guide(_BINDER, is_type(A), "→ᵘI", "→⁰I", "→¹I"))

canonical.assume(
    _guide(_BINDER, is_type(A), "c→ᵘI", "c→⁰I", "c→¹I"),
    _guide("a hole stands for a ground term", given(E), "cPat"),
)

atomic.assume(
    _guide(_ATOMIC, function_type(Σ, ΓΩΔ, Arrow(A, U, B)), "c→ᵘE"),
    _guide(_ATOMIC, function_type(Σ, ΓΩΔ, Arrow(A, ZERO, B)), "c→⁰E"),
    _guide(_ATOMIC, function_type(Σ, join(Γ, join(ΔM, ΔN)), Arrow(A, ONE, B)), "c→¹E"),
)

pattern.assume(_guide(_RIGID, rigid(Σ, Ψ, a, h, Ms), "h"))

instance.assume(
    _guide(_APPLIED, fully_applied(Ψ, Φ), "grFlx"),
    _guide("an instance is canonical", canonical(Γ, Ω, Δ, M, a), "grFlx"),
    _guide(_RIGID, rigid(Σ, Ψ, a, h, Ms), "grApp"),
)

complement.assume(
    _guide(_APPLIED, fully_applied(Ψ, Φ), "NotFlxⁱ"),
    _guide(_RIGID, rigid(Σ, Ψ, a, h, Ms), "NotApp₁", "NotApp₂ⁱ"),
)

intersection.assume(
    _guide(_APPLIED, fully_applied(Ψ, Φ1), "∩FF"),
    _guide(_APPLIED, fully_applied(Ψ, Φ2), "∩FF"),
    _guide(_APPLIED, fully_applied(Ψ, Φ), "∩FRᶜ", "∩FRʸ", "∩RFᶜ", "∩RFʸ"),
    _guide(_RIGID, rigid(Σ, Ψ, a, c, Ms), "∩FRᶜ", "∩RFᶜ"),
    _guide(_RIGID, rigid(Σ, Ψ, a, y, Ms), "∩FRʸ", "∩RFʸ"),
    _guide(_RIGID, rigid(Σ, Ψ, a, h, Ms), "∩RR"),
)
