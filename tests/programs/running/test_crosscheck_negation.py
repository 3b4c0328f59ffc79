"""`crosscheck -p`: each predicate and its negation run on the rule engine."""

from dataclasses import replace

import pytest
from conftest import ROOT
from moded_programs import Program

from benchmarks.programs import evaluator
from strictum import negate
from strictum.programs.languages import writing

TYPING = ROOT / "docs" / "examples" / "typing.elpi"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(25))
def test_random_programs(cli, write, seed):
    file = write("random.elpi", Program(seed).text)
    outcome = cli("crosscheck", "-s", file, "-p", "p", "--cases", 30)
    assert outcome.code == 0, outcome.out + outcome.err


@pytest.mark.parametrize(
    ("change", "difference", "goal"),
    [
        (lambda clauses: clauses[1:], "neither of nor not_of holds", "of (lam base (x\\ "),
        (lambda clauses: [replace(c, body=clauses[0].body) for c in clauses], "both", "of "),
    ],
)
def test_a_wrong_negation_is_caught_and_shrunk(cli, monkeypatch, change, difference, goal):
    def wrong(*arguments, right=writing.negate, **options):
        negation = right(*arguments, **options)
        negation.predicates[0].clauses = change(negation.predicates[0].clauses)
        return negation

    monkeypatch.setattr(writing, "negate", wrong)
    outcome = cli("crosscheck", "-s", TYPING, "-p", "of", "--json")
    (found,) = outcome.json["disagreements"]
    assert outcome.code == 1
    assert found["difference"].startswith(difference)
    assert found["judgment"].startswith(goal)
    assert len(found["judgment"]) < 50


@pytest.mark.slow
def test_a_goal_that_loops_is_no_disagreement(cli, write):
    file = write("spin.elpi", "kind t type. type a, b t. type p t -> o. p a :- p a.")
    outcome = cli("crosscheck", "-s", file, "-p", "p", "--json")
    assert (outcome.code, outcome.json["undecided"]) == (3, ["p a"])


@pytest.mark.slow
def test_many_patterns_are_factored(cli, write):
    file = write("large.elf", evaluator(4))
    assert "exp_shape" in negate(file, predicate="eval")
    assert cli("crosscheck", "-s", file, "-p", "eval", "--cases", 150).code == 0


def test_a_negation_that_twelf_cannot_load_gets_a_warning(cli, monkeypatch):
    monkeypatch.setattr(writing, "_MOST_DECLARATIONS", 15)
    outcome = cli("negate", TYPING.with_name("stlc.elf"), "-p", "pure")
    assert "has 18 declarations, and Twelf only loads 15" in outcome.err
