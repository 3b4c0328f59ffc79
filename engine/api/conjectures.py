"""Testing a rule that is claimed to be admissible."""

from __future__ import annotations

from random import Random

from strictum.api.foreign import Loaded
from strictum.core.budget import DEFAULT_BUDGET, Budget, Meter
from strictum.core.errors import InputError
from strictum.notation.declarations import read_signature
from strictum.notation.sources import from_text
from strictum.proofs.refutations import Outcome, outcome_of
from strictum.relational.language.rules import Rule
from strictum.syntax.signatures import Signature
from strictum.testing.falsifying import Quota

# It is simple, each type has a term, and a strict variable of any type can be used.
_SAMPLE = """
    a : type.  b : type.
    k : a.  c : a -> a -> a.  f : b -> a.  m : b.  g : a -> b.  l : (a -> a) -> b.
"""
_LABELLED = "rel : (a ->1 a) -> a.  vac : (a ->0 a) -> b."


def signature_for(number: str = "") -> Signature:
    """For a test that is given none. From section 6 on, the theorems get labelled binders too."""
    return read_signature([from_text(_SAMPLE + _LABELLED * (number >= "6"), "signature")])


def falsify(
    signature: Signature | Loaded | None,
    rule: Rule | str,
    /,
    *,
    seed: int | None = 0,
    tests: int | None = None,
    budget: Budget = DEFAULT_BUDGET,
) -> Outcome:
    """Look for ground values of which the premises hold, while the conclusion has no answer.

    With a program for the signature, the rule may be a clause in the language of that.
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
    if isinstance(signature, Loaded) and isinstance(rule, str):
        return signature._tested(rule, Quota.of(tests), Random(seed), Meter(budget))
    if not isinstance(rule, Rule):
        raise InputError(f"a conjecture is a Rule, not a {type(rule).__name__}")
    given = signature_for() if signature is None else signature
    return outcome_of(given, rule, Quota.of(tests), Random(seed), Meter(budget))
