"""The conjectures that a command is about: those of a file, or else the paper's theorems."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from strictum.api.calculus.theorems import Conjecture, called, theorems_on
from strictum.calculus.documents.commentary import is_variation
from strictum.cli.variations import listed, tables_in
from strictum.core.errors import InputError
from strictum.relational.language.rules import Rule


def conjectures_in(defined: Mapping[str, object], file: str | None) -> list[Conjecture]:
    return _own(defined, file) or _theorems(defined, file)


def _own(defined: Mapping[str, object], file: str | None) -> list[Conjecture]:
    conjectures: dict[str, Rule] = {}
    for rule in listed(defined.get("conjectures") or []):
        if not isinstance(rule, Rule):
            raise InputError(
                f"{file}: conjectures is a list of rules, not of {type(rule).__name__}s"
            )
        if conjectures.setdefault(str(rule.name), rule) is not rule:
            raise InputError(f"{file}: two conjectures are called {rule.name}")
    return list(map(Conjecture, conjectures.values()))


def _theorems(defined: Mapping[str, object], file: str | None) -> list[Conjecture]:
    if "rules" not in defined or not is_variation(rules := tables_in(defined, file)):
        raise InputError(f"{file} must set conjectures to a list of rules, or rules to a variation")
    return theorems_on(rules)


def chosen(asked: Iterable[str] | None, conjectures: Sequence[Conjecture]) -> list[Conjecture]:
    found = [each for word in asked or () for each in called(word, conjectures)]
    return list(dict.fromkeys(found or conjectures))
