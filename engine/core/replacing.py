"""Walks that replace the variables of users' terms."""

from __future__ import annotations

from typing import Any, TypeAlias

from strictum.core.names import ANY_FRESH, Fresh, Index, free_of, listed
from strictum.core.nodes import Node, children_of, is_variable
from strictum.core.recursion import Recursive, run

Place: TypeAlias = tuple[type[Node], int] | None
"""A class and one of its fields."""

_LARGE = 16  # A part of this size is rebuilt only once, however often it is shared.


class ScopeError(Exception):
    """A variable would leave its scope, or a fresh one is not."""


class Replacing:
    """It changes some `names`, and the indices that lead out of a term, and leaves all else.

    A depth counts the binders that it has passed.
    """

    def __init__(self, names: Any) -> None:
        self.names, self.bits = listed(names), free_of(names).names & ~ANY_FRESH
        self._done: dict[tuple[Node, int], Any] = {}

    def position(self, variable: Node) -> int | None:
        """Of two names that are the same, the later counts."""
        is_one = free_of(variable).names & self.bits
        return len(self.names) - 1 - self.names[::-1].index(variable) if is_one else None

    def variable(self, variable: Any, depth: int) -> Any:
        raise NotImplementedError

    def unknown(self, unknown: Any, depth: int, place: Place) -> Any:
        return unknown

    def affects(self, term: Any, depth: int) -> bool:
        if not isinstance(term, Node):
            return type(term) is tuple or is_variable(term)
        names, lacks = getattr(term, "_free", None) or free_of(term)
        return lacks > depth or names & self.bits or not term.ground  # type: ignore[return-value]

    def __call__(self, term: Any, depth: int = 0, place: Place = None) -> Any:
        return run(self._visit(term, depth, place)) if self.affects(term, depth) else term

    def _visit(self, term: Any, depth: int, place: Place) -> Recursive[Any]:
        if not isinstance(term, Node):
            if type(term) is not tuple:
                return self.unknown(term, depth, place)
            items = [*term]
            for at, item in enumerate(term):
                if self.affects(item, depth):
                    items[at] = yield self._visit(item, depth, place)
            return tuple(items)
        if term._is_variable:
            is_known = not is_variable(term.fields[0])
            return self.variable(term, depth) if is_known else self.unknown(term, depth, place)
        if term.size > _LARGE and (term, depth) in self._done:
            return self._done[term, depth]
        binders, children = term._binders, [*children_of(term)]
        for at, child in enumerate(children):
            inner = depth + len(binders[at]) if at in binders else depth
            if at not in term._slots and self.affects(child, inner):
                children[at] = yield self._visit(child, inner, (type(term), at))
        done = term._with_children(children) if term._indivisible else term._make(*children)
        if term.size > _LARGE:
            self._done[term, depth] = done
        return done


class Opening(Replacing):
    def variable(self, variable: Any, depth: int) -> Any:
        if type(index := variable.fields[0]) is not Index:
            if self.position(variable) is not None:
                raise ScopeError
        elif index.depth >= depth:
            if index.depth > depth or index.position >= len(self.names):
                raise ScopeError
            return self.names[index.position]
        return variable


class Closing(Replacing):
    def variable(self, variable: Any, depth: int) -> Any:
        if (position := self.position(variable)) is not None:
            return variable._make(Index._make(depth, position))
        if type(index := variable.fields[0]) is Index and index.depth >= depth:
            raise ScopeError
        return variable


class _Erasing(Replacing):
    def variable(self, variable: Any, depth: int) -> Any:
        return None if type(variable.fields[0]) is Fresh else variable

    def affects(self, term: Any, depth: int) -> bool:
        return bool(free_of(term).names & ANY_FRESH)


def without_fresh_names(term: Any) -> Any:
    """The same for two derivations that differ only in the names that their rules made up."""
    return _Erasing(())(term)
