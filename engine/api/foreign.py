"""What the general API needs of the paper and of logic programs, so that it need load neither."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from random import Random
from typing import TYPE_CHECKING, Protocol, runtime_checkable

from strictum.core.budget import Budget, Meter
from strictum.core.errors import InputError
from strictum.falsification.falsifying import Quota
from strictum.falsification.outcomes import Outcome
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Condition, Values
from strictum.relational.language.variations import Calculus
from strictum.relational.queries import Query

if TYPE_CHECKING:
    from strictum.calculus.syntax.contexts import Context


class WithOptions(Condition):
    """A judgment of the paper, as a goal such as `typing(signature, …)` has it."""

    engine: str
    budget: Budget

    def query(self, arguments: Values, context: str | Context, rules: object) -> Query:
        raise NotImplementedError


@runtime_checkable
class Loaded(Protocol):
    """What `load_program` gives."""

    def _query(self, goal: str) -> Query: ...

    def _tested(self, claim: str, quota: Quota, random: Random, meter: Meter) -> Outcome: ...

    def _tables_for(self, goal: str | None) -> Sequence[Judgment]: ...


def require_variation(rules: object) -> Calculus:
    """The tables that the option `rules` asks for. By default they are the paper's."""
    from strictum.rules import paper

    if rules is None:
        return paper
    if not isinstance(rules, Calculus):
        raise InputError("rules is a variation of the paper, as in vary(paper, drop=['Con'])")
    return rules


def is_variation_given(rules: object) -> bool:
    """Whether the option `rules` asks for anything but the paper's own tables."""
    return rules is not None and require_variation(rules) is not require_variation(None)


def on_engine(engine: str, asked: Query) -> Query:
    if engine not in ("rules", "kanren"):
        raise InputError(f"the engine {engine} cannot do this; choose rules or kanren")
    return replace(asked, thin=engine == "kanren")
