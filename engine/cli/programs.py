"""Reading the files that a command names."""

from collections.abc import Sequence

from strictum.cli.console import Console
from strictum.programs.languages.reading import read_program, signature_of
from strictum.programs.model import Program
from strictum.syntax.signatures import Signature


def program_in(files: Sequence[str], console: Console) -> Program:
    program = read_program(files, console.language)
    for warning in program.warnings:
        console.note(warning, heading="warning")
    return program


def signature_in(files: Sequence[str] | None, console: Console) -> Signature | None:
    return signature_of(program_in(files, console)) if files else None
