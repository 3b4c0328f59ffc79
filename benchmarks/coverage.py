"""Whole runs of `strictum cover`. Their start-up is a run on a tiny program."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from benchmarks.measure import CORPUS, ROOT, STRICTUM, Measurement, Run, best_of, whole_run
from benchmarks.workloads import RULES, START_UP
from strictum.programs.languages.reading import read_program

_COVER = [*STRICTUM, "cover", "--json"]


def _runs(
    run: Run, workload: str, arguments: Mapping[str, Sequence[str | Path]]
) -> list[Measurement]:
    arguments = {**arguments, START_UP: [ROOT / "docs" / "examples" / "stlc.elf"]}
    trials = [
        partial(whole_run, workload, 0, name, [*_COVER, *own]) for name, own in arguments.items()
    ]
    return best_of(run.rounds, trials)


def on_the_corpus(run: Run, flags: Sequence[str] = ()) -> list[Measurement]:
    """The simply typed predicates of Twelf's examples, if those lie beside the checkout."""
    arguments = {}
    for path in sorted(CORPUS.rglob("sources.cfg")):
        predicates = read_program([path]).predicates.values()
        if asked := [f"--predicate={each.name}" for each in predicates if not each.skipped]:
            arguments[str(path.parent.relative_to(CORPUS))] = [path, *flags, *asked]
    return _runs(run, " ".join(["cover", *flags]), arguments) if arguments else []


def hard(run: Run) -> list[Measurement]:
    """Heads that miss or overlap in very many ways."""
    files = sorted((ROOT / "tests/data/faults/scale").iterdir())
    return _runs(run, "cover-hard", {path.name: [path] for path in files})


def many(run: Run) -> list[Measurement]:
    def trial(count: int) -> Measurement:
        (path := run.scratch / "many.elf").write_text(
            "".join(map(_type_with_predicate, range(count)))
        )
        return whole_run("cover-many", count, RULES, [*_COVER, path])

    return best_of(run.rounds, [partial(trial, count) for count in (200, 2000)])


def _type_with_predicate(n: int) -> str:
    data = f"t{n} : type. z{n} : t{n}. s{n} : t{n} -> t{n}."
    return f"{data} p{n} : t{n} -> type. a{n} : p{n} z{n}. b{n} : p{n} (s{n} z{n}).\n"
