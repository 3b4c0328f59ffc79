"""The cross-check finds no disagreement, and it does find every planted one."""

import os
import subprocess
import sys
from collections import Counter
from contextlib import contextmanager
from pathlib import Path
from random import Random

import pytest
from mutants import RULES, wrong_zones

import strictum
from strictum import Rule
from strictum.calculus.crosschecking import comparison, runner
from strictum.calculus.crosschecking.problems import random_problem
from strictum.calculus.syntax.statements import Form
from strictum.calculus.syntax.terms import Argument
from strictum.core.budget import Meter, attempt
from strictum.relational.language.rules import Goal
from strictum.relational.results import odometer
from strictum.rules.figures.provisos import in_all
from strictum.rules.metavariables import N, Φs, Φs1, k, x


def changed(name, position, argument=None, value=None):
    """The rule with one argument of a goal replaced, or without that goal. -1 is the conclusion."""
    rule = RULES[name]
    goals = [*rule.premises, rule.conclusion]
    if argument is None:
        del goals[position]
    else:
        arguments = list(goals[position].arguments)
        arguments[argument] = value
        goals[position] = Goal(goals[position].relation, tuple(arguments))
    return name, Rule(rule.name, *goals[:-1], conclusion=goals[-1])


def weakened_rules():
    for figure, prefix in (("typing", ""), ("atomic", "c")):
        for label in "ᵘ⁰¹":
            yield changed(f"{figure}: {prefix}→{label}E", 1)
    yield changed("canonical: cPat", 0)
    yield changed("instance: grFlx", 1)
    yield changed("instance: grLam", 1)
    yield changed("instance: grApp", 1)
    yield changed("complement: NotApp₁", 1)
    yield changed("proviso of FRʸ: Φ(x) = 0", 0)  # As the paper prints it.
    yield changed("proviso of FRʸ: Φ(x) = 1", 0)
    yield changed("proviso of FRʸ: Φ(y) = 1", 1, 1, "0")
    for proviso in ("proviso of FRᶜ", "proviso of FRʸ"):
        yield changed(f"{proviso}: Φ(x) = 0", -2, 1, "u")
        yield changed(f"{proviso}: Φ(x) = u", -2, 1, "0")
        *others, _ = (rule := RULES[name := f"{proviso}: Φ(x) = 1"]).premises
        for label in "u1":
            yield (
                name,
                Rule(rule.name, *others, in_all(x, label, Φs, Φs1), conclusion=rule.conclusion),
            )
    yield changed("for one i: i = 1", 0, 1, "0")
    yield changed("Notᵢ: i < n", -1, 2, Argument(strictum.rules.metavariables.Φ1, x, k))
    yield changed("Not on labels: 1", -1, 1, "u")
    yield changed("∩ on labels: u ∩ 1", -1, 2, "u")
    yield changed("∩ on labels: 0 ∩ 0", -1, 0, k)
    yield changed("whr: βᵏ", -1, 2, N)


@contextmanager
def mutated(name, replacement):
    judgment = RULES[name].conclusion.relation
    original = judgment.rules
    judgment.define(*filter(None, (replacement if r is RULES[name] else r for r in original)))
    try:
        yield
    finally:
        judgment.define(*original)


def is_caught(cases, **change):
    """As `crosscheck` would, but it stops at the first disagreement."""
    rules = strictum.vary(strictum.paper, **change)
    for problem in map(runner.problem_maker(None, rules, 0), range(cases)):
        with Meter(strictum.Budget()).running(), attempt(50_000):
            if comparison.disagreement(problem.statement(), Counter(), rules):
                return True
    return False


@pytest.mark.slow
@pytest.mark.parametrize("name", RULES)
def test_each_dropped_rule_is_caught_within_200_cases(name):
    assert is_caught(200, drop=[RULES[name]])


def can_run(rule):
    """Some wrong zones leave a letter that nothing computes."""
    try:
        strictum.vary(strictum.paper, replace=[rule])
    except strictum.InputError:
        return False
    return True


ZONES = [pytest.param(rule, id=name) for name, rule in wrong_zones()]


@pytest.mark.slow
@pytest.mark.parametrize("rule", ZONES if os.environ.get("ALL_MUTANTS") else ZONES[1::7])
def test_each_wrong_zone_is_refused_or_caught_within_200_cases(rule):
    assert not can_run(rule) or is_caught(200, replace=[rule])


@pytest.mark.slow
@pytest.mark.parametrize(("name", "replacement"), list(weakened_rules()))
def test_other_mutants_are_caught(name, replacement):
    assert is_caught(4000, replace=[replacement])


@pytest.mark.slow
def test_every_case_that_differs_is_reported():
    rules = strictum.vary(strictum.paper, drop=["Con"])
    problems = map(runner.problem_maker(None, rules, 0), range(60))
    differing = sum(
        bool(comparison.disagreement(p.statement(), Counter(), rules)) for p in problems
    )
    assert len(strictum.crosscheck(cases=60, rules=rules).disagreements) == differing > 12


def test_a_fault_of_the_evaluator_is_caught_by_plain_kanren(monkeypatch):
    monkeypatch.setattr(odometer, "spliced", lambda premises: tuple(premises)[::-1])
    assert "the thin driver" in strictum.crosscheck(cases=30).disagreements[0].difference


@pytest.mark.slow
def test_no_disagreement_and_every_rule_fires(cli):
    outcome = cli("crosscheck", "--cases", "1500", "--seed", "3", "--json")
    assert (outcome.code, outcome.json["cases"], outcome.json["disagreements"]) == (0, 1500, [])
    assert len(outcome.json["fired"]) == len(RULES)
    assert all(outcome.json["fired"].values())


@pytest.mark.slow
@pytest.mark.parametrize("file", ["lambda", "sparse.strict", "loose.strict"])
def test_on_a_given_signature(cli, file):
    assert cli("crosscheck", "-s", file, "--cases", "100").out.endswith(
        "100 cases, 0 disagreements\n"
    )


@pytest.mark.slow
def test_the_same_seed_gives_the_same_run():
    assert strictum.crosscheck(seed=5, cases=60) == strictum.crosscheck(seed=5, cases=60)
    assert strictum.crosscheck(seed=5, cases=60) != strictum.crosscheck(seed=6, cases=60)


@pytest.mark.slow
def test_a_disagreement_is_shrunk_to_a_command_that_reproduces_it(cli, write):
    with mutated(*changed("proviso of FRʸ: Φ(x) = 0", 0)):
        found = cli("crosscheck", "--json", "--cases", 400).json["disagreements"][0]
        assert (
            cli("crosscheck", "-s", write("s.strict", found["signature"]), found["judgment"]).code
            == 1
        )
    assert found["judgment"].partition("|-")[0].count(" : ") == 1
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    unmutated = subprocess.run(
        found["command"],
        shell=True,
        capture_output=True,
        text=True,
        env=os.environ | {"PATH": path},
        check=True,
    )
    assert unmutated.stdout.endswith("1 case, 0 disagreements\n")


def test_an_enumeration_that_skips_terms_is_caught(cli):
    judgment = "|- ?M up exp"
    assert cli("crosscheck", "-s", "lambda", judgment).code == 0
    with mutated("atomic: c→¹E", None):
        assert "the rules enumerate []" in cli("crosscheck", "-s", "lambda", judgment).out
    problems = (random_problem(Random(seed), Form.CANONICAL, None) for seed in range(100))
    assert any("?M" in problem.text for problem in problems)
