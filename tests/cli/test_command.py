"""The command as a whole: its arguments, its limits, and how it ends."""

import os
import pty
import signal
import subprocess
import sys

import pytest
from conftest import DATA

import strictum
from benchmarks import workloads
from strictum import Budget, UndecidedError

COMMAND = [sys.executable, "-m", "strictum"]
TWICE_30 = workloads.twice(30).text


def test_help_and_the_functional_engine_do_not_import_kanren():
    for arguments in (["--help"], ["sets", "-s", "lambda", "-t", "exp", "Not(0)"]):
        done = subprocess.run(
            [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments],
            capture_output=True,
            text=True,
            check=True,
        )
        assert "strictum.cli.arguments" in done.stderr
        assert "kanren" not in done.stderr


def test_version(cli):
    assert cli("--version").out == f"strictum {strictum.__version__}\n"


def test_a_judgment_from_a_file_or_standard_input(cli, write):
    assert cli("query", "-s", "pairs.strict", f"@{write('j', '|- k : ?A')}").out == "?A = a\n"
    assert cli("query", "-s", "pairs.strict", "-", "--json", stdin="|- k : a").json == {
        "answers": [{}],
        "complete": True,
    }


def test_json_is_ascii_and_fully_explicit(cli):
    outcome = cli("query", "-s", "lambda", r"|- Not(app E F) => ?N : exp", "--json")
    assert outcome.json["answers"] == [{"N": r"lam (\x^u:exp. Z x^u)^1"}]
    tree = cli("derive", "-s", "pairs.strict", "--json", "|- c k : ?A").json["derivations"][0]
    assert (tree["rule"], tree["conclusion"]) == ("->1E", ".; .; . |- c k^1 : a ->1 a")
    assert [premise["rule"] for premise in tree["premises"]] == ["Con", "Con"]


@pytest.mark.parametrize(
    ("arguments", "count", "complete"),
    [
        (["|- ?M up a"], 20, False),
        (["|- ?M up a", "--limit", "30"], 30, False),
        (["x : b, y : b |- ?M up b", "--limit", "2"], 2, True),
        (["x : b, y : b |- ?M up b", "--limit", "1"], 1, False),
        ([workloads.strict_meet(6).text], 64, True),
    ],
)
def test_limits_are_reported(cli, arguments, count, complete):
    outcome = cli("query", "-s", "pairs.strict", "--json", *arguments)
    assert (len(outcome.json["answers"]), outcome.json["complete"], outcome.code) == (
        count,
        complete,
        0,
    )
    assert ("there may be more" in outcome.err) != complete


def test_a_count_with_a_limit(cli):
    arguments = [
        "derive",
        "-s",
        "pairs.strict",
        workloads.twice(3).text,
        "--count",
        "--json",
        "--limit",
    ]
    assert cli(*arguments, 5).json == {"count": 5, "complete": False}
    assert cli(*arguments, 8).json == {"count": 8, "complete": True}


def test_huge_counts_and_first_derivations(cli):
    count = cli("derive", "-s", "pairs.strict", TWICE_30, "--count", "--engine", "functional")
    assert count.out == f"{2**30}\n"
    assert (
        cli("derive", "-s", "pairs.strict", TWICE_30, "--limit", "1", "--steps", "5000").code == 0
    )
    assert (
        cli("query", "-s", "pairs.strict", TWICE_30[:-1] + "?A", "--steps", "5000").out
        == "?A = a\n"
    )


@pytest.mark.parametrize("budget", [["--steps", "3000"], ["--timeout", "0.2"]])
@pytest.mark.parametrize(
    "arguments",
    [
        ["query", "-s", "lambda", "|- ?M : exp", "--size", "40"],
        ["derive", "-s", "pairs.strict", TWICE_30],
        ["derive", "-s", "pairs.strict", TWICE_30, "--count"],
        ["query", "-s", "pairs.strict", workloads.church(40).text, "--engine", "functional"],
        ["query", "-s", "pairs.strict", workloads.strict_meet(40).text, "--engine", "functional"],
        ["sets", "-s", "lambda", "-t", "exp", "1", "--count", "2000"],
    ],
)
def test_a_spent_budget_is_exit_3_and_incomplete(cli, arguments, budget):
    outcome = cli(*arguments, *budget, "--json")
    assert (outcome.code, outcome.json["complete"]) == (3, False)
    assert "limit of" in outcome.err


