"""System F with binders, beside indices and Redex. As a program, this is one of our two."""

import gc
import sys
from functools import partial
from itertools import islice
from pathlib import Path
from time import perf_counter

from kanren import var

from benchmarks import system_f
from benchmarks.measure import (
    Measurement,
    Run,
    agreed,
    best_of,
    compiled_racket,
    missing_package,
    run_process,
)
from benchmarks.workloads import REDEX
from strictum import Budget, generate, query
from strictum.cli.main import COLLECTION_THRESHOLDS
from strictum.semantics import EMPTY

BINDERS, INDICES = "Strictum with binders", "Strictum with de Bruijn indices"
TITLES = {
    "nested": "typing n nested binders",
    "term": "typing a random term of about n nodes",
    "generated": "generating n nodes of typed terms",
}
SIZES = {"nested": (100, 1000, 10_000), "term": (2000, 20_000), "generated": (3000,)}


def solved(workload: str, size: int, has_binders: bool) -> tuple[float, str]:
    """The seconds, and the size of the type."""
    answer, unlimited = var(), Budget(None, None)
    if workload != "generated":
        goal = system_f.typing_goal(system_f.TERMS[workload](size), has_binders, answer)
        start = perf_counter()
        (found,) = query(None, goal, budget=unlimited)
        return perf_counter() - start, str(found[answer].size)
    goal = system_f.of(EMPTY, answer, system_f.Unit())
    goal = goal if has_binders else system_f.indexed([], answer, system_f.IUnit())
    start, terms = perf_counter(), generate(None, goal, size=30, seed=0, budget=unlimited)
    nodes = sum(found[answer].size for found in islice(terms, size // 30))
    return (perf_counter() - start) * size / nodes, ""


def measure(workload: str, size: int, contestant: str, scratch: Path) -> Measurement:
    command: list[object] = [sys.executable, "-m", __name__, workload, size, contestant]
    if contestant == REDEX:
        text = "".join(system_f.as_text(system_f.TERMS[workload](size)))
        (file := scratch / "term.txt").write_text(text, encoding="utf-8")
        command = ["racket", compiled_racket("system-f.rkt", scratch), file]
    (seconds, result), process, megabytes = run_process(command)
    return Measurement(
        workload, size, contestant, *[float(seconds)] * 2, process, megabytes, 1, result
    )


def measurements(workload: str, run: Run) -> list[Measurement]:
    """Redex only gets the smallest terms, and cannot generate with its own `substitute`."""
    trials = [(n, who) for n in SIZES[workload] for who in (BINDERS, INDICES)]
    if run.is_full and workload != "generated" and not missing_package(REDEX):
        trials.append((SIZES[workload][0], REDEX))
    return agreed(
        best_of(run.rounds, [partial(measure, workload, *t, run.scratch) for t in trials])
    )


if __name__ == "__main__":
    gc.set_threshold(*COLLECTION_THRESHOLDS)
    print(*solved(sys.argv[1], int(sys.argv[2]), sys.argv[3] == BINDERS), sep="\n")
