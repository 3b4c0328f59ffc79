"""Tables derived from others, and the commands on a variation of the paper."""

import pickle
import runpy
from itertools import islice

import pytest
from conftest import ROOT
from kanren import conde, membero, reify, run, var
from tables import Box, boxes, plus, table, x, y, z

import strictum
from strictum import InputError, Rule, paper, vary
from strictum.rules.metavariables import Γ, Δ, Ω, A, B, M, c
from strictum.rules.notation import Σ, constant

q = var()
EXAMPLES = ROOT / "docs" / "examples"
AS_PRINTED = ["--rules", EXAMPLES / "as_printed.py"]
ERRATUM = "x : a |- E x^0 & x => ?Q : a"
typing = paper["typing"]


class Literal(strictum.Node):
    value: int


def test_rules_are_added_dropped_and_replaced():
    marked = vary(plus, replace=[Rule("zero", conclusion=plus(0, y, [y]))])
    assert run(0, q, marked(Box(0), 1, q)) == (Box([1]),)
    assert run(0, q, vary(plus, drop=["zero"])(Box(0), 1, q)) == ()
    more = vary(marked, add=[Rule("nil", conclusion=plus(None, y, y))])
    assert (run(0, q, more(Box(None), 1, q)), run(0, q, more(0, 1, q))) == ((Box(1),), ([1],))
    assert (run(0, q, plus(Box(0), 1, q)), run(0, q, marked(None, 1, q))) == ((Box(1),), ())


def test_what_rests_on_a_change_follows_it():
    double = table(2, ["+-"], lambda j: [Rule("r", plus(x, x, y), conclusion=j(x, y))])
    varied = vary(double, replace=[Rule("zero", conclusion=plus(0, y, 0))])
    assert (run(0, q, varied(Box(0), q)), run(0, q, double(Box(0), q))) == ((Box(0),), (boxes(2),))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda: vary(plus, drop=["zer0"]), "no rule zer0; did you mean zero"),
        (lambda: vary(plus, add=plus.rules), "already is a rule zero"),
        (lambda: vary(plus, replace=[Rule("one", conclusion=plus(1, y, y))]), "no rule one of"),
        (lambda: vary(plus, add=[Rule("one", conclusion=plus(1, y, z))]), "nothing computes z"),
        (lambda: vary(paper, drop=["Φ(x) = 0"]), "could mean"),
        (lambda: vary(paper, drop=plus.rules), "does not rest on"),
        (
            lambda: vary(plus, add=[Rule("r", conde([plus(y, x, z)]), conclusion=plus(x, y, z))]),
            "premise 1: addition cannot be varied inside a kanren goal",
        ),
    ],
)
def test_a_change_that_makes_no_sense_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        change()


def test_no_lemma_outlives_what_it_rests_on(pairs):
    weak = vary(paper, replace=[Rule("Con", constant(Σ, c, A), conclusion=typing(Γ, Ω, Δ, c, A))])
    assert strictum.count(pairs, ".; .; x : a |- c k k : a", rules=weak) == 3
    assert strictum.count(pairs, ".; .; x : a |- c k k : a") == 0
    assert weak["complement"] is paper["complement"]

    a, b = pairs.types
    coerced = Rule("coerce", typing(Γ, Ω, Δ, M, a), conclusion=typing(Γ, Ω, Δ, M, b))
    loose = vary(paper, add=[coerced])
    assert [str(found["A"]) for found in strictum.query(pairs, "|- k : ?A", rules=loose)] == [
        "a",
        "b",
    ]
    terms = islice(strictum.query(pairs, "|- ?M : b", rules=loose), 2)
    assert [found["M"].size for found in terms] == [0, 2]
    (derivation,) = strictum.derive(pairs, "|- k : b", rules=loose)
    assert str(pickle.loads(pickle.dumps(derivation))) == str(derivation)


def test_a_variation_may_have_kanren_goals_and_judgments_of_its_own(pairs):
    a, b = pairs.types
    below = table(
        2, ["+-"], lambda j: [Rule("ab", membero((x, y), [(a, b)]), conclusion=j(x, y))], "below"
    )
    sub = Rule("sub", typing(Γ, Ω, Δ, M, A), below(A, B), conclusion=typing(Γ, Ω, Δ, M, B))
    rules = vary(paper, add=[sub])
    found = list(strictum.derive(pairs, r"|- \x^1:a. c x x : a ->1 b", rules=rules))
    assert len(found) == strictum.count(pairs, r"|- \x^1:a. c x x : ?A", rules=rules) - 2 == 2
    assert strictum.check(strictum.to_json(pairs, found), rules=rules) is None
    assert "premise of sub fails" in strictum.why_not(pairs, "|- k : a ->1 a", rules=rules)


