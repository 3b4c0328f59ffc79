"""Reading and printing pattern sets."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

from strictum.calculus.algebra.formulas import Listed
from strictum.calculus.algebra.sets import PatternSet
from strictum.calculus.algebra.space import Space
from strictum.calculus.notation.parser import Parser, RawSet
from strictum.calculus.notation.quotation import Quotation
from strictum.calculus.notation.raw import Raw
from strictum.calculus.notation.reader import (
    canonical_patterns,
    reconstruct,
    require_pattern_type,
    require_strict_heads,
)
from strictum.calculus.notation.reconstruction import Role
from strictum.calculus.syntax.terms import Term
from strictum.core.budget import Budget, Meter
from strictum.core.errors import Source
from strictum.core.recursion import Recursive, collect, run
from strictum.documents.notation.printer import Printer, names_in
from strictum.documents.notation.styles import UNICODE, Style


def empty_set(space: Space, budget: Budget) -> PatternSet:
    """The set 0, once it is checked that the space lies in the fragment."""
    require_strict_heads(space.signature, space.context)
    require_pattern_type(space.type)
    return PatternSet(space, Listed(()), budget, partial(_read_instance, space))


def _read(space: Space, given: Raw | str | Term, role: Role) -> Iterator[Term]:
    raw = given if isinstance(given, Raw) else Quotation(space.signature).term(given)
    term = reconstruct(space.signature, space.context, space.type, raw, role)
    return canonical_patterns(term, raw.place)


def _read_instance(space: Space, term: Raw | str | Term) -> Term:
    return next(_read(space, term, Role.INSTANCE))


def set_of(empty: PatternSet, members: Iterable[Raw | str | Term]) -> PatternSet:
    read = [_read(empty._space, member, Role.PATTERN) for member in members]
    with Meter(empty._budget).running():  # One member can stand for very many patterns.
        return replace(empty, _formula=Listed(list(chain.from_iterable(read))))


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
        return set_of(empty, raw.terms)

    question = Parser(source).set_question()
    if question.operator == "in":
        return Membership(_read_instance(space, question.terms[0]), run(build(*question.operands)))
    if question.operator in ("==", "<="):
        return Comparison(question.operator, *map(run, map(build, question.operands)))
    return run(build(question))


def show_all(space: Space, terms: Iterable[Term], style: Style, *, explicit: bool) -> Iterable[str]:
    reserved = space.signature.names | names_in(space.context)
    return (Printer(style, reserved=reserved, explicit=explicit).show(t) for t in terms)


def show_set(patterns: PatternSet) -> str:
    members = show_all(patterns._space, patterns.patterns, UNICODE, explicit=False)
    return "{" + ",\n ".join(members) + "}"
