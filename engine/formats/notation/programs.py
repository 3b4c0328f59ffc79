"""`.strict` files: types, constants, predicates and unit clauses."""

from strictum.core.errors import InputError, Place, Source
from strictum.formats.notation.parser import Parser
from strictum.formats.notation.reader import refuse_holes, standard_form
from strictum.formats.notation.reconstruction import Reconstruction, Role
from strictum.formats.raw import Apply, Function, Name, Raw, unapply
from strictum.programs.model import Call, Clause, Predicate, Program
from strictum.syntax.embedding import negative
from strictum.syntax.patterns import first_not_simple
from strictum.syntax.signatures import Signature
from strictum.syntax.terms import Const
from strictum.syntax.types import Atom, Type

LAMBDA = Source("lambda", "exp : type.\nlam : (exp -> exp) -> exp.\napp : exp -> exp -> exp.\n")


def read_strict(sources: list[Source]) -> Program:
    """Later files see the declarations of earlier ones."""
    places: dict[str, Place] = {}
    types: list[Atom] = []
    others: list[tuple[Source, Name, Raw]] = []
    for source in sources:
        for name, classifier in Parser(source).declarations():
            place = Place(source, name.start, name.end)
            if (first := places.setdefault(name.text, place)) is not place:
                raise InputError(f"{name.text} is declared twice; first at {first}", place)
            if _is_kind(classifier):
                types.append(Atom(name.text))
            else:
                others.append((source, name, classifier))

    constants: dict[Const, Type] = {}
    predicates: dict[str, Predicate] = {}
    clauses = []
    only_types = Signature(tuple(types), {})
    for source, name, classifier in others:
        state, domains, target = Reconstruction(only_types, source), [], classifier
        while isinstance(target, Function) and target.domain:
            domains.append(target.domain)
            target = target.body
        if _is_kind(target):
            arguments = tuple(state.type(domain, positive=False) for domain in domains)
            predicates[name.text] = Predicate(name.text, places[name.text], arguments)
        elif isinstance(target, Apply) and domains:
            cause = "a .strict file holds only unit clauses; write bodies in Twelf or λProlog"
            raise InputError(cause, state.place(classifier))
        elif isinstance(target, Apply):
            clauses.append((source, name, classifier))
        else:
            constants[Const(name.text)] = state.type(classifier, positive=True)
        refuse_holes(state)

    omitted = dict.fromkeys(predicates, "it is a predicate")
    signature = Signature(tuple(types), constants, places, omitted)
    for source, name, classifier in clauses:
        clause = _clause(Reconstruction(signature, source), predicates, name, classifier)
        predicates[clause.head.predicate].clauses.append(clause)
    culprit = first_not_simple(constants.items())
    for predicate in predicates.values():
        predicate.clause_count = len(predicate.clauses)
        if culprit:
            predicate.skipped = f"the type of {culprit[0]} is not simple"
        elif any(negative(type_) is not type_ for type_ in predicate.types):
            predicate.skipped = "its own type is not simple"
    text = "\n".join(source.text for source in sources)
    return Program("strict", signature, predicates, frozenset(places), text)


def _is_kind(raw: Raw) -> bool:
    return isinstance(raw, Name) and raw.text == "type" and not raw.quoted


def _clause(
    state: Reconstruction, predicates: dict[str, Predicate], name: Name, raw: Raw
) -> Clause:
    head, written = unapply(raw)
    if not isinstance(head, Name) or head.text not in predicates:
        cause = "this is not a predicate, so it takes no arguments (is a '.' missing?)"
        raise InputError(cause, state.place(head))
    types = predicates[head.text].types
    if len(written) != len(types):
        cause = f"{head.text} takes {len(types)} arguments, but has {len(written)}"
        raise InputError(cause, state.place(raw))
    arguments = []
    for argument, type_ in zip(written, types, strict=True):
        term = state.term(argument, type_, Role.HEAD)
        refuse_holes(state)
        arguments.append(standard_form(state, term, type_, Role.HEAD))
    variables = {name: negative(state.solved(type_)) for name, type_ in state.existentials.items()}
    return Clause(
        Call(head.text, tuple(arguments)),
        variables=variables,
        name=name.text,
        place=state.place(name),
    )
