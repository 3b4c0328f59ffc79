"""strictum cover"""

from argparse import Namespace
from dataclasses import asdict

from strictum.cli.console import Console, Exit
from strictum.programs.coverage.report import chosen, coverage_of, coverage_text
from strictum.programs.languages.reading import read_program
from strictum.solving import engine_named


def run(options: Namespace, console: Console) -> Exit:
    program, engine, reports = read_program(options.files), engine_named(options.engine), {}
    for predicate in chosen(program, options.predicate):
        report = reports[predicate.name] = coverage_of(
            program,
            predicate,
            engine,
            console.meter(),
            console.style,
            explicit=options.json,
            all_inputs=options.all_inputs,
            closed=options.closed,
        )
        if not options.json:
            console.write_all(coverage_text(console.style.name(predicate.name), report))
    if options.json:
        given = {
            n: {k: v for k, v in asdict(r).items() if v is not None} for n, r in reports.items()
        }
        console.json({"predicates": given})
    elif not reports:
        console.note("the program declares no predicate")
    verdicts = {report.verdict for report in reports.values()}
    if "missing" in verdicts:
        return Exit.FAILS
    if "unknown" in verdicts:
        return Exit.UNDECIDED
    return Exit.BAD_INPUT if options.predicate and "skipped" in verdicts else Exit.HOLDS
