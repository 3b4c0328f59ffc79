"""Several searches for the same answers take turns, and the first to end ends them all.

Each search is sound, and if it ends it has given every answer. The *ordered* ones go through
the sizes one by one, so they give every answer unless one size has no end. While they stall,
the *helpers* take part, and one of those is fair. Either the sizes keep rising, or it stays
for good. So every answer comes.

Turns are measured in steps and not in seconds, so the order is the same on any machine.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Hashable, Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter, itemgetter
from typing import Generic, TypeAlias, TypeVar

from strictum.core.budget import check_memory, megabytes, set_ceiling, spent, watch_memory
from strictum.core.errors import OutOfReachError, TooDeepError, UndecidedError

T = TypeVar("T")
U = TypeVar("U")


@dataclass(frozen=True, slots=True)
class Pause:
    """Yielded by a search after each slice of work.

    If the search goes by size, it has finished all sizes below `size`. It `leads` the others only
    if that shows speed, which passing empty sizes does not.
    """

    size: float | None
    leads: bool = True


Search: TypeAlias = Iterator[T | Pause]


# These numbers of steps tune speed and order; no answer depends on them.
SLICE = 256  # It takes about a millisecond.
_FIRST_TURN = 8 * SLICE  # Most queries end within it, on the first search alone.
_LONGEST_TURN = 32 * SLICE
_HANDICAP = 16  # A search that lags in size, or in new items, gets this much less time.
# The ordered searches stall if one size takes `_PATIENCE`, and `_GROWTH` times all before it;
# or if the next item takes `_DROUGHT`, and as long as all before it.
_PATIENCE, _GROWTH, _DROUGHT = 128 * SLICE, 30, 512 * SLICE


@dataclass(eq=False)
class Runner(Generic[T]):
    """A search with its name and its `share` of the steps. The lowest `clock` goes next.

    `given` is the number of items that all searches had given when its last turn ended.
    `megabytes` is the memory that it has taken since it last gave an item itself.
    """

    name: str
    search: Search[T]
    share: float = 1
    clock: float = 0
    given: int = 0
    lead: float = 0
    megabytes: float = 0


class Dovetailing(Generic[T]):
    """The items of the searches, once for each `key`. Each search has its share of the steps.

    The first search runs alone for one turn and `ahead` more steps. If all searches give up, the
    first one's reason is raised.
    """

    def __init__(
        self,
        ordered: Sequence[Runner[T]],
        helpers: Sequence[Runner[T]] = (),
        key: Callable[[T], Hashable] | None = None,
        ahead: int = 0,
    ) -> None:
        self._ordered, self._helpers = list(ordered), list(helpers)
        for runner in ordered:
            runner.clock = _FIRST_TURN / runner.share
        self._ordered[0].clock, self._key = -ahead / self._ordered[0].share, key
        self._megabytes = 0.0  # Taken by all searches, including those that gave up.
        self._seen: set[Hashable] = set()
        self._given = self._steps = 0
        self._size: float = 0  # The furthest that an ordered search has come.
        self._steps_to_size = self._steps_to_item = ahead

    def __iter__(self) -> Iterator[T]:
        first, cause = self._ordered[0], UndecidedError()
        while runners := self._runners():
            runner = min(runners, key=attrgetter("clock"))
            given, held = self._given, megabytes()
            try:
                if (yield from self._turn(runner)):
                    return
                taken = megabytes() - held if self._given == given else -runner.megabytes
                runner.megabytes += taken
                self._megabytes += taken
                # Only a search with a large share of the memory is stopped.
                if runner.megabytes > self._megabytes / 8:
                    check_memory(self._megabytes)
            except (OutOfReachError, RecursionError) as error:
                self._megabytes += max(megabytes() - held - runner.megabytes, 0)
                (self._ordered if runner in self._ordered else self._helpers).remove(runner)
                cause = _final(error) if runner is first else cause
        raise cause

    def _runners(self) -> list[Runner[T]]:
        """The searches that take part now. A helper does not save up time while it waits."""
        if (
            not self._ordered
            or self._steps >= _PATIENCE + _GROWTH * self._steps_to_size
            or self._steps >= _DROUGHT + 2 * self._steps_to_item
        ):
            return self._ordered + self._helpers
        for helper in self._helpers:
            helper.clock, helper.given = min(r.clock for r in self._ordered), self._given
        return self._ordered

    def _turn(self, runner: Runner[T]) -> Generator[T, None, bool]:
        """Run some whole slices, and say whether the search has ended."""
        start, end = spent(), self._steps + min(_FIRST_TURN + self._steps // 32, _LONGEST_TURN)
        is_outdone, is_ordered = runner.given < self._given, runner in self._ordered
        for item in self._watched(runner.search):
            if not isinstance(item, Pause):
                if self._is_new(item):
                    self._given += 1
                    self._steps_to_item = self._steps if is_ordered else self._steps_to_item
                    steps = spent() - start
                    yield item  # What the reader spends meanwhile is not this search's.
                    start, is_outdone = spent() - steps, False
                continue
            steps = max(spent() - start, SLICE)
            start, self._steps = spent(), self._steps + steps
            lags = is_outdone
            if item.size is not None and is_ordered:
                runner.lead = item.size if item.leads else 0
                lags |= any(item.size < other.lead for other in self._ordered)
                if item.size > self._size:
                    self._size, self._steps_to_size = item.size, self._steps
            runner.clock += steps * (_HANDICAP if lags else 1) / runner.share
            if self._steps >= end:
                runner.given = self._given
                return False
        return True

    def _watched(self, search: Search[T]) -> Search[T]:
        while True:
            outer = watch_memory(self._megabytes)
            try:
                item = next(search)
            except StopIteration:
                return
            finally:
                set_ceiling(outer)
            yield item

    def _is_new(self, item: T) -> bool:
        if self._key:
            if (key := self._key(item)) in self._seen:
                return False
            self._seen.add(key)
        return True


def at_size(size: float | None, search: Search[T]) -> Search[T]:
    """The search, with pauses that report this size."""
    return (Pause(size) if isinstance(item, Pause) else item for item in search)


def each(function: Callable[[T], U], search: Search[T]) -> Search[U]:
    """`map`, which lets the pauses pass."""
    return (item if isinstance(item, Pause) else function(item) for item in search)


def in_order(search: Search[tuple[int, T]]) -> Search[T]:
    """The items of a finite search, sorted by their ranks.

    Items of rank 0 are passed on at once.
    """
    waiting = []
    for item in search:
        if isinstance(item, Pause):
            yield item
        elif item[0]:
            waiting.append(item)
        else:
            yield item[1]
    yield from map(itemgetter(1), sorted(waiting, key=itemgetter(0)))


def outcome(work: Generator[Pause, None, T]) -> Search[T]:
    """A search whose one item is the result of some work."""
    yield (yield from work)


def _final(error: Exception) -> UndecidedError:
    """The error for the caller. An outer dovetailing must not take it for one search giving up."""
    if isinstance(error, RecursionError):
        return TooDeepError("the search met tuples that nest too deeply")
    return UndecidedError(str(error))
