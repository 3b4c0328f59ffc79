"""Run every workload, check that the contestants agree, and write the results."""

import argparse
import json
import os
import platform
import sys
from dataclasses import asdict
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import binders, counterexamples, coverage, programs, seeded_bugs
from benchmarks.measure import ELPI, Measurement, agreed, best_of, measure, missing_package
from benchmarks.report import (
    CONTESTANTS,
    binders_table,
    bugs_table,
    plot,
    programs_table,
    targets_table,
    times_table,
)
from benchmarks.targets import targets
from benchmarks.workloads import WORKLOADS


def _measure_all(full: bool, scratch: Path) -> list[Measurement]:
    rounds, measurements = 5 if full else 2, []
    for workload in WORKLOADS:
        print(workload.title, file=sys.stderr)
        trials = [
            partial(measure, workload, size, contestant, scratch)
            for contestant, (quick, more) in workload.sizes.items()
            for size in sorted(quick + more * full)
            if not missing_package(contestant)
        ]
        measurements += agreed(best_of(rounds, trials))
    print("generating terms, and finding bugs", file=sys.stderr)
    measurements += counterexamples.measurements(rounds, full, scratch)
    print("System F with binders", file=sys.stderr)
    measurements += binders.measurements(rounds, full, scratch)
    print("running programs, and testing their theorems", file=sys.stderr)
    measurements += programs.measurements(rounds, scratch)
    measurements += seeded_bugs.measurements(rounds, scratch)
    return [*measurements, *coverage.on_the_corpus(rounds), *coverage.at_scale(rounds, scratch)]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--full", action="store_true", help="more sizes, more runs, and Redex")
    parser.add_argument("--output", type=Path, default=Path("build/benchmarks"), metavar="FOLDER")
    options = parser.parse_args()
    absent = {name: package for name in (*CONTESTANTS, ELPI) if (package := missing_package(name))}
    with TemporaryDirectory() as scratch:
        measurements = _measure_all(options.full, Path(scratch))
    reached = list(targets(measurements))
    machine = f"{platform.machine()}, {os.cpu_count()} cores, CPython {platform.python_version()}"
    notes = [
        f"{name} is absent: install the Debian package {package}."
        for name, package in absent.items()
    ]
    if not any(m.workload == "cover" for m in measurements):
        notes.append("Twelf's examples are absent: they belong in ../shared/twelf.")
    mode = f"{'Full' if options.full else 'Quick'} mode on {machine}."
    tables = [targets_table(reached), times_table(measurements), bugs_table(measurements)]
    tables += [programs_table(measurements), binders_table(measurements)]
    text = "\n\n".join(["# Benchmark results", mode, *notes, *tables])
    record = {
        "machine": machine,
        "absent": absent,
        "targets": [asdict(target) | {"verdict": target.verdict} for target in reached],
        "measurements": list(map(asdict, measurements)),
    }
    options.output.mkdir(parents=True, exist_ok=True)
    (options.output / "results.json").write_text(json.dumps(record, indent=1) + "\n")
    (options.output / "results.md").write_text(text + "\n", encoding="utf-8")
    plot(measurements, options.output / "times.png")
    print(f"{text}\n\nWritten to {options.output}.")


main()
