import gc
import io
import json
import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import strictum
from strictum.cli.main import main

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="module", autouse=True)
def _small_heap():
    """The collector need not go over what earlier modules have left, which slows the later ones."""
    gc.collect()
    gc.freeze()


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE
    )


def _unavailable(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not available")


@pytest.fixture(scope="session")
def twelf_examples():
    """They lie beside the checkout."""
    folder = ROOT.parent / "shared" / "twelf"
    return folder if folder.is_dir() else _unavailable("../shared/twelf")


@pytest.fixture(scope="session")
def recorded_verdicts(twelf_examples):
    """What Twelf's %covers says of each development. This record is not among its examples."""
    if not (file := twelf_examples / "verdicts.json").exists():
        _unavailable("../shared/twelf/verdicts.json")
    verdicts = json.loads(file.read_text("utf-8"))
    return {twelf_examples / name: expected for name, expected in verdicts.items()}


@pytest.fixture(scope="session")
def program():
    """The path of an outside program."""
    return lambda name: shutil.which(name) or _unavailable(name)


@pytest.fixture(scope="session")
def lam():
    return strictum.load("lambda")


@pytest.fixture(scope="session")
def pairs():
    return strictum.load(DATA / "pairs.strict")


@pytest.fixture(scope="session")
def sparse():
    return strictum.load(DATA / "sparse.strict")


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, monkeypatch):
    """Runs the command in this process, from the folder of the test data."""
    monkeypatch.chdir(DATA)

    def run(*arguments, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
        return Outcome(code, *capsys.readouterr())

    return run


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file


DRIVER = """
type verdict prop -> string -> prop.
verdict G "yes" :- G, !.
verdict _ "no".
pred ask i:prop, i:prop.
ask P Q :- verdict P A, verdict Q B, print A B.
"""


@pytest.fixture
def elpi(program, write):
    """For each pair of goals, whether each of the two holds in Elpi."""

    def verdicts(text, pairs):
        goals = "\n".join(f"case ({p}) ({q})." for p, q in pairs)
        main = "type case prop -> prop -> prop.\nmain :- case P Q, ask P Q, fail.\nmain.\n"
        # The type checker is slow on many goals, so it sees the program alone.
        checked = subprocess.run(
            [program("elpi"), "-test", write("alone.elpi", text + "\nmain.\n")],
            capture_output=True, text=True, timeout=60, check=False,
        )  # fmt: skip
        assert checked.returncode == 0, checked.stderr
        assert "arning" not in checked.stderr, checked.stderr
        ran = subprocess.run(
            [program("elpi"), "-no-tc", "-test", write("goals.elpi", text + DRIVER + main + goals)],
            capture_output=True, text=True, timeout=60, check=True,
        )  # fmt: skip
        answers = [
            tuple(word == "yes" for word in line.split()) for line in ran.stdout.splitlines()
        ]
        assert len(answers) == len(pairs) > 0
        return answers

    return verdicts


@pytest.fixture
def calls():
    """How many Python calls some work makes. Unlike its time, that is the same on each run."""

    def count(work):
        made = Counter()
        sys.settrace(lambda *_: made.update(["calls"]))
        try:
            work()
        finally:
            sys.settrace(None)
        return made["calls"]

    return count
