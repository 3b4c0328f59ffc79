"""The results as Markdown tables, and as plots."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from toolz import groupby

from benchmarks import binders
from benchmarks.counterexamples import FOUND, NOT_FOUND, SUBTYPING, TWIN
from benchmarks.measure import ELPI, Measurement
from benchmarks.models import MODELS
from benchmarks.poplmark import HUNTING, REDUCING
from benchmarks.poplmark_bugs import BUGS
from benchmarks.programs import GOALS
from benchmarks.ratios import Ratio
from benchmarks.workloads import (
    BACKWARDS,
    BARE_RULES,
    BARE_THIN,
    BITS,
    FUNCTIONAL,
    PRUNED,
    REDEX,
    RULES,
    THIN,
    WHOLE_RUNS,
    WORKLOADS,
    WRITTEN,
)

CONTESTANTS = [
    RULES, FUNCTIONAL, THIN, BARE_RULES, BARE_THIN, WRITTEN, PRUNED, BITS, BACKWARDS, REDEX,
    *WHOLE_RUNS,
]  # fmt: skip
_PLOTTED = ("once", "twice", "closed-terms", "strict-variables", "not-deep", "deep-conversion")


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{float(f'{value:.2g}'):g}"


def tables(ratios: Sequence[Ratio], measurements: Sequence[Measurement]) -> list[str]:
    """The ratios, and then the times behind them."""
    rows = ([problem, between, number(value)] for problem, between, value in ratios)
    times = (times_table, bugs_table, poplmark_table, programs_table, binders_table)
    return [_table(["problem", "ratio", ""], rows), *(table(measurements) for table in times)]


def times_table(measurements: Sequence[Measurement]) -> str:
    rows = []
    for workload in WORKLOADS:
        by_size = groupby(
            lambda m: m.size, (m for m in measurements if m.workload == workload.name)
        )
        for at, size in enumerate(sorted(by_size)):
            times = {m.contestant: number(1000 * m.seconds) for m in by_size[size]}
            title = "" if at else workload.title
            rows.append([title, f"{size:,}", *(times.get(name, "") for name in CONTESTANTS)])
    return _table(["milliseconds", "n", *CONTESTANTS], rows)


def bugs_table(measurements: Sequence[Measurement]) -> str:
    def cell(m: Measurement) -> str:
        remark = f"mean size {m.results}" if m.workload == "nodes" else m.results
        return number(m.seconds) + (f" ({remark})" if remark != FOUND else "")

    rows = []
    own = (m for m in measurements if m.workload in ("nodes", TWIN, SUBTYPING, *MODELS))
    for (workload, n), group in groupby(lambda m: (m.workload, m.size), own).items():
        cells = {m.contestant: cell(m) for m in group}
        bug = f"{workload}, bug {n}" if n else f"{workload}, right"
        title = f"{n:,} nodes of well-typed terms" if workload == "nodes" else bug
        rows.append([title, cells[RULES], cells.get(REDEX, "")])
    return _table(["seconds", RULES, REDEX], rows)


def poplmark_table(measurements: Sequence[Measurement]) -> str:
    rows = []
    own = (m for m in measurements if m.workload in (REDUCING, HUNTING))
    for (workload, n), group in groupby(lambda m: (m.workload, m.size), own).items():
        title = f"reducing {n} fields" if workload == REDUCING else f"bug: {list(BUGS)[n - 1]}"
        cells = [
            number(m.seconds) + (f" ({NOT_FOUND})" if m.results == NOT_FOUND else "") for m in group
        ]
        rows.append([title, *cells, ""][:3])
    return _table(["POPLmark, seconds", RULES, REDEX], rows)


def programs_table(measurements: Sequence[Measurement]) -> str:
    rows = []
    own = (m for m in measurements if m.workload in GOALS)
    for (workload, n), group in groupby(lambda m: (m.workload, m.size), own).items():
        times = [number(1000 * time) for m in group for time in (m.seconds, m.process)]
        rows.append([GOALS[workload].title, f"{n:,}", *times, "", ""][:6])
    header = [f"{name}, {what}" for name in (RULES, ELPI) for what in ("solving", "whole run")]
    return _table(["milliseconds", "n", *header], rows)


def binders_table(measurements: Sequence[Measurement]) -> str:
    rows, contestants = [], [binders.BINDERS, binders.INDICES, REDEX]
    own = (m for m in measurements if m.workload in binders.TITLES)
    for (workload, n), group in groupby(lambda m: (m.workload, m.size), own).items():
        times = {m.contestant: number(1000 * m.seconds) for m in group}
        rows.append([binders.TITLES[workload], f"{n:,}", *(times.get(c, "") for c in contestants)])
    return _table(["System F, milliseconds", "n", *contestants], rows)


def plot(measurements: Sequence[Measurement], file: Path) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import NullFormatter

    figure, lines = Figure(figsize=(13, 8), layout="constrained"), {}
    for at, workload in enumerate((w for w in WORKLOADS if w.name in _PLOTTED), 1):
        axes = figure.add_subplot(
            2, 3, at, xscale="log", yscale="log", xlabel="n", ylabel="seconds"
        )
        axes.set_title(workload.title, fontsize=10)
        own = [m for m in measurements if m.workload == workload.name]
        own = [m for m in own if m.contestant not in WHOLE_RUNS]
        own.sort(key=lambda m: m.size)
        for contestant, points in groupby(lambda m: m.contestant, own).items():
            index = CONTESTANTS.index(contestant)
            (lines[contestant],) = axes.plot(
                [m.size for m in points],
                [m.seconds for m in points],
                f"C{index}{'osv<>^DXP*'[index]}-",
            )
        sizes = sorted({m.size for m in own})
        axes.set_xticks(sizes, [f"{size:,}" for size in sizes], fontsize=8)
        axes.xaxis.set_minor_formatter(NullFormatter())
    figure.legend(lines.values(), lines.keys(), loc="outside lower center", ncols=4)
    figure.savefig(file, dpi=70)
