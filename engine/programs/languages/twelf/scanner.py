"""The tokens of Twelf, where nearly any run of characters is an identifier."""

import re
from collections.abc import Iterator

from strictum.core.errors import InputError, Place, Source
from strictum.notation.tokens import Token, Tokens

_IDENTIFIER = r'[^\s:.()\[\]{}%"]+'
_TOKEN = re.compile(
    rf"""(?:\s+|%(?:[%-]|[^\S\n])[^\n]*|%$)*+
    (?: (?P<name>{_IDENTIFIER})
      | (?P<symbol>[:.()\[\]{{}}])
      | (?P<directive>%{_IDENTIFIER})
      | (?P<string>"[^"\n]*")
      | (?P<other>%[{{.]|.|\Z))""",
    re.VERBOSE | re.MULTILINE,
)
_COMMENT_BRACKET = re.compile(r"%\{|\}%")
_KEYWORDS = {"->": "->", "→": "->", "<-": "<-", "←": "<-", "=": "=", "_": "_", "type": "type"}


def scan(source: Source) -> Tokens:
    return Tokens(source, _tokens(source))


def _tokens(source: Source) -> Iterator[Token]:
    position = 0
    while match := _TOKEN.match(source.text, position):
        kind = str(match.lastgroup)
        text, (start, position) = match[kind], match.span(kind)
        if kind != "other":
            yield Token(
                text if kind == "symbol" else _KEYWORDS.get(text, kind), text, start, position
            )
        elif text == "%{":
            position = _end_of_comment(source, start)
        elif text in ("%.", ""):
            return
        else:
            raise InputError(f"unexpected character {text!r}", Place(source, start, position))


def _end_of_comment(source: Source, start: int) -> int:
    depth = 0
    for bracket in _COMMENT_BRACKET.finditer(source.text, start):
        depth += 1 if bracket[0] == "%{" else -1
        if not depth:
            return bracket.end()
    raise InputError("this comment is never closed", Place(source, start, start + 2))
