import json

import pytest
from conftest import DATA
from paper_cases import DERIVATIONS, PATTERNS, SETS

import strictum
from strictum.calculus.syntax.patterns import anonymous

ENGINES = ["rules", "functional"]


def signature_named(name):
    return strictum.load(name if name == "lambda" else DATA / name)


@pytest.mark.parametrize(("source", "file", "judgment", "expected"), DERIVATIONS)
def test_number_of_derivations(cli, source, file, judgment, expected):
    listed = cli("derive", "-s", file, judgment, "--json")
    trees = [json.dumps(tree) for tree in listed.json["derivations"]]
    assert (listed.json["count"], len(set(trees)), listed.json["complete"]) == (
        expected,
        expected,
        True,
    )
    assert listed.code == (0 if expected else 1)
    for engine in ENGINES:
        assert (
            cli("derive", "-s", file, judgment, "--count", "--engine", engine).out
            == f"{expected}\n"
        )


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("source", "file", "judgment", "expected"), PATTERNS)
def test_patterns(cli, engine, source, file, judgment, expected):
    context, type_ = judgment.partition("|-")[0], judgment.rpartition(":")[2]

    def read(text):
        return anonymous(
            strictum.parse_pattern(signature_named(file), text, type_, context=context)
        )

    outcome = cli("query", "-s", file, judgment, "--json", "--engine", engine)
    found = [read(answer["N"]) for answer in outcome.json["answers"]]
    assert (set(found), len(found)) == (set(map(read, expected)), len(expected))
    assert outcome.json["complete"]
    assert outcome.code == (0 if expected else 1)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("source", "file", "context", "type_", "expression", "holds"), SETS)
def test_set_questions(cli, engine, source, file, context, type_, expression, holds):
    outcome = cli(
        "sets", "-s", file, "-c", context, "-t", type_, expression, "--json", "--engine", engine
    )
    assert (outcome.json["holds"], "witness" in outcome.json, outcome.code) == (
        holds,
        not holds,
        1 - holds,
    )


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("flags", [[], ["--minimal"]])
def test_section_8_prints_the_six_patterns(cli, engine, flags):
    expression = r"Not({app (lam (\x. E x)) F, lam (\x. app (E x^0) x)})"
    out = cli(
        "sets", "-s", "lambda", "-t", "exp", expression, "--ascii", "--engine", engine, *flags
    ).out
    assert set(out.strip("{}\n").split(",\n ")) == {
        r"lam (\x. app (Z x^1) (Z1 x^u))",
        r"lam (\x. app (Z x^u) (app (Z1 x^u) (Z2 x^u)))",
        r"lam (\x. app (Z x^u) (lam (\y. Z1 x^u y^u)))",
        r"lam (\x. lam (\y. Z x^u y^u))",
        r"lam (\x. x)",
        "app (app Z Z1) Z2",
    }


def test_figures_2_and_3(pairs):
    def outline(step):
        strict = "".join(x.name for x, _ in step.conclusion.arguments[2])
        return (step.rule.name, strict, *map(outline, step.premises))

    found = strictum.derive(pairs, ".; .; x : a ->1 a ->1 b, y : a |- (x y^1) y^1 : b")
    assert list(map(outline, found)) == [
        ("→¹E", "xy", ("→¹E", "xy", ("Id¹", "x"), ("Id¹", "y")), ("Idᵘ", "")),
        ("→¹E", "xy", ("→¹E", "x", ("Id¹", "x"), ("Idᵘ", "")), ("Id¹", "y")),
    ]


def test_no_reference_case_is_left_out():
    reference = json.loads((DATA / "cases.json").read_text("utf-8"))
    answers = ("derivations", "patterns", "holds")
    expected = [
        (case.get("judgment") or case["expression"], *(case[key] for key in answers if key in case))
        for case in reference
    ]
    assert sorted(map(str, expected)) == sorted(
        str(case[-2:]) for case in DERIVATIONS + PATTERNS + SETS
    )
