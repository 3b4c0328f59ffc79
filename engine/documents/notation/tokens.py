"""The token stream that the three parsers read."""

from collections.abc import Iterable
from typing import NamedTuple, TypeVar

from strictum.core.errors import InputError, Place, Source
from strictum.core.recursion import Recursive

T = TypeVar("T")

MAX_NESTING = 250_000
END = "the end of the input"


class Token(NamedTuple):
    """Punctuation is its own `kind`."""

    kind: str
    text: str
    start: int
    end: int


class Tokens:
    def __init__(self, source: Source, tokens: Iterable[Token]) -> None:
        self.source = source
        self._rest = iter(tokens)
        end = len(source.text.rstrip())
        self._end = self.previous = Token(END, "", end, end)
        self.next = next(self._rest, self._end)
        self._peeked: Token | None = None
        self._nesting = 0

    def take(self) -> Token:
        self.previous, self.next = self.next, self._peeked or next(self._rest, self._end)
        self._peeked = None
        return self.previous

    def peek(self) -> Token:
        """The token after the next."""
        self._peeked = self._peeked or next(self._rest, self._end)
        return self._peeked

    def accept(self, kind: str) -> Token | None:
        return self.take() if self.next.kind == kind else None

    def accept_word(self, text: str) -> bool:
        """Take the next token if it has this text, whatever its kind."""
        return self.next.text == text and bool(self.take())

    def expect(self, kind: str, description: str | None = None) -> Token:
        if self.next.kind != kind:
            raise self.unexpected(description or (kind if kind == END else f"'{kind}'"))
        return self.take()

    def unexpected(self, expected: str) -> InputError:
        token = self.next
        written = self.source.text[token.start : min(token.end, token.start + 40)]
        found = END if token.kind == END else f"'{written}'"
        return InputError(f"expected {expected}, but found {found}", self.place(token))

    def place(self, token: Token) -> Place:
        return Place(self.source, token.start, token.end)

    def since(self, start: int) -> Place:
        """From an offset to the end of the token last taken."""
        return Place(self.source, start, self.previous.end)

    def nested(self, call: Recursive[T]) -> Recursive[T]:
        """Parse one level further in."""
        self._nesting += 1
        if self._nesting > MAX_NESTING:
            cause = f"the input is nested deeper than the limit of {MAX_NESTING:,} levels"
            raise InputError(cause, self.place(self.next))
        result: T = yield call
        self._nesting -= 1
        return result
