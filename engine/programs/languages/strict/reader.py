"""From `.strict` files to a program."""

from collections.abc import Sequence

from strictum.core.errors import Source
from strictum.notation.declarations import read_declarations
from strictum.programs.model import Call, Clause, Predicate, Program
from strictum.syntax.embedding import negative
from strictum.syntax.patterns import first_not_simple


def read_strict(sources: Sequence[Source]) -> Program:
    declared = read_declarations(sources)
    signature, places = declared.signature, declared.signature.places
    predicates = {
        name: Predicate(name, places[name], types) for name, types in declared.predicates.items()
    }
    for unit in declared.clauses:
        head = Call(unit.predicate, unit.arguments)
        clause = Clause(head, variables=unit.variables, name=unit.name, place=places[unit.name])
        predicates[unit.predicate].clauses.append(clause)
    culprit = first_not_simple(signature.constants.items())
    for predicate in predicates.values():
        predicate.clause_count = len(predicate.clauses)
        if culprit:
            predicate.skipped = f"the type of {culprit[0]} is not simple"
        elif any(negative(type_) is not type_ for type_ in predicate.types):
            predicate.skipped = "its own type is not simple"
    text = "\n".join(source.text for source in sources)
    return Program("strict", signature, predicates, frozenset(places), text)
