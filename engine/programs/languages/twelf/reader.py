"""From Twelf files to a program."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from strictum.calculus.notation.raw import Raw, unapply
from strictum.calculus.syntax.embedding import negative, positive
from strictum.calculus.syntax.terms import Const, Parameter
from strictum.calculus.syntax.types import Atom
from strictum.core.errors import InputError, Place, Source
from strictum.core.nodes import is_ground
from strictum.documents.notation.sources import MAX_INCLUDE_DEPTH, read_file
from strictum.programs.languages.shared.data import simple_signature, spread
from strictum.programs.languages.shared.elaboration import Elaborator
from strictum.programs.languages.shared.outline import NotSimpleError, RawJunction
from strictum.programs.languages.twelf.declarations import (
    Declaration,
    RawBlock,
    Reference,
    defined_family,
    has_arrows,
    indices,
    is_kind,
    own_name,
    target,
)
from strictum.programs.languages.twelf.fragment import Fragment
from strictum.programs.languages.twelf.goals import Goals
from strictum.programs.languages.twelf.parser import Parser
from strictum.programs.languages.twelf.premises import Terms
from strictum.programs.languages.twelf.unfolding import unfolded
from strictum.programs.model import Block, Predicate, Program
from strictum.programs.terms import unused_name


def sources_of(source: Source) -> Iterator[Source]:
    """The source itself, unless it is a configuration. Then each of its files comes once."""
    return _sources(source, None, {Path(source.name).resolve()}, 0)


def _sources(
    source: Source, named_at: Place | None, seen: set[Path], depth: int
) -> Iterator[Source]:
    path = Path(source.name)
    if path.suffix.lower() != ".cfg":
        yield source
        return
    if depth > MAX_INCLUDE_DEPTH:
        raise InputError(f"files name one another over {MAX_INCLUDE_DEPTH} deep", named_at)
    if not (listed := list(_listed(source, path.parent))):
        raise InputError(f"{path} names no file", named_at)
    for other, place in listed:
        inner = read_file(other, place)
        if other.resolve() not in seen:
            seen.add(other.resolve())
            yield from _sources(inner, place, seen, depth + 1)


def _listed(source: Source, folder: Path) -> Iterator[tuple[Path, Place]]:
    """Twelf takes the first word of each line. A longer name is taken if there is such a file."""
    for line, start in zip(source.text.split("\n"), source.line_starts, strict=False):
        if whole := line.partition("%")[0].strip():
            name = whole if os.path.exists(folder / whole.replace("\\", "/")) else whole.split()[0]
            at = start + line.index(name)
            yield folder / name.replace("\\", "/"), Place(source, at, at + len(name))


def read_twelf(sources: Sequence[Source]) -> Program:
    parser = Parser()
    texts = [parser.read(source) for given in sources for source in sources_of(given)]
    names = set(parser.visible)
    for declaration in parser.declarations:
        if parser.visible[declaration.name] is not declaration:
            # Twelf's own spelling of a name that a later declaration hides.
            suffix = "" if f"%{declaration.name}%" not in names else str(len(names))
            declaration.name = unused_name(f"%{declaration.name}%{suffix}", names)
            names.add(declaration.name)
    fragment, predicates = _fragment(parser.declarations)
    simple = {c.name for c in fragment.constants} | {a.name for a in fragment.atoms.values()}
    omitted = dict.fromkeys(names - simple, "it is not a simple type or one of its constructors")
    omitted |= {d.name: f"it {d.opaque}" for d in parser.declarations if d.opaque}
    places = {declaration.name: declaration.place for declaration in parser.declarations}
    atoms = list(fragment.atoms.values())
    signature = simple_signature(atoms, fragment.constants, fragment.excluded, places, omitted)
    terms = Terms(signature, fragment.parameters)
    written = {predicate.name: predicate.clauses for predicate in predicates}
    for predicate in predicates:
        predicate.clauses = list(map(terms.decided, predicate.clauses))
    theorems = (d for d in parser.declarations if d.statement is not None)
    predicates += (Predicate(d.name, d.place, skipped=f"it {d.opaque}") for d in theorems)
    aliases = ((d, target(d.definition)) for d in parser.declarations if _is_alias(d))
    goals = Goals(parser, fragment, terms.has_denied, written)
    goals.program = Program(
        "twelf",
        signature,
        {predicate.name: predicate for predicate in predicates},
        frozenset(names),
        warnings=parser.warnings,
        text="\n\n".join(texts),
        fixities={d.name: d.fixity for d in parser.declarations if d.fixity},
        reader=goals,
        aliases={d.name: raw.declaration.name for d, raw in aliases if isinstance(raw, Reference)},
    )
    for family in fragment.predicates:
        goals.program.predicates[family.name].gaps = partial(goals.gaps, family)
    return goals.program


def _is_alias(declaration: Declaration) -> bool:
    """Through abbreviations that only name another."""
    while declaration.is_abbreviation and isinstance(declaration.definition, Reference):
        if (declaration := declaration.definition.declaration).definition is None:
            return True
    return False


def _fragment(declarations: list[Declaration]) -> tuple[Fragment, list[Predicate]]:
    fragment = Fragment()
    members: dict[Declaration, list[Declaration]] = {}
    for declaration in declarations:
        concludes, classifier = target(declaration.classifier), declaration.classifier
        if classifier is None or (declaration.definition and not declaration.is_clause):
            continue
        if is_kind(concludes):
            members[declaration] = []
            if is_kind(classifier):
                fragment.atoms[declaration] = Atom(declaration.name)
        elif isinstance(concludes, Reference) and concludes.declaration in members:
            members[concludes.declaration].append(declaration)
        elif not (isinstance(concludes, Reference) and concludes.declaration.opaque):
            place = classifier.place
            raise InputError("this does not end in a type family or in 'type'", place)
    _read_data(fragment, members)
    for declaration in declarations:
        if declaration.definition and _defines_term(declaration):
            fragment.define(declaration, declaration.definition)
    families = [family for family in members if family not in fragment.atoms]
    for family in families:
        try:
            fragment.predicates[family] = [
                fragment.simple_type(index.domain) for index in indices(family.classifier)
            ]
        except NotSimpleError as reason:
            fragment.predicates[family] = f"its indices are not simply typed: {reason}"
    blocks = cache(lambda raw: _block(fragment, raw))
    predicates = []
    for family in families:
        predicate = Predicate(family.name, family.place, clause_count=len(members[family]))
        try:
            _read_clauses(fragment, family, members[family], predicate)
            predicate.world = tuple(map(blocks, family.world or ()))
        except NotSimpleError as reason:
            predicate.skipped = str(reason)
        predicates.append(predicate)
    return fragment, predicates


def _read_data(fragment: Fragment, members: dict[Declaration, list[Declaration]]) -> None:
    excluded: dict[Atom, str] = {}
    for family, atom in fragment.atoms.items():
        if family.extended:
            excluded[atom] = family.extended
        for constant in members[family]:
            try:
                if not constant.definition:
                    fragment.constants[Const(constant.name)] = fragment.simple_type(
                        constant.classifier
                    )
            except NotSimpleError as reason:
                is_dependent = "dependent" in str(reason)
                fault = "has a dependent type" if is_dependent else f"is not simple, as {reason}"
                excluded.setdefault(atom, f"the constructor {constant.name} {fault}")
    spread(fragment.constants, excluded)
    fragment.excluded = excluded


def _defines_term(declaration: Declaration) -> bool:
    """Whether a definition is of a term, and not of a type or a kind."""
    head = target(declaration.definition)
    if is_kind(head) or is_kind(target(declaration.classifier)):
        return False
    return not (isinstance(head, Reference) and is_kind(target(head.declaration.classifier)))


def _read_clauses(
    fragment: Fragment, family: Declaration, members: list[Declaration], predicate: Predicate
) -> None:
    types = fragment.predicates[family]
    if isinstance(types, str):
        raise NotSimpleError(types)
    predicate.types = tuple(map(negative, types))
    if family.extended:
        raise NotSimpleError(family.extended)
    if family.mode is not None:
        predicate.outputs = tuple(at for at, sign in enumerate(family.mode.signs) if sign[0] == "-")
    predicate.has_world = family.world is not None
    predicate.commits = family.is_deterministic
    if mode := family.mode or family.covered_mode:
        if len(signs := mode.signs) != len(types):
            cause = f"the mode of {family.name} has {len(signs)} arguments, not {len(types)}"
            raise InputError(cause, family.place)
        predicate.inputs = tuple(at for at, sign in enumerate(signs) if sign == "+")
    for member in members:
        if defined_family(member.classifier):
            predicate.is_partial, predicate.clause_count = True, predicate.clause_count - 1
            continue
        name = own_name(member)
        try:
            raw = fragment.clause(member.classifier)  # type: ignore[arg-type]
            clause = Elaborator.whole_clause(fragment, raw, name, member.place)
        except NotSimpleError as reason:
            raise NotSimpleError(f"in the clause {name}, {reason}") from None
        predicate.clauses.append(replace(clause, runs_backwards=has_arrows(member.classifier)))


def _block(fragment: Fragment, raw: RawBlock) -> Block:
    """The part of a block that simply typed predicates can see."""
    if raw.opaque:
        raise NotSimpleError(f"the block {raw.name} {raw.opaque}")
    elaborator = Elaborator(fragment)
    some = [
        elaborator.declare(fragment.binding(name, type_), parameter=False)
        for name, type_ in raw.some
        if _is_simple_data(fragment, type_)
    ]
    parameters, hypotheses = [], []
    for name, type_ in raw.entries:
        family = target(type_)
        if _is_simple_data(fragment, type_):
            parameters.append(elaborator.declare(fragment.binding(name, type_), parameter=True))
        elif (
            type_
            and isinstance(family, Reference)
            and not isinstance(fragment.predicates.get(family.declaration, ""), str)
        ):
            # Worlds only matter to coverage, which looks at heads.
            head = replace(fragment.clause(type_), body=RawJunction(True, ()))
            hypotheses.append(replace(elaborator.clause(head), name=raw.name, place=raw.place))
        elif type_:
            _infer_from(elaborator, fragment, type_)
    types = {name: elaborator.partly_solved(type_) for name, type_ in elaborator.types.items()}
    if untyped := [name for name in parameters if not is_ground(types[name])]:
        raise NotSimpleError(f"the block {raw.name} does not show the type of {untyped[0]}")
    return Block(
        raw.name,
        {
            name: negative(types[name])
            for name in (*some, *elaborator.implicit)
            if is_ground(types[name])
        },
        {Parameter(name): positive(types[name]) for name in parameters},
        tuple(map(elaborator.finish, hypotheses)),
    )


def _infer_from(elaborator: Elaborator, fragment: Fragment, hypothesis: Raw) -> None:
    """A dependent family still gives their types to the arguments at its simple indices."""
    head, arguments = unapply(unfolded(hypothesis))
    with suppress(NotSimpleError):
        kind = list(indices(head.declaration.classifier)) if isinstance(head, Reference) else []
        for argument, index in zip(arguments, kind, strict=False):
            with suppress(NotSimpleError):
                elaborator.typed(argument, fragment.simple_type(index.domain))


def _is_simple_data(fragment: Fragment, type_: Raw | None) -> bool:
    family = target(type_)
    atom = fragment.atoms.get(family.declaration) if isinstance(family, Reference) else None
    return fragment.is_data(type_) and atom not in fragment.excluded
