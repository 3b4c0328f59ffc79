"""Limits on time, steps and memory.

Searches call `spend`, which charges the meter that is running in this thread.
"""

from __future__ import annotations

import gc
import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from numbers import Real
from time import monotonic
from typing import NoReturn, TypeVar

from strictum.core.errors import InputError, OutOfReachError, UndecidedError

T = TypeVar("T")

_STEPS_PER_CLOCK_READING = 256
_LONG_SECONDS = 2.0
_NEVER = 2**30
_LEAST_MB, _MB_PER_SECOND = 160, 10
_NODE_BYTES, _LARGE_BYTES = 400, 1024


@dataclass(frozen=True)
class Budget:
    """How much one request may spend, in seconds and in steps. `None` lifts a limit."""

    timeout: float | None = 60.0
    steps: int | None = 100_000_000

    def __post_init__(self) -> None:
        for name, limit in vars(self).items():
            if not isinstance(limit, Real | None):
                raise InputError(
                    f"{name} is a number or None, not {limit!r}; write Budget({name}=5)"
                )


DEFAULT_BUDGET = Budget()
DEFAULT_TESTS = 2000  # The cases for one conjecture.
# The cases for a theorem of the paper. A variation gets more, since nobody has proved its theorems.
THEOREM_TESTS, VARIATION_TESTS = 100, 1000


class Meter:
    """What a request has spent. Its clock only advances inside `running`."""

    def __init__(self, budget: Budget, report: Callable[[Meter], None] | None = None) -> None:
        if not isinstance(budget, Budget):
            raise InputError(f"budget is a Budget, not {budget!r}; write budget=Budget(timeout=5)")
        self.steps = 0
        self.seconds = 0.0
        self.step_limit = math.inf if budget.steps is None else budget.steps
        self.timeout = math.inf if budget.timeout is None else budget.timeout
        self.large: dict[int, int] = {}  # The size of each large value, by its address.
        self.large_bytes = 0
        self.ceiling = math.inf  # The running search gives up at this many megabytes.
        self.paid: set[object] = set()
        self._report = report
        self._next_reading = 0
        self._last_reading = 0.0
        self._threshold: int | None = None

    @property
    def memory_limit(self) -> float:
        return max(_LEAST_MB, _MB_PER_SECOND * self.timeout)

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > self.step_limit:
            raise UndecidedError(f"the limit of {self.step_limit} steps was reached")
        if self.steps >= self._next_reading:
            self._next_reading = self.steps + _STEPS_PER_CLOCK_READING
            self._read_clock()
            if self.seconds > self.timeout:
                raise UndecidedError(f"the time limit of {self.timeout:g} s was reached")
            if self.ceiling < math.inf and megabytes() > self.ceiling:
                check_memory(math.inf)
            if self.seconds > max(self.timeout / 2, _LONG_SECONDS):
                self._put_off_collection()
            if self._report:
                self._report(self)

    def _put_off_collection(self) -> None:
        """Suspend full garbage collections. Late in a search, one can overrun the time limit."""
        young, middle, old = gc.get_threshold()
        if old != _NEVER:
            self._threshold = old
            gc.set_threshold(young, middle, _NEVER)

    def _read_clock(self) -> None:
        now = monotonic()
        self.seconds += now - self._last_reading
        self._last_reading = now

    def _start(self) -> None:
        self._last_reading = monotonic()
        _running.set(self)

    def _stop(self) -> None:
        """Stop the clock. The caller unsets the running meter first, as a Ctrl-C can come here."""
        self._read_clock()
        if self._threshold is not None:
            gc.set_threshold(*gc.get_threshold()[:2], self._threshold)
            self._threshold = None

    @contextmanager
    def running(self) -> Iterator[None]:
        """Charge the enclosed work to this meter, unless another is already running."""
        is_outermost = _running.get() is None
        try:
            if is_outermost:
                self._start()
            yield
        finally:
            if is_outermost:
                _running.set(None)
                self._stop()

    def prepared(self, prepare: Callable[[], Iterator[T]]) -> Iterator[T]:
        """Set up a stream now. If that exhausts the meter, the error comes when it is read."""
        try:
            with self.running():
                return self.stream(prepare())
        except UndecidedError as limit:
            return map(_raise, [limit])

    def stream(self, items: Iterator[T]) -> Iterator[T]:
        """Charge the making of each item, but not what the consumer does in between."""
        while True:
            is_outermost = _running.get() is None
            try:
                if is_outermost:
                    self._start()
                item = next(items)
            except StopIteration:
                return
            finally:
                if is_outermost:
                    _running.set(None)
                    self._stop()
            yield item


