"""What the manual promises of a search, on seeded random tables and on textbook relations."""

from collections import Counter, OrderedDict
from itertools import islice
from operator import add
from random import Random

import pytest
from conftest import DATA
from cons import cons
from etuples import etuple
from kanren import conde, eq, lall, membero, run, var
from kanren.constraints import neq, typeo
from tables import Box, Pair, boxes, table, x, y, z
from textbook_sld import Free, as_goal, as_term, random_program, size, solve, standard

import strictum
from benchmarks import tables as textbook
from benchmarks.tables import binary, define, judgment
from strictum import Budget, Condition, Judgment, Rule, UndecidedError
from strictum.relational import queries
from strictum.relational.search import dovetailing
from strictum.relational.search.dovetailing import Dovetailing

AMPLE = Budget(timeout=None, steps=3_000_000)
q, r = var(), var()
pytestmark = pytest.mark.filterwarnings("ignore:rule .* cannot run")


def answers(goal, **options):
    for answer in strictum.query(None, goal, budget=AMPLE, **options):
        yield standard(map(as_term, answer.values()))


def problems(seeds, most_steps):
    for seed in seeds:
        clauses, goal = random_program(Random(seed))
        modes = Random(seed).choice([(), (), ["+-"], ["--"], ["++"]])
        yield seed, as_goal(clauses, goal, modes), *solve(clauses, goal, most_steps)


SEARCHES = ["forest", "one pass", "deepening", "thin driver", "lookahead forest", "unsorted pass"]


@pytest.fixture(params=["all", *SEARCHES])
def searches(request, monkeypatch):
    """Small problems end before the others get a turn, so each search also runs alone."""

    def alone(ordered, helpers=(), key=None, ahead=0):
        by_name = {runner.name: runner.search for runner in (*ordered, *helpers)}
        assert by_name.keys() <= set(SEARCHES)
        # A question that this search takes no part in goes to one that ends where Prolog does.
        name = next(n for n in (request.param, "deepening", "one pass", "forest") if n in by_name)
        return Dovetailing([dovetailing.Runner(name, by_name[name])], (), key, ahead)

    if request.param != "all":
        monkeypatch.setattr(queries, "Dovetailing", alone)
    return request.param


@pytest.mark.slow
@pytest.mark.parametrize("seeds", [range(at, at + 100) for at in range(0, 400, 100)], ids=str)
def test_every_answer_comes(seeds):
    endless = 0
    for seed, goal, expected, is_complete in problems(seeds, 5):
        awaited = {answer for answer in expected if sum(map(size, answer)) <= 4}
        endless += bool(awaited) and not is_complete
        stream = answers(goal)
        while awaited:
            awaited -= {found := next(stream, None)}
            assert found is not None, seed
    assert endless >= 10


@pytest.mark.slow
def test_what_ends_in_the_written_order_ends_with_the_same_answers(searches):
    several = 0
    for seed, goal, expected, is_complete in problems(range(400), 7):
        if not is_complete:
            continue
        try:
            found = list(answers(goal))
            trees = list(strictum.derive(None, goal, budget=AMPLE))
            assert strictum.count(None, goal, budget=AMPLE) == len(trees) == len(expected), seed
        except UndecidedError:
            assert "forest" in searches, seed  # By themselves they need not end.
            continue
        assert Counter(found) == Counter(set(expected)), seed
        assert not trees or strictum.check(trees) is None, seed
        for n in {0, 1, *(sum(map(size, answer)) for answer in expected)}:
            sized = [answer for answer in expected if sum(map(size, answer)) == n]
            assert Counter(answers(goal, size=n)) == Counter(set(sized)), seed
            assert strictum.count(None, goal, size=n, budget=AMPLE) == len(sized), seed
        several += len(set(expected)) > 1
    assert several >= 10


