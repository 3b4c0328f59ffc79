"""What kanren can unify, a table can; and terms are what they seem."""

import pickle
from collections.abc import Mapping
from enum import IntEnum
from itertools import product

import pytest
from cons import cons
from kanren import eq, isvar, run, var
from kanren.constraints import neq
from tables import Box, Edge, Pair, Point, boxes, is_even, plus, table, x, y, z
from unification import unifiable
from unification.core import _reify, _unify

import strictum
from strictum import Condition, InputError, Node, Rule

q, r = var(), var()
either_way = pytest.mark.parametrize("modes", [["+-"], []], ids=["moded", "modeless"])


class Level(IntEnum):
    LOW = 1


def same(modes):
    return table(2, modes, lambda j: [Rule("refl", conclusion=j(x, x))])


ONES = [1, True, 1.0, Level.LOW]
WRAPPERS = [lambda v: v, Box, lambda v: (v,), lambda v: [v], lambda v: frozenset([v])]


@either_way
@pytest.mark.parametrize("engine", ["rules", "kanren"])
@pytest.mark.parametrize("wrap", WRAPPERS)
def test_equal_constants_of_other_classes_stay_apart(modes, wrap, engine):
    for left, right in product(ONES, ONES):
        goal = same(modes)(wrap(left), wrap(right))
        assert strictum.count(None, goal, engine=engine) == (left is right)


@either_way
def test_constants_come_back_as_they_went_in(modes):
    j = table(2, modes, lambda j: [Rule("r", conclusion=j(0, one)) for one in ONES])
    assert sorted(map(repr, run(0, q, j(0, q)))) == sorted(map(repr, ONES))
    assert [type(Box(one).item) for one in ONES] == list(map(type, ONES))
    assert run(0, q, eq(Box(q), Box(True)))[0] is True


PATTERNS = [
    cons(x, y), (x, y), [x, y], Point(x, y), Edge(x, y), {"k": x, "l": y}, Box([x, cons(y, ())]),
    cons(x, cons(y, z)),
]  # fmt: skip
VALUES = [
    (1, 2), [1, 2], (1, 2, 3), [1], (), [], Point(1, 2), Edge(1, [2]), {"l": 1, "k": 2}, {"k": 1},
    cons(1, 2), "12", Box([1, (2,)]), Box((1, (2,))),
]  # fmt: skip


@either_way
@pytest.mark.parametrize("pattern", PATTERNS, ids=str)
def test_a_rule_matches_what_kanren_unifies(modes, pattern):
    j = table(2, modes, lambda j: [Rule("r", conclusion=j(pattern, [x, y]))])
    expected = [run(0, [x, y], eq(pattern, value)) for value in VALUES]
    assert [run(0, q, j(value, q)) for value in VALUES] == expected
    assert any(expected)


@pytest.mark.parametrize("empty", [(), []])
def test_append_runs_every_way(empty):
    kind = type(empty)
    append = table(3, ["++-"], lambda j: [
        Rule("nil", conclusion=j(empty, y, y)),
        Rule("cons", j(x, y, z), conclusion=j(cons(q, x), y, cons(q, z))),
    ])  # fmt: skip
    assert run(0, q, append(kind([1, 2]), kind([3]), q)) == (kind([1, 2, 3]),)
    splits = [(kind([1, 2][:at]), kind([1, 2][at:])) for at in range(3)]
    assert sorted(run(0, (q, r), append(q, r, kind([1, 2])))) == splits
    assert len(run(1, q, append(kind(range(3000)), empty, q))[0]) == 3000


def test_a_condition_gets_and_gives_users_values():
    seen = []

    def swapped(point):
        seen.append(point)
        return [([point.right, point.left],)]

    swap = Condition("{} {}", {"+-": swapped})
    j = table(2, ["+-"], lambda j: [Rule("r", swap(x, cons(y, z)), conclusion=j(x, y))])
    assert run(0, q, eq(r, 0), j(Point(1, True), q))[0] is True
    assert type(seen[0]) is Point


def test_a_partial_argument_has_kanren_variables():
    default = Condition("{} {}", {"?-": lambda value: [("unknown" if isvar(value) else "known",)]})
    j = table(2, [], lambda j: [Rule("r", default(x, y), conclusion=j(x, y))])
    assert (run(0, q, j(r, q)), run(0, q, j(1, q))) == (("unknown",), ("known",))


