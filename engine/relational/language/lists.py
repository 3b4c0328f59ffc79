"""Lists, for rules with a premise for each i."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from strictum.core.nodes import Node
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Kind, Rule
from strictum.relational.values.states import Meta


class Nil(Node, weight=0):
    """The empty list."""


class Cons(Node, weight=0):
    __slots__ = ()
    first: Any
    rest: Any


NIL = Nil()
FOR_EACH = " for each i"


def to_list(items: Sequence[Any]) -> Cons | Nil:
    chain: Cons | Nil = NIL
    for item in reversed(items):
        chain = Cons._make(item, chain)
    return chain


def each(judgment: Judgment) -> Judgment:
    """J(Ψ, X₁, Y₁, …) ⋯ J(Ψ, Xₙ, Yₙ, …): the first argument is shared, the others are lists."""
    kind = Kind.ELLIPSIS if judgment.kind is Kind.FIGURE else judgment.kind
    notation = judgment.notation + FOR_EACH
    every = type(judgment)(f"each {judgment.name}", notation, judgment.modes, judgment.needs, kind)
    shared = Meta()
    firsts = [Meta() for _ in judgment.modes[0][1:]]
    rests = [Meta() for _ in firsts]
    every.define(
        Rule("none", conclusion=every(shared, *(NIL for _ in firsts))),
        Rule(
            "more",
            judgment(shared, *firsts),
            every(shared, *rests),
            conclusion=every(shared, *map(Cons, firsts, rests)),
        ),
    )
    return every
