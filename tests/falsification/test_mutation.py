"""Cases by mutation, on a calculus with subtyping. The oracle is a plain type checker."""

import runpy
from random import Random

import pytest
from conftest import DATA
from kanren import eq, lall, lany, membero

import strictum
from strictum import Budget, Condition, Judgment, Node, Rule, falsify, metas, unless, vary
from strictum.core.budget import Meter
from strictum.falsification.conclusions import Conclusion
from strictum.falsification.forwards import Forwards
from strictum.falsification.fuzzer import Fuzzer
from strictum.relational.language.embedding import conclusion_of, goals_of, metas_of
from strictum.semantics import EMPTY, bind, free, lookup, substitute

Γ, x, A, B, C, D, M, N, L = metas("Γ x A B C D M N L")


class Ty(Node): ...


class Top(Ty, notation="Top"): ...


class Unit(Ty, notation="Unit"): ...


class Fun(Ty, notation="{} → {}", associativity="right"):
    domain: Ty
    codomain: Ty


class Tm(Node): ...


class Star(Tm, notation="unit"): ...


class Var(Tm, variable=True, notation="{}"):
    name: str


class Abs(Tm, notation="λ{}:{}. {}", binds={"x": "body"}):
    x: Var
    type: Ty
    body: Tm


class Call(Tm, notation="{} {}", precedence=9, associativity="left"):
    function: Tm
    argument: Tm


class Twice(Tm, notation="twice {} {}", precedence=9):
    """Only a variable can stand in its first field."""

    function: Var
    argument: Tm


sub = Judgment("subtyping", "{} <: {}", ["++"])
sub.define(
    Rule("top", conclusion=sub(A, Top())),
    Rule("unit", conclusion=sub(Unit(), Unit())),
    Rule("→", sub(C, A), sub(B, D), conclusion=sub(Fun(A, B), Fun(C, D))),
)
of = Judgment("typing", "{} ⊢ {} : {}", ["++-"])
of.define(
    Rule("star", conclusion=of(Γ, Star(), Unit())),
    Rule("var", lookup(Γ, x, A), conclusion=of(Γ, x, A)),
    Rule("abs", of(bind(Γ, x, A), M, B), conclusion=of(Γ, Abs(x, A, M), Fun(A, B))),
    Rule("call", of(Γ, M, Fun(A, B)), of(Γ, N, C), sub(C, A), conclusion=of(Γ, Call(M, N), B)),
)
step = Judgment("step", "{} ⟶ {}", ["+-"])
step.define(
    Rule("β", conclusion=step(Call(Abs(x, A, M), N), substitute(N, x, M))),
    Rule("left", step(M, L), conclusion=step(Call(M, N), Call(L, N))),
)
COVARIANT = Rule("→", sub(A, C), sub(B, D), conclusion=sub(Fun(A, B), Fun(C, D)))


def preservation(of=of, sub=sub):
    kept = lall(of(EMPTY, N, B), sub(B, A))
    return Rule("preservation", of(EMPTY, M, A), step(M, N), conclusion=kept)


def is_below(low, high, flipped):
    if type(low) is type(high) is Fun:
        domains = (low.domain, high.domain) if flipped else (high.domain, low.domain)
        return is_below(*domains, flipped) and is_below(low.codomain, high.codomain, flipped)
    return high in (Top(), low)


def type_of(term, context=None, flipped=False):
    context = context or {}
    match term:
        case Abs(variable, domain, body):
            result = type_of(body, context | {variable: domain}, flipped)
            return result and Fun(domain, result)
        case Call(function, argument):
            arrow, given = (type_of(part, context, flipped) for part in (function, argument))
            fits = type(arrow) is Fun and given and is_below(given, arrow.domain, flipped)
            return arrow.codomain if fits else None
    return Unit() if term == Star() else context.get(term)


def forwards_of(rule):
    names = tuple(dict.fromkeys(v for premise in goals_of(rule) for v in metas_of(premise)))
    return Forwards.of(None, goals_of(rule), names)


def bred(rule, inputs=600, seed=0):
    """The cases of mutation alone, each with whether its conclusion was seen to hold."""
    forwards, goals = forwards_of(rule), [*goals_of(rule), conclusion_of(rule)]
    moded = Conclusion(None, goals[-1], forwards.metas).moded
    fuzzer = Fuzzer(forwards, moded, goals, [*of.rules, *step.rules], Random(seed))
    with Meter(Budget()).running():
        found = [case for _ in range(inputs) for case in fuzzer.next_cases()]
    return [(dict(zip(forwards.metas, c.values, strict=True)), c.holds) for c in found]


