"""From λProlog files to a program."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from strictum.core.errors import InputError, Place, Source
from strictum.notation.raw import Function, Lambda, Name, Raw, unapply
from strictum.notation.sources import MAX_INCLUDE_DEPTH, read_file
from strictum.programs.languages.lambda_prolog.fragment import (
    Fragment,
    connective,
    is_variable_name,
)
from strictum.programs.languages.lambda_prolog.parser import Declared, Parser
from strictum.programs.languages.shared.data import exclusion, simple_signature, spread
from strictum.programs.languages.shared.elaboration import Elaborator
from strictum.programs.languages.shared.outline import NotSimpleError
from strictum.programs.model import Predicate, Program
from strictum.syntax.embedding import negative
from strictum.syntax.terms import Const
from strictum.syntax.types import Atom


def read_elpi(paths: Sequence[Path]) -> Program:
    declared, loaded = Declared(), dict[Path, Source]()
    for path in paths:
        _load(path, None, (), declared, loaded)
    fragment = Fragment(declared)
    fragment.atoms = {name: Atom(name) for name, (_, arity) in declared.kinds.items() if not arity}
    places = {name: place for name, (place, _) in declared.kinds.items()}
    predicates = _read_types(fragment, places)
    for source, raw, conditional in declared.clauses:
        _read_clause(fragment, predicates, source, raw, conditional)
    constants = {c: fragment.concrete(A) for c, A in fragment.constants.items()}
    constants |= fragment.list_constants
    spread(constants, fragment.excluded)
    atoms = [*fragment.atoms.values(), *(atom for atom, _, _ in fragment.lists.values())]
    omitted = fragment.skipped | dict.fromkeys(predicates, "it is a predicate")
    is_one_text = len(loaded) == 1 and paths[0].suffix.lower() == ".elpi"
    return Program(
        "elpi",
        simple_signature(atoms, constants, fragment.excluded, places, omitted),
        predicates,
        frozenset([*declared.names, *declared.kinds, *predicates]),
        text=next(iter(loaded.values())).text if is_one_text else None,
        fixities={name: how for name, how in declared.operators.items() if name in declared.names},
        lists={atom: element for element, (atom, _, _) in fragment.lists.items()},
    )


def _load(
    path: Path,
    named_at: Place | None,
    within: tuple[Path, ...],
    declared: Declared,
    loaded: dict[Path, Source],
) -> None:
    source, identity = read_file(path, named_at), path.resolve()
    if identity in within:
        raise InputError(f"{path} accumulates itself, so it would never finish loading", named_at)
    if len(within) > MAX_INCLUDE_DEPTH:
        raise InputError(f"files accumulate one another over {MAX_INCLUDE_DEPTH} deep", named_at)
    if identity in loaded:
        return
    loaded[identity], suffix = source, path.suffix.lower()
    if suffix == ".mod" and path.with_suffix(".sig").exists():
        _load(path.with_suffix(".sig"), named_at, within, declared, loaded)
    parser = Parser(source, declared, is_elpi=suffix == ".elpi")
    for token in parser.read():
        stem = token.text.strip('"')
        candidates = [
            path.parent / f"{stem}{ending}" for ending in (suffix, ".elpi", ".mod", ".sig")
        ]
        other = next(filter(os.path.exists, candidates), candidates[0])
        _load(other, parser.tokens.place(token), (*within, identity), declared, loaded)


def _read_types(fragment: Fragment, places: dict[str, Place]) -> dict[str, Predicate]:
    first: dict[str, tuple[Place, object]] = {}
    excluded: dict[Atom, str] = {}
    for name, place, raw in fragment.declared.types:
        domains, result = _split(raw, fragment)
        is_predicate = result in ("o", "prop") and result not in fragment.atoms
        meaning: object
        try:
            if is_predicate:
                meaning = fragment.predicates[name] = [fragment.annotation(d) for d in domains]
            else:
                meaning = fragment.constants[Const(name)] = fragment.annotation(raw)
        except NotSimpleError as reason:
            meaning = (fragment.predicates if is_predicate else fragment.skipped)[name] = str(
                reason
            )
            holders = fragment.atoms if is_variable_name(result) else [result]
            for atom in filter(None, map(fragment.atoms.get, holders)):
                excluded.setdefault(atom, f"the constructor {name} is not simple, as {reason}")
        earlier, before = first.setdefault(name, (place, meaning))
        if before != meaning:
            raise InputError(f"{name} is declared twice, with another type at {earlier}", place)
        places[name] = earlier
    spread(fragment.constants, excluded)
    fragment.excluded = excluded
    predicates = {}
    for name, types in fragment.predicates.items():
        predicate = predicates[name] = Predicate(name, places[name])
        predicate.skipped = types if isinstance(types, str) else exclusion(types, excluded)
        if predicate.skipped:
            fragment.predicates[name] = predicate.skipped
            continue
        predicate.types = tuple(negative(fragment.concrete(type_)) for type_ in types)
        if (inputs := fragment.declared.inputs.get(name)) is not None:
            predicate.inputs = tuple(
                at for at, is_input in enumerate(inputs[: len(types)]) if is_input
            )
    return predicates


def _split(raw: Raw, fragment: Fragment) -> tuple[list[Raw], str]:
    """The argument types, and the name at the head of the result type."""
    domains, abbreviations = [], dict(fragment.declared.abbreviations)
    while True:
        if isinstance(raw, Function) and raw.domain:
            domains.append(raw.domain)
            raw = raw.body
        elif isinstance(raw, Name) and raw.text in abbreviations:
            raw = abbreviations.pop(raw.text)[1]
        else:
            return domains, getattr(unapply(raw)[0], "text", "->")


def _heads(raw: Raw) -> Iterator[Raw]:
    """The predicates that a clause is about, whatever else it holds."""
    pending = [raw]
    while pending:
        name, operands = connective(raw := pending.pop())
        if name in (",", "&", "::", "[]"):
            pending += reversed(operands)
        elif name in (":-", "=>", "pi"):
            pending.append(operands[0] if name == ":-" else operands[-1])
        elif isinstance(raw, Lambda):
            pending.append(raw.body)
        else:
            yield unapply(raw)[0]


def _read_clause(
    fragment: Fragment,
    predicates: dict[str, Predicate],
    source: Source,
    raw: Raw,
    conditional: bool,
) -> None:
    place, owners = raw.place, []
    for head in _heads(raw):
        if not isinstance(head, Name) or is_variable_name(head.text):
            raise InputError("a clause must start with a predicate", head.place)
        undeclared = Predicate(head.text, place, skipped="it has no type declaration")
        owners.append(predicates.setdefault(head.text, undeclared))
        owners[-1].clause_count += 1
    try:
        if conditional:
            raise NotSimpleError("it is compiled conditionally")
        for outline in fragment.clauses(raw, frozenset(), 0):
            predicate = predicates[outline.head.predicate]
            elaborator = Elaborator(fragment, open_wildcards=source.name.lower().endswith(".elpi"))
            name = f"clause {len(predicate.clauses) + 1}"
            predicate.clauses.append(elaborator.whole_clause(outline, name, place))
    except NotSimpleError as reason:
        for owner in owners:
            owner.skipped = owner.skipped or f"{reason} (line {place.line})"
