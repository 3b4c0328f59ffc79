"""The predicates of a program as judgments and kanren goals."""

from itertools import islice

import pytest
from conftest import ROOT
from hypothesis import given, settings
from kanren import conde, eq, membero, run, var

import strictum
from strictum import InputError, Judgment, Rule, metas, unless
from strictum.strategies import answers

PROGRAM = strictum.load_program(ROOT / "docs" / "examples" / "lemmas.elf")
of, step, term = PROGRAM["of"], PROGRAM["step"], PROGRAM.term
M, N, A = var(), var(), var()


def test_it_has_the_predicates_that_can_run():
    assert list(PROGRAM) == ["of", "step"]
    assert "reduction" not in PROGRAM
    with pytest.raises(InputError, match="reduction cannot run"):
        PROGRAM["reduction"]
    with pytest.raises(InputError, match="unknown predicate steps"):
        PROGRAM["steps"]


def test_a_predicate_is_a_kanren_goal():
    terms = [term("<>"), term("app <> <>"), term("lam unit [y] y")]
    assert run(0, A, membero(M, terms), of(M, A)) == (term("unit"), term("unit => unit"))
    assert run(0, N, step("app (lam unit [x] app x x) <>", N)) == (term("app <> <>"),)


def test_kanren_cannot_keep_a_substitution_waiting():
    with pytest.raises(InputError, match="too little is known to search for a substitution"):
        run(1, N, step(M, N))


@pytest.mark.parametrize("arguments", [("<>",), ("unit", A), (3, A), ("app <> X", A)])
def test_arguments_that_do_not_fit(arguments):
    with pytest.raises(InputError):
        of(*arguments)


def test_predicates_are_premises_of_rules_and_conjectures():
    m, n, a = metas("m n a")
    normal = Judgment("normal", "{} is normal")
    normal.define(Rule("stuck", unless(step(m, n)), conclusion=normal(m)))
    assert run(0, A, normal(term("<>")), eq(A, 1)) == (1,)
    progress = Rule("progress", of(m, a), conclusion=conde([normal(m)], [step(m, n)]))
    assert strictum.falsify(None, progress, tests=20).verdict == "survived"
    outcome = strictum.falsify(None, Rule("typed", step(m, n), conclusion=of(m, a)))
    assert strictum.count(None, step(*map(outcome.counterexample.get, (m, n)))) == 1


def test_generated_terms_are_closed_and_well_sorted():
    for answer in islice(strictum.generate(None, step(M, N), size=25, seed=0), 30):
        assert run(0, N, step(term(str(answer[M])), N)) == (answer[N],)


@settings(max_examples=10)
@given(answers(None, of(M, "unit")))
def test_a_strategy_for_hypothesis(answer):
    assert run(0, A, of(answer[M], A)) == (term("unit"),)


def test_derivations_of_a_judgment_are_saved_and_checked():
    derivations = list(strictum.derive(None, of("lam unit [x] lam unit [y] x", A)))
    assert strictum.check(derivations) is None
    assert strictum.check(strictum.to_json(PROGRAM, derivations), PROGRAM) is None
    assert "of/lam" in strictum.to_html(of)


def test_goals_and_claims_in_text():
    assert [str(a["T"]) for a in strictum.query(PROGRAM, "of (lam unit [x] x) T")] == [
        "unit => unit"
    ]
    assert strictum.falsify(PROGRAM, "step M N <- of M A").counterexample["M"] is term("<>")
