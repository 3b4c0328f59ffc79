import pytest
from conftest import ROOT

import strictum

REDEX = ROOT / "docs" / "examples" / "redex.strict"
PRELUDE = """nat : type. z : nat. s : nat -> nat. bool : type. t : bool. f : bool.
exp : type. app : exp -> exp -> exp. lam : (exp -> exp) -> exp. void : type. one : type. u : one.
"""


@pytest.fixture
def cover(write):
    return lambda text, **options: strictum.cover(write("p.elf", PRELUDE + text), **options)["p"]


@pytest.mark.slow
def test_the_redex_heads_miss_a_strict_variable(cli, write):
    outcome = cli("cover", REDEX, "--json")
    report = outcome.json["predicates"]["isredx"]
    assert (outcome.code, report["clauses"], report["verdict"], len(report["missing"])) == (
        1,
        2,
        "missing",
        6,
    )
    assert r"isredx (lam (\x^u:exp. app (X x^1)^1 (X1 x^u)^1)^1)^1" in report["missing"]
    assert report["witness"] == r"isredx (lam (\x^u:exp. x)^1)^1"

    added = "".join(f"more{at} : {head}.\n" for at, head in enumerate(report["missing"]))
    assert cli("cover", REDEX, write("more.strict", added)).code == 0


@pytest.mark.parametrize(
    "program",
    [
        "p : (exp -> nat) -> type. - : p ([x] N).",
        "d : type. k : d. absurd : void -> d. p : d -> type. - : p k.",
        "p : void -> type.",
        "p : bool -> bool -> type. - : p B B. - : p t f. - : p f t.",
        "p : one -> one -> type. - : p U U.",
        "p : nat -> type. - : p (F z).",
        "p : nat -> nat -> type. %mode p +M -N. - : p z z. - : p (s N) N.",
        "p : exp -> type. - : p (app M N). - : p (lam F). "
        "%block b : block {x:exp} {d:p x}. %worlds (b) (p _).",
        "p : exp -> type. - : p (app M N). - : p (lam F). "
        "%block b : block {n:nat}. %worlds (b) (p _).",
        "p : nat -> type. - : p z. - : p (s N). "
        "%block b : some {V:void} block {n:nat}. %worlds (b) (p _).",
        "p : exp -> nat -> type. - : p (app M N) K. - : p (lam F) K.\n"
        "%block b : block {x:exp} {d:{n:nat} p x n}. %worlds (b) (p _ _).",
    ],
)
def test_covered(cover, program):
    assert cover(program).verdict == "covered"


@pytest.mark.parametrize(
    ("program", "witnesses", "exact"),
    [
        ("p : (nat -> nat) -> type. - : p ([x] N).", ["p (λx. x)"], True),
        ("p : nat -> nat -> type. %mode p +M -N. - : p z z.", ["p (s z) _"], True),
        ("p : nat -> nat -> type. - : p N N.", ["p z (s z)", "p (s z) z"], False),
        (
            "p : (nat -> nat) -> nat -> type. - : p F (F z).",
            ["p (λx. z) (s z)", "p (λx. x) (s z)", "p (λx. s x) z", "p (λx. s z) z"],
            False,
        ),
        (
            "p : exp -> type. - : p (app M N). - : p (lam F). "
            "%block b : block {x:exp}. %worlds (b) (p _).",
            ["p x"],
            True,
        ),
        # The hypothesis is not there in the empty world.
        ("p : bool -> type. - : p t. %block b : block {d:p f}. %worlds (b) (p _).", ["p f"], True),
        (
            "p : void -> void -> type. %block b : block {x:void} {d:p x x}. %worlds (b) (p _ _).",
            ["p x x1", "p x1 x"],
            True,
        ),
        (
            "p : void -> void -> type. - : p X X. %block b : block {x:void}. %worlds (b) (p _ _).",
            ["p x x1", "p x1 x"],
            False,
        ),
        (
            "p : void -> bool -> type. "
            "%block b : some {B:bool} block {x:void} {d:p x B}. %worlds (b) (p _ _).",
            ["p x t", "p x f"],
            False,
        ),
    ],
)
def test_missing(cover, program, witnesses, exact):
    report = cover(program)
    assert (report.verdict, report.exact) == ("missing", exact)
    assert report.witness in witnesses
    assert report.missing


@pytest.mark.slow
def test_unknown_when_neither_can_be_shown(cli, write):
    equal_or_not = (
        "p : nat -> nat -> type. - : p N N. - : p z (s N). - : p (s N) z. "
        "- : p (s (F X)) (s (F Y))."
    )
    outcome = cli("cover", write("p.elf", PRELUDE + equal_or_not), "--json")
    assert (outcome.code, outcome.json["predicates"]["p"]["verdict"]) == (3, "unknown")


def test_the_flags_override_modes_and_worlds(cover):
    program = (
        "p : void -> nat -> type. %mode p +V -N. - : p V z. "
        "%block b : block {x:void}. %worlds (b) (p _ _)."
    )
    assert cover(program).verdict == "covered"
    assert cover(program, all_inputs=True).missing == ("p (X xᵘ) (s (X1 xᵘ))",)
    assert cover(program, all_inputs=True, closed=True).verdict == "covered"


def test_overlapping_and_redundant_heads_have_their_lines(cover):
    report = cover(
        "p : bool -> bool -> type.\na : p t B.\nb : p f t.\nc : p B t.\nd : p B B.\ne : p t f."
    )
    assert [(o.first.name, o.second.name, o.witness) for o in report.overlaps] == [
        ("a", "c", "p t t"),
        ("b", "c", "p f t"),
        ("a", "d", "p t t"),
        ("c", "d", "p t t"),
        ("a", "e", "p t f"),
    ]
    assert [(clause.name, clause.line) for clause in report.redundant] == [("c", 6), ("e", 8)]
    assert report.redundant[0].file.endswith("p.elf")


def test_exit_codes(cli):
    assert cli("cover", "syntax.elpi", "-p", "length").code == 0
    assert cli("cover", "syntax.elpi", "-p", "untyped").code == 2
    assert "did you mean length?" in cli("cover", "syntax.elpi", "-p", "lenght").err
    assert cli("cover", REDEX, "--steps", "5").code == 3
