"""The examples of the manual, of --help and of the docstrings all run."""

import doctest
import importlib
import os
import pkgutil
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import ROOT, blocks

import strictum

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMANDS = "query derive rules check sets cover negate crosscheck falsify repl".split()


def shell(command):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    env = os.environ | {"PATH": path, "PYTHONIOENCODING": "utf-8"}
    return subprocess.run(
        f"({command}) 2>&1",
        shell=True,
        cwd=ROOT,
        env=env,
        input="",
        capture_output=True,
        encoding="utf-8",
        check=False,
    )


@pytest.mark.parametrize(
    "example",
    [
        pytest.param(e, marks=[] if page.name == "README.md" else [pytest.mark.slow])
        for page in PAGES
        for block in blocks(page, "console")
        for e in re.split(r"(?m)^\$ ", block)[1:]
    ],
    ids=lambda example: example.partition("\n")[0],
)
def test_console_examples(example):
    command, _, expected = example.partition("\n")
    assert shell(command).stdout == expected


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "pycon")], ids=lambda page: page.name
)
def test_python_examples(page):
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, str(page), 0
    )
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.slow
def test_the_examples_pass_mypy_with_kanrens_own_types(tmp_path):
    for page in PAGES:
        examples = doctest.DocTestParser().get_examples("\n".join(blocks(page, "pycon")))
        (tmp_path / f"page_{page.stem}.py").write_text("".join(e.source for e in examples), "utf-8")
    files = [*tmp_path.iterdir(), *(ROOT / "docs" / "examples").glob("*.py")]
    command = [sys.executable, "-m", "mypy", "--disable-error-code", "import-untyped", *files]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    # No annotation of a tuple's items can admit the dots of a rule.
    *errors, summary = (line for line in done.stdout.splitlines() if "EllipsisType" not in line)
    assert (errors, "source files" in summary) == ([], True)


@pytest.mark.slow
def test_docstring_examples():
    names = [
        m.name
        for m in pkgutil.walk_packages(strictum.__path__, "strictum.")
        if "__main__" not in m.name
    ]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert (sum(r.failed for r in results), sum(r.attempted for r in results) > 0) == (0, True)


@pytest.mark.slow
@pytest.mark.parametrize("command", COMMANDS)
def test_help_examples(cli, command):
    examples = re.findall(r"(?m)^  (strictum .*)", cli(command, "--help").out)
    assert examples
    for example in examples:
        done = shell(example)
        assert done.returncode == (command == "cover"), done.stdout
        assert "Traceback" not in done.stdout


def test_the_manual_lists_exactly_the_public_names():
    table = (ROOT / "docs" / "python.md").read_text("utf-8").partition("## ")[0]
    assert set(re.findall(r"`(\w+)`", table)) == set(strictum.__all__)


PAPER = (ROOT / "docs" / "paper.md").read_text("utf-8")


def test_the_page_on_the_paper_has_each_of_its_items():
    items = {2: 2, 3: 7, 4: 9, 5: 8, 6: 8, 7: 9, 8: 7}  # By section, how many it has.
    numbers = {f"{section}.{n + 1}" for section in items for n in range(items[section])}
    assert set(re.findall(r"\b\d\.\d\b", PAPER)) == numbers


@pytest.mark.parametrize("command", re.findall(r"\| `strictum (.*?)` \|", PAPER))
def test_the_commands_in_its_tables_run(cli, monkeypatch, command):
    monkeypatch.chdir(ROOT)
    few = ["--tests", 2] * command.startswith("falsify -p")
    assert cli(*shlex.split(command), *few).code == ("irrelevance.py" in command)


def test_the_rule_in_the_manual_is_the_one_in_the_source():
    (quoted,) = blocks(ROOT / "docs" / "rules.md", "python")
    assert "".join(quoted.split()) in "".join(
        (ROOT / "rules" / "figures" / "typing.py").read_text("utf-8").split()
    )


def test_the_rules_on_the_front_page_are_those_of_the_example():
    (quoted,) = blocks(ROOT / "README.md", "python")
    example = (ROOT / "docs" / "examples" / "little_language.py").read_text("utf-8")
    assert all(line.rstrip(",") in example for line in quoted.splitlines())
    assert f"a language of {len(example.splitlines())} lines" in PAGES[0].read_text("utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8")) if anchor else [""]
        assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
