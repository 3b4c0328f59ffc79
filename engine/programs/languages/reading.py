"""Choosing a reader: as the user says, or by the name of a file."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Literal, TypeAlias, get_args

from strictum.calculus.notation.declarations import LAMBDA
from strictum.calculus.syntax.signatures import Signature
from strictum.core.errors import InputError, Source
from strictum.documents.notation.sources import read_file, read_input
from strictum.programs.languages.shared.data import finite_part
from strictum.programs.languages.strict import read_strict
from strictum.programs.model import Program

Language: TypeAlias = Literal["strict", "twelf", "elpi", "teyjus"]

_BY_SUFFIX: dict[str, Language] = {
    ".strict": "strict", ".elf": "twelf", ".cfg": "twelf", ".quy": "twelf", ".thm": "twelf",
    ".elpi": "elpi", ".mod": "teyjus", ".sig": "teyjus",
}  # fmt: skip


def read_program(
    names: Sequence[str | PathLike[str]],
    language: Language | None = None,
    include: Sequence[str | PathLike[str]] = (),
) -> Program:
    """The files, in order, as one program. `lambda` is built in, and `-` is standard input."""
    if language not in (None, *get_args(Language)):
        raise InputError(f"unknown language {language}; choose {', '.join(get_args(Language))}")
    named = [language or _BY_SUFFIX.get(Path(name).suffix.lower()) for name in names]
    languages = {each or "strict" for each in named}
    if len(languages) != 1 and languages != {"elpi", "teyjus"}:
        raise InputError("give one or more files, all in the same language")
    folders = list(map(Path, [include] if isinstance(include, str | PathLike) else include))
    if missing := [folder for folder in folders if not folder.is_dir()]:
        raise InputError(f"{missing[0]} is not a directory")
    sources = [_source(name, language) for name in names]
    if "twelf" in languages:
        from strictum.programs.languages.twelf.reader import read_twelf

        return read_twelf(sources)
    if "strict" not in languages:
        from strictum.programs.languages.lambda_prolog.reader import read_lambda_prolog

        return read_lambda_prolog(sources, "elpi" not in languages, folders)
    try:
        return read_strict(sources)
    except InputError as error:
        guessed = (source for source, known in zip(sources, named, strict=True) if not known)
        if error.place is None or error.place.source not in guessed:
            raise
        raise InputError(f"{_misread(error.place.source)}: {error.cause}", error.place) from None


def _source(name: str | PathLike[str], language: Language | None) -> Source:
    if name == "-":
        return read_input()
    return LAMBDA if name == "lambda" and language in (None, "strict") else read_file(Path(name))


def _misread(source: Source) -> str:
    suffixes = reversed(Path(source.name).suffixes)
    likely = next(filter(None, (_BY_SUFFIX.get(suffix.lower()) for suffix in suffixes)), None)
    option = f"--from {likely}" if likely else "--from twelf, elpi or teyjus"
    return f"its name gives no language, so this was read as .strict (try {option})"


def signature_of(program: Program) -> Signature:
    """The part of its signature that the paper's notation can speak of."""
    return finite_part(program).signature
