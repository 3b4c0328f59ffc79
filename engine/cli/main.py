"""From the command line to an exit code."""

from __future__ import annotations

import gc
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING, NoReturn

from strictum.cli.arguments import build_parser

if TYPE_CHECKING:
    from strictum.cli.console import Console

# Searches allocate many long-lived objects and few cycles, so frequent collection is waste.
# The second threshold keeps a collection of the younger generations short.
COLLECTION_THRESHOLDS = (1_000_000, 1, 20)

_BAD_INPUT, _INTERRUPTED, _PIPE_CLOSED = 2, 130, 141


def _run(options: Namespace, console: Console) -> int:
    try:
        return int(import_module(f"strictum.cli.{options.command}").run(options, console))
    except Exception as error:
        if getattr(options, "rules", None) is None:
            raise
        from strictum.cli.variations import blamed_on

        raise blamed_on(options.rules, error) or error from None


def main(arguments: Sequence[str] | None = None) -> int:
    if sys.stderr is None:
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115
    if sys.stdout is None:
        print("error: cannot write the output: standard output is closed", file=sys.stderr)
        return _BAD_INPUT
    options = build_parser().parse_args(arguments)
    from strictum.cli.console import Console, Exit
    from strictum.core.errors import InputError, UndecidedError

    gc.set_threshold(*COLLECTION_THRESHOLDS)
    sys.set_int_max_str_digits(0)
    console = Console(options)
    try:
        try:
            with warnings.catch_warnings():
                warnings.showwarning = lambda text, *_, **__: console.note(str(text), "warning")
                code = _run(options, console)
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
    except Exception as crash:  # Python would exit with 1, which means "no".
        from traceback import extract_tb

        frame = extract_tb(crash.__traceback__)[-1]
        place = f"{os.path.basename(frame.filename)}:{frame.lineno}"
        cause = "\n  ".join([f"{crash!r} at {place}", *getattr(crash, "__notes__", ())])
        console.note(f"unexpected {cause}", heading="error")
        return Exit.BAD_INPUT
    return code


def run_and_exit() -> NoReturn:
    """The process ends without freeing its tables, which after a long search takes seconds."""
    code = main()
    for stream in filter(None, (sys.stdout, sys.stderr)):
        with suppress(OSError):
            stream.flush()
    os._exit(code)
