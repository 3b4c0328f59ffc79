"""Random clauses about typed terms, against an interpreter that matches fully typed trees."""

from contextlib import suppress
from functools import cache
from random import Random

import pytest

import strictum

SIGNATURE = """
tp : type.  o : tp.  arr : tp -> tp -> tp.
exp : tp -> type.
unit : exp o.
fail : exp T.
const : exp B -> exp (arr A B).
app : exp (arr A B) -> exp A -> exp B.
base : exp o -> type.
q : exp T -> type.
p : exp T -> type.
"""
ARITIES = {"unit": 0, "fail": 0, "const": 1, "app": 2}
TYPES = ["o", ("o", "o"), (("o", "o"), "o"), ("o", ("o", "o"))]


@cache
def trees(type_, height):
    """Each is a constructor, its type, and its arguments."""
    found = [("fail", type_)] + [("unit", type_)] * (type_ == "o")
    if height and type_ != "o":
        found += [("const", type_, body) for body in trees(type_[1], height - 1)]
    for domain in TYPES[:2] if height else ():
        functions, arguments = trees((domain, type_), height - 1), trees(domain, height - 1)
        found += [("app", type_, f, x) for f in functions for x in arguments]
    return found


def type_text(type_):
    return type_ if type_ == "o" else f"(arr {type_text(type_[0])} {type_text(type_[1])})"


def text(tree):
    """A pattern is a tree in which a type may be None, and a constructor may be a variable."""
    term = " ".join([tree[0], *map(text, tree[2:])])
    return f"({term} : exp {type_text(tree[1])})" if tree[1] else f"({term})"


def pattern(random, height, variables):
    type_ = random.choice(TYPES[:2]) if random.random() < 0.04 else None
    if height and random.random() < 0.75:
        name = random.choice([*ARITIES, "app", "const"])
        return (
            name,
            type_,
            *(pattern(random, height - 1, variables) for _ in range(ARITIES[name])),
        )
    is_repeated = variables and random.random() < 0.08
    variables.append(random.choice(variables) if is_repeated else f"X{len(variables)}")
    return (variables[-1], type_)


def matches(pattern, tree, values):
    if pattern[1] not in (None, tree[1]):
        return False
    if pattern[0] not in ARITIES:
        return values.setdefault(pattern[0], tree) == tree
    pairs = zip(pattern[2:], tree[2:], strict=False)
    return pattern[0] == tree[0] and all(matches(*pair, values) for pair in pairs)


def holds(clauses, name, tree):
    if name == "base" and tree[1] != "o":
        return False
    return any(
        own == name
        and matches(head, tree, values := {})
        and all(holds(clauses, callee, values[x]) for callee, x in body)
        for own, head, body in clauses
    )


def random_clause(random, name):
    head = pattern(random, 2, variables := [])
    smaller = variables if head[0] in ARITIES else []
    callees = ["p", "q"] * 6 + ["base"]
    return name, head, [(random.choice(callees), x) for x in smaller if random.random() < 0.4]


def clause_text(name, head, body):
    return f"- : {name} {text(head)}{''.join(f' <- {callee} {x}' for callee, x in body)}.\n"


def is_derived(program, name, tree):
    return next(strictum.query(program, f"{name} {text(tree)}"), None) is not None


@pytest.mark.parametrize("seeds", [range(4), pytest.param(range(4, 40), marks=pytest.mark.slow)])
def test_queries_coverage_and_negation(write, seeds):
    goals, negated = [tree for type_ in TYPES for tree in trees(type_, 2)], 0
    for random in map(Random, seeds):
        clauses = [("base", ("unit", None), [])]
        for clause in (random_clause(random, name) for name in "ppppqq"):
            try:
                strictum.cover(write("one.elf", SIGNATURE + clause_text(*clause)))
                clauses.append(clause)
            except strictum.InputError:  # An ill-typed clause derives nothing.
                _, head, body = clause
                assert not any(
                    matches(head, tree, values := {})
                    and all(values[x][1] == "o" for callee, x in body if callee == "base")
                    for tree in goals
                )
        file = write("p.elf", SIGNATURE + "".join(clause_text(*clause) for clause in clauses))
        heads = [(name, head, []) for name, head, _ in clauses]
        if not all(holds(heads, "p", tree) for tree in goals):
            assert strictum.cover(file, predicates="p")["p"].verdict == "missing"
        files = [file]
        with suppress(strictum.InputError):
            files.append(write("not.elf", strictum.negate(file, predicate="p")))
        program, negated = strictum.load_program(*files), negated + len(files[1:])
        for tree in random.sample(goals, 12):
            assert is_derived(program, "p", tree) == holds(clauses, "p", tree), text(tree)
            if files[1:]:
                assert is_derived(program, "not_p", tree) != holds(clauses, "p", tree), text(tree)
    assert negated >= len(seeds) / 4
