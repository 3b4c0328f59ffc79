"""Programs that are easy to negate wrongly. The right results are those of Twelf and Elpi."""

import re

import pytest
from conftest import DATA
from ground_goals import assert_complementary

import strictum

TWELF, PROLOG = (DATA / "faults" / name for name in ("twelf", "lambda-prolog"))
EVERYDAY = PROLOG / "everyday.elpi"
TERMS = ["(num 3)", "(num 10)", "(add (num 4) (num 5))", "(add (num 4) (add (num 7) (num -1)))"]


@pytest.mark.slow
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
    text = (PROLOG / "polymorphic-hypothesis.elpi").read_text(
        "utf-8"
    ) + "p c :- pi x\\ note x 1 => p x."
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
        .read_text("utf-8")
        .replace("q N M -> r M -> p N", "p N <- q N M <- r M")
    )
    assert cli("negate", write("other.elf", text), "-p", "p").code == 0


def test_everyday_predicates_negate_together(elpi, cli):
    asked = ["value", "busy", "eval", "small", "mem : tm -> list tm -> o"]
    text = strictum.negate(EVERYDAY, predicate=asked, standalone=True)
    for name in ("value", "busy", "small"):
        assert_complementary(elpi, text, name, TERMS)
    assert_complementary(elpi, text, "eval", [f"{M} {n}" for M in TERMS for n in (3, 9, 10)])
    assert_complementary(elpi, text, "mem", [f"{M} [{TERMS[0]}, {TERMS[3]}]" for M in TERMS])
    assert "needs cut" in cli("negate", EVERYDAY, "-p", "first").err
    assert "no instance" in cli("negate", EVERYDAY, "-p", "mem : tm -> tm -> o").err


@pytest.mark.parametrize(
    ("file", "language"), [("percent.strict", "twelf"), ("long-name.strict", "elpi")]
)
def test_names_stay_text_in_comments(write, file, language):
    text = strictum.negate(
        DATA / "faults" / "commands" / file, predicate="p", to=language, standalone=True
    )
    assert not re.search(r"%\.|elpi:", text)
    assert "not_p" in strictum.load_program(write("both", text), language=language)
