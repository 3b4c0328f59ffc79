"""Tables that Strictum writes for a user's rule. No derivation or figure shows them."""

from __future__ import annotations

from dataclasses import dataclass

from strictum.core.nodes import is_variable, variables
from strictum.relational.language.indices import written_out
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Goal, KanrenGoal, Kind, Rule, Values


@dataclass(eq=False, repr=False)
class Scaffold(Judgment):
    """It recurs on the arguments at the positions that are its `subjects`.

    The `parameters` are its arguments as the user has written them. If it is there for just one
    goal of the user's, that is its `claim`. It `has_steps` if a derivation shows premises for it.
    """

    kind: Kind = Kind.ELLIPSIS
    parameters: Values = ()
    subjects: tuple[int, ...] = ()
    has_steps: bool = True
    claim: Goal | None = None

    def claimed(self, arguments: Values) -> Goal:
        """The claim at these arguments, for showing."""
        assert self.claim
        values = {variables(p)[0]: x for p, x in zip(self.parameters, arguments, strict=True)}
        return Goal(self.claim.relation, written_out(self.claim.terms, values))

    def is_premature(self, arguments: Values) -> bool:
        return bool(self.subjects) and all(is_variable(arguments[at]) for at in self.subjects)


class ScaffoldRule(Rule):
    """A mistake in it is one of the user's, at the `place` that is given."""

    def __init__(self, place: str, *premises: KanrenGoal, conclusion: KanrenGoal) -> None:
        self._place = place
        super().__init__("", *premises, conclusion=conclusion)

    def place(self, premise: int | None = None) -> str:
        return self._place
