"""The notation that a class of nodes gives itself, and where it needs parentheses."""

import math
import re
from collections.abc import Container, Sequence
from itertools import count
from string import Formatter
from typing import Literal, NamedTuple, TypeAlias, get_args
from unicodedata import category

from strictum.core.errors import RuleError

Associativity: TypeAlias = Literal["left", "right", "none"]

LATEX_FIELD = re.compile(r"(?<!\\)#(\d)")


class Placeholder(NamedTuple):
    """The place of a field in a notation. It is open unless there is text on both sides.

    If it `is_list`, it holds a tuple and has brackets around it, so the tuple needs none.
    """

    field: int
    is_open: bool
    associates: bool = False
    is_list: bool = False


class Mixfix(NamedTuple):
    """A notation, as text and placeholders. A higher precedence binds tighter."""

    parts: tuple[str | Placeholder, ...]
    precedence: float

    def needs_parentheses(self, placeholder: Placeholder, inner: float) -> bool:
        if not placeholder.is_open or inner == math.inf:
            return False
        return inner < self.precedence or (inner == self.precedence and not placeholder.associates)


def mixfix(
    name: str,
    fields: Sequence[str],
    notation: str | None,
    precedence: float | None,
    associativity: Associativity | None,
    tuples: Container[str] = (),
) -> Mixfix | None:
    """Read a notation.

    By default a prefix form associates to the right, and a postfix to the left.
    """
    if notation is None:
        if precedence is not None or associativity is not None:
            raise RuleError(f"{name} has no notation to give a precedence or associativity to")
        return None
    if associativity not in (None, *get_args(Associativity)):
        raise RuleError(f"{name}: associativity is left, right or none, not {associativity!r}")
    if not isinstance(precedence, int | float | None):
        raise RuleError(f"{name}: a precedence is a number, not {precedence!r}")
    parts = _parsed(name, fields, notation)
    visible = [at for at, part in enumerate(parts) if isinstance(part, int) or part.strip()]
    is_text = [False, *(isinstance(parts[at], str) for at in visible), False]
    beside = zip(visible, is_text, is_text[2:], strict=False)
    open_ = [at for at, *sides in beside if isinstance(parts[at], int) and not all(sides)]
    ends = {"left": visible[:1], "right": visible[-1:], "none": []}
    associating = ends[associativity] if associativity else (open_ if len(open_) == 1 else [])
    lists = [at for at in visible if _is_enclosed(parts, at) and fields[int(parts[at])] in tuples]
    placeholders = (
        part
        if isinstance(part, str)
        else Placeholder(part, at in open_, at in associating, at in lists)
        for at, part in enumerate(parts)
    )
    is_closed = not open_ or len(visible) == 1
    return Mixfix(tuple(placeholders), math.inf if is_closed else precedence or 0)


def check_latex(name: str, latex: object, fields: int | None) -> None:
    """Refuse a LaTeX template that names a missing field.

    `fields` is `None` if it is not known yet.
    """
    if latex is None:
        return
    if not isinstance(latex, str) or any(character in latex for character in "\a\b\f\r\t\v"):
        raise RuleError(rf'{name}: write latex as a raw string, such as r"#1 \to #2"')
    for number in map(int, LATEX_FIELD.findall(latex)):
        if number < 1 or (fields is not None and number > fields):
            raise RuleError(f"{name}: its latex has #{number}, but only #1 to #{fields or 'n'} fit")


def _is_enclosed(parts: Sequence[str | int], at: int) -> bool:
    """Whether the part at this position is a field between two brackets."""
    before, after = ("".join(map(str, side)).strip() for side in (parts[:at], parts[at + 1 :]))
    brackets = [category(character) for character in before[-1:] + after[:1]]
    return isinstance(parts[at], int) and brackets == ["Ps", "Pe"]


def _parsed(name: str, fields: Sequence[str], notation: str) -> list[str | int]:
    """The notation as a list of texts and field positions."""
    positions = {key: at for at, field in enumerate(fields) for key in (field, str(at))}
    parts: list[str | int] = []
    following = map(str, count())
    try:
        for text, field, format_, conversion in Formatter().parse(notation):
            if format_ or conversion:
                raise ValueError
            parts += [text] if field is None else [text, positions[field or next(following)]]
    except (KeyError, TypeError, ValueError):
        listed = ", ".join(fields)
        raise RuleError(f"{name}: the notation {notation!r} does not fit ({listed})") from None
    return parts
