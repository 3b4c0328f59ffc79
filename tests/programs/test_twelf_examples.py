"""Twelf's own examples: the figures in docs/twelf-examples.md."""

import re
import subprocess
from collections import Counter
from random import Random

import pytest
from conftest import ROOT
from toolz import keyfilter

import strictum
from strictum.calculus.solving import by_functions
from strictum.core.budget import Meter
from strictum.documents.notation.styles import UNICODE
from strictum.programs.languages.reading import read_program
from strictum.programs.languages.writing import negation_text
from strictum.programs.running.complementing import compared

MANUAL = (ROOT / "docs" / "twelf-examples.md").read_text("utf-8")

OUTCOMES = {
    "would have to guess": "a variable would have to be guessed",
    "not about a new parameter": "a hypothesis is not about a new parameter",
    "": "a premise is not a simply typed predicate",
}


@pytest.mark.slow
def test_coverage_agrees_with_twelf(recorded_verdicts):
    compared = 0
    for file, expected in recorded_verdicts.items():
        simple = [name for name, p in read_program([file]).predicates.items() if not p.skipped]
        if not simple:
            continue
        reports = strictum.cover(file, predicates=simple, all_inputs=True, closed=True)
        moded = strictum.cover(file, predicates=simple)
        assert "unknown" not in {r.verdict for r in (*reports.values(), *moded.values())}
        for name, twelf in keyfilter(reports.__contains__, expected).items():
            assert reports[name].clauses == twelf["clauses"]
            if twelf["heads"]:
                assert reports[name].verdict == twelf["heads"].replace("covers", "covered")
                compared += 1
    assert f"all {compared} recorded verdicts" in MANUAL


@pytest.mark.slow
def test_negations_read_back_and_are_complementary(twelf_examples, program, write):
    outcomes, cases = Counter(), 0
    for file in sorted(twelf_examples.rglob("sources.cfg")):
        loaded = read_program([file])
        for name, predicate in loaded.predicates.items():
            if predicate.skipped:
                continue
            try:
                twelf, _, names = negation_text(loaded, name, by_functions, "twelf", False, UNICODE)
            except strictum.InputError as refusal:
                outcomes[
                    next(row for words, row in OUTCOMES.items() if words in refusal.cause)
                ] += 1
                continue
            outcomes["negated"] += 1
            both = read_program([file, write("not.elf", twelf)])
            new = (p for p in both.predicates.values() if p.place.source.name.endswith("not.elf"))
            assert {p.skipped for p in new} == {None}
            meter = Meter(strictum.Budget(None, 15_000))
            found = compared(both, names[0], 12, Random(0), meter, UNICODE)
            assert found.goal is None, name
            cases += found.cases
            if outcomes["negated"] % 4:  # Elpi takes long to check a whole development.
                continue
            elpi = negation_text(loaded, name, by_functions, "elpi", True, UNICODE).text + "main.\n"
            command = [program("elpi"), "-test", write("not.elpi", elpi)]
            assert (
                "arning"
                not in subprocess.run(command, capture_output=True, text=True, check=True).stderr
            )
    assert cases > 1000
    rows = re.findall(r"\| (.*) \| (\d+) \|", MANUAL.partition("## Negation")[2])
    assert outcomes == {row: int(number) for row, number in rows}
