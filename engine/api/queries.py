"""Asking judgments. Each takes its holes' values, where they are known, as keywords.

A judgment is text or a goal, of the paper or of one's own table. The holes of a goal are its
variables. Without a signature, the types that a text names count as declared. With a program in
its place, a text is a goal in the language of that.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from random import Random
from typing import Any, Literal, TypeAlias

from strictum.algebra.sets import PatternSet
from strictum.algebra.space import Space
from strictum.api.foreign import Loaded
from strictum.api.goals import PaperJudgment, for_functions, on_engine, require_variation
from strictum.api.reading import parse_context, parse_pattern, parse_type
from strictum.core.budget import DEFAULT_BUDGET, Budget, Meter
from strictum.core.errors import InputError
from strictum.core.nodes import is_ground
from strictum.functional import matching
from strictum.notation.asking import read_asked
from strictum.notation.reader import read_term
from strictum.notation.reconstruction import Role
from strictum.notation.sets import empty_set, set_of
from strictum.notation.sources import from_text
from strictum.notation.styles import UNICODE
from strictum.proofs import why_not as reasons
from strictum.relational.language.rules import Goal
from strictum.relational.language.variations import Calculus
from strictum.relational.queries import Query
from strictum.relational.results.derivations import Derivation
from strictum.rules import paper
from strictum.solving import by_functions, by_rules, engine_named
from strictum.syntax.contexts import Context
from strictum.syntax.signatures import Signature
from strictum.syntax.statements import Statement
from strictum.syntax.terms import Term
from strictum.syntax.types import Type
from strictum.testing.generating import generated

EngineName: TypeAlias = Literal["rules", "functional"]
QueryEngineName: TypeAlias = Literal["rules", "functional", "kanren"]


def asked_for(
    signature: Signature | Loaded | None,
    judgment: str | Goal,
    context: str | Context,
    rules: object,
    given: dict[str, object],
) -> Query:
    """`rules` that are no calculus are the value of a hole that is called ?rules."""
    if not isinstance(rules, Calculus) and "?rules" in str(judgment):
        given, rules = given | {"rules": rules}, paper
    rules = require_variation(rules)
    if isinstance(judgment, Goal) and isinstance(own := judgment.relation, PaperJudgment):
        if given:
            raise InputError(f"a goal takes its values as arguments, and not as {min(given)}=")
        statement = own.statement(judgment.arguments, context)
        return by_rules.query_of(statement, own.rules if rules is paper else rules)
    if not isinstance(judgment, str):
        if rules is not paper:
            raise InputError("a goal names its own table; rules is for a judgment in text")
        return Query.of(judgment, signature)
    if isinstance(signature, Loaded):
        if given or context or rules is not paper:
            raise InputError("a goal of a program takes no context, rules or values for its holes")
        return signature._query(judgment)
    statement = read_asked(signature, from_text(judgment, "judgment"), context, given)
    return by_rules.query_of(statement, rules)


def require_size(size: object) -> None:
    if not isinstance(size, int) or size < 0:
        raise InputError(f"a size is a whole number from 0, not {size!r}")


def _size(size: object, given: dict[str, object]) -> int | None:
    """A size is a number; anything else is the value of a hole that is called ?size."""
    if isinstance(size, int):
        require_size(size)
        return size
    if size is not None:
        given["size"] = size
    return None


def _engine(judgment: str | Goal, engine: str) -> str:
    """An option that the call leaves as it is may come with a goal of the paper."""
    own = getattr(judgment, "relation", None)
    return own.engine if isinstance(own, PaperJudgment) and engine == "rules" else engine


def _meter(judgment: str | Goal, budget: Budget) -> Meter:
    own = getattr(judgment, "relation", None)
    return Meter(
        own.budget if isinstance(own, PaperJudgment) and budget is DEFAULT_BUDGET else budget
    )


def query(
    signature: Signature | Loaded | None,
    judgment: str | Goal,
    /,
    *,
    context: str | Context = "",
    engine: QueryEngineName = "rules",
    size: int | None = None,
    rules: Calculus = paper,
    budget: Budget = DEFAULT_BUDGET,
    **given: object,
) -> Iterator[dict[Any, Any]]:
    r"""The distinct values of the holes, lazily; smallest first if there is no end to them.

    >>> from strictum import load
    >>> list(query(load("lambda"), r"|- \x^?k:exp. x : ?A"))
    [{'k': 'u', 'A': exp →ᵘ exp}, {'k': '1', 'A': exp →¹ exp}]
    """
    size, chosen = _size(size, given), _engine(judgment, engine)
    ask = partial(asked_for, signature, judgment, context, rules, given)
    if chosen == "functional":
        return _meter(judgment, budget).prepared(
            lambda: by_functions.answers(for_functions(ask(), size))
        )
    return _meter(judgment, budget).prepared(lambda: on_engine(chosen, ask()).answers(size))


def sample(
    signature: Signature | Loaded | None,
    judgment: str | Goal,
    /,
    *,
    size: int,
    seed: int | None = None,
    context: str | Context = "",
    rules: Calculus = paper,
    budget: Budget = DEFAULT_BUDGET,
    **given: object,
) -> Iterator[dict[Any, Any]]:
    """Random answers of one size, without end; each derivation is equally likely.

    If no answer has that size, there are none. Where they are too many to count, use `generate`.

    >>> from strictum import load
    >>> next(sample(load("lambda"), "|- ?M up exp", size=60))["M"].size
    60
    """
    require_size(size)
    ask = partial(asked_for, signature, judgment, context, rules, given)
    return _meter(judgment, budget).prepared(lambda: ask().samples(size, Random(seed)))


def generate(
    signature: Signature | Loaded | None,
    judgment: str | Goal,
    /,
    *,
    size: int,
    seed: int | None = None,
    context: str | Context = "",
    rules: Calculus = paper,
    budget: Budget = DEFAULT_BUDGET,
    **given: object,
) -> Iterator[dict[Any, Any]]:
    """Random ground answers of about a size, without end. Unlike `sample`, it does not count.

    >>> from strictum import load
    >>> answers = generate(load("lambda"), ".; .; x : exp |- ?M : exp", size=40, seed=0)
    >>> 30 <= next(answers)["M"].size <= 50
    True
    """
    require_size(size)
    ask = partial(asked_for, signature, judgment, context, rules, given)
    return _meter(judgment, budget).prepared(lambda: generated(ask(), size, Random(seed)))


def derive(
    signature: Signature | Loaded | None,
    judgment: str | Goal,
    /,
    *,
    context: str | Context = "",
    engine: Literal["rules", "kanren"] = "rules",
    size: int | None = None,
    rules: Calculus = paper,
    budget: Budget = DEFAULT_BUDGET,
    **given: object,
) -> Iterator[Derivation]:
    """Every derivation, lazily and once."""
    if engine not in ("rules", "kanren") and "?engine" in str(judgment):
        given["engine"], engine = engine, "rules"
    size, chosen = _size(size, given), _engine(judgment, engine)
    ask = partial(asked_for, signature, judgment, context, rules, given)
    return _meter(judgment, budget).prepared(lambda: on_engine(chosen, ask()).derivations(size))


def count(
    signature: Signature | Loaded | None,
    judgment: str | Goal,
    /,
    *,
    context: str | Context = "",
    engine: QueryEngineName = "rules",
    size: int | None = None,
    rules: Calculus = paper,
    budget: Budget = DEFAULT_BUDGET,
    **given: object,
) -> int:
    """The number of derivations, without building them.

    >>> from strictum import load
    >>> count(load("lambda"), ".; .; x : exp |- app x (app x x) : exp")
    3
    >>> count(load("lambda"), "|- ?M up exp", size=10)
    579
    """
    size, chosen = _size(size, given), _engine(judgment, engine)
    with _meter(judgment, budget).running():
        asked = asked_for(signature, judgment, context, rules, given)
        if chosen != "functional":
            return on_engine(chosen, asked).count(size)
        if not isinstance(asked.origin, Statement) and isinstance(judgment, Goal):
            return asked.count(size)
        return sum(by_functions.counts(for_functions(asked, size)))


def why_not(
    signature: Signature | Loaded | None,
    judgment: str | Goal,
    /,
    *,
    context: str | Context = "",
    rules: Calculus = paper,
    budget: Budget = DEFAULT_BUDGET,
    **given: object,
) -> str | None:
    """Why a judgment has no derivation, or `None` if it has one. In text, its inputs are given."""
    with _meter(judgment, budget).running():
        asked = asked_for(signature, judgment, context, rules, given)
        if isinstance(asked.origin, Statement) and not is_ground(asked.origin.inputs):
            raise InputError("only a judgment without holes in its inputs can be explained")
        asked.require_judgment()
        return None if asked.holds() else reasons.why_not(asked, UNICODE)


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
