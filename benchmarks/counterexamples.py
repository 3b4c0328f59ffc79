"""Generating terms and finding bugs, beside Redex. As a program, this is Strictum's contestant."""

import gc
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from kanren import var

from benchmarks import subtyping
from benchmarks.measure import (
    Measurement,
    Run,
    best_of,
    compiled_racket,
    missing_package,
    run_process,
)
from benchmarks.models import INT, MODELS, typing
from benchmarks.workloads import REDEX, RULES
from strictum import Budget, falsify, generate, load_program
from strictum.cli.main import COLLECTION_THRESHOLDS
from strictum.core.budget import DEFAULT_TESTS

NODES, SECONDS, TWIN = 20_000, 60, "stlc+lists in λProlog"
SUBTYPING = "declarative subtyping"
FOUND, NOT_FOUND = "found", "not found"

_IN_REDEX = {"stlc+lists": "stlc", "stlc-subst": "stlc-sub"}


def _mean_size(nodes: int) -> int:
    term, sizes = var(), list[int]()
    answers = generate(None, typing()([], term, INT), size=30, seed=0)
    while sum(sizes) < nodes:
        sizes.append(next(answers)[term].size)
    return round(sum(sizes) / len(sizes))


def _hunt(model: str, bug: int) -> str:
    """The right model gets a fixed number of cases."""
    tests = sys.maxsize if bug else DEFAULT_TESTS
    with TemporaryDirectory() as scratch:
        claim = (
            (subtyping.program(bug, Path(scratch)), subtyping.SAFETY)
            if model == SUBTYPING
            else (None, MODELS[model][0](bug))
        )
        outcome = falsify(*claim, budget=Budget(SECONDS, None), tests=tests)
    return {"refuted": FOUND, "survived": NOT_FOUND}[outcome.verdict]


def _twin() -> str:
    program = load_program(Path(__file__).with_name("lists.elpi"))
    outcome = falsify(
        program, "(value M; fails M; step M N, of N A) :- of M A", tests=DEFAULT_TESTS
    )
    return {"survived": NOT_FOUND}[outcome.verdict]


def _measure(workload: str, size: int, contestant: str, scratch: Path) -> Measurement:
    """The workload is "nodes", the twin, or a model, and then the size is the number of its bug."""
    command: list[object] = [sys.executable, "-m", __name__, workload, size]
    if contestant == REDEX:
        module = f"redex/benchmark/models/{workload}/{_IN_REDEX.get(workload, workload)}-{size}.rkt"
        task = ["nodes", size] if workload == "nodes" else ["bug", module, SECONDS]
        command = ["racket", compiled_racket("bugs.rkt", scratch), *task]
    (seconds, result), process, megabytes = run_process(command)
    times = float(seconds), float(seconds), process
    return Measurement(workload, size, contestant, *times, megabytes, 1, result)


def contestants(run: Run) -> list[str]:
    return [RULES, *([REDEX] if run.is_full and not missing_package(REDEX) else [])]


def generating(run: Run) -> list[Measurement]:
    rates = [partial(_measure, "nodes", NODES, name, run.scratch) for name in contestants(run)]
    return best_of(run.rounds, rates)


def hunts(run: Run) -> list[Measurement]:
    found = (
        _measure(model, bug, name, run.scratch)
        for model, (_, bugs) in MODELS.items()
        for bug in range(bugs + 1)
        for name in (contestants(run) if bug else [RULES])
    )
    own = [*((SUBTYPING, bug) for bug in range(len(subtyping.BUGS) + 1)), (TWIN, 0)]
    return [*found, *(_measure(*hunt, RULES, run.scratch) for hunt in own)]


if __name__ == "__main__":
    gc.set_threshold(*COLLECTION_THRESHOLDS)
    name, number, start = sys.argv[1], int(sys.argv[2]), perf_counter()
    task = {"nodes": partial(_mean_size, number), TWIN: _twin}.get(name)
    outcome = task() if task else _hunt(name, number)
    print(perf_counter() - start, outcome, sep="\n")
