"""strictum falsify"""

from __future__ import annotations

from argparse import Namespace
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from functools import partial
from random import Random
from typing import NamedTuple

from strictum.api.calculus.theorems import skipped
from strictum.calculus.notation.declarations import signature_for
from strictum.calculus.syntax.signatures import Signature
from strictum.cli.conjectures import chosen, conjectures_in
from strictum.cli.console import Console, Exit, read_argument
from strictum.cli.programs import program_in
from strictum.cli.variations import run_file
from strictum.core.budget import Meter
from strictum.core.errors import InputError, suggestion
from strictum.core.jobs import mapped
from strictum.documents.notation.styles import Style
from strictum.falsification.falsifying import Quota
from strictum.falsification.outcomes import Outcome, outcome_of
from strictum.programs.languages.reading import signature_of
from strictum.programs.model import Program


class _Named(NamedTuple):
    """A test, or its outcome if it is skipped. The `title` has the paper's `number`, if any."""

    title: str
    test: Callable[[Random, Meter], Outcome] | Outcome
    number: str = ""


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
        tests = _of_tables(signature_of(program) if program else None, options, style)

    def report_on(name: str) -> _Report:
        meter = console.meter(f"testing {name}") if options.jobs == 1 else Meter(console.budget)
        _, test, number = tests[name]
        outcome = test if isinstance(test, Outcome) else test(Random(options.seed), meter)
        unfired = bool(outcome and outcome.unfired)
        json = _as_json(outcome, style) | ({"number": number} if number else {})
        return _Report(outcome.verdict, unfired, outcome.text(style), json)

    reports: dict[str, _Report] = {}
    with closing(mapped(report_on, list(tests), options.jobs)) as done:
        for name, report in zip(tests, done, strict=True):
            reports[name] = report
            if not options.json:
                console.write(f"{tests[name].title}: {report.text}")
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


def _of_program(program: Program | None, options: Namespace, style: Style) -> dict[str, _Named]:
    from strictum.programs.running.claims import claim_tested, theorem_tested
    from strictum.programs.running.spelling import Language

    if not program or options.rules or (options.goal is not None and options.conjecture):
        raise InputError("-g is a claim about the program -s, and takes no --rules or -p")
    language, cases = Language(program), Quota.of(options.tests)
    if options.goal is not None:
        claim = language.read(read_argument(options.goal, "claim"), "claim")
        return {
            "claim": _Named("claim", partial(claim_tested, language, claim, cases, style=style))
        }
    theorems = program.reader.theorems() if program.reader else {}
    for name in options.conjecture or ():
        if name not in theorems:
            cause = "has no %mode" if name in program.predicates else "is no theorem"
            raise InputError(f"{name} {cause}{suggestion(name, theorems)}")
    if not (names := options.conjecture or [n for n in theorems if theorems[n].is_asserted]):
        raise InputError(
            "the program asserts no theorem; name a family with -p, or a claim with -g"
        )
    return {n: _Named(n, partial(theorem_tested, theorems[n], cases, style=style)) for n in names}


def _of_tables(signature: Signature | None, options: Namespace, style: Style) -> dict[str, _Named]:
    tests: dict[str, _Named] = {}
    conjectures = conjectures_in(run_file(options.rules), options.rules)
    for conjecture in chosen(options.conjecture, conjectures):
        rule, number = conjecture
        over = signature or signature_for(number)
        test = partial(outcome_of, over, rule, conjecture.quota(options.tests), style=style)
        spell = style.symbols if number else str
        outcome = skipped(number, over)
        tests[spell(rule.name)] = _Named(
            spell(conjecture.title), test if outcome is None else outcome, number
        )
    return tests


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
