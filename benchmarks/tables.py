"""Textbook relations as users would write them, and the same clauses for Prolog."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from random import Random
from typing import Any

from cons import cons
from kanren import var

import strictum
from strictum import Budget, Judgment, Node, Rule, metas
from strictum.core.nodes import is_variable
from strictum.core.sequences import EMPTY_LIST, Cell
from strictum.relational.language.judgments import family
from strictum.relational.language.rules import Goal

a, b, c, d, e, m, n, p, w, x, y, z = metas("a b c d e m n p w x y z")
Γ, A, B, M, N = metas("Γ A B M N")
UNLIMITED = Budget(None, None)


@dataclass(frozen=True)
class Task:
    """The distinct answers of a goal are counted, or with a `size` its derivations."""

    goal: Goal
    size: int | None = None
    tabled: bool = False

    def run(self) -> list[int]:
        if self.size is not None:
            return [strictum.count(None, self.goal, size=self.size, budget=UNLIMITED)]
        return [sum(1 for _ in strictum.query(None, self.goal, budget=UNLIMITED))]


def judgment(name: str, arity: int) -> Judgment:
    return Judgment(name, f"{name}({', '.join(['{}'] * arity)})")


def define(table: Judgment, *clauses: Sequence[Any]) -> Judgment:
    """Each clause is the arguments of its conclusion, then its premises."""
    numbered = enumerate(clauses, 1)
    table.define(*(Rule(str(at), *body, conclusion=table(*head)) for at, (head, *body) in numbered))
    return table


class Fn(Node, weight=0):
    domain: object
    codomain: object


class Ref(Node, weight=0):
    index: object


class Up(Node, weight=0):
    index: object


class Abs(Node):
    body: object


class Call(Node):
    function: object
    argument: object


def typable(size: int) -> Task:
    """Closed terms with de Bruijn indices that have a simple type: OEIS A220471."""
    at, of = judgment("at", 3), judgment("of", 3)
    define(at, [(Fn(A, Γ), 0, A)], [(Fn(B, Γ), Up(n), A), at(Γ, n, A)])
    define(
        of,
        [(Γ, Ref(n), A), at(Γ, n, A)],
        [(Γ, Abs(M), Fn(A, B)), of(Fn(A, Γ), M, B)],
        [(Γ, Call(M, N), B), of(Γ, M, Fn(A, B)), of(Γ, N, A)],
    )
    return Task(define(judgment("typable", 1), [(M,), of("empty", M, A)])(var()), size)


def _edges(facts: int) -> Judgment:
    draw, nodes = Random(1).randrange, facts // 5 + 1
    return define(judgment("edge", 2), *([(draw(nodes), draw(nodes))] for _ in range(facts)))


def reached(facts: int) -> Task:
    edge, path = _edges(facts), judgment("path", 2)
    define(path, [(x, y), edge(x, y)], [(x, y), path(x, z), edge(z, y)])
    return Task(path(0, var()), tabled=True)


def reaching(facts: int) -> Task:
    """The recursion comes first and keeps the given node, or Prolog would table all pairs."""
    edge, path = _edges(facts), judgment("path", 2)
    define(path, [(x, y), edge(x, y)], [(x, y), path(z, y), edge(x, z)])
    return Task(path(var(), 0), tabled=True)


def zebra(_: int) -> Task:
    member, right_of, beside = judgment("among", 2), judgment("right_of", 3), judgment("beside", 3)
    define(member, [(x, cons(x, z))], [(x, cons(y, z)), member(x, z)])
    define(right_of, [(x, y, cons(y, x, z))], [(x, y, cons(w, z)), right_of(x, y, z)])
    define(beside, [(x, y, z), right_of(x, y, z)], [(x, y, z), right_of(y, x, z)])

    def house(**known: str) -> tuple[Any, ...]:
        traits = ("colour", "owner", "pet", "drink", "smoke")
        return tuple(known.get(trait) or metas("_")[0] for trait in traits)

    street = [house(owner="norwegian"), house(), house(drink="milk"), house(), house()]
    shaped = define(judgment("street", 1), [(street,)])
    clues = [
        shaped(p),
        member(house(colour="red", owner="english"), p),
        member(house(owner="spanish", pet="dog"), p),
        member(house(colour="green", drink="coffee"), p),
        member(house(owner="ukrainian", drink="tea"), p),
        right_of(house(colour="green"), house(colour="ivory"), p),
        member(house(pet="snails", smoke="old_gold"), p),
        member(house(colour="yellow", smoke="kools"), p),
        beside(house(smoke="chesterfields"), house(pet="fox"), p),
        beside(house(smoke="kools"), house(pet="horse"), p),
        member(house(drink="juice", smoke="lucky_strike"), p),
        member(house(owner="japanese", smoke="parliaments"), p),
        beside(house(owner="norwegian"), house(colour="blue"), p),
        member(house(pet="zebra"), p),
        member(house(drink="water"), p),
    ]
    return Task(define(judgment("zebra", 1), [(p,), *clues])(var()))


def binary(number: int) -> list[int]:
    """Lowest bit first."""
    return [number >> at & 1 for at in range(number.bit_length())]


def multiplication() -> Judgment:
    """The arithmetic of Kiselyov, Byrd, Friedman and Shan. It ends in the written order."""
    sums = ([(*bits, sum(bits) & 1, sum(bits) >> 1)] for bits in product((0, 1), repeat=3))
    full = define(judgment("full", 5), *sums)
    some = define(judgment("some", 1), [(cons(a, b),)])
    many = define(judgment("many", 1), [(cons(a, b, c),)])
    add, step, bound = (judgment(name, 4) for name in ("add", "step", "bound"))
    mul = judgment("mul", 3)
    define(
        add,
        [(0, n, [], n)],
        [(0, [], m, m), some(m)],
        [(1, n, [], z), add(0, n, [1], z)],
        [(1, [], m, z), some(m), add(0, [1], m, z)],
        [(d, [1], [1], [a, c]), full(d, 1, 1, a, c)],
        [(d, [1], m, z), step(d, [1], m, z)],
        [(d, n, [1], z), many(n), many(z), add(d, [1], n, z)],
        [(d, n, m, z), many(n), step(d, n, m, z)],
    )
    define(step, [
        (d, cons(a, x), cons(b, y), cons(c, z)),
        some(y), some(z), full(d, a, b, c, e), add(e, x, y, z),
    ])  # fmt: skip
    define(
        bound,
        [([], p, n, m), some(p)],
        [(cons(a, x), cons(b, y), [], cons(c, z)), bound(x, y, z, [])],
        [(cons(a, x), cons(b, y), cons(c, z), m), bound(x, y, z, m)],
    )
    return define(
        mul,
        [([], m, [])],
        [(n, [], []), some(n)],
        [([1], m, m), some(m)],
        [(n, [1], n), many(n)],
        [(cons(0, x), m, cons(0, z)), some(x), some(z), many(m), mul(x, m, z)],
        [(cons(1, x), cons(0, y), p), some(x), some(y), mul(cons(0, y), cons(1, x), p)],
        [(cons(1, x), cons(1, y), p), some(x), some(y), bound(w, p, cons(1, x), cons(1, y)),
         mul(x, cons(1, y), w), add(0, cons(0, w), cons(1, y), p)],
    )  # fmt: skip


def factors(number: int) -> Task:
    return Task(multiplication()(var(), var(), binary(number)))


TASKS: dict[str, Callable[[int], Task]] = {
    task.__name__: task for task in (typable, reached, reaching, zebra, factors)
}


def in_prolog(task: Task) -> str:
    """The problem, for peers/tables.pl."""
    if task.size is not None:
        return f"problem(typable({task.size})).\n"
    names: dict[object, str] = {}

    def term(value: Any) -> str:
        if is_variable(value):
            return names.setdefault(value, f"V{len(names)}")
        if type(value) is Cell:
            return f"[{term(value.first)}|{term(value.rest)}]"
        if type(value) is tuple:
            return f"t({','.join(map(term, value))})"
        return "[]" if value is EMPTY_LIST else str(value)

    def atom(goal: Any) -> str:
        return f"{goal.relation.name}({','.join(map(term, goal.terms))})"

    root: Any = task.goal.relation
    lines = [":- style_check(-singleton).", *[f":- table {root.name}/{root.arity}."] * task.tabled]
    for rule in (rule for table in family([root]) for rule in table.rules):
        body = f" :- {', '.join(map(atom, rule.premises))}" if rule.premises else ""
        lines.append(f"{atom(rule.conclusion)}{body}.")
    return "\n".join([*lines, f"problem({atom(task.goal)}).\n"])
