"""One problem on one of Strictum's engines, in a process of its own.

Like the peers, it prints the seconds that solving took, and then one result a line.
For a deep problem the first line also has the seconds with reading and printing.
"""

import gc
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice
from random import Random
from time import perf_counter
from typing import Any

from benchmarks.peers.terms import prolog
from benchmarks.tables import TASKS
from benchmarks.workloads import BARE_RULES, BARE_THIN, ENGINES, THIN, WORKLOADS, Task, Workload
from strictum.calculus.algebra.space import Space
from strictum.calculus.notation.declarations import read_signature
from strictum.calculus.notation.printer import show_answers
from strictum.calculus.notation.reader import read_type
from strictum.calculus.notation.sets import Comparison, read_question
from strictum.calculus.notation.statements import read_statement
from strictum.calculus.solving import Engine, engine_named
from strictum.calculus.solving.by_rules import query_of
from strictum.calculus.syntax.contexts import EMPTY
from strictum.calculus.syntax.statements import Statement
from strictum.cli.main import COLLECTION_THRESHOLDS
from strictum.core.budget import Budget, Meter
from strictum.core.errors import Source
from strictum.core.nodes import size_of
from strictum.documents.notation.styles import UNICODE

UNLIMITED = Budget(None, None)


def statement_of(problem: Task) -> Statement:
    signature = read_signature([Source("signature", problem.signature)])
    return read_statement(signature, Source("problem", problem.text))


def _set_task(problem: Task, contestant: str) -> Callable[[], list[Any]]:
    signature = read_signature([Source("signature", problem.signature)])
    type_ = read_type(signature, Source("type", str(problem.type)))
    space = Space(signature, EMPTY, type_, engine_named(ENGINES[contestant]))
    asked = read_question(space, UNLIMITED, Source("problem", problem.text))
    if isinstance(asked, Comparison):
        return lambda: [str(asked.left == asked.right)]
    return lambda: list(asked.patterns)


def _with_variant(task: str, statement: Statement, contestant: str) -> list[Any]:
    query = replace(query_of(statement, lemmas=contestant == THIN), thin=contestant != BARE_RULES)
    if task == "derive":
        return [sum(1 for _ in query.derivations())]
    return [value for answer in query.answers() for value in answer.values()]


def _with_engine(task: str, problem: Task, statement: Statement, engine: Engine) -> list[Any]:
    if task == "derive":
        return [sum(1 for _ in islice(query_of(statement).derivations(), problem.most))]
    if task == "count":
        size = problem.size
        return [query_of(statement).count(size) if size else sum(engine.counts(statement))]
    if task == "sample" and problem.size:
        answers = query_of(statement).samples(problem.size, Random(0))
    else:
        answers = engine.answers(statement)
    values = [value for answer in islice(answers, problem.most) for value in answer.values()]
    return [sum(map(size_of, values))] if task == "find" else values


def _task(workload: Workload, size: int, contestant: str) -> Callable[[], list[Any]]:
    if workload.task == "table":
        return TASKS[workload.name](size).run
    problem = workload.problem(size)
    if problem.type:
        return _set_task(problem, contestant)
    statement = statement_of(problem)
    if contestant in (THIN, BARE_THIN, BARE_RULES):
        return partial(_with_variant, workload.task, statement, contestant)
    return partial(
        _with_engine, workload.task, problem, statement, engine_named(ENGINES[contestant])
    )


def _printed(problem: Task, results: list[Any]) -> float:
    """The seconds to print the one answer of a problem."""
    statement, start = statement_of(problem), perf_counter()
    answer = dict(zip(statement.holes, results, strict=True))
    list(show_answers(statement, [answer], UNICODE, explicit=True))
    return perf_counter() - start


def main(name: str, size: str, contestant: str) -> None:
    gc.set_threshold(*COLLECTION_THRESHOLDS)
    workload = next(workload for workload in WORKLOADS if workload.name == name)
    # A tiny problem first: the peers' times leave out loading and compiling, too.
    _task(workload, 2, contestant)()
    begun = perf_counter()
    task, read = _task(workload, int(size), contestant), perf_counter()
    with Meter(UNLIMITED).running():
        results = task()
    solved = perf_counter()
    seconds = [solved - read]
    if workload.deep:
        seconds.append(solved - begun + _printed(workload.problem(int(size)), results))
    print(*seconds)
    print(*map(prolog, results), sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
