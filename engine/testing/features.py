"""What a derivation shows, and the smallest case that has shown each such *feature*.

A feature is a rule with the heads of its arguments, a rule with which of its arguments are equal,
or a rule with the one that is below it. A deep bug needs several rules to meet, and to keep a case
for each feature lets mutation get there one step at a time.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from random import Random
from typing import Any, TypeAlias

from strictum.core.graphs import reachable
from strictum.core.sequences import EMPTY_MAP, Entry
from strictum.relational.language.rules import Rule, Values
from strictum.relational.search.forest import Answer

Feature: TypeAlias = tuple[Any, ...]
"""It starts with its rule."""

_LONG, _RIVALS = 3, 3  # Tuples from this length on count as alike. A parent is the best of so many.


def steps_below(root: Answer) -> list[Answer]:
    """Those of its first derivation, each once."""
    return reachable(root.proofs[0].premises, lambda answer: answer.proofs[0].premises)


def rules_below(roots: Iterable[Answer]) -> Iterator[Rule]:
    return (step.proofs[0].rule for root in roots for step in steps_below(root))


def features_of(root: Answer) -> Iterator[Feature]:
    equalities: dict[Answer, Feature] = {}
    for answer in steps_below(root):
        rule, arguments = answer.proofs[0].rule, answer.subgoal.key[1:] + answer.result
        equalities[answer] = (rule, *map(arguments.index, arguments))
        yield (rule, tuple(map(_head, arguments)))
    for answer, feature in equalities.items():
        yield feature
        for at, premise in enumerate(answer.proofs[0].premises):
            yield (feature[0], at, equalities[premise])


def _head(term: Any) -> object:
    if type(term) is tuple:
        return min(len(term), _LONG)
    return Entry if term is EMPTY_MAP else type(term)


@dataclass(eq=False)
class Kept:
    """A case is the smallest for so many `features`, and has had so many `uses` as a parent."""

    inputs: Values
    size: int
    features: int = 0
    uses: int = 0


class Corpus:
    """For each feature and each *role* that it can have in a case, the smallest case with it."""

    def __init__(self) -> None:
        self._smallest: dict[Hashable, dict[Feature, Kept]] = {}
        self._by_rule: dict[Rule, list[Kept]] = {}
        self.features = 0

    def offer(self, case: Kept, role: Hashable, features: Iterable[Feature]) -> None:
        smallest = self._smallest.setdefault(role, {})
        for feature in features:
            if (rival := smallest.get(feature)) is None:
                self.features += 1
            elif case.size < rival.size:
                rival.features -= 1
            else:
                continue
            smallest[feature] = case
            case.features += 1
            if case not in (others := self._by_rule.setdefault(feature[0], []))[-1:]:
                others.append(case)

    def parent(self, random: Random) -> Kept:
        """Each rule has the same chance. Small cases and new ones go first."""
        cases, rivals = random.choice(list(self._by_rule.values())), list[Kept]()
        while len(rivals) < _RIVALS:
            if (case := random.choice(cases)).features:
                rivals.append(case)
            else:
                cases.remove(case)
        best = min(rivals, key=lambda case: (case.uses + 2) * (case.size + 2) ** 2)
        best.uses += 1
        return best
