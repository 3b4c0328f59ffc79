"""Walks that replace the variables of users' terms."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from strictum.core.names import ANY_FRESH, Fresh, Index, Names, free_of, listed, support
from strictum.core.nodes import Node, Term, children_of, is_variable
from strictum.core.patterns import holds_pattern
from strictum.core.recursion import Recursive, run
from strictum.core.sequences import Cell

Field: TypeAlias = tuple[type[Node], int] | None
"""A class and one of its fields. The items of a tuple have the place of the whole."""

_LARGE = 16  # A part of this size is rebuilt only once, however often it is shared.


class ScopeError(Exception):
    """A variable would leave its scope, or a fresh one is not."""


class Replacing:
    """A walk that changes some `names` and the loose indices of a term, and leaves the rest alone.

    Subclasses say what each kind of leaf becomes. `depth` counts the binders above the leaf.
    """

    def __init__(self, names: Names) -> None:
        self.names, self.bits = listed(names), support(names)
        self._done: dict[tuple[Node, int], Term] = {}

    def position(self, variable: Node) -> int | None:
        """The position of the variable among the names.

        If it is there twice, the later one counts.
        """
        is_one = free_of(variable).names & self.bits and variable in self.names
        return len(self.names) - 1 - self.names[::-1].index(variable) if is_one else None

    def variable(self, variable: Node, depth: int) -> Term:
        raise NotImplementedError

    def fresh(self, name: Fresh) -> Term:
        """What becomes of a fresh name that stands outside a variable."""
        return name

    def unknown(self, unknown: Term, depth: int, place: Field) -> Term:
        return unknown

    def rebuilt(self, node: Node, children: list[Term]) -> Term:
        return node._with_children(children) if node._indivisible else node._make(*children)

    def affects(self, term: Term, depth: int) -> bool:
        if not isinstance(term, Node):
            return type(term) is tuple or is_variable(term)
        names, lacks = getattr(term, "_free", None) or free_of(term)
        return lacks > depth or names & self.bits or not term.ground  # type: ignore[return-value]

    def __call__(self, term: Term, depth: int = 0, place: Field = None) -> Any:
        return run(self._visit(term, depth, place)) if self.affects(term, depth) else term

    def _visit(self, term: Term, depth: int, place: Field) -> Recursive[Term]:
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
        if type(term) is Fresh:
            return self.fresh(term)
        if term.size > _LARGE and (term, depth) in self._done:
            return self._done[term, depth]
        binders, children = term._binders, [*children_of(term)]
        for at, child in enumerate(children):
            inner = depth + len(binders[at]) if at in binders else depth
            if at not in term._slots:
                if self.affects(child, inner):
                    own = place if type(term) is Cell else (type(term), at)
                    children[at] = yield self._visit(child, inner, own)
            elif type(child) is tuple and holds_pattern(type(term), at):
                slots, skeleton = child
                if self.affects(skeleton, inner):
                    children[at] = slots, (yield self._visit(skeleton, inner, (type(term), at)))
        done = self.rebuilt(term, children)
        if term.size > _LARGE:
            self._done[term, depth] = done
        return done


class _Scoped(Replacing):
    """A walk that refuses a fresh name of the binder anywhere but in the binder's own variable."""

    def fresh(self, name: Node) -> Term:
        if free_of(name).names & self.bits:
            raise ScopeError
        return name


class Opening(_Scoped):
    def variable(self, variable: Node, depth: int) -> Term:
        if type(index := variable.fields[0]) is not Index or index.depth < depth:
            return self.fresh(variable)
        if index.depth > depth or index.position >= len(self.names):
            raise ScopeError
        if (name := self.names[index.position]) in self.names[index.position + 1 :]:
            raise ScopeError  # A later variable with the same name would capture this one.
        return name


class Closing(_Scoped):
    def variable(self, variable: Node, depth: int) -> Term:
        if (position := self.position(variable)) is not None:
            return variable._make(Index._make(depth, position))
        if type(index := variable.fields[0]) is Index and index.depth >= depth:
            raise ScopeError
        return self.fresh(variable)


class _Renaming(Replacing):
    def __init__(self, change: Callable[[Fresh], object]) -> None:
        super().__init__(())
        self._change = change

    def fresh(self, name: Fresh) -> Term:
        return self._change(name)

    def variable(self, variable: Node, depth: int) -> Term:
        name = variable.fields[0]
        return variable._make(self._change(name)) if type(name) is Fresh else variable

    def affects(self, term: Term, depth: int) -> bool:
        return bool(free_of(term).names & ANY_FRESH)


def with_names(term: Term, names: Mapping[Fresh, object]) -> Any:
    """The term with some of its fresh names replaced."""
    return _Renaming(lambda name: names.get(name, name))(term) if names else term


def without_fresh_names(term: Term) -> Term:
    """The term with all fresh names erased, to compare derivations up to such names."""
    return _Renaming(lambda _: None)(term)
