"""Nodes and values, as a Python programmer expects them to be."""

import sys
from itertools import islice
from typing import ClassVar, Generic, TypeVar

import pytest
from cons import cons
from kanren import membero, var
from kanren.constraints import neq

from strictum import Judgment, Node, Rule, falsify, generate, metas

T = TypeVar("T")
Γ, x, y, A, B = metas("Γ x y A B")
Q = var()


class Plus(Node):
    symbol: ClassVar[str] = "+"
    left: int
    right: int = 0


class Marked(Plus):
    mark: "str" = "!"
    count: "ClassVar[int]" = 2


class Box(Node, Generic[T]):
    item: T


def test_keywords_and_defaults():
    assert Plus(right=2, left=1) == Plus(1, right=2) == Plus(1, 2)
    assert (Plus(1).fields, Marked(1, mark="?").fields) == ((1, 0), (1, 0, "?"))
    assert (Plus.symbol, Marked(1).count, Box[int](1)) == ("+", 2, Box(1))


@pytest.mark.parametrize(
    "call", [Plus, lambda: Plus(1, left=1), lambda: Plus(1, 2, 3), lambda: Plus(1, middle=2)]
)
def test_wrong_arguments(call):
    with pytest.raises(TypeError, match=r"takes the fields \(left, right\)"):
        call()


def test_a_tuple_of_one_keeps_its_comma():
    assert (str(Box((1,))), str(Box(()))) == ("Box((1,))", "Box(())")


def test_annotations_guide_generating():
    anything = Judgment("anything", "{}")
    anything.define(Rule("r", conclusion=anything(Marked(x, y, A))))
    made = next(generate(None, anything(Q), size=1, seed=0))[Q]
    assert list(map(type, made.fields)) == [int, int, str]


@pytest.mark.skipif(sys.version_info < (3, 14), reason="earlier versions evaluate annotations")
def test_a_field_may_name_its_own_class():
    class Chain(Node):
        rest: Chain | None  # noqa: F821

    assert Chain(Chain(None)).rest == Chain(None)


@pytest.mark.parametrize(("pattern", "advice"), [({x: A}, "bind and lookup"), ([..., x], "cons")])
def test_what_matches_nothing_gets_a_warning(pattern, advice):
    holds = Judgment("holds", "{}")
    with pytest.warns(UserWarning, match=advice):
        holds.define(Rule("r", conclusion=holds(pattern)))


def test_an_open_context_is_a_list():
    find = Judgment("find", "{}({}) = {}", ["++-"])
    find.define(
        Rule("here", conclusion=find(cons((x, A), Γ), x, A)),
        Rule("there", neq(x, y), find(Γ, x, A), conclusion=find(cons((y, B), Γ), x, A)),
    )
    made = [answer[Q] for answer in islice(generate(None, find(Q, "a", "int"), size=6, seed=0), 20)]
    assert all(type(each) is list and dict(reversed(each))["a"] == "int" for each in made)
    assert falsify(None, Rule("member", find(Γ, x, A), conclusion=membero((x, A), Γ)), tests=50)
