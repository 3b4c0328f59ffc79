"""The driver's optimizations change no derivation, and leak nothing."""

import gc
import weakref
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import islice
from random import Random

import pytest

import strictum
from benchmarks.solve import statement_of
from benchmarks.workloads import twice
from strictum.calculus.crosschecking.problems import random_problem
from strictum.calculus.solving.by_rules import query_of
from strictum.calculus.syntax.statements import Form
from strictum.core import nodes
from strictum.relational.results import odometer
from strictum.relational.search.forest import Subgoal


def as_tuple(step):
    return (step.rule.name, step.conclusion.arguments, *map(as_tuple, step.premises))


def small_statements(form, most):
    problems = (random_problem(Random(f"{form.name} {seed}"), form, None) for seed in range(2000))
    statements = (problem.statement() for problem in problems)
    sized = (
        (s, sum(getattr(part, "size", 0) for part in s.inputs[form.zones :])) for s in statements
    )
    return islice((s for s, size in sized if 2 <= size <= 5 and nodes.is_ground(s.inputs)), most)


@pytest.mark.parametrize("form", Form)
def test_plain_conde_and_no_lemmas_give_the_same_derivations(form):
    total = 0
    for statement in [
        *small_statements(form, 12),
        *[statement_of(twice(2))] * (form is Form.TYPING),
    ]:
        expected = Counter(
            map(as_tuple, replace(query_of(statement, lemmas=False), thin=True).derivations())
        )
        for lemmas in (True, False):
            assert (
                Counter(map(as_tuple, query_of(statement, lemmas=lemmas).derivations())) == expected
            )
        total += expected.total()
    assert total


@pytest.mark.slow
def test_a_stream_keeps_neither_its_derivations_nor_all_its_tables():
    def live_tables():
        return sum(type(value) is Subgoal for value in gc.get_objects())

    gc.collect()
    before, stream = live_tables(), query_of(statement_of(twice(30))).derivations()
    first = weakref.ref(next(stream))
    most_tables = max(live_tables() for _ in islice(stream, 0, 3000, 300))
    assert first() is None
    assert most_tables - before < 20_000  # Keeping them all would make it over 50,000.


@pytest.mark.parametrize(("spare", "lasting"), [(0, 0), (20, 7), (60, 59), (100, 40)])
def test_dropping_tables_loses_no_derivation(monkeypatch, spare, lasting):
    monkeypatch.setattr(odometer, "_SPARE_SUBGOALS", spare)
    monkeypatch.setattr(odometer, "_LASTING_SUBGOALS", lasting)
    stream = query_of(statement_of(twice(7))).derivations()
    assert sorted(Counter(map(as_tuple, stream)).values()) == [1] * 2**7


def live_nodes():
    return sum(type(value) is nodes._Entry for value in gc.get_objects())


def test_queries_leave_no_nodes_behind(pairs):
    def ask(n):
        assert strictum.count(pairs, f".; .; v{n} : a |- c v{n} (c k v{n}) : a") == 2
        assert next(strictum.query(pairs, f"v{n} : a |- ?M in E v{n}^1 : a"))

    ask(0)
    gc.collect()
    before = live_nodes()
    for n in range(1, 50):
        ask(n)
    gc.collect()
    assert live_nodes() <= before


def test_threads_query_at_once(pairs, lam):
    def work(n):
        terms = [a["M"] for a in islice(strictum.query(lam, "|- ?M up exp"), 18)]
        return strictum.count(pairs, twice(n).text), len(set(terms)), terms[0]

    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(work, [7, 8] * 4))
    assert results == [(2**n, 18, strictum.parse_term(lam, r"lam \x. x")) for n in [7, 8] * 4]
