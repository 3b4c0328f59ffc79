"""Which data types of a program are simple."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from strictum.calculus.syntax.embedding import positive
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import Const
from strictum.calculus.syntax.types import Atom, Type, uncurry
from strictum.core.errors import Place
from strictum.core.nodes import parts
from strictum.programs.literals import NUMBER
from strictum.programs.model import Clause, Forall, Predicate, Program, Unsupported, subgoals
from strictum.programs.terms import names_of, terms_of


def spread(constants: Mapping[Const, Type], excluded: dict[Atom, str]) -> None:
    """Exclude each type whose terms can hold one of an excluded type.

    Leaving out only the offending constructors would make missing cases vanish.
    """
    users: dict[object, list[Atom]] = defaultdict(list)
    for type_ in constants.values():
        for part in parts(type_):
            users[part].append(uncurry(type_)[1])
    pending = list(excluded)
    while pending:
        culprit = pending.pop()
        for user in users[culprit]:
            if user not in excluded:
                excluded[user] = excluded[culprit]
                pending.append(user)


def exclusion(types: Sequence[object], excluded: Mapping[Atom, str]) -> str | None:
    """The reason why one of these types, or a type in these terms, is not simple."""
    return next((excluded[part] for part in parts(tuple(types)) if part in excluded), None)


def predicate_exclusion(
    predicate: Predicate, constants: Mapping[Const, Type], excluded: Mapping[Atom, str]
) -> str | None:
    """The reason why it is skipped, or why an argument or a term in a clause is not simple."""
    if predicate.skipped or not excluded:
        return predicate.skipped
    found: list[object] = [*predicate.types]
    for clause in predicate.clauses:
        terms = tuple(terms_of(clause))
        found += (*terms, *clause.variables.values())
        found += (constants[part] for part in parts(terms) if isinstance(part, Const))
        found += (goal.type for goal in subgoals(clause.body) if isinstance(goal, Forall))
    return exclusion(found, excluded)


def with_simple_body(
    clause: Clause, constants: Mapping[Const, Type], excluded: Mapping[Atom, str]
) -> Clause:
    """Or else with its head alone, which is enough for coverage."""
    if reason := predicate_exclusion(Predicate("", None, clauses=[clause]), constants, excluded):
        in_head = {x: clause.variables[x] for x in names_of(clause.head.arguments)}
        return replace(clause, body=Unsupported(reason), variables=in_head)
    return clause


def finite_part(program: Program) -> Program:
    """Without all that rests on an endless type, which only λProlog has."""
    if not program.endless:
        return program
    signature = program.signature
    excluded = {atom: f"it needs the type {atom.name}" for atom in (*program.endless, NUMBER)}
    spread(signature.constants, excluded)

    def kept(predicate: Predicate) -> Predicate:
        return replace(
            predicate, skipped=predicate_exclusion(predicate, signature.constants, excluded)
        )

    return replace(
        program,
        signature=simple_signature(
            signature.types, signature.constants, excluded, signature.places, signature.omitted
        ),
        predicates={name: kept(predicate) for name, predicate in program.predicates.items()},
        endless=(),
    )


def simple_signature(
    types: Sequence[Atom],
    constants: Mapping[Const, Type],
    excluded: Mapping[Atom, str],
    places: Mapping[str, Place],
    omitted: Mapping[str, str],
) -> Signature:
    reasons = {
        c.name: excluded[uncurry(A)[1]] for c, A in constants.items() if uncurry(A)[1] in excluded
    }
    return Signature(
        tuple(atom for atom in types if atom not in excluded),
        {c: positive(A) for c, A in constants.items() if c.name not in reasons},
        places,
        {**omitted, **reasons, **{atom.name: reason for atom, reason in excluded.items()}},
    )
