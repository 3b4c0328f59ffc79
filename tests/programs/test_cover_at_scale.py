"""The verdict comes first. Work is bounded in steps here; times are in the benchmarks."""

import re

import pytest
from conftest import DATA

import strictum

SCALE = DATA / "faults" / "scale"
LITTLE = strictum.Budget(steps=500_000)


def pairs(count):
    """Missing exactly where no pair is `t t`: that takes 2 to the `count` patterns."""
    rows = (" ".join("t t" if at == row else "_ _" for at in range(count)) for row in range(count))
    header = f"b : type. t : b. f : b. p : {'b -> ' * 2 * count}type.\n"
    return header + "".join(f"- : p {row}.\n" for row in rows)


def has_no_pair(goal):
    bits = goal.strip("()").split()[-40:]
    return all("f" in pair for pair in zip(bits[::2], bits[1::2], strict=True))


def test_a_million_missing_patterns():
    report = strictum.cover(SCALE / "pairs20.elf", budget=LITTLE)["p"]
    assert (report.verdict, report.exact, report.cut_short[0]) == ("missing", False, "missing")
    assert len(report.missing) == 10
    assert all(map(has_no_pair, [report.witness, *report.missing]))


@pytest.mark.slow
def test_thousands_of_overlaps(cli):
    """100 rows have one `t` each, and the last has none: any two of the 101 overlap."""
    report = strictum.cover(SCALE / "wide100_any.elf", budget=LITTLE)["p"]
    assert (report.verdict, len(report.overlaps), report.overlap_count) == ("covered", 10, 5050)
    assert "and more: 5,050 overlaps in all" in cli("cover", SCALE / "wide100_any.elf").out


@pytest.mark.parametrize(("file", "name"), [("bits.elf", "p"), ("slow.elpi", "axiom")])
def test_deep_heads(file, name):
    assert strictum.cover(SCALE / file, budget=LITTLE)[name].verdict == "missing"


def test_exhaustive_lists_all(write):
    file = write("pairs.elf", pairs(8))
    report = strictum.cover(file, exhaustive=True)["p"]
    assert (len(report.missing), report.exact, report.cut_short) == (2**8, True, ())


def test_a_verdict_outlasts_the_budget(write):
    file = write("pairs.elf", pairs(8))
    reports = [strictum.cover(file, budget=strictum.Budget(steps=2**n))["p"] for n in range(4, 17)]
    assert re.fullmatch("u+m+", "".join(report.verdict[0] for report in reports))
    first = next(report for report in reports if report.verdict == "missing")
    assert first.cut_short
    assert first.witness == reports[-1].witness


def test_literals_and_type_variables():
    reports = strictum.cover(DATA / "everyday.elpi")
    assert {"trivial (num `any int but 0, -1`)"} <= set(reports["trivial"].missing)
    assert reports["member"].witness == "member `some A` nil_A"
    assert [reports[name].verdict for name in ("scoped", "long")] == ["covered"] * 2


def test_the_hint_names_the_limit_that_was_reached(cli):
    plain = cli("cover", SCALE / "pairs20.elf").out
    exhaustive = cli("cover", SCALE / "pairs20.elf", "--exhaustive", "--steps", "100000").out
    assert "the list is cut short (see --exhaustive)" in plain
    assert "the list is cut short (see --timeout and --steps)" in exhaustive
