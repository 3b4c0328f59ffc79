"""Statements as goals of the rule tables."""

from collections.abc import Iterator
from functools import reduce

from strictum.calculus.syntax.contexts import Context
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.statements import Form, Statement
from strictum.calculus.syntax.terms import Term
from strictum.calculus.syntax.types import Type
from strictum.core.nodes import Hole, is_ground, is_variable
from strictum.relational.language.variations import Calculus
from strictum.relational.queries import Query
from strictum.relational.tables import Condition
from strictum.rules import JUDGMENTS, paper
from strictum.rules.grammar import is_type
from strictum.rules.notation import join

_is_whole = Condition("{0} = {1}", {"-+": lambda context: [(context,)]})


def query_of(statement: Statement, rules: Calculus = paper, *, lemmas: bool = True) -> Query:
    """The judgment itself, then the goals that settle its contexts."""
    zones, original = statement.arguments[: statement.form.zones], JUDGMENTS[statement.form]
    goals = [rules[original.name](*statement.arguments)]
    for zone in zones:
        if not is_variable(zone):
            goals += (is_type(A) for A in zone.types if not is_ground(A))
    if holes := [zone for zone in zones if is_variable(zone)]:
        goals.append(_is_whole(reduce(join, holes), statement.shared))
    is_finite = goals[0].relation is original
    return Query(statement.signature, goals, statement.holes, statement, lemmas, is_finite)


def answers(statement: Statement) -> Iterator[dict[str, object]]:
    return query_of(statement).answers()


def counts(statement: Statement) -> Iterator[int]:
    return query_of(statement).counts()


def matches(signature: Signature, context: Context, type_: Type, term: Term, pattern: Term) -> bool:
    goal = JUDGMENTS[Form.INSTANCE](context, term, pattern, type_)
    return any(True for _ in Query(signature, [goal], {}, locally_finite=True).answers())


def _results(signature: Signature, form: Form, type_: Type, *operands: object) -> Iterator[Term]:
    result = Hole()
    goal = JUDGMENTS[form](*operands, result, type_)
    asked = Query(signature, [goal], {"N": result}, locally_finite=True)
    return (answer["N"] for answer in asked.answers())


def complement(
    signature: Signature, context: Context, type_: Type, pattern: Term, **_hints: object
) -> Iterator[Term]:
    return _results(signature, Form.COMPLEMENT, type_, context, pattern)


def intersect(
    signature: Signature, context: Context, type_: Type, left: Term, right: Term, **_hints: object
) -> Iterator[Term]:
    return _results(signature, Form.INTERSECTION, type_, context, left, right)
