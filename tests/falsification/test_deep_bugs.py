"""The benchmarks' deep bugs are real, and the order of premises does not hide any."""

from random import Random

import pytest
from kanren import eq, run

import strictum
from benchmarks import delim_cont as d
from benchmarks import mutations, seeded_bugs, subtyping
from strictum import Budget
from strictum.core.budget import Meter
from strictum.falsification.falsifying import Quota

x = d.Var("x")
ZERO, TAG = d.Number(0), d.Made(0, d.Prompt(d.NUM, d.NUM))
ANY, SAME = d.Flat(d.Lam(x, d.NUM, d.Truth(True))), d.Lam(x, d.NUM, x)
WITNESSES = {
    1: d.Marks(d.KeyGuard(ANY, d.Made(0, d.Mark(d.NUM)))),
    2: d.Monitor(d.ListC(ANY), d.Cons(ZERO, d.Null(d.NUM))),
    3: d.Delimit(d.CallComp(d.NUM, SAME, TAG), TAG, SAME),
}
RESUMES = d.Lam(x, d.Fun(d.NUM, d.NUM), d.App(x, ZERO))
CONTROL = [
    d.Delimit(d.Plus(ZERO, operator), d.TagGuard(ANY, ANY, TAG), SAME)
    for operator in (d.Abort(d.NUM, TAG, ZERO), d.CallComp(d.NUM, RESUMES, TAG))
]


def is_sound_on(term, bug):
    """`None` if the term has no type."""
    claim = d.soundness(bug)
    given = eq(d.M, term), *claim.premises
    return bool(run(1, d.A, *given, claim.conclusion)) if run(1, d.A, *given) else None


@pytest.mark.parametrize("bug", WITNESSES)
def test_a_bug_of_delim_cont_has_a_witness(bug):
    assert is_sound_on(WITNESSES[bug], bug) is False
    assert is_sound_on(WITNESSES[bug], 0) is not False


def test_the_control_operators_of_delim_cont_keep_types():
    assert [is_sound_on(term, 0) for term in CONTROL] == [True, True]


IDENTITY = "(meet (arr nat nat) (arr pos pos))"
STUCK = {
    1: (r"app (lam x\ pre x) z", ""),
    2: ("pre (snd (pair z z))", ""),
    3: (r"case (inr z) (x\ z) (x\ pre x)", ""),
    # A search does not guess these types. Subsumption and three more rules do the rest.
    4: (r"pre (app (lam x\ x) z)", rf"of (lam x\ x) {IDENTITY}, sub {IDENTITY} (arr nat pos)"),
    5: ("pre (pre (s z))", ""),
}


@pytest.mark.parametrize("bug", STUCK)
def test_a_bug_of_subtyping_gives_a_type_to_a_term_that_gets_stuck(bug, tmp_path):
    (term, lemmas), program = STUCK[bug], subtyping.program(bug, tmp_path)
    for goal in (lemmas or f"of ({term}) nat", f"steps ({term}) (pre z)"):
        assert next(strictum.query(program, goal)) == {}


@pytest.mark.slow
@pytest.mark.parametrize("order", mutations.ORDERS)
def test_the_calculus_is_tested_in_any_order(order):
    text = mutations.CALCULUS.read_text("utf-8")
    wrong = text.replace("of/snd : of H (snd M) B", "of/snd : of H (snd M) A")
    for source, verdict in ((text, "survived"), (wrong, "refuted")):
        test = mutations.on_calculus(source, order)["preservation"]
        outcome = test(Quota(600), Random(0), Meter(Budget(None, 1_500_000)))
        assert (outcome.verdict, outcome.undecided) == (verdict, 0)
        assert verdict == "refuted" or (outcome.tests, len(outcome.unfired) < 3) == (600, True)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_a_case_of_a_cautious_descent_is_shrunk(cli, twelf_examples, tmp_path, seed):
    bug = seeded_bugs.BUGS["a branch has any type"]
    file = bug.seeded(twelf_examples, tmp_path)
    found = cli("falsify", "-s", file, "-p", bug.theorem, "--seed", seed, "--json").json
    term = found["conjectures"][bug.theorem]["counterexample"]["E"]
    assert len(term.split()) == len("case (s z) z ([x] lam ([y] z))".split())
