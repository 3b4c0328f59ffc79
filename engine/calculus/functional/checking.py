"""Type checking by occurrence analysis, in one pass (Figures 1 and 4).

An occurrence of x is strict if no argument labelled u or 0 lies between it and
the binder of x. A derivation chooses one strict occurrence for each strict
variable, so their number is the product of the numbers of strict occurrences.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from math import prod
from typing import NamedTuple, TypeAlias

from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import App, Const, Flex, Lam, Term, argument_list
from strictum.calculus.syntax.types import ONE, ZERO, Arrow, Atom, Label, Type
from strictum.core.recursion import Recursive, run

Hypotheses: TypeAlias = Iterable[tuple[Term, Label, Type]]


class _Shelter(NamedTuple):
    """How many arguments around a place are not strict, and how many of those are vacuous."""

    loose: int = 0
    vacuous: int = 0

    def inside(self, label: Label) -> "_Shelter":
        return self if label == ONE else _Shelter(self.loose + 1, self.vacuous + (label == ZERO))


@dataclass(slots=True)
class _Hypothesis:
    label: Label
    type: Type
    shelter: _Shelter
    strict_occurrences: int = 0


class _IllTypedError(Exception):
    pass


def _require(condition: bool) -> None:
    if not condition:
        raise _IllTypedError


class _Checker:
    def __init__(self, signature: Signature, hypotheses: Hypotheses, canonical: bool) -> None:
        self.signature = signature
        self.canonical = canonical
        self.scope = {x: _Hypothesis(k, A, _Shelter()) for x, k, A in hypotheses}
        self.strict = [h for h in self.scope.values() if h.label == ONE]

    def derivations(self) -> int:
        return prod(hypothesis.strict_occurrences for hypothesis in self.strict)

    def use(self, variable: Term, shelter: _Shelter) -> Type:
        _require(variable in self.scope)
        hypothesis = self.scope[variable]
        _require(hypothesis.label != ZERO or shelter.vacuous > hypothesis.shelter.vacuous)
        hypothesis.strict_occurrences += shelter.loose == hypothesis.shelter.loose
        return hypothesis.type

    def bind(self, binder: Lam, shelter: _Shelter, body: Recursive[Type]) -> Recursive[Type]:
        hypothesis = self.scope[binder.variable] = _Hypothesis(binder.label, binder.domain, shelter)
        if binder.label == ONE:
            self.strict.append(hypothesis)
        codomain = yield body
        del self.scope[binder.variable]
        return Arrow(binder.domain, binder.label, codomain)

    def infer(self, term: Term, shelter: _Shelter) -> Recursive[Type]:
        match term:
            case App(function, argument, label):
                arrow = yield self.infer(function, shelter)
                _require(isinstance(arrow, Arrow) and arrow.label == label)
                yield self.check(argument, arrow.domain, shelter.inside(label))
                return arrow.codomain  # type: ignore[no-any-return]
            case Lam(body=body):
                _require(not self.canonical)
                return (yield from self.bind(term, shelter, self.infer(body, shelter)))
            case Const():
                _require(term in self.signature.constants)
                return self.signature.constants[term]
        return self.use(term, shelter)

    def check(self, term: Term, type_: Type, shelter: _Shelter) -> Recursive[Type]:
        match term, type_:
            case Lam(body=body), Arrow(codomain=codomain) if self.canonical:
                found = yield self.bind(term, shelter, self.check(body, codomain, shelter))
            case Flex(arguments=arguments), Atom() if self.canonical:
                for variable, label in argument_list(arguments):
                    self.use(variable, shelter.inside(label))
                found = type_
            case _:
                _require(isinstance(type_, Atom) or not self.canonical)
                found = yield from self.infer(term, shelter)
        _require(found is type_)
        return type_


def infer(
    signature: Signature, hypotheses: Hypotheses, term: Term, *, atomic: bool = False
) -> tuple[Type, int] | None:
    """The A with Γ; Ω; Δ ⊢ M : A (or M ↓ A) and the number of derivations, if there are any."""
    checker = _Checker(signature, hypotheses, canonical=atomic)
    try:
        type_ = run(checker.infer(term, _Shelter()))
    except _IllTypedError:
        return None
    count = checker.derivations()
    return (type_, count) if count else None


def count_canonical(signature: Signature, hypotheses: Hypotheses, term: Term, type_: Type) -> int:
    """The number of derivations of Γ; Ω; Δ ⊢ M ⇑ A."""
    checker = _Checker(signature, hypotheses, canonical=True)
    try:
        run(checker.check(term, type_, _Shelter()))
    except _IllTypedError:
        return 0
    return checker.derivations()
