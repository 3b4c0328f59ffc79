"""Users' own tables have reasons, documents, saved derivations and a checker."""

import json
import subprocess

import pytest
from cons import cons
from kanren import membero, var
from kanren.constraints import neq
from tables import Box, Edge, Point, boxes, is_even, plus, table, x, y, z

import strictum
from strictum import Derivation, InputError, Rule

q = var()
either_way = pytest.mark.parametrize("modes", [["+-"], []], ids=["moded", "modeless"])


@either_way
@pytest.mark.parametrize(
    ("premises", "reason"),
    [
        ([is_even(x), plus(0, x, y)], "r would need: 1 even"),
        ([plus(Box(x), 0, y)], "this premise of succ fails: 1 + 0 = "),
        ([neq(x, y), membero(y, (1,))], "r would need: 1 ≠ 1"),
        ([membero(x, (2, 3)), plus(0, x, y)], "r would need: membero(1, (2, 3))"),
    ],
)
def test_why_not(modes, premises, reason):
    j = table(2, modes, lambda j: [Rule("r", *premises, conclusion=j(x, y))])
    assert reason in strictum.why_not(None, j(1, q))


def test_why_not_on_a_cycle():
    j = table(1, [], lambda j: [Rule("again", j(x), conclusion=j(x))])
    assert strictum.why_not(None, j(q)).startswith("no derivation")


class Odd_Name(strictum.Node):
    item: object


def awkward():
    def rules(j):
        conclusion = j(cons(x, y), Odd_Name([True]))
        return [Rule("a_b%", membero(x, ["<i>", "#{"]), neq(x, y), conclusion=conclusion)]

    return table(2, [], rules, "<j> & $")


def test_tables_and_derivations_typeset(program, tmp_path):
    j = awkward()
    figures = [j, *j.rules, *strictum.derive(None, j(q, var()))]
    (tmp_path / "t.tex").write_text(strictum.to_latex(figures, standalone=True), "utf-8")
    command = [program("pdflatex"), "-halt-on-error", "t.tex"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, input=b"")
    page = strictum.to_html(figures)
    assert ("&lt;i&gt;" in page, "<j>" in page, page.count("membero")) == (True, False, 2)
    assert "(x :: y) ~ Odd_Name([True])" in str(j)


VALUES = [
    True, 1.0, None, "1 \n λ", (), [1, (2,)], cons(1, 2), Point(1, [True]), Edge(1, 2), {1: "a"},
    frozenset([1, "a"]), {True}, Box(Box("a")), strictum.Const("c"), var(),
]  # fmt: skip


@pytest.mark.parametrize("value", VALUES, ids=range(len(VALUES)))
def test_any_term_is_saved_and_checked(value):
    saved = strictum.to_json(None, strictum.derive(None, plus(Box(0), value, q)))
    assert strictum.check(saved, rules=plus) is strictum.check(saved) is None
    damaged = json.loads(saved)
    leaf = damaged["derivations"][0]["premises"][0]
    leaf |= {"arguments": [0, 1, 1], "conclusion": "0 + 1 = 1"}
    wrong = strictum.check(json.dumps(damaged), rules=plus)
    assert (wrong.path, wrong.premise) == ((1,), 1)


def test_a_file_with_own_steps_opens(cli):
    assert cli("check", "addition.v1.json", "--rules", "addition.py").out == "valid: 1 derivation\n"


def test_the_text_of_a_step_must_say_what_its_terms_do():
    saved = strictum.to_json(None, strictum.derive(None, plus(0, 1, q)))
    assert "0 + 1 = 1" in strictum.check(saved.replace("0 + 1 = 1", "0 + 1 = 2")).reason


MALFORMED = [
    [1], {}, {"cons": []}, {"context": [1]}, {"node": [], "class": "Box"},
    {"node": [], "class": "Popen"}, {"dict": [], "class": "Popen"},
]  # fmt: skip


@pytest.mark.parametrize("last", [[], *([term] for term in MALFORMED)])
def test_malformed_arguments(last):
    step = {"rule": "zero", "conclusion": "", "judgment": "addition", "arguments": [0, 1, *last]}
    with pytest.raises(InputError, match="derivation:1:1"):
        strictum.check(json.dumps(step), strictum.load("lambda"), rules=plus)


def test_a_table_is_never_guessed():
    first, second = (
        table(1, [], lambda j, n=n: [Rule("r", conclusion=j(n))], "twin") for n in (1, 2)
    )
    saved = strictum.to_json(None, strictum.derive(None, first(1)))
    with pytest.raises(InputError, match="several tables are called twin"):
        strictum.check(saved)
    assert (strictum.check(saved, rules=first), strictum.check(saved, rules=second).path) == (
        None,
        (1,),
    )


def test_what_cannot_be_saved_is_refused():
    with pytest.raises(InputError, match="a bytes cannot be saved"):
        strictum.to_json(None, strictum.derive(None, plus(0, b"1", q)))


def test_a_deep_derivation_is_saved():
    assert (
        strictum.check(strictum.to_json(None, strictum.derive(None, plus(boxes(150), 0, q))))
        is None
    )


ZERO = Derivation("zero", plus(0, 5, 5))


@pytest.mark.parametrize(
    ("premises", "premise", "expected"),
    [
        ([Derivation("zero", plus(0, 6, 6))], 1, "0 + 5 = 5"),
        ([], 1, "0 + 5 = 5"),
        ([ZERO, ZERO], 2, None),
    ],
)
def test_a_derivation_by_hand(premises, premise, expected):
    assert strictum.check(Derivation("succ", plus(Box(0), 5, Box(5)), [ZERO])) is None
    wrong = strictum.check(Derivation("succ", plus(Box(0), 5, Box(5)), premises))
    assert (wrong.premise, wrong.expected) == (premise, expected)
    assert f"premise {premise} " in wrong.reason


def test_a_side_condition_that_fails_is_named():
    j = table(1, [], lambda j: [Rule("r", plus(0, x, y), is_even(y), conclusion=j(x))])
    assert strictum.check(Derivation("r", j(5), [ZERO])).reason.endswith("it needs 5 even")


def test_an_unknown_in_a_derivation_stands_for_anything():
    assert strictum.check(Derivation("zero", plus(0, z, z))) is None
    assert strictum.check(Derivation("zero", plus(0, z, y)))
    assert strictum.check(Derivation("zero", plus(z, 1, 1)))


def test_the_papers_wrong_premise_is_named(cli):
    saved = cli("derive", "-s", "pairs.strict", ".; .; x : a |- c k x : a", "--json").json
    saved["derivations"][0]["premises"][1]["conclusion"] = "x : a; .; . |- x : a"
    step = cli("check", "-", "--json", stdin=json.dumps(saved)).json["step"]
    assert (step["premise"], step["expected"]) == (2, ".; .; x : a |- x : a")
