"""The tokens of λProlog. Elpi and Teyjus differ in their symbols and in their comments."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from strictum.core.errors import InputError, Place, Source
from strictum.documents.notation.tokens import Token, Tokens
from strictum.programs.languages.shared.respelling import check_respelling
from strictum.programs.model import Fixity

_IN_NAME = r"[\w+*/^<>`'?@#~=&!$-]"
_IN_SYMBOL = r"[\w+*/^<>`'?@#~=&!$:-]"
_COMMON = r"""
    (?P<blank>\s+) | (?P<comment>%[^\n]*) | (?P<long_comment>/\*)
  | (?P<string>"(?:[^"\\]++|\\.|"")*+") | (?P<float>-?[0-9]*\.[0-9]+)
"""
_ELPI = re.compile(
    rf"""{_COMMON} | (?P<line>\#line\ +-?[0-9]+\ +"[^"]+"\ *\n) | (?P<quotation>\{{\{{+)
  | (?P<integer>-?[0-9]+)
  | (?P<name> [a-z](?:{_IN_NAME}|\.[A-Za-z])* | (?:[^\W\d]|@){_IN_NAME}* | !
      | (?<![^\s(\[])\.[a-z](?:{_IN_NAME}|\.[A-Za-z])*
      | '{_IN_SYMBOL}*'(?!{_IN_SYMBOL}) | `{_IN_SYMBOL}*`(?!{_IN_SYMBOL}) )
  | (?P<operator> (?:[<>'^+*`\#~?]|--|==|\|\||&&){_IN_SYMBOL}* | =!=> | :- | :: | -> | => | =<
      | [,;&=/→-] )
  | (?P<symbol>\.\.|:>|[.:\\|()\[\]{{}}]) | (?P<other>.)""",
    re.VERBOSE | re.DOTALL,
)
_TEYJUS = re.compile(
    rf"""{_COMMON.replace("-?", "")} | (?P<integer>[0-9]+)
  | (?P<name>[^\W\d]{_IN_NAME}* | !(?!{_IN_NAME}))
  | (?P<operator>{_IN_NAME}+ | :- | :: | [,;→])
  | (?P<symbol>[.:\\|()\[\]]) | (?P<other>.)""",
    re.VERBOSE | re.DOTALL,
)
_SKIP = re.compile("elpi:skip ([0-9]+)")
_IF, _ENDIF = re.compile("% *elpi:if +version"), re.compile(r"% +elpi:endif|\Z")
_COMMENT_BRACKET = re.compile(r"/\*|\*/")


def _table(*rows: tuple[Fixity, str]) -> dict[str, Fixity]:
    return {name: fixity for fixity, names in rows for name in names.split()}


_COMPARISON, _SUM, _PRODUCT = Fixity("none", 130), Fixity("left", 150), Fixity("left", 160)

# Both tables are on Teyjus' scale of precedences.
TEYJUS_OPERATORS = _table(
    (Fixity("left", 0), ":-"), (Fixity("right", 100), ";"), (Fixity("right", 110), ","),
    (Fixity("right", 120), "&"), (Fixity("left", 128), "<="), (Fixity("right", 129), "=>"),
    (_COMPARISON, "= is < > =< >="),
    (Fixity("right", 140), "::"), (_SUM, "+ - ^"), (_PRODUCT, "* / div mod"),
    (Fixity("prefix", 256), "~"),
)  # fmt: skip
ELPI_OPERATORS = _table(
    (Fixity("none", 0), ":- ?-"), (Fixity("right", 100), ";"), (Fixity("right", 105), "==>"),
    (Fixity("right", 106), "=!=>"), (Fixity("right", 110), ", &"), (Fixity("right", 116), "->"),
    (Fixity("right", 129), "=>"), (_COMPARISON, "= == is =< r< i< s< r=< i=< s=< r> i> s>"),
    (_COMPARISON, "r>= i>= s>="), (Fixity("right", 140), "::"), (_SUM, "- r+ i+ s+ r- i- s-"),
    (_PRODUCT, "/ div mod r* i* s*"), (Fixity("prefix", 180), "r~ i~"),
)  # fmt: skip

# In Elpi, any symbol that starts like one of these is an operator of that family.
_FAMILIES = _table(
    (_COMPARISON, "< >"), (Fixity("none", 145), "'"), (_SUM, "^ +"), (_PRODUCT, "*"),
    (Fixity("right", 170), "--"), (Fixity("none", 171), "`"), (Fixity("right", 172), "=="),
    (Fixity("right", 173), "||"), (Fixity("right", 174), "&&"), (Fixity("left", 175), "#"),
    (Fixity("prefix", 180), "~"), (Fixity("postfix", 190), "?"),
)  # fmt: skip


def family_of(symbol: str) -> Fixity | None:
    return _FAMILIES.get(symbol[:2]) or _FAMILIES.get(symbol[0])


@dataclass
class Scanned:
    """`doubtful` has the stretches of text that some versions of Elpi leave out."""

    source: Source
    tokens: list[Token] = field(default_factory=list)
    doubtful: list[range] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def stream(self, first: int = 0) -> Tokens:
        return Tokens(self.source, map(self.tokens.__getitem__, range(first, len(self.tokens))))


def scan(source: Source, *, is_teyjus: bool) -> Scanned:
    scanned = Scanned(source)
    check_respelling(source, "λProlog", scanned.warnings)
    scanned.tokens += _tokens(scanned, is_teyjus)
    return scanned


def _tokens(scanned: Scanned, is_teyjus: bool) -> Iterator[Token]:
    source, position = scanned.source, 0
    while match := (_TEYJUS if is_teyjus else _ELPI).match(source.text, position):
        kind, text, (start, position) = str(match.lastgroup), match[0], match.span()
        if kind == "long_comment":
            position = _closed(_COMMENT_BRACKET, "/*", "comment", Place(source, start, position))
        elif kind == "quotation":
            brackets = re.compile(rf"\{{{{{len(text)}}}|\}}{{{len(text)}}}")
            position = _closed(brackets, text, "quotation", Place(source, start, position))
            yield Token(kind, text, start, position)
        elif kind == "comment" and not is_teyjus:
            position = _after_comment(scanned, match)
        elif kind == "other":
            cause = (
                "this string is never closed" if text == '"' else f"unexpected character {text!r}"
            )
            raise InputError(cause, Place(source, start, position))
        elif kind not in ("blank", "comment", "line"):
            is_punctuation = kind == "symbol" or (text == "<=>" and not is_teyjus)
            yield Token(
                text if is_punctuation else kind, "->" if text == "→" else text, start, position
            )


def _closed(brackets: re.Pattern[str], opening: str, what: str, place: Place) -> int:
    """Where something that nests comes to its end."""
    depth = 0
    for bracket in brackets.finditer(place.source.text, place.start):
        depth += 1 if bracket[0] == opening else -1
        if not depth:
            return bracket.end()
    raise InputError(f"this {what} is never closed", place)


def _after_comment(scanned: Scanned, comment: re.Match[str]) -> int:
    """Elpi 1.16 obeys `elpi:skip` anywhere in a comment, and later versions only at its start."""
    source, end = scanned.source, comment.end()
    if _IF.match(comment[0]) and (endif := _ENDIF.search(source.text, end)):
        scanned.doubtful.append(range(end, endif.start()))
    if not (skips := list(_SKIP.finditer(comment[0]))):
        return end
    line = Place(source, end, end).line + int(skips[-1][1][:9])
    beyond = min(source.line_starts[min(line, len(source.line_starts) - 1)], len(source.text))
    if not comment[0][1 : skips[-1].start()].strip(" "):
        return beyond
    scanned.doubtful.append(range(end, beyond))
    return end
