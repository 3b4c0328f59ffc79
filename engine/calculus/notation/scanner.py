"""The tokens of the notation, in both spellings."""

import re
from collections.abc import Iterator

from strictum.core.errors import InputError, Place, Source
from strictum.documents.notation.styles import unquoted
from strictum.documents.notation.tokens import Token, Tokens

_LETTER = r"[^\Wλ𝜆¹⁰ᵘ]"
_NAME = rf"(?![\d𝟎𝟏]){_LETTER}(?:{_LETTER}|['′″’\u0300-\u036f])*"
_LABEL = rf"[01]|u(?!{_LETTER})|\?{_NAME}"
_RAISED = rf"[¹⁰ᵘ]|\^(?:{_LABEL})|\^\{{(?:{_LABEL})\}}"

# The first spelling is the token's kind.
_SPELLINGS = [
    "|- ⊢ ├", "=> ⇒ ⟹", "== = ≃ ≡", "<= ⊆ ≤", "\\ λ 𝜆", "& ∩ ⋂", "+ ∪ ⋃", "- − – ∖", ". · ⋅ ∙ •",
    "|| ‖ ∥", ": ∶", "0 ∅ 𝟎", "1 𝟏", "up ⇑", "down ↓", "in ∈ ∊", "Not ¬",
    ";", ",", "(", ")", "{", "}", "whr", "type",
]  # fmt: skip
_KINDS = {spelling: line.split()[0] for line in _SPELLINGS for spelling in line.split()}
_SYMBOLS = "|".join(re.escape(s) for s in _KINDS if not (s.isascii() and s.isalpha()))
_PLAIN = str.maketrans({"¹": "1", "⁰": "0", "ᵘ": "u", "′": "'", "’": "'", "″": "''"})

_TOKEN = re.compile(
    rf"""(?:\s+|%[^\n]*)*+
    (?: (?P<name>{_NAME})
      | (?P<label>{_RAISED})
      | (?P<arrow>(?:->|→|⟶)(?:{_RAISED}|{_LABEL})?)
      | (?P<symbol>{_SYMBOLS})
      | (?P<hole>\?{_NAME})
      | (?P<quoted>`(?:[^`\n]|``)++`)
      | (?P<other>.|\Z))""",
    re.VERBOSE,
)
_WHOLE_NAME = re.compile(_NAME)


def is_plain_name(name: str) -> bool:
    """Whether the name reads back without backticks."""
    plain = name not in _KINDS and name != "_" and name.translate(_PLAIN) == name
    return plain and _WHOLE_NAME.fullmatch(name) is not None


def scan(source: Source, offset: int = 0) -> Tokens:
    return Tokens(source, _tokens(source, offset))


def _tokens(source: Source, offset: int) -> Iterator[Token]:
    for match in _TOKEN.finditer(source.text, offset):
        kind = str(match.lastgroup)
        text, (start, end) = match[kind], match.span(kind)
        if kind == "other":
            if text:
                raise InputError(_stray(text), Place(source, start, end))
            return
        if kind == "quoted":
            text = unquoted(text)
        elif text in _KINDS:
            kind = _KINDS[text]
        elif kind != "name" or not text.isascii():
            text = text.translate(_PLAIN).lstrip("->→⟶^{").rstrip("}")
        yield Token(kind, text, start, end)


def _stray(character: str) -> str:
    return {
        "^": "a label is ^1, ^0, ^u or a hole such as ^?k",
        "`": "this backtick is never closed",
        "?": "a hole needs a name, as in ?M",
    }.get(character, f"unexpected character {character!r}")
