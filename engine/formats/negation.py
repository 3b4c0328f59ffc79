"""The text of a negation, in any of the three languages."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from textwrap import wrap
from typing import Any

from strictum.core.errors import InputError
from strictum.core.nodes import parts
from strictum.formats.clauses.writing import clause_names, spell_all
from strictum.formats.elpi import writer as elpi
from strictum.formats.notation.printer import Printer, names_in, show_signature
from strictum.formats.notation.styles import Style
from strictum.formats.twelf import writer as twelf
from strictum.programs.horn import without_equality
from strictum.programs.model import Assume, Predicate, Program, Unsupported, conjuncts, subgoals
from strictum.programs.negation.negate import Negation, negate
from strictum.programs.terms import called, is_pattern, terms_of
from strictum.solving import Engine
from strictum.syntax.patterns import flexes, map_flexes
from strictum.syntax.terms import Const, Flex, Term, apply
from strictum.syntax.types import Atom


def negation_text(
    program: Program,
    name: str,
    engine: Engine,
    language: str | None,
    standalone: bool,
    style: Style,
) -> str:
    language = language or program.language
    if language not in ("strict", "elpi", "twelf"):
        raise InputError(f"unknown language {language}; choose strict, elpi or twelf")
    verbatim = program.text if standalone and language == program.language else None
    translate = standalone and verbatim is None
    is_strict = language == "strict"
    negation = negate(
        program,
        name,
        engine,
        keep_labels=is_strict,
        unlabel_source=translate and program.language == "strict",
    )
    source = _translatable(program, negation, is_strict) if translate else []
    if is_strict:
        blocks = _strict_blocks(program, name, negation, source, translate, style)
    else:
        blocks = _clause_blocks(
            program, negation, source, translate, elpi if language == "elpi" else twelf
        )
    entry = negation.predicates[0].name
    is_taken = entry != f"not_{name}"
    notice = (
        _comment(f"The negation is {entry}, as not_{name} is not available.") if is_taken else ""
    )
    return "\n\n".join(filter(None, [(verbatim or "").strip(), notice, *blocks])) + "\n"


def _mentioned(predicate: Predicate) -> set[str]:
    goals = [goal for clause in predicate.clauses for goal in subgoals(clause.body)]
    assumed = {goal.clause.head.predicate for goal in goals if isinstance(goal, Assume)}
    return assumed.union(*(called(clause.body) for clause in predicate.clauses))


def _is_unit(predicate: Predicate) -> bool:
    heads = (term for clause in predicate.clauses for term in clause.head.arguments)
    patterns = all(is_pattern(variable) for term in heads for variable in flexes(term))
    return patterns and not any(conjuncts(clause.body) for clause in predicate.clauses)


def _translatable(program: Program, negation: Negation, is_strict: bool) -> list[Predicate]:
    """The predicates that can be written out whole, with all that they mention."""
    kept = {
        name: predicate
        for name, predicate in {**program.predicates, **negation.source}.items()
        if not predicate.skipped
        and (_is_unit(predicate) or not is_strict)
        and not any(isinstance(g, Unsupported) for c in predicate.clauses for g in subgoals(c.body))
    }
    while broken := [
        n for n, p in kept.items() if _mentioned(p) & (program.predicates.keys() - kept.keys())
    ]:
        kept = {name: predicate for name, predicate in kept.items() if name not in broken}
    return list(kept.values())


def _left_out(program: Program, source: Sequence[Predicate], spell: Any) -> str:
    names = [spell(name) for name in program.predicates if all(p.name != name for p in source)]
    return _comment(f"Left out, as they cannot be translated: {' '.join(names)}") if names else ""


def _comment(text: str) -> str:
    return "\n".join(
        wrap(text, 80, initial_indent="% ", subsequent_indent="% ", break_on_hyphens=False)
    )


def _strict_blocks(
    program: Program,
    name: str,
    negation: Negation,
    source: list[Predicate],
    translate: bool,
    style: Style,
) -> Iterator[str]:
    if not all(map(_is_unit, negation.predicates)) or (
        translate and all(p.name != name for p in source)
    ):
        cause = f"the result for {name} needs clauses with bodies, which .strict files lack"
        raise InputError(f"{cause}; use --to elpi or --to twelf", program.predicates[name].place)
    if translate:
        yield _left_out(program, source, style.name)
        yield show_signature(program.signature, style)
    taken = set(program.names) | {predicate.name for predicate in negation.predicates}
    for predicate in (*source, *negation.predicates):
        printer = Printer(style)
        domains = "".join(
            f"({printer.show(A)}) -> " if A.size else f"{printer.show(A)} -> "
            for A in predicate.types
        )
        lines = [f"{style.name(predicate.name)} : {domains}type."]
        names = clause_names(predicate.name, predicate.clauses, str, taken)
        for label, clause in zip(names, predicate.clauses, strict=True):
            head = _with_capitals(apply(Const(predicate.name), clause.head.arguments), taken)
            printer = Printer(style, reserved=taken | names_in(head), explicit=False)
            lines.append(f"{style.name(label)} : {printer.show(head)}.")
        yield "\n".join(lines)


def _with_capitals(head: Term, taken: set[str]) -> Term:
    """Each variable gets a name that reads back as one."""
    names: dict[object, str] = {}
    unused = (name for number in count() if (name := f"X{number or ''}") not in taken)
    return map_flexes(
        head,
        lambda v: Flex(
            names.get(v.name) or names.setdefault(v.name or object(), next(unused)), v.arguments
        ),
    )


def _clause_blocks(
    program: Program, negation: Negation, source: list[Predicate], translate: bool, syntax: Any
) -> Iterator[str]:
    predicates = [*source, *negation.predicates]
    signature = program.signature.extended(negation.signature.types, negation.signature.constants)
    kind = elpi.ElpiWriter if syntax is elpi else twelf.TwelfWriter
    if syntax is twelf:
        predicates = without_equality(predicates, program.names | negation.signature.names)
    old = [
        *(a.name for a in program.signature.types),
        *(c.name for c in program.signature.constants),
    ]
    old += program.predicates
    new = [*sorted(negation.signature.names), *(p.name for p in predicates[len(source) :])]
    all_predicates = {*program.predicates, *(predicate.name for predicate in predicates)}
    follows_source = program.language == kind.language and not translate

    def is_valid(name: str) -> bool:
        return (follows_source and name in program.names) or syntax.is_valid(
            name, name in all_predicates
        )

    spelling = spell_all([*old, *new], is_valid, syntax.repair)
    writer = kind(program, signature, spelling, keeps_fixities=follows_source)
    used = _names_used(predicates) | (program.signature.names if translate else set())
    if hidden := sorted(name for name in used if follows_source and name.startswith("%")):
        cause = f"the negation needs {hidden[0].split('%')[1]}, which a later declaration hides"
        raise InputError(cause, program.signature.places.get(hidden[0]))
    renamed = [
        f"{a} is {b}" for a, b in spelling.items() if a != b and a in used and a in program.names
    ]
    yield _comment(f"Renamed: {', '.join(renamed)}") if renamed else ""
    if translate:
        yield _left_out(program, source, str)
        yield "\n".join(writer.declarations(program.signature))
    yield "\n".join(writer.declarations(negation.signature))
    yield "\n".join(map(writer.declaration, predicates))
    yield from ("\n".join(writer.clauses(predicate)) for predicate in predicates)


def _names_used(predicates: Sequence[Predicate]) -> set[str]:
    clauses = [clause for predicate in predicates for clause in predicate.clauses]
    values = (
        *(A for p in predicates for A in p.types),
        *(term for c in clauses for term in terms_of(c)),
    )
    names = {part.name for part in parts(values) if isinstance(part, Atom | Const)}
    return names.union(*({predicate.name} | _mentioned(predicate) for predicate in predicates))
