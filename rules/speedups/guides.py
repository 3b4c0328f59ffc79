"""What the paper presupposes of its metavariables, for goals with holes.

Given terms meet these conditions already. A hole must be told: that Φ is fully
applied, that h is a head, that an instance is canonical, that a type has a term.
"""

from dataclasses import replace

from strictum.calculus.syntax.contexts import EMPTY, Context
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import App, Flex, Lam, Term, spine
from strictum.calculus.syntax.types import ONE, ZERO, Arrow, Atom, Type, U
from strictum.core.bindings import unify
from strictum.core.nodes import is_ground, is_variable
from strictum.relational.language.judgments import Guidance
from strictum.relational.language.lists import to_list
from strictum.relational.language.rules import Goal, Values
from strictum.relational.tables import Condition, Judgment, Kind, Lemma, Operation, Rule, Σ
from strictum.relational.values.states import Meta
from strictum.rules.beyond.inhabitation import fillable, problem
from strictum.rules.beyond.labelled import is_pattern_type
from strictum.rules.figures.canonical import atomic, canonical
from strictum.rules.figures.complement import complement
from strictum.rules.figures.conversion import to_atomic, to_canonical, whr
from strictum.rules.figures.instances import instance
from strictum.rules.figures.intersection import intersection
from strictum.rules.figures.typing import ΓΩΔ, typing
from strictum.rules.grammar import declared_type, is_type
from strictum.rules.metavariables import (
    ΔM, ΔN, Φ1, Φ2, A, B, E, M, Ms, N, Γ, Δ, Φ, Ψ, Ω, a, c, h, k, x, y,
)
from strictum.rules.notation import declared, extend, fresh, join
from strictum.rules.simple import fully_applied, pattern


def _guide(statement: str, goal: Goal, *rules: str) -> Lemma:
    return Lemma(statement, goal, rules, guide=True)


def _range(statement: str, goal: Goal, *rules: str) -> Lemma:
    return Lemma(statement, goal, rules, guide=True, delimits=True)


def _endings(signature: Signature, context: Context) -> list[Type]:
    """What remains of the type of some head after some of its arguments."""
    found: dict[Type, None] = {}
    for type_ in [*context.types, *signature.constants.values()]:
        found[ending := type_] = None
        while isinstance(ending, Arrow):
            found[ending := ending.codomain] = None
    return list(found)


def _function_types(signature: Signature, context: Context) -> list[Values]:
    return [(A,) for A in _endings(signature, context) if isinstance(A, Arrow)]


def _may_be_function_type(signature: Signature, context: Context, A: Type) -> list[Values]:
    """Only a test: unknown types could become equal, and then give one answer twice."""
    return [()] if any(unify(B, A, {}) for B in _endings(signature, context)) else []


def _hole(Γ: Context, Ω: Context, Δ: Context, terms: Values, A: Type) -> list[Values]:
    """What a hole asks of the types; nothing if it is filled in part, or a type is not known."""
    if not all(map(is_variable, terms)):
        return [(None,)]
    owed = tuple([B for B, bits in Δ.groups for _ in range(bits.bit_count())])
    return [(problem(Γ.types + Δ.types, Ω.types, owed, A),)]


def _rigid_shapes(signature: Signature, context: Context, target: Atom) -> list[Values]:
    heads = signature.heads(target, context)
    return [(head, to_list([Meta() for _ in domains])) for head, domains in heads]


function_type = Condition("{2} ends a type in {0} or {1}", {
    "++-": _function_types,
    "+~?": _may_be_function_type,
})
hole = Operation("{1}; {2}; {3} ⊢ {4} : {5}", {"-~~~??": _hole})
rigid = Condition("{3} {4:1}¹ … {4:n}¹ : {2} is rigid", {"+++--": _rigid_shapes})
given = Condition("{} is given", {"?": lambda name: [] if is_variable(name) else [()]})

_ATOMIC = "the type of an atomic term is what remains of the type of its head"
_BINDER = "a binder has a type"
_FILLED = "a hole can only be filled if its type has a term"
_APPLIED = "a generalized variable is fully applied"
_RIGID = "a rigid term is a head with all its arguments"

typing.assume(
    _range(_BINDER, is_type(A), "→ᵘI", "→⁰I", "→¹I"),
    _guide(_FILLED, fillable(hole(Γ, Ω, Δ, (M, N), B)), "→ᵘE", "→⁰E"),
    _guide(_FILLED, fillable(hole(Γ, Ω, join(ΔM, ΔN), (M, N), B)), "→¹E"),
)


def _any_label(Γ: Context, Ω: Context, Δ: Context, M: Term, A: Type) -> Values:
    """The three eliminations share one search for a function on an unknown type."""
    if is_variable(M) and isinstance(A, Arrow) and is_variable(A.domain):
        A = Arrow(A.domain, A.label if is_variable(A.label) else Meta(), A.codomain)
    return Γ, Ω, Δ, M, A


typing.guidance = Guidance(relaxed=_any_label)

canonical.assume(
    _range(_BINDER, is_type(A), "c→ᵘI", "c→⁰I", "c→¹I"),
    _range("a hole stands for a ground term", given(E), "cPat"),
    _range("an atomic type is declared", declared_type(Σ, a), "cPat"),
)

