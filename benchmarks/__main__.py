"""Run workloads, check that the contestants agree, and print the ratios of their times."""

import argparse
import json
import os
import platform
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import report
from benchmarks.measure import CORPUS, ELPI, Measurement, Run, missing_package
from benchmarks.ratios import Ratio
from benchmarks.suites import QUICK, SUITES
from benchmarks.workloads import REDEX, START_UP, WRITTEN

_HOW_TO_READ = "Each ratio is of two times, A / B. Above 1, A takes longer."


def _options() -> argparse.Namespace:
    listed = "\n".join(f"  {name:24} {suite.title}" for name, suite in SUITES.items())
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog=f"workloads:\n{listed}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("names", nargs="*", metavar="WORKLOAD", help="default: a few quick ones")
    parser.add_argument("--full", action="store_true", help="more sizes, more runs, and Redex")
    parser.add_argument("--output", type=Path, metavar="FOLDER", help="write the results there too")
    options = parser.parse_args()
    if unknown := [name for name in options.names if name not in SUITES]:
        parser.error(f"there is no workload {unknown[0]}; choose from\n{listed}")
    options.names = options.names or (list(SUITES) if options.full else QUICK)
    return options


def _absent(is_full: bool) -> list[str]:
    peers = {"Prolog": WRITTEN, ELPI: ELPI} | ({REDEX: REDEX} if is_full else {})
    notes = [
        f"{name} is absent: install the Debian package {package}."
        for name, peer in peers.items()
        if (package := missing_package(peer))
    ]
    if is_full and not CORPUS.is_dir():
        notes.append("Twelf's examples are absent: see docs/twelf-examples.md.")
    return notes


def _write(folder: Path, notes: list[str], ratios: list[Ratio], found: list[Measurement]) -> None:
    machine = f"{platform.machine()}, {os.cpu_count()} cores, CPython {platform.python_version()}"
    record = {"machine": machine, "measurements": list(map(asdict, found))}
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "results.json").write_text(json.dumps(record, indent=1) + "\n")
    text = "\n\n".join(
        [
            "# Benchmark results",
            f"On {machine}.",
            *notes,
            _HOW_TO_READ,
            *report.tables(ratios, found),
        ]
    )
    (folder / "results.md").write_text(text + "\n", encoding="utf-8")
    report.plot(found, folder / "times.png")


def main() -> None:
    options, ratios, found = _options(), list[Ratio](), list[Measurement]()
    notes = _absent(options.full)
    print(*notes, _HOW_TO_READ, "docs/performance.md says what each side is.", sep="\n")
    with TemporaryDirectory() as scratch:
        run = Run(5 if options.full else 2, options.full, Path(scratch))
        for name in options.names:
            title, measured, ratios_of = SUITES[name]
            print(f"\n{name}", flush=True)
            heading = None
            found += (own := measured(run))
            (start_up,) = SUITES[START_UP].measured(run)  # Anew, as the machine's speed drifts.
            for problem, between, value in (new := list(ratios_of(title, own, start_up))):
                if problem != heading:
                    print(f"  {(heading := problem)}")
                print(f"{report.number(value):>10}  {between}", flush=True)
            ratios += new
    if options.output:
        _write(options.output, notes, ratios, found)


main()
