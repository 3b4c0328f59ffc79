"""Hypothesis strategies that draw the answers of a judgment.

Hypothesis draws a seed, which gives a random derivation, and then a number for each step of
that. A small number cuts the step down, so Hypothesis shrinks the derivation by shrinking its
numbers. A descent along what remains gives the example, which therefore always holds.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from itertools import chain, repeat
from random import Random
from typing import TYPE_CHECKING

from strictum.api.asking import asked_for, require_size
from strictum.core.budget import DEFAULT_BUDGET, Budget, Meter
from strictum.falsification.choosers import Following
from strictum.falsification.descent import Case
from strictum.falsification.generating import Draws, named
from strictum.falsification.shrinking import edited
from strictum.relational.language.rules import Goal
from strictum.relational.language.variations import Calculus
from strictum.relational.queries import NamedAnswer

if TYPE_CHECKING:
    from strictum.calculus.syntax.contexts import Context
    from strictum.calculus.syntax.signatures import Signature

try:
    from hypothesis import strategies as st
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "strictum.strategies needs Hypothesis: install Strictum with its extra, as .[hypothesis]",
        name=error.name,
    ) from None

__all__ = ["answers"]

_PARTS_PER_NODE, _MOST_PARTS = 6, 1024  # Hypothesis refuses to draw far more bytes.
_KEEP = 255  # Nearly every byte leaves a part as it is.


def answers(
    signature: Signature | None,
    judgment: str | Goal,
    /,
    *,
    size: int = 24,
    context: str | Context = "",
    rules: Calculus | None = None,
    budget: Budget = DEFAULT_BUDGET,
    **given: object,
) -> st.SearchStrategy[NamedAnswer]:
    """What `generate` yields, up to roughly this size. Each example has the whole budget.

    >>> from hypothesis import find
    >>> from strictum import load
    >>> find(answers(load("lambda"), "x : exp |- ?M up exp"), lambda answer: answer["M"].size > 1)
    {'M': lam (λyᵘ:exp. x)¹}
    """
    require_size(size)
    query = asked_for(signature, judgment, context, rules, given)
    draws = Draws(query)

    def solved(search: Callable[[], Case | None]) -> Case | None:
        draws.descent.patience = 1  # An example must not depend on those before it.
        with Meter(budget).running():
            return search()

    @lru_cache(maxsize=16)
    def generated(fuel: int, seed: int) -> Case | None:
        return solved(lambda: draws.at_random(fuel, Random(seed)))

    # Hypothesis copies one draw over another of its kind. Here that would repeat the example.
    fuels, seeds = st.sampled_from(range(size // 2 + 1)), st.integers(0, 2**32)
    parts = min(_PARTS_PER_NODE * size, _MOST_PARTS)
    edits = st.binary(min_size=parts, max_size=parts)

    @st.composite
    def answer(draw: st.DrawFn) -> NamedAnswer:
        case = generated(draw(fuels), draw(seeds))
        assert case
        assert case.root
        choices, numbers = case.root.choices(), chain(draw(edits), repeat(_KEEP))
        if (smaller := edited(choices, numbers.__next__)) is not choices:
            case = solved(lambda: draws.first(iter([Following(smaller)]))) or case
        return named(query, case.values)

    return st.deferred(lambda: answer() if generated(0, 0) else st.nothing())
