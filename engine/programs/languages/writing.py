"""The text of a negation, in any of the three languages."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from toolz import concat

from strictum.calculus.solving import Engine
from strictum.core.errors import InputError
from strictum.documents.notation.sources import from_text
from strictum.documents.notation.styles import Style
from strictum.programs.arithmetic import is_built_in
from strictum.programs.horn import with_pattern_head
from strictum.programs.languages.lambda_prolog.writer import ElpiWriter
from strictum.programs.languages.shared.data import finite_part
from strictum.programs.languages.shared.document import HiddenError, clause_blocks, comment
from strictum.programs.languages.strict import is_unit, strict_blocks
from strictum.programs.languages.twelf.dependent.negation import DependentNegation
from strictum.programs.languages.twelf.goals import Goals
from strictum.programs.languages.twelf.writer import TwelfWriter
from strictum.programs.model import Not, Predicate, Program, Unsupported, subgoals
from strictum.programs.negation.naming import Negation
from strictum.programs.negation.negate import Target, negate, negation_name
from strictum.programs.terms import mentioned

_MOST_DECLARATIONS = 19_999  # Twelf's Global.maxCid.


class Written(NamedTuple):
    """The `warnings` also stand in the text, as comments.

    `negations` has the name in the text of each predicate that was asked for, and of its negation.
    """

    text: str
    warnings: list[str]
    negations: Sequence[tuple[str, str]]


def resolved(program: Program, asked: Sequence[str]) -> tuple[Program, list[str]]:
    """The predicates that are meant. `name : type` asks for a polymorphic one at that type."""
    names = []
    for text in asked:
        name, colon, type_ = text.partition(":")
        if colon and text not in program.predicates and program.reader:
            text = program.reader.instance(name.strip(), from_text(type_, "type"))  # noqa: PLW2901
            program = program.reader.program
        names.append(program.predicate(text).name)
    if not names:
        raise InputError("name a predicate to negate")
    return program, list(dict.fromkeys(names))


def negation_text(
    program: Program,
    asked: Sequence[str],
    engine: Engine,
    language: str | None,
    standalone: bool,
    style: Style,
) -> Written:
    """With `standalone` the program comes first: as written if possible, and else translated."""
    language = language or program.language
    if language not in ("strict", "elpi", "twelf"):
        raise InputError(f"unknown language {language}; choose strict, elpi or twelf")
    program, names = resolved(program, [asked] if isinstance(asked, str) else asked)
    program = program if language == "elpi" else finite_part(program)
    verbatim = program.text if standalone and language == program.language else None
    translate = standalone and verbatim is None
    target = Target(keeps_labels=language == "strict", merges_names=language == "elpi")
    negating = partial(negate, names=names, engine=engine, target=target)
    try:
        unlabel = translate and program.language == "strict"
        try:
            negation = negating(program, unlabel_source=unlabel)
        except InputError:
            if language != "twelf" or not isinstance(reader := program.reader, Goals):
                raise
            if not (dependent := DependentNegation.of(reader.signature, names)):
                raise
            negation = negating(dependent.program, unlabel_source=False)
            blocks = [*_notes(program, names, negation), *dependent.blocks(negation)]
            return _written(verbatim, _too_large(program, blocks), blocks, names, negation, {})
        try:
            blocks, spelling = _blocks(program, names, negation, language, translate, style)
        except HiddenError:
            if not standalone:
                raise
            verbatim, translate = None, True
            blocks, spelling = _blocks(program, names, negation, language, translate, style)
    except RecursionError:
        # Each binder that a generated goal opens is one more level of goals.
        cause = f"cannot negate {names[0]}: its goals would be nested hundreds deep"
        raise InputError(cause, program.predicates[names[0]].place) from None
    warnings = [] if translate else [*_read_otherwise(program), *negation.warnings]
    warnings += _too_large(program, blocks) if language == "twelf" else ()
    return _written(verbatim, warnings, blocks, names, negation, spelling)


def _written(
    source: str | None,
    warnings: Iterable[str],
    blocks: Sequence[str],
    names: Sequence[str],
    negation: Negation,
    spelling: Mapping[str, str],
) -> Written:
    parts = [(source or "").strip(), *map(comment, warnings := list(warnings)), *blocks]
    pairs = zip(names, (predicate.name for predicate in negation.predicates), strict=False)
    negations = [(spelling.get(name, name), spelling.get(new, new)) for name, new in pairs]
    return Written("\n\n".join(filter(None, parts)) + "\n", warnings, negations)


def _notes(program: Program, names: Sequence[str], negation: Negation) -> list[str]:
    wanted = (negation_name(program, name, names) for name in names)
    return [
        comment(f"The negation is {entry.name}, as {name} is not available.")
        for name, entry in zip(wanted, negation.predicates, strict=False)
        if entry.name != name
    ]


def _blocks(
    program: Program,
    names: Sequence[str],
    negation: Negation,
    language: str,
    translate: bool,
    style: Style,
) -> tuple[list[str], Mapping[str, str]]:
    """And the names that are spelled otherwise there."""
    place, source = program.predicates[names[0]].place, None
    notes = _notes(program, names, negation)
    if any(map(is_built_in, concat(map(mentioned, negation.predicates)))):
        notes.append(comment("In a goal, integers and strings must be literals, and not as 1 + 2."))
    if language == "strict":
        needed = [*negation.predicates, *(program.predicates[name] for name in names if translate)]
        if not all(map(is_unit, needed)):
            cause = f"the result for {names[0]} needs clauses with bodies, which .strict files lack"
            raise InputError(f"{cause}; use --to elpi or --to twelf", place)
    if translate:
        kept = _translatable({**program.predicates, **negation.source}, language, program)
        if lost := [name for name in names if name not in kept]:
            cause = f"{lost[0]} rests on a predicate that cannot be translated"
            raise InputError(cause, program.predicates[lost[0]].place)
        if left_out := [
            other
            for other in program.predicates
            if other not in kept and other not in program.origins
        ]:
            notes.append(comment(f"Left out, as they cannot be translated: {' '.join(left_out)}"))
        source = [p for p in kept.values() if language != "elpi" or p.name not in program.origins]
        if (program.language, language) == ("twelf", "elpi"):
            source = list(map(_with_pattern_heads, source))
    if language == "strict":
        return [*notes, *strict_blocks(program, source, negation.predicates, style)], {}
    if language == "elpi":
        negation = replace(negation, predicates=list(map(_with_pattern_heads, negation.predicates)))
    blocks, spelling = clause_blocks(
        program, source, negation, ElpiWriter if language == "elpi" else TwelfWriter
    )
    return [*notes, *blocks], spelling


def _with_pattern_heads(predicate: Predicate) -> Predicate:
    return replace(predicate, clauses=list(map(with_pattern_head, predicate.clauses)))


def _too_large(program: Program, blocks: Sequence[str]) -> Iterator[str]:
    count = len(program.names) + len(re.findall(r"(?m)^[^\s%]\S* : ", "\n".join(blocks)))
    if count > _MOST_DECLARATIONS:
        yield (
            f"With the program this has {count:,} declarations, "
            f"and Twelf only loads {_MOST_DECLARATIONS:,}"
        )


def _translatable(
    predicates: Mapping[str, Predicate], language: str, program: Program
) -> dict[str, Predicate]:
    """The predicates that can be written out whole, with all that they mention."""

    def is_whole(predicate: Predicate) -> bool:
        goals = (goal for clause in predicate.clauses for goal in subgoals(clause.body))
        lacking = Unsupported if language == "elpi" else Unsupported | Not
        if predicate.skipped or any(isinstance(goal, lacking) for goal in goals):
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
