"""Recursion and graph search on the heap, so that no term is too deep for Python's stack.

A recursive function is written as a generator with `yield` before each
recursive call, and is started with `run`:

>>> def triangle(n):
...     return n + (yield triangle(n - 1)) if n else 0
>>> run(triangle(100_000))
5000050000
"""

from collections.abc import Callable, Generator, Iterable
from types import GeneratorType
from typing import Any, TypeAlias, TypeVar

from strictum.core.budget import spend

T = TypeVar("T")

Recursive: TypeAlias = Generator[Any, Any, T]

_CALLS_PER_CHARGE = 512


def run(call: Recursive[T]) -> T:
    """The value of a call. Each nested call costs one step of the running budget."""
    try:
        next(pausing(call))
    except StopIteration as returned:
        return returned.value  # type: ignore[no-any-return]
    raise TypeError("this call pauses")


def pausing(call: Recursive[T]) -> Generator[Any, None, T]:
    """Like `run`, but a yielded value that is not a call is passed on, so the work can pause."""
    callers: list[Recursive[Any]] = []
    value: object = None
    calls = 1
    try:
        while True:
            try:
                callee, value = call.send(value), None
            except StopIteration as returned:
                value = returned.value
                if not callers:
                    spend(calls)
                    return value  # type: ignore[no-any-return]
                call = callers.pop()
            else:
                if type(callee) is not GeneratorType:
                    yield callee
                    continue
                callers.append(call)
                call = callee
                calls += 1
                if calls == _CALLS_PER_CHARGE:
                    spend(calls)
                    calls = 0
    finally:
        # After an error, freeing the calls from the outside in would recurse on the C stack.
        while callers:
            callers.pop().close()


def collect(calls: Iterable[Recursive[T]]) -> Recursive[list[T]]:
    """The values of the calls, in order: a comprehension cannot hold a `yield`."""
    values = []
    for call in calls:
        values.append((yield call))  # noqa: PERF401
    return values


def reachable(starts: Iterable[T], successors: Callable[[T], Iterable[T]]) -> list[T]:
    """The starts and all that they lead to, breadth first."""
    found = list(dict.fromkeys(starts))
    seen = set(found)
    for item in found:
        for successor in successors(item):
            if successor not in seen:
                seen.add(successor)
                found.append(successor)
    return found
