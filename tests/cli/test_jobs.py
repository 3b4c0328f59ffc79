"""--jobs changes nothing but the time."""

import os
import signal
import subprocess
import sys

import pytest
from conftest import ROOT

CRASHING = """
from kanren import membero
from strictum import Condition, Rule, metas
n, k = metas("n k")
inverse = Condition("1/{} = {}", {"+-": lambda n: [(1 / n,)]})
conjectures = [Rule(name, membero(n, ns), conclusion=inverse(n, k))
               for name, ns in [("fine", (1, 2)), ("total", (2, 0))]]
"""


def run(*arguments):
    command = [sys.executable, "-m", "strictum", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=False)
    return done.returncode, done.stdout, done.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (["falsify", "-p", "weakening", "-p", "loosening", "--tests", 15], 0),
        (["falsify", "-s", "docs/examples/lemmas.elf", "-p", "expansion", "-p", "reduction",
          "--tests", 20, "--json"], 1),
        (["crosscheck", "--cases", 40], 0),
        (["crosscheck", "--rules", "docs/examples/as_printed.py", "--cases", 100, "--json"], 1),
    ],
)  # fmt: skip
def test_the_output_is_that_of_one_process(arguments, code):
    alone = run(*arguments)
    assert alone[0] == code
    assert run(*arguments, "--jobs", 3) == alone


def test_an_error_in_a_users_code_is_reported_with_its_case(write):
    code, out, err = run("falsify", "--rules", write("c.py", CRASHING), "--jobs", 2)
    assert (code, out.split()[:2]) == (2, ["fine:", "survived"])
    assert "c.py:5: ZeroDivisionError" in err
    assert err.endswith("testing total, in the case n = 0\n")


ENDLESS = """
import os, time
from kanren import membero
from strictum import Condition, Rule, metas
(n,) = metas("n")
waits = Condition("{} waits", {"+": lambda n: os.write(1, b".") and time.sleep(600)})
conjectures = [Rule(name, membero(n, (1, 2)), conclusion=waits(n)) for name in "ab"]
"""


def test_workers_end_with_the_command(write):
    """The output ends when the last process that holds it does."""
    command = [sys.executable, "-m", "strictum", "falsify", "--rules", write("r.py", ENDLESS)]
    with subprocess.Popen(
        [*command, "--jobs", "2"], stdout=subprocess.PIPE, start_new_session=True
    ) as process:
        try:
            assert process.stdout.read(2) == b".."
            process.terminate()
            assert process.communicate(timeout=30)[0] == b""
        except BaseException:
            os.killpg(process.pid, signal.SIGKILL)
            raise
