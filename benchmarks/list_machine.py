"""Appel and Leroy's list machine, with the three bugs that Redex's benchmark describes.

A program is a list of blocks, each with the types that it expects of the registers. A label is
a place in that list.
"""

from cons import cons
from kanren import eq, lany
from kanren.constraints import neq

from benchmarks.tables import define, judgment
from strictum import Node, Rule, metas

Γ, Δ, Θ, P, Q, R, S, A, B, C = metas("Γ Δ Θ P Q R S A B C")
i, j, n, u, v, w, a, b = metas("i j n u v w a b")


class List(Node, weight=0, notation="list {}", precedence=9):
    item: object


class ListCons(Node, weight=0, notation="listcons {}", precedence=9):
    item: object


class Cell(Node, notation="({} . {})"):
    head: object
    tail: object


class After(Node, weight=0, notation="{}+1"):
    label: object


class Jump(Node, notation="jump {}"):
    label: object


class Branch(Node, notation="if {} is nil jump {}; {}"):
    register: str
    label: object
    rest: object


class Fetch(Node, notation="{target} := {field} {register}; {rest}"):
    register: str
    field: object
    target: str
    rest: object


class Make(Node, notation="{target} := cons {head} {tail}; {rest}"):
    head: str
    tail: str
    target: str
    rest: object


NIL, HALT, HEAD, TAIL = "nil", "halt", "head", "tail"

block, holds = judgment("block", 3), judgment("holds", 3)
define(block, [(cons(a, P), 0, a)], [(cons(b, P), After(n), a), block(P, n, a)])
define(holds, [(cons((v, a), R), v, a)], [(cons((w, b), R), v, a), neq(v, w), holds(R, v, a)])

below, all_below, join = judgment("below", 2), judgment("all_below", 2), judgment("join", 3)
define(
    below,
    [(NIL, NIL)],
    [(NIL, List(A))],
    [(List(A), List(B)), below(A, B)],
    [(ListCons(A), List(B)), below(A, B)],
    [(ListCons(A), ListCons(B)), below(A, B)],
)
define(all_below, [(Γ, [])], [(Γ, cons((v, B), Δ)), holds(Γ, v, A), below(A, B), all_below(Γ, Δ)])
define(
    join,
    [(NIL, NIL, NIL)],
    *([(*sides, List(A))] for of in (List, ListCons) for sides in ((NIL, of(A)), (of(A), NIL))),
    [(List(A), List(B), List(C)), join(A, B, C)],
    [(List(A), ListCons(B), List(C)), join(A, B, C)],
    [(ListCons(A), List(B), List(C)), join(A, B, C)],
    [(ListCons(A), ListCons(B), ListCons(C)), join(A, B, C)],
)


def _setting(may_skip: bool) -> object:
    sets = judgment("sets", 4)
    return define(
        sets,
        [([], v, a, [(v, a)])],
        [(cons((v, b), R), v, a, cons((v, a), R))],
        [
            (cons((w, b), R), v, a, cons((w, b), S)),
            *([neq(v, w)] if not may_skip else []),
            sets(R, v, a, S),
        ],
    )


def soundness(bug: int) -> Rule:
    """Each state that a well-typed program reaches has halted, or can step."""
    declares, sets = _setting(False), _setting(bug == 2)
    safe, enters, typed = judgment("safe", 3), judgment("enters", 3), judgment("typed", 2)
    define(enters, [(P, Γ, n), block(P, n, (Δ, i)), all_below(Γ, Δ)])
    define(
        safe,
        [(P, Γ, HALT)],
        [(P, Γ, Jump(n)), enters(P, Γ, n)],
        [(P, Γ, Branch(v, n, i)), holds(Γ, v, NIL), enters(P, Γ, n), safe(P, Γ, i)],
        [(P, Γ, Branch(v, n, i)), holds(Γ, v, ListCons(A)), safe(P, Γ, i)],
        [(P, Γ, Branch(v, n, i)), holds(Γ, v, List(A)), declares(Γ, v, NIL, Δ), enters(P, Δ, n),
         declares(Γ, v, ListCons(A), Θ), safe(P, Θ, i)],
        *([(P, Γ, Fetch(v, field, w, i)), holds(Γ, v, ListCons(A)), declares(Γ, w, result, Δ),
           safe(P, Δ, i)] for field, result in ((HEAD, A), (TAIL, List(A)))),
        [(P, Γ, Make(u, v, w, i)), holds(Γ, u, A), holds(Γ, u if bug == 1 else v, B),
         join(List(A), B, List(C)), declares(Γ, w, ListCons(C), Δ), safe(P, Δ, i)],
    )  # fmt: skip
    define(typed, [(P, [])], [(P, cons((Γ, i), Q)), safe(P, Γ, i), typed(P, Q)])

    step, reaches = judgment("step", 5), judgment("reaches", 5)
    define(
        step,
        [(P, R, Jump(n), R, i), block(P, n, (Γ, i))],
        [(P, R, Branch(v, n, j), R, i), holds(R, v, NIL), block(P, n, (Γ, i))],
        [(P, R, Branch(v, n, i), R, i), holds(R, v, Cell(a, b))],
        *([(P, R, Fetch(v, field, w, i), S, i), holds(R, v, Cell(a, b)), sets(R, w, part, S)]
          for field, part in ((HEAD, a), (TAIL, b))),
        [(P, R, Make(u, v, w, i), R if bug == 3 else S, i),
         holds(R, u, a), holds(R, v, b), sets(R, w, Cell(a, b), S)],
    )  # fmt: skip
    define(
        reaches,
        [(P, R, i, R, i)],
        [(P, R, i, S, j), step(P, R, i, Q, n), reaches(P, Q, n, S, j)],
    )
    start = [("x", NIL)]
    program = cons((start, i), Q)
    return Rule(
        "soundness",
        *(typed(program, program), reaches(program, start, i, R, j)),
        conclusion=lany(eq(j, HALT), step(program, R, j, S, n)),
    )
