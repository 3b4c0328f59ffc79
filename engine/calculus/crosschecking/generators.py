"""Random signatures, types, terms and patterns."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import chain, count
from random import Random

from strictum.calculus.crosschecking.brute_force import Scope, next_bound
from strictum.calculus.functional.intersection import tightened
from strictum.calculus.syntax.embedding import negative, positive, with_strict_heads
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import (
    App,
    Const,
    Flex,
    Lam,
    Parameter,
    Term,
    apply,
    make_arguments,
)
from strictum.calculus.syntax.types import LABELS, ONE, Arrow, Atom, Type, U


class NoTermError(Exception):
    """The random choices led to a type with no term in reach."""


def random_signature(random: Random, *, strict: bool) -> Signature:
    """One to three types, with constants of up to third order, which may have to be `strict`."""
    atoms = tuple(map(Atom, "abd"[: random.choice([1, 1, 2, 2, 3])]))
    generator = Generator(random, Signature(atoms, {}))
    types: list[Type] = [atom for atom in atoms if random.random() < 0.8]
    types += (
        generator.type(random.choice([1, 2, 2, 3]), arrow=True) for _ in range(random.randint(1, 4))
    )
    constants = {Const(f"c{at}"): generator.of_head(A, strict) for at, A in enumerate(types)}
    return Signature(atoms, constants)


def parameter_names(signature: Signature) -> list[str]:
    return [name for name in ("p", "q", "r", "p'") if name not in signature.names]


@dataclass
class Generator:
    random: Random
    signature: Signature

    def type(self, order: int, *, arrow: bool = False) -> Type:
        """A type with any labels, and arrows nested at most `order` deep on the left."""
        type_: Type = self.random.choice(self.signature.types)
        for _ in range(self.random.choice([1, 1, 2] if arrow else [0, 0, 1, 2]) if order else 0):
            type_ = Arrow(self.type(order - 1), self.random.choice([ONE, *LABELS]), type_)
        return type_

    def of_head(self, type_: Type, strict: bool) -> Type:
        """Of those that must be strict, half are simple too."""
        if strict and self.random.random() < 0.5:
            return positive(type_)
        return with_strict_heads(type_, is_head=True) if strict else type_

    def scope(self, *, strict: bool) -> Scope:
        names = parameter_names(self.signature)
        types = (
            self.type(self.random.choice([0, 0, 1, 2])) for _ in names[: self.random.randint(0, 3)]
        )
        return tuple(
            (Parameter(x), self.of_head(A, strict)) for x, A in zip(names, types, strict=False)
        )

    def pattern_type(self) -> Type:
        type_, is_simple = self.type(self.random.choice([0, 0, 1, 2])), self.random.random() < 0.5
        return negative(type_) if is_simple else with_strict_heads(type_, is_head=False)

    def term(self, scope: Scope, type_: Type, fuel: int, *, canonical: bool = False) -> Term:
        """A term whose types and labels fit. Its variables may still be used wrongly."""
        random = self.random
        if fuel > 0 and not canonical and random.random() < 0.25:
            domain, label = self.type(random.choice([0, 0, 1])), random.choice(LABELS)
            function = self.term(scope, Arrow(domain, label, type_), fuel - 1)
            return App(function, self.term(scope, domain, fuel - 1), label)
        if not isinstance(type_, Arrow):
            return self.atomic(scope, type_, fuel, canonical=canonical)
        if not canonical and random.random() < 0.3 and self._heads(scope, type_):
            return self.atomic(scope, type_, fuel)
        x = next_bound(scope)
        body = self.term((*scope, (x, type_.domain)), type_.codomain, fuel, canonical=canonical)
        return Lam(x, type_.label, type_.domain, body)

    def _heads(self, scope: Scope, type_: Type) -> list[tuple[Term, list[Arrow]]]:
        """Variables are listed several times, so that terms tend to use them."""
        heads: list[tuple[Term, list[Arrow]]] = []
        for head, declared in (*scope, *scope, *scope[-1:], *self.signature.constants.items()):
            arrows, rest = [], declared
            while rest is not type_ and isinstance(rest, Arrow):
                arrows.append(rest)
                rest = rest.codomain
            if rest is type_:
                heads.append((head, arrows))
        return heads

    def atomic(self, scope: Scope, type_: Type, fuel: int, *, canonical: bool = False) -> Term:
        heads = self._heads(scope, type_)
        if not heads or fuel < -2:
            raise NoTermError
        weights = [1 + 3 * len(a) if fuel > 0 else 0.02 ** len(a[:2]) for _, a in heads]
        ((term, arrows),) = self.random.choices(heads, weights)
        for arrow in arrows:
            term = App(
                term, self.term(scope, arrow.domain, fuel - 1, canonical=canonical), arrow.label
            )
        return term

    def pattern(self, scope: Scope, type_: Type, fuel: int) -> Term:
        """A canonical one. Labels that go against their binders are drawn anew."""
        drawn = (self._loose_pattern(scope, type_, fuel - tried // 4) for tried in count())
        return next(chain.from_iterable(map(tightened, drawn)))

    def _loose_pattern(self, scope: Scope, type_: Type, fuel: int) -> Term:
        if isinstance(type_, Arrow):
            x = next_bound(scope)
            body = self._loose_pattern((*scope, (x, type_.domain)), type_.codomain, fuel)
            return Lam(x, type_.label, type_.domain, body)
        heads = self.signature.heads(type_, scope)
        if not heads or fuel < 0 or self.random.random() < (0.25 if fuel else 0.7):
            return Flex(
                None, make_arguments((x, self.random.choice([U, *LABELS])) for x, _ in scope)
            )
        head, domains = self.random.choice(heads)
        return apply(head, (self._loose_pattern(scope, A, fuel - 1) for A in domains))

    def damaged(self, term: Term, scope: Scope) -> Term:
        """The term with one label, binder type or head changed, which mostly makes it ill typed."""
        random = self.random
        match term, random.randrange(4):
            case App(function, argument, _), 0:
                return App(function, argument, random.choice(LABELS))
            case App(function, argument, label), 1:
                return App(self.damaged(function, scope), argument, label)
            case App(function, argument, label), _:
                return App(function, self.damaged(argument, scope), label)
            case Lam(x, _, domain, body), 0:
                return Lam(x, random.choice(LABELS), domain, body)
            case Lam(x, label, _, body), 1:
                return Lam(x, label, self.type(1), body)
            case Lam(x, label, domain, body), _:
                return Lam(x, label, domain, self.damaged(body, (*scope, (x, domain))))
        others: list[Term] = [*dict(scope), *self.signature.constants]
        return random.choice(others)
