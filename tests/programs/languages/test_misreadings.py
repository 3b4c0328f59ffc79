"""Ordinary texts that are easy to misread. The expected values are those of Twelf and Elpi."""

import re
import subprocess

import pytest
from conftest import DATA

import strictum

FAULTS = DATA / "faults"


def fault(name):
    return FAULTS / ("twelf" if re.search(r"\.(elf|cfg)", name) else "lambda-prolog") / name


@pytest.mark.parametrize(
    ("name", "predicate", "expected"),
    [
        ("abbrev-capture.elf", "same", "covered"),
        ("two-modes.elf", "half", ["half (s z) _"]),
        ("fullmode-eta.elf", "p", ["p (λx. z)", "p (λx. s (X xᵘ))"]),
        ("trustme-worlds.elf", "p", ["p x"]),
        ("covers-only.elf", "p", "covered"),
        ("comment-eof.elf", "p", ["p (s X)"]),
        ("diamond/sources.cfg", "q", ["q w"]),
        ("diamond/trailing.cfg", "p", ["p (s X)"]),
        ("arrow-ident.elf", "p", "covered"),
        ("fullmode-two.elf", "q", "covered"),
        ("use.elf", "k", "skipped"),
        ("use.elf", "p", ["p (s X)"]),
        ("sig.elf", "p", ["p (s X)"]),
        ("accum_sig/top.mod", "p", ["p b"]),
        ("listctor.elpi", "p", ["p unknown", "p (cons_t X X1)"]),
        ("macro.elpi", "p", "covered"),
        ("end.elpi", "p", "covered"),
        ("external.elpi", "ground_term", "skipped"),
        ("external.elpi", "p", "covered"),
        ("upper.elpi", "p", "covered"),
        ("skip.elpi", "p", ["p b"]),
        ("nested.elpi", "p", ["p b"]),
        ("arrowname.elpi", "t->t", ["`t->t` b X", "`t->t` X a"]),
        ("nocomma.elpi", "q", ["q X _"]),
        ("overload.elpi", "p", "skipped"),
        ("cmp.elpi", "p", ["p b"]),
        ("nokind.elpi", "p", "covered"),
        ("nokind.elpi", "q", "skipped"),
        ("hyplistbody.elpi", "p", "covered"),
        ("func.elpi", "f", ["f (s X) _"]),
        ("symbol.elpi", "p", ["p b"]),
        ("dd.elpi", "p", "covered"),
        ("teyjus/top.mod", "aux", ["aux b"]),
        ("teyjus/exp.mod", "p", ["p b"]),
        ("teyjus/sym.mod", "p", ["p a", "p (`&&` (`&&` X X1) X2)", "p (`&&` X (`&&` X1 X2))"]),
        ("C.MOD", "even", ["even (s z)"]),
    ],
)
@pytest.mark.filterwarnings("ignore:.*is not declared", "ignore:.*stops reading")
def test_verdicts(name, predicate, expected):
    report = strictum.cover(fault(name))[predicate]
    assert (list(report.missing) or report.verdict) == expected


@pytest.mark.parametrize(
    ("name", "code", "message"),
    [
        ("unknown-directive.elf", 2, "3:1: unknown directive %successor"),
        ("name-no-period.elf", 2, "1:13: expected '.' at the end of this %name"),
        ("ill-mixed.elf", 2, "2:52: <- is ambiguous"),
        ("comment-eof.elf", 1, "4:41: Twelf stops reading at '%.'"),
        ("a.elf.txt", 2, "read as .strict (try --from twelf)"),
        ("emptyrec.elf", 0, "0 clauses): covered: only because atom has no terms"),
        ("export-no-period.mod", 2, "6:1: type starts a new statement"),
        ("func.elpi", 1, "1 predicate: 0 covered, 1 missing, 0 unknown, 0 skipped"),
        ("typo.elpi", 0, "1 predicate: 0 covered, 0 missing, 0 unknown, 1 skipped"),
    ],
)
def test_messages(cli, name, code, message):
    outcome = cli("cover", fault(name))
    assert outcome.code == code
    assert message in outcome.out + outcome.err


def test_a_skip_can_fail_unless_something_is_missing(cli):
    assert cli("cover", fault("typo.elpi"), "--fail-on-skip").code == 2
    assert cli("cover", fault("use.elf"), "--fail-on-skip").code == 1


