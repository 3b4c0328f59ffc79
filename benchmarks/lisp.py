"""A Lisp of five rules, run backwards, after Byrd, Holk and Friedman (2012).

As a program, it runs one search on one engine, and prints the Lisp programs that it finds.
"""

import gc
import sys
from collections.abc import Callable
from itertools import islice
from typing import Any

from kanren import var
from kanren.constraints import neq

import strictum
from benchmarks.tables import UNLIMITED, define, judgment
from strictum import Node, metas
from strictum.cli.main import COLLECTION_THRESHOLDS
from strictum.relational.language.rules import Goal


class Pair(Node):
    head: object
    tail: object


class Symbol(Node, weight=0):
    name: object


class Data(Node, weight=0):
    datum: object


class Closure(Node):
    name: object
    body: object
    environment: object


NIL = "()"
QUOTE, LIST, LAMBDA = map(Symbol, ("quote", "list", "lambda"))


def listed(*items: object) -> object:
    return Pair(items[0], listed(*items[1:])) if items else NIL


a, b, e, es, f, p, q, r, s, v, vs, w, x, y = metas("a b e es f p q r s v vs w x y")
bound, free = judgment("bound", 3), judgment("free", 2)
evaluates, evaluate_all = judgment("evaluates", 3), judgment("evaluate_all", 3)

define(
    bound,
    [(Pair(Pair(x, v), r), x, v)],
    [(Pair(Pair(y, w), r), x, v), neq(x, y), bound(r, x, v)],
)
define(free, [(x, NIL)], [(x, Pair(Pair(y, w), r)), neq(x, y), free(x, r)])
define(
    evaluate_all,
    [(NIL, r, NIL)],
    [(Pair(e, es), r, Pair(v, vs)), evaluates(e, r, Data(v)), evaluate_all(es, r, vs)],
)
define(
    evaluates,
    [(listed(QUOTE, v), r, Data(v)), free("quote", r)],
    [(Pair(LIST, es), r, Data(vs)), free("list", r), evaluate_all(es, r, vs)],
    [(Symbol(x), r, v), bound(r, x, v)],
    [(listed(f, a), r, v),
     evaluates(f, r, Closure(x, b, s)), evaluates(a, r, w), evaluates(b, Pair(Pair(x, w), s), v)],
    [(listed(LAMBDA, listed(Symbol(x)), b), r, Closure(x, b, r)), free("lambda", r)],
)  # fmt: skip

twine = define(
    judgment("twine", 1),
    [(p,), neq(p, q), evaluates(p, NIL, Data(q)), evaluates(q, NIL, Data(p))],
)

COLOURS = listed(*map(Symbol, ("red", "green", "blue")))
SEARCHES: dict[str, Callable[[object], Goal]] = {
    "quine": lambda program: evaluates(program, NIL, Data(program)),
    "programs": lambda program: evaluates(program, NIL, Data(COLOURS)),
    "twine": twine,
}


def found(search: str, most: int, engine: str) -> list[Any]:
    program = var()
    answers = strictum.query(None, SEARCHES[search](program), engine=engine, budget=UNLIMITED)
    return [answer[program] for answer in islice(answers, most)]


if __name__ == "__main__":
    gc.set_threshold(*COLLECTION_THRESHOLDS)
    print(*found(sys.argv[1], int(sys.argv[2]), sys.argv[3]), sep="\n")
