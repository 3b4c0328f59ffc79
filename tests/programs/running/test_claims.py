"""Theorems of Twelf signatures, and claims in either language, as conjectures."""

from collections import Counter

import pytest
from conftest import ROOT

from benchmarks.seeded_bugs import BUGS

LEMMAS, TYPING = (ROOT / "docs" / "examples" / name for name in ("lemmas.elf", "typing.elpi"))
NUMBERS = """
nat : type.  z : nat.  s : nat -> nat.  void : type.
even : nat -> type.  ez : even z.  es : even (s (s N)) <- even N.
eq : nat -> nat -> type.  refl : eq N N.
half : nat -> nat -> type.  hz : half z z.  hs : half (s (s N)) (s M) <- half N M.
"""


def outcome_of(cli, file, *options):
    (found,) = (
        cli("falsify", "-s", file, "--json", "--tests", 40, *options).json["conjectures"].values()
    )
    return found


def test_a_lemma_needs_no_proof(cli):
    assert outcome_of(cli, LEMMAS, "-p", "reduction")["verdict"] == "survived"
    found = outcome_of(cli, LEMMAS, "-p", "expansion")
    M, N, A = (f"({found['counterexample'][name]})" for name in "MNA")
    codes = [
        cli("query", "-s", LEMMAS, "-g", g).code
        for g in (f"of {N} {A}", f"step {M} {N}", f"of {M} {A}")
    ]
    assert codes == [0, 0, 1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("statement", "verdict", "counterexample"),
    [
        ("t : even N -> half N M -> type. %mode t +D -H.", "survived", None),
        ("t : {N} half N M -> type. %mode t +N -H.", "refuted", {"N": "s z"}),
        ("t : half N M -> even M -> type. %mode t +H -D.", "refuted", {"N": "s (s z)", "M": "s z"}),
        ("t : even N -> void -> type. %mode t +D -V.", "refuted", {"N": "z"}),
        ("t : even (s z) -> void -> type. %mode t +D -V.", "untested", None),
        ("t : void -> even (s z) -> type. %mode t +V -D.", "untested", None),
        ("t : ({x} even x -> even (F x)) -> even (F z) -> type. %mode t +D -E.", "survived", None),
        ("t : ({x} eq (F x) (F x)) -> eq (F z) (F (s z)) -> type. %mode t +D -E.",
         "refuted", {"F": "[x] x"}),
        ("%theorem t : forall* {N} forall {D:even N} exists {M} {H:half N M} true.",
         "survived", None),
        ("%theorem t : forall {N:nat} exists {D:even N} true.", "refuted", {"N": "s z"}),
        ("t : nat -> nat -> type. - : t z z. %mode t +N -M.", "refuted", {"X1": "s z"}),
        ("t : even N -> type. %mode t *D.", "skipped", None),
        ("d : even N -> type. t : d D -> type. %mode t +E.", "untested", None),
    ],
)  # fmt: skip
def test_statements(cli, write, statement, verdict, counterexample):
    found = outcome_of(cli, write("t.elf", NUMBERS + statement), "-p", "t")
    assert (found["verdict"], found["counterexample"]) == (verdict, counterexample)


def test_a_premise_does_not_hold_by_a_term_of_an_empty_type(cli, write):
    """Twelf's search would leave V open, but no derivation of `odd z` exists."""
    text = "any : void -> type. a : any V. odd : nat -> type. o : odd z <- any V. "
    file = write("t.elf", NUMBERS + text + "t : odd N -> even (s N) -> type. %mode t +O -E.")
    assert outcome_of(cli, file, "-p", "t")["verdict"] == "untested"


@pytest.mark.slow
def test_a_theorem_is_about_the_signature_before_its_check(cli, write):
    theorem = "t : even N -> half N M -> type. %mode t +D -H. %worlds () (t _ _)."
    check, later = " %total D (t D _).", " %thaw even. one : even (s z)."
    assert (
        outcome_of(cli, write("t.elf", NUMBERS + theorem + check + later))["verdict"] == "survived"
    )
    assert (
        outcome_of(cli, write("t.elf", NUMBERS + theorem + later + check))["verdict"] == "refuted"
    )


@pytest.mark.parametrize(
    ("file", "claim", "code"),
    [
        (LEMMAS, "of N A <- of M A <- step M N", 0),
        (LEMMAS, "name : of M A -> step M N.", 1),
        (LEMMAS, "{M:tm} of M A", 1),
        (TYPING, "A = B :- of M A, of M B", 0),
        (TYPING, "N = N' :- step M N, step M N'", 1),
        (TYPING, "(M = unit; M = lam _ _; step M _) :- of M A", 0),
        (TYPING, "pi M\\ step M N", 1),
        (TYPING, "of M A :- !", 2),
    ],
)
def test_claims(cli, file, claim, code):
    assert cli("falsify", "-s", file, "-g", claim, "--tests", 60).code == code


def test_endless_types_are_never_exhausted(cli, write):
    file = write("i.elpi", "type p, q int -> o.\np _.\nq 0. q 1. q 7.")
    assert outcome_of(cli, file, "-g", "q X :- p X")["counterexample"]["X"] not in ("0", "1", "7")


@pytest.mark.slow
def test_a_theorem_about_one_unary_number_does_not_take_the_whole_budget(cli, write):
    """There is one case of each size, so the default number of cases is out of reach."""
    file = write("n.elf", NUMBERS + "%theorem t : forall {N:nat} exists {D:eq N N} true.")
    assert cli("falsify", "-s", file, "--steps", 5_000_000).out.splitlines()[:2] == [
        "t: survived 101 cases of size 0 to 100 (median 50)",
        "  no other case was found",
    ]


def test_there_must_be_something_to_test(cli):
    assert "asserts no theorem" in cli("falsify", "-s", LEMMAS).err
    assert "of has no %mode" in cli("falsify", "-s", LEMMAS, "-p", "of").err


@pytest.mark.slow
def test_no_theorem_that_twelf_has_proved_is_refuted(cli, twelf_examples):
    verdicts = Counter()
    for file in sorted(twelf_examples.rglob("sources.cfg")):
        outcome = cli("falsify", "-s", file, "--json", "--tests", 20, "--steps", 10_000)
        for found in outcome.json["conjectures"].values() if outcome.out else ():
            verdicts[found["verdict"], found["tests"] >= 10] += 1
    assert not verdicts["refuted", False] + verdicts["refuted", True]
    assert verdicts["survived", True] >= 100


@pytest.mark.slow
@pytest.mark.parametrize("name", BUGS)
def test_a_seeded_bug_is_found(cli, twelf_examples, tmp_path, name):
    bug = BUGS[name]
    assert cli("falsify", "-s", bug.seeded(twelf_examples, tmp_path), "-p", bug.theorem).code == 1


def test_a_counterexample_without_constants_is_in_its_own_language(cli, write):
    prolog = write("p.elpi", "kind t type. type k t. type p (t -> t) -> o. p (x\\ k).")
    twelf = write("p.elf", "t : type. k : t. p : (t -> t) -> type. c : p [x] k.")
    claims = [(prolog, "pi F\\ p F", "x\\ x"), (twelf, "{F} p F", "[x] x")]
    for file, claim, expected in claims:
        assert outcome_of(cli, file, "-g", claim)["counterexample"] == {"F": expected}
