"""The signatures in data/dependent say what is expected of them."""

import json
from collections import Counter

import pytest
from conftest import DATA, ROOT

import strictum
from strictum.programs.languages.reading import read_program

TYPED = ROOT / "docs" / "examples" / "typed.elf"
MANUAL = (ROOT / "docs" / "twelf-examples.md").read_text("utf-8")
VECTORS = """
nat : type.  z : nat.  s : nat -> nat.  bit : type.  on : bit.  off : bit.
vec : nat -> type.  nil : vec z.  cons : bit -> vec N -> vec (s N).
"""


def given(name):
    return DATA / "dependent" / f"{name}.elf"


@pytest.fixture
def falsified(cli):
    def run(file, *arguments):
        outcome = cli("falsify", "-s", file, "--json", "--tests", 15, *arguments)
        (found,) = outcome.json["conjectures"].values()
        return found

    return run


def test_answers(cli):
    assert (
        cli("query", "-s", given("intrinsic"), "-g", "step (app (lam [x] x) tt) E").out
        == "E = tt\n"
    )
    answers = cli("query", "-s", given("vectors"), "-g", "append X Y (cons tt (cons ff nil))").out
    assert sorted(answers.splitlines()) == [
        "X = cons tt (cons ff nil);  Y = nil",
        "X = cons tt nil;  Y = cons ff nil",
        "X = nil;  Y = cons tt (cons ff nil)",
    ]
    assert (
        cli("query", "-s", given("proof-cases"), "-g", "sym (refl : eq z z) E").out == "E = refl\n"
    )


def test_an_ill_typed_goal_is_an_error(cli):
    outcome = cli("query", "-s", given("vectors"), "-g", "zip (cons tt nil) nil Z")
    assert outcome.code == 2
    assert "goal:1:19: this has type vec z, but vec (s z) is expected" in outcome.err


def test_a_substitution_that_is_run_backwards_keeps_to_the_types(cli):
    goal = "step (app (lam F) (E : exp (arrow bool bool))) yes"
    assert cli("query", "-s", TYPED, "-g", goal).out == "F = [x] yes;  E = E\n"


def test_a_derivation_shows_no_typing_and_can_be_checked(cli, write):
    goal = "unstuck (app (lam [x] x) yes)"
    saved = cli("derive", "-s", TYPED, "-g", goal, "--json")
    (root,) = saved.json["derivations"]
    assert [(step["rule"], step["premises"]) for step in root["premises"]] == [("step/beta", [])]
    assert cli("check", "-s", TYPED, write("saved.json", saved.out)).code == 0


def test_a_parameter_is_shown_with_its_indices(cli):
    shown = cli("derive", "-s", given("worlds"), "-g", "copy (lam [x:exp o] x) E").out
    assert "x : exp o, copy x x ⊢ copy x x" in shown


@pytest.mark.parametrize(
    ("file", "name", "counterexample"),
    [
        ("empty-indices", "fin-positive", None),
        ("empty-indices", "box-positive", None),
        ("empty-indices", "has-fin", {"N": "z"}),
        ("intrinsic", "canonical-bool", None),
        ("intrinsic", "progress", {"T": "bool", "E": "if ff tt tt"}),
        ("intrinsic", "step", {"T": "bool", "X1": "tt"}),
        ("vectors", "append-nil", None),
        ("worlds", "can-copy", None),
        ("worlds", "closed-only", {"context": "x : exp o", "T": "o", "E": "x"}),
    ],
)
def test_theorems(falsified, file, name, counterexample):
    found = falsified(given(file), "-p", name, *["--tests", 200] * bool(counterexample))
    assert found["verdict"] == ("refuted" if counterexample else "survived")
    assert found["counterexample"] == counterexample


def test_append_is_not_commutative(falsified):
    found = falsified(given("vectors"), "-p", "append-comm", "--tests", 200)["counterexample"]
    assert {found["U"], found["V"]} == {"cons tt nil", "cons ff nil"}


@pytest.mark.parametrize(
    "name",
    ["omitted-entry-type", "omitted-some-derivation", "parameter-type-guessed", "wildcard-index"],
)
def test_the_types_that_a_block_leaves_out_are_reconstructed(falsified, name):
    file = DATA / "faults" / "blocks" / f"block-{name}.elf"
    assert falsified(file, "--steps", 20_000)["verdict"] == "survived"


def test_an_output_without_terms_is_named(falsified):
    found = falsified(DATA / "faults" / "blocks" / "void-conclusion-says-true.elf")
    assert "|- void" in found["reason"]


@pytest.mark.parametrize(("more", "verdict"), [("", "refuted"), ("{d:closed x}", "survived")])
def test_the_contexts_of_a_theorem(falsified, write, more, verdict):
    text = f"""tm : type.  unit : tm.  closed : tm -> type.  - : closed unit.
    %theorem t : forallG (pi {{x:tm}} {more}) forall {{M:tm}} exists {{D:closed M}} true."""
    assert falsified(write("t.elf", text))["verdict"] == verdict


