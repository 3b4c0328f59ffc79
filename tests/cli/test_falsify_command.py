"""strictum falsify"""

import re

import pytest
from conftest import ROOT

EXAMPLES = ROOT / "docs" / "examples"
OWN = """
from kanren import eq, membero
from strictum import Rule, metas
(x,) = metas("x")
conjectures = [
    Rule("true", membero(x, (1, 2)), conclusion=membero(x, (1, 2, 3))),
    Rule("false", membero(x, (1, 2)), conclusion=eq(x, 1)),
    Rule("vacuous", membero(x, ()), conclusion=eq(x, 1)),
]
"""


def verdicts(outcome):
    return {name: found["verdict"] for name, found in outcome.json["conjectures"].items()}


@pytest.mark.slow
def test_it_finds_erratum_1(cli):
    names = ["intersection computes unifiers", "intersections are most general"]
    asked = [word for name in names for word in ("-p", name)]
    outcome = cli(
        "falsify", "--rules", EXAMPLES / "as_printed.py", "--json", "--tests", 100, *asked
    )
    assert (outcome.code, list(verdicts(outcome).values())) == (1, ["refuted", "survived"])
    found = outcome.json["conjectures"][names[0]]["counterexample"]
    (flexible,) = {found["N_1"], found["N_2"]} - {found["M"]}
    assert re.search(r"Z\w* .*\^0", flexible)


def test_it_finds_erratum_4(cli):
    outcome = cli("falsify", "--rules", EXAMPLES / "irrelevance.py", "--json")
    found = outcome.json["conjectures"]["irrelevance"]["counterexample"]
    assert outcome.code == 1
    assert f"{found['x']}^0" in found["M"]


def test_a_variation_breaks_some_theorems_and_not_others(cli, write):
    variation = "from strictum import *\nrules = vary(paper, drop=['Id¹'])"
    asked = ["-p", "soundness of atomic terms", "-p", "weakening", "--tests", 30]
    outcome = cli("falsify", "--rules", write("v.py", variation), *asked, "--json")
    assert verdicts(outcome) == {
        "soundness of atomic terms": "refuted",
        "weakening^u": "survived",
        "weakening^0": "survived",
    }


@pytest.mark.slow
def test_a_variation_that_loses_a_variable_binds_no_name_twice(cli, write):
    variation = """
from strictum import Rule, paper, vary
from strictum.rules.metavariables import Γ, Δ, Ω
rule = paper["typing"].rule("→⁰I")
fresh, _ = rule.premises
body = paper["typing"](Γ, Ω, Δ, *rule.premises[1].arguments[3:])
rules = vary(paper, replace=[Rule("→⁰I", fresh, body, conclusion=rule.conclusion)])
"""
    outcome = cli("falsify", "--rules", write("v.py", variation), "-p", "canonical forms", "--json")
    assert verdicts(outcome) == {"canonical forms": "survived"}


@pytest.mark.parametrize(
    ("names", "code"),
    [(["true"], 0), (["true", "vacuous"], 3), (["vacuous", "false"], 1), (["?"], 2)],
)
def test_exit_codes(cli, write, names, code):
    asked = [word for name in names for word in ("-p", name)]
    assert cli("falsify", "--rules", write("own.py", OWN), *asked).code == code


def test_json(cli, write):
    found = cli("falsify", "--rules", write("own.py", OWN), "--json").json["conjectures"]
    assert {name: (f["verdict"], f["tests"], f["counterexample"]) for name, f in found.items()} == {
        "true": ("survived", 2, None),
        "false": ("refuted", 2, {"x": "2"}),
        "vacuous": ("untested", 0, None),
    }
    assert found["vacuous"]["reason"] == "the premises never hold"


def test_only_the_theorems_on_patterns_need_strict_heads(cli):
    asked = ["-p", "tightening", "-p", "6.4", "--tests", 20, "--json"]
    outcome = cli("falsify", "-s", EXAMPLES / "undetermined.strict", *asked)
    assert (outcome.code, [*verdicts(outcome).values()]) == (2, ["survived", "survived", "skipped"])


@pytest.mark.parametrize(
    ("word", "names"),
    [
        ("3.5", ["subject reduction"]),
        ("3.2", ["weakening^u", "weakening^0"]),
        ("6.7", ["disjointness of complementation", "exhaustivity of complementation"]),
        ("n-ary rules", ["n-ary rules, only if", "n-ary rules, if"]),
        ("substitution^1", ["substitution^1"]),
    ],
)
def test_a_theorem_is_picked_by_number_or_name(cli, word, names):
    assert [*verdicts(cli("falsify", "-p", word, "--tests", 1, "--json"))] == names


def test_a_section_has_its_theorems_under_their_numbers(cli):
    found = cli("falsify", "-p", "4", "--tests", 1, "--json").json["conjectures"].values()
    assert [each["number"] for each in found] == ["4.1", "4.1", "4.2", "4.2", "4.9"]
    assert cli("falsify", "-p", "3.5", "--tests", 1).out.startswith("3.5 subject reduction: ")


def test_a_number_that_is_no_theorem_is_refused(cli):
    outcome = cli("falsify", "-p", "4.3")
    assert (outcome.code, "strictum rules theorems" in outcome.err) == (2, True)


def test_the_conjectures_are_typeset(cli, write):
    assert "[3.7 exclusivity]" in cli("rules", "theorems").out
    own = cli("rules", "theorems", "--rules", write("own.py", OWN), "--json").json["rules"]
    assert [rule["rule"] for rule in own] == ["true", "false", "vacuous"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "must set conjectures"),
        ("conjectures = [3]", "a list of rules"),
        (OWN + "conjectures += [Rule('true', conclusion=eq(1, 1))]", "two conjectures are called"),
        ("conjectures = [", "own.py:1"),
    ],
)
def test_a_bad_file_is_refused(cli, write, text, message):
    outcome = cli("falsify", "--rules", write("own.py", text))
    assert (outcome.code, message in outcome.err) == (2, True)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1, 5))
def test_a_type_that_an_aim_has_begun_stays_simple(cli, seed):
    assert cli("falsify", "-p", "exhaustivity of complementation", "--seed", seed).code == 0
