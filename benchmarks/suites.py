"""Every workload by its name: how it is measured, and which ratios it gives."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from benchmarks import binders, counterexamples, coverage, poplmark, programs, seeded_bugs
from benchmarks.measure import Measurement, Run, agreed, best_of, measure, missing_package
from benchmarks.ratios import Ratio, of_bugs, of_contestants, of_poplmark, of_the_slowest
from benchmarks.workloads import WORKLOADS, Workload


class Suite(NamedTuple):
    """The ratios take the title, the measurements, and a run that only starts up."""

    title: str
    measured: Callable[[Run], list[Measurement]]
    ratios: Callable[[str, Sequence[Measurement], Measurement], Iterator[Ratio]] = of_contestants


def _contest(workload: Workload, run: Run) -> list[Measurement]:
    trials = [
        partial(measure, workload, size, contestant, run.scratch)
        for contestant, (quick, more) in workload.sizes.items()
        for size in sorted(quick + (more if run.is_full else []))
        if not missing_package(contestant)
    ]
    return agreed(best_of(run.rounds, trials))


SUITES = {
    **{w.name: Suite(w.title, partial(_contest, w)) for w in WORKLOADS},
    "nodes": Suite("generating n nodes of typed terms in stlc+lists", counterexamples.generating),
    "bugs": Suite("finding the bugs of seven models", counterexamples.hunts, of_bugs),
    poplmark.REDUCING: Suite("POPLmark, reducing a record of n fields", poplmark.reducing),
    poplmark.HUNTING: Suite("POPLmark", poplmark.hunts, of_poplmark),
    **{
        f"system-f-{name}": Suite(f"System F, {title}", partial(binders.measurements, name))
        for name, title in binders.TITLES.items()
    },
    **{
        name: Suite(f"λProlog, {goals.title}", partial(programs.measurements, name))
        for name, goals in programs.GOALS.items()
    },
    "negate": Suite("negating an evaluator of 43 clauses", programs.negating, of_the_slowest),
    "seeded": Suite("refuting ten seeded bugs in Twelf", seeded_bugs.measurements, of_the_slowest),
    "cover": Suite("cover on Twelf's examples", coverage.on_the_corpus, of_the_slowest),
    "cover-all": Suite(
        "cover --all-inputs --closed on them",
        partial(coverage.on_the_corpus, flags=("--all-inputs", "--closed")),
        of_the_slowest,
    ),
    "cover-hard": Suite("cover on four hard sets of heads", coverage.hard, of_the_slowest),
    "cover-many": Suite("cover on n predicates", coverage.many),
}

QUICK = ["once", "twice", "binders-conversion", "strict-meet", "factors", "quine", "type-nested"]
