"""Conjectures by their names, and the paper's theorems also by their numbers."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from strictum.core.budget import THEOREM_TESTS, VARIATION_TESTS
from strictum.core.errors import InputError, suggestion
from strictum.notation.styles import JSON
from strictum.proofs.refutations import Outcome, varied_figures
from strictum.relational.language.rules import Rule
from strictum.relational.language.variations import Calculus, restated
from strictum.rules.theorems import JOINED, THEOREMS
from strictum.syntax.patterns import first_not_strict
from strictum.syntax.signatures import Signature
from strictum.testing.falsifying import Quota

_PART = re.compile(r"([^ -~]|, (only )?if)$")


class Conjecture(NamedTuple):
    """One of the paper has a `number`: its own, or else that of its section."""

    rule: Rule
    number: str = ""

    @property
    def title(self) -> str:
        return f"{'§' * self.number.isdigit()}{self.number} {self.rule.name}".strip()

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
