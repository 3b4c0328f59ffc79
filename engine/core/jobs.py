"""Running independent tasks in several processes, with the same results as in one."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Callable, Generator, Sequence
from typing import Any, TypeVar

from strictum.core.errors import UndecidedError

T = TypeVar("T")
U = TypeVar("U")

_task: Callable[[int], object]  # Workers inherit the task, since tables and closures do not pickle.


def mapped(function: Callable[[T], U], items: Sequence[T], jobs: int) -> Generator[U, None, None]:
    """A parallel `map`. An item that raises is redone in this process, to raise the same error."""
    if min(jobs, len(items)) < 2 or not hasattr(os, "fork"):
        yield from map(function, items)
        return
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
    from multiprocessing import active_children, get_context

    global _task
    _task, others = lambda at: function(items[at]), set(active_children())
    sys.stdout.flush()
    pool = ProcessPoolExecutor(min(jobs, len(items)), get_context("fork"), _start_worker)
    try:
        for item, done in zip(items, pool.map(_attempt, range(len(items))), strict=True):
            yield done[0] if done else function(item)
    except BrokenExecutor:
        raise UndecidedError("a process of --jobs was killed, perhaps for its memory") from None
    finally:
        for worker in set(active_children()) - others:
            worker.terminate()
        pool.shutdown()


def _start_worker() -> None:
    """Make a worker ignore Ctrl-C, and end whenever its parent does."""
    from multiprocessing import parent_process
    from threading import Thread

    def end_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=end_with_parent, daemon=True).start()


def _attempt(at: int) -> list[Any]:
    try:
        return [_task(at)]
    except Exception:
        return []
