"""Reading and printing pattern sets."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial

from strictum.algebra.formulas import Listed
from strictum.algebra.sets import PatternSet
from strictum.algebra.space import Space
from strictum.core.budget import Budget
from strictum.core.errors import Source
from strictum.core.recursion import Recursive, collect, run
from strictum.notation.parser import Parser, RawSet
from strictum.notation.printer import Printer, names_in
from strictum.notation.raw import Raw
from strictum.notation.reader import read_term, reconstruct, require_pattern_type, require_simple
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


@dataclass(frozen=True)
class Comparison:
    operator: str  # == or <=
    left: PatternSet
    right: PatternSet


@dataclass(frozen=True)
class Membership:
    term: Term
    patterns: PatternSet


def read_question(
    space: Space, budget: Budget, source: Source
) -> PatternSet | Comparison | Membership:
    empty = empty_set(space, budget)

    def term(raw: Raw, role: Role) -> Term:
        return reconstruct(space.signature, space.context, space.type, raw, role)

    def build(raw: RawSet) -> Recursive[PatternSet]:
        operands: list[PatternSet] = yield from collect(map(build, raw.operands))
        match raw.operator, operands:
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
        return set_of(empty, (term(member, Role.PATTERN) for member in raw.terms))

    question = Parser(source).set_question()
    if question.operator == "in":
        return Membership(term(question.terms[0], Role.INSTANCE), run(build(*question.operands)))
    if question.operator in ("==", "<="):
        return Comparison(question.operator, *map(run, map(build, question.operands)))
    return run(build(question))


def show_all(space: Space, terms: Iterable[Term], style: Style, *, explicit: bool) -> Iterable[str]:
    reserved = space.signature.names | names_in(space.context)
    return (Printer(style, reserved=reserved, explicit=explicit).show(t) for t in terms)


def show_set(patterns: PatternSet) -> str:
    members = show_all(patterns._space, patterns.patterns, UNICODE, explicit=False)
    return "{" + ",\n ".join(members) + "}"
