"""strictum negate"""

from argparse import Namespace

from strictum.cli.console import Console, Exit
from strictum.programs.languages.reading import read_program
from strictum.programs.languages.writing import negation_text
from strictum.solving import engine_named


def run(options: Namespace, console: Console) -> Exit:
    program, engine = read_program(options.files), engine_named(options.engine)
    with console.meter().running():
        text = negation_text(
            program, options.predicate, engine, options.to, options.standalone, console.style
        )
    if options.json:
        console.json({"language": options.to or program.language, "program": text})
    else:
        console.write_program(text)
    return Exit.HOLDS
