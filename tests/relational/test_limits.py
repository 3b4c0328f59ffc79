"""Every limit holds. Work is counted in Python calls, so nothing here is timed."""

import sys
from collections import Counter
from contextlib import contextmanager, suppress
from random import Random
from threading import Thread

import pytest
from cons import cons
from kanren import eq, var
from kanren.constraints import neq, typeo
from tables import Box, Pair, boxes, plus, x, y, z

import strictum
from benchmarks.measure import run_process
from benchmarks.tables import define, judgment
from strictum import Budget, Condition, Judgment, Rule, UndecidedError
from strictum.core import budget
from strictum.relational.search.trail import followed, new_ref, unify

q, r = var(), var()
SMALL = Budget(None, 5000)
pytestmark = pytest.mark.filterwarnings("ignore:rule .* cannot run")


class Overrun(BaseException):
    pass


@contextmanager
def counting_calls(most=10_000_000):
    work = Counter()

    def note(*_):
        work["calls"] += 1
        if work["calls"] > most:
            raise Overrun

    sys.settrace(note)
    try:
        yield work
    finally:
        sys.settrace(None)


def within_budget(request):
    """Its result, or `None` if it is undecided. It fails if it goes on far beyond `SMALL`."""
    with counting_calls(400 * SMALL.steps), suppress(UndecidedError):
        return request()


GROWING = {
    "a term": lambda j: [(x,), j(Box(x))],
    "a shared term": lambda j: [(x,), j(Pair(x, x))],
    "a tuple": lambda j: [(x,), j((x,))],
    "a shared tuple": lambda j: [(x,), j((x, x))],
    "unknowns": lambda j: [(x,), j(Pair(x, y)), j(y)],
}


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["rules", "kanren"])
@pytest.mark.parametrize("growth", GROWING)
@pytest.mark.parametrize("argument", [0, q])
def test_a_fruitless_search_stops_at_its_budget(growth, argument, engine):
    j = judgment("j", 1)
    define(j, GROWING[growth](j))
    with pytest.raises(UndecidedError):
        list(strictum.query(None, j(argument), engine=engine, budget=Budget(None, 20_000)))


def test_sizes_that_double():
    j, found = judgment("j", 1), []
    define(j, [("a",)], [(Pair(x, x),), j(x), typeo(x, int)])
    within_budget(lambda: found.extend(strictum.query(None, j(q), budget=SMALL)))
    assert found == [{q: "a"}]


def doubling(modes):
    j = Judgment("double", "{} {}", modes)
    return define(j, [(0, 0)], [(Box(x), Pair(y, y)), j(x, y)])


@pytest.mark.parametrize("modes", [[], ["+-"]])
def test_an_answer_that_is_small_only_by_sharing(modes):
    double = doubling(modes)
    answers = within_budget(lambda: list(strictum.query(None, double(boxes(40), q), budget=SMALL)))
    assert answers is None or answers[0][q].left is answers[0][q].right
    reason = within_budget(lambda: strictum.why_not(None, double(boxes(40), 0), budget=SMALL))
    assert reason is None or len(reason) < 10**6
    false = Rule("false", double(boxes(40), x), conclusion=eq(x, 0))
    assert within_budget(lambda: strictum.falsify(None, false, budget=SMALL)).verdict != "survived"


def test_a_vast_size_is_counted_or_undecided():
    number = judgment("number", 1)
    define(number, [(0,)], [(Box(x),), number(x)])
    counted = within_budget(lambda: strictum.count(None, number(q), size=10**8, budget=SMALL))
    assert counted in (None, 1)


squared = Condition("{}² = {}", {"+-": lambda n: [(n * n,)] if isinstance(n, int) else []})


def fast_growing(random):
    """Each rule copies a metavariable several times, upwards or downwards."""

    def term(depth):
        if not depth or random.random() < 0.2:
            return random.choice([x, x, x, y, 2])
        parts = [term(depth - 1)] * 2 if random.random() < 0.6 else [term(depth - 1), term(0)]
        return random.choice([Pair(*parts), tuple(parts), parts, cons(parts[0], [])])

    j = Judgment("j", "{} {}", random.choice([[], [], ["+-"]]))
    rules = [[(random.choice([x, 2]), 2)]]
    for _ in range(random.randint(1, 2)):
        tests = [typeo(x, int), neq(x, y), neq(term(1), 2), squared(x, y), j(y, z)]
        sides = [(x, y), (term(2), term(2))]
        head, body = random.sample(sides, 2)
        rules.append([head, j(*body), *random.sample(tests, random.randint(0, 1))])
    return define(j, *random.sample(rules, len(rules)))(*random.choice([(q, r), (2, q), (2, 3)]))