def test_the_language_can_be_named(cli):
    named = cli("cover", fault("a.elf.txt"), "--from", "twelf", "--json")
    assert named.json["predicates"]["even"]["missing"] == ["even (s z^1)^1"]
    piped = cli(
        "negate", "-", "--from", "twelf", "-p", "even", stdin=fault("a.elf.txt").read_text("utf-8")
    )
    assert piped.out == strictum.negate(fault("a.elf.txt"), predicate="even", language="twelf")
    assert (
        cli("query", "-s", fault("a.elf.txt"), "--from", "twelf", "|- s z : ?A").out == "?A = nat\n"
    )


def test_a_redundant_head_names_the_empty_type(write):
    text = "e : type. n : type. z : n. k : e -> n. p : n -> type. a : p z. b : p (k X). c : p z."
    redundant = strictum.cover(write("r.elf", text))["p"].redundant
    assert [(r.name, r.reason) for r in redundant] == [
        ("b", "only because e has no terms"),
        ("c", None),
    ]


def test_a_variable_takes_only_the_binders_that_can_occur_in_it():
    assert "not_hole ([x] num N)." in strictum.negate(fault("freeze.elf"), predicate="hole")


def test_the_names_of_blocks_are_taken():
    assert not re.search(r"\b[NM]\b", strictum.negate(fault("block-upper.elf"), predicate="even"))


def test_an_abbreviation_has_fresh_variables():
    assert " : not_same" not in strictum.negate(fault("abbrev-capture.elf"), predicate="same")


@pytest.fixture
def holds(program, write):
    def in_elpi(text, goal):
        main = f'\nmain :- ({goal}), print "yes".\nmain.\n'
        command = [program("elpi"), "-test", write("run.elpi", text + main)]
        printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        return printed.endswith("yes\n")

    return in_elpi


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "true", "false"),
    [
        ("op2.elpi", ["(a + a * a)", "((a + a) * a)"], ["(a * a + a)", "(a + a)"]),
        ("op_plain.elpi", ["(a + b)"], ["(b + a)"]),
        ("listctor.elpi", ["[]"], ["unknown", "[a]"]),
        ("macro.elpi", ["a", "b"], []),
        ("upper.elpi", ["a"], []),
        ("skip.elpi", ["a"], ["b"]),
        ("arrowname.elpi", ["a"], ["b"]),
        ("hyplistbody.elpi", [], [r"(lam x\ x)", "c"]),
    ],
)
def test_negations_in_elpi(holds, name, true, false):
    text = fault(name).read_text("utf-8") + strictum.negate(fault(name), predicate="p")
    for argument in true + false:
        is_true = holds(text, f"p {argument}")
        assert is_true != holds(text, f"not_p {argument}")
        assert is_true == (argument in true)


def test_negations_load_together(holds):
    negations = [strictum.negate(fault("two.elpi"), predicate=name) for name in "pqv"]
    text = "".join([fault("two.elpi").read_text("utf-8"), *negations])
    for name, expected in (("p", True), ("q", False), ("v", False)):
        assert holds(text, rf"{name} (lam x\ x)") == expected
        assert holds(text, rf"not_{name} (lam x\ x)") != expected


def test_a_module_that_elpi_reads_otherwise_says_so(cli, holds):
    outcome = cli("negate", fault("wild.mod"), "-p", "p")
    assert "`_` differs in Teyjus and Elpi" in outcome.err
    assert "--standalone" in outcome.out
    whole = cli("negate", fault("wild.mod"), "-p", "p", "--standalone").out
    as_elpi = (
        fault("wild.mod").read_text("utf-8")
        + cli("negate", fault("wild.mod"), "-p", "p", "--from", "elpi").out
    )
    for argument in (r"(lam x\ x)", r"(app c (lam x\ c))"):
        assert [holds(whole, f"{p} {argument}") for p in ("p", "not_p")] == [False, True]
        assert [holds(as_elpi, f"{p} {argument}") for p in ("p", "not_p")] == [True, False]


def test_local_predicates_of_two_modules_stay_apart(cli, holds):
    text = cli("negate", fault("teyjus/top.mod"), "-p", "p", "--standalone").out
    assert [holds(text, goal) for goal in ("p a", "not_p a", "p b", "not_p b")] == [
        True,
        False,
        False,
        True,
    ]
