"""Statements as goals of the rule tables."""

from collections.abc import Iterator
from functools import reduce
from typing import Any

from toolz import unique

from strictum.core.nodes import Hole, is_variable, variables
from strictum.relational.derivations import Derivation
from strictum.relational.plans import flatten
from strictum.relational.rules import Goal, Operation, Rule, Values
from strictum.relational.solver import Solver
from strictum.rules import JUDGMENTS
from strictum.rules.grammar import is_type
from strictum.rules.notation import join
from strictum.syntax.contexts import Context
from strictum.syntax.signatures import Signature
from strictum.syntax.statements import Form, OpenContext, Statement
from strictum.syntax.terms import Term
from strictum.syntax.types import Type

_closed = Operation(
    "{1}", {"-+": lambda context: [(Context.of(context.declarations, context.roster),)]}
)
_same = Operation("{1}", {"-+": lambda value: [(value,)], "+-": lambda value: [(value,)]})


def goals_of(statement: Statement) -> list[Goal]:
    """The judgment itself, then the goals that settle its contexts."""
    count = statement.form.zones
    contexts = (*statement.arguments[:count], statement.shared)
    *zones, shared = (_closed(c) if isinstance(c, OpenContext) else c for c in contexts)
    extra = [
        is_type(type_)
        for context in contexts
        if isinstance(context, OpenContext)
        for _, type_ in context.declarations
    ]
    if holes := [zone for zone in zones if is_variable(zone)]:
        extra.append(Goal(_same, (reduce(join, holes), shared)))
    judgment = JUDGMENTS[statement.form]
    named, premises = flatten(Rule("zones", *extra, conclusion=judgment(*zones)))
    return [judgment(*named, *statement.arguments[count:]), *(premise.goal for premise in premises)]


def answers(statement: Statement, solver: Solver | None = None) -> Iterator[dict[str, Any]]:
    named = tuple(statement.holes.values())
    unnamed = tuple(set(variables(statement.arguments)).difference(variables(named)))
    solver = solver or Solver(statement.signature)
    found = solver.answers(goals_of(statement), named + unnamed)
    values: Iterator[Values] = (
        unique(answer[: len(named)] for answer in found) if unnamed else found
    )
    return (dict(zip(statement.holes, answer, strict=True)) for answer in values)


def counts(statement: Statement) -> Iterator[int]:
    return Solver(statement.signature).counts(goals_of(statement))


def derivations(statement: Statement) -> Iterator[Derivation]:
    return Solver(statement.signature).derivations(goals_of(statement), statement)


def matches(signature: Signature, context: Context, type_: Type, term: Term, pattern: Term) -> bool:
    goal = JUDGMENTS[Form.INSTANCE](context, term, pattern, type_)
    return any(True for _ in Solver(signature).answers([goal], ()))


def _results(signature: Signature, form: Form, type_: Type, *operands: object) -> Iterator[Term]:
    result = Hole()
    goal = JUDGMENTS[form](*operands, result, type_)
    return (pattern for (pattern,) in Solver(signature).answers([goal], (result,)))


def complement(
    signature: Signature, context: Context, type_: Type, pattern: Term, **_hints: object
) -> Iterator[Term]:
    return _results(signature, Form.COMPLEMENT, type_, context, pattern)


def intersect(
    signature: Signature, context: Context, type_: Type, left: Term, right: Term, **_hints: object
) -> Iterator[Term]:
    return _results(signature, Form.INTERSECTION, type_, context, left, right)
