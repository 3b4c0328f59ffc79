"""The benchmark's contestants agree on small problems. Nothing here is timed."""

import re
import subprocess
import sys
from dataclasses import replace

import pytest

from benchmarks import binders, measure
from benchmarks.ratios import of_contestants
from benchmarks.workloads import BARE_RULES, PRUNED, REDEX, RULES, WHOLE_RUNS, WORKLOADS, WRITTEN

CONTESTED = [w for w in WORKLOADS if len(w.sizes) > 1 and w.sizes.keys() - WHOLE_RUNS]


@pytest.mark.slow
@pytest.mark.parametrize("workload", CONTESTED, ids=lambda w: w.name)
def test_contestants_agree(workload, program, tmp_path):
    program("swipl")
    found = [measure.measure(workload, 2, name, tmp_path) for name in set(workload.sizes) - {REDEX}]
    found = [m for m in found if m.contestant not in WHOLE_RUNS]
    assert len({m.results for m in found}) == 1
    assert found[0].results


@pytest.mark.parametrize("workload", ["nested", "term"])
def test_binders_and_indices_give_one_type(workload):
    sizes = {binders.solved(workload, 300, has_binders)[1] for has_binders in (True, False)}
    assert sizes == {"301" if workload == "nested" else "1"}


@pytest.mark.slow
def test_a_workload_is_picked_by_name_and_prints_its_ratios():
    command = [sys.executable, "-m", "benchmarks", "type-error"]
    done = subprocess.run(command, cwd=measure.ROOT, capture_output=True, text=True, check=True)
    assert re.search(
        r"type-error\n  a type error after 30 .*\n +[\d.]+  rule engine / func", done.stdout
    )


def test_a_ratio_never_has_the_lemma_on_one_side_only():
    def timed(contestant, seconds):
        return measure.Measurement("once", 6, contestant, *[seconds] * 3, 1, 1, "")

    found = [timed(RULES, 1), timed(BARE_RULES, 8), timed(WRITTEN, 2), timed(PRUNED, 4)]
    assert [ratio[1:] for ratio in of_contestants("once-n", found, found[0])] == [
        (f"{RULES} / {PRUNED}", 1 / 4),
        (f"{BARE_RULES} / {RULES}", 8),
        (f"{BARE_RULES} / {WRITTEN}", 4),
    ]


def test_a_different_answer_stops_the_run(tmp_path):
    right = measure.measure(WORKLOADS[0], 3, RULES, tmp_path)
    with pytest.raises(SystemExit, match="peer differs from rule engine"):
        measure.agreed([right, replace(right, contestant="peer", results="2")])


def test_an_absent_peer_is_named_by_its_package(monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert [measure.missing_package(name) for name in (WRITTEN, REDEX, RULES)] == [
        "swi-prolog-nox",
        "racket",
        None,
    ]
