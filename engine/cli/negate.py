"""strictum negate"""

from argparse import Namespace

from strictum.calculus.solving import engine_named
from strictum.cli.console import Console, Exit
from strictum.cli.programs import program_in
from strictum.programs.languages.writing import negation_text


def run(options: Namespace, console: Console) -> Exit:
    program = program_in([*(options.signature or ()), *options.files], console)
    engine = engine_named(options.engine)
    with console.meter().running():
        text, warnings, _ = negation_text(
            program, options.predicate, engine, options.to, options.standalone, console.style
        )
    for warning in warnings:
        console.note(warning, heading="warning")
    if options.json:
        console.json({"language": options.to or program.language, "program": text})
    else:
        console.write_program(text)
    return Exit.HOLDS
