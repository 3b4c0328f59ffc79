"""The report on a predicate's coverage, with its goals written in the notation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from strictum.calculus.notation.printer import show_name
from strictum.calculus.solving import Engine
from strictum.calculus.syntax.terms import Const, Flex, Term, apply, make_arguments, spine
from strictum.calculus.syntax.types import Atom
from strictum.core.budget import Meter
from strictum.core.errors import UndecidedError, counted
from strictum.documents.notation.printer import Printer, names_in
from strictum.documents.notation.styles import Style
from strictum.programs.coverage.analysis import Findings, find_gaps
from strictum.programs.literals import spelled_out
from strictum.programs.model import Clause, Gaps, Predicate, Program, Question, Verdict

_UNFINISHED = {
    "merging": "merging the missing patterns into fewer",
    "overlaps": "the search for overlaps",
    "redundant": "the search for redundant heads",
    "reasons": "the search for empty types that this rests on",
}


@dataclass(frozen=True)
class Location:
    name: str
    file: str
    line: int
    reason: str | None = None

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
    an argument that is not an input. `cut_short` names the work that was left unfinished.

    A family with `dependent` types has its goals in Twelf's syntax. Its witness need not be the
    smallest, and its heads are not compared with one another.
    """

    file: str
    line: int
    clauses: int
    verdict: Verdict
    missing: tuple[str, ...]
    witness: str | None
    reason: str | None
    exact: bool
    context: str
    overlaps: tuple[Overlap, ...]
    redundant: tuple[Location, ...]
    overlap_count: int
    cut_short: tuple[str, ...]
    dependent: bool | None = None

    def __setstate__(self, state: dict[str, object]) -> None:
        """The first release listed all overlaps, and cut nothing short."""
        vars(self).update(state)
        vars(self).setdefault("overlap_count", len(self.overlaps))
        vars(self).setdefault("cut_short", ())


def _location(declared: Clause | Predicate, reason: str | None = None) -> Location:
    place = declared.place
    return Location(
        declared.name, place.source.name if place else "", place.line if place else 0, reason
    )


def coverage_of(
    program: Program,
    predicate: Predicate,
    question: Question,
    engine: Engine,
    meter: Meter,
    style: Style,
    *,
    explicit: bool,
) -> Coverage:
    try:
        with meter.running():
            if predicate.skipped and predicate.gaps:
                return _by_splitting(predicate, predicate.gaps(question))
            found = find_gaps(program, predicate, question, engine)
    except UndecidedError as limit:
        found = Findings("unknown", str(limit), exact=False)
    reserved = program.names | names_in(found.context) if found.context else program.names

    def because(empty: Sequence[Atom]) -> str | None:
        names = " and ".join(show_name(atom.name, style) for atom in empty)
        return f"only because {names} {'have' if empty[1:] else 'has'} no terms" if empty else None

    def show(goal: Term) -> str:
        goal = spelled_out(goal, found.signature or program.signature, program.endless)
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
        found.reason or because(found.rests_on),
        found.exact,
        Printer(style).show(found.context) if found.context else "",
        tuple(Overlap(_location(a), _location(b), show(goal)) for a, b, goal in found.overlaps),
        tuple(_location(clause, because(empty)) for clause, empty in found.redundant),
        found.overlap_count,
        tuple(found.cut_short),
    )


def _by_splitting(predicate: Predicate, gaps: Gaps) -> Coverage:
    where = _location(predicate)
    return Coverage(
        where.file, where.line, predicate.clause_count, gaps.verdict, (*gaps.missing,),
        gaps.witness, gaps.reason or None, gaps.exact, context="", overlaps=(), redundant=(),
        overlap_count=0, cut_short=("missing",) if gaps.is_cut_short else (),
        dependent=gaps.verdict != "skipped" or None,
    )  # fmt: skip


def chosen(program: Program, names: Sequence[str] | None) -> list[Predicate]:
    written = (name for name in program.predicates if name not in program.origins)
    return [program.predicate(name) for name in dict.fromkeys(names or written)]


def coverage_text(name: str, report: Coverage, *, exhaustive: bool) -> Iterator[str]:
    hint = "(see --timeout and --steps)" if exhaustive else "(see --exhaustive)"
    clauses = counted(report.clauses, "clause")
    reason = f": {report.reason}" if report.reason else ""
    yield f"{name} ({report.file}:{report.line}, {clauses}): {report.verdict}{reason}"
    if report.context and (report.missing or report.overlaps):
        yield f"  with parameters {report.context}"
    yield from (f"  missing: {goal}" for goal in report.missing)
    if "missing" in report.cut_short:
        yield f"  and more: the list is cut short {hint}"
    elif report.missing and not report.exact:
        why = "cases were decided" if report.dependent else "heads are linear patterns"
        yield f"  and perhaps more, as not all {why}"
    if report.witness:
        yield f"  {'' if report.dependent else 'smallest '}witness: {report.witness}"
    for overlap in report.overlaps:
        yield f"  overlap: {overlap.first} and {overlap.second}"
        yield f"    both match {overlap.witness}"
    if report.overlap_count > len(report.overlaps):
        bound = "at least " if "overlaps" in report.cut_short else ""
        yield f"  and more: {bound}{report.overlap_count:,} overlaps in all {hint}"
    for clause in report.redundant:
        yield f"  redundant head: {clause}{f', {clause.reason}' if clause.reason else ''}"
    for work in (work for work in report.cut_short if work != "missing"):
        yield f"  cut short: {_UNFINISHED[work]} {hint}"