def test_a_budget_in_the_api_keeps_the_answers_so_far(pairs):
    found = []
    with pytest.raises(UndecidedError, match="500 steps"):
        found.extend(strictum.query(pairs, "|- ?M up a", budget=Budget(steps=500)))
    assert found[0] == {"M": strictum.Const("k")}


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["rules", "functional"])
@pytest.mark.parametrize(
    "make",
    [
        workloads.deep_typing,
        workloads.deep_conversion,
        workloads.binders_typing,
        workloads.binders_conversion,
    ],
)
def test_depth_needs_no_recursion(cli, write, engine, make):
    problem, limit = make(5000), sys.getrecursionlimit()
    outcome = cli(
        "query",
        "-s",
        write("s.strict", problem.signature),
        problem.text,
        "--engine",
        engine,
        "--ascii",
    )
    filled = problem.text.replace("?" + outcome.out[1], outcome.out.partition(" = ")[2])
    assert (
        cli(
            "query", "-s", write("s.strict", problem.signature), filled, "--engine", "functional"
        ).out
        == "yes\n"
    )
    assert sys.getrecursionlimit() == limit


def test_deep_patterns_need_no_recursion(cli):
    deep = "s (" * 3000 + "{}" + ")" * 3000
    for engine in ("rules", "functional"):
        for judgment in (
            f"{deep.format('z')} in {deep.format('E')}",
            f"{deep.format('E')} & F => ?Q",
        ):
            assert (
                cli("query", "-s", "sparse.strict", f"|- {judgment} : nat", "--engine", engine).code
                == 0
            )
    assert (
        cli(
            "sets",
            "-s",
            "sparse.strict",
            "-t",
            "nat",
            f"{{{deep.format('z')}}} <= {{{deep.format('E')}}}",
        ).code
        == 0
    )


def test_text_fits_80_columns(cli):
    for arguments in (
        ["rules"],
        ["rules", "--ascii"],
        ["derive", "-s", "pairs.strict", workloads.once(14).text],
    ):
        assert max(map(len, cli(*arguments).out.splitlines())) <= 80


def test_rules_are_printed_from_the_tables(cli):
    rules = {rule["rule"]: rule for rule in cli("rules", "typing", "--json").json["rules"]}
    assert list(rules) == ["Con", "Id^u", "Id^1", "->uI", "->0I", "->1I", "->uE", "->0E", "->1E"]
    assert rules["->0E"]["premises"] == ["G; O; D |- M : A ->0 B", "(G, O, D); .; . |- N : A"]
    assert "did you mean typing?" in cli("rules", "typng").err


def stream(**options):
    arguments = ["derive", "-s", str(DATA / "pairs.strict"), TWICE_30]
    return subprocess.Popen(
        [*COMMAND, *arguments], stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options
    )


def test_a_closed_pipe_is_quiet():
    with stream() as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_ctrl_c_ends_cleanly():
    with stream(preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == (b"interrupted\n", 130)


def on_a_terminal(*arguments, **environment):
    reader, writer = pty.openpty()
    env = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **environment}
    subprocess.run(
        [*COMMAND, *arguments],
        stderr=writer,
        stdout=subprocess.DEVNULL,
        env=env,
        cwd=DATA,
        check=False,
    )
    os.close(writer)
    with open(reader, "rb", buffering=0) as terminal:
        return terminal.read(4096).decode()


@pytest.mark.slow
def test_progress_and_colour_follow_the_terminal():
    assert "searching: " in on_a_terminal(
        "query", "-s", "lambda", "|- ?M : exp", "--size", "40", "--timeout", "1.6"
    )
    assert "\x1b[" in on_a_terminal("query", "-s", "lambda", "oops")
    assert "\x1b[" not in on_a_terminal("query", "-s", "lambda", "oops", NO_COLOR="1")


@pytest.mark.parametrize(
    ("judgment", "code"),
    [(r"|- \α^1:exp. α : exp ->1 exp", 0), ("|- Not(lam) => ?N : exp", 2), ("|- é : exp", 2)],
)
def test_output_survives_an_ascii_terminal(judgment, code):
    env = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run(
        [*COMMAND, "derive", "-s", "lambda", judgment], capture_output=True, env=env, check=False
    )
    assert done.returncode == code
    assert (done.stdout + done.stderr).isascii()
    assert b"Traceback" not in done.stderr


def test_a_vast_count_of_instances_stops_at_its_budget(cli):
    outcome = cli("sets", "-s", "lambda", "-t", "exp", "1", "--count", 10**12, "--timeout", 0.1)
    assert (outcome.code, outcome.out) == (3, "")
