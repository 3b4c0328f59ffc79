"""Matching a pattern, and sets of patterns."""

from collections.abc import Iterable
from typing import Literal, TypeAlias

from strictum.api.calculus.reading import parse_context, parse_pattern, parse_type
from strictum.calculus.algebra.sets import PatternSet
from strictum.calculus.algebra.space import Space
from strictum.calculus.functional import matching
from strictum.calculus.notation.reader import read_term
from strictum.calculus.notation.reconstruction import Role
from strictum.calculus.notation.sets import empty_set, set_of
from strictum.calculus.solving import engine_named
from strictum.calculus.syntax.contexts import Context
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import Term
from strictum.calculus.syntax.types import Type
from strictum.core.budget import DEFAULT_BUDGET, Budget

EngineName: TypeAlias = Literal["rules", "functional"]


def match(
    signature: Signature,
    term: str | Term,
    pattern: str | Term,
    type: str | Type,
    *,
    context: str | Context = "",
) -> dict[str, Term] | None:
    r"""The value of each named existential variable, or `None` if the term is no instance.

    A value abstracts over the variable's whole scope, in standard order.

    >>> from strictum import load
    >>> match(load("lambda"), r"lam \x. app x x", r"lam \x. app (E x^1) x", "exp")
    {'E': λx¹:exp. x}
    """
    scope, expected = parse_context(signature, context), parse_type(signature, type)
    wanted = parse_pattern(signature, pattern, expected, context=scope)
    subject = read_term(signature, scope, expected, term, Role.INSTANCE)
    solutions = matching.match(signature, scope, subject, wanted)
    return None if solutions is None else {s.name: s.value() for s in solutions if s.name}


def pattern_set(
    signature: Signature,
    type: str | Type,
    patterns: Iterable[str | Term] = (),
    *,
    context: str | Context = "",
    engine: EngineName = "functional",
    budget: Budget = DEFAULT_BUDGET,
) -> PatternSet:
    r"""The set of the instances of some patterns. Each operation on it has the whole budget.

    >>> from strictum import load
    >>> ~pattern_set(load("lambda"), "exp", [r"app (lam \x. E x) F"])
    {lam (λx. Z xᵘ),
     app (app Z Z1) Z2}
    """
    scope, expected = parse_context(signature, context), parse_type(signature, type)
    empty = empty_set(Space(signature, scope, expected, engine_named(engine)), budget)
    return set_of(empty, [patterns] if isinstance(patterns, str) else patterns)
