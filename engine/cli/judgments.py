"""What `query`, `derive` and the REPL share."""

from argparse import Namespace
from contextlib import suppress

from strictum.cli.arguments import DEFAULT_LIMIT
from strictum.cli.console import Console, read_argument
from strictum.core.errors import UndecidedError
from strictum.core.nodes import is_ground
from strictum.formats.files import read_program
from strictum.formats.notation.reader import read_context
from strictum.formats.notation.statements import read_statement
from strictum.syntax.statements import Statement


def read_judgment(options: Namespace) -> tuple[Statement, int | None]:
    """The statement, and the number of results to stop at."""
    signature = read_program(options.signature).signature
    context = read_context(signature, read_argument(options.context, "context"))
    statement = read_statement(signature, read_argument(options.judgment, "judgment"), context)
    return statement, options.limit or (DEFAULT_LIMIT if statement.open_ended else None)


def reason_for_failure(statement: Statement, console: Console, engine: str) -> str:
    if not is_ground(statement.inputs):
        return "no way to fill the holes has a derivation"
    if engine == "rules":
        from strictum.formats.proofs.why_not import why_not
        from strictum.solving.by_rules import goals_of

        with suppress(UndecidedError), console.meter().running():
            return why_not(statement.signature, goals_of(statement)[0], statement, console.style)
    return "no derivation" + ("" if engine == "rules" else "; --engine rules says why")
