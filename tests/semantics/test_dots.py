"""Dots in tuples and after premises, and the side conditions that go with them."""

import pickle
from itertools import islice

import pytest
from kanren import eq, membero, run, var
from kanren.constraints import neq

import strictum
from strictum import InputError, Judgment, Node, Rule, falsify, metas, query, unless, vary
from strictum.semantics import EMPTY, bind, distinct, join, lookup, member, parse, substitute

ENGINES = pytest.mark.parametrize("engine", ["rules", "kanren"])

Γ, Δ, a, b, n, t, T, x, Q = metas("Γ Δ a b n t T x Q")
ai, bi, li, ti, Ti, xi, Δi, aj, aij = metas("aᵢ bᵢ lᵢ tᵢ Tᵢ xᵢ Δᵢ aⱼ aᵢⱼ")


def table(modes, *premises, conclusion):
    """A judgment with one rule."""
    judgment = Judgment("table", " ".join(["{}"] * len(conclusion)), modes)
    judgment.define(Rule("r", *premises, conclusion=judgment(*conclusion)))
    return judgment


def answers(goal, engine="rules", most=20):
    return [each[Q] for each in islice(query(None, goal, engine=engine), most)]


double = Judgment("double", "2 × {} = {}", ["+-", "-+"])
double.define(*(Rule(f"of {k}", conclusion=double(k, 2 * k)) for k in range(5)))
doubles = table(["+-", "-+"], double(ai, bi), ..., conclusion=((ai, ...), (bi, ...)))


@ENGINES
def test_a_premise_for_each_i_runs_in_every_direction(engine):
    assert answers(doubles((1, 2), Q), engine) == [(2, 4)]
    assert answers(doubles(Q, (6, 0)), engine) == [(3, 0)]
    assert answers(doubles((1, Q), (2, 8)), engine) == [4]
    assert answers(doubles((1, 2), (Q,)), engine) == []
    assert set(answers(doubles(Q, Q), engine, 3)) == {(), (0,), (0, 0)}


@ENGINES
@pytest.mark.parametrize("modes", [["+-"], []])
def test_dots_in_the_middle(engine, modes):
    one = table(modes, double(a, b), conclusion=((ai, ..., a, aj, ...), (ai, ..., b, aj, ...)))
    assert set(answers(one((1, 9, 2), Q), engine)) == {(2, 9, 2), (1, 9, 4)}
    assert set(answers(one(Q, (2, 3, 4)), engine)) == {(1, 3, 4), (2, 3, 2)}


def test_what_has_one_index_has_one_length():
    same = table(["++"], conclusion=((ai, ...), (bi, ...)))
    assert [bool(run(1, Q, same((1, 2), right))) for right in ((3,), (3, 4))] == [False, True]
    halves = table(["+-"], conclusion=((ai, ..., bi, ...), ((ai, bi), ...)))
    assert answers(halves((1, 2, 3, 4), Q)) == [((1, 3), (2, 4))]
    assert answers(halves((1, 2, 3), Q)) == []


def test_a_tuple_can_go_through_another_premise_between_two_dots():
    pairs = ((ai, xi), ...), ((xi, bi), ...)
    both = table(["+-", "-+"], doubles((ai, ...), (bi, ...)), conclusion=pairs)
    assert both.planned_modes == ["+-", "-+"]
    assert answers(both(((1, "u"), (2, "v")), Q)) == [(("u", 2), ("v", 4))]


@ENGINES
def test_dots_within_dots(engine):
    rows = ((ai, (aij, ...)), ...)
    flat = table(["+-"], conclusion=(rows, join((), ((ai, aij), ...), ...)))
    assert answers(flat((("u", (1, 2)), ("v", ()), ("w", (3,))), Q), engine) == [
        (("u", 1), ("u", 2), ("w", 3))
    ]
    apart = table(["++"], neq(ai, aj), ..., ..., conclusion=((ai, ...), (aj, ...)))
    assert [bool(run(1, Q, apart((1, 2), other))) for other in ((3, 4), (3, 2))] == [True, False]


def test_a_negation_and_a_kanren_goal_for_each_i():
    odd = table([], membero(ai, (1, 2, 3)), ..., unless(double(n, ai)), ..., conclusion=[(ai, ...)])
    assert sorted(answers(odd((1, Q)))) == [1, 3]
    no_pairs = table(["+"], unless(eq(t, ((ai, bi), ...))), conclusion=[t])
    assert [bool(run(1, Q, no_pairs(each))) for each in (((1, 2),), ((1, 2), 3))] == [False, True]


