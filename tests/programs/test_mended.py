"""Inputs on which a release was wrong. The right results are those of Twelf and Elpi."""

import re
import subprocess
import sys

import pytest
from conftest import DATA
from ground_goals import assert_complementary

import strictum

TWELF, PROLOG = (DATA / "faults" / name for name in ("twelf", "lambda-prolog"))


@pytest.mark.parametrize(
    ("file", "name", "goal", "holds"),
    [
        ("names-only.elpi", "const", "(lam x\\ mu k\\ throw k x)", False),
        ("polymorphic-hypothesis.elpi", "p", "(lam x\\ x)", True),
        ("sa.mod", "vacuous", "(lam x\\ x)", False),
        ("eta.elpi", "p", "(lam x\\ c)", True),
        ("non-pattern-head.elpi", "p", "(lam x\\ x)", False),
        ("function-parameter.elpi", "p", "(f\\ x\\ f x)", True),
        ("function-parameter.elpi", "p", "(f\\ x\\ f (f x))", False),
        ("own-less.elpi", "same", "1 1", True),
        ("own-less.elpi", "same", "1 2", False),
        ("backwards.mod", "plain", "(bind x\\ x)", True),
        ("backwards.mod", "plain", "(bind x\\ leaf)", False),
    ],
)
def test_exactly_one_holds_in_elpi(cli, elpi, file, name, goal, holds):
    text = strictum.negate(PROLOG / file, predicate=name, standalone=True)
    assert elpi(text, [(f"{name} {goal}", f"not_{name} {goal}")]) == [(holds, not holds)]
    assert cli("crosscheck", "-s", PROLOG / file, "-p", name, "--cases", 30).code == 0


def test_an_open_type_that_could_meet_two_hypotheses_is_refused(cli, write):
    text = (PROLOG / "polymorphic-hypothesis.elpi").read_text() + "p c :- pi x\\ note x 1 => p x."
    assert "several types" in cli("negate", write("two.elpi", text), "-p", "p").err


def test_the_promise_is_for_literals():
    assert "must be literals" in strictum.negate(PROLOG / "sum.elpi", predicate="p")


@pytest.mark.parametrize("last", ["yes", "no"])
def test_proofs_do_not_multiply(last, write):
    """With a search that doubled at each level, Elpi and the rules would not finish."""
    formula = "or (and no no) (" * 60 + last + ")" * 60
    text = strictum.negate(PROLOG / "and-or.elpi", predicate="holds", standalone=True)
    program = strictum.load_program(write("both.elpi", text))
    assert strictum.count(program, f"not_holds ({formula})") == (last == "no")
    assert strictum.count(program, f"not_holds (or (and no no) ({formula}))") <= 1


def test_elpi_does_not_take_exponentially_long(elpi):
    formula = "(and (" + "or (and no no) (" * 60 + "yes" + ")" * 60 + ") no)"
    text = strictum.negate(PROLOG / "and-or.elpi", predicate="holds", standalone=True)
    assert elpi(text, [(f"holds {formula}", f"not_holds {formula}")]) == [(False, True)]


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (PROLOG / "lone-cr.elpi", "2:12: a lone carriage return"),
        (PROLOG / "kelvin.elpi", "u212a"),
        (TWELF / "lone-cr.elf", "3:6: a lone carriage return"),
        (TWELF / "nbsp.elf", "U+00A0 is no space"),
    ],
)
def test_what_tidying_would_change_is_refused(cli, file, cause):
    outcome = cli("cover", file)
    assert outcome.code == 2
    assert cause in outcome.err


def test_two_spellings_of_a_letter_are_two_names(cli, write):
    assert cli("cover", write("e.elf", "t : type. \u00e9 : t. e\u0301 : t.")).code == 2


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
    text = (TWELF / "block-untyped.elf").read_text().replace("{t : tag x C}", "")
    report = cli("cover", write("b.elf", text), "--json").json["predicates"]["any"]
    assert report["verdict"] == "skipped"


@pytest.mark.parametrize(
    ("file", "name", "goal", "holds"),
    [
        ("hyp-unused.elf", "p", "a", False),
        ("type-def.elf", "p", "o", False),
        ("nullary.elf", "box", "o", True),
        ("nullary.elf", "box", "(up o)", False),
        ("hidden.elf", "p", "(up o)", True),
        ("hidden.elf", "p", "o1", False),
    ],
)
def test_exactly_one_holds_as_in_twelf(write, file, name, goal, holds):
    text = strictum.negate(TWELF / file, predicate=name, standalone=True)
    both = strictum.load_program(write("both.elf", text))
    assert [bool(strictum.count(both, f"{p} {goal}")) for p in (name, f"not_{name}")] == [
        holds,
        not holds,
    ]


