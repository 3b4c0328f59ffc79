"""Small tables and terms for the tests of users' own rules."""

from collections import namedtuple
from dataclasses import dataclass

from unification import unifiable

from strictum import Condition, Judgment, Node, Rule, metas

x, y, z = metas("x y z")
Point = namedtuple("Point", "left right")


class Box(Node):
    item: object


class Pair(Node):
    left: object
    right: object


@unifiable
@dataclass
class Edge:
    start: object
    end: object


def table(arity, modes, rules, name="j"):
    judgment = Judgment(name, " ~ ".join(["{}"] * arity), modes)
    judgment.define(*rules(judgment))
    return judgment


def boxes(n):
    term = 0
    for _ in range(n):
        term = Box(term)
    return term


is_even = Condition("{} even", {"+": lambda n: [()] * (n % 2 == 0)})

plus = Judgment("addition", "{} + {} = {}", ["++-"])
plus.define(
    Rule("zero", conclusion=plus(0, y, y)),
    Rule("succ", plus(x, y, z), conclusion=plus(Box(x), y, Box(z))),
)