REQUESTS = {
    "query": lambda goal: list(strictum.query(None, goal, budget=SMALL)),
    "thin": lambda goal: list(strictum.query(None, goal, engine="kanren", budget=SMALL)),
    "derive": lambda goal: list(strictum.derive(None, goal, budget=SMALL)),
    "count": lambda goal: strictum.count(None, goal, size=30, budget=SMALL),
    "why not": lambda goal: [strictum.why_not(None, goal, budget=SMALL)],
    "generate": lambda goal: list(strictum.generate(None, goal, size=30, seed=0, budget=SMALL)),
}


@pytest.mark.slow
@pytest.mark.parametrize("asked", REQUESTS)
def test_random_tables_whose_terms_grow_fast(asked):
    stopped = 0
    for seed in range(30):
        with suppress(strictum.InputError):
            goal = fast_growing(Random(seed))
            stopped += within_budget(lambda goal=goal: REQUESTS[asked](goal)) is None
    assert stopped >= 3


def chain(length):
    last = define(judgment("j0", 1), [(0,)])
    for at in range(1, length):
        last = define(judgment(f"j{at}", 1), [(Box(x),), last(x)])
    assert list(strictum.query(None, last(q))) == [{q: boxes(length - 1)}]


def checking(length):
    assert strictum.check(next(strictum.derive(None, plus(boxes(length), 0, q)))) is None


def test_variables_that_are_unified_again_and_again_form_no_long_chain():
    first, trail = new_ref(), []
    for at in range(1000):
        unify(*[first, new_ref()][:: 1 if at % 3 else -1], trail)
    assert followed(first) in (first, first.value)


@pytest.mark.parametrize("work", [chain, checking])
def test_work_grows_about_linearly(work):
    calls = []
    for length in (100, 400):
        with counting_calls() as counted:
            work(length)
        calls.append(counted["calls"])
    assert calls[1] < 6 * calls[0]


DESCENTS = """
from strictum import Judgment, Node, Rule, metas, query
from strictum.core import budget
budget._LEAST_MB, budget._MB_PER_SECOND = 20, 0
class Both(Node):
    left: object
    right: object
j, (x,) = Judgment("j", "{}", ["+"]), metas("x")
j.define(Rule("down", j(Both(x, x)), conclusion=j(x)))
earlier = b"x" * (PEAK << 20)
del earlier
for _ in range(3):
    try:
        list(query(None, j(0)))
    except Exception as error:
        print(error)
"""


@pytest.mark.slow
@pytest.mark.parametrize("peak", [0, 200])
def test_each_fruitless_search_stops_at_its_own_limit_of_memory(peak):
    script = DESCENTS.replace("PEAK", str(peak))
    messages, _, megabytes = run_process([sys.executable, "-c", script])
    assert ["20 MB without finding anything" in message for message in messages] == [True] * 3
    assert megabytes < max(150, peak + 50)


@pytest.mark.slow
def test_the_memory_of_another_thread_stops_no_search(monkeypatch):
    monkeypatch.setattr(budget, "_LEAST_MB", 20)
    monkeypatch.setattr(budget, "_MB_PER_SECOND", 0)
    held = []

    def elsewhere():
        thread = Thread(target=lambda: held.append([b"x" * (100 << 20), boxes(100_000)]))
        thread.start()
        thread.join()
        return [(0,)]

    edge = define(judgment("edge", 2), *([(n, n + 1)] for n in range(100)))
    path, top = judgment("path", 2), judgment("top", 2)
    define(path, [(x, y), edge(x, y)], [(x, y), path(x, z), edge(z, y)])
    start = Condition("{}", {"-": lambda: [(0,)] if held else elsewhere()})
    define(top, [(x, y), start(z), path(x, y)])
    assert strictum.count(None, top(q, r)) == 100 * 101 // 2
    assert held
