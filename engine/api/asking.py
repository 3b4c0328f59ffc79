"""Asking judgments. Each takes its holes' values, where they are known, as keywords.

A judgment is text or a goal, of the paper or of one's own table. The holes of a goal are its
variables. Without a signature, the types that a text names count as declared. With a program in
its place, a text is a goal in the language of that.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from random import Random
from typing import TYPE_CHECKING, Literal, TypeAlias

from strictum.api.foreign import Loaded, WithOptions, is_variation_given, on_engine
from strictum.core.budget import DEFAULT_BUDGET, Budget, Meter
from strictum.core.errors import InputError
from strictum.core.nodes import is_ground
from strictum.documents.explaining import why_not as reasons
from strictum.documents.notation.styles import UNICODE
from strictum.falsification.generating import generated
from strictum.relational.language.rules import Goal
from strictum.relational.language.variations import Calculus
from strictum.relational.queries import NamedAnswer, Query
from strictum.relational.results.derivations import Derivation

if TYPE_CHECKING:
    from strictum.calculus.syntax.contexts import Context
    from strictum.calculus.syntax.signatures import Signature

QueryEngineName: TypeAlias = Literal["rules", "functional", "kanren"]


def asked_for(
    signature: Signature | Loaded | None,
    judgment: str | Goal,
    context: str | Context,
    rules: object,
    given: dict[str, object],
) -> Query:
    """`rules` that are no calculus are the value of a hole that is called ?rules."""
    if not isinstance(rules, Calculus | None) and "?rules" in str(judgment):
        given, rules = given | {"rules": rules}, None
    if isinstance(judgment, Goal) and isinstance(own := judgment.relation, WithOptions):
        if given:
            raise InputError(f"a goal takes its values as arguments, and not as {min(given)}=")
        return own.query(judgment.arguments, context, rules)
    if not isinstance(judgment, str):
        if is_variation_given(rules):
            raise InputError("a goal names its own table; rules is for a judgment in text")
        return Query.of(judgment, signature)
    if isinstance(signature, Loaded):
        if is_variation_given(rules) or given or context:
            raise InputError("a goal of a program takes no context, rules or values for its holes")
        return signature._query(judgment)
    from strictum.api.calculus.goals import text_query

    return text_query(signature, judgment, context, rules, given)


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
    return own.engine if isinstance(own, WithOptions) and engine == "rules" else engine


def _meter(judgment: str | Goal, budget: Budget) -> Meter:
    own = getattr(judgment, "relation", None)
    return Meter(
        own.budget if isinstance(own, WithOptions) and budget is DEFAULT_BUDGET else budget
    )


def query(
    signature: Signature | Loaded | None,
    judgment: str | Goal,
    /,
    *,
    context: str | Context = "",
    engine: QueryEngineName = "rules",
    size: int | None = None,
    rules: Calculus | None = None,
    budget: Budget = DEFAULT_BUDGET,
    **given: object,
) -> Iterator[NamedAnswer]:
    r"""The distinct values of the holes, lazily; smallest first if there is no end to them.

    >>> from strictum import load
    >>> list(query(load("lambda"), r"|- \x^?k:exp. x : ?A"))
    [{'k': 'u', 'A': exp →ᵘ exp}, {'k': '1', 'A': exp →¹ exp}]
    """
    size, chosen = _size(size, given), _engine(judgment, engine)
    ask = partial(asked_for, signature, judgment, context, rules, given)
    if chosen == "functional":
        from strictum.api.calculus.goals import answers_by_functions

        return _meter(judgment, budget).prepared(lambda: answers_by_functions(ask(), size))
    return _meter(judgment, budget).prepared(lambda: on_engine(chosen, ask()).answers(size))


def sample(
    signature: Signature | Loaded | None,
    judgment: str | Goal,
    /,
    *,
    size: int,
    seed: int | None = None,
    context: str | Context = "",
    rules: Calculus | None = None,
    budget: Budget = DEFAULT_BUDGET,
    **given: object,
) -> Iterator[NamedAnswer]:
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
    rules: Calculus | None = None,
    budget: Budget = DEFAULT_BUDGET,
    **given: object,
) -> Iterator[NamedAnswer]:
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
    rules: Calculus | None = None,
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
    rules: Calculus | None = None,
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
        if asked.origin is None:
            return asked.count(size)
        from strictum.api.calculus.goals import count_by_functions

        return count_by_functions(asked, size)


def why_not(
    signature: Signature | Loaded | None,
    judgment: str | Goal,
    /,
    *,
    context: str | Context = "",
    rules: Calculus | None = None,
    budget: Budget = DEFAULT_BUDGET,
    **given: object,
) -> str | None:
    """Why a judgment has no derivation, or `None` if it has one. In text, its inputs are given."""
    with _meter(judgment, budget).running():
        asked = asked_for(signature, judgment, context, rules, given)
        if not is_ground(getattr(asked.origin, "inputs", ())):
            raise InputError("only a judgment without holes in its inputs can be explained")
        asked.require_judgment()
        return None if asked.holds() else reasons.why_not(asked, UNICODE)
