"""Ten bugs to put into Twelf's own examples, each of which makes a proved theorem false."""

import shutil
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import CORPUS, STRICTUM, Measurement, Run, best_of, whole_run


class Bug(NamedTuple):
    """In the `file`, the text that is `right` becomes `wrong`."""

    file: str
    right: str
    wrong: str
    theorem: str

    def seeded(self, corpus: Path, scratch: Path) -> Path:
        """The configuration of a copy of the development."""
        file = corpus / self.file
        copy = Path(shutil.copytree(file.parent, scratch / "seeded", dirs_exist_ok=True))
        before, after = file.read_text("utf-8").split(self.right)
        (copy / file.name).chmod(0o644)
        (copy / file.name).write_text(before + self.wrong + after, "utf-8")
        return copy / "sources.cfg"


_TAPL = "tapl-ch13/defs.elf"
BUGS = {
    "any value is assigned": Bug(_TAPL, "<- of S E2 T.", "<- of S E2 T'.", "preservation"),
    "a new location is one too far": Bug(
        _TAPL, "(loc (lbl N'))", "(loc (lbl (s N')))", "preservation"
    ),
    "a cell of any type is read": Bug(_TAPL, "<- of S E (ref T).", "<- of S E T'.", "progress"),
    "writing swaps two cells": Bug(
        _TAPL,
        "E2 (heap_cons E1 H')\n   <- replace",
        "E2 (heap_cons E2 H')\n   <- replace",
        "preservation",
    ),
    "snd takes the first": Bug("mini-ml/eval.elf", "eval (snd E) V2", "eval (snd E) V1", "tps"),
    "pairs are lazy": Bug("mini-ml/eval.elf", "E2) (pair V1 V2)", "E2) (pair V1 E2)", "vs"),
    "a branch has any type": Bug("mini-ml/tpinf.elf", "of (E3 x) T)", "of (E3 x) T')", "tps"),
    "an environment is read askew": Bug(
        "compile/debruijn/feval.elf", "(K ; W') (F ^) W\n", "(K ; W') (F ^) W'\n", "map_eval'"
    ),
    "no step under λ": Bug(
        "church-rosser/par-red.elf", "lam M => lam M'.", "lam M => lam M.", "dia"
    ),
    "a step swaps two operands": Bug(_TAPL, "(E1' gets E2)", "(E2 gets E1')", "preservation"),
}


def measurements(run: Run) -> list[Measurement]:
    """Whole runs, if the examples lie beside the checkout."""

    def hunt(name: str) -> Measurement:
        options = ["-s", BUGS[name].seeded(CORPUS, run.scratch), "-p", BUGS[name].theorem]
        return whole_run("seeded", 0, name, [*STRICTUM, "falsify", *options], codes=(1,))

    return best_of(run.rounds, [partial(hunt, name) for name in BUGS if CORPUS.is_dir()])
