"""Reconstruction, against what Twelf was seen to do."""

import json

import pytest
from conftest import DATA, ROOT
from fingerprints import digest, normal_text

import strictum
from strictum.programs.languages.reading import read_program

TWELF = json.loads((DATA / "dependent" / "twelf.json").read_text("utf-8"))
TYPED = ROOT / "docs" / "examples" / "typed.elf"


@pytest.mark.slow
def test_the_types_in_twelfs_examples(twelf_examples):
    for development, recorded in TWELF["types"].items():
        signature = read_program([twelf_examples / development / "sources.cfg"]).reader.signature
        declared = (d for d in signature.declarations if d.blocks is None and not d.opaque)
        texts = [normal_text(c.type, c.implicit) for c in map(signature.constant, declared)]
        assert {"declarations": len(texts), "digest": digest(texts)} == recorded, development


def test_it_rejects_the_clauses_that_twelf_rejects(cli, write):
    for clause, is_accepted in TWELF["clauses"].items():
        more = write("more.elf", f"changed : {clause}.")
        outcome = cli("cover", TYPED, more, "-p", clause.split()[0])
        assert ("more.elf:1:" in outcome.err or "1 skipped" in outcome.err) != is_accepted, clause


@pytest.mark.parametrize(
    ("clause", "reason"),
    [
        ("- : p (k (D : f z)).", "ambiguous"),
        ("- : p (k (F X)).", "nothing tells the type of a variable"),
    ],
)
def test_what_cannot_be_reconstructed_is_skipped(write, clause, reason):
    signature = """n : type. z : n. f : n -> type. p : f N -> type.
    k : f ((H : n -> n) N) -> f z."""
    report = strictum.cover(write("odd.elf", f"{signature} {clause}"), predicates="p")["p"]
    assert report.verdict == "skipped"
    assert reason in report.reason
