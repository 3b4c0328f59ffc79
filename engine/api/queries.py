"""Asking judgments. Each takes its holes' values, where they are known, as keywords."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, Literal, TypeAlias

from strictum.algebra.sets import PatternSet
from strictum.algebra.space import Space
from strictum.api.reading import parse_context, parse_pattern, parse_type, statement
from strictum.core.budget import DEFAULT_BUDGET, Budget, Meter
from strictum.core.errors import InputError
from strictum.core.nodes import variables
from strictum.formats.notation.printer import source_of
from strictum.formats.notation.reader import read_term
from strictum.formats.notation.reconstruction import Role
from strictum.formats.notation.sets import empty_set, set_of
from strictum.formats.notation.styles import UNICODE
from strictum.formats.proofs import why_not as reasons
from strictum.functional import matching
from strictum.relational.derivations import Derivation
from strictum.relational.plans import call_for
from strictum.relational.rules import Goal
from strictum.relational.solver import Solver
from strictum.solving import by_rules, engine_named
from strictum.syntax.contexts import Context
from strictum.syntax.signatures import Signature
from strictum.syntax.terms import Term
from strictum.syntax.types import Type

EngineName: TypeAlias = Literal["rules", "functional"]


def query(
    signature: Signature,
    judgment: str,
    /,
    *,
    context: str | Context = "",
    engine: EngineName = "rules",
    budget: Budget = DEFAULT_BUDGET,
    **given: object,
) -> Iterator[dict[str, Any]]:
    r"""The distinct values of the holes, lazily; smallest first if there is no end to them.

    >>> from strictum import load
    >>> list(query(load("lambda"), r"|- \x^?k:exp. x : ?A"))
    [{'k': '1', 'A': exp →¹ exp}, {'k': 'u', 'A': exp →ᵘ exp}]
    """
    asked = statement(signature, judgment, context, given)
    return Meter(budget).stream(engine_named(engine).answers(asked))


def derive(
    signature: Signature,
    judgment: str | Goal,
    /,
    *,
    context: str | Context = "",
    budget: Budget = DEFAULT_BUDGET,
    **given: object,
) -> Iterator[Derivation]:
    """Every derivation, lazily and once. A goal may be of your own table."""
    if isinstance(judgment, Goal):
        return Meter(budget).stream(Solver(signature).derivations([judgment]))
    return Meter(budget).stream(
        by_rules.derivations(statement(signature, judgment, context, given))
    )


def count(
    signature: Signature,
    judgment: str | Goal,
    /,
    *,
    context: str | Context = "",
    engine: EngineName = "rules",
    budget: Budget = DEFAULT_BUDGET,
    **given: object,
) -> int:
    """The number of derivations, without building them.

    >>> from strictum import load
    >>> count(load("lambda"), ".; .; x : exp |- app x (app x x) : exp")
    3
    """
    if isinstance(judgment, Goal):
        counts = Solver(signature).counts([judgment])
    else:
        counts = engine_named(engine).counts(statement(signature, judgment, context, given))
    return sum(Meter(budget).stream(counts))


def why_not(
    signature: Signature,
    judgment: str | Goal,
    /,
    *,
    context: str | Context = "",
    budget: Budget = DEFAULT_BUDGET,
    **given: object,
) -> str | None:
    """Why a judgment has no derivation, or `None` if it has one. Its inputs must be given."""
    origin = None if isinstance(judgment, Goal) else statement(signature, judgment, context, given)
    goal: Any = by_rules.goals_of(origin)[0] if origin else judgment
    if call_for(goal, lemmas=True) is None:
        raise InputError("only a judgment without holes in its inputs can be explained")
    with Meter(budget).running():
        for _ in Solver(signature).answers([goal], tuple(variables(goal.arguments))):
            return None
        return reasons.why_not(signature, goal, origin, UNICODE)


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
    subject = read_term(signature, scope, expected, source_of(term, signature), Role.INSTANCE)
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
    members = [patterns] if isinstance(patterns, str) else patterns
    sources = (source_of(member, signature) for member in members)
    return set_of(empty, (read_term(signature, scope, expected, s, Role.PATTERN) for s in sources))
