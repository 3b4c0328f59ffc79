"""Capture-avoiding substitution."""

from collections.abc import Mapping

from strictum.core.nodes import Node
from strictum.core.recursion import Recursive, run
from strictum.syntax.terms import App, Argument, Bound, Flex, Lam, Parameter, Term
from strictum.syntax.types import Label, Type


def substitute(term: Term, values: Mapping[Term, Term], depth: int) -> Term:
    """[N₁/x₁, …, Nₙ/xₙ]M, for a place under `depth` binders.

    Every binder is renamed by its new depth. The free variables all have smaller
    levels, so none is captured.
    """
    return run(_rename(term, {}, values, depth))  # type: ignore[return-value]


def _rename(
    term: Node, renamed: dict[Term, Term | None], values: Mapping[Term, Term], depth: int
) -> Recursive[Node]:
    match term:
        case App(function, argument, label):
            function = yield _rename(function, renamed, values, depth)
            return App(function, (yield _rename(argument, renamed, values, depth)), label)
        case Bound() | Parameter():
            if (variable := renamed.get(term)) is not None:
                return variable
            if term in values:
                return (yield _rename(values[term], {}, {}, depth))  # type: ignore[no-any-return]
        case Lam(variable, label, domain, body):
            shadowed, renamed[variable] = renamed.get(variable), Bound(depth)
            body = yield _rename(body, renamed, values, depth + 1)
            renamed[variable] = shadowed
            return Lam(Bound(depth), label, domain, body)
        case Flex(name, arguments):
            return Flex(name, (yield _rename(arguments, renamed, values, depth)))
        case Argument(earlier, value, label):
            earlier = yield _rename(earlier, renamed, values, depth)
            return Argument(earlier, (yield _rename(value, renamed, values, depth)), label)
    return term


def abstract(name: str, label: Label, domain: Type, body: Term) -> Term:
    """λnameᵏ:A. M, which binds the parameter `name` of the body."""
    return substitute(Lam(Parameter(name), label, domain, body), {}, 0)  # type: ignore[arg-type]
