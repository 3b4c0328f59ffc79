"""strictum repl"""

import os
import re
import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import WordCompleter
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.output import ColorDepth

from strictum import __version__
from strictum.cli.console import Console, Exit, wants_colour
from strictum.cli.session import Session
from strictum.cli.variations import read_variation

# prompt_toolkit matches this against the text before the cursor, reversed.
_WORD = re.compile(r"^[\w']*(?::$)?")
_LEAVING = ("quit", "exit", ":quit", ":exit", ":q")


def run(options: Namespace, console: Console) -> Exit:
    session = Session(console, read_variation(options.rules))
    if options.signature:
        session.load(options.signature)
    piped = (line.decode(errors="surrogateescape") for line in sys.stdin.buffer)
    for line in _typed_lines(session) if sys.stdin.isatty() else piped:
        if line.strip() in _LEAVING:
            break
        session.execute(line)
    return Exit.HOLDS


def _history() -> History:
    try:
        folder = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state") / "strictum"
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "history").touch()
    except (OSError, RuntimeError):
        return InMemoryHistory()
    return FileHistory(folder / "history")


def _typed_lines(session: Session) -> Iterator[str]:
    session.console.note(f"Strictum {__version__}. Type help for help, and quit to leave.")
    coloured = wants_colour(sys.stdout)
    prompt: PromptSession[str] = PromptSession(
        [("bold ansiblue" if coloured else "", "strictum> ")],
        history=_history(),
        completer=WordCompleter(
            lambda: [*session.names, *session.commands, ":quit"], pattern=_WORD
        ),
        complete_while_typing=False,
        color_depth=None if coloured else ColorDepth.MONOCHROME,
    )
    while True:
        try:
            yield prompt.prompt()
        except KeyboardInterrupt:
            continue
        except EOFError:
            return
