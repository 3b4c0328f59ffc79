"""The embedding ( )⁺ and ( )⁻ of the simply typed λ-calculus (section 5).

A simply typed term is written like any other; the embedding ignores its labels.
"""

from strictum.calculus.syntax.terms import App, Flex, Lam, Term, argument_list, make_arguments
from strictum.calculus.syntax.types import ONE, Arrow, Label, Type, U
from strictum.core.recursion import Recursive, collect, run


def positive(type_: Type) -> Type:
    """A⁺, the type of a constant or variable."""
    return run(_embed_type(type_, is_positive=True)) if isinstance(type_, Arrow) else type_


def negative(type_: Type) -> Type:
    """A⁻, the type of a canonical term."""
    return run(_embed_type(type_, is_positive=False)) if isinstance(type_, Arrow) else type_


def with_strict_heads(type_: Type, *, is_head: bool) -> Type:
    """Like A⁺ for a head and A⁻ for a term, but the arrow of a λ keeps its label."""
    return run(_embed_type(type_, is_head, of_lambda=None)) if isinstance(type_, Arrow) else type_


def _embed_type(type_: Type, is_positive: bool, of_lambda: Label | None = U) -> Recursive[Type]:
    if not isinstance(type_, Arrow):
        return type_
    domain = yield _embed_type(type_.domain, not is_positive, of_lambda)
    codomain = yield _embed_type(type_.codomain, is_positive, of_lambda)
    return Arrow(domain, ONE if is_positive else of_lambda or type_.label, codomain)


def embed(term: Term) -> Term:
    """If Γ ⊢ M ⇑ A, return M⁻, for which Γ⁺; ·; · ⊢ M⁻ ⇑ A⁻. If M is atomic this is M⁺."""
    return run(_embed(term))


def _embed(term: Term) -> Recursive[Term]:
    match term:
        case Lam(variable, _, domain, body):
            return Lam(variable, U, positive(domain), (yield _embed(body)))
        case App(function, argument, _):
            return App((yield _embed(function)), (yield _embed(argument)), ONE)
        case Flex(name, arguments):
            values = yield from collect(_embed(value) for value, _ in argument_list(arguments))
            return Flex(name, make_arguments((value, U) for value in values))
    return term