def _raise(error: Exception) -> NoReturn:
    raise error


_running: ContextVar[Meter | None] = ContextVar("meter", default=None)


def spend(steps: int = 1) -> None:
    """Charge the running meter; raise `UndecidedError` if that exhausts it."""
    meter = _running.get()
    if meter is not None:
        meter.spend(steps)


def spend_once(work: object, steps: int) -> bool:
    """Charge for cached work once on each meter, so that steps do not depend on the past."""
    if (meter := _running.get()) is None or work in meter.paid:
        return False
    meter.paid.add(work)
    meter.spend(steps)
    return True


def spent() -> int:
    """The steps on the running meter."""
    meter = _running.get()
    return 0 if meter is None else meter.steps


# Memory is counted and not measured. The figure for the process would include other threads, and
# would miss memory that is used again. Each live node refers to the meter that it was made under,
# so the reference count of a meter is its number of nodes.

running_meter = _running.get


def ballast(nodes: int) -> list[object]:
    """References to the running meter. While they are kept, they count as this many nodes."""
    return [_running.get()] * nodes


def weigh(value: T) -> T:
    """Charge for a constant or tuple that has just been made, if it is large."""
    if (size := sys.getsizeof(value)) > _LARGE_BYTES and (meter := _running.get()):
        # A later value takes the address of one that was freed, and so replaces it in the count.
        meter.large_bytes += size - meter.large.get(id(value), 0)
        meter.large[id(value)] = size
        meter.spend(size // _LARGE_BYTES)
        check_memory(size / 2**20)
    return value


def megabytes() -> float:
    """An estimate of the memory that the work under the running meter holds."""
    meter = _running.get()
    return (sys.getrefcount(meter) * _NODE_BYTES + meter.large_bytes) / 2**20 if meter else 0


def watch_memory(taken: float) -> float:
    """Set a memory ceiling for the next turn of a search, and return the previous ceiling.

    The search has already `taken` this many megabytes. A single step could fill the memory.
    """
    if (meter := _running.get()) is None:
        return math.inf
    return set_ceiling(megabytes() + max(meter.memory_limit - taken, meter.memory_limit / 8))


def set_ceiling(ceiling: float) -> float:
    """Set the memory ceiling of the running meter, and return the previous one."""
    if meter := _running.get():
        meter.ceiling, ceiling = ceiling, meter.ceiling
    return ceiling


def check_memory(taken: float) -> None:
    """Stop a search that has `taken` too many megabytes without finding anything new."""
    meter = _running.get()
    if meter and taken > (limit := meter.memory_limit):
        raise OutOfReachError(
            f"the search took {limit:g} MB without finding anything new; "
            "a longer time limit allows more"
        )


@contextmanager
def allowance(steps: float) -> Iterator[None]:
    """Limit the enclosed work to this many more steps of the running meter."""
    meter = _running.get() or Meter(Budget(None, None))
    limit, meter.step_limit = meter.step_limit, min(meter.step_limit, meter.steps + steps)
    try:
        with meter.running():
            yield
    finally:
        meter.step_limit = limit


@contextmanager
def attempt(steps: float) -> Iterator[None]:
    """Like `allowance`, but work that runs out is dropped, unless the whole budget is gone."""
    try:
        with allowance(steps):
            yield
    except (UndecidedError, RecursionError):
        spend(_STEPS_PER_CLOCK_READING)
