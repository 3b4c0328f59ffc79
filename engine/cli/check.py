"""strictum check"""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial

from strictum.calculus.documents.saved import check_saved
from strictum.cli.console import Console, Exit, read_argument
from strictum.cli.programs import program_in
from strictum.cli.variations import read_tables
from strictum.core.errors import counted
from strictum.programs.languages.reading import signature_of
from strictum.programs.model import Program
from strictum.relational.language.judgments import Judgment


def _tables(program: Program, goal: str | None) -> Sequence[Judgment]:
    from strictum.programs.running.loaded import LogicProgram

    return LogicProgram(program)._tables_for(goal)


def run(options: Namespace, console: Console) -> Exit:
    program = program_in(options.signature, console) if options.signature else None
    signature = signature_of(program) if program else None
    file = options.file if options.file == "-" else "@" + options.file.removeprefix("@")
    source = read_argument(file, "derivation")
    tables = list(read_tables(options.rules).values())
    with console.meter().running():
        count, wrong = check_saved(
            source, signature, tables, partial(_tables, program) if program else None
        )
    if options.json:
        console.json(
            {"valid": not wrong, "count": count} | ({"step": asdict(wrong)} if wrong else {})
        )
    elif wrong:
        step = ".".join(map(str, wrong.path))
        console.write(f"{source.name}:{wrong.line}: step {step} is wrong: {wrong.reason}")
        console.write(f"  {wrong.conclusion}")
    else:
        console.write(f"valid: {counted(count, 'derivation')}")
    return Exit.FAILS if wrong else Exit.HOLDS
