"""Saved derivations."""

import json
from itertools import islice
from random import Random

import pytest

import strictum
from benchmarks import workloads
from strictum.calculus.crosschecking.problems import random_problem
from strictum.calculus.syntax.statements import Form
from strictum.core.nodes import is_ground

FIGURE_2 = ".; .; x : a ->1 a ->1 b, y : a |- x y y : b"


def steps_of(tree):
    yield tree
    for premise in tree["premises"]:
        yield from steps_of(premise)


@pytest.mark.slow
@pytest.mark.parametrize("form", Form)
def test_what_is_derived_checks_and_what_is_damaged_does_not(form):
    checked = 0
    for seed in range(50):
        problem, random = random_problem(Random(seed), form, None), Random(seed)
        if not is_ground(problem.statement().inputs):
            continue
        for derivation in islice(strictum.derive(problem.signature, problem.text), 2):
            saved = strictum.to_json(problem.signature, [derivation])
            assert strictum.check(saved) is None
            damaged = json.loads(saved)
            step = random.choice(list(steps_of(damaged["derivations"][0])))
            step["premises"] = step["premises"][1:] if step["premises"] else [dict(step)]
            assert strictum.check(json.dumps(damaged)).conclusion == step["conclusion"]
            checked += 1
    assert checked >= 5


def test_a_file_of_format_1_opens(cli):
    assert cli("check", "figures-2-and-3.v1.json").out == "valid: 2 derivations\n"


@pytest.mark.parametrize(
    ("path", "key", "value", "wrong", "reason"),
    [
        ((0, 1), "rule", "Id^u", [1, 1, 2], "Id^1 does"),
        ((1,), "rule", "Idu", [1, 2], "has no rule Idu; did you mean Id^u?"),
        ((1,), "conclusion", "x : a ->1 a ->1 b; .; y : a |- y : a", [1], "->1E does not give"),
        ((), "conclusion", FIGURE_2[:-1] + "a", [1], "->1E does not give"),
    ],
)
def test_the_first_wrong_step_is_named(cli, write, path, key, value, wrong, reason):
    saved = cli("derive", "-s", "pairs.strict", FIGURE_2, "--json").json
    step = saved["derivations"][0]
    for at in path:
        step = step["premises"][at]
    step[key] = value
    outcome = cli("check", write("d.json", json.dumps(saved, indent=1)), "--json")
    assert (outcome.code, outcome.json["valid"], outcome.json["step"]["path"]) == (1, False, wrong)
    assert reason in outcome.json["step"]["reason"]


def test_a_step_is_judged_by_its_own_premises(pairs):
    """The root is a fine use of its rule; the fault lies in the leaf."""
    leaf = {"rule": "Idᵘ", "conclusion": ".; z : a; . |- z : a"}
    root = {"rule": "→⁰I", "conclusion": r"|- \y^0:a. y : a ->0 a", "premises": [leaf]}
    assert strictum.check(json.dumps(root), pairs).path == (1, 1)


def test_the_erratum_is_not_a_derivation(pairs):
    step = {"rule": "&FR^y", "conclusion": "x : a |- E x^0 & x => x : a"}
    assert strictum.check(json.dumps(step), pairs)
    assert not strictum.check(json.dumps(step).replace("x^0", "x^1"), pairs)


def test_no_split_is_searched_for(cli):
    saved = cli(
        "derive", "-s", "pairs.strict", workloads.twice(30).text, "--limit", "1", "--json"
    ).out
    assert cli("check", "-", stdin=saved).code == 0


def test_a_tree_too_deep_for_the_standard_reader(cli):
    saved = cli("derive", "-s", "pairs.strict", "|- k : a", "--json").json
    leaf = json.dumps(saved["derivations"][0])
    tower = leaf.removesuffix("]}") * 3000 + "]}" * 3000
    assert cli("check", "-", "-s", "pairs.strict", stdin=tower).code == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"format": 2, "derivations": []}', "unknown format version"),
        ('{"derivations": []}', "holds no signature"),
        ('{"signature": "", "derivations": []}', "holds no derivation"),
        ('{"signature": "", "derivations": [{"rule": 1}]}', '1:35: this object needs "rule"'),
        ('{"a": 1,, }', "1:9: expected a key"),
        ("[]", "expected a JSON object"),
    ],
)
def test_malformed_files(cli, text, cause):
    outcome = cli("check", "-", stdin=text)
    assert outcome.code == 2
    assert cause in outcome.err
