"""`engine="kanren"` runs every kind of table, and both engines run an interpreter backwards."""

from collections import Counter
from itertools import islice

import pytest
from conftest import ROOT
from kanren import var
from tables import Box, boxes, x

import strictum
from benchmarks import lisp, workloads
from benchmarks.lisp import LAMBDA, LIST, NIL, QUOTE, Pair, Symbol
from benchmarks.tables import define, judgment
from strictum import Budget

STEPS = Budget(None, 3_000_000)
both_engines = pytest.mark.parametrize("engine", ["kanren", "rules"])


def items(chain):
    return [] if chain == NIL else [chain.head, *items(chain.tail)]


def value(term, environment):
    """The Lisp, run forwards. An unknown name differs from every other."""
    if isinstance(term, Symbol):
        return environment[term]
    head, *rest = items(term)
    if head is QUOTE and head not in environment:
        (datum,) = rest
        return datum
    if head is LIST and head not in environment:
        return lisp.listed(*(value(part, environment) for part in rest))
    if head is LAMBDA and head not in environment:
        (name,), body = items(rest[0]), rest[1]
        return lambda argument: value(body, environment | {name: argument})
    (argument,) = rest
    return value(head, environment)(value(argument, environment))


@pytest.mark.slow
@both_engines
def test_a_quine(engine):
    (quine,) = lisp.found("quine", 1, engine)
    assert isinstance(quine, Pair)
    assert value(quine, {}) is quine


@pytest.mark.slow
@both_engines
def test_99_programs_with_one_value(engine):
    programs = lisp.found("programs", 99, engine)
    assert [value(program, {}) for program in programs] == [lisp.COLOURS] * 99
    assert len(set(programs)) == 99


@pytest.mark.slow
def test_a_twine():
    (first,) = lisp.found("twine", 1, "kanren")
    second = value(first, {})
    assert second is not first
    assert value(second, {}) is first


def test_a_branch_without_end_starves_no_other():
    j, loop, q = judgment("j", 1), judgment("loop", 1), var()
    define(loop, [(x,), loop(Box(x))])
    define(j, [(x,), loop(x)], [(Box(x),), j(x)], [(0,)])
    answers = strictum.query(None, j(q), engine="kanren", budget=STEPS)
    assert [answer[q] for answer in islice(answers, 4)] == [boxes(n) for n in range(4)]


@pytest.mark.parametrize(
    ("problem", "expected"),
    [(workloads.once(20), 1), (workloads.twice(4), 2**4), (workloads.type_error(3), 0)],
)
def test_figure_1_with_its_lemma(pairs, problem, expected):
    assert strictum.count(pairs, problem.text, engine="kanren", budget=STEPS) == expected


@pytest.mark.parametrize(
    "text",
    [
        r"|- \x^?k:exp. app x x : ?A",
        r"|- \x^?k:exp. lam (\y. y) : exp ->0 exp",
        r"|- lam up ?N : (exp ->u exp) ->1 exp",
        r"|- Not(lam (\x. app (E x^0) x)) => ?N : exp",
        r"x : exp |- E x^1 & app (F x^u) (G x^u) => ?Q : exp",
    ],
)
def test_the_figures_with_holes(cli, text):
    thin, default = (cli("query", "-s", "lambda", text, "--engine", e) for e in ("kanren", "rules"))
    assert thin.code == default.code == 0
    assert sorted(thin.out.splitlines()) == sorted(default.out.splitlines())


def test_terms_that_it_makes_up_are_canonical(lam):
    answers = strictum.query(lam, "|- ?M up exp", engine="kanren", budget=STEPS)
    terms = [answer["M"] for answer in islice(answers, 20)]
    assert len(set(terms)) == 20
    for term in terms:
        assert strictum.count(lam, f"|- {term} up exp", engine="functional") == 1


@pytest.mark.parametrize(
    ("file", "goal"),
    [
        ("typing.elpi", "of unit T"),
        ("typing.elpi", r"of (lam A x\ app x unit) T"),
        ("stlc.elf", "pure (lam [x] app x x)"),
    ],
)
def test_programs(file, goal):
    program = strictum.load_program(ROOT / "docs" / "examples" / file)
    thin, default = (
        Counter(map(str, strictum.query(program, goal, engine=e))) for e in ("kanren", "rules")
    )
    assert thin == default != {}
    assert strictum.check(list(strictum.derive(program, goal, engine="kanren"))) is None
