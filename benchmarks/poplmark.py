"""The manual's POPLmark model beside the same in Redex. As a program, this is our contestant."""

import gc
import shutil
import subprocess
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from time import perf_counter

from kanren import var

from benchmarks.counterexamples import FOUND, NOT_FOUND, SECONDS, contestants
from benchmarks.measure import Measurement, Run, agreed, best_of, run_process
from benchmarks.poplmark_bugs import BUGS, EXAMPLE, IN_REDEX, F, broken_by, with_bug
from benchmarks.workloads import REDEX, RULES
from strictum import Budget, falsify, query
from strictum.cli.main import COLLECTION_THRESHOLDS
from strictum.semantics import parse

REDUCING, HUNTING = "poplmark-reducing", "poplmark-bugs"
MODEL = Path(__file__).parent / "peers" / "poplmark.rkt"
LINES = {
    who: sum(1 for line in file.read_text(encoding="utf-8").splitlines() if line.strip())
    for who, file in ((RULES, EXAMPLE), (REDEX, MODEL))
}

_FIELD = "let {a=x:Top, b=y:Top} = {b={}, a=(λX<:Top. λx:X. x) [Top] {}} in x"


def _reduced(fields: int) -> tuple[float, int]:
    """The seconds to evaluate a record of so many fields, and the number of steps."""
    field, following = parse(F.Tm, _FIELD), var()
    term, start = F.Rec(tuple(F.Field(f"l{at}", field) for at in range(fields))), perf_counter()
    steps = 0
    while answers := list(query(None, F.step(term, following))):
        term, steps = answers[0][following], steps + 1
    return perf_counter() - start, steps


def _hunted(number: int) -> tuple[float, str]:
    claim, start = with_bug(list(BUGS)[number - 1]), perf_counter()
    outcome = falsify(None, claim, budget=Budget(SECONDS, None), tests=sys.maxsize)
    return perf_counter() - start, {"refuted": FOUND, "survived": NOT_FOUND}[outcome.verdict]


def in_redex(bug: str | None, scratch: Path) -> Path:
    """The compiled tasks, over the model with this bug."""
    text = MODEL.read_text(encoding="utf-8")
    if bug:
        before, after = text.split(IN_REDEX[bug][0])
        text = before + IN_REDEX[bug][1] + after
    (scratch / MODEL.name).write_text(text, encoding="utf-8")
    tasks = Path(shutil.copy(MODEL.with_name("poplmark-tasks.rkt"), scratch))
    shutil.rmtree(scratch / "compiled", ignore_errors=True)
    subprocess.run(["raco", "make", tasks], check=True)
    return tasks


def _measure(workload: str, size: int, contestant: str, scratch: Path) -> Measurement:
    """The size is a number of fields, or that of a bug."""
    command: Sequence[object] = [sys.executable, "-m", __name__, workload, size]
    if contestant == REDEX:
        bug = list(BUGS)[size - 1] if workload == HUNTING else None
        task = ["hunt", broken_by(bug), SECONDS] if bug else ["reduce", size]
        command = ["racket", in_redex(bug, scratch), *task]
    (seconds, result), process, megabytes = run_process(command)
    times = float(seconds), float(seconds), process
    return Measurement(workload, size, contestant, *times, megabytes, 1, result)


def reducing(run: Run) -> list[Measurement]:
    trials = ((size, who) for size in (3, 30) for who in contestants(run))
    return agreed(
        best_of(run.rounds, [partial(_measure, REDUCING, *t, run.scratch) for t in trials])
    )


def hunts(run: Run) -> list[Measurement]:
    numbers = range(1, len(BUGS) + 1)
    return [_measure(HUNTING, n, who, run.scratch) for n in numbers for who in contestants(run)]


if __name__ == "__main__":
    gc.set_threshold(*COLLECTION_THRESHOLDS)
    print(*{REDUCING: _reduced, HUNTING: _hunted}[sys.argv[1]](int(sys.argv[2])), sep="\n")
