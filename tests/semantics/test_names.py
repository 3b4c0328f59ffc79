"""A binder's variable is new in every search, and a rule shows the conditions this implies."""

import runpy
import warnings
from dataclasses import dataclass

import pytest
from calculus import Γ, A, Abs, Call, M, N, Tm, Var, scoped, x, y
from conftest import DATA, ROOT
from kanren import eq, lany, membero, reify, run, var
from kanren.constraints import neq

import strictum
from strictum import (
    Condition,
    Derivation,
    InputError,
    Judgment,
    Node,
    Operation,
    Rule,
    metas,
    unless,
)
from strictum.semantics import EMPTY, bind, free, lookup, not_free, parse, substitute, trace

a, b, c = map(Var, "abc")
n, E, P, R = metas("n E P R")
q, r = var(), var()

engines = pytest.mark.parametrize("engine", ["rules", "kanren"])
both_ways = pytest.mark.parametrize("has_modes", [True, False])
unstated = pytest.mark.filterwarnings("ignore:.* only applies if")


class Fn(Node, notation="fn({}). {}", binds={"xs": "body"}):
    xs: tuple[Var, ...]
    body: Tm


def term(text):
    return parse(Tm, text)


def table(*rules, mode=None):
    """Each rule is a function from the judgment to its premises and then its conclusion."""
    judgment = Judgment("j", "", [mode] if mode else [])
    written = [rule(judgment) for rule in rules]
    judgment.notation = " ".join(["{}"] * len(written[0][-1].arguments))
    judgment.define(*(Rule(f"r{at}", *w[:-1], conclusion=w[-1]) for at, w in enumerate(written)))
    return judgment


same = table(lambda j: [j(M, M)])


@engines
@both_ways
def test_the_variables_of_a_tuple_differ(engine, has_modes):
    first = table(lambda j: [j(Fn((x, y), x))], mode="+" * has_modes)
    counts = [strictum.count(None, first(Fn((a, b), body)), engine=engine) for body in (a, b, c)]
    assert counts == [1, 0, 0]


@engines
def test_a_hole_keeps_clear_of_a_variable_that_its_binder_repeats(engine):
    repeats = table(lambda j: [j(Fn((x, x), M))])
    (answer,) = strictum.query(None, repeats(Fn((a, b), q)), engine=engine)
    admits = [eq(q, answer[q]), *answer["where"]]
    assert [v for v in (a, b, c) if run(1, q, *admits, eq(q, v), same(a, a))] == [b, c]


@engines
@both_ways
def test_a_name_outside_its_variable_is_not_used_again(engine, has_modes):
    ok = table(
        lambda j: [lookup(Γ, n, A), j(Γ, Var(n))],
        lambda j: [unless(lookup(Γ, n, A)), j(bind(Γ, n, 0), M), j(Γ, Abs(Var(n), M))],
        lambda j: [j(Γ, M), j(Γ, N), j(Γ, Call(M, N))],
        mode="++" * has_modes,
    )
    for text in ("λx. λy. y", "λx. λx. x"):
        assert strictum.count(None, ok(EMPTY, term(text)), engine=engine) == 1
    assert strictum.falsify(None, Rule("", scoped(EMPTY, M), conclusion=ok(EMPTY, M)), tests=15)


@engines
@unstated
@pytest.mark.parametrize("text", ["λb. c b", "λa. c a"])
def test_an_inner_name_differs_from_one_that_comes_later(engine, text):
    anything = table(lambda j: [j(x, M)])
    inner = table(lambda j: [anything(x, N), j(Abs(x, N), P)])
    outer = table(lambda j: [inner(N, P), same(P, M), j(Abs(x, M), N)])
    found = list(strictum.derive(None, outer(term("λa. a c"), term(text)), engine=engine))
    assert len(found) == 1
    assert strictum.check(found) is None


@engines
@unstated
def test_each_use_of_an_open_answer_has_a_name_of_its_own(engine):
    """Both premises are one subgoal. The second gets the name of the first in its unknown."""
    wraps = table(lambda j: [same(M, N), j(Abs(x, M), Abs(x, N))])
    twice = table(
        lambda j: [wraps(Abs(x, M), P), wraps(M, N), same(P, Abs(x, N)), same(E, P), j(E, P)]
    )
    found = list(strictum.derive(None, twice(term("λa. λb. a b"), q), engine=engine))
    assert [each.conclusion.arguments[1] for each in found] == [term("λa. λb. a b")]
    assert strictum.check(found) is None


