"""The tokens of Twelf, where nearly any run of characters is an identifier."""

import re
from collections.abc import Iterator

from strictum.core.errors import InputError, Place, Source
from strictum.documents.notation.tokens import Token, Tokens
from strictum.programs.languages.shared.respelling import check_respelling

IDENTIFIER = r'[^\s:.()\[\]{}%"]+'
KEYWORDS = ("->", "<-", "=", "_", "type")

# `%.` ends the file, even in a line comment. A period between identifiers qualifies a name.
_TOKEN = re.compile(
    rf"""(?:\s+|%(?=[%\s]|\Z)(?:[^\n%]+|%(?!\.))*+)*+
    (?: (?P<keyword>(?:{"|".join(KEYWORDS)})(?!{IDENTIFIER}))
      | (?P<name>{IDENTIFIER}(?:\.{IDENTIFIER})*)
      | (?P<symbol>[:.()\[\]{{}}])
      | (?P<directive>%{IDENTIFIER})
      | (?P<string>"[^"\n]*")
      | (?P<other>%[{{.]|.|\Z))""",
    re.VERBOSE,
)
_ODD_SPACE = re.compile(r"(?m)^[^%\n]*?([^\S\x00-\x7f])[^%\n]*")
_ODD_VARIABLE = re.compile(r"(?<![^ \t(\]}])[A-Z_][^\s:.()\[\]{}]*[^\S\x00-\x7f]+[ \t.):]")
_IN_COMMENT = re.compile(r"%\{|\}%|%\.")
_STRAY = {"%": "a comment starts with '% ' or '%%'", '"': "this string is never closed"}


def scan(source: Source, warnings: list[str]) -> Tokens:
    check_respelling(source, "Twelf", warnings)
    _check_spaces(source, warnings)
    return Tokens(source, _tokens(source, warnings))


def _check_spaces(source: Source, warnings: list[str]) -> None:
    """Mostly Twelf would refuse the text. But at the end of a variable it makes another one."""
    lines = [] if source.text.isascii() else list(_ODD_SPACE.finditer(source.text))
    for at, found in enumerate(lines):
        cause = f"U+{ord(found[1]):04X} is no space to Twelf, but part of a name"
        place = Place(source, *found.span(1))
        if _ODD_VARIABLE.search(found[0] + " "):
            raise InputError(cause, place)
        if not at:
            warnings.append(f"{place}: {cause}; it is read as a space")


def _tokens(source: Source, warnings: list[str]) -> Iterator[Token]:
    position = 0
    while match := _TOKEN.match(source.text, position):
        kind = str(match.lastgroup)
        text, (start, position) = match[kind], match.span(kind)
        if kind != "other":
            yield Token(text if kind in ("symbol", "keyword") else kind, text, start, position)
        elif text == "%{":
            position = _end_of_comment(source, start)
        elif text in ("%.", ""):
            line = source.text[match.start() : start].rpartition("\n")[2]
            if text and "%" in line and source.text[position:].strip():
                place = Place(source, start, position)
                warnings.append(f"{place}: Twelf stops reading at '%.', even in a comment")
            return
        else:
            cause = _STRAY.get(text, f"unexpected character {text!r}")
            raise InputError(cause, Place(source, start, position))


def _end_of_comment(source: Source, start: int) -> int:
    depth = 0
    for found in _IN_COMMENT.finditer(source.text, start):
        if found[0] == "%.":
            cause = "'%.' ends the file for Twelf, so this comment is never closed"
            raise InputError(cause, Place(source, *found.span()))
        depth += 1 if found[0] == "%{" else -1
        if not depth:
            return found.end()
    raise InputError("this comment is never closed", Place(source, start, start + 2))
