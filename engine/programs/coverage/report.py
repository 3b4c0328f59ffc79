"""The report on a predicate's coverage, with its goals written in the notation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from strictum.core.budget import Meter
from strictum.core.errors import UndecidedError
from strictum.notation.printer import Printer, names_in
from strictum.notation.styles import Style
from strictum.programs.coverage.analysis import Findings, find_gaps
from strictum.programs.model import Clause, Predicate, Program
from strictum.solving import Engine
from strictum.syntax.terms import Const, Flex, Term, apply, make_arguments, spine


@dataclass(frozen=True)
class Location:
    name: str
    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.name} ({self.file}:{self.line})"


@dataclass(frozen=True)
class Overlap:
    first: Location
    second: Location
    witness: str


@dataclass(frozen=True)
class Coverage:
    """Every instance of a `missing` goal is missed; if `exact`, no other goal is.

    `context` declares the parameters that the goals may mention, and `_` stands for
    an argument that is not an input.
    """

    file: str
    line: int
    clauses: int
    verdict: Literal["covered", "missing", "unknown", "skipped"]
    missing: tuple[str, ...]
    witness: str | None
    reason: str | None
    exact: bool
    context: str
    overlaps: tuple[Overlap, ...]
    redundant: tuple[Location, ...]


def _location(declared: Clause | Predicate) -> Location:
    place = declared.place
    return Location(declared.name, place.source.name if place else "", place.line if place else 0)


def coverage_of(
    program: Program,
    predicate: Predicate,
    engine: Engine,
    meter: Meter,
    style: Style,
    *,
    explicit: bool,
    all_inputs: bool,
    closed: bool,
) -> Coverage:
    try:
        with meter.running():
            found = find_gaps(
                program.signature, predicate, engine, all_inputs=all_inputs, closed=closed
            )
    except UndecidedError as limit:
        found = Findings("unknown", str(limit), exact=False)
    reserved = program.names | names_in(found.context)

    def show(goal: Term) -> str:
        given = dict(zip(found.inputs, spine(goal)[1], strict=True))
        wildcard = Flex("_", make_arguments([]))
        arguments = (given.get(at, wildcard) for at in range(len(predicate.types)))
        printer = Printer(style, reserved=reserved, explicit=explicit, fresh="X")
        return printer.show(apply(Const(predicate.name), arguments))

    where = _location(predicate)
    return Coverage(
        where.file,
        where.line,
        predicate.clause_count,
        found.verdict,
        tuple(map(show, found.missing)),
        show(found.witness) if found.witness else None,
        found.reason or None,
        found.exact,
        Printer(style).show(found.context) if found.context else "",
        tuple(Overlap(_location(a), _location(b), show(goal)) for a, b, goal in found.overlaps),
        tuple(map(_location, found.redundant)),
    )


def chosen(program: Program, names: Sequence[str] | None) -> list[Predicate]:
    return [program.predicate(name) for name in dict.fromkeys(names or program.predicates)]


def coverage_text(name: str, report: Coverage) -> Iterator[str]:
    clauses = f"{report.clauses} clause{'s' * (report.clauses != 1)}"
    reason = f": {report.reason}" if report.reason else ""
    yield f"{name} ({report.file}:{report.line}, {clauses}): {report.verdict}{reason}"
    if report.context and (report.missing or report.overlaps):
        yield f"  with parameters {report.context}"
    yield from (f"  missing: {goal}" for goal in report.missing)
    if report.missing and not report.exact:
        yield "  and perhaps more, as not all heads are linear patterns"
    if report.witness:
        yield f"  smallest witness: {report.witness}"
    for overlap in report.overlaps:
        yield f"  overlap: {overlap.first} and {overlap.second}"
        yield f"    both match {overlap.witness}"
    yield from (f"  redundant head: {clause}" for clause in report.redundant)
