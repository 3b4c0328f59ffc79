"""The languages of the manual."""

import runpy
import subprocess
from functools import cache

import pytest
from conftest import ROOT

import strictum

LANGUAGES = ["system_f", "featherweight_java"]


@cache
def language(name):
    return runpy.run_path(str(ROOT / "docs" / "examples" / f"{name}.py"))


@pytest.mark.slow
@pytest.mark.parametrize("name", LANGUAGES)
def test_the_theorems_survive(name):
    verdicts = {strictum.falsify(None, t, tests=150).verdict for t in language(name)["conjectures"]}
    assert verdicts == {"survived"}


@pytest.mark.slow
@pytest.mark.parametrize("name", LANGUAGES)
@pytest.mark.parametrize("number", range(4))
def test_the_bugs_fall(name, number):
    (theorem, _), bug = list(language(name)["bugs"].items())[number]
    broken = language(name)["theorem_with"](bug, theorem)
    assert strictum.falsify(None, broken, budget=strictum.Budget(None)).verdict == "refuted"


@pytest.mark.parametrize("name", LANGUAGES)
def test_the_figures_fit_their_pages(name, program, tmp_path):
    (tmp_path / "t.tex").write_text(strictum.to_latex(language(name)["rules"], standalone=True))
    command = [program("pdflatex"), "-halt-on-error", "t.tex"]
    done = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, input=b"")
    assert b"Overfull" not in done.stdout
    assert "[U+" not in (tmp_path / "t.tex").read_text()


def test_the_little_language_is_little():
    assert len((ROOT / "docs/examples/little_language.py").read_text().splitlines()) < 70
