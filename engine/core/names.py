"""The variables of users' languages, and which of them are free in a term.

A free variable has its name, and a bound one an `Index`. A set of free variables is a bit set.
"""

from __future__ import annotations

from collections.abc import Container, Hashable, Sequence
from itertools import chain, count
from typing import Any, NamedTuple
from weakref import ref

from strictum.core.nodes import Node, children_of, is_variable


class Index(Node, weight=0):
    """The variable at this `position` of the binder that lies so many further out."""

    depth: int
    position: int

    def _spelling(self) -> tuple[str, Sequence[Any], str]:
        return f"#{self.depth}.{self.position}", (), ""


class Fresh(Node, weight=0, indivisible=True):
    """A name that a rule has made up. It prints as its `hint`.

    If its `key` is an unknown, nothing can bind that. It is then renamed whenever unknowns are,
    so each use of a tabled answer has a name of its own.
    """

    hint: Hashable
    key: Any

    def _children(self) -> Sequence[Any]:
        return (self.key,)

    def _with_children(self, children: Sequence[Any]) -> Fresh:
        return Fresh(self.hint, *children)


def is_name(term: object) -> bool:
    """Whether it is a variable of a user's language, and it is known which."""
    return isinstance(term, Node) and term._is_variable and not is_variable(term.fields[0])


def is_unknown(term: object) -> bool:
    """`Var(n)` is one until n is known."""
    return is_variable(term.fields[0] if isinstance(term, Node) and term._is_variable else term)


def listed(names: Any) -> tuple[Any, ...]:
    return names if type(names) is tuple else (names,)


def unused(hint: Hashable, taken: Container[str]) -> Hashable:
    """The hint, with a number if need be."""
    numbered = count(hint) if type(hint) is int else chain([hint], (f"{hint}{n}" for n in count(1)))
    return next(name for name in numbered if str(name) not in taken)


class Free(NamedTuple):
    """The bits of a term's free `names`, and how many binders it `lacks` for its indices."""

    names: int
    lacks: int


ANY_FRESH = 1
"""The bit that all fresh names share, besides their own."""

_CLOSED = Free(0, 0)


class _Holder(ref[Node]):
    """The variable that has a bit. Once it is dead, so is each term that has that bit."""

    __slots__ = ("bit",)
    bit: int


_holders: dict[int, _Holder] = {}
_dead: list[_Holder] = []
_new_bits = count(1)


def _bits_for(variable: Node) -> int:
    holder = _Holder(variable, _dead.append)
    try:
        holder.bit = _dead.pop().bit
    except IndexError:
        holder.bit = next(_new_bits)
    _holders[holder.bit] = holder
    # Of two threads that measure one variable, the first decides.
    bits = 1 << holder.bit | (type(variable.fields[0]) is Fresh)
    return vars(variable).setdefault("bits", bits)  # type: ignore[no-any-return]


def free_of(term: object) -> Free:
    """Each node remembers it."""
    if isinstance(term, Node):
        return getattr(term, "_free", None) or _measured(term)
    if type(term) is not tuple or not term:
        return _CLOSED
    names = lacks = 0
    for free in map(free_of, term):
        names, lacks = names | free.names, max(lacks, free.lacks)
    return Free(names, lacks)


def _measured(root: Node) -> Free:
    pending = [root]
    while pending:
        node, names, lacks = pending[-1], 0, 0
        if node._is_variable and type(name := node.fields[0]) is Index:
            lacks = name.depth + 1
        elif node._is_variable and not is_variable(name):
            names = _bits_for(node)
        else:
            binders = node._binders
            for at, child in enumerate(children_of(node)):
                if isinstance(child, Node):
                    if (free := getattr(child, "_free", None)) is None:
                        pending.append(child)
                        continue
                elif type(child) is tuple:
                    pending += (c for c in child if isinstance(c, Node) and not hasattr(c, "_free"))
                    free = free_of(child) if pending[-1] is node else _CLOSED
                else:
                    continue
                names |= free[0]
                if free[1] > lacks:
                    lacks = max(lacks, free[1] - len(binders.get(at, ())))
            if pending[-1] is not node:
                continue
        _remember(pending.pop(), whole := _free((names, lacks)) if names or lacks else _CLOSED)
    return whole


_remember, _free = vars(Node)["_free"].__set__, Free._make


def free_names(term: object) -> set[Any]:
    names, bits = set(), free_of(term).names & ~ANY_FRESH
    while bits:
        names.add(_holders[bit := bits.bit_length() - 1]())
        bits ^= 1 << bit
    return names