def test_a_premise_that_only_a_parameter_can_meet_is_refused(cli, write):
    file = write(
        "i.elf", "i : type. t : type. a : t. p : t -> type. c : i -> p a. d : p a <- {x:i} p a."
    )
    assert "only a parameter can give it one" in cli("negate", file, "-p", "p").err


def test_several_predicates_share_their_helpers(cli):
    text = cli("negate", TWELF / "two.elf", "-p", "dup", "-p", "has").out
    assert re.findall(r"(?m)^(\w+) : .*type\.$", text) == ["not_dup", "not_has", "key_neq"]


def test_the_order_of_arrows_is_explained(cli, write):
    message = cli("negate", TWELF / "arrow-order.elf", "-p", "p").err
    assert all(words in message for words in ("have to guess", "last to first", "<-"))
    text = (
        (TWELF / "arrow-order.elf")
        .read_text()
        .replace("q N M -> r M -> p N", "p N <- q N M <- r M")
    )
    assert cli("negate", write("other.elf", text), "-p", "p").code == 0


EVERYDAY = PROLOG / "everyday.elpi"
TERMS = ["(num 3)", "(num 10)", "(add (num 4) (num 5))", "(add (num 4) (add (num 7) (num -1)))"]


def test_cover_reads_heads():
    assert "skipped" not in {report.verdict for report in strictum.cover(EVERYDAY).values()}


def test_everyday_predicates_negate_together(elpi, cli):
    asked = ["value", "busy", "eval", "small", "mem : tm -> list tm -> o"]
    text = strictum.negate(EVERYDAY, predicate=asked, standalone=True)
    for name in ("value", "busy", "small"):
        assert_complementary(elpi, text, name, TERMS)
    assert_complementary(elpi, text, "eval", [f"{M} {n}" for M in TERMS for n in (3, 9, 10)])
    assert_complementary(elpi, text, "mem", [f"{M} [{TERMS[0]}, {TERMS[3]}]" for M in TERMS])
    assert "needs cut" in cli("negate", EVERYDAY, "-p", "first").err
    assert "no instance" in cli("negate", EVERYDAY, "-p", "mem : tm -> tm -> o").err


ARITHMETIC = """
type p, q int -> int -> o.
p X Y :- Z is (X * 7) div 2 - Y mod 3, Z >= Y, not (q X _).
p X Y :- not (X > Y; Y is X + 1), X < 0.
q X Y :- X =< 1, Y is 0 - X.
"""


def test_arithmetic_runs_and_negates_as_in_elpi(elpi, write):
    file, pairs = write("a.elpi", ARITHMETIC), [(x, y) for x in range(-5, 6) for y in range(-5, 9)]
    text = strictum.negate(file, predicate="p", standalone=True)
    in_elpi = elpi(text, [(f"p {x} {y}", f"not_p {x} {y}") for x, y in pairs])
    p = strictum.load_program(file)["p"]
    here = [bool(strictum.count(None, p(str(x), str(y)))) for x, y in pairs]
    assert in_elpi == [(holds, not holds) for holds in here]


@pytest.mark.parametrize(
    ("clause", "cause"),
    [
        ("p X :- Y < X, q Y.", "would have to guess Y"),
        ("p X :- X is Y + 1.", "would have to guess Y"),
        ("p _ :- not (q Y), q Y.", "would have to guess Y"),
        ('p X :- X is size "a".', "size"),
    ],
)
def test_inputs_must_be_known(cli, write, clause, cause):
    outcome = cli("negate", write("a.elpi", "type p, q int -> o. q 1.\n" + clause), "-p", "p")
    assert outcome.code == 2
    assert cause in outcome.err


def test_a_predicate_that_rests_on_its_own_negation_does_not_run(cli, write):
    file = write("n.elpi", "type p int -> o.\np X :- X > 0, Y is X - 1, not (p Y).")
    assert (
        "2:1: p cannot run: it rests on its own negation"
        in cli("query", "-s", file, "-g", "p 2").err
    )


@pytest.mark.parametrize(
    ("file", "language"), [("percent.strict", "twelf"), ("long-name.strict", "elpi")]
)
def test_names_stay_text_in_comments(write, file, language):
    text = strictum.negate(
        DATA / "faults" / "commands" / file, predicate="p", to=language, standalone=True
    )
    assert not re.search(r"%\.|elpi:", text)
    assert "not_p" in strictum.load_program(write("both", text), language=language)


def test_the_paper_needs_nothing_of_programs():
    script = """
import strictum, sys
sig = strictum.load("lambda")
assert list(strictum.query(sig, "|- lam (\\\\x. x) : ?A"))
assert strictum.pattern_set(sig, "exp", "lam E")
assert not [name for name in sys.modules if name.startswith("strictum.programs")]
"""
    subprocess.run([sys.executable, "-c", script], check=True)
