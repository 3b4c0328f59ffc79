"""Reading what a term prints."""

from __future__ import annotations

import subprocess
import sys
from itertools import islice

import pytest
from kanren import var

from strictum import InputError, Judgment, Node, Rule, generate, metas
from strictum.semantics import parse


class Exp(Node): ...


class Name(Exp, variable=True, notation="{}"):
    name: str


class Number(Exp, notation="#{}"):
    value: int


class Minus(Exp, notation="{} - {}", precedence=6, associativity="left"):
    left: Exp
    right: Exp


class Power(Exp, notation="{} ** {}", precedence=8, associativity="right"):
    left: Exp
    right: Exp


class Less(Exp, notation="{} < {}", precedence=4):
    left: Exp
    right: Exp


class Call(Exp, notation="{}({})", precedence=9):
    function: Exp
    arguments: tuple[Exp, ...]


class Function(Exp, notation="\\{xs} -> {body}", binds={"xs": "body"}):
    xs: tuple[Name, ...]
    body: Exp


class If(Exp, notation="if {test} then {{{then}}}"):
    then: Exp
    test: Exp


class Plain(Exp):
    flag: bool | None
    pair: tuple[Label, int]


class Label(Node, notation="@{}"):
    text: str


def test_all_that_is_generated_reads_back():
    anything, (M,), term = Judgment("anything", "{}"), metas("M"), var()
    anything.define(Rule("r", conclusion=anything(Minus(M, Name("iffy")))))
    made = [a[term] for a in islice(generate(None, anything(term), size=12, seed=0), 120)]
    assert [parse(Exp, str(each)) for each in made] == made
    assert all(
        any(text in str(each) for each in made) for text in ("**", "<", "\\(", "if ", "Plain")
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a-b -c", Minus(Minus(Name("a"), Name("b")), Name("c"))),
        (" ( (a) **b**\n(#-1)) ", Power(Name("a"), Power(Name("b"), Number(-1)))),
        ("f()(é′)", Call(Call(Name("f"), ()), (Name("é′"),))),
        ("\\(a,)->a", Function((Name("b"),), Name("b"))),
        ("if(a)then{thence}", If(Name("thence"), Name("a"))),
        ("Plain(None,(@a,2))", Plain(None, (Label("a"), 2))),
    ],
)
def test_any_spacing_and_parentheses(text, expected):
    assert parse(Exp, text) == expected


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("a < b < c", "1:7", "expected"),
        ("(a - b", "1:7", "')'"),
        ("a -\n then", "2:2", "a name"),
        ("", "1:1", "a name"),
    ],
)
def test_a_text_without_a_reading(text, place, cause):
    with pytest.raises(InputError) as caught:
        parse(Exp, text)
    assert (str(caught.value.place), cause in caught.value.cause) == (f"term:{place}", True)


def test_a_text_with_two_readings():
    class Tm(Node): ...

    class Wrapped(Tm, notation="[{}]"):
        inner: Tm

    class Var(Tm, notation="{}"):
        name: str

    class Constant(Tm, notation="{}"):
        name: str

    with pytest.raises(InputError, match=r"1:3: this reads both as Constant\(a\) and as Var\(a\)"):
        parse(Tm, "[[a]]")


def test_a_form_that_comes_later_is_read():
    class Ty(Node): ...

    class Top(Ty, notation="⊤"): ...

    assert parse(Ty, "⊤") == Top()

    class List(Ty, notation="{} list"):
        item: Ty

    assert parse(Ty, "⊤ list list") == List(List(Top()))


def test_a_field_must_say_what_it_holds():
    class Box(Node, notation="[{}]"):
        item: object

    with pytest.raises(InputError, match="the field item of Box"):
        parse(Box, "[1]")


def test_nothing_else_loads_the_parser():
    script = "import sys, strictum.semantics; print({'lark', 'graphviz'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
