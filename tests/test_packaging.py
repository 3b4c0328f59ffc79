"""The project installs from a git URL, and works outside the checkout."""

import shutil
import subprocess
import sys

import pytest
from conftest import ROOT


@pytest.mark.slow
def test_install_from_a_git_url(program, tmp_path):
    def run(*command, cwd=tmp_path, **options):
        return subprocess.run(
            command, cwd=cwd, check=True, capture_output=True, text=True, **options
        ).stdout

    copy, site = tmp_path / "copy", tmp_path / "site"
    for folder in ("engine", "rules"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for file in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / file, copy)
    git = [program("git"), "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for arguments in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "copy"]):
        run(*git, *arguments, cwd=copy)
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--target",
        site,
        f"git+{copy.as_uri()}",
    )

    sources = {
        path.relative_to(copy).as_posix().removeprefix("engine/")
        for folder in ("engine", "rules")
        for path in (copy / folder).rglob("*.*")
    }
    installed = {
        path.relative_to(site / "strictum").as_posix()
        for path in (site / "strictum").rglob("*.*")
        if path.suffix != ".pyc"
    }
    assert installed == sources
    assert not (site / "rules").exists()
    command = [
        site / "bin" / "strictum",
        "derive",
        "-s",
        "lambda",
        "|- lam : ?A",
        "--format",
        "html",
    ]
    assert "<nav>" in run(sys.executable, *command, env={"PYTHONPATH": str(site)})


def loaded_by(script):
    """The modules of Strictum that a script loads in a new process."""
    script += "\nimport sys; print(*(name for name in sys.modules if name.startswith('strictum.')))"
    done = subprocess.run(
        [sys.executable, "-c", script], check=True, capture_output=True, encoding="utf-8"
    )
    return {name.removeprefix("strictum.") for name in done.stdout.split()}


def test_the_paper_needs_nothing_of_programs():
    loaded = loaded_by("""
import strictum
sig = strictum.load("lambda")
assert list(strictum.query(sig, "|- lam (\\\\x. x) : ?A"))
assert strictum.pattern_set(sig, "exp", "lam E")
""")
    assert "rules" in loaded
    assert "programs" not in loaded


OWN_LANGUAGE = """
from kanren import var
from strictum import Judgment, Node, Rule, metas, semantics
from strictum import check, derive, falsify, generate, to_html, to_json, to_latex, why_not
class S(Node):
    n: object
even, (n,) = Judgment("even", "{} even"), metas("n")
even.define(Rule("zero", conclusion=even(0)), Rule("step", even(n), conclusion=even(S(S(n)))))
trees = list(derive(None, even(S(S(0)))))
assert check(trees) is None and why_not(None, even(S(0))) and repr(trees) and repr(even)
assert to_html(trees) and to_latex(trees) and to_json(None, trees)
assert next(generate(None, even(var()), size=4))
"""


def test_a_users_language_needs_nothing_of_the_paper():
    assert loaded_by(OWN_LANGUAGE).isdisjoint(["calculus", "rules", "programs"])


def test_a_users_conjecture_only_reads_the_papers_sample_signature():
    claim = 'assert not falsify(None, Rule("odd", even(n), conclusion=even(S(n))))'
    loaded = loaded_by(OWN_LANGUAGE + claim)
    assert loaded.isdisjoint(["rules", "calculus.algebra", "calculus.crosschecking", "programs"])
