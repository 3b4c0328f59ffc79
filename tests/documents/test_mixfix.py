"""A class of nodes gives its own notation."""

import ast
import pickle
from random import Random

import pytest
from kanren import var

import strictum
from strictum import InputError, Judgment, Node, Rule, metas


class Minus(Node, notation="{} - {}", precedence=6, associativity="left"):
    left: object
    right: object


class Power(Node, notation="{base} ** {exponent}", precedence=8, associativity="right"):
    base: object
    exponent: object


class Equal(Node, notation="{} == {}", precedence=4):
    left: object
    right: object


class Abs(Node, notation="λ{}:{}. {}", precedence=0):
    name: object
    type: object
    body: object


class Length(Node, notation="|{}|"):
    of: object


class Plain(Minus):
    pass


@pytest.mark.parametrize(
    ("term", "text"),
    [
        (Minus(Minus(1, 2), Minus(3, 4)), "1 - 2 - (3 - 4)"),
        (Power(Power(1, 2), Power(3, 4)), "(1 ** 2) ** 3 ** 4"),
        (Equal(Equal(1, 2), Equal(3, 4)), "(1 == 2) == (3 == 4)"),
        (Abs("x", Equal(1, 2), Abs("y", "A", Minus("x", "y"))), "λx:1 == 2. λy:A. x - y"),
        (Minus(Abs("x", "A", "x"), Length(Minus(1, 2))), "(λx:A. x) - |1 - 2|"),
        (Plain(1, Minus(2, 3)), "Plain(1, 2 - 3)"),
    ],
)
def test_parentheses_stand_where_they_are_needed(term, text):
    assert repr(term) == text
    assert pickle.loads(pickle.dumps(term)) is term


def test_python_reads_back_the_same_tree():
    def drawn(random, depth):
        if not depth or random.random() < 0.2:
            return random.randrange(10)
        return random.choice([Minus, Power])(drawn(random, depth - 1), drawn(random, depth - 1))

    def read(tree):
        if isinstance(tree, ast.Constant):
            return tree.value
        return {ast.Sub: Minus, ast.Pow: Power}[type(tree.op)](read(tree.left), read(tree.right))

    for seed in range(200):
        term = drawn(Random(seed), 4)
        assert read(ast.parse(repr(term), mode="eval").body) == term


def test_it_is_used_in_every_format():
    x, A = metas("x A")
    closed = Judgment("closed", "{} closed")
    closed.define(Rule("id", conclusion=closed(Abs(x, A, x))))
    (derivation,) = strictum.derive(None, closed(Abs("<b>", "A", "<b>")))
    assert "λ<b>:A. <b> closed" in repr(derivation)
    assert "&#955;&lt;b&gt;:A. &lt;b&gt; closed" in strictum.to_html([derivation])
    assert r"\lambda" in strictum.to_latex(closed)
    assert "λy:A. z" in strictum.why_not(None, closed(Abs("y", "A", "z")))
    assert repr(next(strictum.query(None, closed(Abs("y", "A", body := var()))))[body]) == "'y'"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"notation": "{} {} {}"}, "does not fit \\(left, right\\)"),
        ({"notation": "{middle}"}, "does not fit"),
        ({"notation": "{left!r}"}, "does not fit"),
        ({"notation": 3}, "does not fit"),
        ({"precedence": 3}, "has no notation"),
        ({"notation": "{} {}", "precedence": "high"}, "a precedence is a number"),
        ({"notation": "{} {}", "associativity": "both"}, "left, right or none"),
    ],
)
def test_a_mistake_is_refused_with_the_class(options, message):
    with pytest.raises(InputError, match=f"Wrong.*{message}"):

        class Wrong(Node, **options):
            left: object
            right: object
