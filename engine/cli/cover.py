"""strictum cover"""

from argparse import Namespace
from collections import Counter
from dataclasses import asdict
from typing import get_args

from strictum.calculus.notation.printer import show_name
from strictum.calculus.solving import engine_named
from strictum.cli.console import Console, Exit
from strictum.cli.programs import program_in
from strictum.core.errors import counted
from strictum.programs.coverage.report import Coverage, chosen, coverage_of, coverage_text
from strictum.programs.model import Question, Verdict


def run(options: Namespace, console: Console) -> Exit:
    program = program_in([*(options.signature or ()), *options.files], console)
    reports: dict[str, Coverage] = {}
    if program.read_otherwise:
        console.note(f"{program.read_otherwise}; this is read as in Teyjus", heading="warning")
    question = Question(options.all_inputs, options.closed, options.exhaustive)
    engine = engine_named(options.engine)
    for at, predicate in enumerate(predicates := chosen(program, options.predicate), 1):
        name = show_name(predicate.name, console.style)
        console.progress(doing := f"{name}, {at:,} of {len(predicates):,}")
        report = reports[predicate.name] = coverage_of(
            program,
            predicate,
            question,
            engine,
            console.meter(doing),
            console.style,
            explicit=options.json,
        )
        if not options.json:
            console.write_all(coverage_text(name, report, exhaustive=options.exhaustive))
    if options.json:
        console.json(
            {"predicates": {n: asdict(r, dict_factory=_given) for n, r in reports.items()}}
        )
    verdicts = Counter(report.verdict for report in reports.values())
    summary = ", ".join(f"{verdicts[verdict]} {verdict}" for verdict in get_args(Verdict))
    console.note(
        f"{counted(len(reports), 'predicate')}: {summary}"
        if reports
        else "the program declares no predicate"
    )
    if verdicts["missing"]:
        return Exit.FAILS
    if verdicts["skipped"] and (
        options.fail_on_skip or (options.predicate and not verdicts["unknown"])
    ):
        return Exit.BAD_INPUT
    return Exit.UNDECIDED if verdicts["unknown"] else Exit.HOLDS


def _given(fields: list[tuple[str, object]]) -> dict[str, object]:
    return {name: value for name, value in fields if value is not None}
