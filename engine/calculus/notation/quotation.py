"""Terms, types and contexts that a program hands in, as raw syntax.

So one reconstruction checks text and objects alike. Text may stand anywhere in an
object, and so may a logic variable, which is a hole.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from itertools import chain, count
from typing import TypeVar

from strictum.calculus.notation.parser import Parser, RawContext, RawJudgment
from strictum.calculus.notation.printer import USUAL_NAMES
from strictum.calculus.notation.raw import Apply, Function, HoleName, Lambda, Name, Raw
from strictum.calculus.syntax.contexts import Context
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.statements import Form
from strictum.calculus.syntax.terms import (
    App,
    Argument,
    Bound,
    Const,
    Flex,
    Lam,
    NoArguments,
    Parameter,
)
from strictum.calculus.syntax.types import LABELS, Arrow, Atom
from strictum.core.errors import InputError, Place, Source, suggestion
from strictum.core.nodes import Hole, Unknown, is_variable
from strictum.core.recursion import Recursive, run
from strictum.documents.notation.printer import names_in
from strictum.documents.notation.sources import from_text

T = TypeVar("T")


class Quotation:
    """Quotes one value, which messages call `name`.

    Its unnamed existential variables are named after `fresh`. `holes` has the names
    of its logic variables.
    """

    def __init__(
        self,
        signature: Signature,
        name: str = "input",
        fresh: str = "Z",
        holes: Mapping[Unknown, str] | None = None,
    ) -> None:
        self._name, self._holes = name, holes or {}
        self._place = Place(Source(name, ""), 0, 0)
        self._taken = set(signature.names)
        self._existentials = (f"{fresh}{number or ''}" for number in count())
        self._variables = chain(USUAL_NAMES, (f"x{number}" for number in count()))
        self._binder_name = cache(lambda _depth: self._unused(self._variables))
        self._scope: dict[Bound, str] = {}

    def term(self, value: object) -> Raw:
        self._taken |= names_in(value)
        return run(self._term(value, 0))

    def type(self, value: object) -> Raw:
        return run(self._type(value))

    def zone(self, value: object) -> RawContext | HoleName:
        if isinstance(value, str | Source):
            return self._parsed(value, Parser.zone)
        if not isinstance(value, Context):
            return self._hole(value, "a context")
        return [(self._variable(variable), self.type(type_)) for variable, type_ in value]

    def label(self, value: object) -> Name | HoleName | None:
        if is_variable(value):
            return self._hole(value, "a label")
        return self._parsed(f"^{str(value).lstrip('^')}", Parser.label)

    def _parsed(self, text: str | Source, phrase: Callable[[Parser], T]) -> T:
        parser = Parser(from_text(text, self._name) if isinstance(text, str) else text)
        raw = phrase(parser)
        parser.finish()
        return raw

    def _hole(self, value: object, sort: str) -> HoleName:
        if not is_variable(value):
            raise InputError(f"expected {sort}, not {value!r}", self._place)
        own = value.token if isinstance(value, Hole) else ""
        return HoleName(self._place, self._holes.get(value) or own or "_")

    def _unused(self, names: Iterator[str]) -> str:
        return next(name for name in names if name not in self._taken)

    def _variable(self, variable: Const | Parameter | Bound) -> Name:
        if not isinstance(variable, Bound):
            return Name(self._place, variable.name, quoted=True)
        if variable not in self._scope:
            raise InputError("this comes from under a binder, and cannot stand alone", self._place)
        return Name(self._place, self._scope[variable], quoted=True)

    def _type(self, value: object) -> Recursive[Raw]:
        match value:
            case str() | Source():
                return self._parsed(value, lambda parser: run(parser.type()))
            case Atom(str(name)):
                return Name(self._place, name, quoted=True)
            case Arrow(domain, label, codomain):
                left, right = (yield self._type(domain)), (yield self._type(codomain))
                return Function(self._place, None, left, right, self._own_label(label))
        return self._hole(value.name if isinstance(value, Atom) else value, "a type")

    def _own_label(self, label: object) -> Name | HoleName | None:
        return Name(self._place, str(label)) if label in LABELS else self.label(label)

    def _term(self, value: object, depth: int) -> Recursive[Raw]:
        match value:
            case str() | Source():
                return self._parsed(value, lambda parser: run(parser.term()))
            case Const(str()) | Parameter(str()) | Bound():
                return self._variable(value)
            case App(function, argument, label):
                left = yield self._term(function, depth)
                right = yield self._term(argument, depth)
                return Apply(self._place, left, right, self._own_label(label))
            case Lam(Bound() as variable, label, domain, body):
                outer, name = self._scope.get(variable), self._binder_name(depth)
                self._scope[variable] = name
                inner = yield self._term(body, depth + 1)
                del self._scope[variable]
                self._scope |= {variable: outer} if outer else {}
                return Lambda(self._place, name, self.type(domain), inner, self._own_label(label))
            case Flex(name, Argument(earlier, argument, label)):
                return (yield self._term(App(Flex(name, earlier), argument, label), depth))  # type: ignore[no-any-return]
            case Flex(str() | None as name, NoArguments()):
                return Name(self._place, name or self._unused(self._existentials))
            case Const(unknown) | Parameter(unknown) | Flex(unknown, NoArguments()):
                return self._hole(unknown, "a name")
        return self._hole(value, "a term")


def judgment_of_parts(
    signature: Signature, form: Form, parts: Sequence[object], holes: Mapping[Unknown, str]
) -> RawJudgment:
    """The parts are in the order in which the judgment is written."""
    quoted = [
        (Quotation(signature, f"part {at} of the judgment", f"Z{at}_", holes), part)
        for at, part in enumerate(parts, 1)
    ]
    type_ = None if form is Form.WHR else Quotation.type(*quoted.pop())
    zones = [quotation.zone(part) for quotation, part in quoted[: form.zones]]
    terms = [quotation.term(part) for quotation, part in quoted[form.zones :]]
    return RawJudgment(form, zones, terms, type_)


def judgment_with(signature: Signature, text: Source, given: Mapping[str, object]) -> RawJudgment:
    """The judgment of the text, with the `given` values in the places of their holes."""
    parser = _Filling(signature, text, given)
    judgment = parser.judgment()
    for name in given.keys() - parser.seen:
        raise InputError(f"the judgment has no hole ?{name}{suggestion(name, parser.seen)}")
    return judgment


class _Filling(Parser):
    def __init__(self, signature: Signature, text: Source, given: Mapping[str, object]) -> None:
        super().__init__(text)
        self._signature, self._given = signature, given
        self.seen: set[str] = set()

    def _filled(self, hole: HoleName, quote: Callable[[Quotation, object], T]) -> T | HoleName:
        self.seen.add(name := hole.text)
        if name not in self._given:
            return hole
        return quote(Quotation(self._signature, f"?{name}", f"Z_{name}"), self._given[name])

    def for_term(self, hole: HoleName) -> Raw:
        return self._filled(hole, Quotation.term)

    def for_type(self, hole: HoleName) -> Raw:
        return self._filled(hole, Quotation.type)

    def for_label(self, hole: HoleName) -> Name | HoleName | None:
        return self._filled(hole, Quotation.label)

    def for_zone(self, hole: HoleName) -> RawContext | HoleName:
        return self._filled(hole, Quotation.zone)
