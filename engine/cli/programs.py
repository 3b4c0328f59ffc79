"""Reading the files that a command names."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from strictum.calculus.notation.asking import is_judgment
from strictum.calculus.syntax.signatures import Signature
from strictum.cli.console import Console
from strictum.core.errors import InputError, Source
from strictum.programs.languages.reading import read_program, signature_of
from strictum.programs.model import Program

if TYPE_CHECKING:
    from strictum.programs.running.spelling import Language


def program_in(files: Sequence[str], console: Console) -> Program:
    program = read_program(files, console.language, console.include)
    for warning in program.warnings:
        console.note(warning, heading="warning")
    return program


def signature_in(files: Sequence[str] | None, console: Console) -> Signature | None:
    return signature_of(program_in(files, console)) if files else None


def is_goal(program: Program | None, source: Source) -> bool:
    """Whether a text is meant for the program: it is no judgment, and it names a predicate."""
    if not (program and program.reader) or is_judgment(source):
        return False
    return not program.predicates.keys().isdisjoint(re.split(r"[\s,.()\[\]{}]+", source.text))


def language_in(files: Sequence[str] | None, console: Console) -> Language:
    from strictum.programs.running.spelling import Language

    if not files:
        raise InputError("give the program with -s FILE")
    return Language(program_in(files, console))
