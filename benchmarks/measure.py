"""Running contestants as processes, and recording their time, memory and results."""

import hashlib
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from benchmarks.peers.terms import prolog_problem, redex_problem
from benchmarks.solve import statement_of
from benchmarks.tables import TASKS, in_prolog
from benchmarks.workloads import BACKWARDS, BITS, PRUNED, REDEX, WHOLE_RUNS, WRITTEN, Workload

ROOT = Path(__file__).parent.parent
CORPUS = ROOT.parent / "shared" / "twelf"
_PEERS = Path(__file__).parent / "peers"
_VARIANTS = {WRITTEN: "written", PRUNED: "pruned", BITS: "bits", BACKWARDS: "backwards"}
ELPI, STRICTUM = "Elpi", [sys.executable, "-m", "strictum"]
_PROGRAMS = dict.fromkeys(_VARIANTS, ("swipl", "swi-prolog-nox")) | {REDEX: ("racket", "racket")}
_PROGRAMS[ELPI] = ("elpi", "elpi")

# A run this long is steady enough not to be repeated.
_LONG_RUN = 8.0
_QUANTITIES = ("seconds", "with_text", "process", "megabytes")

# A child's peak memory starts from its parent's, so a small process stands between.
_WITH_PEAK_MEMORY = """
import resource, subprocess, sys, time
start = time.perf_counter()
code = subprocess.call(sys.argv[1:])
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(time.perf_counter() - start, peak / (2**20 if sys.platform == "darwin" else 2**10))
sys.exit(code)
"""


@dataclass(frozen=True)
class Measurement:
    """The least over the runs. `seconds` is for solving, and `process` includes start-up.

    `with_text` includes reading and printing, where those are timed.
    """

    workload: str
    size: int
    contestant: str
    seconds: float
    with_text: float
    process: float
    megabytes: float
    runs: int
    results: str


class Run(NamedTuple):
    """Each trial is made in so many `rounds`. A full run has more sizes, and Redex."""

    rounds: int
    is_full: bool
    scratch: Path


def missing_package(contestant: str) -> str | None:
    program, package = _PROGRAMS.get(contestant, (sys.executable, ""))
    return None if shutil.which(program) else package


def run_process(
    command: Sequence[object], codes: Sequence[int] = (0,)
) -> tuple[list[str], float, float]:
    """The lines of output, the seconds, and the peak memory in MB."""
    wrapped = [sys.executable, "-S", "-c", _WITH_PEAK_MEMORY, *map(str, command)]
    done = subprocess.run(wrapped, capture_output=True, text=True, cwd=ROOT, check=False)
    if done.returncode not in codes:
        raise SystemExit(f"{command} failed:\n{done.stderr[-2000:]}")
    *lines, last = done.stdout.splitlines()
    seconds, megabytes = map(float, last.split())
    return lines, seconds, megabytes


@cache
def compiled_racket(name: str, scratch: Path) -> Path:
    module = Path(shutil.copy(_PEERS / name, scratch))
    subprocess.run(["raco", "make", module], check=True)
    return module


def _command(workload: Workload, size: int, contestant: str, scratch: Path) -> list[object]:
    if contestant not in _PROGRAMS:
        return [sys.executable, "-m", "benchmarks.solve", workload.name, size, contestant]
    problem, file = workload.problem(size), scratch / "problem.pl"
    if workload.task == "table":
        file.write_text(in_prolog(TASKS[workload.name](size)))
        return ["swipl", _PEERS / "tables.pl", "--", file]
    if contestant == REDEX:
        file.write_text(redex_problem(statement_of(problem)))
        return ["racket", compiled_racket("figures.rkt", scratch), file]
    file.write_text(prolog_problem(statement_of(problem), problem.largest))
    variant = _VARIANTS[contestant]
    # Prolog reads and writes deep terms on the C stack.
    with_stack = ["sh", "-c", 'ulimit -s "$(ulimit -Hs)"; exec "$@"', "sh"]
    return [*with_stack, "swipl", "--stack-limit=8g", _PEERS / "figures.pl", "--", variant, file]


def _as_typed(workload: Workload, size: int, engine: str, scratch: Path) -> list[object]:
    task, problem = workload.task, workload.problem(size)
    if task == "lisp":
        return [sys.executable, "-m", "benchmarks.lisp", workload.name, size, engine]
    (signature := scratch / "signature.strict").write_text(problem.signature, "utf-8")
    words: list[object] = ["derive", "--count"] if task == "count" else ["query"]
    words += ["--size", problem.size] if problem.size else []
    drawn = {"sample": "--random", "generate": "--generate"}.get(task)
    words += [drawn or "--limit", problem.most] if problem.most else []
    words += ["--seed", 0] if drawn else []
    words += ["--timeout", 600, "--engine", engine]
    return [*STRICTUM, *words, "-s", signature, problem.text]


def measure(workload: Workload, size: int, contestant: str, scratch: Path) -> Measurement:
    if contestant in WHOLE_RUNS:
        command = _as_typed(workload, size, WHOLE_RUNS[contestant], scratch)
        return whole_run(workload.name, size, contestant, command)
    (times, *results), process, megabytes = run_process(
        _command(workload, size, contestant, scratch)
    )
    seconds = list(map(float, times.split()))
    text = "\n".join(sorted(set(results)))
    digest = text if len(text) <= 20 else hashlib.sha256(text.encode()).hexdigest()[:16]
    return Measurement(
        workload.name, size, contestant, seconds[0], seconds[-1], process, megabytes, 1, digest
    )


def whole_run(
    workload: str,
    size: int,
    contestant: str,
    command: Sequence[object],
    codes: Sequence[int] = (0, 1),
) -> Measurement:
    """A run of Strictum's command, which has to print something and come to a verdict."""
    lines, seconds, megabytes = run_process(command, codes)
    if not lines:
        raise SystemExit(f"{command} printed nothing")
    return Measurement(workload, size, contestant, seconds, seconds, seconds, megabytes, 1, "")


def best_of(rounds: int, trials: Sequence[Callable[[], Measurement]]) -> list[Measurement]:
    """The trials take turns, so that a slow spell of the machine does not fall on one of them."""
    best = [trial() for trial in trials]
    for _ in range(rounds - 1):
        for at, trial in enumerate(trials):
            if (old := best[at]).process < _LONG_RUN:
                new = trial()
                least = {of: min(getattr(old, of), getattr(new, of)) for of in _QUANTITIES}
                best[at] = replace(old, runs=old.runs + 1, **least)
    return best


def agreed(measurements: list[Measurement]) -> list[Measurement]:
    """The measurements of one workload, once all contestants are seen to give the same results."""
    firsts: dict[int, Measurement] = {}
    for m in (m for m in measurements if m.contestant not in WHOLE_RUNS):
        if (first := firsts.setdefault(m.size, m)).results != m.results:
            raise SystemExit(
                f"{m.workload} {m.size}: {m.contestant} differs from {first.contestant}"
            )
    return measurements
