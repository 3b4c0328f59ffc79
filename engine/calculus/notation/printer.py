"""Writing the paper's terms, types, contexts and signatures so that they read back.

The first five functions are the `Notation` that the general printer asks about such nodes.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache, partial
from itertools import count

from strictum.calculus.notation.scanner import is_plain_name
from strictum.calculus.syntax.contexts import Context
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.statements import Statement
from strictum.calculus.syntax.terms import (
    App,
    Argument,
    Bound,
    Const,
    Flex,
    Lam,
    NoArguments,
    Parameter,
)
from strictum.calculus.syntax.types import Arrow, Atom, Label
from strictum.core.nodes import Node, Unknown
from strictum.documents.notation.printer import (
    Pieces,
    Printer,
    name_of_unknown,
    names_in,
    precedence_of,
)
from strictum.documents.notation.styles import UNICODE, Style

USUAL_NAMES = "xyzwvst"


def pieces(printer: Printer, node: Node) -> Pieces:
    style = printer.style
    match node:
        case App(function, argument, label):
            return [
                *((function,) if isinstance(function, App | Flex) else _operand(function)),
                style.symbols(" "),
                *_operand(argument),
                style.label(_label(label)) if printer.explicit else "",
            ]
        case Const(name) | Parameter(name) | Atom(name):
            return [show_name(name, style) if isinstance(name, str) else name]
        case Bound():
            return [show_name(printer.scope.get(node) or _introduce(printer, node, node), style)]
        case Lam():
            return _abstraction(printer, node)
        case Arrow(domain, label, codomain):
            return [*_operand(domain), style.arrow(_label(label)), codomain]
        case Flex(name, arguments):
            name = name or next(filter(printer.is_free, printer.fresh_names))
            head = show_name(name, style) if isinstance(name, str) and name != "_" else name
            return [head, style.symbols(" "), arguments] if is_compound(node) else [head]
        case Argument(earlier, variable, label):
            before = [] if isinstance(earlier, NoArguments) else [earlier, style.symbols(" ")]
            last = ["(", variable, ")"] if isinstance(variable, App | Lam | Flex) else [variable]
            return [*before, *last, style.label(_label(label))]
    comma, colon, shown = style.symbols(", "), style.symbols(" : "), list[object]()
    for x, A in node if isinstance(node, Context) else ():
        shown += (comma, x, colon, A) if printer.context_types else (comma, x)
    return shown[1:] or [style.symbols("·")]


def is_compound(node: Node) -> bool:
    if isinstance(node, Flex):
        return not isinstance(node.arguments, NoArguments)
    return isinstance(node, App | Lam | Arrow)


def names(node: Node) -> Iterable[str]:
    if isinstance(node, Context):
        return (parameter.name for parameter in node.roster.parameters)
    if isinstance(node, Const | Parameter | Flex) and isinstance(node.name, str):
        return [node.name]
    return ()


def enter(printer: Printer, node: Node) -> None:
    variable = node.variable if isinstance(node, Lam) else None
    if isinstance(variable, Bound) and variable not in printer.scope:
        _introduce(printer, variable, node)


def as_saved(node: Node) -> tuple[str, Iterable[object]] | None:
    return ("context", iter(node)) if isinstance(node, Context) else None


def _abstraction(printer: Printer, term: Lam) -> Pieces:
    variable, symbols, after = term.variable, printer.style.symbols, []
    if isinstance(variable, Bound):
        after = [partial(printer.unbind, variable, printer.scope.get(variable))]
        _introduce(printer, variable, term)
    label = printer.style.label(_label(term.label))
    annotation = [label, symbols(":"), term.domain] if printer.explicit else []
    if printer.style.labels_binders and not printer.explicit:
        annotation = [label]
    return [symbols("λ"), variable, *annotation, symbols(". "), term.body, *after]


def _introduce(printer: Printer, variable: Bound, binder: Node) -> str:
    """Bring a bound variable into scope, under the user's name for it or a usual one."""
    proposed = printer.binders.get(binder) or printer.binders.get(variable)
    return _bind(printer, variable, proposed or next(filter(printer.is_free, USUAL_NAMES), "x"))


def _bind(printer: Printer, variable: Bound, name: str) -> str:
    """The name gets a number if it would hide another."""
    stem, numbers = name, count(variable.level)
    while not printer.is_free(name):
        name = f"{stem}{next(numbers)}"
    return printer.bind(variable, name)


def _operand(value: object) -> Pieces:
    return ("(", value, ")") if precedence_of(value) < math.inf else (value,)


def _label(label: Label | Unknown) -> str:
    return label if isinstance(label, str) else name_of_unknown(label)


@lru_cache(maxsize=4096)
def show_name(name: str, style: Style) -> str:
    return style.name(name, is_plain_name(name))


def fresh_letter(notation: str) -> str:
    """The paper calls fresh variables H in Figure 8, and Z elsewhere."""
    return "H" if "∩" in notation else "Z"


def _show_under(printer: Printer, binders: Sequence[str], value: object) -> str:
    """Print a value that stands under binders with these names, outermost first."""
    for variable in list(printer.scope):
        printer.unbind(variable)
    for level, name in reversed(list(enumerate(binders))):
        _bind(printer, Bound(level), name)
    return printer.show(value)


def reserved_names(statement: Statement) -> frozenset[str]:
    return statement.signature.names | names_in((statement.arguments, statement.shared))


def show_answers(
    statement: Statement, answers: Iterable[Mapping[str, object]], style: Style, *, explicit: bool
) -> Iterator[dict[str, str]]:
    """Each value under the names that are in scope at its hole."""
    reserved = reserved_names(statement)
    fresh = fresh_letter(statement.form.value)
    for answer in answers:
        printer = Printer(
            style, reserved=reserved, binders=statement.binders, explicit=explicit, fresh=fresh
        )
        yield {name: _show_under(printer, statement.scopes[name], answer[name]) for name in answer}


def show_signature(signature: Signature, style: Style = UNICODE) -> str:
    printer = Printer(style)
    types = (f"{printer.show(atom)} : type." for atom in signature.types)
    constants = (printer.fill("{} : {}.", pair) for pair in signature.constants.items())
    return "\n".join([*types, *constants])
