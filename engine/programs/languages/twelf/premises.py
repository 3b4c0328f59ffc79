"""A premise without indices, such as `nat` in `nat -> p z`, holds if its type has a term."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

from strictum.calculus.functional.checking import Hypotheses
from strictum.calculus.functional.inhabitation import Inhabitation
from strictum.calculus.syntax.embedding import negative, positive
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import Parameter
from strictum.calculus.syntax.types import Type, U
from strictum.programs.model import FALSE, TRUE, And, Assume, Clause, Goal, Unsupported
from strictum.programs.terms import mapped, names_of, terms_of


@dataclass(frozen=True)
class HasTerm(Unsupported):
    type: Type


class Terms:
    """Which types have terms, where goals may bring in `parameters` of some types."""

    def __init__(self, signature: Signature, parameters: Iterable[Type]) -> None:
        self._inhabitation, self.has_denied = Inhabitation(signature), False
        self._parameters: Hypotheses = [
            (Parameter(str(at)), U, positive(A)) for at, A in enumerate(parameters)
        ]

    def decided(self, clause: Clause) -> Clause:
        """Twelf also searches for a term for each variable that its clause does not use."""
        used = names_of(terms_of(clause))
        unused = (
            HasTerm(f"{name} is not used, so Twelf searches for a term of its type", type_)
            for name, type_ in clause.variables.items()
            if name not in used
        )
        asked = [goal for goal in map(self._decided, unused) if goal is not TRUE]
        body = mapped(clause.body, self._decided)
        return replace(clause, body=And((body, *asked)) if asked else body)

    def _decided(self, goal: Goal) -> Goal:
        if isinstance(goal, Assume):
            return Assume(self.decided(goal.clause), goal.goal)
        if not isinstance(goal, HasTerm):
            return goal
        if self._inhabitation.smallest([], negative(goal.type)):
            return TRUE
        if self._inhabitation.smallest(self._parameters, negative(goal.type)):
            return Unsupported(f"{goal.reason}, and only a parameter can give it one")
        self.has_denied = True
        return FALSE
