"""strictum falsify"""

from __future__ import annotations

from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import closing
from functools import partial
from random import Random
from typing import Any, NamedTuple, TypeAlias

from strictum.api.conjectures import sample_signature
from strictum.cli.arguments import THEOREM_TESTS, VARIATION_TESTS
from strictum.cli.console import Console, Exit, read_argument
from strictum.cli.programs import program_in
from strictum.cli.variations import listed, run_file, tables_in
from strictum.core.budget import Meter
from strictum.core.errors import InputError, suggestion
from strictum.core.jobs import mapped
from strictum.notation.styles import JSON, Style
from strictum.programs.languages.reading import signature_of
from strictum.programs.model import Program
from strictum.proofs.figures import is_variation
from strictum.proofs.refutations import Outcome, outcome_of
from strictum.relational.language.rules import Rule
from strictum.relational.language.variations import restated
from strictum.rules.theorems import PATTERNS, SIMPLE_TERMS, THEOREMS
from strictum.syntax.patterns import first_not_simple
from strictum.syntax.signatures import Signature
from strictum.testing.falsifying import Quota

Test: TypeAlias = Callable[[Random, Meter], Outcome] | Outcome


class _Report(NamedTuple):
    """An outcome, in a form that can leave its process."""

    verdict: str
    survived_with_unfired: bool
    text: str
    json: dict[str, object]


def run(options: Namespace, console: Console) -> Exit:
    program, style = options.signature and program_in(options.signature, console), console.style
    if options.goal is not None or (program and program.reader and not options.rules):
        tests = _of_program(program, options, style)
    else:
        tests = _of_tables(signature_of(program) if program else sample_signature(), options, style)

    def report_on(name: str) -> _Report:
        meter = console.meter(f"testing {name}") if options.jobs == 1 else Meter(console.budget)
        test = tests[name]
        outcome = test if isinstance(test, Outcome) else test(Random(options.seed), meter)
        unfired = bool(outcome and outcome.unfired)
        return _Report(outcome.verdict, unfired, outcome.text(style), _as_json(outcome, style))

    reports: dict[str, _Report] = {}
    with closing(mapped(report_on, list(tests), options.jobs)) as done:
        for name, report in zip(tests, done, strict=True):
            reports[name] = report
            if not options.json:
                console.write(f"{name}: {report.text}")
    verdicts = Counter(report.verdict for report in reports.values())
    if options.json:
        console.json({"conjectures": {name: report.json for name, report in reports.items()}})
    elif len(reports) > 1:
        summary = ", ".join(f"{count} {verdict}" for verdict, count in sorted(verdicts.items()))
        doubtful = sum(report.survived_with_unfired for report in reports.values())
        remark = f"; in {doubtful} that survived, a rule never fired" if doubtful else ""
        console.write(summary + remark)
    if "refuted" in verdicts:
        return Exit.FAILS
    if "untested" in verdicts:
        return Exit.UNDECIDED
    return Exit.BAD_INPUT if "skipped" in verdicts and options.conjecture else Exit.HOLDS


def _of_program(program: Program | None, options: Namespace, style: Style) -> dict[str, Test]:
    from strictum.programs.running.claims import claim_tested, theorem_tested
    from strictum.programs.running.spelling import Language

    if not program or options.rules or (options.goal is not None and options.conjecture):
        raise InputError("-g is a claim about the program -s, and takes no --rules or -p")
    language, cases = Language(program), Quota.of(options.tests)
    if options.goal is not None:
        claim = language.read(read_argument(options.goal, "claim"), "claim")
        return {"claim": partial(claim_tested, language, claim, cases, style=style)}
    theorems = program.reader.theorems() if program.reader else {}
    for name in options.conjecture or ():
        if name not in theorems:
            cause = "has no %mode" if name in program.predicates else "is no theorem"
            raise InputError(f"{name} {cause}{suggestion(name, theorems)}")
    if not (names := options.conjecture or [n for n in theorems if theorems[n].is_asserted]):
        raise InputError(
            "the program asserts no theorem; name a family with -p, or a claim with -g"
        )
    return {n: partial(theorem_tested, theorems[n], cases, style=style) for n in names}


def _of_tables(signature: Signature, options: Namespace, style: Style) -> dict[str, Test]:
    defined = run_file(options.rules)
    own = _own(defined, options.rules)
    conjectures = own or _theorems(defined, options.rules)
    skipped = {} if own else _outside_the_fragment(signature)
    usual = None if own else VARIATION_TESTS if options.rules else THEOREM_TESTS
    quota, tests = Quota.of(options.tests, usual), dict[str, Test]()
    for name in _chosen(options.conjecture, conjectures):
        test = partial(outcome_of, signature, conjectures[name], quota, style=style)
        tests[name if own else style.symbols(name)] = skipped.get(name, test)
    return tests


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
