"""The patterns of one type in one context, and the operations on single patterns."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from importlib import import_module
from typing import Any, NamedTuple

from strictum.calculus.algebra.index import Index
from strictum.calculus.functional.inhabitation import Inhabitation
from strictum.calculus.solving import Engine
from strictum.calculus.syntax.contexts import Context, positions
from strictum.calculus.syntax.patterns import eta_expanded
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import App, Flex, Lam, Term, labelled, make_arguments, spine
from strictum.calculus.syntax.types import ONE, ZERO, Atom, Type, U
from strictum.core.recursion import Recursive, run


@dataclass(frozen=True)
class Space:
    """Patₐ(Ψ), with the engine that computes Not and ∩ in it."""

    signature: Signature
    context: Context
    type: Type
    engine: Engine

    @property
    def everything(self) -> Term:
        return eta_expanded(None, make_arguments((x, U) for x, _ in self.context), self.type, 0)

    def __reduce__(self) -> tuple[object, ...]:
        """An engine is a module, so it goes by its name."""
        return _space, (self.signature, self.context, self.type, vars(self.engine)["__name__"])


def _space(signature: Signature, context: Context, type_: Type, engine: str) -> Space:
    return Space(signature, context, type_, import_module(engine))


class Position(NamedTuple):
    """A place of atomic type in a pattern. `scope` has the variables in standard order."""

    type: Atom
    scope: dict[Term, Type]
    depth: int

    def any_term(self, type_: Type) -> Term:
        return eta_expanded(None, make_arguments((x, U) for x in self.scope), type_, self.depth)


def rewrite(space: Space, pattern: Term, change: Callable[[Term, Position], Term | None]) -> Term:
    """Offer each atomic subterm to `change`, from the top; on `None`, go on into its arguments."""
    scope: dict[Term, Type] = dict(iter(space.context))

    def visit(term: Term, type_: Any, depth: int) -> Recursive[Term]:
        if isinstance(term, Lam):
            scope[term.variable] = term.domain
            body = yield visit(term.body, type_.codomain, depth + 1)
            del scope[term.variable]
            return term if body is term.body else Lam(term.variable, term.label, term.domain, body)
        if changed := change(term, Position(type_, scope, depth)):
            return changed
        head, arguments = spine(term)
        arrow: Any = arguments and (scope.get(head) or space.signature.constants[head])  # type: ignore[index]
        for argument in arguments:
            head = App(head, (yield visit(argument, arrow.domain, depth)), ONE)
            arrow = arrow.codomain
        return head

    return run(visit(pattern, space.type, 0))


class Workspace:
    """One computation in a space. It remembers smallest instances, and then is dropped."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self._where = (space.signature, space.context, space.type)
        self._inhabitation = Inhabitation(space.signature)
        self._smallest: dict[tuple[Term, Context, Type | None], tuple[Term | None, Any]] = {}

    def smallest(self, pattern: Term) -> Term | None:
        """A smallest instance. A linear pattern has none only if one of its variables has none."""
        key = (pattern, self.space.context, self.space.type)
        return (self._smallest.get(key) or run(self._fill(*key)))[0]

    def _fill(self, term: Term, scope: Context, type_: Any) -> Recursive[tuple[Term | None, Any]]:
        """A smallest instance of a subterm, and its type; `type_` is `None` for a function part."""
        key, known = (term, scope, type_), self._smallest
        instance: Term | None = term
        match term:
            case App(function, argument, _):
                head, arrow = known.get((function, scope, None)) or (
                    yield self._fill(function, scope, None)
                )
                inner = (argument, scope, arrow.domain)
                last, _ = known.get(inner) or (yield self._fill(*inner))
                instance, type_ = head and last and App(head, last, ONE), arrow.codomain
            case Lam(variable, label, domain, body):
                body, _ = yield self._fill(body, scope.extend(variable, domain), type_.codomain)
                instance = body and Lam(variable, label, domain, body)
            case Flex(_, arguments):
                # No head has a vacuous argument, so a vacuous variable is of no use.
                labels = labelled(arguments)
                usable = ((x, labels[x], A) for x, A in scope if labels.get(x, ZERO) != ZERO)
                instance = self._inhabitation.smallest(usable, type_, scope.depth)
            case _:
                type_ = self.space.signature.constants.get(term) or scope.type_of(term)  # type: ignore[arg-type]
        known[key] = (instance, type_)
        return instance, type_

    def is_inhabited(self, pattern: Term) -> bool:
        return self.smallest(pattern) is not None

    def intersect(self, left: Term, right: Term, exclusive: bool = False) -> Iterator[Term]:
        """The patterns of M ∩ N that have an instance."""
        found = self.space.engine.intersect(*self._where, left, right, exclusive=exclusive)
        return filter(self.is_inhabited, found)

    def overlap(self, left: Term, right: Term) -> bool:
        return any(self.intersect(left, right, exclusive=True))

    def subtract(self, left: Term, right: Term, exclusive: bool = False) -> Iterator[Term]:
        """The patterns of M ∩ Not(N), or M itself if N takes nothing from it."""
        common = next(self.intersect(left, right, exclusive=True), None)
        if common is None:
            yield left
        if common is None or common is left:
            return
        engine = self.space.engine
        for outside in engine.complement(*self._where, right, within=left, exclusive=exclusive):
            yield from self.intersect(left, outside, exclusive)

    def includes(self, larger: Term, smaller: Term) -> bool:
        return not any(self.subtract(smaller, larger, exclusive=True))

    def prune(self, patterns: Iterable[Term]) -> list[Term]:
        """Drop the patterns that are empty, or whose instances another one has too."""
        members = list(filter(self.is_inhabited, dict.fromkeys(patterns)))
        if len(members) < 2:
            return members
        index, alive = Index(members), (1 << len(members)) - 1
        for at, pattern in reversed(list(enumerate(members))):
            rivals = index.covering(self.smallest(pattern) or pattern) & alive & ~(1 << at)
            if rivals and (
                rivals & index.covering(pattern)
                or any(self.includes(members[rival], pattern) for rival in positions(rivals))
            ):
                alive ^= 1 << at
        return [members[at] for at in positions(alive)]
