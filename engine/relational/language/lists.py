"""Lists, for rules with a premise for each i, and for all the answers of a goal."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Self

from strictum.core.nodes import Hole, Node, Term
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Condition, Goal, Kind, Relation, Rule, Values
from strictum.relational.values.states import Meta


class Nil(Node, weight=0):
    """The empty list."""


class Cons(Node, weight=0):
    __slots__ = ()
    first: Term
    rest: Term


NIL = Nil()
FOR_EACH = " for each i"


def to_list(items: Sequence[Term]) -> Cons | Nil:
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


class Collecting(Condition):
    """A condition that collects all answers of a judgment for the argument `at` one position.

    It takes the judgment's arguments and then Σ, with the list of those answers at that position.
    """

    def __init__(self, judgment: Relation, at: int, notation: str) -> None:
        others = (judgment.arity or 0) - at
        super().__init__(notation, {"+" * at + "-" + "+" * others: self._options})
        self.within, self._at = [judgment], at

    def of(self, judgment: Relation) -> Self:
        """The same for a variation of the judgment."""
        return type(self)(judgment, self._at, self.notation)

    def values(self, goal: Goal, signature: object) -> list[Term]:
        """All values for the goal's one hole. That takes a search, so `tables` implements it."""
        raise NotImplementedError

    def _options(self, *given: object) -> list[Values]:
        goal = self.within[0](*given[: self._at], Hole(), *given[self._at : -1])
        return [(to_list(self.values(goal, given[-1])),)]
