"""Unusual declarations under `cover`. The right verdicts are those of Twelf and Elpi."""

import pytest
from conftest import DATA

import strictum

TWELF, PROLOG = (DATA / "faults" / name for name in ("twelf", "lambda-prolog"))
EVERYDAY = PROLOG / "everyday.elpi"


@pytest.mark.parametrize(
    ("file", "options", "name", "verdict"),
    [
        (PROLOG / "atop.mod", [], "@<", "missing"),
        (PROLOG / "nil.elpi", [], "p", "covered"),
        (PROLOG / "include" / "m.elpi", ["-I", PROLOG / "include" / "lib"], "p", "covered"),
        (TWELF / "block-untyped.elf", [], "any", "covered"),
        (TWELF / "clause-hole.elf", [], "p", "skipped"),
        (TWELF / "mode-abbrev.elf", [], "p", "covered"),
        (TWELF / "theorem.elf", [], "p", "skipped"),
        (TWELF / "alias-name.elf", ["-p", "lib/p"], "p", "missing"),
        (TWELF / "defimpl.elf", [], "p", "covered"),
    ],
)
def test_verdicts(cli, file, options, name, verdict):
    assert cli("cover", file, "--json", *options).json["predicates"][name]["verdict"] == verdict


def test_a_theorem_counts_as_skipped(cli):
    assert cli("cover", TWELF / "theorem.elf", "--fail-on-skip").code == 2


def test_the_type_of_a_parameter_is_never_guessed(cli, write):
    text = (TWELF / "block-untyped.elf").read_text("utf-8").replace("{t : tag x C}", "")
    report = cli("cover", write("b.elf", text), "--json").json["predicates"]["any"]
    assert report["verdict"] == "skipped"


def test_cover_reads_heads():
    assert "skipped" not in {report.verdict for report in strictum.cover(EVERYDAY).values()}
