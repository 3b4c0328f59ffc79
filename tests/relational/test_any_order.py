"""The searches that choose their own order of goals, against SLD resolution in every order."""

from collections import Counter
from contextlib import suppress
from random import Random

from tables import Box, x, y, z
from textbook_sld import as_goal, as_term, random_program, solve, substituted, variables_of

from benchmarks.tables import define, judgment
from strictum import UndecidedError
from strictum.core.budget import allowance
from strictum.falsification.choosers import AtRandom, Swarm
from strictum.falsification.conclusions import AndorraSearch, Conclusion
from strictum.falsification.descent import Descent, Order
from strictum.relational.queries import Query
from strictum.relational.values.foreign import outward


def expected(clauses, goal):
    """Whether it holds, if the written order or the reversed one tells within a few steps."""
    for program in (clauses, [[head, *body[::-1]] for head, *body in clauses]):
        answers, is_complete = solve(program, goal, 6)
        if answers or is_complete:
            return bool(answers)
    return None


def test_the_andorra_search_decides_what_some_order_decides():
    verdicts = Counter()
    for seed in range(400):
        clauses, goal = random_program(Random(seed))
        if (holds := expected(clauses, goal)) is not None:
            query, verdict = Query.of(as_goal(clauses, goal), None), None
            with suppress(UndecidedError), allowance(3000):
                verdict = AndorraSearch(None, query.at_risk).rules_used(query) is not None
            assert verdict in (holds, None), seed
            verdicts[verdict] += 1
    assert min(verdicts[True], verdicts[False]) > 30
    assert verdicts[None] < verdicts.total() / 50


def test_the_answers_of_a_cautious_descent_hold():
    confirmed = 0
    for seed in range(150):
        clauses, goal = random_program(random := Random(seed))
        query = Query.of(as_goal(clauses, goal), None)
        descent = Descent(None, query.goals, query.asked, order=Order.CAUTIOUS)
        if values := next(descent.briefly(AtRandom(2, Swarm(random))), None):
            terms = (as_term(value) for value in outward(values))
            with suppress(AttributeError):  # A blank may be filled with what is no term here.
                case = substituted(goal, dict(zip(variables_of(goal), terms, strict=True)))
                assert expected(clauses, case) is not False, seed
                confirmed += bool(expected(clauses, case))
    assert confirmed > 50


def test_an_endless_premise_waits_for_one_that_fails():
    number, nothing, both = judgment("number", 1), judgment("nothing", 2), judgment("both", 1)
    define(number, [(0,)], [(Box(x),), number(x)])
    define(nothing, [("a", Box("b"))])
    define(both, [(x,), number(y), number(z), nothing(x, y)])
    decision = Conclusion(None, both(x), (x,)).decided(("a",), steps=400)
    assert decision.holds is False
