"""Problems and results in the syntax of the Prolog and Redex peers."""

from typing import Any

from strictum.calculus.syntax.contexts import Context
from strictum.calculus.syntax.statements import Statement
from strictum.calculus.syntax.terms import App, Bound, Const, Flex, Lam, Parameter, argument_list
from strictum.calculus.syntax.types import Arrow, Atom
from strictum.core.recursion import Recursive, collect, run

_PROLOG = {
    Atom: "{}", Arrow: "arr({},{},{})", Const: "c({})", Parameter: "v({})", Bound: "v({})",
    Lam: "lam({},{},{},{})", App: "app({},{},{})", Flex: "flex({})", tuple: "{}-{}", list: "[{}]",
}  # fmt: skip
_REDEX = {
    Atom: '"{}"', Arrow: "({} {} {})", Const: '(con "{}")', Parameter: '(var "{}")',
    Bound: "(var {})", Lam: "(lam {} {} {} {})", App: "(app {} {} {})", tuple: '("{}" {})',
    list: "({})",
}  # fmt: skip


def _write(value: Any, templates: dict[Any, str], separator: str) -> Recursive[str]:
    fields: Any
    match value:
        case Context() | Flex():
            pairs = list(value) if isinstance(value, Context) else argument_list(value.arguments)
            listed = [(x.fields[0], about) for x, about in reversed(pairs)]
            text: str = yield _write(listed, templates, separator)
            return templates.get(type(value), "{}").format(text)
        case Lam():
            fields = (value.variable.level, *value.fields[1:])
        case str() | int():
            return str(value)
        case _ if type(value) not in templates:
            return "_"
        case _:
            fields = getattr(value, "fields", value)
    texts = yield from collect(_write(field, templates, separator) for field in fields)
    return templates[type(value)].format(
        *([separator.join(texts)] if type(value) is list else texts)
    )


def prolog(value: object) -> str:
    return run(_write(value, _PROLOG, ","))


def prolog_problem(statement: Statement, largest: int | None) -> str:
    """A problem with a hole for its term asks for all up to the `largest` size, or the first."""
    arguments = statement.arguments
    if statement.asks_for_inhabitant:
        arguments = (*arguments[:3], arguments[4], largest or "first", "search")
    facts = [f"constant({c.name},{prolog(A)})." for c, A in statement.signature.constants.items()]
    problem = f"problem({statement.form.name.lower()}({','.join(map(prolog, arguments))}))."
    return "\n".join([":- dynamic constant/2.", *facts, problem, ""])


def redex_problem(statement: Statement) -> str:
    constants = [(constant.name, A) for constant, A in statement.signature.constants.items()]
    return run(_write([constants, *statement.arguments[:4]], _REDEX, " "))