def test_one_command_finds_the_erratum(cli):
    outcome = cli("crosscheck", *AS_PRINTED, "--json", "--cases", 500)
    found = outcome.json["disagreements"][0]
    assert outcome.code == 1
    assert found["judgment"].replace(": d", ": a").replace(": b", ": a") in (
        "p : a |- Z p^0 & p => ?Q : a",
        "p : a |- p & Z p^0 => ?Q : a",
    )
    assert "--rules" in found["command"]


def test_each_command_takes_a_variation(cli):
    given = ["-s", "pairs.strict", *AS_PRINTED]
    for engine in ("rules", "kanren"):
        assert cli("query", *given, ERRATUM, "--engine", engine).out == "?Q = x\n"
    assert cli("query", *given, ERRATUM, "--engine", "functional").code == 2
    assert cli("query", *given[:2], ERRATUM).code == 1
    saved = cli("derive", *given, ERRATUM, "--json").out
    assert (
        cli("check", "-", *AS_PRINTED, stdin=saved).code,
        cli("check", "-", stdin=saved).code,
    ) == (0, 1)
    assert (
        cli("rules", "8").out.count("x ≠ y")
        == cli("rules", "8", *AS_PRINTED).out.count("x ≠ y") + 1
    )
    assert "?Q = x" in cli("repl", *given, stdin=ERRATUM).out
    assert cli("crosscheck", *given, ERRATUM).code == 1


@pytest.mark.slow
def test_a_variation_that_changes_nothing_agrees(cli, write):
    text = "from strictum import *\nrules = vary(paper, replace=paper['typing'].rules)"
    assert cli("crosscheck", "--rules", write("same.py", text), "--cases", 150).code == 0


FAILING = """from strictum import *
old = paper['typing'].rule('Con')
bad = Condition('bad', {'': lambda: 1 / 0})
rules = vary(paper, replace=[Rule('Con', bad(), *old.premises, conclusion=old.conclusion)])
"""


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x = (", "r.py:1: SyntaxError"),
        ("\nraise SystemExit(0)", "r.py:2: SystemExit"),
        (
            "from strictum import *\nrules = vary(paper, drop=['Kon'])",
            "r.py:2: there is no rule Kon",
        ),
        ("print('hello')", "must set rules"),
        ("import strictum\nrules = strictum.Judgment('j', '')", "must vary(paper"),
        (FAILING, "r.py:3: ZeroDivisionError"),
        (b"\xff\x00", "r.py"),
    ],
)
def test_a_bad_file_gets_a_located_error(cli, write, text, message):
    outcome = cli("query", "-s", "pairs.strict", "|- k : a", "--rules", write("r.py", text))
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


def test_the_little_language(capsys):
    language = runpy.run_path(str(EXAMPLES / "little_language.py"), run_name="__main__")
    assert capsys.readouterr().out.splitlines()[-2:] == [
        "steps to False: let x = False in x",
        "preservation: survived",
    ]
    steps, call = language["step"], language["Call"]
    unsound = vary(steps, replace=[Rule("β", conclusion=steps(call(x, y), x))])
    typed, step = (preservation := language["conjectures"][0]).premises
    claim = Rule("unsound", typed, unsound(*step.arguments), conclusion=preservation.conclusion)
    assert strictum.falsify(None, claim).verdict == "refuted"


def test_a_function_of_ones_own_is_opaque():
    def asks_plus(state):
        return plus(0, 1, 1)(state)

    both = table(1, [], lambda j: [Rule("r", plus(0, x, y), asks_plus, conclusion=j(x))])
    with pytest.warns(UserWarning, match="premise 2: vary cannot see into this function"):
        vary(both, drop=["succ"])


def test_no_python_name_in_a_function_is_taken_for_a_judgment():
    def negative(term):
        return lambda state: iter([state] if reify(term, state).value < 0 else [])

    value = strictum.Judgment("value", "{} value")
    value.define(Rule("literal", strictum.unless(negative(x)), conclusion=value(x)))
    assert [strictum.count(None, value(Literal(n))) for n in (3, -3)] == [1, 0]
