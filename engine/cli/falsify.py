"""strictum falsify"""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Mapping
from random import Random
from typing import Any

from toolz import groupby

from strictum.api.conjectures import sample_signature
from strictum.cli.arguments import THEOREM_TESTS
from strictum.cli.console import Console, Exit
from strictum.cli.programs import signature_in
from strictum.cli.variations import listed, run_file, tables_in
from strictum.core.budget import DEFAULT_TESTS
from strictum.core.errors import InputError, suggestion
from strictum.notation.styles import JSON, Style
from strictum.proofs.figures import is_variation
from strictum.proofs.refutations import Outcome, outcome_of
from strictum.relational.language.rules import Rule
from strictum.relational.language.variations import restated
from strictum.rules.theorems import PATTERNS, SIMPLE_TERMS, THEOREMS
from strictum.syntax.patterns import first_not_simple
from strictum.syntax.signatures import Signature


def run(options: Namespace, console: Console) -> Exit:
    signature = signature_in(options.signature, console) or sample_signature()
    defined, style = run_file(options.rules), console.style
    own = _own(defined, options.rules)
    conjectures = own or _theorems(defined, options.rules)
    skipped = {} if own else _outside_the_fragment(signature)
    tests = options.tests or (DEFAULT_TESTS if own else THEOREM_TESTS)
    outcomes: dict[str, Outcome] = {}
    for name in _chosen(options.conjecture, conjectures):
        meter, random = console.meter(f"testing {name}"), Random(options.seed)
        outcome = skipped.get(name) or outcome_of(
            signature, conjectures[name], tests, random, meter, style
        )
        outcomes[name if own else style.symbols(name)] = outcome
        if not options.json:
            console.write(f"{name}: {outcome.text(style)}")
    verdicts = groupby(lambda outcome: outcome.verdict, outcomes.values())
    if options.json:
        console.json({"conjectures": {name: _as_json(o, style) for name, o in outcomes.items()}})
    elif len(outcomes) > 1:
        console.write(
            ", ".join(f"{len(its)} {verdict}" for verdict, its in sorted(verdicts.items()))
        )
    if "refuted" in verdicts:
        return Exit.FAILS
    if "untested" in verdicts:
        return Exit.UNDECIDED
    return Exit.BAD_INPUT if "skipped" in verdicts and options.conjecture else Exit.HOLDS


def _own(defined: Mapping[str, Any], file: str | None) -> dict[str, Rule]:
    conjectures: dict[str, Rule] = {}
    for rule in listed(defined.get("conjectures") or []):
        if not isinstance(rule, Rule):
            raise InputError(
                f"{file}: conjectures is a list of rules, not of {type(rule).__name__}s"
            )
        if conjectures.setdefault(str(rule.name), rule) is not rule:
            raise InputError(f"{file}: two conjectures are called {rule.name}")
    return conjectures


def _theorems(defined: Mapping[str, Any], file: str | None) -> dict[str, Rule]:
    if "rules" not in defined or not is_variation(rules := tables_in(defined, file)):
        raise InputError(f"{file} must set conjectures to a list of rules, or rules to a variation")
    return {theorem.name: restated(theorem, rules) for theorem in THEOREMS}


def _outside_the_fragment(signature: Signature) -> dict[str, Outcome]:
    if not signature.types:
        raise InputError("the signature declares no type, so there is nothing to test")
    if not (culprit := first_not_simple(signature.constants.items())):
        return {}
    outcome = Outcome("skipped", f"it is about simple signatures, and {culprit[0]} is not simple")
    return {theorem.name: outcome for theorem in (*SIMPLE_TERMS, *PATTERNS)}


def _chosen(asked: list[str] | None, conjectures: Mapping[str, Rule]) -> list[str]:
    """A name also stands for its parts, as weakening does for weakeningᵘ and weakening⁰."""
    chosen: list[str] = []
    for name in asked or conjectures:
        exact = [other for other in conjectures if name in (other, JSON.symbols(other))]
        parts = [other for other in conjectures if other[:-1] == name and not other[-1].isascii()]
        if not (exact or parts):
            raise InputError(f"there is no conjecture {name}{suggestion(name, conjectures)}")
        chosen += exact or parts
    return list(dict.fromkeys(chosen))


def _as_json(outcome: Outcome, style: Style) -> dict[str, object]:
    return {
        "verdict": outcome.verdict,
        "counterexample": None if outcome.counterexample is None else outcome.shown(style),
        "tests": outcome.tests,
        "reason": outcome.reason,
        "undecided": outcome.undecided,
        "sizes": outcome.sizes,
        "unfired": outcome.unfired_names(style),
    }
