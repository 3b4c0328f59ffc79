"""The complement of a simple linear pattern (Figure 7)."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from strictum.core.budget import spend
from strictum.syntax.contexts import Context
from strictum.syntax.patterns import anonymous, eta_expanded, plug
from strictum.syntax.signatures import Signature
from strictum.syntax.terms import (
    Argument,
    Arguments,
    Flex,
    Lam,
    Term,
    apply,
    argument_list,
    make_arguments,
    spine,
)
from strictum.syntax.types import ONE, ZERO, Type, U, uncurry


class _Position(NamedTuple):
    """A subpattern, with its type, its scope, and the way to `plug` it into a result."""

    pattern: Term
    type: Any
    scope: Context
    everything: Arguments
    way: tuple[Any, ...]
    within: Term | None

    def any_term(self, type_: Type) -> Term:
        return eta_expanded(None, self.everything, type_, self.scope.depth)


def complement(
    signature: Signature,
    context: Context,
    pattern: Term,
    type_: Type,
    *,
    exclusive: bool = False,
    within: Term | None = None,
) -> Iterator[Term]:
    """Each N with Ψ ⊢ Not(M) ⇒ N : A, in time proportional to its size.

    With `exclusive`, each result agrees with M up to the place where it differs, so
    no two share an instance. Results that plainly miss `within` are left out.
    """
    everything = make_arguments((x, U) for x, _ in context)
    start = anonymous(pattern) if exclusive else pattern
    pending = [_Position(start, type_, context, everything, (), within)]
    while pending:
        spend()
        here = pending.pop()
        if here.pattern is here.within:
            continue
        for replacement in _differences(signature, here, exclusive):
            yield plug(replacement, here.way)
        pending += reversed(_below(signature, here, exclusive))


def _differences(signature: Signature, here: _Position, exclusive: bool) -> Iterator[Term]:
    """The patterns that differ from this subpattern at its very top."""
    if isinstance(here.pattern, Flex):
        labels = argument_list(here.pattern.arguments)
        free = argument_list(here.everything)
        for at, (variable, label) in enumerate(labels):
            if label != U:
                before = (labels if exclusive else free)[:at]
                flipped = (variable, ZERO if label == ONE else ONE)
                yield Flex(None, make_arguments([*before, flipped, *free[at + 1 :]]))  # type: ignore[list-item]
    elif not isinstance(here.pattern, Lam):
        head, _ = spine(here.pattern)
        if here.within is None or spine(here.within)[0] is not head:
            for other, domains in signature.heads(here.type, here.scope):
                if other is not head:
                    yield apply(other, map(here.any_term, domains))


def _below(signature: Signature, here: _Position, exclusive: bool) -> list[_Position]:
    pattern, type_, scope, everything, way, within = here
    if isinstance(pattern, Lam):
        scope = scope.extend(pattern.variable, pattern.domain)
        everything = Argument(everything, pattern.variable, U)
        within = within.body if isinstance(within, Lam) else None
        return [_Position(pattern.body, type_.codomain, scope, everything, (way, pattern), within)]
    head, arguments = spine(pattern)
    if not arguments:
        return []
    domains, _ = uncurry(scope.type_of(head) or signature.constants[head])  # type: ignore[index]
    free = [here.any_term(domain) for domain in domains]
    before = arguments if exclusive else free
    other_head, others = spine(within) if within else (None, [])
    return [
        _Position(
            arguments[at],
            domain,
            scope,
            everything,
            (way, head, before, free, at),
            others[at] if other_head is head else None,
        )
        for at, domain in enumerate(domains)
    ]
