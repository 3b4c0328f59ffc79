"""Conjectures: what refutes them, what does not, and how small a counterexample is."""

import pytest
from kanren import eq, lall, lany, membero
from kanren.constraints import neq

from benchmarks.models import CONS, HD, MODELS, NIL, TL, Call, Num
from strictum import Budget, InputError, Judgment, Node, Rule, falsify, metas, unless

l, m, n, k = metas("l m n k")  # noqa: E741


class S(Node):
    predecessor: object


def numeral(value):
    return S(numeral(value - 1)) if value else 0


nat, less = Judgment("nat", "{} nat", ["+"]), Judgment("less", "{} < {}", ["++"])
plus, endless = Judgment("plus", "{} + {} = {}", ["++-"]), Judgment("endless", "{} grows")
nat.define(Rule("0", conclusion=nat(0)), Rule("S", nat(n), conclusion=nat(S(n))))
less.define(
    Rule("0", nat(n), conclusion=less(0, S(n))), Rule("S", less(m, n), conclusion=less(S(m), S(n)))
)
plus.define(
    Rule("0", nat(n), conclusion=plus(0, n, n)),
    Rule("S", plus(l, m, n), conclusion=plus(S(l), m, S(n))),
)
endless.define(Rule("up", endless(S(n)), conclusion=endless(n)))


@pytest.mark.parametrize(
    ("premises", "conclusion"),
    [
        ([plus(l, m, n)], plus(m, l, n)),
        ([nat(l), nat(m)], plus(l, m, k)),
        ([plus(l, m, n), plus(l, m, k)], eq(n, k)),
        ([nat(m), nat(n)], lany(less(m, n), eq(m, n), less(n, m))),
        ([less(m, n)], unless(less(n, m))),
        ([nat(m), nat(n), neq(m, n), unless(less(m, n))], less(n, m)),
        ([less(m, n)], lall(plus(m, k, n), less(0, k))),
    ],
)
def test_a_truth_survives(premises, conclusion):
    outcome = falsify(None, Rule("true", *premises, conclusion=conclusion), tests=40)
    assert (outcome.verdict, outcome.tests, outcome.counterexample) == ("survived", 40, None)
    assert sum(outcome.sizes.values()) == 40
    assert max(outcome.sizes) > 8


@pytest.mark.parametrize(
    ("premises", "conclusion", "smallest"),
    [
        ([plus(l, m, n)], less(l, n), {l: 0, m: 0, n: 0}),
        ([nat(m), nat(n)], lany(less(m, n), less(n, m)), {m: 0, n: 0}),
        ([less(m, n)], eq(S(m), n), {m: 0, n: 2}),
        ([less(m, n)], unless(plus(m, m, n)), {m: 1, n: 2}),
        ([nat(n)], plus(k, k, n), {n: 1}),
    ],
)
def test_the_smallest_counterexample_is_found(premises, conclusion, smallest):
    outcome = falsify(None, Rule("false", *premises, conclusion=conclusion))
    assert outcome.verdict == "refuted"
    assert outcome.counterexample == {letter: numeral(v) for letter, v in smallest.items()}


@pytest.mark.parametrize("seed", range(4))
def test_a_large_counterexample_is_shrunk_and_its_premises_still_hold(seed):
    conjecture = Rule("small", nat(k), nat(l), less(m, n), conclusion=less(m, numeral(9)))
    found = falsify(None, conjecture, seed=seed).counterexample
    assert found == {k: 0, l: 0, m: numeral(9), n: numeral(10)}


def test_it_shows_why_the_conclusion_fails():
    assert repr(falsify(None, Rule("r", nat(n), conclusion=less(n, S(0))))).splitlines()[1:4] == [
        "  n = S(0)",
        "  the conclusion fails: S(0) < S(0)",
        "  this premise of S fails: 0 < 0",
    ]


def test_a_search_that_was_cut_off_refutes_nothing():
    budget = Budget(steps=110_000)
    outcome = falsify(None, Rule("r", nat(n), conclusion=endless(n)), budget=budget)
    assert (outcome.verdict, outcome.tests, outcome.counterexample) == ("untested", 0, None)
    assert outcome.undecided > 0
    assert "cut off" in outcome.reason


def test_premises_that_never_hold_test_nothing():
    outcome = falsify(None, Rule("r", less(n, 0), conclusion=eq(0, 1)))
    assert (outcome.verdict, outcome.reason) == ("untested", "the premises never hold")
    outcome = falsify(None, Rule("r", less(n, n), conclusion=eq(0, 1)), budget=Budget(steps=50_000))
    assert outcome.verdict == "untested"
    assert "before the premises were seen to hold" in outcome.reason


def test_it_counts_distinct_cases_and_names_the_rules_that_never_fired():
    outcome = falsify(None, Rule("r", membero(n, (0, 0, S(0))), conclusion=plus(0, n, n)))
    assert (outcome.tests, outcome.reason) == (2, "there are no other cases")
    assert outcome.unfired == ()  # No value of n makes plus(0, n, n) an instance of S.
    outcome = falsify(None, Rule("r", membero(n, (0,)), conclusion=plus(n, 0, n)))
    assert outcome.unfired == (plus.rule("S"), nat.rule("S"))
    assert repr(outcome).splitlines()[0].endswith("; never fired: S of plus, S of nat")


def test_bad_arguments_are_refused():
    with pytest.raises(InputError, match="a conjecture is a Rule"):
        falsify(None, nat(0))
    with pytest.raises(InputError, match="tests is a whole number"):
        falsify(None, Rule("r", conclusion=nat(0)), tests=0)


# The smallest terms that show these bugs, by Redex's benchmark.
PAIR = Call(Call(CONS, Num(0)), NIL)
SMALLEST = {1: Call(HD, Num(0)), 2: PAIR, 3: Call(HD, Num(0)), 5: Call(TL, PAIR), 6: Call(HD, PAIR)}
SLOW = {("stlc+lists", 4), ("delim-cont", 2), ("delim-cont", 3)}  # The benchmarks look for these.
BUGS = [(name, bug) for name, (_, bugs) in MODELS.items() for bug in range(1, bugs + 1)]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "bug"), [pair for pair in BUGS if pair not in SLOW])
def test_a_bug_of_a_model_is_found(name, bug):
    outcome = falsify(None, MODELS[name][0](bug))
    assert outcome.verdict == "refuted"
    if name == "stlc+lists" and bug in SMALLEST:
        assert SMALLEST[bug] in outcome.counterexample.values()


@pytest.mark.slow
@pytest.mark.parametrize("name", MODELS)
def test_the_right_model_survives(name):
    assert falsify(None, MODELS[name][0](0), tests=150).verdict == "survived"


@pytest.mark.slow
def test_a_search_among_few_cases_ends():
    """Each random case is found at once, and none is new."""
    (x,), few, endless = metas("x"), Judgment("few", "{}"), Judgment("endless", "{}")
    few.define(Rule("one", conclusion=few(1)), Rule("two", conclusion=few(2)))
    endless.define(Rule("on", endless((x,)), conclusion=endless(x)))
    assert falsify(None, Rule("c", few(x), conclusion=endless(x))).verdict == "untested"
