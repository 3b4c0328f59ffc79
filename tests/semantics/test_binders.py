"""α-equality and substitution on values."""

import gc
import pickle
from random import Random

import pytest
from calculus import Abs, Call, Tm, Var, as_tree, built, mapped, named_term, nameless
from kanren import eq, run, var

from strictum import InputError, Node
from strictum.semantics import free, parse, substitute

x, y, z = map(Var, "xyz")


class Name(Node, variable=True, notation="'{}"):
    name: str


class Fix(Node, notation="fix {} ({}). {}", binds={"f": "body", "xs": "body"}):
    f: Var
    xs: tuple[Var, ...]
    body: object


class LetRec(Node, binds={"x": ("value", "body")}):
    x: Var
    value: object
    body: object
    outside: object


@pytest.mark.parametrize("seed", range(4))
def test_equality_is_that_of_indices(seed):
    random = Random(seed)
    trees = [named_term(random, random.randrange(4)) for _ in range(150)]
    pairs = [(built(tree), nameless(tree), tree) for tree in trees]
    variants = 0
    for one, expected, written in pairs:
        for other, theirs, as_written in pairs:
            assert (one == other) == (expected == theirs)
            assert hash(one) == hash(other) or one != other
            variants += one == other and written != as_written
    assert variants > 20


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_substitution_is_that_of_indices(seed):
    random = Random(seed)
    for _ in range(200):
        body, *values = (named_term(random, random.randrange(n)) for n in (9, 3, 3))
        names = random.sample("xyz", random.choice([1, 2]))
        put = dict(zip(names, map(nameless, values), strict=False))
        expected = mapped(nameless(body), lambda v, _, put=put: put.get(v, v))
        given = tuple(map(built, values))[: len(names)], tuple(map(Var, names))
        result = substitute(*(given if names[1:] else (g[0] for g in given)), built(body))
        assert nameless(as_tree(result)) == expected
        assert parse(Tm, str(result)) == result
        leaves = set()
        mapped(expected, lambda v, _, leaves=leaves: leaves.add(v))
        assert free(result) == {Var(v) for v in leaves if isinstance(v, str)}


def test_terms_print_with_the_names_that_were_written_last():
    first = Abs(x, Abs(y, Call(x, y)))
    assert str(first) == "λx. λy. x y"
    assert str(Abs(z, Abs(x, Call(z, x)))) == "λz. λx. z x"
    assert str(Abs(x, Abs(x, x))) == "λx. λx. x"
    assert str(substitute(y, x, Abs(y, Call(x, y)))) == "λy1. y y1"


def test_fields_agree_even_if_a_variant_is_written_between_them():
    term = Abs(x, Call(x, Call(x, z)))
    variable = term.x
    Abs(y, Call(y, Call(y, z)))
    assert Abs(variable, term.body) == term


def test_each_class_has_names_of_its_own():
    term = Abs(x, Call(x, Name("x")))
    assert (free(term), Name("x").size, term.size) == ({Name("x")}, 0, 2)
    assert substitute(x, Name("x"), term) == Abs(y, Call(y, x))


def test_several_variables_and_several_scopes():
    assert Fix(x, (y, z), (x, z)) == Fix(z, (x, y), (z, y)) != Fix(z, (x, y), (z, x))
    assert Fix(x, (y,), y) != Fix(x, (y, z), y)
    assert Fix(x, (x,), x) == Fix(y, (z,), z)
    assert str(
        substitute((y, z), (Var("a"), Var("b")), Fix(x, (y, z), (Var("a"), Var("b"), y)))
    ) == ("fix x (y1, z1). (y, z, y1)")
    assert LetRec(x, x, [x], x) == LetRec(y, y, [y], x) != LetRec(y, y, [y], y)
    assert substitute(z, x, LetRec(x, x, {"k": x}, [x])) == LetRec(y, y, {"k": y}, [z])


def test_deep_and_shared_terms():
    deep = shared = x
    for at in range(3000):
        deep = Abs(Var(f"v{at}"), deep)
    for _ in range(80):
        shared = Call(shared, shared)
    assert free(substitute(y, x, deep)) == free(substitute(y, x, shared)) == {y}
    assert str(Abs(x, deep)).endswith("λv0. x")


def test_a_dead_variable_gives_up_its_bit():
    kept = Call(x, y)
    for at in range(500):
        assert free(Call(kept, Var(f"n{at}"))) == {x, y, Var(f"n{at}")}
    gc.collect()
    assert free(kept) == {x, y}


def test_pickles():
    for term in (Abs(x, Abs(y, Call(x, z))), Fix(x, (), x), Abs(x, hole := var("body"))):
        assert pickle.loads(pickle.dumps(term)) == term
    assert run(1, pickle.loads(pickle.dumps(Abs(x, hole))), eq(hole, x)) == (Abs(y, y),)


def test_kanren_takes_a_binder_apart():
    name, body = var(), var()
    assert run(0, body, eq(Abs(x, body), Abs(y, Call(y, z)))) == (Call(x, z),)
    assert run(0, body, eq(Abs(z, body), Abs(y, Call(y, z)))) == ()
    assert run(0, Abs(name, body), eq(Abs(y, Call(z, y)), Abs(name, body))) == (Abs(y, Call(z, y)),)
    with pytest.raises(InputError, match="make it a rule's premise"):
        run(0, body, eq(Abs(x, body), Abs(y, name)))


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: Abs("x", x), "Abs binds a variable"),
        (lambda: substitute(y, "x", x), "replaces a variable"),
        (lambda: substitute((y,), (x, z), x), "one value for each"),
        (lambda: free(Abs(x, var())), "takes a value"),
        (lambda: type(Node)("L", (Node,), {}, binds={"x": "body"}), "L has no field x"),
        (lambda: type(Node)("L", (LetRec,), {}, binds={"body": "x"}), "both bind and be a scope"),
        (lambda: type(Node)("L", (LetRec,), {}, variable=True), "its one field is the name"),
    ],
)
def test_mistakes(mistake, message):
    with pytest.raises(InputError, match=message):
        mistake()
