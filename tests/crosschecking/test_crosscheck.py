"""The cross-check finds no disagreement, and it does find every planted one."""

import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from random import Random

import pytest

import strictum
from strictum import Rule
from strictum.crosschecking import comparison, runner
from strictum.crosschecking.problems import random_problem
from strictum.relational.language.rules import Goal
from strictum.relational.results import odometer
from strictum.rules.figures import FIGURES
from strictum.rules.metavariables import Γ, Δ, Ω, A, N, Φs, Φs1, k, x
from strictum.rules.notation import extend, join
from strictum.rules.provisos import in_all
from strictum.syntax.statements import Form
from strictum.syntax.terms import Argument

JUDGMENTS = [judgment for figure in FIGURES.values() for judgment in figure.judgments]
RULES = {f"{j.name}: {rule.name}": rule for j in JUDGMENTS for rule in j.rules}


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
        yield changed(f"{figure}: {'cIdc' if prefix else 'Con'}", -1, 2, Δ)
        yield changed(f"{figure}: {prefix}Idᵘ", -1, 2, Δ)
        yield changed(f"{figure}: {prefix}Id¹", -1, 2, extend(Δ, x, A))
        yield changed(f"{figure}: {prefix}→ᵘE", 1, 0, Γ)
        yield changed(f"{figure}: {prefix}→ᵘE", 1, 0, join(join(Γ, Δ), Ω))
        yield changed(f"{figure}: {prefix}→⁰E", 1, 0, join(Γ, Δ))
        yield changed(f"{figure}: {prefix}→¹E", 0, 0, Γ)
        yield changed(f"{figure}: {prefix}→¹E", 1, 0, Γ)
        for label in "ᵘ⁰¹":
            yield changed(f"{figure}: {prefix}→{label}E", 1)
    for figure, prefix in (("typing", ""), ("canonical", "c")):
        yield changed(f"{figure}: {prefix}→¹I", 1, 2, Δ)
        for label in "⁰¹":
            unrestricted = RULES[f"{figure}: {prefix}→ᵘI"].premises
            rule = RULES[name := f"{figure}: {prefix}→{label}I"]
            yield name, Rule(rule.name, *unrestricted, conclusion=rule.conclusion)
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


@pytest.mark.parametrize(
    ("name", "replacement"), [*((name, None) for name in RULES), *weakened_rules()]
)
def test_each_mutant_is_caught(monkeypatch, name, replacement):
    monkeypatch.setattr(runner, "_ENOUGH_DISAGREEMENTS", 1)
    monkeypatch.setattr(comparison, "_LARGEST_IN_PLAIN_KANREN", -1)  # It runs the same mutant.
    with mutated(name, replacement):
        report = strictum.crosscheck(cases=4000, budget=strictum.Budget(steps=10_000))
    assert report.disagreements


def test_a_fault_of_the_evaluator_is_caught_by_plain_kanren(monkeypatch):
    monkeypatch.setattr(runner, "_ENOUGH_DISAGREEMENTS", 1)
    monkeypatch.setattr(odometer, "spliced", lambda premises: tuple(premises)[::-1])
    (found,) = strictum.crosscheck().disagreements
    assert "plain kanren" in found.difference


def test_no_disagreement_and_every_rule_fires(cli):
    outcome = cli("crosscheck", "--cases", "1500", "--seed", "3", "--json")
    assert (outcome.code, outcome.json["cases"], outcome.json["disagreements"]) == (0, 1500, [])
    assert len(outcome.json["fired"]) == len(RULES)
    assert all(outcome.json["fired"].values())


@pytest.mark.parametrize("file", ["lambda", "sparse.strict", "loose.strict"])
def test_on_a_given_signature(cli, file):
    assert cli("crosscheck", "-s", file, "--cases", "200").out.endswith(
        "200 cases, 0 disagreements\n"
    )


def test_the_same_seed_gives_the_same_run():
    assert strictum.crosscheck(seed=5, cases=60) == strictum.crosscheck(seed=5, cases=60)
    assert strictum.crosscheck(seed=5, cases=60) != strictum.crosscheck(seed=6, cases=60)


def test_a_disagreement_is_shrunk_to_a_command_that_reproduces_it(cli, write):
    with mutated(*changed("proviso of FRʸ: Φ(x) = 0", 0)):
        found = cli("crosscheck", "--json").json["disagreements"][0]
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
