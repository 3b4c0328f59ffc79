"""kanren's conjunctions and disjunctions.

A kanren goal is a closure, and kanren offers no other way to see what it was made of.
"""

from __future__ import annotations

from itertools import chain, islice, product, tee
from types import CellType

from strictum.relational.language.embedding import Embedded, as_goal
from strictum.relational.language.rules import Goal, KanrenGoal

CONNECTIVES = {"ldisj_seq": "or", "lconj_seq": "and"}
MOST_PARTS = 50


def name_of(goal: object) -> str:
    """The name of the function that has made a kanren goal, such as `lconj_seq`."""
    return getattr(goal, "__qualname__", "").partition(".")[0]


def cells_of(goal: object) -> dict[str, CellType]:
    """The cells of a goal's closure, by the names of their variables."""
    names = getattr(getattr(goal, "__code__", None), "co_freevars", ())
    return dict(zip(names, getattr(goal, "__closure__", None) or (), strict=True))


def parts_of(connective: object) -> list[KanrenGoal]:
    """The first goals of a conjunction or disjunction. kanren allows an endless stream of them."""
    cell = cells_of(connective)["goals"]
    cell.cell_contents, goals = tee(cell.cell_contents)
    return list(islice(goals, MOST_PARTS))


def disjuncts(goal: Goal) -> list[list[Goal]]:
    """A goal of a rule in disjunctive normal form. One that would be large is left whole."""
    whole = goal.relation
    if not (isinstance(whole, Embedded) and (connective := CONNECTIVES.get(name_of(whole.goal)))):
        return [[goal]]
    parts = [disjuncts(as_goal(part, whole.place)) for part in parts_of(whole.goal)]
    ways = chain(*parts) if connective == "or" else (list(chain(*way)) for way in product(*parts))
    found = list(islice(ways, MOST_PARTS))
    return found if max(len(parts), len(found)) < MOST_PARTS else [[goal]]
