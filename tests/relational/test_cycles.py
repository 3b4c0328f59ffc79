"""Cycles and left recursion end, with or without a mode."""

from itertools import islice, product
from random import Random

import pytest
from kanren import run, var

import strictum
from strictum import Judgment, Rule, UndecidedError, metas

x, y, z = metas("x y z")
RECURSIONS = ["left", "right", "both"]
either_way = pytest.mark.parametrize("modes", [["+-"], []], ids=["moded", "modeless"])


def reachability(edges, modes, recursion):
    edge, path = Judgment("edge", "{} → {}", modes), Judgment("path", "{} →* {}", modes)
    edge.define(*(Rule(f"{a}{b}", conclusion=edge(a, b)) for a, b in edges))
    first, second = {"left": (path, edge), "right": (edge, path), "both": (path, path)}[recursion]
    path.define(
        Rule("more", first(x, y), second(y, z), conclusion=path(x, z)),
        Rule("one", edge(x, y), conclusion=path(x, y)),
    )
    return path


def closure(edges):
    pairs = set(edges)
    while more := {(a, d) for (a, b), (c, d) in product(pairs, pairs) if b == c} - pairs:
        pairs |= more
    return pairs


@either_way
@pytest.mark.parametrize("recursion", RECURSIONS)
@pytest.mark.parametrize("seed", range(8))
def test_reachability_is_the_transitive_closure(seed, recursion, modes):
    edges = Random(seed).sample(list(product("abcde", repeat=2)), 6)
    path, expected, s, t = reachability(edges, modes, recursion), closure(edges), var(), var()
    assert sorted(run(0, (s, t), path(s, t))) == sorted(expected)
    for node in "abcde":
        assert sorted(run(0, t, path(node, t))) == sorted(b for a, b in expected if a == node)
        assert sorted(run(0, s, path(s, node))) == sorted(a for a, b in expected if b == node)
        assert bool(run(0, (), path("a", node))) == (("a", node) in expected)


def shape(derivation):
    return (derivation.rule.name, *map(shape, derivation.premises))


def walk(derivation):
    return "".join(map(walk, derivation.premises)) or derivation.rule.name[1]


@either_way
@pytest.mark.parametrize("recursion", RECURSIONS)
def test_endless_derivations_are_fair_and_distinct(recursion, modes):
    path = reachability(["aa", "ab", "ba"], modes, recursion)
    found = list(islice(strictum.derive(None, path("a", var())), 200))
    assert len(set(map(shape, found))) == 200
    awaited = {"a", "b", "ba", "ab"}
    for derivation in strictum.derive(None, path("a", var())):
        if not (awaited := awaited - {walk(derivation)}):
            break
    assert not awaited
    with pytest.raises(UndecidedError, match="infinitely many derivations"):
        strictum.count(None, path("a", var()))


@either_way
def test_a_cycle_that_leads_nowhere_is_not_counted(modes):
    path = reachability(["ab", "bc", "ac", "ad", "dd"], modes, "left")
    assert strictum.count(None, path("a", "c")) == 2
    assert sorted(map(walk, strictum.derive(None, path("a", "c")))) == ["bc", "c"]


@either_way
def test_subtyping_with_reflexivity_and_transitivity(modes):
    below, t = Judgment("subtype", "{} <: {}", modes), var()
    below.define(
        Rule("trans", below(x, y), below(y, z), conclusion=below(x, z)),
        Rule("refl", conclusion=below(x, x)),
        Rule("nat", conclusion=below("nat", "int")),
        Rule("int", conclusion=below("int", "real")),
    )
    assert sorted(run(0, t, below("nat", t))) == ["int", "nat", "real"]
    assert sorted(run(0, t, below(t, "int"))) == ["int", "nat"]
    assert run(0, (), below("real", "nat")) == ()
