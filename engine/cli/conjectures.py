"""The conjectures that a command is about: those of a file, or else the paper's theorems."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from strictum.cli.variations import listed, tables_in
from strictum.core.errors import InputError, suggestion
from strictum.notation.styles import JSON
from strictum.proofs.figures import is_variation
from strictum.relational.language.rules import Rule
from strictum.relational.language.variations import restated
from strictum.rules.theorems import JOINED, THEOREMS

_PART = re.compile(r"([^ -~]|, (only )?if)$")


class Conjecture(NamedTuple):
    """One of the paper has a `number`: its own, or else that of its section."""

    rule: Rule
    number: str = ""

    @property
    def title(self) -> str:
        return f"{'§' * self.number.isdigit()}{self.number} {self.rule.name}".strip()


def conjectures_in(defined: Mapping[str, Any], file: str | None) -> list[Conjecture]:
    return _own(defined, file) or _theorems(defined, file)


def _own(defined: Mapping[str, Any], file: str | None) -> list[Conjecture]:
    conjectures: dict[str, Rule] = {}
    for rule in listed(defined.get("conjectures") or []):
        if not isinstance(rule, Rule):
            raise InputError(
                f"{file}: conjectures is a list of rules, not of {type(rule).__name__}s"
            )
        if conjectures.setdefault(str(rule.name), rule) is not rule:
            raise InputError(f"{file}: two conjectures are called {rule.name}")
    return list(map(Conjecture, conjectures.values()))


def _theorems(defined: Mapping[str, Any], file: str | None) -> list[Conjecture]:
    if "rules" not in defined or not is_variation(rules := tables_in(defined, file)):
        raise InputError(f"{file} must set conjectures to a list of rules, or rules to a variation")
    return [Conjecture(restated(theorem, rules), theorem.number) for theorem in THEOREMS]


def chosen(asked: Iterable[str] | None, conjectures: Sequence[Conjecture]) -> list[Conjecture]:
    found = [each for word in asked or () for each in _called(word, conjectures)]
    return list(dict.fromkeys(found or conjectures))


def _called(word: str, conjectures: Sequence[Conjecture]) -> list[Conjecture]:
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
