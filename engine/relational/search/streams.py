"""miniKanren's `mplus` and `bind`, without recursion.

A stream is an iterator of branches, or a fork of two streams that take turns. So a branch gets
half the time of the one before it, and every branch gets turns without end.

A fork lies inside some number of calls, its *depth*. Depths never fall on the way from the
root to a branch, so the forks of a call are the last ones on the way to any of its branches.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Generic, NamedTuple, Protocol, TypeVar


class _Deep(Protocol):
    @property
    def depth(self) -> int: ...


T = TypeVar("T", bound=_Deep)


class _Fork(NamedTuple, Generic[T]):
    first: Iterator[T] | _Fork[T]
    second: Iterator[T] | _Fork[T]
    depth: int


class Streams(Generic[T]):
    """The branches of a search, each in its turn. The methods act at the latest one."""

    def __init__(self, start: Iterator[T]) -> None:
        # For each fork on the way to the latest branch: the side that waits, and the depth.
        self._waiting: list[tuple[Iterator[T] | _Fork[T], int]] = [(start, 0)]

    def __iter__(self) -> Iterator[T]:
        while stream := self.cut(0):
            while isinstance(stream, _Fork):
                self._waiting.append((stream.second, stream.depth))
                stream = stream.first
            if (branch := next(stream, None)) is not None:
                self._waiting.append((stream, branch.depth))
                yield branch

    def mplus(self, branches: Iterator[T]) -> None:
        """These take the place of the latest branch, and that ends its turn."""
        self._waiting.append((branches, 0))

    def bind(self, depth: int) -> None:
        """The latest branch leaves its call, and gets as much time as all that stay in it."""
        if rest := self.cut(depth):
            self._waiting.append((rest, depth - 1))

    def cut(self, depth: int) -> Iterator[T] | _Fork[T] | None:
        """Take out the forks from this depth on. In each, the side that has waited is next."""
        rest = None
        while self._waiting and self._waiting[-1][1] >= depth:
            waited, its_depth = self._waiting.pop()
            rest = _Fork(waited, rest, its_depth) if rest else waited
        return rest
