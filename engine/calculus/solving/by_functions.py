"""Statements as calls of the functional implementation."""

from collections.abc import Iterable, Iterator
from math import prod
from typing import Any

from toolz import unique

from strictum.calculus.functional import complement as complements
from strictum.calculus.functional import intersection
from strictum.calculus.functional.checking import Hypotheses, count_canonical, infer
from strictum.calculus.functional.inhabitation import Inhabitation
from strictum.calculus.functional.intersection import Results
from strictum.calculus.functional.matching import match
from strictum.calculus.functional.normalization import atomic_form, normalize, reduce_head
from strictum.calculus.syntax.contexts import Context
from strictum.calculus.syntax.patterns import anonymous
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.statements import Form, Statement
from strictum.calculus.syntax.terms import Const, Head, Term
from strictum.calculus.syntax.types import ONE, ZERO, Label, Type, U
from strictum.core.bindings import resolve, unify
from strictum.core.errors import InputError
from strictum.core.nodes import is_ground

_ZONE_LABELS: tuple[Label, ...] = (U, ZERO, ONE)


def _hypotheses(zones: Iterable[Context]) -> Hypotheses:
    return ((x, k, A) for zone, k in zip(zones, _ZONE_LABELS, strict=False) for x, A in zone)


def _compute(signature: Signature, form: Form, *inputs: Any) -> Iterable[tuple[object, int]]:
    """The outputs of a judgment, each with its number of derivations."""
    zones, (term, *others) = inputs[: form.zones], inputs[form.zones :]
    hypotheses = _hypotheses(zones)

    def type_of(head: Head) -> Type:
        return signature.constants[head] if isinstance(head, Const) else zones[0].type_of(head)

    match form:
        case Form.TYPING | Form.ATOMIC:
            typed = infer(signature, hypotheses, term, atomic=form is Form.ATOMIC)
            return [((typed[0],), typed[1])] if typed else []
        case Form.CANONICAL:
            return [((), count_canonical(signature, hypotheses, term, *others))]
        case Form.TO_CANONICAL:
            return [((normalize(type_of, term, *others),), 1)]
        case Form.TO_ATOMIC:
            return [(atomic, 1)] if (atomic := atomic_form(type_of, term)) else []
        case Form.WHR:
            return [((reduct,), 1)] if (reduct := reduce_head(term)) else []
        case Form.INSTANCE:
            solutions = match(signature, zones[0], term, others[0])
            return [] if solutions is None else [((), prod(s.derivations for s in solutions))]
        case Form.COMPLEMENT:
            found = complements.complement(signature, zones[0], term, *others)
            return (((N,), count) for N, count in found)
        case Form.INTERSECTION:
            found = intersection.intersect(anonymous(term), anonymous(others[0]))
            return (((Q,), count) for Q, count in found)


def _solve(statement: Statement) -> Iterator[tuple[dict[str, object], int]]:
    if not is_ground(statement.inputs):
        raise InputError(
            "the functional engine only computes results from given inputs, and finds a "
            "smallest term of a type; use --engine rules for holes in this position"
        )
    for outputs, count in _compute(statement.signature, statement.form, *statement.inputs):
        bindings: dict[object, object] = {}
        if count and unify(statement.outputs, outputs, bindings):
            yield {name: resolve(hole, bindings) for name, hole in statement.holes.items()}, count


def _inhabitant(statement: Statement) -> Iterator[dict[str, object]]:
    *zones, _, type_ = statement.arguments
    if term := Inhabitation(statement.signature).smallest(_hypotheses(zones), type_):
        yield dict.fromkeys(statement.holes, term)


def answers(statement: Statement) -> Iterator[dict[str, object]]:
    """For a term of a given type, only a smallest canonical one."""
    if statement.asks_for_inhabitant:
        return _inhabitant(statement)
    return unique((answer for answer, _ in _solve(statement)), lambda a: tuple(a.values()))  # type: ignore[no-any-return]


def counts(statement: Statement) -> Iterator[int]:
    return (count for _, count in _solve(statement))


def matches(signature: Signature, context: Context, _type: Type, term: Term, pattern: Term) -> bool:
    return match(signature, context, term, pattern) is not None


def complement(
    signature: Signature,
    context: Context,
    type_: Type,
    pattern: Term,
    *,
    within: Term,
    exclusive: bool,
) -> Iterator[Term]:
    results = Results.EXCLUSIVE if exclusive else Results.GENERAL
    found = complements.complement(signature, context, pattern, type_, results, within)
    return (pattern for pattern, _ in found)


def intersect(
    _signature: Signature,
    _context: Context,
    _type: Type,
    left: Term,
    right: Term,
    *,
    exclusive: bool,
) -> Iterator[Term]:
    results = Results.EXCLUSIVE if exclusive else Results.GENERAL
    return (pattern for pattern, _ in intersection.intersect(left, right, results))
