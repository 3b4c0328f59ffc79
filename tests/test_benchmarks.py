"""The benchmark's contestants agree on small problems. Nothing here is timed."""

from dataclasses import replace

import pytest

from benchmarks import binders, measure
from benchmarks.workloads import REDEX, WHOLE_RUNS, WORKLOADS, WRITTEN

CONTESTED = [w for w in WORKLOADS if len(w.sizes) > 1 and w.sizes.keys() - WHOLE_RUNS]


@pytest.mark.slow
@pytest.mark.parametrize("workload", CONTESTED, ids=lambda w: w.name)
def test_contestants_agree(workload, program, tmp_path):
    program("swipl")
    found = [measure.measure(workload, 2, name, tmp_path) for name in set(workload.sizes) - {REDEX}]
    found = [m for m in found if m.contestant not in WHOLE_RUNS]
    assert len({m.results for m in found}) == 1
    assert found[0].results


@pytest.mark.parametrize("workload", ["nested", "random"])
def test_binders_and_indices_give_one_type(workload):
    sizes = {binders.solved(workload, 300, has_binders)[1] for has_binders in (True, False)}
    assert sizes == {"301" if workload == "nested" else "1"}


def test_a_different_answer_stops_the_run(tmp_path):
    right = measure.measure(WORKLOADS[0], 3, "rules", tmp_path)
    with pytest.raises(SystemExit, match="peer differs from rules"):
        measure.agreed([right, replace(right, contestant="peer", results="2")])


def test_an_absent_peer_is_named_by_its_package(monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert [measure.missing_package(name) for name in (WRITTEN, REDEX, "rules")] == [
        "swi-prolog-nox",
        "racket",
        None,
    ]
