"""--rules FILE.py: a user's tables, and the errors of a user's code."""

from __future__ import annotations

import runpy
import sys
from collections.abc import Mapping, Sequence
from contextlib import redirect_stdout
from pathlib import Path
from traceback import extract_tb
from typing import Any

from strictum.calculus.documents.commentary import is_variation
from strictum.core.errors import InputError
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.variations import Calculus
from strictum.rules import paper


def run_file(file: str | None) -> Mapping[str, object]:
    """What it defines. Without a file, the `rules` are the paper's."""
    if file is None:
        return {"rules": paper}
    if not Path(file).is_file():
        raise InputError(f"cannot read {file}: there is no such file")
    sys.path.insert(0, str(Path(file).parent))
    try:
        with redirect_stdout(sys.stderr):
            return runpy.run_path(file, run_name=Path(file).stem + " (rules)")
    except (Exception, SystemExit) as error:
        raise blamed_on(file, error) or InputError(f"cannot run {file}: {error}") from None
    finally:
        sys.path.pop(0)


def listed(value: object) -> Sequence[Any]:
    return value if isinstance(value, list | tuple) else [value]


def read_tables(file: str | None) -> Calculus:
    return tables_in(run_file(file), file)


def tables_in(defined: Mapping[str, object], file: str | None) -> Calculus:
    """The file's `rules`: a variation of the paper, or judgments of its own."""
    if isinstance(found := defined.get("rules"), Calculus):
        return found
    if not found or not all(isinstance(judgment, Judgment) for judgment in listed(found)):
        raise InputError(f"{file} must set rules, as in: rules = vary(paper, drop=['Con'])")
    return Calculus(listed(found))


def read_variation(file: str | None) -> Calculus:
    if not is_variation(rules := read_tables(file)):
        raise InputError(f"this command reads the paper's judgments: {file} must vary(paper, ...)")
    return rules


def blamed_on(file: str, error: BaseException) -> InputError | None:
    """The error at its line of the file, if that is where it comes from."""
    lines = [frame.lineno for frame in extract_tb(error.__traceback__) if frame.filename == file]
    cause = "\n  ".join([str(error), *getattr(error, "__notes__", ())])
    if isinstance(error, SyntaxError) and error.filename == file:
        lines, cause = [error.lineno or 1], error.msg
    kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
    return InputError(f"{file}:{lines[-1]}: {kind}{cause}") if lines else None