def test_each_case_is_right():
    tables = vary([of], replace=[COVARIANT])
    cases = bred(preservation(tables["typing"], tables["subtyping"]), inputs=1500)
    assert len(cases) > 100
    for case, holds in cases:
        after = type_of(case[N], flipped=True)
        assert type_of(case[M], flipped=True) == case[A]
        assert holds == bool(after and is_below(after, case[A], flipped=True))


def test_mutants_keep_their_sorts_and_scopes():
    def check(term):
        assert isinstance(term, Tm)
        match term:
            case Abs(_, annotation, body):
                assert isinstance(annotation, Ty)
                check(body)
            case Call(function, argument) | Twice(function, argument):
                assert type(term) is Call or type(function) is Var
                check(function), check(argument)
            case Var(name):
                assert type(name) is str

    cases = bred(Rule("any", step(M, N), conclusion=eq(M, M)))
    assert sum("twice" in str(case[M]) for case, _ in cases) > 20
    for case, _ in cases:
        check(case[M])


def test_a_premise_may_have_a_binder():
    inversion = Rule("", of(EMPTY, Abs(x, A, M), B), conclusion=of(bind(EMPTY, x, A), M, C))
    cases = bred(inversion)
    assert any(case[x] in free(case[M]) for case, _ in cases)
    for case, holds in cases:
        assert holds
        assert type_of(Abs(case[x], case[A], case[M])) == case[B]


def test_disjunctions_and_negations_run_forwards():
    is_value = lany(eq(M, Star()), eq(M, Abs(x, B, L)))
    cases = bred(Rule("progress", of(EMPTY, M, A), unless(step(M, N)), conclusion=is_value))
    assert {type(case[M]) for case, _ in cases} == {Star, Abs}
    assert all(holds for _, holds in cases)


def test_what_has_no_modes_is_left_to_the_descents():
    typing = vary(strictum.paper, drop=["Con"])["typing"]
    assert forwards_of(preservation()).inputs == (M,)
    assert forwards_of(Rule("", membero(M, [Star()]), conclusion=step(M, N))) is None
    assert forwards_of(Rule("", typing(Γ, B, C, M, A), conclusion=eq(M, M))) is None
    assert Conclusion(None, conclusion_of(Rule("", conclusion=membero(M, [0]))), (M,)).moded is None


def test_a_side_condition_need_not_expect_a_mutant():
    is_small = Condition("{} is small", {"+": lambda term: [()] * (term.function.size < 9)})
    cases = bred(Rule("", is_small(M), step(M, N), conclusion=eq(M, M)))
    assert {type(case[M]) for case, _ in cases} == {Call}


@pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in (1, 2))])
def test_a_covariant_arrow_falls_and_is_shrunk(seed):
    tables = vary([of], replace=[COVARIANT])
    outcome = falsify(None, preservation(tables["typing"], tables["subtyping"]), seed=seed)
    case = outcome.counterexample
    after = type_of(case[N], flipped=True)
    assert type_of(case[M], flipped=True) == case[A]
    assert not (after and is_below(after, case[A], flipped=True))
    assert case[M].size <= 12  # (λf:Top → Top. f) (λx:Unit. x) unit has 9 nodes.


def test_a_run_is_repeated_by_its_seed_and_has_the_cases_asked_for():
    first, second = (falsify(None, preservation(), tests=200) for _ in range(2))
    assert (first.verdict, first.tests + first.undecided) == ("survived", 200)
    assert first == second


@pytest.mark.slow
def test_a_default_run_goes_on_while_features_come_and_then_stops():
    outcome = falsify(None, Rule("", sub(A, B), conclusion=sub(A, A)))
    assert (outcome.verdict, outcome.reason) == ("survived", "")
    assert outcome.tests > 2000


def test_a_verdict_on_a_handful_of_cases_is_thin():
    first = str(falsify(None, preservation(), budget=Budget(steps=20_000))).splitlines()[0]
    assert "; that is thin, as the limit of 20000 steps was reached" in first
    assert "thin" not in str(falsify(None, preservation(), tests=5))
    assert "thin" not in str(falsify(None, Rule("", membero(M, [1, 2]), conclusion=eq(M, M))))


@pytest.mark.slow
@pytest.mark.parametrize("bug", ["covariant arrow", "body under the wrong bound"])
def test_deep_bugs_of_bounded_quantification(bug):
    model = runpy.run_path(str(DATA / "models" / "f_sub.py"))
    assert falsify(None, model["with_bug"](bug)).verdict == "refuted"
