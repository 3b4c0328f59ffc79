"""strictum check"""

from argparse import Namespace
from dataclasses import asdict

from strictum.cli.console import Console, Exit, read_argument
from strictum.cli.programs import signature_in
from strictum.cli.variations import read_tables
from strictum.core.errors import counted
from strictum.proofs.saved import check_saved


def run(options: Namespace, console: Console) -> Exit:
    signature = signature_in(options.signature, console)
    file = options.file if options.file == "-" else "@" + options.file.removeprefix("@")
    source = read_argument(file, "derivation")
    tables = list(read_tables(options.rules).values())
    with console.meter().running():
        count, wrong = check_saved(source, signature, tables)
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
