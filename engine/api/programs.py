"""Coverage and negation of logic programs."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from typing import Literal, TypeAlias
from warnings import warn

from strictum.calculus.solving import by_functions
from strictum.core.budget import DEFAULT_BUDGET, Budget, Meter
from strictum.documents.notation.styles import UNICODE
from strictum.programs.coverage.report import Coverage, chosen, coverage_of
from strictum.programs.languages.reading import Language, read_program
from strictum.programs.languages.writing import negation_text
from strictum.programs.model import Program, Question
from strictum.programs.running.loaded import LogicProgram

__all__ = ["cover", "load_program", "negate"]

Paths: TypeAlias = Sequence[str | PathLike[str]]


def program_in(files: Paths, language: Language | None, include: Paths) -> Program:
    program = read_program(files, language, include)
    for warning in program.warnings:
        warn(warning, stacklevel=3)
    return program


def load_program(
    *files: str | PathLike[str], language: Language | None = None, include: Paths = ()
) -> LogicProgram:
    """The predicates of Twelf or λProlog files, as judgments by their names."""
    return LogicProgram(program_in(files, language, include))


def cover(
    *files: str | PathLike[str],
    predicates: Sequence[str] | None = None,
    all_inputs: bool = False,
    closed: bool = False,
    exhaustive: bool = False,
    language: Language | None = None,
    include: Paths = (),
    budget: Budget = DEFAULT_BUDGET,
) -> dict[str, Coverage]:
    """Each predicate has the whole budget, and is `unknown` if that gives no verdict."""
    program = program_in(files, language, include)
    return {
        predicate.name: coverage_of(
            program,
            predicate,
            Question(all_inputs, closed, exhaustive),
            by_functions,
            Meter(budget),
            UNICODE,
            explicit=False,
        )
        for predicate in chosen(
            program, [predicates] if isinstance(predicates, str) else predicates
        )
    }


def negate(
    *files: str | PathLike[str],
    predicate: str | Sequence[str],
    to: Literal["strict", "elpi", "twelf"] | None = None,
    standalone: bool = False,
    language: Language | None = None,
    include: Paths = (),
    budget: Budget = DEFAULT_BUDGET,
) -> str:
    """The clauses of the negations, to load after the files, or with them if `standalone`."""
    program = program_in(files, language, include)
    with Meter(budget).running():
        text, warnings, _ = negation_text(program, predicate, by_functions, to, standalone, UNICODE)
    for warning in warnings:
        warn(warning, stacklevel=2)
    return text
