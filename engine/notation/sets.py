"""Reading and printing pattern sets."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from strictum.algebra.formulas import Listed
from strictum.algebra.sets import PatternSet
from strictum.algebra.space import Space
from strictum.core.budget import Budget
from strictum.core.errors import Source
from strictum.core.recursion import Recursive, collect, run
from strictum.notation.parser import Parser, RawSet
from strictum.notation.printer import Printer, names_in
from strictum.notation.reader import (
    read_term,
    reconstruct,
    require_pattern_type,
    require_simple,
)
from strictum.notation.reconstruction import Role
from strictum.notation.styles import UNICODE, Style
from strictum.syntax.patterns import anonymous
from strictum.syntax.terms import Term


def empty_set(space: Space, budget: Budget) -> PatternSet:
    """The set 0, once it is checked that the space lies in the simple fragment."""
    require_simple(space.signature, space.context)
    require_pattern_type(space.type)
    return PatternSet(space, Listed(()), budget, partial(_read_instance, space))


def _read_instance(space: Space, term: str | Term) -> Term:
    return read_term(space.signature, space.context, space.type, term, Role.INSTANCE)


def set_of(empty: PatternSet, members: Iterable[Term]) -> PatternSet:
    return replace(empty, _formula=Listed([anonymous(member) for member in members]))


def read_question(space: Space, budget: Budget, source: Source) -> tuple[str | None, list[Any]]:
    """The operator at the top, if it is `==`, `<=` or `in`, and the operands."""
    empty = empty_set(space, budget)
    where = (space.signature, space.context, space.type)

    def build(raw: Any) -> Recursive[Any]:
        if not isinstance(raw, RawSet):
            return reconstruct(*where, raw, Role.INSTANCE)
        if raw.operator == "{":
            return set_of(empty, (reconstruct(*where, m, Role.PATTERN) for m in raw.operands))  # type: ignore[arg-type]
        operands = yield from collect(map(build, raw.operands))
        match raw.operator, operands:
            case "0", []:
                return empty
            case "1", []:
                return ~empty
            case "Not", [operand]:
                return ~operand
            case "&", [left, right]:
                return left & right
            case "+", [left, right]:
                return left | right
            case "-", [left, right]:
                return left - right
        return operands

    question = Parser(source).set_question()
    built = run(build(question))
    return (question.operator, built) if isinstance(built, list) else (None, [built])


def show_all(space: Space, terms: Iterable[Term], style: Style, *, explicit: bool) -> Iterable[str]:
    reserved = space.signature.names | names_in(space.context)
    return (Printer(style, reserved=reserved, explicit=explicit).show(t) for t in terms)


def show_set(patterns: PatternSet) -> str:
    members = show_all(patterns._space, patterns.patterns, UNICODE, explicit=False)
    return "{" + ",\n ".join(members) + "}"
