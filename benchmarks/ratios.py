"""What a run is read for: ratios of its measurements, each between two of one workload."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from benchmarks.binders import BINDERS, INDICES
from benchmarks.counterexamples import FOUND, TWIN
from benchmarks.measure import ELPI, Measurement
from benchmarks.models import MODELS
from benchmarks.poplmark import LINES
from benchmarks.workloads import (
    BACKWARDS,
    BARE_RULES,
    BARE_THIN,
    BITS,
    COMMAND,
    FUNCTIONAL,
    PRUNED,
    REDEX,
    RULES,
    START_UP,
    THIN,
    THIN_COMMAND,
    WRITTEN,
)

_PAIRS = [
    (THIN, RULES), (RULES, FUNCTIONAL), (RULES, PRUNED), (RULES, BITS), (RULES, WRITTEN),
    (RULES, BACKWARDS), (RULES, REDEX), (RULES, ELPI), (BARE_RULES, RULES), (BARE_THIN, THIN),
    (BARE_RULES, WRITTEN), (BARE_RULES, REDEX), (COMMAND, THIN_COMMAND), (BINDERS, INDICES),
    (BINDERS, REDEX),
]  # fmt: skip


class Ratio(NamedTuple):
    """Of times, unless it says otherwise. Above 1, the first of the two takes longer."""

    problem: str
    between: str
    value: float


def _at(title: str, size: int) -> str:
    return re.sub(r"\bn\b", f"{size:,}", title)


def of_contestants(
    title: str, measurements: Sequence[Measurement], start_up: Measurement
) -> Iterator[Ratio]:
    """Each pair at the largest size that both have, and how the first one's time grows."""
    by = {m.contestant: dict[int, Measurement]() for m in measurements}
    for m in measurements:
        by[m.contestant][m.size] = m
    for top, bottom in _PAIRS:
        lacks_the_lemma = top == RULES and bottom in (WRITTEN, REDEX) and BARE_RULES in by
        if not lacks_the_lemma and (sizes := by.get(top, {}).keys() & by.get(bottom, {}).keys()):
            ours, theirs = by[top][size := max(sizes)], by[bottom][size]
            remark = ", without Strictum's guides" if bottom == BACKWARDS else ""
            if bottom == WRITTEN and ours.workload == "closed-terms":
                remark = ", by the paper's n-ary rule"
            yield Ratio(
                _at(title, size), f"{top} / {bottom}{remark}", ours.seconds / theirs.seconds
            )
            if bottom == ELPI:
                yield Ratio(
                    _at(title, size),
                    "the same, with loading and reading",
                    ours.process / theirs.process,
                )
    for whole in by.get(COMMAND, {}).values():
        yield Ratio(
            _at(title, whole.size), f"{COMMAND} / a trivial one", whole.process / start_up.process
        )
    for runs in (by.get(RULES, {}), by.get(BINDERS, {})):
        if runs and (large := max(runs)) % 10 == 0 and (small := large // 10) in runs:
            growth = f"{runs[large].contestant}, time at n = {large:,} / at n = {small:,}"
            yield Ratio(title, growth, runs[large].with_text / runs[small].with_text)
            yield Ratio(title, "the same for memory", runs[large].megabytes / runs[small].megabytes)


def _of_hunts(title: str, hunts: Sequence[Measurement]) -> Iterator[Ratio]:
    ours, theirs = ([m for m in hunts if m.size and m.contestant == c] for c in (RULES, REDEX))
    if theirs:
        found = [sum(m.results == FOUND for m in side) for side in (ours, theirs)]
        total = sum(m.seconds for m in ours) / sum(m.seconds for m in theirs)
        between = "Strictum, which finds {} / Redex, which finds {}".format(*found)
        yield Ratio(f"{title}looking for {len(ours)} bugs", between, total)


def of_poplmark(title: str, measurements: Sequence[Measurement], _: Measurement) -> Iterator[Ratio]:
    between = f"{LINES[RULES]} in Strictum / {LINES[REDEX]} in Redex"
    yield Ratio(f"{title}, lines that are not blank", between, LINES[RULES] / LINES[REDEX])
    yield from _of_hunts(f"{title}, ", measurements)


def of_bugs(_: str, measurements: Sequence[Measurement], __: Measurement) -> Iterator[Ratio]:
    hunts = [m for m in measurements if m.workload in MODELS]
    if refuted := [m.workload for m in measurements if not m.size and m.results == FOUND]:
        raise SystemExit(f"the right model {refuted[0]} was refuted")
    yield from _of_hunts("", hunts)
    right = {m.workload: m.seconds for m in measurements if not m.size}
    yield Ratio("testing stlc+lists", "in λProlog / in Python", right[TWIN] / right["stlc+lists"])


def of_the_slowest(
    title: str, measurements: Sequence[Measurement], start_up: Measurement
) -> Iterator[Ratio]:
    """Of whole runs. They may have a start-up of their own."""
    start_up = next((m for m in measurements if m.contestant == START_UP), start_up)
    if measurements:
        slowest = max(m.process for m in measurements)
        yield Ratio(title, "the slowest whole command / a trivial one", slowest / start_up.process)