@engines
@both_ways
def test_an_unused_body_is_in_its_scope(engine, has_modes):
    for pattern, matched in [(Abs(x, Abs(x, M)), [0, 1]), (Abs(c, M), [1, 0])]:
        fits = table(lambda j, pattern=pattern: [j(pattern)], mode="+" * has_modes)
        terms = [term("λa. λb. a"), term("λa. λb. b c")]
        assert [strictum.count(None, fits(each), engine=engine) for each in terms] == matched


@dataclass(frozen=True)
class Sealed:
    inside: object


@engines
@both_ways
@unstated
@pytest.mark.parametrize(
    "holder",
    [lambda v: frozenset([v]), lambda v: {v: 0}, lambda v: v.name, Sealed],
    ids=["set", "key", "name", "object"],
)
def test_no_value_lets_a_variable_escape(engine, has_modes, holder):
    held = Operation("held({1})", {"-+": lambda variable: [(holder(variable),)]})
    leaks = table(lambda j: [j(Abs(x, M), held(M))], mode="+-" * has_modes)
    assert list(strictum.query(None, leaks(Abs(b, b), q), engine=engine)) == []
    assert list(strictum.query(None, leaks(Abs(b, c), q), engine=engine)) == [{q: holder(c)}]


def test_sets_and_keys_are_in_scope():
    assert Abs(a, {a, c}) == Abs(b, {b, c}) != Abs(b, {a, c})
    assert Abs(a, {a: 1, b: 2}) == Abs(c, {c: 1, b: 2}) != Abs(c, {c: 2, b: 1})
    assert substitute(c, a, ({a, b}, {a: b})) == ({b, c}, {c: b})
    assert free([frozenset([a]), {b: 0}, Sealed(c)]) == {a, b, c}
    with pytest.raises(InputError, match="in a Sealed cannot be bound"):
        Abs(a, Sealed(a))


@pytest.mark.parametrize(
    "choice", [eq(q, a), same(q, a), membero(q, [a])], ids=["eq", "table", "membero"]
)
def test_a_later_goal_may_choose_a_bound_name(choice):
    opens = same(Abs(b, Call(b, c)), Abs(q, r))
    assert run(0, r, choice, opens) == run(0, r, opens, choice) == (Call(a, c),)
    assert run(0, r, opens, eq(q, c)) == ()


def test_a_bound_name_that_nothing_chooses_is_an_ordinary_one():
    opens = same(Abs(b, Call(b, Var("x"))), Abs(q, r))
    (answer,) = strictum.query(None, opens)
    assert answer == {q: Var("x1"), r: Call(Var("x1"), Var("x"))}
    assert run(0, (q, r), opens) == ((answer[q], answer[r]),)
    assert run(0, q, opens, neq(q, answer[q])) != run(0, q, opens) != ()
    assert set(run(0, P, opens, same(substitute(c, q, r), P))) == {Call(c, Var("x"))}


@engines
def test_a_hole_for_a_bound_name_may_be_one_that_is_written(engine):
    assert list(strictum.query(None, same(Abs(b, b), Abs(q, a)), engine=engine)) == [{q: a}]
    chooses = table(lambda j: [j(Abs(x, x), c)])
    assert list(strictum.query(None, chooses(Abs(q, r), q), engine=engine)) == [{q: c, r: c}]


def test_two_bound_names_may_be_one_unless_that_captures():
    goals = [eq(q, a), eq(r, a)]
    assert run(0, P, same(term("λa. λb. b"), Abs(q, Abs(r, P))), *goals) == (a,)
    assert run(0, P, same(term("λa. λb. a"), Abs(q, Abs(r, P))), *goals) == ()


def test_reify_does_not_depend_on_who_holds_the_state():
    def states():
        return eq(r, a)(next(same(substitute(b, a, r), q)({})))

    held = next(states())
    assert reify(q, held) == reify(q, next(states())) == b


def test_a_binder_in_a_kanren_goal_is_the_rules():
    with pytest.warns(UserWarning, match="x is not free in M"):
        wraps = table(lambda j: [lany(eq(N, Abs(x, M))), j(M, N)])
    (answer,) = strictum.query(None, wraps(Var("x"), q))
    assert (answer[q], str(answer[q])) == (Abs(b, Var("x")), "λx1. x")
    replaces = table(lambda j: [lany(eq(N, substitute(b, a, M))), j(M, N)])
    assert list(strictum.query(None, replaces(a, q))) == [{q: b}]


def test_a_derivation_by_hand_needs_distinct_names():
    nested = table(lambda j: [same(x, y), j(Abs(x, Abs(y, x)))])
    premise = Derivation("r0", same(a, a))
    assert strictum.check(Derivation("r0", nested(term("λa. λb. b")), [premise])) is not None