def test_a_function_on_vectors_is_run(falsified, write):
    text = VECTORS + "copy : vec M -> vec N -> type.  %mode copy +U -V.  - : copy nil nil."
    found = falsified(write("t.elf", text), "-p", "copy")
    assert found["counterexample"] == {"M": "s z", "X1": "cons on nil"}
    assert "tested as a program" in found["reason"]


def test_a_family_that_may_be_a_program_says_that_it_was_not_run(falsified, write):
    text = """tp : type.  o : tp.  exp : tp -> type.  e : exp o.  val : tp -> type.  v : val o.
    eval : exp T -> val T -> type.  %mode eval +E -V.  - : eval E V <- eval E V."""
    assert "tested as a theorem" in falsified(write("t.elf", text), "-p", "eval")["reason"]


def test_a_claim(falsified):
    found = falsified(TYPED, "-g", "{E:exp T} step E _")
    assert found["counterexample"] == {"T": "bool", "E": "yes"}


@pytest.mark.parametrize(
    ("file", "name", "verdict"),
    [
        ("empty-indices", "pick", "covered"),
        ("intrinsic", "canonical-bool", "covered"),
        ("proof-cases", "sym", "covered"),
        ("proof-cases", "small", "covered"),
        ("proof-cases", "parity", "unknown"),
        ("vectors", "zip", "covered"),
        ("vectors", "head", "covered"),
        ("worlds", "shape", "skipped"),
    ],
)
def test_verdicts_on_coverage(file, name, verdict):
    assert strictum.cover(given(file), predicates=name)[name].verdict == verdict


@pytest.mark.parametrize(
    ("file", "missing", "witness"),
    [
        ("vectors", "last (cons _ nil) _", "last (cons tt nil) _"),
        ("proof-cases", "le-trans (le/s _) (le/s _) _", "le-trans (le/s le/z) (le/s le/z) _"),
        ("negation", "at-base (_ : exp (arr _ _))", "at-base (lam ([x] x))"),
    ],
)
def test_missing_cases(file, missing, witness):
    (report,) = strictum.cover(given(file), predicates=missing.split()[0]).values()
    assert (report.missing, report.witness, report.exact) == ((missing,), witness, True)


@pytest.mark.slow
def test_the_proofs_that_twelf_has_checked_miss_no_case(twelf_examples):
    verdicts = Counter()
    for file in sorted(twelf_examples.rglob("sources.cfg")):
        program = read_program([file])
        checked = (d for d in program.reader.parser.declarations if d.checked_after and not d.world)
        if proofs := [
            d.name for d in checked if not d.opaque and program.predicates[d.name].skipped
        ]:
            verdicts.update(r.verdict for r in strictum.cover(file, predicates=proofs).values())
    assert verdicts.keys() <= {"covered", "unknown"}
    assert f"{verdicts['covered']} of the {verdicts.total()} proofs" in MANUAL


def test_a_negation_holds_of_the_goals_that_twelf_does_not_solve(write):
    goals = json.loads((DATA / "dependent" / "twelf.json").read_text("utf-8"))["goals"]
    files = [TYPED, DATA / "dependent" / "negations.elf"]
    for name in ("value", "redex", "normal", "append"):
        program = strictum.load_program(
            *files, write("not.elf", strictum.negate(*files, predicate=name))
        )
        own = [goal for goal in goals if goal.startswith(f"{name} ")]
        assert own
        for goal in own:
            found = [bool(list(strictum.query(program, text))) for text in (goal, f"not_{goal}")]
            assert found == [goals[goal], not goals[goal]], goal


def test_a_negation_has_the_ascriptions_that_twelf_needs_and_no_ill_typed_head():
    text = strictum.negate(given("negation"), predicate="isredx")
    assert "(lam ([x] app (F x : exp (arr T T1)) (app " in text
    assert "(app unit" not in text


HIDING = """tm : type.  unit : tm.  of : tm -> type.  any : of M.  cut : of M -> of N -> of N.
p : (tm -> of unit) -> type.  - : p ([x] D)."""


@pytest.mark.parametrize(
    ("clauses", "condition"),
    [
        ("p : exp T -> type.  - : p (E : exp bool).", "its head is not principal"),
        ("p : exp T -> type.  - : p (app F E) <- literal E.", "its head is not principal"),
        (HIDING, "can hide in an implicit argument"),
        ("p : exp T -> exp T -> type.  - : p E E.", "may differ in a hidden index"),
        ("q : tp -> type.  p : exp T -> type.  - : p (E : exp T) <- q T.", "that its head hides"),
        ("p : exp T -> type.  - : p E <- value (app (lam F) E).", "seeks a term"),
        ("p : exp T -> type.  - : p E <- (value (lam [x:exp bool] x) -> value E).", "no parameter"),
    ],
)
def test_a_negation_that_might_not_be_exact_is_refused(cli, write, clauses, condition):
    outcome = cli("negate", TYPED, write("p.elf", clauses), "-p", "p")
    assert (outcome.code, outcome.out) == (2, "")
    assert "cannot negate p: in the clause -, " in outcome.err
    assert condition in outcome.err
