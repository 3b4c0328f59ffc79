"""Many facts, and tables that build no terms, mean what their rules say."""

from itertools import islice, product
from random import Random

import pytest
from cons import cons
from kanren import run, var
from kanren.constraints import neq
from tables import Box, Point, boxes, x, y, z

import strictum
from benchmarks.tables import define, judgment
from strictum import Budget, Judgment, Rule

q, r = var(), var()
either_way = pytest.mark.parametrize("modes", [["+-"], []], ids=["moded", "modeless"])
VALUES = [0, 1, True, 1.0, "a", None, (), (0, 1), [0, 1], {"k": 0}, Box("a"), boxes(20), boxes(21)]


def facts(pairs, modes=()):
    table = Judgment("fact", "{} {}", modes)
    table.define(*(Rule(f"f{n}", conclusion=table(*pair)) for n, pair in enumerate(pairs)))
    return table


@either_way
def test_a_fact_is_found_by_either_argument(modes):
    rows = [(value, n) for n, value in enumerate(VALUES * 2)]
    table = facts(rows, modes)
    for n, value in enumerate(VALUES):
        assert run(0, q, table(value, q)) == (n, n + len(VALUES))
        assert repr(run(0, q, table(q, n))) == repr((value,))
        assert [d.rule.name for d in strictum.derive(None, table(value, n))] == [f"f{n}"]
    assert run(0, q, table(Point(0, 1), q)) == run(0, q, table((0, 1), q))
    assert sorted(run(0, q, table(cons(0, r), q))) == [7, 8, 20, 21]
    assert strictum.count(None, table(q, r)) == len(rows)
    assert "no rule has this conclusion" in strictum.why_not(None, table("b", q))


@either_way
def test_facts_stand_beside_rules_and_can_be_redefined(modes):
    table = facts([(n, n + 1) for n in range(30)], modes)
    assert run(0, q, table(3, q)) == (4,)
    boxed = Rule("boxed", table(x, y), conclusion=table(Box(x), Box(y)))
    table.define(*table.rules[:10], boxed, *table.rules[10:29], table.rules[3])
    assert run(0, q, table(q, Box(4))) == (Box(3),)
    assert (strictum.count(None, table(Box(3), q)), run(0, q, table(29, q))) == (2, ())
    trees = list(islice(strictum.derive(None, table(q, r)), 2000))
    assert len(trees) == 2000
    assert strictum.check(trees[::50]) is None


def test_reachability_takes_steps_in_proportion_to_the_facts():
    edge, path = facts([(n, n + 1) for n in range(3000)]), judgment("path", 2)
    define(path, [(x, y), edge(x, y)], [(x, y), path(x, z), edge(z, y)])
    assert len(list(strictum.query(None, path(0, q), budget=Budget(steps=30_000)))) == 3000


def test_the_answers_of_a_finite_table_come_smallest_first():
    sizes = Random(0).sample(range(40), 40)
    table = facts([("k", boxes(n)) for n in sizes])
    assert run(0, q, table("k", q)) == tuple(map(boxes, range(40)))


@pytest.mark.parametrize("seed", range(30))
def test_random_datalog_has_its_least_model(seed):
    random, constants = Random(seed), [0, 1, 2, Box(0), "a"]
    p, s = judgment("p", 2), judgment("s", 2)
    rows = random.sample(list(product(constants, repeat=2)), random.choice([5, 18]))
    edge = facts(rows)
    rules = []
    for head in (p, p, s, s):
        body = [
            random.choice([edge, edge, p, s])(*random.choices([x, y, z, x, y, z, 0], k=2))
            for _ in range(random.randint(1, 3))
        ]
        used = [term for goal in body for term in goal.arguments]
        apart = random.choice([[], [random.choices(used, k=2)]])
        rules.append((head(*random.choices(used, k=2)), body, apart))
    for table in (p, s):
        own = [rule for rule in rules if rule[0].relation is table]
        table.define(*(Rule("r", *(neq(*t) for t in a), *b, conclusion=h) for h, b, a in own))

    model, before = {(edge, *row) for row in rows}, None
    while before != len(model):
        before = len(model)
        for (head, body, apart), values in product(rules, product(constants, repeat=3)):
            ground = dict(zip((x, y, z, 0), (*values, 0), strict=True)).get
            atoms = [(goal.relation, *map(ground, goal.arguments)) for goal in (head, *body)]
            if model.issuperset(atoms[1:]) and all(ground(a) != ground(b) for a, b in apart):
                model.add(atoms[0])
    expected = {tuple(row) for table, *row in model if table is p}
    assert set(run(0, (q, r), p(q, r))) == expected
    assert set(run(0, q, p(q, q))) == {a for a, b in expected if a == b}
    for c in constants:
        assert set(run(0, q, p(c, q))) == {b for a, b in expected if a == c}
        assert set(run(0, q, p(q, c))) == {a for a, b in expected if b == c}
