"""What all commands share: input, output, progress and limits."""

from __future__ import annotations

import json
import os
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from pathlib import Path
from time import monotonic
from typing import Generic, TextIO, TypeVar

from strictum.core.budget import Budget, Meter
from strictum.core.errors import Source, UndecidedError
from strictum.documents.notation.sources import from_text, read_file, read_input
from strictum.documents.notation.styles import ASCII, JSON, UNICODE
from strictum.programs.languages.reading import Language

T = TypeVar("T")

_QUIET_SECONDS, _PROGRESS_INTERVAL = 1.0, 0.2
_LEAST_LOOKAHEAD = 2000


class Exit(IntEnum):
    HOLDS = 0
    FAILS = 1
    BAD_INPUT = 2
    UNDECIDED = 3


def read_argument(argument: str, name: str) -> Source:
    """Text given directly, as @FILE, or as - for standard input."""
    if argument == "-":
        return read_input()
    return read_file(Path(argument[1:])) if argument.startswith("@") else from_text(argument, name)


def _shows_unicode(stream: TextIO) -> bool:
    return (stream.encoding or "utf-8").lower().startswith("utf")


def wants_colour(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


class Console:
    """Results go to standard output, and everything else to standard error."""

    def __init__(self, options: Namespace) -> None:
        self.wants_json: bool = getattr(options, "json", False)
        self.language: Language | None = getattr(options, "language", None)
        self.include: list[str] = getattr(options, "include", [])
        self._ascii = options.ascii or not _shows_unicode(sys.stdout)
        self.style = JSON if self.wants_json else ASCII if self._ascii else UNICODE
        self.budget = Budget(
            getattr(options, "timeout", 0) or None, getattr(options, "steps", 0) or None
        )
        self._next_progress = monotonic() + _QUIET_SECONDS
        self._progress_shown = False

    def meter(self, doing: str = "searching") -> Meter:
        def report(meter: Meter) -> None:
            self.progress(f"{doing}: {meter.steps:,} steps in {meter.seconds:.0f} s")

        return Meter(self.budget, report if sys.stderr.isatty() else None)

    def _encodable(self, text: str, stream: TextIO) -> str:
        if text.isascii():
            return text
        if self._ascii or not _shows_unicode(stream):
            return ASCII.symbols(text).encode("ascii", "backslashreplace").decode()
        return text.encode("utf-8", "backslashreplace").decode()

    def write(self, text: str, end: str = "\n") -> None:
        self._clear_progress()
        sys.stdout.write(self._encodable(text, sys.stdout) + end)

    def write_program(self, text: str) -> None:
        """A program must not be respelled, so it is UTF-8 whatever the terminal."""
        self._clear_progress()
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode(errors="backslashreplace"))

    def write_all(self, lines: Iterable[str]) -> None:
        for line in lines:
            self.write(line)

    def json(self, value: object) -> None:
        self.write(json.dumps(value))

    def note(self, text: str, heading: str = "") -> None:
        self._clear_progress()
        sys.stdout.flush()
        if heading:
            heading = (
                f"\x1b[1;31m{heading}:\x1b[0m " if wants_colour(sys.stderr) else f"{heading}: "
            )
        print(heading + self._encodable(text, sys.stderr), file=sys.stderr)

    def progress(self, text: str) -> None:
        if monotonic() >= self._next_progress and sys.stderr.isatty():
            self._next_progress = monotonic() + _PROGRESS_INTERVAL
            self._progress_shown = True
            print(f"\r{text:60.60}", end="", file=sys.stderr, flush=True)

    def _clear_progress(self) -> None:
        if self._progress_shown:
            self._progress_shown = False
            print(f"\r{'':60}\r", end="", file=sys.stderr, flush=True)


class Limited(Generic[T]):
    """Results up to a limit. Afterwards it knows how many there were, and if that is all.

    It must be read while the meter is running, as it is in `printing`.
    """

    def __init__(self, results: Iterator[T], limit: int | None, meter: Meter) -> None:
        self._results, self._limit, self._meter = results, limit, meter
        self.count = 0
        self.complete = False
        self.cut_off: UndecidedError | None = None

    @contextmanager
    def printing(self) -> Iterator[None]:
        try:
            with self._meter.running():
                yield
        except UndecidedError as limit:  # The last result is not whole.
            self.count, self.complete, self.cut_off = max(self.count - 1, 0), False, limit

    def __iter__(self) -> Iterator[T]:
        try:
            for result in self._results:
                if self.count == self._limit:
                    return
                self.count += 1
                yield result
                if self.count == self._limit:
                    # Look a little further, to tell whether that was the last one.
                    ahead = self._meter.steps * 5 // 4 + _LEAST_LOOKAHEAD
                    self._meter.step_limit = min(self._meter.step_limit, ahead)
            self.complete = True
        except UndecidedError as limit:
            self.cut_off = None if self.count == self._limit else limit

    def finish(self, console: Console, what: str, option: str = "--limit") -> Exit:
        """Say how the list ended."""
        if self.cut_off:
            cause = f"{self.cut_off}, so the {what} are incomplete; see --timeout and --steps"
            console.note(cause, heading="undecided")
            return Exit.UNDECIDED
        if not self.complete:
            console.note(f"stopped after {self.count}; there may be more {what} (see {option})")
        return Exit.HOLDS if self.count else Exit.FAILS
