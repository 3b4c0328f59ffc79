"""`within` and `anywhere`, and conjectures on all terms of a sort."""

from itertools import islice

import pytest
from kanren import eq, lall, run
from kanren.constraints import isinstanceo

import strictum
from strictum import InputError, Judgment, Node, Rule, falsify, metas, query, unless, vary
from strictum.semantics import HOLE, anywhere, many, not_free, parse, substitute, trace, within


class Tm(Node): ...


class Var(Tm, variable=True, notation="{}"):
    name: str


class Lam(Tm, notation="λ{}. {}", binds={"x": "body"}):
    x: Var
    body: Tm


class App(Tm, notation="{} {}", precedence=9, associativity="left"):
    function: Tm
    argument: Tm


class Set(Tm, notation="[{} {} {}]"):
    label: str
    x: Var
    values: tuple[Tm, ...]


def tm(text):
    return parse(Tm, text)


x, y, n, m, L, M, N, P, V, Q = metas("x y n m L M N P V Q")
value = Judgment("value", "{} value", ["+"])
value.define(Rule("λ", conclusion=value(Lam(x, M))))
beta = Judgment("β", "{} ⟶ {}", ["+-"])
beta.define(Rule("β", conclusion=beta(App(Lam(x, M), N), substitute(N, x, M))))
by_value = within(beta, App(HOLE, N), (App(V, HOLE), value(V)))


def answers(goal, engine="rules", most=20):
    return {each[Q] for each in islice(query(None, goal, engine=engine), most)}


@pytest.mark.parametrize("engine", ["rules", "kanren"])
def test_within_only_steps_in_its_frames(engine):
    assert answers(by_value(tm("(λa. a) b ((λa. a) c)"), Q), engine) == {tm("b ((λa. a) c)")}
    assert answers(by_value(tm("λb. (λa. a) b"), Q), engine) == set()


@pytest.mark.parametrize("engine", ["rules", "kanren"])
def test_anywhere_goes_under_binders_and_into_tuples(engine):
    term = tm("λb. [l b ((λa. λb. a) b, (λa. a) c)]")
    expected = {tm("λb. [l b (λd. b, (λa. a) c)]"), tm("λb. [l b ((λa. λb. a) b, c)]")}
    assert answers(anywhere(beta)(term, Q), engine) == expected


def test_anywhere_runs_backwards_and_keeps_each_field_what_it_is_declared_as():
    wrap = Judgment("wrap", "{} ⟶ {}", ["+-", "-+"])
    wrap.define(Rule("twice", conclusion=wrap(M, App(M, M))))
    assert answers(anywhere(wrap)(Q, tm("λa. a a"))) == {tm("λa. a")}
    expected = {tm("([l a (b,)]) ([l a (b,)])"), tm("[l a (b b,)]")}
    assert answers(anywhere(wrap)(tm("[l a (b,)]"), Q)) == expected


def test_the_other_arguments_go_along():
    counted = Judgment("counted", "{}; {} ⟶ {}; {}", ["++--"])
    counted.define(Rule("tick", beta(M, N), conclusion=counted(n, M, ("tick", n), N)))
    for closure in (anywhere(counted, at=(1, 3)), within(counted, App(M, HOLE), at=(1, -1))):
        assert run(0, (m, N), closure(0, tm("f ((λa. a) b)"), m, N)) == ((("tick", 0), tm("f b")),)


def test_a_trace_names_the_rule_that_fired():
    for closure in (by_value, anywhere(beta)):
        assert str(trace(closure, tm("(λa. a) (λb. b) c"))).splitlines()[1:] == [
            "→ (λb. b) c   [β]",
            "→ c   [β]",
        ]


def test_a_derivation_has_the_premises_of_the_frames_and_the_step_in_the_hole():
    term = tm("(λd. c) ((λa. a) b) c")
    (found,) = strictum.derive(None, by_value(term, tm("(λd. c) b c")))
    assert [str(step.conclusion) for step in found.premises] == ["λd. c value", "(λa. a) b ⟶ b"]
    assert strictum.check(strictum.to_json(None, [found]), rules=by_value) is None
    assert strictum.check(strictum.Derivation(found.rule, found.conclusion, found.premises[1:]))


def test_a_variation_reaches_into_a_closure():
    drop = Rule("drop", conclusion=beta(App(Var("drop"), N), N))
    for closure in (by_value, anywhere(beta)):
        assert answers(vary(closure, add=drop)(tm("drop a b"), Q)) == {tm("a b")}


def test_within_is_typeset_as_a_grammar_and_one_rule():
    lines = [line.strip() for line in str(by_value).splitlines() if line]
    assert lines[1:5] == ["E ::= [·]", "| E N", "| V E   V value", "t ⟶ t′"]
    assert lines[-1] == "E[t] ⟶ E[t′]"


@pytest.mark.parametrize(
    ("mistake", "advice"),
    [
        (lambda: within(beta, App(M, N)), "frame 1 of within β: write a pattern around just one"),
        (lambda: within(beta, App(HOLE, HOLE)), "just one HOLE"),
        (lambda: within(beta, HOLE), "a pattern around"),
        (lambda: within(beta, App(HOLE, N), at=(0, 2)), "two places among the 2 arguments"),
        (lambda: anywhere(value), "two places among the 1 arguments"),
        (lambda: anywhere(beta(M, N)), "without its arguments"),
    ],
)
def test_mistakes(mistake, advice):
    with pytest.raises(InputError, match=advice):
        mistake()


def test_the_compatible_closure_is_not_deterministic():
    step = anywhere(beta)
    outcome = falsify(None, Rule("c", step(L, M), step(L, N), conclusion=eq(M, N)))
    assert len(answers(step(outcome.counterexample[L], Q))) > 1


def test_for_all_terms_of_a_sort():
    every = isinstanceo(x, Var), isinstanceo(M, Tm), isinstanceo(N, Tm)
    unused = Rule("c", *every, not_free(x, M), conclusion=eq(substitute(N, x, M), M))
    outcome = falsify(None, unused, tests=200)
    assert outcome.verdict == "survived"
    assert max(outcome.sizes) > 10
    outcome = falsify(None, Rule("c", *every, conclusion=eq(substitute(N, x, M), M)))
    assert outcome.counterexample[M] == outcome.counterexample[x]


def test_for_all_beside_other_premises():
    normal = isinstanceo(M, Tm), unless(anywhere(beta)(M, N))
    assert falsify(None, Rule("c", *normal, conclusion=unless(by_value(M, P))), tests=100)
    stuck = lall(isinstanceo(M, Lam)), unless(by_value(M, N))
    outcome = falsify(None, Rule("c", *stuck, conclusion=unless(anywhere(beta)(M, P))))
    assert outcome.verdict == "refuted"
    diamond = many(beta)(M, N), isinstanceo(N, App)
    assert falsify(None, Rule("c", *diamond, conclusion=value(N))).verdict == "refuted"


def test_a_finite_sort_is_gone_through():
    class Bit(Node): ...

    class Zero(Bit): ...

    class One(Bit): ...

    outcome = falsify(None, Rule("c", isinstanceo(M, Bit), conclusion=eq(M, M)))
    assert (outcome.tests, outcome.reason) == (2, "there are no other cases")
