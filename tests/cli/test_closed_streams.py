"""No traceback when a stream is closed, or when the command is interrupted while it loads."""

import subprocess
import sys

import pytest


@pytest.mark.parametrize(
    ("command", "code", "message"),
    [
        ("rules >&-", 2, "standard output is closed"),
        ("check - <&-", 2, "standard input is closed"),
        ("cover - <&-", 2, "standard input is closed"),
        ("query '|- x : a' 2>&-", 2, ""),
    ],
)
def test_a_closed_stream(command, code, message):
    line = f"{sys.executable} -m strictum {command}"
    done = subprocess.run(line, shell=True, capture_output=True, text=True, check=False)
    assert (done.returncode, "Traceback" in done.stderr) == (code, False)
    assert message in done.stderr


def test_an_interruption_while_it_loads():
    script = """
import sys
from strictum.__main__ import start

class Interrupting:
    def find_spec(self, *_):
        raise KeyboardInterrupt

sys.meta_path.insert(0, Interrupting())
start()
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=False)
    assert (done.returncode, done.stderr) == (130, b"")
