"""Whole runs of `strictum cover`. Their start-up is a run on a tiny program."""

import sys
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from benchmarks.measure import CORPUS, ROOT, Measurement, best_of, whole_run

PREDICATE_COUNTS = (500, 1000, 2000)

_COVER = [sys.executable, "-m", "strictum", "cover", "--json"]


def _runs(
    rounds: int, workload: str, size: int, files: Mapping[str, Path], *flags: str
) -> list[Measurement]:
    files = {**files, "start-up": ROOT / "docs" / "examples" / "stlc.elf"}
    trials = [
        partial(whole_run, workload, size, name, [*_COVER, path, *flags])
        for name, path in files.items()
    ]
    return best_of(rounds, trials)


def on_the_corpus(rounds: int) -> list[Measurement]:
    """Twelf's examples, if they lie beside the checkout. Size 1 has `--all-inputs --closed`."""
    files = {str(p.parent.relative_to(CORPUS)): p for p in sorted(CORPUS.rglob("sources.cfg"))}
    flags = enumerate([[], ["--all-inputs", "--closed"]] if files else [])
    return [m for size, each in flags for m in _runs(rounds, "cover", size, files, *each)]


def at_scale(rounds: int, scratch: Path) -> list[Measurement]:
    """Heads that miss or overlap in very many ways, and programs of many predicates."""
    hard = {path.name: path for path in sorted((ROOT / "tests/data/faults/scale").iterdir())}
    many = {str(count): scratch / f"many{count}.elf" for count in PREDICATE_COUNTS}
    for count, path in many.items():
        path.write_text("".join(map(_type_with_predicate, range(int(count)))))
    return [*_runs(rounds, "cover-hard", 0, hard), *_runs(rounds, "cover-many", 0, many)]


def _type_with_predicate(n: int) -> str:
    data = f"t{n} : type. z{n} : t{n}. s{n} : t{n} -> t{n}."
    return f"{data} p{n} : t{n} -> type. a{n} : p{n} z{n}. b{n} : p{n} (s{n} z{n}).\n"
