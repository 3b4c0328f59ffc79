"""The complement of a linear pattern (Figure 7)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from strictum.calculus.functional.intersection import Results, intersect
from strictum.calculus.syntax.contexts import Context
from strictum.calculus.syntax.patterns import Zipper, anonymous, eta_expanded, plug
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import (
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
from strictum.calculus.syntax.types import ONE, ZERO, Type, U, uncurry
from strictum.core.budget import spend


class _Binder(NamedTuple):
    """A λxᵏ with k ≠ u. Its `body` is Z Ψᵘ xᵏ, and its `path` leads to the `outer` such λ."""

    body: Term
    path: Zipper
    outer: _Binder | None


class _Position(NamedTuple):
    """A subpattern, with its type, its scope, and the path to `plug` it into a result.

    The path ends at the nearest labelled `binder`, if there is one.
    """

    pattern: Term
    type: Any
    scope: Context
    everything: Arguments
    path: Zipper
    within: Term | None
    binder: _Binder | None = None

    def any_term(self, type_: Type) -> Term:
        return eta_expanded(None, self.everything, type_, self.scope.depth)


def complement(
    signature: Signature,
    context: Context,
    pattern: Term,
    type_: Type,
    results: Results = Results.ALL,
    within: Term | None = None,
) -> Iterator[tuple[Term, int]]:
    """Each N with Ψ ⊢ Not(M) ⇒ N : A, with a number of derivations.

    Only under a labelled binder can one come twice. An exclusive result agrees with M up to the
    place where it differs.

    A caller that will intersect each result with some pattern gives it as `within`. Results that
    plainly miss it are left out. The binders that it shares with M are not enforced here, since
    the intersection does that.
    """
    everything, exclusive = make_arguments((x, U) for x, _ in context), results is Results.EXCLUSIVE
    start = anonymous(pattern) if exclusive else pattern
    pending = [_Position(start, type_, context, everything, (), within)]
    while pending:
        spend()
        here = pending.pop()
        if here.pattern is here.within:
            continue
        for replacement in _differences(signature, here, exclusive):
            yield from _under(here.binder, plug(replacement, here.path), results)
        pending += reversed(_below(signature, here, exclusive))


def _under(binder: _Binder | None, body: Term, results: Results) -> Iterable[tuple[Term, int]]:
    """From the inside out, each labelled binder keeps those bodies that fit its label."""
    found = {body: 1}
    while binder:
        kept = Counter[Term]()
        for candidate, derivations in found.items():
            for fitting, more in intersect(candidate, binder.body, results):
                kept[plug(fitting, binder.path)] += derivations * more
        found, binder = kept, binder.outer
    return found.items()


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
    pattern, type_, scope, everything, path, within, binder = here
    if isinstance(pattern, Lam):
        x, path = pattern.variable, (path, pattern)
        if pattern.label != U and within is None:
            any_function: Any = here.any_term(type_)
            binder, path = _Binder(any_function.body, path, binder), ()
        scope, everything = scope.extend(x, pattern.domain), Argument(everything, x, U)
        within = within.body if isinstance(within, Lam) else None
        return [_Position(pattern.body, type_.codomain, scope, everything, path, within, binder)]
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
            (path, head, before, free, at),
            others[at] if other_head is head else None,
            binder,
        )
        for at, domain in enumerate(domains)
    ]