@either_way
def test_an_object_without_equality_comes_back_itself(modes):
    @unifiable
    class Token:
        def __init__(self, text):
            self.text = text

    token = Token("a")
    assert next(strictum.query(None, same(modes)(token, q)))[q] is token
    assert run(0, q, same(modes)(token, Token(q))) == ("a",)


@either_way
def test_a_class_with_a_unification_of_its_own(modes):
    class Noted:
        def __init__(self, value, note):
            self.value, self.note = value, note

    _unify.add((Noted, Noted, Mapping), lambda u, v, s: _unify(u.value, v.value, s))
    _reify.add((Noted, Mapping), lambda u, s: u)
    j = table(2, modes, lambda j: [Rule("r", conclusion=j(Noted(x, "rule"), x))])
    assert run(0, q, j(Noted(1, "query"), q)) == (1,)


@pytest.mark.parametrize("value", [bytearray(b"1"), {q}])
def test_what_is_no_term_is_refused(value):
    with pytest.raises(InputError):
        run(0, r, same([])(value, r))


@pytest.mark.parametrize("name", ["token", "weight", "indivisible", "first", "kind", "original"])
def test_a_fields_name_changes_nothing(name):
    own = type("Own", (Node,), {"__annotations__": {name: object}})
    assert getattr(own(7), name) == 7
    assert run(0, q, same([])(own(q), own(7))) == (7,)
    assert run(0, q, same(["+-"])(own("a"), own("b"))) == ()


@pytest.mark.parametrize("name", ["size", "ground", "fields", "_make", "_0"])
def test_a_name_that_nodes_have_is_refused(name):
    with pytest.raises(InputError, match=f"Own cannot have a field {name}"):
        type("Own", (Node,), {"__annotations__": {name: object}})


def test_the_papers_terms_are_nodes():
    assert isinstance(strictum.Const("c"), Node)
    assert not isinstance(strictum.Const("c"), Box)


def test_a_rules_own_letter_is_safe_in_a_query():
    boxed = table(2, ["+-"], lambda j: [Rule("box", conclusion=j(x, Box(x)))])
    assert run(0, x, boxed(Box(x), boxes(2))) == (0,)
    assert run(0, x, neq(x, 0), boxed(Box(x), boxes(2))) == ()
    assert run(0, x, neq(x, 1), eq(y, Pair(x, x)), boxed(x, Box(0)), eq(y, Pair(0, 0))) == (0,)


def shape(derivation):
    goal = derivation.conclusion
    return derivation.rule, goal.relation, goal.arguments, *map(shape, derivation.premises)


def copied(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize(
    "judgment", [".; .; x : exp |- app x x : exp", r"|- Not(lam \x. E x^1) => ?N : exp"]
)
def test_the_papers_derivations_pickle(lam, judgment):
    found = list(strictum.derive(lam, judgment))
    assert [(shape(d), str(d)) for d in copied(found)] == [(shape(d), str(d)) for d in found]


def test_own_derivations_pickle_at_any_depth():
    (derivation,) = strictum.derive(None, plus(boxes(2), True, q))
    assert shape(copied(derivation)) == shape(derivation)
    (deep,) = strictum.derive(None, plus(boxes(3000), 0, q))
    assert copied(deep).conclusion.arguments == deep.conclusion.arguments
    assert len(pickle.dumps(deep)) < 200 * 3000  # No term repeats the parts of another.


def test_a_derivation_with_unknowns_pickles():
    derivation = next(strictum.derive(None, plus(Box(0), q, r)))
    assert strictum.check(copied(derivation)) is None


def test_a_table_without_a_name_pickles_with_its_derivation():
    j = table(1, ["+"], lambda j: [Rule("r", is_even(x), conclusion=j([x]))])
    copy = copied(next(strictum.derive(None, j([2]))))
    assert strictum.check(copy) is None
    assert strictum.count(None, copy.conclusion.relation([3])) == 0


@pytest.mark.parametrize("engine", ["rules", "functional"])
def test_pattern_sets_pickle(lam, engine):
    others = ~strictum.pattern_set(lam, "exp", ["app E F"], engine=engine)
    assert (copied(others) == others, r"lam \x. x" in copied(others)) == (True, True)
    assert copied(others).patterns == others.patterns


def test_a_subclass_inherits_its_fields():
    class Operator(Pair):
        symbol: object

    class Commuting(Operator):
        right: object

    node = Commuting(1, 2, "+")
    assert (node.left, node.right, node.symbol) == (1, 2, "+")
    assert run(0, q, eq(Operator(1, q, "+"), Operator(1, 2, "+"))) == (2,)
    assert run(0, q, eq(Pair(1, q), node)) == ()