class Tm(Node): ...


class Var(Tm, variable=True, notation="{}"):
    name: str


class Num(Tm, notation="{}"):
    value: int


class Branch(Node, notation="{}:{} ⇒ {}", binds={"x": "body"}):
    x: Var
    type: str
    body: Tm


class Case(Tm, notation="case {{{}}}"):
    branches: tuple[Branch, ...]


of = Judgment("typing", "{} ⊢ {} : {}", ["++-"])
of.define(
    Rule("var", lookup(Γ, Var(x), T), conclusion=of(Γ, Var(x), T)),
    Rule("num", conclusion=of(Γ, Num(n), "int")),
    Rule(
        "case",
        of(bind(Γ, xi, Ti), ti, T),
        ...,
        conclusion=of(Γ, Case((Branch(xi, Ti, ti), ...)), T),
    ),
)


@ENGINES
def test_a_binder_in_each_item(engine):
    assert answers(of(EMPTY, parse(Tm, "case {x:int ⇒ x, y:bool ⇒ 1}"), Q), engine) == ["int"]
    assert answers(of(EMPTY, parse(Tm, "case {x:bool ⇒ x, y:bool ⇒ 1}"), Q), engine) == []


@ENGINES
def test_a_binder_within_dots_may_have_the_variables_of_one_outside(engine):
    class Def(Node):
        f: Var
        value: Tm

    class LetRec(Tm, binds={"defs": ("defs", "body")}):
        defs: tuple[Def, ...]
        body: Tm

    defs = (Def(xi, ti), ...)
    unfolded = substitute((LetRec(defs, ti), ...), (xi, ...), t)
    unfold = table(["+-"], conclusion=(LetRec(defs, t), unfolded))
    f, g, h = map(Var, "fgh")
    given = (Def(f, g), Def(g, h))
    assert answers(unfold(LetRec(given, f), Q), engine) == [LetRec(given, g)]
    spread = table(["+-"], conclusion=(Branch(x, a, (ti, ...)), (Branch(x, a, ti), ...)))
    assert answers(spread(Branch(f, "", (f, g)), Q), engine) == [
        (Branch(h, "", h), Branch(h, "", g))
    ]


def test_without_any_i_an_output_can_be_anything():
    assert run(0, Q, of(EMPTY, Case(()), Q), eq(Q, "any")) == ("any",)


def test_a_derivation_has_the_premises_in_the_written_order_and_nothing_else():
    twice = table(
        ["+-"], double(ai, bi), ..., double(0, n), double(bi, xi), ...,
        conclusion=((ai, ...), (xi, ...)),
    )  # fmt: skip
    (found,) = strictum.derive(None, twice((1, 2), Q))
    assert [step.rule.name for step in found.premises] == ["of 1", "of 2", "of 0", "of 2", "of 4"]
    assert strictum.check(strictum.to_json(None, [found]), rules=twice) is None
    assert str(pickle.loads(pickle.dumps(found))) == str(found)
    shorter = strictum.Derivation("r", found.conclusion, found.premises[1:])
    assert strictum.check(shorter).premise == 1


def test_no_table_behind_dots_is_named():
    assert list(vary([doubles])) == ["table", "double"]
    outcome = falsify(None, Rule("c", doubles((1,), Q), conclusion=eq(Q, (2,))))
    assert {rule.name for rule in outcome.unfired} <= {f"of {k}" for k in range(5)}


def test_a_variation_reaches_the_repeated_premise():
    varied = vary(doubles, replace=Rule("of 1", conclusion=double(1, 3)))
    assert answers(varied((1, 2), Q)) == [(3, 4)]
    assert str(varied) == str(doubles)
    more = vary(doubles, add=Rule("same", conclusion=doubles((ai, ...), (ai, ...))))
    assert set(answers(more((1,), Q))) == {(1,), (2,)}


def test_rules_are_typeset_with_dots():
    rule = Rule("r", double(ai, bi), ..., conclusion=doubles((ai, ..., a, aj, ...), (bi, ...)))
    assert [line.strip() for line in str(rule).splitlines()[::2]] == [
        "2 × a₁ = b₁  ⋯  2 × aₙ = bₙ",
        "(a₁, …, aₙ, a, a₁, …, aₘ) (b₁, …, bₙ)",
    ]
    assert r"(b_{1},\ldots ,b_{n})" in strictum.to_latex(rule)
    assert "b<sub>1</sub>, &#8230;, b<sub>n</sub>" in strictum.to_html(rule)


