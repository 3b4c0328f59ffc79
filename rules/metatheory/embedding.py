"""Section 5: the simply typed λ-calculus, and its embedding ( )⁺ and ( )⁻.

Its canonical forms are those of Figure 4 without the labels. The label u stands for none.
Σ is the embedded signature, so a constant has type A here if it is declared with A⁺.
"""

from functools import partial

from strictum.calculus.syntax import embedding
from strictum.calculus.syntax.contexts import Context
from strictum.calculus.syntax.terms import App, Flex, Lam
from strictum.calculus.syntax.types import Arrow, Type, U
from strictum.core.recursion import Recursive, run
from strictum.relational.language.rules import Partial
from strictum.relational.tables import Judgment, Kind, Operation, Rule, Σ
from strictum.rules.grammar import declared_type
from strictum.rules.metavariables import FRESH, A, B, M, N, Γ, Φ, a, c, x
from strictum.rules.notation import constant, extend, fresh, parameter
from strictum.rules.simple import unrestricted
from strictum.rules.speedups.inventions import all_of, with_type


def _unlabelled(type_: Type) -> Recursive[Type]:
    if not isinstance(type_, Arrow):
        return type_
    return Arrow((yield _unlabelled(type_.domain)), U, (yield _unlabelled(type_.codomain)))


def _before_embedding(type_: Type) -> Type | None:
    return run(_unlabelled(type_)) if embedding.positive(type_) is type_ else None


positive = Operation("{1}⁺", {"-+": Partial(embedding.positive), "+-": Partial(_before_embedding)})
negative = Operation("{1}⁻", {"-+": Partial(embedding.negative)})
positive_term = Operation("{1}⁺", {"-+": Partial(embedding.embed)})
negative_term = Operation("{1}⁻", {"-+": Partial(embedding.embed)})
positive_context = Operation("{1}⁺", {
    "-+": Partial(lambda Γ: Context.of(((x, embedding.positive(A)) for x, A in Γ), Γ.roster)),
})

plain_canonical = Judgment("simply typed canonical", "{} ⊢ {} ⇑ {}", modes=["+++"], needs=[0])
plain_atomic = Judgment("simply typed atomic", "{} ⊢ {} ↓ {}", modes=["++-"], needs=[0])

is_plain_type = Judgment("simple type", "{} type", modes=["+"], kind=Kind.GRAMMAR)

plain_canonical.define(
    Rule("atomic", plain_atomic(Γ, M, a), conclusion=plain_canonical(Γ, M, a)),
    Rule("E", unrestricted(Γ, Φ), conclusion=plain_canonical(Γ, Flex(FRESH, Φ), a)),
    Rule("λ", fresh(x, Γ), plain_canonical(extend(Γ, x, A), M, B),
         conclusion=plain_canonical(Γ, Lam(x, U, A, M), Arrow(A, U, B))),
)

plain_atomic.define(
    Rule("c", constant(Σ, c, positive(A)), conclusion=plain_atomic(Γ, c, A)),
    Rule("x", parameter(Γ, x, A), conclusion=plain_atomic(Γ, x, A)),
    Rule("application", plain_atomic(Γ, M, Arrow(A, U, B)), plain_canonical(Γ, N, A),
         conclusion=plain_atomic(Γ, App(M, N, U), B)),
)

is_plain_type.define(
    Rule("a", declared_type(Σ, a), conclusion=is_plain_type(a)),
    Rule("→", is_plain_type(A), is_plain_type(B), conclusion=is_plain_type(Arrow(A, U, B))),
)

plain_canonical.invents = partial(with_type, all_of(is_plain_type), is_plain_type)
plain_atomic.invents = plain_canonical.invents
