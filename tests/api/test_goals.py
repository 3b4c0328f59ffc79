"""The judgments as kanren goals, and users' own tables."""

import subprocess
import sys
from itertools import islice

import pytest
from kanren import conde, eq, membero, run, var
from kanren.constraints import neq

import strictum
from strictum import App, Budget, Const, InputError, Judgment, Node, Rule, UndecidedError, metas


def test_run_infers_a_type(pairs):
    A = var()
    assert run(0, A, strictum.typing(pairs, "", "", "x : a", "c x", A)) == (
        strictum.parse_type(pairs, "a ->1 a"),
    )


def test_goals_compose_with_membero_neq_eq_and_conde(pairs):
    M, k = var(), var()
    strict_in_x = strictum.typing(pairs, "", "", "x : a", M, "a")
    assert run(0, M, membero(M, ["k", "x", "c k x"]), strict_in_x) == ("x", "c k x")

    x = strictum.Parameter("x")
    identity = strictum.typing(
        pairs, "", "", "", strictum.abstract("x", k, pairs.types[0], x), var()
    )
    assert set(run(0, k, identity)) == {"1", "u"}
    assert run(0, k, neq(k, "1"), identity) == run(0, k, identity, neq(k, "1")) == ("u",)

    either = conde([eq(M, x)], [strictum.canonical(pairs, "", "", "", M, "a")])
    assert set(run(2, M, either)) == {x, Const("k")}


def test_a_term_may_be_partly_known(pairs):
    N, c, k = var(), Const("c"), Const("k")
    M = App(App(c, k, "1"), N, "1")
    assert run(1, N, strictum.instance(pairs, "x : a", M, "E x^1", "a")) == (
        strictum.Parameter("x"),
    )


def test_contexts_are_sets(pairs):
    G, D = var(), var()
    goal = strictum.typing(pairs, G, "", D, "c x y", "a", context="x : a, y : a")
    assert len(run(0, G, goal)) == 4
    assert len(run(0, G, eq(D, strictum.parse_context(pairs, "y : a, x : a")), goal)) == 1
    assert len(run(0, G, goal, eq(D, strictum.parse_context(pairs, "y : a, x : a")))) == 1
    with pytest.raises(InputError, match="context is unknown"):
        run(0, G, strictum.typing(pairs, G, "", "", "k", "a"))


def test_results_feed_further_goals(lam):
    N, Q, pattern = var(), var(), r"lam \x. app E x"
    outside = strictum.complement(lam, "", pattern, N, "exp")
    assert len(run(0, N, outside)) == 6
    assert run(0, Q, outside, strictum.intersection(lam, "", N, pattern, Q, "exp")) == ()


class Succ(Node):
    predecessor: object


def number(n):
    return Succ(number(n - 1)) if n else "zero"


X, Y, Z = metas("x y z")
plus = Judgment("plus", "{} + {} = {}", modes=["++-"])
plus.define(
    Rule("zero", conclusion=plus("zero", Y, Y)),
    Rule("succ", plus(X, Y, Z), conclusion=plus(Succ(X), Y, Succ(Z))),
)


def test_an_own_table_runs_in_every_direction():
    a, b = var(), var()
    assert run(0, a, plus(number(2), number(1), a)) == (number(3),)
    assert set(run(0, (a, b), plus(a, b, number(2)))) == {
        (number(i), number(2 - i)) for i in range(3)
    }
    assert run(3, a, plus(a, "zero", a)) == tuple(map(number, range(3)))


def test_an_own_table_has_derivations_and_reasons():
    (derivation,) = strictum.derive(None, plus(number(1), "zero", var()))
    assert [derivation.rule.name, derivation.premises[0].rule.name] == ["succ", "zero"]
    reason = strictum.why_not(None, plus(Succ("oops"), "zero", var()))
    assert "this premise of succ fails: oops + zero" in reason


def test_unification_has_an_occurs_check():
    a = var()
    assert run(1, a, plus("zero", a, Succ(a))) == ()


def test_a_looping_rule_does_not_block_the_others():
    nat = Judgment("nat", "{} nat")
    nat.define(
        Rule("again", nat(X), conclusion=nat(X)),
        Rule("zero", conclusion=nat("zero")),
        Rule("succ", nat(X), conclusion=nat(Succ(X))),
    )
    n = var()
    assert run(3, n, nat(n).under(None, Budget(steps=200_000))) == tuple(map(number, range(3)))


def test_a_goal_that_depends_on_itself_ends():
    loop = Judgment("loop", "{}", modes=["+"])
    loop.define(Rule("again", loop(X), conclusion=loop(X)))
    assert run(0, (), loop("x")) == ()

    loop.define(Rule("base", conclusion=loop(X)), Rule("again", loop(X), conclusion=loop(X)))
    assert len(list(islice(strictum.derive(None, loop("x")), 3))) == 3
    with pytest.raises(UndecidedError, match="infinitely many"):
        strictum.count(None, loop("x"))


def test_an_error_in_a_part_names_that_part(lam):
    with pytest.raises(strictum.InputError, match=r"part 4 of the judgment:1:5: unknown name y"):
        run(1, var(), strictum.typing(lam, "", "", "", "app y", "exp"))
    with pytest.raises(strictum.InputError, match=r"^\?M: unknown name y"):
        strictum.query(lam, "|- app ?M : ?A", M=strictum.Parameter("y"))
    with pytest.raises(strictum.InputError, match=r"^\?M: expected a term, not exp"):
        strictum.query(lam, "|- ?M : ?A", M=strictum.Atom("exp"))


def test_the_text_of_a_part_cannot_reach_into_the_next(lam):
    with pytest.raises(strictum.InputError, match="expected the end of the input"):
        strictum.query(lam, "x : exp |- app ?M : exp", M="x) (x")


@pytest.mark.parametrize(
    ("source", "text"),
    [
        (
            "from strictum.calculus.syntax.types import *; v = Arrow(Atom('a'), U, Atom('b'))",
            "a →ᵘ b",
        ),
        ("from strictum.rules.typing import typing; v = typing.rules[0].conclusion", "⊢ c : A"),
    ],
)
def test_values_print_whatever_was_imported(source, text):
    command = [sys.executable, "-X", "utf8", "-c", f"{source}; print(v)"]
    assert text in subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
