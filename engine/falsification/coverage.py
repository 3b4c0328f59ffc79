"""What the test cases have covered: which rules have fired, and which *features* were seen.

A feature is a rule with the heads of its arguments, a rule with which of its arguments are equal,
or a rule with the rule below it. A deep bug needs several rules to meet. Keeping the smallest case
for each feature lets mutation get there one step at a time.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from random import Random
from typing import TypeAlias

from strictum.core.errors import InputError
from strictum.core.nodes import Term
from strictum.core.recursion import reachable
from strictum.core.sequences import EMPTY_MAP, Entry
from strictum.falsification.choosers import Chooser
from strictum.relational.language.embedding import Embedded
from strictum.relational.language.judgments import Judgment, family
from strictum.relational.language.rules import STEPS, Goal, Kind, Rule, Values
from strictum.relational.queries import Query
from strictum.relational.results.derivations import steps
from strictum.relational.search.forest import Answer
from strictum.relational.search.trail import followed, freeze

Feature: TypeAlias = tuple[Rule, *tuple[object, ...]]

_LONG, _RIVALS = 3, 3  # Tuples from this length on are alike. A parent is the best of this many.


def steps_below(root: Answer) -> list[Answer]:
    """The answers in the first derivation of an answer, each once, without that answer itself."""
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


def _head(term: Term) -> object:
    if type(term) is tuple:
        return min(len(term), _LONG)
    return Entry if term is EMPTY_MAP else type(term)


@dataclass(eq=False)
class CorpusEntry:
    """The inputs of a case.

    It is the smallest for some `features`, and has had `uses` as a parent.
    """

    inputs: Values
    size: int
    features: int = 0
    uses: int = 0


class Corpus:
    """For each feature and each *role* that it can have in a case, the smallest case with it."""

    def __init__(self) -> None:
        self._smallest: dict[Hashable, dict[Feature, CorpusEntry]] = {}
        self._by_rule: dict[Rule, list[CorpusEntry]] = {}
        self.features = 0

    def offer(self, case: CorpusEntry, role: Hashable, features: Iterable[Feature]) -> None:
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

    def parent(self, random: Random) -> CorpusEntry:
        """A case to mutate. Each rule has the same chance, and small or new cases are preferred."""
        cases, rivals = random.choice(list(self._by_rule.values())), list[CorpusEntry]()
        while len(rivals) < _RIVALS:
            if (case := random.choice(cases)).features:
                rivals.append(case)
            else:
                cases.remove(case)
        best = min(rivals, key=lambda case: (case.uses + 2) * (case.size + 2) ** 2)
        best.uses += 1
        return best


class Coverage:
    """Tracks which of the `possible` rules have been a step of some case's derivations."""

    def __init__(self, signature: object, goals: Sequence[Goal], possible: Iterable[Rule]) -> None:
        self._signature, self._below = signature, dict[Judgment, list[Rule]]()
        *premises, conclusion = goals
        asked = [goal.relation for goal in (*premises, *judged(conclusion))]
        rules, possible = (rule for each in asked for rule in self._rules(each)), set(possible)
        self.unfired = dict.fromkeys(filter(possible.__contains__, rules))

    def _rules(self, relation: object) -> list[Rule]:
        if not isinstance(relation, Judgment) or relation.kind not in STEPS:
            return []
        if relation not in self._below:
            below = family([relation], STEPS)
            self._below[relation] = [r for j in below if j.kind is Kind.FIGURE for r in j.rules]
        return self._below[relation]

    def note(self, rules_and_goals: Iterable[Rule | Goal]) -> None:
        """Mark rules as fired.

        A goal is derived again to find its rules, if one of them could be new.
        """
        for used in list(rules_and_goals) if self.unfired else ():
            if isinstance(used, Rule):
                self.unfired.pop(used, None)
            elif not self.unfired.keys().isdisjoint(self._rules(used.relation)):
                with suppress(InputError):
                    first = next(Query.of(used, self._signature).derivations(), None)
                    for step in steps(first) if first else ():
                        self.unfired.pop(step.rule, None)


def judged(goal: Goal) -> Iterable[Goal]:
    return goal.relation.written(goal.terms) if isinstance(goal.relation, Embedded) else [goal]


def uses(root: Chooser) -> Iterator[Rule | Goal]:
    """The rules of the answer just given, and the goals that it left to a forest."""
    for chooser in root.all():
        if isinstance(used := followed(chooser.used), Judgment):
            yield Goal(used, freeze(chooser.arguments))
        elif used:
            yield used