def test_a_hilbert_system_has_theorems_and_their_derivations():
    thm, implies = judgment("thm", 1), Pair
    k = implies(x, implies(y, x))
    s = implies(implies(x, implies(y, z)), implies(implies(x, y), implies(x, z)))
    define(thm, [(y,), thm(implies(x, y)), thm(x)], [(k,)], [(s,)])
    identity = (("pair", 0, 0),)
    assert identity in answers(thm(q))
    proof = next(strictum.derive(None, thm(implies("a", "a")), budget=AMPLE))
    assert strictum.check(proof) is None


def test_an_endless_size_keeps_no_larger_answer_waiting():
    index = judgment("index", 1)
    define(index, [(0,)], [(Free(x),), index(x)], [(Box(0),)])
    assert run(3, q, index(q)) == (0, Free(0), Free(Free(0)))
    assert any(a[q] is Free(Box(0)) for a in strictum.query(None, index(q), budget=AMPLE))
    roots = (d.conclusion.arguments[0] for d in strictum.derive(None, index(q), budget=AMPLE))
    assert Free(Box(0)) in roots


def test_multiplication_ends_in_each_direction():
    mul = textbook.multiplication()
    assert run(0, q, mul(binary(21), binary(3), q)) == (binary(63),)
    assert strictum.count(None, mul(binary(21), binary(3), binary(63)), size=0) == 1
    factors = [(binary(n), binary(63 // n)) for n in range(1, 64) if 63 % n == 0]
    found = run(0, (q, r), mul(q, r, binary(63)))
    assert sorted(found) == sorted(factors)
    assert [len(m + n) for m, n in found] == sorted(len(m + n) for m, n in factors)


def test_reverso_ends_backwards():
    append, reverse = judgment("append", 3), judgment("reverse", 2)
    define(append, [([], y, y)], [(cons(q, x), y, cons(q, z)), append(x, y, z)])
    define(reverse, [([], [])], [(cons(q, x), z), reverse(x, y), append(y, [q], z)])
    assert run(0, q, reverse(q, list(range(20)))) == (list(range(20))[::-1],)


@pytest.mark.parametrize("modes", [["+"], []])
def test_a_proof_settles_a_premise_that_also_descends_for_ever(modes):
    holds = table(1, modes, lambda j: [
        Rule("down", j(Box(x)), conclusion=j(x)), Rule("here", conclusion=j(boxes(2))),
    ])  # fmt: skip
    loop, top = judgment("loop", 1), judgment("top", 1)
    define(loop, [(x,), loop(x)], [(Box(0),)])
    define(top, [(x,), holds(0), loop(x)])
    for options in ({}, {"size": 1}):
        assert list(strictum.query(None, top(q), budget=AMPLE, **options)) == [{q: Box(0)}]


def test_the_typable_terms_are_counted():
    """OEIS A220471."""
    counts = [textbook.typable(n).run()[0] for n in range(1, 8)]
    assert counts == [1, 2, 9, 40, 238, 1564, 11807]


def test_deepening_counts_and_lists_them_in_few_steps():
    """The other searches need over 750,000 steps for this count, and 300,000 for this list."""
    goal, budget = textbook.typable(7).goal, Budget(timeout=None, steps=100_000)
    assert strictum.count(None, goal, size=7, budget=budget) == 11807
    assert len(list(islice(strictum.query(None, goal, budget=budget), 500))) == 500


def test_the_zebra_is_the_japanese_mans():
    (answer,) = strictum.query(None, textbook.zebra(1).goal)
    (street,) = answer.values()
    assert [owner for _, owner, pet, *_ in street if pet == "zebra"] == ["japanese"]


below = Condition("{} < {}", {"-+": lambda n: [(m,) for m in range(n)]})


@pytest.mark.parametrize(
    ("premises", "expected"),
    [
        ([neq(x, y), below(x, y), eq(y, 3)], [0, 1, 2]),
        ([neq(x, 1), typeo(x, int), membero(x, (0, 1, "a"))], [0]),
        ([conde([eq(x, 1)], [lall(neq(x, 2))]), below(x, 3)], [0, 1]),
        ([typeo(y, str), typeo(y, int), eq(x, 0)], []),
        ([eq(x, Box(x))], []),
        ([eq((x, 2), cons(1, y)), eq(y, (2,))], [1]),
    ],
)
def test_each_search_takes_conditions_and_constraints_alike(searches, premises, expected):
    j = table(1, [], lambda j: [Rule("r", *premises, conclusion=j(x))])
    assert sorted(run(0, q, j(q))) == expected


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        (lambda v: eq((add, v, 3), etuple(add, 2, 3)), [2]),
        (lambda v: eq(cons(add, v), etuple(add, 2, 3)), [etuple(2, 3)]),
        (lambda v: eq(cons(("a", 1), v), OrderedDict(a=1, b=2)), [[("b", 2)]]),
        (lambda v: eq(v, OrderedDict(b=1, a=2)), [OrderedDict(b=1, a=2)]),
        (lambda v: eq((add, v), etuple(add, 2, 3)), []),
    ],
)
def test_etuples_and_ordered_dictionaries_unify_as_in_kanren(searches, goal, expected):
    j = table(1, [], lambda j: [Rule("r", goal(x), conclusion=j(x))])
    found, alone = run(0, q, j(q)), run(0, q, goal(q))
    assert list(found) == list(alone) == expected
    assert list(map(type, found)) == list(map(type, alone))


@pytest.mark.slow
@pytest.mark.parametrize("modes", [[], ["+"]])
def test_a_premise_that_fails_by_itself_fails_its_rule_behind_an_endless_one(modes):
    number, marked = judgment("number", 1), judgment("marked", 2)
    define(number, [(0,)], [(Box(x),), number(x)])
    define(marked, [(0, Box(0))])
    small = define(Judgment("small", "{}", modes), [(x,), number(y), marked(x, y)])
    assert list(strictum.query(None, small(Box(0)), budget=AMPLE)) == []
    assert list(strictum.derive(None, small(Box(0)), budget=AMPLE)) == []
    assert strictum.count(None, small(Box(0)), budget=AMPLE) == 0
    assert next(strictum.query(None, small(0), budget=AMPLE)) == {}


def test_such_a_premise_in_a_twelf_program(cli):
    program = DATA / "faults" / "search" / "endless-premise.elf"
    assert cli("query", "-s", program, "-g", "small (s z)").code == 1


def test_a_missing_table_is_no_mistake_until_a_search_comes_to_it():
    missing, long = judgment("missing", 1), judgment("long", 1)
    define(long, [(0,)], [(Box(x),), long(x)], [("never",), missing(x)])
    assert strictum.count(None, long(boxes(2000))) == 1


def test_the_helpers_also_serve_tables_that_rest_on_the_paper(lam):
    typed = strictum.paper["typing"](*[strictum.parse_context(lam, "")] * 3, x, y)
    j = judgment("j", 1)
    define(j, [(x,), j(Free(x))], [(Box(x),), typed])
    term = next(strictum.query(lam, j(q), budget=AMPLE))[q].item
    assert term in (strictum.Const("lam"), strictum.Const("app"))
    constant = Box(strictum.Const("lam"))
    assert next(strictum.derive(lam, j(constant), budget=AMPLE)).rule.name == "2"


def test_a_vast_search_gives_its_first_answer_before_its_size_is_known_to_be_least(monkeypatch):
    """Any list of 40 bits will do, and it only becomes the answer at the very end."""
    monkeypatch.setattr(dovetailing, "_PATIENCE", 2000)
    bits = judgment("bits", 3)
    define(bits, [(0, y, y)], *([(Box(x), y, z), bits(x, cons(bit, y), z)] for bit in (0, 1)))
    assert next(strictum.query(None, bits(boxes(40), [], q), budget=AMPLE))[q] == [0] * 40
