"""A mistake in a table is refused where it is written, and never turns into an answer."""

from dataclasses import dataclass

import pytest
from kanren import eq, run, var
from kanren.constraints import neq
from tables import Box, is_even, plus, table, x, y, z

import strictum
from strictum import Condition, InputError, Judgment, Operation, Rule

q = var()


@dataclass(frozen=True)
class Unregistered:
    item: object


def rule(*premises, modes=("+-",)):
    return table(2, modes, lambda j: [Rule("r", *premises, conclusion=j(x, y))])


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: Judgment("j", "", ["+o"]), "judgment j: '\\+o' is no mode"),
        (lambda: Judgment("j", "", "+-"), "judgment j: give a list of modes"),
        (lambda: Judgment("j", "", ["+-", "+"]), "differ in length"),
        (lambda: Condition("{} odd", {"i": print}), "odd.*'i' is no mode"),
        (lambda: Condition("{} odd", {"+": [()]}), "a function for each mode"),
        (lambda: Condition("{} odd", print), "a function for each mode"),
        (lambda: rule(plus(x, y)), "rule r of j, premise 1: addition takes 3 arguments, not 2"),
        (lambda: rule(eq(x, y), is_even(x, y)), "premise 2: .*even.* takes 1 argument, not 2"),
        (lambda: rule(modes=["+"]), "rule r of j, conclusion: j takes 1 argument, not 2"),
        (lambda: rule(x != y), "rule r of j, premise 1: True is no goal"),
        (lambda: rule(plus), "premise 1: addition lacks its arguments"),
        (lambda: rule(eq), "premise 1: eq lacks its arguments"),
        (lambda: rule(eq(y, Operation("", {"-+": print})(x, x))), "premise 1: .* takes 2"),
        (rule, "rule r cannot run in mode \\+- of j: nothing computes y for the conc"),
        (lambda: rule(eq(x, y), plus(z, x, y)), "nothing computes z for premise 2"),
        (lambda: rule(neq(x, y)), "nothing computes y for premise 1"),
        (lambda: Rule(plus(0, 0, 0), conclusion=plus(0, 0, 0)), "starts with its name"),
        (lambda: Rule("r", conclusion=is_even), "rule r: its conclusion must be a judgment"),
        (lambda: Judgment("j", "").define(Rule("r", conclusion=eq(x, 1))), "not conclude j"),
        (lambda: Judgment("j", "").define(*plus.rules), "rule zero does not conclude j"),
        (lambda: rule(eq(y, Unregistered(Unregistered((x,))))), "variable inside a Unregistered"),
        (lambda: str(Judgment("j", "{} {}")(1)), "j: the notation .* does not fit"),
        (lambda: strictum.derive(None, is_even(2)), "has no rules"),
        (lambda: strictum.why_not(None, is_even(1)), "has no rules"),
        (lambda: strictum.vary(plus, add=[plus]), "varied by rules"),
        (lambda: Judgment("j", "").define([]), "defined by rules"),
        (
            lambda: table(1, [], lambda j: [Rule("a", conclusion=j(x)), Rule("b", conclusion=j())]),
            "rule b of j, conclusion: j takes 1 argument, not 0",
        ),
        (
            lambda: table(1, [], lambda j: [Rule("a", j(x, x), conclusion=j(x))]),
            "rule a of j, premise 1: j takes 1 argument, not 2",
        ),
    ],
)
def test_when_it_is_written(mistake, message):
    with pytest.raises(InputError, match=message):
        mistake()


def test_a_mode_that_cannot_run_leaves_the_others_working():
    with pytest.warns(UserWarning, match="mode -\\+ of j: nothing computes x"):
        j = rule(eq(y, 0), modes=["+-", "-+"])
    assert run(0, q, j(1, q)) == (0,)
    with pytest.raises(ValueError, match="rule r cannot run in mode -\\+"):
        run(0, q, j(q, 0))


@pytest.mark.parametrize("engine", ["rules", "kanren"])
@pytest.mark.parametrize("modes", [["++"], []])
@pytest.mark.parametrize("result", [[False], [True], True, False, None, "", [(1,)], iter([0] * 9)])
def test_a_condition_of_the_wrong_shape(result, modes, engine):
    j = rule(is_even(x), Condition("{} ok", {"+": lambda _: result})(y), modes=modes)
    with pytest.raises(InputError, match=r"rule r of j, premise 2: .* ok.* must return a list"):
        strictum.count(None, j(0, 0), engine=engine)


def test_a_condition_that_leaves_an_output_unknown():
    j = rule(Condition("{} {}", {"+-": lambda _: [(Box(var()),)]})(x, y))
    with pytest.raises(InputError, match=r"premise 1: .* holds an unknown"):
        run(0, q, j(0, q))


@pytest.mark.parametrize("result", [True, None, {}, [False]])
def test_a_function_that_is_no_goal(result):
    with pytest.raises(InputError, match="rule r of j, premise 1"):
        run(0, q, rule(lambda state: result)(0, q))


@pytest.mark.parametrize("engine", ["rules", "kanren"])
@pytest.mark.parametrize("modes", [["+"], []])
def test_a_judgment_without_a_table(modes, engine):
    forgotten = Judgment("forgotten", "{}", modes)
    with pytest.raises(InputError, match="forgotten has no table"):
        strictum.count(None, forgotten(1), engine=engine)
    with pytest.raises(InputError, match="rule r of j, premise 2: forgotten has no table"):
        strictum.count(None, rule(eq(x, y), forgotten(x))(1, q), engine=engine)
    forgotten.define()
    assert strictum.count(None, forgotten(1), engine=engine) == 0


def test_arity_is_checked_once_it_is_known():
    later = Judgment("later", "{}")
    early = rule(later(x, y))
    later.define(Rule("any", conclusion=later(x)))
    with pytest.raises(InputError, match="rule r of j, premise 1: later takes 1 argument"):
        run(0, q, early(1, q))
    with pytest.raises(InputError, match="the query: later takes 1 argument"):
        run(0, q, later(1, q))


def test_a_condition_that_never_gets_its_input():
    with pytest.raises(InputError, match=r"too little is known .* even"):
        run(0, q, rule(is_even(y), modes=[])(1, q))


def test_an_operation_on_constants_is_computed_wherever_it_stands():
    double = Operation("2{1}", {"-+": lambda n: [(2 * n,)]})
    j = table(1, ["-"], lambda j: [Rule("r", conclusion=j(Box(double(2))))])
    assert (run(0, q, j(q)), run(0, q, j(Box(double(2))), eq(q, 0))) == ((Box(4),), (0,))
