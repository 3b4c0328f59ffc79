"""From the command line to an exit code."""

import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from strictum.cli.arguments import build_parser

# Searches allocate many long-lived objects and few cycles, so frequent collection is waste.
ALLOCATIONS_PER_COLLECTION = 2_000_000

_INTERRUPTED, _PIPE_CLOSED = 130, 141


def main(arguments: Sequence[str] | None = None) -> int:
    options = build_parser().parse_args(arguments)
    from strictum.cli.console import Console, Exit
    from strictum.core.errors import InputError, UndecidedError

    gc.set_threshold(ALLOCATIONS_PER_COLLECTION)
    sys.set_int_max_str_digits(0)
    console = Console(options)
    try:
        try:
            code: int = import_module(f"strictum.cli.{options.command}").run(options, console)
        except InputError as error:
            console.note(str(error), heading="error")
            code = Exit.BAD_INPUT
        except (UndecidedError, MemoryError) as limit:
            if console.wants_json:
                console.json({"complete": False, "reason": str(limit)})
            console.note(str(limit) or "out of memory", heading="undecided")
            code = Exit.UNDECIDED
        sys.stdout.flush()
    except KeyboardInterrupt:
        console.note("interrupted")
        return _INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more as it exits; that must go nowhere.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except OSError as error:
        console.note(f"cannot write the output: {error.strerror}", heading="error")
        return Exit.BAD_INPUT
    return code
