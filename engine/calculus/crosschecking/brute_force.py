"""Ground terms with strict heads by exhaustive enumeration, and instances by the plain definition.

This is the oracle, so it is as naive as can be and is only used on small terms.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import (
    App,
    Bound,
    Flex,
    Lam,
    Term,
    Variable,
    apply,
    argument_list,
)
from strictum.calculus.syntax.types import ONE, Arrow, Label, Type, U, uncurry
from strictum.core.budget import spend
from strictum.core.nodes import parts

Scope = tuple[tuple[Variable, Type], ...]


def next_bound(scope: Scope) -> Bound:
    return Bound(sum(isinstance(variable, Bound) for variable, _ in scope))


def _fits(variable: Term, label: Label, term: Term) -> bool:
    """Where each head is strict, strict just means occurring, and vacuous not occurring."""
    return label == U or (label == ONE) == (variable in parts(term))


def terms_of_size(signature: Signature, scope: Scope, type_: Type, size: int) -> Iterator[Term]:
    spend()
    if size < 0:
        return
    if isinstance(type_, Arrow):
        x = next_bound(scope)
        inner, smaller = (*scope, (x, type_.domain)), size - 1 - type_.domain.size
        for body in terms_of_size(signature, inner, type_.codomain, smaller):
            if _fits(x, type_.label, body):
                yield Lam(x, type_.label, type_.domain, body)
        return
    for head, declared in (*scope, *signature.constants.items()):
        domains, target = uncurry(declared)
        if target is type_:
            for arguments in _tuples(signature, scope, domains, size - len(domains)):
                yield apply(head, arguments)


def _tuples(
    signature: Signature, scope: Scope, types: Sequence[Type], size: int
) -> Iterator[tuple[Term, ...]]:
    if not types:
        if size == 0:
            yield ()
        return
    for share in range(size + 1) if types[1:] else [size]:
        for first in terms_of_size(signature, scope, types[0], share):
            for rest in _tuples(signature, scope, types[1:], size - share):
                yield (first, *rest)


def small_terms(
    signature: Signature, scope: Scope, type_: Type, largest: int, most: int
) -> list[Term]:
    """The first `most` terms by size, none larger than `largest`."""
    by_size = (terms_of_size(signature, scope, type_, size) for size in range(largest + 1))
    return list(islice((term for terms in by_size for term in terms), most))


def is_instance(term: Term, pattern: Term) -> bool:
    match term, pattern:
        case _, Flex(_, arguments):
            binders = (part for part in parts(term) if isinstance(part, Lam))
            is_typed = all(_fits(binder.variable, binder.label, binder.body) for binder in binders)
            return is_typed and all(_fits(x, k, term) for x, k in argument_list(arguments))
        case Lam(), Lam():
            return is_instance(term.body, pattern.body)
        case App(), App():
            same_function = is_instance(term.function, pattern.function)
            return same_function and is_instance(term.argument, pattern.argument)
    return term is pattern
