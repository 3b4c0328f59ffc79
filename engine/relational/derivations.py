"""Reading derivations off the forest: one at a time, or only their number."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from strictum.core.budget import spend
from strictum.core.display import Displayed
from strictum.core.errors import UndecidedError
from strictum.relational.forest import Fact, Forest, Proof, Table
from strictum.relational.rules import Goal, Kind, Rule

# A stream drops its tables when they exceed those of its first derivation by so many.
_SPARE_TABLES = 4096


class Derivation(Displayed):
    """A rule, the goal it concludes, and the derivations of its premises.

    `origin` is whatever the caller wants printed derivations to know of the query.
    """

    __slots__ = ("__weakref__", "_fact", "origin", "premises", "rule")

    def __init__(
        self, rule: Rule, fact: Fact, premises: tuple[Derivation, ...], origin: object
    ) -> None:
        self.rule = rule
        self.premises = premises
        self.origin = origin
        self._fact = fact

    @property
    def conclusion(self) -> Goal:
        (call, inputs), outputs = self._fact
        return call.goal(inputs, outputs)


def derivations(forest: Forest, fact: Fact, origin: object) -> Iterator[Derivation]:
    """Every derivation of a fact, each once.

    A derivation is its list of choices in preorder. Like an odometer, the next one
    advances the last choice that has an alternative, and makes the later ones anew.
    """
    choices: list[tuple[Fact, Table, int, Proof, Any]] = []
    later: Any = None  # The facts still to derive, as nested pairs.
    table, index, capacity = forest.table(fact[0]), 0, 0
    while True:
        proof = forest.proof(table, fact[1], index)
        if proof is not None:
            choices.append((fact, table, index, proof, later))
            for premise in reversed(proof[1]):
                later = (premise, later)
            if later is not None:
                fact, later = later
                table, index = forest.table(fact[0]), 0
                continue
            spend(len(choices))
            yield _tree(choices, origin)
            capacity = capacity or 2 * len(forest.tables) + _SPARE_TABLES
            if len(forest.tables) > capacity:
                forest.tables.clear()
        if not choices:
            return
        fact, table, index, _, later = choices.pop()
        index += 1


def _tree(choices: list[tuple[Fact, Table, int, Proof, Any]], origin: object) -> Derivation:
    built: list[tuple[Derivation, ...]] = []
    for fact, _, _, (rule, premises), _ in reversed(choices):
        below: tuple[Derivation, ...] = ()
        for _ in premises:
            below += built.pop()
        spliced = fact[0][0].judgment.kind is Kind.ELLIPSIS and fact is not choices[0][0]
        built.append(below if spliced else (Derivation(rule, fact, below, origin),))
    return built[0][0]


def count(forest: Forest, fact: Fact, counts: dict[Fact, int | None]) -> int:
    """The number of derivations: a sum over proofs of a product over premises.

    `counts` carries results between calls; `None` marks a fact being counted.
    """
    pending = [fact]
    while pending:
        current = pending[-1]
        table = forest.table(current[0])
        if current not in counts:
            counts[current] = None
            while table.branches:
                forest.advance(table)
            for _, premises in table.proofs[current[1]]:
                pending += [premise for premise in premises if premise not in counts]
            continue
        pending.pop()
        if counts[current] is None:
            total = 0
            for _, premises in table.proofs[current[1]]:
                product = 1
                for premise in premises:
                    product *= counts[premise] or _cyclic(premise)
                total += product
            counts[current] = total
    return counts[fact] or 0


def _cyclic(fact: Fact) -> int:
    name = fact[0][0].judgment.name
    raise UndecidedError(f"a goal of {name} has infinitely many derivations")