def test_why_not_names_the_premise_or_the_tuples():
    assert "this premise of r fails: 2 × 7 = _" in strictum.why_not(None, doubles((1, 7), Q))
    same = table(["++"], conclusion=((ai, ...), (bi, ...)))
    assert "r would need: (a₁, …, aₙ) = () and (b₁, …, bₙ) = (3,)" in strictum.why_not(
        None, same((1,), (2, 3))
    )


def test_a_conjecture_with_dots():
    forth = doubles((ai, ...), (bi, ...))
    assert falsify(None, Rule("c", forth, conclusion=doubles((ai, ...), (bi, ...))), tests=50)
    assert falsify(None, Rule("c", forth, conclusion=doubles((xi, ...), (bi, ...))), tests=50)
    outcome = falsify(None, Rule("c", double(ai, bi), ..., conclusion=distinct((bi, ...))))
    assert outcome.counterexample == {ai: (0, 0), bi: (0, 0)}
    assert "the conclusion fails: 0, 0 distinct" in str(outcome)


@ENGINES
def test_join_puts_together_and_takes_apart(engine):
    one, two = bind(EMPTY, "a", 1), bind(EMPTY, "b", 2)
    both = table(["++-", "--+"], conclusion=(Γ, Δ, join(Γ, Δ)))
    assert answers(both(one, two, Q), engine) == [bind(one, "b", 2)] == [join(one, two)]
    assert set(answers(both(Q, Δ, join(one, two)), engine)) == {EMPTY, one, join(one, two)}
    assert answers(both((1,), Q, (1, 2)), engine) == [(2,)]
    zipped = table(["++-"], conclusion=((ai, ...), (bi, ...), join(bind(EMPTY, ai, bi), ...)))
    assert answers(zipped(("a", "b"), (1, 2), Q), engine) == [join(one, two)]
    assert answers(zipped((), (), Q), engine) == [EMPTY]
    with pytest.raises(InputError, match=r"join\(\(\), aᵢ, ...\)"):
        join(EMPTY, (1,))


def test_distinct_and_member_take_unknowns():
    unknown = var()
    assert run(0, unknown, distinct((1, unknown)), membero(unknown, (1, 2))) == (2,)
    assert run(0, unknown, member((unknown, 2), (("a", 1), ("b", 2)))) == ("b",)
    assert run(0, unknown, member(2, (1, unknown))) == (2,)
    with pytest.raises(InputError, match="distinct takes a tuple"):
        run(0, unknown, distinct([1, 2]))


@pytest.mark.parametrize(
    ("premises", "conclusion", "advice"),
    [
        ([double(ai, bi)], [(ai, ...)], r"premise 1: aᵢ varies, so write \.\.\. after the premise"),
        ([], [(ai, ...), ai], r"conclusion: aᵢ varies, .* \(aᵢ, \.\.\.\)"),
        ([], [(a, ...)], "nothing varies in the item .* ends in ᵢ, ⱼ or ₖ"),
        ([double(a, b), ...], [a], "nothing is left to vary"),
        ([..., double(a, b)], [a], "after the premise that it repeats"),
        ([], [(..., ai)], "dots follow an item"),
        ([], [(aij, ..., ...)], r"write join\(\(\)"),
        ([double(ai, bi), ...], [a], "no tuple says how often to repeat"),
        ([membero(a, (ai, ...))], [a], "make it a judgment"),
        ([], [(Branch(x, a, ti), ...), x], "write xᵢ there"),
    ],
)
def test_bad_dots_get_advice(premises, conclusion, advice):
    with pytest.raises(InputError, match=advice):
        table([], *premises, conclusion=conclusion)


def test_a_mode_error_speaks_of_the_rule_as_it_is_written():
    with pytest.raises(InputError, match="nothing computes bᵢ for the conclusion"):
        table(["+-"], conclusion=((ai, ...), (bi, ...)))


def test_dots_that_repeat_nothing_get_a_warning():
    with pytest.warns(UserWarning, match="in a query"):
        list(query(None, doubles((ai, ...), Q)))
    with pytest.warns(UserWarning, match="nothing before it varies"):
        Case((Branch(Var("x"), "int", Num(1)), ...))
