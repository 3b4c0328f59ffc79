"""The paper's judgments as kanren goals.

An argument is text in the notation, an object, a kanren variable, or an object
with kanren variables in it. Each goal succeeds once for each distinct answer.
`query`, `derive` and the like take these goals too.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from kanren import reify, unify
from toolz import itemmap, keymap, unique

from strictum.api.calculus.reading import parse_context
from strictum.api.foreign import WithOptions, on_engine, require_variation
from strictum.calculus.notation.asking import read_asked
from strictum.calculus.notation.quotation import judgment_of_parts
from strictum.calculus.notation.statements import statement_of
from strictum.calculus.solving import by_functions, by_rules
from strictum.calculus.syntax.contexts import EMPTY, Context
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.statements import Form, Statement
from strictum.core.budget import DEFAULT_BUDGET, Budget, Meter
from strictum.core.errors import InputError
from strictum.core.nodes import is_variable, variables
from strictum.documents.notation.sources import from_text
from strictum.relational.language.rules import Goal, KanrenGoal, Substitution, Values
from strictum.relational.language.variations import Calculus
from strictum.relational.queries import NamedAnswer, Query
from strictum.rules import JUDGMENTS, paper


def text_query(
    signature: Signature | None,
    text: str,
    context: str | Context,
    rules: object,
    given: dict[str, object],
) -> Query:
    """A judgment in the paper's notation, as a query."""
    variation = require_variation(rules)
    statement = read_asked(signature, from_text(text, "judgment"), context, given)
    return by_rules.query_of(statement, variation)


def _statement_of(asked: Query, size: int | None) -> Statement:
    if size is not None or not asked.locally_finite or not isinstance(asked.origin, Statement):
        raise InputError('sizes and tables of your own need engine="rules"')
    return asked.origin


def answers_by_functions(asked: Query, size: int | None) -> Iterator[NamedAnswer]:
    return by_functions.answers(_statement_of(asked, size))


def count_by_functions(asked: Query, size: int | None) -> int:
    return sum(by_functions.counts(_statement_of(asked, size)))


@dataclass(eq=False)
class PaperJudgment(WithOptions):
    """A judgment of the paper with its options. Its arguments are read when a goal runs."""

    form: Form
    signature: Signature
    context: str | Context
    engine: str
    rules: Calculus
    budget: Budget

    is_foreign = True

    def __post_init__(self) -> None:
        super().__init__(self.form.value, {})
        self.name = JUDGMENTS[self.form].name

    def statement(self, arguments: Values, context: str | Context = "") -> Statement:
        """Its holes go by the variables of the arguments, or by their names if they are in text."""
        context = context or self.context
        if not context and any(map(is_variable, arguments[: self.form.zones])):
            raise InputError("a context is unknown: bind it first, or give context=")
        names = {variable: f"_{at}" for at, variable in enumerate(variables(arguments))}
        shared = parse_context(self.signature, context) if context else EMPTY
        raw = judgment_of_parts(self.signature, self.form, arguments, names)
        statement, by_name = statement_of(self.signature, raw, shared), itemmap(reversed, names)
        return replace(statement, holes=keymap(lambda n: by_name.get(n, n), statement.holes))

    def query(self, arguments: Values, context: str | Context, rules: object) -> Query:
        chosen = self.rules if (variation := require_variation(rules)) is paper else variation
        return by_rules.query_of(self.statement(arguments, context), chosen)

    def kanren_goal(self, arguments: Values, signature: object, budget: Budget) -> KanrenGoal:
        def answers(known: Values) -> Iterator[NamedAnswer]:
            asked = by_rules.query_of(self.statement(known), self.rules)
            if self.engine == "functional":
                return answers_by_functions(asked, None)
            return on_engine(self.engine, asked).answers()

        def goal(state: Substitution) -> Iterator[Substitution]:
            holes = tuple(variables(known := reify(arguments, dict(state))))
            found = Meter(self.budget if budget is DEFAULT_BUDGET else budget).stream(
                answers(known)
            )
            for values in unique(tuple(map(answer.get, holes)) for answer in found):
                if (extended := unify(holes, values, state)) is not False:
                    yield extended

        return goal


@dataclass(frozen=True)
class _GoalConstructor:
    form: Form

    def __call__(
        self,
        signature: Signature,
        *arguments: object,
        context: str | Context | None = None,
        engine: Literal["rules", "functional", "kanren"] = "rules",
        rules: Calculus = paper,
        budget: Budget = DEFAULT_BUDGET,
    ) -> Goal:
        """`context` holds the declarations to share out among zones that are variables."""
        if len(arguments) != self.form.value.count("{}"):
            raise TypeError(f"expected a signature and then the parts of {self.form.value}")
        if not isinstance(signature, Signature):
            raise InputError('a goal of the paper starts with a signature, such as load("lambda")')
        if engine not in ("rules", "functional", "kanren"):
            raise InputError(f"unknown engine {engine}; choose rules, functional or kanren")
        options = (context or "", engine, require_variation(rules), budget)
        return PaperJudgment(self.form, signature, *options)(*arguments)


typing = _GoalConstructor(Form.TYPING)
canonical = _GoalConstructor(Form.CANONICAL)
atomic = _GoalConstructor(Form.ATOMIC)
to_canonical = _GoalConstructor(Form.TO_CANONICAL)
to_atomic = _GoalConstructor(Form.TO_ATOMIC)
whr = _GoalConstructor(Form.WHR)
instance = _GoalConstructor(Form.INSTANCE)
complement = _GoalConstructor(Form.COMPLEMENT)
intersection = _GoalConstructor(Form.INTERSECTION)
