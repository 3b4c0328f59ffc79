"""Which rules the cases of a test have not used."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from strictum.core.errors import InputError
from strictum.relational.language.embedding import Embedded
from strictum.relational.language.judgments import Judgment, family
from strictum.relational.language.rules import STEPS, Goal, Kind, Rule
from strictum.relational.queries import Query
from strictum.relational.results.derivations import steps
from strictum.relational.search.trail import followed, freeze
from strictum.testing.choosers import Chooser


class Coverage:
    """Of the `possible` rules that can be steps of the goals. The last goal is the conclusion."""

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
        """What a forest has solved is derived again, if that can show anything new."""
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
            yield Goal(used, freeze(chooser.call[1:-1]))
        elif used:
            yield used