atomic.assume(
    _guide(_ATOMIC, function_type(Σ, ΓΩΔ, Arrow(A, U, B)), "c→ᵘE"),
    _guide(_ATOMIC, function_type(Σ, ΓΩΔ, Arrow(A, ZERO, B)), "c→⁰E"),
    _guide(_ATOMIC, function_type(Σ, join(Γ, join(ΔM, ΔN)), Arrow(A, ONE, B)), "c→¹E"),
    _guide(_FILLED, fillable(hole(join(Γ, Δ), Ω, EMPTY, (N,), A)), "c→ᵘE"),
    _guide(_FILLED, fillable(hole(ΓΩΔ, EMPTY, EMPTY, (N,), A)), "c→⁰E"),
    _guide(_FILLED, fillable(hole(join(Γ, ΔM), Ω, ΔN, (N,), A)), "c→¹E"),
)


def _well_typed(Ψ: Context, M: Term, N: Term, *A: Type) -> list[Goal]:
    """Substitution cannot be undone, so the holes that it waits for are filled by typing.

    By subject reduction, a result that is given has the type of M. A given argument
    without a type settles the question at once.
    """
    type_ = A[0] if A else Meta()
    typed = [(term, type_) for term in ([N, M] if is_ground(N) else [M])]
    typed += ((argument, Meta()) for argument in spine(M)[1] if is_ground(argument))
    return [typing(Ψ, EMPTY, EMPTY, term, B) for term, B in typed]


def _has_a_head(Ψ: Context, M: Term, N: Term, A: Type) -> bool:
    return not (is_variable(spine(M)[0]) or is_variable(A))


to_canonical.guidance = Guidance(presupposes=_well_typed, ready=_has_a_head, is_lemma=True)
to_atomic.guidance = whr.guidance = Guidance(presupposes=_well_typed, is_lemma=True)

pattern.assume(_range(_RIGID, rigid(Σ, Ψ, a, h, Ms), "h"))


def _second_is_pattern(Ψ: Context, M: Term, N: Term, A: Type) -> list[Goal]:
    return [is_pattern_type(A), pattern(Ψ, N, A)]


def _first_is_pattern(Ψ: Context, M: Term, N: Term, A: Type) -> list[Goal]:
    return [is_pattern_type(A), pattern(Ψ, M, A)]


def _both_are_patterns(Ψ: Context, M: Term, N: Term, Q: Term, A: Type) -> list[Goal]:
    return [is_pattern_type(A), pattern(Ψ, M, A), pattern(Ψ, N, A)]


# The β-normal η-long terms, whatever their labels mean. No variation changes which they are.
normal = Judgment("normal", "{} ⊢ {} : {} normal", ["+++"], [0], Kind.PROVISO)
neutral = Judgment("neutral", "{} ⊢ {} : {} neutral", ["++-"], [0], Kind.PROVISO)

normal.define(
    Rule("a", neutral(Ψ, M, a), conclusion=normal(Ψ, M, a)),
    Rule("λ", fresh(x, Ψ), normal(extend(Ψ, x, A), M, B),
         conclusion=normal(Ψ, Lam(x, k, A, M), Arrow(A, k, B))),
)
neutral.define(
    Rule("h", declared(Σ, Ψ, h, A), conclusion=neutral(Ψ, h, A)),
    Rule("@", function_type(Σ, Ψ, Arrow(A, k, B)), neutral(Ψ, M, Arrow(A, k, B)), normal(Ψ, N, A),
         conclusion=neutral(Ψ, App(M, N, k), B)),
)

instance.guidance = Guidance(_second_is_pattern)
instance.assume(
    _range(_APPLIED, fully_applied(Ψ, Φ), "grFlx"),
    replace(_range("an instance is canonical", canonical(Γ, Ω, Δ, M, a), "grFlx"),
            when_varied=normal(Ψ, M, a)),
    _range(_RIGID, rigid(Σ, Ψ, a, h, Ms), "grApp"),
)

complement.guidance = Guidance(_first_is_pattern)
complement.assume(
    _range(_APPLIED, fully_applied(Ψ, Φ), "NotFlxⁱ"),
    _range(_RIGID, rigid(Σ, Ψ, a, h, Ms), "NotApp₁", "NotApp₂ⁱ"),
)


def _narrows(Ψ: Context, M: Term, N: Term, Q: Term, A: Type) -> bool:
    """A hole that only meets a variable can be almost any pattern, so the grammar fills it."""
    is_loose = all(is_variable(side) or isinstance(side, Flex) for side in (M, N))
    return not (is_loose and is_variable(Q) and (is_variable(M) or is_variable(N)))


intersection.guidance = Guidance(_both_are_patterns, ready=_narrows)
intersection.assume(
    _range(_APPLIED, fully_applied(Ψ, Φ1), "∩FF"),
    _range(_APPLIED, fully_applied(Ψ, Φ2), "∩FF"),
    _range(_APPLIED, fully_applied(Ψ, Φ), "∩FRᶜ", "∩FRʸ", "∩RFᶜ", "∩RFʸ"),
    _range(_RIGID, rigid(Σ, Ψ, a, c, Ms), "∩FRᶜ", "∩RFᶜ"),
    _range(_RIGID, rigid(Σ, Ψ, a, y, Ms), "∩FRʸ", "∩RFʸ"),
    _range(_RIGID, rigid(Σ, Ψ, a, h, Ms), "∩RR"),
)
