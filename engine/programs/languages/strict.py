"""`.strict` files as programs: reading them, and writing predicates and unit clauses."""

from collections.abc import Iterator, Sequence
from itertools import count

from strictum.calculus.notation.declarations import read_declarations
from strictum.calculus.notation.printer import show_name, show_signature
from strictum.calculus.syntax.embedding import negative
from strictum.calculus.syntax.patterns import first_not_simple, flexes, map_flexes
from strictum.calculus.syntax.terms import Const, Flex, Term, apply
from strictum.calculus.syntax.types import Arrow
from strictum.core.errors import Source
from strictum.documents.notation.printer import Printer, names_in
from strictum.documents.notation.styles import Style
from strictum.programs.languages.shared.writer import clause_names
from strictum.programs.model import Call, Clause, Predicate, Program, conjuncts
from strictum.programs.terms import is_pattern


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


def is_unit(predicate: Predicate) -> bool:
    """Whether all its clauses are patterns without a body."""
    heads = (term for clause in predicate.clauses for term in clause.head.arguments)
    are_patterns = all(is_pattern(variable) for term in heads for variable in flexes(term))
    return are_patterns and not any(conjuncts(clause.body) for clause in predicate.clauses)


def strict_blocks(
    program: Program, source: Sequence[Predicate] | None, new: Sequence[Predicate], style: Style
) -> Iterator[str]:
    """The new predicates, after the signature and the `source` if there is one."""
    if source is not None:
        yield show_signature(program.signature, style)
    taken = set(program.names) | {predicate.name for predicate in new}
    taken |= {f"not_{name}" for name in program.predicates}
    for predicate in (*(source or ()), *new):
        domains = ((Printer(style).show(A), isinstance(A, Arrow)) for A in predicate.types)
        arrows = "".join(f"({text}) -> " if nested else f"{text} -> " for text, nested in domains)
        lines = [f"{show_name(predicate.name, style)} : {arrows}type."]
        names = clause_names(predicate.name, predicate.clauses, str, taken)
        for name, clause in zip(names, predicate.clauses, strict=True):
            head = _with_capitals(apply(Const(predicate.name), clause.head.arguments), taken)
            printer = Printer(style, reserved=taken | names_in(head), explicit=False)
            lines.append(f"{show_name(name, style)} : {printer.show(head)}.")
        yield "\n".join(lines)


def _with_capitals(head: Term, taken: set[str]) -> Term:
    """Each variable gets a name that reads back as one."""
    names: dict[str | None, str] = {}
    unused = (name for number in count() if (name := f"X{number or ''}") not in taken)

    def renamed(variable: Flex) -> Flex:
        if variable.name is None or variable.name not in names:
            names[variable.name] = next(unused)
        return Flex(names[variable.name], variable.arguments)

    return map_flexes(head, renamed)
