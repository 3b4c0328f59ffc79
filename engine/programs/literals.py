"""Types with endlessly many terms that no constructor builds: int, string, a type variable.

Such a type has the literals that matter as constants. One more constructor holds all
its other terms, each under a number. So the algebra of patterns is exact for it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, islice

from strictum.calculus.syntax.patterns import occurrences
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import App, Const, Term
from strictum.calculus.syntax.types import ONE, Arrow, Atom, Type
from strictum.core.nodes import Node, parts
from strictum.programs.terms import rebuilt

# No declared name starts with a space.
NUMBER, _FIRST, _NEXT = Atom(" number"), Const(" first number"), Const(" next number")


def other(type_: Atom) -> Const:
    return Const(f" other {type_.name}")


def others(endless: Iterable[Atom]) -> dict[Term, Atom]:
    return {other(type_): type_ for type_ in endless}


def endless_constants(type_: Atom) -> dict[Const, Type]:
    return {
        other(type_): Arrow(NUMBER, ONE, type_),
        _FIRST: NUMBER,
        _NEXT: Arrow(NUMBER, ONE, NUMBER),
    }


def literals_of(signature: Signature, type_: Atom) -> list[Const]:
    return [
        head for head, domains in signature.heads(type_) if isinstance(head, Const) and not domains
    ]


def has_literals(signature: Signature, terms: Iterable[Term]) -> bool:
    types = (
        signature.constants.get(part) for part in parts(tuple(terms)) if isinstance(part, Const)
    )
    return any(isinstance(A, Atom) and other(A) in signature.constants for A in types)


def grouped(
    patterns: Sequence[Term], signature: Signature, endless: Iterable[Atom]
) -> dict[Term, set[Const]]:
    """Fewer patterns, each with the literals that its one unlisted term also stands for."""
    types = others(endless)
    found = {pattern: set[Const]() for pattern in patterns}
    for pattern in patterns if types else ():
        match [head for head in occurrences(pattern) if head in types]:
            case [unlisted]:
                for literal in literals_of(signature, types[unlisted]):
                    if found.pop(_with_literal(pattern, unlisted, literal), None) is not None:
                        found[pattern].add(literal)
    return found


def _with_literal(pattern: Term, unlisted: Term, literal: Const) -> Term:
    return rebuilt(
        pattern, lambda n: literal if isinstance(n, App) and n.function is unlisted else n
    )


def with_literals_in(
    signature: Signature, endless: Iterable[Atom], terms: Iterable[Term]
) -> Signature:
    """With only the literals of these terms, which cannot tell the others apart."""
    literals = {literal for type_ in endless for literal in literals_of(signature, type_)}
    return signature.without(literals - set(parts(tuple(terms)))) if literals else signature


def spelled_out(term: Term, signature: Signature, endless: Iterable[Atom]) -> Term:
    """With a literal for each numbered term, and words for a pattern of them."""
    types = others(endless)

    def spell(node: Node) -> Node:
        if not (isinstance(node, App) and (type_ := types.get(node.function))):
            return node
        known = [literal.name for literal in literals_of(signature, type_)]
        numbers = list(parts(node.argument))
        if _FIRST not in numbers:
            return Const(f"any {type_.name}" + (f" but {', '.join(known)}" if known else ""))
        unused = (name for name in _literals(type_) if name not in known)
        return Const(next(islice(unused, node.argument.size, None)))

    return rebuilt(term, spell) if types else term


def _literals(type_: Atom) -> Iterator[str]:
    for number in count():
        if type_.name == "int":
            yield str(number)
        elif type_.name == "string":
            yield f'"{"a" * (number + 1)}"'
        else:
            yield f"some {type_.name}" + (f" {number + 1}" if number else "")
