"""Testing a rule that is claimed to be admissible."""

from __future__ import annotations

from random import Random
from typing import TYPE_CHECKING

from strictum.api.foreign import Loaded, is_variation_given
from strictum.core.budget import DEFAULT_BUDGET, Budget, Meter
from strictum.core.errors import InputError, warn
from strictum.falsification.falsifying import Quota
from strictum.falsification.outcomes import Outcome, outcome_of
from strictum.relational.language.rules import Rule
from strictum.relational.language.variations import Calculus

if TYPE_CHECKING:
    from strictum.calculus.syntax.signatures import Signature


def falsify(
    signature: Signature | Loaded | None,
    rule: Rule | str,
    /,
    *,
    seed: int | None = 0,
    tests: int | None = None,
    rules: Calculus | None = None,
    budget: Budget = DEFAULT_BUDGET,
) -> Outcome:
    """Look for ground values of which the premises hold, while the conclusion has no answer.

    Text is the number or name of a theorem of the paper, which is tested on the `rules`.
    With a program for the signature, it is a clause in the language of that.
    Unless `tests` is given, it tries 2,000 cases or 100 for each rule, and more if some never fire.

    >>> from kanren import membero
    >>> from strictum import Rule, metas
    >>> (x,) = metas("x")
    >>> outcome = falsify(None, Rule("few", membero(x, (1, 2, 3)), conclusion=membero(x, (1, 2))))
    >>> outcome.verdict, outcome.counterexample[x]
    ('refuted', 3)
    """
    if tests is not None and (not isinstance(tests, int) or tests < 1):
        raise InputError(f"tests is a whole number from 1, not {tests!r}")
    if isinstance(rule, str) and not isinstance(signature, Loaded):
        from strictum.api.calculus.theorems import theorem_tested

        return theorem_tested(signature, rule, rules, seed, tests, budget)
    if isinstance(signature, Loaded) and isinstance(rule, str):
        if is_variation_given(rules):
            warn("a program has its own clauses; rules is for a theorem of the paper")
        return signature._tested(rule, Quota.of(tests), Random(seed), Meter(budget))
    if is_variation_given(rules):
        raise InputError("a conjecture names its own tables; rules is for a theorem of the paper")
    if not isinstance(rule, Rule):
        raise InputError(f"a conjecture is a Rule, not a {type(rule).__name__}")
    from strictum.calculus.notation.declarations import signature_for

    given = signature_for() if signature is None else signature
    return outcome_of(given, rule, Quota.of(tests), Random(seed), Meter(budget))
