"""Errors with their places. A request goes unanswered if its input is bad, or it is cut off."""

from __future__ import annotations

import sys
import warnings
from bisect import bisect
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

_EXCERPT = 60
_LIBRARY = ("strictum.", "kanren", "functools")


@dataclass(frozen=True, eq=False)
class Source:
    """A text, and the name by which messages refer to it.

    A Python object has a name but no text.
    """

    name: str
    text: str
    as_written: str = ""  # The text before its line ends and its Unicode were tidied.

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *accumulate(len(line) + 1 for line in self.text.split("\n"))]


@dataclass(frozen=True)
class Place:
    """The characters from `start` up to `end` of a source."""

    source: Source
    start: int
    end: int

    @property
    def line(self) -> int:
        return bisect(self.source.line_starts, self.start)

    @property
    def column(self) -> int:
        return self.start - self.source.text.rfind("\n", 0, self.start)

    def through(self, last: Place) -> Place:
        return Place(self.source, self.start, last.end)

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}"

    def underlined(self) -> str:
        """The line, cut to a readable length, with carets under this place."""
        text = self.source.text
        before = text[self.start - self.column + 1 : self.start]
        after = text[self.start : self.start + _EXCERPT + 1].partition("\n")[0]
        carets = "^" * max(1, min(self.end - self.start, len(after), _EXCERPT))
        if len(before) > _EXCERPT:
            before = "..." + before[-_EXCERPT // 2 :]
        if len(after) > _EXCERPT:
            after = after[:_EXCERPT] + "..."
        line = "".join(c if c.isprintable() else " " for c in before + after)
        return f"  {line}\n  {' ' * len(before)}{carets}"


class StrictumError(Exception):
    """The base class of Strictum's errors."""

    def __reduce__(self) -> tuple[object, ...]:
        """Unpickle without calling `__init__`, whose arguments may differ from `args`."""
        return Exception.__new__, (type(self), *self.args), vars(self)


class InputError(StrictumError):
    """The input is malformed, or lies outside the supported fragment."""

    def __init__(self, cause: str, place: Place | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.place = place

    def __str__(self) -> str:
        if self.place is None:
            return self.cause
        if not self.place.source.text:
            return f"{self.place.source.name}: {self.cause}"
        return f"{self.place}: {self.cause}\n{self.place.underlined()}"


class RuleError(InputError, ValueError):
    """A table of rules, or a term of one, is written wrongly."""


class UndecidedError(StrictumError):
    """A search was cut off. What it yielded so far is right, but may not be all."""


class EndlessError(UndecidedError):
    """There are infinitely many of what was to be counted."""


class OutOfReachError(UndecidedError):
    """One way of searching cannot go on. Another may."""


class TooDeepError(UndecidedError):
    """Every way of searching ran out of the interpreter's stack."""


def require_arity(name: str, due: int, given: int, place: Place | None) -> None:
    if due != given:
        raise InputError(f"{name} takes {counted(due, 'argument')}, but has {given}", place)


def counted(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number} {noun}s"


def suggestion(name: str, known: Iterable[str]) -> str:
    """The end of a message that suggests the nearest known name, or "" if none is near."""
    from difflib import get_close_matches

    nearest = get_close_matches(name[:_EXCERPT], list(known), n=1, cutoff=0.5)
    return f"; did you mean {nearest[0]}?" if nearest else ""


def warn(message: str) -> None:
    """Issue a warning that points at the user's line, however deep in the library it arises."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(_LIBRARY):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
