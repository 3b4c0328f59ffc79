import os
import pty
import re
import select
import subprocess
import sys
import time


def test_a_piped_session(cli):
    lines = [
        "nat : type. z : nat.",
        "s : nat -> nat.",
        "s : nat.",
        "|- ?M up nat",
        "",
        "Not({s (s N)})",
        ":context x : nat",
        "{E x^1} == 0",
        ":count .; .; x : nat |- s x : nat",
        ":derive |- z : nat",
        "",
        ":instances {s z}",
        ":lod",
        ":load lambda",
        "|- z : nat",
        ":quit",
        "|- lam : ?A",
    ]
    outcome = cli("repl", stdin="\n".join(lines))
    out = outcome.out.splitlines()
    assert [line.count("s") for line in out[:20]] == list(range(20))
    assert out[20:24] == ["{z,", " s z}", "no: x is only on the left", "1"]
    assert out[24].endswith("Con")
    assert out[25:] == ["s z", "1 type, 2 constants"]
    for message in ("s is declared twice", "no more", "did you mean :load?", "unknown type nat"):
        assert message in outcome.err


def test_the_goals_of_a_loaded_program(cli):
    lines = [
        "?- of <> A",
        ":load ../../docs/examples/lemmas.elf",
        "of (lam unit [x] x) A",
        ":count of <> A.",
        ":derive of <> A",
        "of (app <> <>) A",
        "|- unit : ?A",
        ":load ../../docs/examples/typing.elpi",
        "?- X = unit",
    ]
    outcome = cli("repl", stdin="\n".join(lines))
    _, answer, count, tree, failure, judged, _, equal = outcome.out.splitlines()
    assert (answer, count, failure, equal) == ("A = unit => unit", "1", "no", "X = unit")
    assert (tree.split()[-1], judged.split()[0]) == ("of/unit", "?A")
    assert outcome.err.startswith("error: a goal needs a program")


def test_completion_and_history_on_a_terminal(tmp_path):
    terminal, inside = pty.openpty()
    env = os.environ | {
        "XDG_STATE_HOME": str(tmp_path),
        "TERM": "xterm",
        "PROMPT_TOOLKIT_NO_CPR": "1",
    }
    command = [sys.executable, "-m", "strictum", "repl", "-s", "lambda"]

    def type_and_wait(keys, *expected):
        """Type, then wait until the texts have appeared in order."""
        os.write(terminal, keys.encode())
        screen, deadline = "", time.monotonic() + 30
        while not re.search(".*".join(map(re.escape, expected)), screen, re.DOTALL):
            assert time.monotonic() < deadline, screen
            if select.select([terminal], [], [], 0.1)[0]:
                screen += os.read(terminal, 4096).decode(errors="replace")

    with subprocess.Popen(command, stdin=inside, stdout=inside, stderr=inside, env=env) as process:
        try:
            type_and_wait("", "strictum>")
            type_and_wait(":sig\t", "nature")
            type_and_wait("\r", "app : exp", "strictum>")
            type_and_wait("|- app : e\t", "xp")
            type_and_wait("\r", "no", "strictum>")
            type_and_wait("\x1b[A", "app : exp")
        finally:
            process.kill()
    assert "+|- app : exp" in (tmp_path / "strictum" / "history").read_text("utf-8")


def test_a_backslash_is_part_of_a_file_name(cli, write):
    spaced = str(write("a b.strict", "a : type.")).replace(" ", "\\ ")
    outcome = cli("repl", stdin=f":load C:\\proofs\\a.elf\n:load {spaced}")
    assert r"C:\proofs\a.elf" in outcome.err
    assert outcome.out == "1 type, 0 constants\n"
