"""An answer's constraints can be satisfied, and each is said once."""

from collections.abc import Hashable, Sized
from enum import Enum
from itertools import combinations, combinations_with_replacement, permutations

import pytest
from cons import cons
from kanren import conde, eq, run, var
from kanren.constraints import isinstanceo, neq, typeo
from tables import table, x, y, z

import strictum
from strictum import Derivation, Rule, metas

q, r = var(), var()
both_engines = pytest.mark.parametrize("engine", ["rules", "kanren"])


class Colour(Enum):
    RED, GREEN, BLUE = range(3)


class Left:
    pass


class Right:
    pass


class Both(Left, Right):
    pass


def hiding(*premises):
    return table(1, [], lambda j: [Rule("r", *premises, conclusion=j("it"))])


VALUES = ["a", 1, True, [0], (0,), Left(), Right(), Both(), Colour.RED, cons(0, 0)]
CLASS_TESTS = [
    *((typeo, kind) for kind in (str, int, bool, list, tuple, Left, Both)),
    *((isinstanceo, kind) for kind in (str, int, tuple, Left, Right, Sized, Hashable)),
]


def passes(value, test, kind):
    return type(value) is kind if test is typeo else isinstance(value, kind)


@both_engines
def test_exact_class_tests_hold_together_just_if_a_value_passes_them(engine):
    for one, other in combinations_with_replacement(CLASS_TESTS, 2):
        for subject, value_of in [(x, lambda v: v), (cons(y, x), lambda v: cons(0, v))]:
            j = hiding(one[0](x, one[1]), other[0](subject, other[1]))
            found = strictum.count(None, j("it"), engine=engine)
            witnessed = any(passes(v, *one) and passes(value_of(v), *other) for v in VALUES)
            assert found == witnessed or (found and one[0] is not typeo), (one, other, subject)


@both_engines
@pytest.mark.parametrize(("left", "right", "expected"), [(str, int, 0), (Left, Right, 1)])
def test_two_base_classes_need_a_common_subclass(left, right, expected, engine):
    j = hiding(isinstanceo(x, left), isinstanceo(x, right))
    assert strictum.count(None, j("it"), engine=engine) == expected


def test_a_pair_is_no_string():
    symbol = table(1, [], lambda j: [Rule("r", typeo(x, str), conclusion=j(x))])
    number = table(1, [], lambda j: [Rule("r", typeo(x, int), conclusion=j(x))])
    assert run(0, q, symbol(cons(q, r))) == run(0, q, symbol([q])) == ()
    assert run(0, q, symbol(q), number(q)) == ()
    for goals in permutations([symbol(q), eq(q, cons(r, var()))]):
        assert run(0, q, *goals) == ()


@both_engines
@pytest.mark.parametrize(("kind", "values"), [(type(None), 1), (bool, 2), (Colour, 3)])
def test_a_finite_class_has_only_so_many_different_values(kind, values, engine):
    for n in range(1, 5):
        letters = metas("_ " * n)
        j = hiding(*(typeo(v, kind) for v in letters), *(neq(*p) for p in combinations(letters, 2)))
        assert strictum.count(None, j("it"), engine=engine) == (n <= values)


def test_a_step_with_contradictory_constraints_does_not_check():
    j = hiding(typeo(x, str), typeo(x, int))
    assert strictum.check(Derivation("r", j("it"))) is not None


@both_engines
@pytest.mark.parametrize(
    "spellings",
    [
        [neq(x, y), neq(y, x), conde([neq(y, x)])],
        [neq((x, y), (1, 2)), neq((y, x), (2, 1)), neq((x, 2), (1, y))],
        [neq((x, y), (y, z)), neq((z, y), (x, x)), neq((x, x), (y, z))],
    ],
)
def test_a_disequality_has_one_spelling(spellings, engine):
    together = table(3, [], lambda j: [Rule("r", *spellings, conclusion=j(x, y, z))])
    apart = table(3, [], lambda j: [Rule("r", s, conclusion=j(x, y, z)) for s in spellings])
    for j in (together, apart):
        (answer,) = strictum.query(None, j(q, r, var()), engine=engine)
        assert len(answer["where"]) == 1
