"""The paper's judgments as kanren goals.

An argument is text in the notation, an object, a kanren variable, or an object
with kanren variables in it. Each goal succeeds once for each distinct answer.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from kanren import reify, unify
from toolz import unique

from strictum.api.reading import parse_context
from strictum.core.budget import DEFAULT_BUDGET, Budget, Meter
from strictum.core.errors import InputError
from strictum.core.nodes import is_variable, variables
from strictum.notation.quotation import judgment_of_parts
from strictum.notation.statements import statement_of
from strictum.relational.language.rules import KanrenGoal, Substitution
from strictum.solving import by_rules
from strictum.syntax.contexts import EMPTY, Context
from strictum.syntax.signatures import Signature
from strictum.syntax.statements import Form


@dataclass(frozen=True)
class _GoalConstructor:
    form: Form

    def __call__(
        self,
        signature: Signature,
        *arguments: object,
        context: str | Context | None = None,
        budget: Budget = DEFAULT_BUDGET,
    ) -> KanrenGoal:
        """`context` holds the declarations to share out among zones that are variables."""
        if len(arguments) != self.form.value.count("{}"):
            raise TypeError(f"expected a signature and then the parts of {self.form.value}")

        def goal(state: Substitution) -> Iterator[Substitution]:
            known = reify(arguments, dict(state))
            if context is None and any(map(is_variable, known[: self.form.zones])):
                raise InputError("a context is unknown: bind it first, or give context=")
            holes = {variable: f"_{at}" for at, variable in enumerate(variables(known))}
            shared = parse_context(signature, context) if context else EMPTY
            raw = judgment_of_parts(signature, self.form, known, holes)
            answers = Meter(budget).stream(by_rules.answers(statement_of(signature, raw, shared)))
            for values in unique(tuple(a[name] for name in holes.values()) for a in answers):
                if (extended := unify(tuple(holes), values, state)) is not False:
                    yield extended

        return goal


typing = _GoalConstructor(Form.TYPING)
canonical = _GoalConstructor(Form.CANONICAL)
atomic = _GoalConstructor(Form.ATOMIC)
to_canonical = _GoalConstructor(Form.TO_CANONICAL)
to_atomic = _GoalConstructor(Form.TO_ATOMIC)
whr = _GoalConstructor(Form.WHR)
instance = _GoalConstructor(Form.INSTANCE)
complement = _GoalConstructor(Form.COMPLEMENT)
intersection = _GoalConstructor(Form.INTERSECTION)
