"""Traces, sequences, substitution and pickles keep to their limits."""

import pickle
import subprocess
import sys
import tracemalloc
from pathlib import Path

import pytest
from calculus import Abs, Call, Var
from conftest import DATA
from kanren import eq, run, var

import strictum
from benchmarks.measure import run_process
from strictum import Budget, InputError, Judgment, Node, Rule, metas
from strictum.semantics import each, many, trace

M, N = metas("M N")
a, b, q = Var("a"), Var("b"), var()

GROWING = f"""
import sys
sys.path.insert(0, {str(Path(__file__).parent)!r})
from calculus import *
from strictum import Budget, UndecidedError, count
from strictum.core import budget
from strictum.semantics import many, trace
budget._LEAST_MB, budget._MB_PER_SECOND = 20, 0
a = Var("a")
grow = Judgment("grow", "{{}} ⟶ {{}}", ["+-"])
grow.define(Rule("r", conclusion=grow(M, substitute(M, a, M))))
try:
    WORK
except UndecidedError as error:
    print(error)
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    "work", ["count(None, many(grow)(Call(a, a), a))", "trace(grow, Call(a, a))"]
)
def test_a_growing_substitution_stops_at_the_limit_of_memory(work):
    (message,), _, megabytes = run_process([sys.executable, "-c", GROWING.replace("WORK", work)])
    assert "took 20 MB" in message
    assert megabytes < run_process([sys.executable, "-c", GROWING.replace("WORK", "pass")])[2] + 100


def copying(modes):
    copies = Judgment("copies", "{} ↦ {}", modes)
    copies.define(Rule("r", conclusion=copies(M, M)))
    return each(copies, 0)


@pytest.mark.slow
@pytest.mark.parametrize("modes", [["+-"], ["+-", "-+"]])
def test_each_takes_memory_in_proportion_to_its_items(modes):
    """All the tails of the tuple would take 36 MB."""
    every, items = copying(modes), tuple(range(3000))
    tracemalloc.start()
    try:
        assert list(strictum.query(None, every(items, q))) == [{q: items}]
        assert tracemalloc.get_traced_memory()[1] < 18 * 2**20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("engine", ["rules", "kanren"])
@pytest.mark.parametrize("modes", [["+-"], []])
@pytest.mark.parametrize("length", [64, 65, 131])
def test_a_long_sequence_has_one_derivation(engine, modes, length):
    every, items = copying(modes), tuple(range(length))
    (derivation,) = strictum.derive(None, every(items, q), engine=engine)
    assert tuple(premise.conclusion.arguments[1] for premise in derivation.premises) == items
    assert strictum.check(derivation) is None
    assert run(0, q, every(q, items)) == (items,)
    assert strictum.count(None, every(items, (*items, 0)), engine=engine) == 0


@pytest.mark.parametrize("modes", [["+-"], []])
def test_a_step_with_endless_derivations_is_traced(modes):
    swap, step = Judgment("swap", "{} ≡ {}", modes), Judgment("step", "{} → {}", modes)
    swap.define(Rule("comm", conclusion=swap((M, N), (N, M))))
    step.define(
        Rule("struct", many(swap)(M, ("send", "receive")), conclusion=step(M, "done")),
        Rule("direct", conclusion=step(("receive", "send"), "done")),
    )
    found = trace(step, ("receive", "send"), budget=Budget(None, 10**6))
    assert sorted(each.rule.name for each in found.steps) == ["direct", "struct"]
    assert (found.normal_forms, found.complete) == (["done"], True)
    assert strictum.check(found.steps) is None


def test_deep_and_shared_terms_pickle():
    deep, shared, nested = a, a, a
    for _ in range(1000):
        deep, shared, nested = Call(deep, b), Call(shared, shared), Abs(b, (nested, b))
    for term in (deep, shared, nested):
        assert pickle.loads(pickle.dumps(term)) is term


def test_a_binder_without_variables_pickles_under_another():
    term = Abs(a, Fn((), a))
    assert pickle.loads(pickle.dumps(term)) is term


class Fn(Node, binds={"xs": "body"}):
    xs: tuple[Var, ...]
    body: object


LOADING = """
import json, pickle, sys
import strictum
sys.path.insert(0, sys.argv[1])
import saved_language
for name, (pickled, shown) in pickle.load(open(sys.argv[1] + "/cbcac61.pickle", "rb")).items():
    value = pickle.loads(pickled)
    assert repr(value) == shown, name
    assert not isinstance(value, strictum.Derivation) or strictum.check(value) is None, name
text = open(sys.argv[1] + "/cbcac61.json", encoding="utf-8").read()
assert strictum.check(text, rules=saved_language.of) is None
"""


def test_saved_binders_load_in_a_new_process():
    command = [sys.executable, "-B", "-c", LOADING, DATA / "saved" / "binders"]
    assert subprocess.run(command, check=False).returncode == 0


@pytest.mark.parametrize(
    ("mistake", "mend"),
    [
        (lambda: strictum.count(None, copying([])((), ()), budget=5), r"write budget=Budget\("),
        (lambda: Budget(timeout="5"), r"write Budget\(timeout=5\)"),
        (lambda: type(Node)("L", (Fn,), {}, binds={"xs": 3}), "write the names of fields"),
        (lambda: copying([])([1, 2], q), r"write tuple\("),
        (lambda: run(0, M, eq(q, []), copying(["+-"])(q, M)), r"write tuple\("),
    ],
)
def test_a_mistake_says_what_to_write(mistake, mend):
    with pytest.raises(InputError, match=mend):
        mistake()