def test_a_search_renames_nothing():
    step = table(
        lambda j: [j(Call(Abs(x, M), N), substitute(N, x, M))],
        lambda j: [j(M, N), j(Abs(x, M), Abs(x, N))],
        mode="+-",
    )
    given = term("λf. (λg. a) b")
    trace(step, given)
    run(0, Abs(q, r), same(given, Abs(q, r)))
    assert str(given) == "λf. (λg. a) b"


def test_free_in_a_rule_is_an_error():
    with pytest.raises(InputError, match="not_free"):
        free(M)


def test_not_free():
    assert run(0, q, not_free(a, q), membero(q, [a, b, Abs(a, a)])) == (b, Abs(b, b))
    assert run(0, q, membero(q, [a, b, c]), not_free(q, Abs(b, Call(a, b)))) == (b, c)
    assert run(0, q, not_free((a, b), Abs(a, q)), membero(q, [a, b, c])) == (a, c)
    with pytest.raises(InputError, match="is no variable"):
        not_free(Call(a, b), a)


def test_a_class_that_is_defined_again():
    class Exp(Node): ...

    def variables():
        class Name(Exp, variable=True, notation="{}"):
            name: str

        return Name

    old = variables()

    class Lam(Exp, notation="λ{}. {}", binds={"x": "body"}):
        x: old
        body: Exp

    new = variables()
    assert parse(Exp, "λx. x") == parse(Exp, "λy. y") == Lam(new("z"), new("z"))


# The conditions that a rule implies.

step = Judgment("step", "{} ⟶ {}", ["+-"])
η = Rule("η", conclusion=step(Abs(x, Call(M, x)), M))


def test_a_rule_prints_with_its_conditions():
    assert str(η).split()[:3] == ["x", "∉", "fv(M)"]
    assert r"x\notin \mathrm{fv}(M)" in strictum.to_latex(η)
    assert "x &#8713; fv(M)" in strictum.to_html(η)


@pytest.mark.parametrize(
    "rule",
    [
        Rule("β", conclusion=step(Call(Abs(x, M), N), substitute(N, x, M))),
        Rule("ξ", step(M, P), conclusion=step(Call(Abs(x, M), N), Call(Abs(x, P), N))),
        scoped.rule("abs"),
    ],
    ids=lambda rule: rule.name,
)
def test_idle_and_usual_conditions_do_not_print(rule):
    assert "∉" not in str(rule)


def test_a_suspect_condition_gets_a_warning_unless_it_is_stated():
    with pytest.warns(UserWarning, match=r"rule η of step .* add the premise not_free\(x, M\)"):
        step.define(η)
    with warnings.catch_warnings(action="error"):
        step.define(stated := Rule("η", not_free(x, M), conclusion=η.conclusion))
    assert str(stated).count("∉") == 1


def test_a_hole_under_a_binder_gets_a_warning():
    with pytest.warns(UserWarning, match="x is not free in R"):
        table(
            lambda j: [j(R, "hole", R)],
            lambda j: [j(M, E, R), j(Abs(x, M), Abs(x, E), R)],
            mode="+--",
        )


def test_a_variable_that_a_premise_computes():
    occurs = Condition("{} ∈ fv({})", {"-+": lambda term: [(v,) for v in free(term)]})
    with pytest.warns(UserWarning, match=r"bind x around substitute\(x, y, …\)"):
        table(lambda j: [occurs(x, M), j(M, Abs(x, M))], mode="+-")
    with warnings.catch_warnings(action="error"):
        closes = table(lambda j: [occurs(y, M), j(M, Abs(x, substitute(x, y, M)))], mode="+-")
    assert run(0, q, closes(Call(a, a), q)) == (term("λx. x x"),)


@pytest.mark.parametrize("name", ["little_language", "system_f", "featherweight_java"])
def test_the_examples_get_no_warning(name):
    with warnings.catch_warnings(action="error"):
        example = runpy.run_path(ROOT / "docs" / "examples" / f"{name}.py")
        for (theorem, _), bug in example.get("bugs", {}).items():
            example["theorem_with"](bug, theorem)


@pytest.mark.parametrize(
    ("model", "bug", "condition"),
    [
        ("constructions", "result not substituted", "x, B"),
        ("pi", "close drops ν", "x, P′"),
        ("pi", "intrude has no side condition", "x, Q"),
    ],
)
def test_hidden_bugs_get_a_warning(model, bug, condition):
    with warnings.catch_warnings(action="ignore"):
        with_bug = runpy.run_path(DATA / "models" / f"{model}.py")["with_bug"]
    with pytest.warns(UserWarning, match=rf"not_free\({condition}\)"):
        with_bug(bug)
