"""Negation as a premise."""

from itertools import product
from random import Random

import pytest
from kanren import conde, eq, membero, run, var
from tables import Box, boxes, table, x, y, z

import strictum
from strictum import Budget, InputError, Judgment, Rule, UndecidedError, unless
from strictum.relational.queries import Query


def facts(rows, arity, modes=()):
    return table(arity, modes, lambda j: [Rule("fact", conclusion=j(*row)) for row in rows], "fact")


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("engine", ["rules", "kanren"])
def test_stratified_tables_agree_with_sets(seed, engine):
    random, nodes = Random(seed), range(5)
    edges = {(m, n) for m, n in product(nodes, nodes) if m < n and random.random() < 0.4} | {(0, 1)}
    paths = set(edges)
    while more := {(l, n) for l, m in paths for k, n in edges if m == k} - paths:  # noqa: E741
        paths |= more
    node, edge = facts([(n,) for n in nodes], 1), facts(edges, 2)
    path = table(2, [], lambda j: [
        Rule("edge", edge(x, y), conclusion=j(x, y)),
        Rule("step", edge(x, y), j(y, z), conclusion=j(x, z)),
    ])  # fmt: skip
    apart = table(
        2, [], lambda j: [Rule("r", node(x), node(y), unless(path(x, y)), conclusion=j(x, y))]
    )
    sink = table(1, [], lambda j: [Rule("r", node(x), unless(edge(x, y)), conclusion=j(x))])

    def answers(judgment, *holes):
        return {
            tuple(map(a.get, holes)) for a in strictum.query(None, judgment(*holes), engine=engine)
        }

    assert answers(apart, var(), var()) == set(product(nodes, nodes)) - paths
    assert answers(sink, var()) == {(n,) for n in nodes} - {(m,) for m, _ in edges}


def test_it_waits_until_its_goal_is_ground():
    small, q = facts([(1,), (2,), (3,)], 1), var()
    odd = table(1, [], lambda j: [Rule("r", unless(eq(x, 2)), small(x), conclusion=j(x))])
    assert sorted(run(0, q, odd(q))) == [1, 3]


def test_a_goal_that_never_becomes_ground_is_refused():
    other = table(1, [], lambda j: [Rule("r", unless(membero(x, (1, 2))), conclusion=j(x))])
    with pytest.raises(InputError):
        list(strictum.query(None, other(var())))


def test_a_search_that_was_cut_off_is_no_failure():
    endless = table(1, [], lambda j: [Rule("up", j(Box(x)), conclusion=j(x))])
    never = table(1, [], lambda j: [Rule("r", unless(endless(x)), conclusion=j(x))])
    with pytest.raises(UndecidedError):
        list(strictum.query(None, never(0), budget=Budget(steps=20_000)))


def test_a_judgment_cannot_rest_on_its_own_negation():
    with pytest.raises(InputError, match="j rests on its own negation"):
        table(1, [], lambda j: [Rule("odd", unless(j(x)), conclusion=j(Box(x)))])
    with pytest.raises(InputError, match="j rests on its own negation"):
        table(1, [], lambda j: [Rule("r", unless(conde([j(x)], [eq(x, 0)])), conclusion=j(x))])
    first, second = Judgment("first", "{}"), Judgment("second", "{}")
    first.define(Rule("r", unless(second(x)), conclusion=first(x)))
    with pytest.raises(InputError, match="second rests on its own negation"):
        second.define(Rule("r", first(x), conclusion=second(x)))


def test_it_is_shown_checked_and_varied():
    zero = facts([(0,)], 1, ["+"])
    other = table(1, ["+"], lambda j: [Rule("r", unless(zero(x)), conclusion=j(x))])
    assert "¬(x)" in repr(other.rules[0])
    assert "¬(0)" in strictum.why_not(None, other(0))
    assert strictum.check(next(strictum.derive(None, other(boxes(1))))) is None
    assert strictum.check(strictum.Derivation("r", other(0))) is not None
    assert strictum.count(None, strictum.vary(other, drop=zero.rules)(0)) == 1


def test_under_run_it_waits_for_a_later_goal():
    a, b, hole = x, y, var()
    occurs, absent = Judgment("occurs", "{} in {}"), Judgment("absent", "{} # {}")
    occurs.define(
        Rule("here", conclusion=occurs(a, a)),
        Rule("head", occurs(a, b), conclusion=occurs(a, [b])),
    )
    absent.define(Rule("absent", unless(occurs(a, b)), conclusion=absent(a, b)))
    goals = [absent(hole, ["k"]), membero(hole, ["k", "j"])]
    assert run(0, hole, *goals) == run(0, hole, *goals[::-1]) == ("j",)


def test_a_negation_can_be_the_whole_goal_of_sld_resolution():
    one = facts([(1,)], 1)
    holds = [Query.of(unless(one(n)), None, repeated=True).holds() for n in (1, 2)]
    assert holds == [False, True]
