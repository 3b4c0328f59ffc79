"""Testing a rule that is claimed to be admissible."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from random import Random

from strictum.api.foreign import Loaded
from strictum.api.goals import require_variation
from strictum.core.budget import DEFAULT_BUDGET, Budget, Meter
from strictum.core.errors import InputError, warn
from strictum.notation.declarations import read_signature
from strictum.notation.sources import from_text
from strictum.proofs.refutations import Outcome, outcome_of
from strictum.relational.language.rules import Rule
from strictum.relational.language.variations import Calculus
from strictum.rules import paper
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
    rules: Calculus = paper,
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
        return _theorem_tested(signature, rule, require_variation(rules), seed, tests, budget)
    if isinstance(signature, Loaded) and isinstance(rule, str):
        if rules is not paper:
            warn("a program has its own clauses; rules is for a theorem of the paper")
        return signature._tested(rule, Quota.of(tests), Random(seed), Meter(budget))
    if rules is not paper:
        raise InputError("a conjecture names its own tables; rules is for a theorem of the paper")
    if not isinstance(rule, Rule):
        raise InputError(f"a conjecture is a Rule, not a {type(rule).__name__}")
    given = signature_for() if signature is None else signature
    return outcome_of(given, rule, Quota.of(tests), Random(seed), Meter(budget))


def _theorem_tested(
    signature: Signature | None,
    word: str,
    rules: Calculus,
    seed: int | None,
    tests: int | None,
    budget: Budget,
) -> Outcome:
    """A theorem with several parts has survived if each has. Otherwise the worst part counts."""
    from strictum.api.theorems import called, skipped, theorems_on

    parts, outcomes = called(word, theorems_on(rules)), list[Outcome]()
    for part in parts:
        over = signature or signature_for(part.number)
        if (outcome := skipped(part.number, over)) is None:
            outcome = outcome_of(over, part.rule, part.quota(tests), Random(seed), Meter(budget))
        if parts[1:] and outcome.reason:
            outcome = replace(outcome, reason=f"{part.title}: {outcome.reason}")
        if outcome.verdict == "refuted":
            return outcome
        outcomes.append(outcome)
    if others := [outcome for outcome in outcomes if not outcome]:
        return others[0]
    return replace(
        outcomes[0],
        reason="\n".join(outcome.reason for outcome in outcomes if outcome.reason),
        tests=sum(outcome.tests for outcome in outcomes),
        undecided=sum(outcome.undecided for outcome in outcomes),
        _is_thin=any(outcome._is_thin for outcome in outcomes),
        sizes=dict(sum((Counter(outcome.sizes) for outcome in outcomes), Counter[int]())),
        unfired=tuple(dict.fromkeys(rule for outcome in outcomes for rule in outcome.unfired)),
    )
