"""How the terms of a user's language are spelled, so that the printer and `parse` agree.

Both ask here which forms need parentheses in a slot, and which names need backticks.
"""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import chain, groupby, pairwise
from typing import NamedTuple, TypeAlias

from strictum.core.forms import (
    Annotation,
    annotations_of,
    is_class,
    is_declared,
    is_sort,
    reached_from,
)
from strictum.core.mixfix import Placeholder
from strictum.core.names import PRIMES
from strictum.core.nodes import Node, Term

Outline: TypeAlias = tuple[str | None, ...]
"""The tokens of a notation, with `None` for each slot."""

CONSTANTS: dict[Annotation, list[Term]] = {bool: [False, True], type(None): [None]}

_TOKEN = re.compile(r"\w+|\S")


def _visible(form: type[Node]) -> list[str | Placeholder]:
    parts = form._mixfix.parts if form._mixfix else ()
    return [part for part in parts if isinstance(part, Placeholder) or part.strip()]


def last_placeholder(form: type[Node]) -> Placeholder | None:
    """The slot that a notation ends in, if it does."""
    return next((part for part in _visible(form)[-1:] if isinstance(part, Placeholder)), None)


def needs_parentheses(outer: type[Node], placeholder: Placeholder, inner: type[Node]) -> bool:
    """For a form in a slot. At equal precedence, a form reaches as far right as it can."""
    own = inner._mixfix.precedence if inner._mixfix else math.inf
    assert outer._mixfix
    if outer._mixfix.needs_parentheses(placeholder, own):
        return True
    if (
        own != outer._mixfix.precedence
        or not placeholder.is_open
        or placeholder is last_placeholder(outer)
    ):
        return False
    if not ((end := last_placeholder(inner)) and end.associates and is_class(inner)):
        return False
    annotation = annotations_of(inner)[end.field]
    return outer in reached_from(annotation) or not is_declared(annotation)


def outline(form: type[Node], up_to: Placeholder | None = None) -> Outline:
    tokens: list[str | None] = []
    for part in _visible(form):
        tokens += [None] if isinstance(part, Placeholder) else _TOKEN.findall(part)
        if part is up_to:
            break
    return tuple(tokens)


def dangling_in(form: type[Node], placeholder: Placeholder) -> Outline | None:
    """The outline of a shorter form that the slot must not expose, if the language has one.

    In `if a then (if b then c) else d`, the `else` would go to the inner `if`.
    """
    if placeholder.is_open or placeholder.is_list or not is_class(form):
        return None
    shorter, annotation = outline(form, placeholder), annotations_of(form)[placeholder.field]
    others = filter(is_class, reached_from(annotation))
    return shorter if not is_declared(annotation) or shorter in map(outline, others) else None


class Token(NamedTuple):
    """A word `is_prefix` if a field follows it without a space, as after the λ of `λx`."""

    text: str
    is_prefix: bool

    @property
    def is_word(self) -> bool:
        return self.text[0].isidentifier()


def tokens(text: str, meets_field: bool) -> Iterator[Token]:
    for found in _TOKEN.finditer(text):
        is_last = meets_field and found.end() == len(text)
        yield Token(found[0], is_last and found[0][0].isidentifier())


@cache
def _marks() -> str:
    """Accents, vowel signs and joiners, which `\\w` leaves out."""
    characters = map(chr, chain(range(0x300, 0x1F000), range(0xE0100, 0xE01F0)))
    runs = groupby(characters, lambda character: unicodedata.category(character)[0] == "M")
    marks = (list(run) for is_mark, run in runs if is_mark)
    return "".join(f"{run[0]}-{run[-1]}" for run in marks) + "\u200c\u200d"


class Lexicon:
    """The names of a language: none is a word of its notations, or has one of their postfixes."""

    def __init__(self, kinds: frozenset[Annotation]) -> None:
        self.kinds = kinds
        forms = [kind for kind in kinds if is_class(kind) and not is_sort(kind)]
        postfixes = "".join(sorted({c for form in forms for c in _postfixes(form)}))
        self._no_postfix = f"(?![{postfixes}])" if postfixes else ""
        self._letter = rf"{self._no_postfix}[\w{_marks()}]"
        self._goes_on = rf"{self._no_postfix}[\w{PRIMES}{_marks()}]"
        words = {Token(str(c), False) for k in kinds for c in CONSTANTS.get(k, ())}
        words.update(word for form in forms for word in self._words(form))
        whole = "|".join(sorted(re.escape(w.text) for w in words if not w.is_prefix))
        starts = sorted(word.text for word in words if word.is_prefix)
        reserved = [*starts, *([f"(?:{whole})(?!{self._goes_on})"] if whole else [])]
        unreserved = "".join(f"(?!{word})" for word in reserved)
        primes = f"(?:{self._no_postfix}[{PRIMES}])*"
        self.name = rf"{unreserved}{self._no_postfix}[^\W\d](?:{self._letter})*{primes}"
        self._whole_name = re.compile(self.name)
        self._joining = re.compile(rf"[\w{PRIMES}{_marks()}`](?:{self._goes_on}|`)")

    def pattern(self, token: Token) -> str:
        is_whole = token.is_word and not token.is_prefix
        return re.escape(token.text) + (f"(?!{self._goes_on})" if is_whole else "")

    def _words(self, form: type[Node]) -> Iterator[Token]:
        """`v` in `v{}` only starts no name that goes on with a digit, if the field is a number."""
        parts = form._mixfix.parts if form._mixfix else [form.__name__]
        for part, following in zip(parts, [*parts[1:], ""], strict=False):
            for token in (
                tokens(part, isinstance(following, Placeholder)) if isinstance(part, str) else ()
            ):
                field = (
                    annotations_of(form)[following.field]
                    if type(following) is Placeholder
                    else None
                )
                is_numbered = token.is_prefix and field is int
                if token.is_word:
                    yield token._replace(text=token.text + (r"-?\d" if is_numbered else ""))

    def spells(self, name: str) -> bool:
        """Whether the name reads back without backticks."""
        return self._whole_name.fullmatch(name) is not None

    def would_join(self, before: str, after: str) -> bool:
        """Whether these two characters would be read as parts of one name."""
        return self._joining.fullmatch(before + after) is not None


def _postfixes(form: type[Node]) -> Iterator[str]:
    """The characters right after a slot that could go on a name, such as ′ and ²."""
    parts = form._mixfix.parts if form._mixfix else ()
    for earlier, part in pairwise(parts):
        if isinstance(earlier, Placeholder) and isinstance(part, str) and (first := part[:1]):
            is_mark = unicodedata.category(first)[0] == "M"
            if first in PRIMES or is_mark or (first.isalnum() and not first.isascii()):
                yield first


lexicon_of = lru_cache(maxsize=32)(Lexicon)


def language_of(form: type[Node]) -> frozenset[Annotation]:
    """All that a term of the widest sort around this form can be made of."""
    return reached_from(next(filter(is_sort, reversed(form.__mro__)), form))
