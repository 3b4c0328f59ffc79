"""Conjectures by their names, and the paper's theorems also by their numbers."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from random import Random
from typing import NamedTuple

from strictum.api.foreign import require_variation
from strictum.calculus.notation.declarations import signature_for
from strictum.calculus.syntax.patterns import first_not_strict
from strictum.calculus.syntax.signatures import Signature
from strictum.core.budget import THEOREM_TESTS, VARIATION_TESTS, Budget, Meter
from strictum.core.errors import InputError, suggestion
from strictum.documents.notation.styles import JSON
from strictum.falsification.falsifying import Quota
from strictum.falsification.outcomes import Outcome, outcome_of, varied_figures
from strictum.relational.language.rules import Rule
from strictum.relational.language.variations import Calculus, restated
from strictum.rules.metatheory.theorems import JOINED, THEOREMS

_PART = re.compile(r"([^ -~]|, (only )?if)$")


class Conjecture(NamedTuple):
    """One of the paper has a `number`: its own, or else that of its section."""

    rule: Rule
    number: str = ""

    @property
    def title(self) -> str:
        return f"{'§' if self.number.isdigit() else ''}{self.number} {self.rule.name}".strip()

    def quota(self, tests: int | None) -> Quota:
        """A theorem that no changed rule bears on is still the paper's, and needs few cases."""
        if not self.number:
            return Quota.of(tests)
        return Quota.of(tests, VARIATION_TESTS if varied_figures(self.rule) else THEOREM_TESTS)


def theorems_on(rules: Calculus) -> list[Conjecture]:
    return [Conjecture(restated(theorem, rules), theorem.number) for theorem in THEOREMS]


def called(word: str, conjectures: Sequence[Conjecture]) -> list[Conjecture]:
    """A name also stands for its parts, as weakening does for weakeningᵘ and weakening⁰."""
    named = {str(each.rule.name): each for each in conjectures}
    numbers = JOINED.get(word, [word.removeprefix("§")])
    found = (
        [named[name] for name in named if word in (name, JSON.symbols(name))]
        or [named[name] for name in named if _PART.sub("", name) == word]
        or [c for c in conjectures if c.number and (c.number in numbers or c.number[0] in numbers)]
    )
    if not found:
        is_number = word[:1].isdigit() and conjectures[0].number
        hint = "; strictum rules theorems lists them" if is_number else suggestion(word, named)
        raise InputError(f"there is no conjecture {word}{hint}")
    return found


def skipped(number: str, signature: Signature) -> Outcome | None:
    """The outcome of a theorem that is not about such a signature."""
    if number and not signature.types:
        raise InputError("the signature declares no type, so there is nothing to test")
    if number >= "6" and (culprit := first_not_strict(signature.constants.items())):
        return Outcome("skipped", f"it is about strict heads, and {culprit[0]} is not simple")
    return None


def theorem_tested(
    signature: Signature | None,
    word: str,
    rules: object,
    seed: int | None,
    tests: int | None,
    budget: Budget,
) -> Outcome:
    """A theorem with several parts has survived if each has. Otherwise the worst part counts."""
    parts, outcomes = called(word, theorems_on(require_variation(rules))), list[Outcome]()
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
