"""Predicates and unit clauses, written as a `.strict` file."""

from collections.abc import Iterator, Sequence
from itertools import count

from strictum.notation.printer import Printer, names_in, show_signature
from strictum.notation.styles import Style
from strictum.programs.languages.shared.writer import clause_names
from strictum.programs.model import Predicate, Program, conjuncts
from strictum.programs.terms import is_pattern
from strictum.syntax.patterns import flexes, map_flexes
from strictum.syntax.terms import Const, Flex, Term, apply
from strictum.syntax.types import Arrow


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
        lines = [f"{style.name(predicate.name)} : {arrows}type."]
        names = clause_names(predicate.name, predicate.clauses, str, taken)
        for name, clause in zip(names, predicate.clauses, strict=True):
            head = _with_capitals(apply(Const(predicate.name), clause.head.arguments), taken)
            printer = Printer(style, reserved=taken | names_in(head), explicit=False)
            lines.append(f"{style.name(name)} : {printer.show(head)}.")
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
