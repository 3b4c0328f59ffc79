"""Choosing a reader by the name of a file."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from strictum.core.errors import InputError
from strictum.notation.declarations import LAMBDA
from strictum.notation.sources import read_file
from strictum.programs.languages.strict.reader import read_strict
from strictum.programs.model import Program

_LANGUAGES = {
    **dict.fromkeys([".elf", ".cfg", ".quy", ".thm"], "twelf"),
    **dict.fromkeys([".elpi", ".mod", ".sig"], "elpi"),
}


def read_program(names: Sequence[str | PathLike[str]]) -> Program:
    """The files, in order, as one program. The name `lambda` is the built-in signature."""
    paths = [Path(name) for name in names]
    languages = {_LANGUAGES.get(path.suffix.lower(), "strict") for path in paths}
    if len(languages) != 1:
        raise InputError("give one or more files, all in the same language")
    if "twelf" in languages:
        from strictum.programs.languages.twelf.reader import read_twelf

        return read_twelf(paths)
    if "elpi" in languages:
        from strictum.programs.languages.lambda_prolog.reader import read_elpi

        return read_elpi(paths)
    pairs = zip(names, paths, strict=True)
    return read_strict([LAMBDA if name == "lambda" else read_file(path) for name, path in pairs])
