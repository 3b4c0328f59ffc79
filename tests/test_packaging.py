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


def test_the_paper_needs_nothing_of_programs():
    script = """
import strictum, sys
sig = strictum.load("lambda")
assert list(strictum.query(sig, "|- lam (\\\\x. x) : ?A"))
assert strictum.pattern_set(sig, "exp", "lam E")
assert not [name for name in sys.modules if name.startswith("strictum.programs")]
"""
    subprocess.run([sys.executable, "-c", script], check=True)
