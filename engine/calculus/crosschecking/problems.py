"""One random judgment at a time, of every form, holding and failing."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from random import Random
from typing import Any

from strictum.calculus.crosschecking.brute_force import Scope
from strictum.calculus.crosschecking.generators import Generator, NoTermError, random_signature
from strictum.calculus.functional.checking import infer
from strictum.calculus.notation.statements import read_statement
from strictum.calculus.syntax.contexts import EMPTY, Context
from strictum.calculus.syntax.embedding import embed, negative
from strictum.calculus.syntax.patterns import first_not_strict, flexes
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.statements import Form, Statement
from strictum.calculus.syntax.terms import Term, Variable, apply
from strictum.calculus.syntax.types import LABELS, ONE, ZERO, Arrow, Label, Type, U, uncurry
from strictum.core.errors import Source
from strictum.core.nodes import Hole, is_ground
from strictum.documents.notation.printer import Printer
from strictum.documents.notation.styles import ASCII
from strictum.relational.language.variations import Calculus
from strictum.rules import JUDGMENTS

_LARGE_ENOUGH, _TRIES = 4, 20


@dataclass(frozen=True)
class Trial:
    signature: Signature
    form: Form
    arguments: tuple[Any, ...]

    @property
    def text(self) -> str:
        printer = Printer(ASCII, reserved=self.signature.names | {"p", "q", "r", "p'"})
        return printer.fill(self.form.value, self.arguments)

    @property
    def bulk(self) -> tuple[int, int]:
        return len(self.text), len(self.signature.types) + len(self.signature.constants)

    def statement(self) -> Statement:
        """By way of text, which tests the printer and the reader too."""
        return read_statement(self.signature, Source("problem", self.text))


def forms_for(signature: Signature | None, rules: Calculus) -> list[Form]:
    """Those that make sense over a signature and that a variation reaches, the richest twice."""
    strict = signature is None or not first_not_strict(signature.constants.items())
    forms = [f for f in [*Form, Form.INTERSECTION, Form.TYPING] if strict or not f.on_patterns]
    varied = [form for form in forms if rules[JUDGMENTS[form].name].original]
    return [*varied, Form.CANONICAL] if rules["n-ary"].original else varied or forms


def random_problem(random: Random, form: Form, signature: Signature | None) -> Trial:
    while True:
        with_patterns = form.on_patterns or (form is Form.CANONICAL and random.random() < 0.4)
        chosen = signature or random_signature(random, strict=with_patterns)
        generator = Generator(random, chosen)
        scope = generator.scope(strict=with_patterns)
        try:
            make = _on_patterns if with_patterns else _on_terms
            return Trial(chosen, form, make(generator, form, scope))
        except NoTermError:
            continue


def is_simple(signature: Signature, arguments: tuple[Any, ...]) -> bool:
    """Whether a judgment of Figure 4 is ground and simple, as the n-ary rules presuppose."""
    *zones, term, _ = arguments
    if not is_ground(arguments) or embed(term) is not term or flexes(term):
        return False
    return not first_not_strict([*signature.constants.items(), *chain(*zones)])


def simple_problems(random: Random, signature: Signature | None) -> Iterator[Trial]:
    """Some for the n-ary rules. There are none if the signature is not simple."""
    for _ in range(_TRIES):
        generator = Generator(random, chosen := signature or random_signature(random, strict=True))
        scope, type_ = generator.scope(strict=True), negative(generator.pattern_type())
        with suppress(NoTermError):
            term = generator.term(scope, type_, random.randint(1, 3), canonical=True)
            if is_simple(chosen, arguments := (*_zones(generator, scope, term), term, type_)):
                yield Trial(chosen, Form.CANONICAL, arguments)


def _zones(generator: Generator, scope: Scope, term: Term) -> list[Context]:
    """Random zones. More often than not, several are tried for one that types the term."""
    random = generator.random
    for _ in range(random.choice([1, 8, 8])):
        hypotheses = [(x, random.choice([ONE, *LABELS]), A) for x, A in scope]
        if infer(generator.signature, hypotheses, term):
            break
    return _as_zones(hypotheses, scope)


def _as_zones(hypotheses: list[tuple[Variable, Label, Type]], scope: Scope) -> list[Context]:
    roster = Context.of(scope).roster
    return [
        Context.of(((x, A) for x, k, A in hypotheses if k == label), roster)
        for label in (U, ZERO, ONE)
    ]


def _on_terms(generator: Generator, form: Form, scope: Scope) -> tuple[object, ...]:
    random = generator.random
    type_ = generator.type(random.choice([0, 1, 2]))
    if form in (Form.TYPING, Form.CANONICAL) and random.random() < 0.2:
        hypotheses = [(x, random.choice(LABELS), A) for x, A in scope]
        return (*_as_zones(hypotheses, scope), Hole("M"), type_)
    canonical = form in (Form.CANONICAL, Form.ATOMIC) and random.random() < 0.8
    make = generator.atomic if form is Form.ATOMIC and canonical else generator.term
    attempts = (make(scope, type_, random.randint(1, 3), canonical=canonical) for _ in range(3))
    term = max(attempts, key=lambda attempt: min(attempt.size, _LARGE_ENOUGH))
    if form.zones == 1:
        result = (
            Hole("N") if random.random() < 0.85 else generator.term(scope, type_, 1, canonical=True)
        )
        return (Context.of(scope), term, result, *([] if form is Form.WHR else [type_]))
    zones = _zones(generator, scope, term)
    if random.random() < 0.25:
        term = generator.damaged(term, scope)
    asked = form is not Form.CANONICAL and random.random() < 0.3
    return (*zones, term, Hole("A") if asked else type_)


def _on_patterns(generator: Generator, form: Form, scope: Scope) -> tuple[object, ...]:
    random, type_, context = generator.random, generator.pattern_type(), Context.of(scope)
    pattern = generator.pattern(scope, type_, random.randint(0, 3))
    match form:
        case Form.CANONICAL if random.random() < 0.3:
            strict = not first_not_strict(generator.signature.constants.items())
            return (context, EMPTY, EMPTY, Hole("M") if strict else pattern, type_)
        case Form.CANONICAL:
            return (*_zones(generator, scope, pattern), pattern, type_)
        case Form.INSTANCE:
            return (
                context,
                generator.term(scope, type_, random.randint(0, 2), canonical=True),
                pattern,
                type_,
            )
        case Form.COMPLEMENT:
            return (context, pattern, Hole("N"), type_)
    operands = [pattern, generator.pattern(scope, type_, random.randint(-1, 2))]
    if (heads := [(x, A) for x, A in scope if isinstance(A, Arrow)]) and random.random() < 0.4:
        # The provisos of ∩FRʸ need a parameter with arguments, and seldom get one by chance.
        y, declared = random.choice(heads)
        domains, type_ = uncurry(declared)
        rigid = apply(y, [generator.pattern(scope, A, -1) for A in domains])
        operands = [rigid, generator.pattern(scope, type_, -1)]
    random.shuffle(operands)
    return (context, *operands, Hole("Q"), type_)
