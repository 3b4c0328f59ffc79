"""The text of a negation, in any of the three languages."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from strictum.core.errors import InputError
from strictum.notation.styles import Style
from strictum.programs.horn import with_pattern_head
from strictum.programs.languages.lambda_prolog.writer import ElpiWriter
from strictum.programs.languages.shared.data import finite_part
from strictum.programs.languages.shared.document import clause_blocks, comment
from strictum.programs.languages.strict.writer import is_unit, strict_blocks
from strictum.programs.languages.twelf.writer import TwelfWriter
from strictum.programs.model import Predicate, Program, Unsupported, subgoals
from strictum.programs.negation.naming import Negation
from strictum.programs.negation.negate import Target, negate
from strictum.programs.terms import mentioned
from strictum.solving import Engine


class Written(NamedTuple):
    """The `warnings` also stand in the text, as comments."""

    text: str
    warnings: list[str]


def negation_text(
    program: Program,
    name: str,
    engine: Engine,
    language: str | None,
    standalone: bool,
    style: Style,
) -> Written:
    """With `standalone` the program comes first: as written if possible, and else translated."""
    language = language or program.language
    if language not in ("strict", "elpi", "twelf"):
        raise InputError(f"unknown language {language}; choose strict, elpi or twelf")
    program = program if language == "elpi" else finite_part(program)
    verbatim = program.text if standalone and language == program.language else None
    translate = standalone and verbatim is None
    try:
        unlabel = translate and program.language == "strict"
        negation = negate(
            program,
            name,
            engine,
            Target(keeps_labels=language == "strict", merges_names=language == "elpi"),
            unlabel_source=unlabel,
        )
        blocks = _blocks(program, name, negation, language, translate, style)
    except RecursionError:
        # Each binder that a generated goal opens is one more level of goals.
        cause = f"cannot negate {name}: its goals would be nested hundreds deep"
        raise InputError(cause, program.predicates[name].place) from None
    warnings = [] if translate else [*_read_otherwise(program), *negation.warnings]
    parts = [(verbatim or "").strip(), *map(comment, warnings), *blocks]
    return Written("\n\n".join(filter(None, parts)) + "\n", warnings)


def _blocks(
    program: Program, name: str, negation: Negation, language: str, translate: bool, style: Style
) -> list[str]:
    place, notes, source = program.predicates[name].place, [], None
    if (entry := negation.predicates[0].name) != f"not_{name}":
        notes.append(comment(f"The negation is {entry}, as not_{name} is not available."))
    if language == "strict":
        wanted = [*negation.predicates, *[program.predicates[name]] * translate]
        if not all(map(is_unit, wanted)):
            cause = f"the result for {name} needs clauses with bodies, which .strict files lack"
            raise InputError(f"{cause}; use --to elpi or --to twelf", place)
    if translate:
        kept = _translatable({**program.predicates, **negation.source}, language, program)
        if name not in kept:
            raise InputError(f"{name} assumes a predicate that cannot be translated", place)
        if left_out := [
            other
            for other in program.predicates
            if other not in kept and other not in program.origins
        ]:
            notes.append(comment(f"Left out, as they cannot be translated: {' '.join(left_out)}"))
        source = [p for p in kept.values() if language != "elpi" or p.name not in program.origins]
        if (program.language, language) == ("twelf", "elpi"):
            source = [replace(p, clauses=list(map(with_pattern_head, p.clauses))) for p in source]
    if language == "strict":
        return [*notes, *strict_blocks(program, source, negation.predicates, style)]
    writer = ElpiWriter if language == "elpi" else TwelfWriter
    return [*notes, *clause_blocks(program, source, negation, writer)]


def _translatable(
    predicates: Mapping[str, Predicate], language: str, program: Program
) -> dict[str, Predicate]:
    """The predicates that can be written out whole, with all that they mention."""

    def is_whole(predicate: Predicate) -> bool:
        goals = (goal for clause in predicate.clauses for goal in subgoals(clause.body))
        if predicate.skipped or any(isinstance(goal, Unsupported) for goal in goals):
            return False
        return language != "strict" or is_unit(predicate)

    lost = {name for name, predicate in predicates.items() if not is_whole(predicate)}
    if language == "elpi":  # There an instance is written as its origin.
        lost |= {name for name, origin in program.origins.items() if origin.name in lost}
    while more := {name for name, p in predicates.items() if mentioned(p) & lost} - lost:
        lost |= more
    return {name: predicate for name, predicate in predicates.items() if name not in lost}


def _read_otherwise(program: Program) -> Iterator[str]:
    if program.read_otherwise:
        yield (
            f"{program.read_otherwise}. The program is read as in Teyjus, so in Elpi a negation "
            "is only right with --standalone, or if it is made with --from elpi"
        )
