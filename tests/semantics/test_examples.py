"""The languages of the manual."""

import runpy
import subprocess
from functools import cache

import pytest
from conftest import ROOT
from kanren import eq

import strictum
from benchmarks import poplmark_bugs
from strictum.semantics import parse

LANGUAGES = ["system_f", "featherweight_java"]


@cache
def language(name):
    return runpy.run_path(str(ROOT / "docs" / "examples" / f"{name}.py"))


@pytest.mark.slow
@pytest.mark.parametrize("name", [*LANGUAGES, "poplmark"])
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


@pytest.mark.parametrize("name", [*LANGUAGES, "poplmark"])
def test_the_figures_fit_their_pages(name, program, tmp_path):
    figures = [language(name).get("Tm") or language(name)["Class"], *language(name)["rules"]]
    (tmp_path / "t.tex").write_text(strictum.to_latex(figures, standalone=True), "utf-8")
    command = [program("pdflatex"), "-halt-on-error", "t.tex"]
    done = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, input=b"")
    assert b"Overfull" not in done.stdout
    assert "[U+" not in (tmp_path / "t.tex").read_text("utf-8")


def test_the_little_language_is_little():
    assert len((ROOT / "docs/examples/little_language.py").read_text("utf-8").splitlines()) < 70


def test_poplmark_is_short():
    assert len(poplmark_bugs.EXAMPLE.read_text(encoding="utf-8").splitlines()) < 110


WITNESSES = {
    "covariant arrow": "(λf:Top → Top. f {}) (λx:{a:Top}. x.a)",
    "covariant bound": "(λf:∀X<:Top. Top. f [Top]) (λX<:{}. {})",
    "bound unchecked": "(λX<:{a:Top}. λx:X. x.a) [{}]",
    "no depth check": "(λx:{a:{b:Top}}. x.a.b) {a={}}",
    "match in reverse": "let {a=x:{c:Top}, b=y:Top} = {a={c={}}, b={}} in x.c",
    "any two type variables": "(λX<:Top. λY<:Top. λx:X. (λy:Y. y) x) [{}]",
    "bound substituted": "(λX<:Top. λx:X. x) [{}]",
}


@pytest.mark.parametrize("bug", WITNESSES)
def test_each_bug_of_poplmark_has_a_term_that_loses_its_type(bug):
    F, broken = poplmark_bugs.F, poplmark_bugs.with_bug(bug)
    given = eq(F.t1, parse(F.Tm, WITNESSES[bug]))
    verdicts = [
        strictum.falsify(None, strictum.Rule("c", given, *c.premises, conclusion=c.conclusion))
        for c in (broken, F.conjectures[2])
    ]
    assert [outcome.verdict == "refuted" for outcome in verdicts] == [True, False]


@pytest.mark.slow
@pytest.mark.parametrize(
    "bug", ["body under the wrong bound", "no depth check", "bound substituted"]
)
def test_bugs_of_poplmark_fall(bug):
    claim = poplmark_bugs.with_bug(bug)
    assert strictum.falsify(None, claim, budget=strictum.Budget(None)).verdict == "refuted"
