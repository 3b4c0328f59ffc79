"""The patterns of one type in one context, and the operations on single patterns."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from strictum.algebra.index import Index
from strictum.algebra.inhabitation import Inhabitation
from strictum.core.recursion import Recursive, run
from strictum.solving import Engine
from strictum.syntax.contexts import Context, positions
from strictum.syntax.patterns import eta_expanded
from strictum.syntax.signatures import Signature
from strictum.syntax.terms import App, Flex, Lam, Term, labelled, make_arguments, spine
from strictum.syntax.types import ONE, Atom, Type, U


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


class Site(NamedTuple):
    """A place of atomic type in a pattern. `scope` has the variables in standard order."""

    type: Atom
    scope: dict[Term, Type]
    depth: int

    def any_term(self, type_: Type) -> Term:
        return eta_expanded(None, make_arguments((x, U) for x in self.scope), type_, self.depth)


def rewrite(space: Space, pattern: Term, change: Callable[[Term, Site], Term | None]) -> Term:
    """Offer each atomic subterm to `change`, from the top; on `None`, go on into its arguments."""
    scope: dict[Term, Type] = dict(iter(space.context))

    def visit(term: Term, type_: Any, depth: int) -> Recursive[Term]:
        if isinstance(term, Lam):
            scope[term.variable] = term.domain
            body = yield visit(term.body, type_.codomain, depth + 1)
            del scope[term.variable]
            return term if body is term.body else Lam(term.variable, U, term.domain, body)
        if changed := change(term, Site(type_, scope, depth)):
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
        self._smallest: dict[Term, Term | None] = {}
        self._fillings: dict[tuple[Any, ...], Term | None] = {}

    def smallest(self, pattern: Term) -> Term | None:
        """A smallest instance. A linear pattern has none only if one of its variables has none."""
        if pattern not in self._smallest:
            fillings = []

            def fill(term: Term, site: Site) -> Term | None:
                if not isinstance(term, Flex):
                    return None
                key = (term, site.type, *site.scope.values())
                if key not in self._fillings:
                    self._fillings[key] = self._inhabitation.smallest(
                        labelled(term.arguments), site.scope, site.type, site.depth
                    )
                fillings.append(self._fillings[key])
                return fillings[-1]

            instance = rewrite(self.space, pattern, fill)
            self._smallest[pattern] = instance if all(fillings) else None
        return self._smallest[pattern]

    def intersect(self, left: Term, right: Term, exclusive: bool = False) -> Iterator[Term]:
        """The patterns of M ∩ N that have an instance."""
        found = self.space.engine.intersect(*self._where, left, right, exclusive=exclusive)
        return filter(self.smallest, found)

    def overlap(self, left: Term, right: Term) -> bool:
        return any(self.intersect(left, right, exclusive=True))

    def subtract(self, left: Term, right: Term, exclusive: bool = False) -> Iterator[Term]:
        """The patterns of M ∩ Not(N), or M itself if N takes nothing from it."""
        if not self.overlap(left, right):
            yield left
            return
        engine = self.space.engine
        for outside in engine.complement(*self._where, right, within=left, exclusive=exclusive):
            yield from self.intersect(left, outside, exclusive)

    def prune(self, patterns: Iterable[Term]) -> list[Term]:
        """Drop the patterns that are empty, or whose instances another one has too."""
        members = list(filter(self.smallest, dict.fromkeys(patterns)))
        if len(members) < 2:
            return members
        index, alive = Index(members), (1 << len(members)) - 1
        for at, pattern in reversed(list(enumerate(members))):
            rivals = index.covering(self.smallest(pattern) or pattern) & alive & ~(1 << at)
            if rivals and (
                rivals & index.covering(pattern)
                or any(not any(self.subtract(pattern, members[r], True)) for r in positions(rivals))
            ):
                alive ^= 1 << at
        return [members[at] for at in positions(alive)]
