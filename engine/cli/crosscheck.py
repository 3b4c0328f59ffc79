"""strictum crosscheck"""

import shlex
from argparse import Namespace
from dataclasses import asdict, replace
from random import Random

from strictum.calculus.crosschecking.comparison import can_compare, disagreement
from strictum.calculus.crosschecking.runner import (
    CrosscheckReport,
    crosscheck,
    describe,
    unfired_changes,
)
from strictum.calculus.notation.asking import read_asked
from strictum.calculus.solving import engine_named
from strictum.calculus.syntax.signatures import Signature
from strictum.cli.console import Console, Exit, read_argument
from strictum.cli.programs import program_in, signature_in
from strictum.cli.variations import read_variation
from strictum.core.errors import InputError, counted
from strictum.relational.language.variations import Calculus

_SHOWN = 3


def run(options: Namespace, console: Console) -> Exit:
    if options.predicate is not None:
        return _against_negation(options, console)
    signature = signature_in(options.signature, console)
    rules = read_variation(options.rules)
    if options.judgment is None:
        report = crosscheck(
            signature,
            seed=options.seed,
            cases=options.cases,
            rules=rules,
            budget=console.budget,
            jobs=options.jobs,
            progress=lambda done: console.progress(f"{done:,} of {options.cases:,} cases"),
        )
    else:
        report = _one_case(signature, options.judgment, rules, console)
    if options.rules:
        flag = f" --rules {shlex.quote(options.rules)}"
        report.disagreements = [replace(d, command=d.command + flag) for d in report.disagreements]
    fired = {console.style.rule(rule): count for rule, count in report.fired.items()}
    untried = list(map(console.style.rule, report.untried))
    if options.json:
        disagreements = [asdict(found) for found in report.disagreements]
        summary = {"cases": report.cases, "disagreements": disagreements}
        console.json(summary | {"undecided": report.undecided, "fired": fired, "untried": untried})
    else:
        if not (options.rules and report.disagreements):
            console.write_all(f"{count:9,}  {rule}" for rule, count in fired.items())
        for found in report.disagreements[: 1 if options.rules else _SHOWN]:
            if options.rules:
                console.write(f"the smallest judgment found to differ: {found.judgment}", end="")
            console.write(f"\ndisagreement: {found.difference}\n  {found.command}")
        console.write_all(f"undecided: {judgment}" for judgment in report.undecided)
        console.write(
            f"{counted(report.cases, 'case')}, {counted(len(report.disagreements), 'disagreement')}"
        )
    if untried:
        console.note(f"no case has used a changed rule: {', '.join(untried)}", heading="undecided")
    is_undecided = report.undecided or untried
    return Exit.FAILS if report.disagreements else Exit.UNDECIDED if is_undecided else Exit.HOLDS


def _against_negation(options: Namespace, console: Console) -> Exit:
    from strictum.programs.running.complementing import compared, with_negation

    if not options.signature or options.rules or options.judgment:
        raise InputError("-p names a predicate of the program -s, and takes no --rules or judgment")
    program, random = program_in(options.signature, console), Random(options.seed)
    with console.meter().running():
        program, names = with_negation(program, options.predicate, engine_named("functional"))
    found = compared(program, names, options.cases, random, console.meter(), console.style)
    difference = "both {} and {} hold" if found.both else "neither {} nor {} holds"
    disagreements = (
        [{"judgment": found.goal, "difference": difference.format(*names)}] if found.goal else []
    )
    if options.json:
        summary = {"cases": found.cases, "disagreements": disagreements, "held": found.held}
        console.json(summary | {"undecided": found.undecided})
    else:
        console.write_all(
            "disagreement: {difference}\n  {judgment}".format(**d) for d in disagreements
        )
        console.write_all(f"undecided: {goal}" for goal in found.undecided[:_SHOWN])
        console.write(
            f"{counted(found.cases, 'case')}, of which {names[0]} holds in {found.held}; "
            + (f"{len(found.undecided)} undecided; " if found.undecided else "")
            + counted(len(disagreements), "disagreement")
        )
    if found.limit:
        console.note(str(found.limit), heading="undecided")
    is_undecided = found.limit or found.undecided
    return Exit.FAILS if found.goal else Exit.UNDECIDED if is_undecided else Exit.HOLDS


def _one_case(
    signature: Signature | None, judgment: str, rules: Calculus, console: Console
) -> CrosscheckReport:
    source = read_argument(judgment, "judgment")
    statement, report = read_asked(signature, source), CrosscheckReport(cases=1)
    if not can_compare(statement, rules):
        raise InputError("only the rules can fill these holes, so there is nothing to compare")
    with console.meter().running():
        if difference := disagreement(statement, report.fired, rules):
            report.disagreements.append(describe(statement.signature, source.text, difference))
        else:
            report.untried = unfired_changes(rules, report.fired)
    return report
