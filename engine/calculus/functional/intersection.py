"""The intersection of two linear patterns (Figure 8).

All results share one rigid skeleton. They differ only in which generalized
variable takes on each strict variable, and these choices are independent. So
one pass finds the skeleton and the choices, and no choice leads to a dead end.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import product
from math import prod
from typing import TypeAlias

from strictum.calculus.syntax.patterns import map_flexes
from strictum.calculus.syntax.terms import (
    App,
    Flex,
    Lam,
    Term,
    argument_list,
    labelled,
    make_arguments,
    spine,
)
from strictum.calculus.syntax.types import ONE, ZERO, Label, U
from strictum.core.recursion import Recursive, run

_Labels: TypeAlias = dict[Term, Label]
_Relabelling: TypeAlias = list[tuple[int, Term, Label]]


class Results(Enum):
    """Three lists of patterns with the same instances."""

    ALL = auto()  # Exactly those of Figure 8.
    GENERAL = auto()  # Only those that are not a special case of another.
    EXCLUSIVE = auto()  # No two share an instance.


@dataclass
class _Debt:
    """A variable that must occur in a rigid pattern.

    `paid` counts its topmost certain occurrences; `leaves` could each supply one.
    """

    variable: Term
    paid: int = 0
    leaves: list[int] = field(default_factory=list)

    def options(self, results: Results) -> list[_Relabelling]:
        options: list[_Relabelling] = [[]] if self.paid else []
        if results is Results.ALL or not self.paid:
            for at, leaf in enumerate(self.leaves):
                skipped = self.leaves[:at] if results is Results.EXCLUSIVE else []
                options.append([(leaf, self.variable, ONE)])
                options[-1] += [(other, self.variable, ZERO) for other in skipped]
        return options


class _ClashError(Exception):
    pass


class _Overlay:
    """Lays two patterns over each other.

    In the skeleton, a variable that may take on a debt is named by its index in `leaves`.
    """

    def __init__(self, results: Results) -> None:
        self.results = results
        self.leaves: list[_Labels] = []
        self.debts: list[_Debt] = []

    def both(self, left: Term, right: Term) -> Recursive[Term]:
        if left is right:
            return left
        match left, right:
            case (Flex(_, arguments), other) | (other, Flex(_, arguments)):
                labels: _Labels = {x: label for x, label in argument_list(arguments) if label != U}
                if not labels and self.results is not Results.ALL:
                    return other
                owed = {x: _Debt(x) for x, label in labels.items() if label == ONE}
                self.debts += owed.values()
                return (yield from self.constrain(other, labels, owed))
            case Lam(variable, label, domain, body), Lam(body=other):
                return Lam(variable, label, domain, (yield self.both(body, other)))
            case App(function, argument), App():
                if function is not right.function:
                    function = yield self.both(function, right.function)
                if argument is not right.argument:
                    argument = yield self.both(argument, right.argument)
                return App(function, argument, ONE)
        raise _ClashError

    def constrain(self, pattern: Term, outer: _Labels, owed: dict[Term, _Debt]) -> Recursive[Term]:
        if isinstance(pattern, Lam):
            x, label = pattern.variable, pattern.label
            outer[x] = label  # It meets λxᵏ. H Φ xᵏ.
            if label == ONE:
                self.debts.append(owed.setdefault(x, _Debt(x)))
            body = yield self.constrain(pattern.body, outer, owed)
            owed.pop(x, None)
            return Lam(x, label, pattern.domain, body)
        if isinstance(pattern, Flex):
            return self.leaf(labelled(pattern.arguments), outer, owed)
        term, arguments = spine(pattern)
        if outer.get(term) == ZERO:
            raise _ClashError
        debt = owed.pop(term, None)
        for argument in arguments:
            term = App(term, (yield self.constrain(argument, outer, owed)), ONE)
        if debt:
            debt.paid += 1
            owed[debt.variable] = debt
        return term

    def leaf(self, labels: _Labels, outer: _Labels, owed: dict[Term, _Debt]) -> Term:
        for variable, label in labels.items():
            if outer.get(variable) == ZERO:
                if label == ONE:
                    raise _ClashError
                labels[variable] = ZERO
            elif variable in owed and label == ONE:
                owed[variable].paid += 1
            elif variable in owed and label == U:
                owed[variable].leaves.append(len(self.leaves))
        self.leaves.append(labels)
        return Flex(str(len(self.leaves) - 1) if owed else None, make_arguments(labels.items()))

    def relabel(self, skeleton: Term, choices: tuple[_Relabelling, ...]) -> Term:
        if not self.debts:
            return skeleton
        leaves = [dict(labels) for labels in self.leaves]
        for choice in choices:
            for leaf, variable, label in choice:
                leaves[leaf][variable] = label
        return map_flexes(
            skeleton,
            lambda v: Flex(None, make_arguments(leaves[int(v.name)].items())) if v.name else v,
        )

    def patterns(self, overlaying: Recursive[Term]) -> Iterator[tuple[Term, int]]:
        try:
            skeleton = run(overlaying)
        except _ClashError:
            return
        for choices in product(*(debt.options(self.results) for debt in self.debts)):
            pairs = zip(self.debts, choices, strict=True)
            yield self.relabel(skeleton, choices), prod(d.paid for d, choice in pairs if not choice)


def intersect(
    left: Term, right: Term, results: Results = Results.ALL
) -> Iterator[tuple[Term, int]]:
    """Each Q with Ψ ⊢ M ∩ N ⇒ Q : A, once, with the number of its derivations.

    The variables of M and N must be nameless.
    """
    overlay = _Overlay(results)
    return overlay.patterns(overlay.both(left, right))


def tightened(pattern: Term) -> Iterator[Term]:
    """The canonical patterns that have its well-typed instances. Their variables are nameless.

    In each, the body of a λx¹ uses x for certain, and that of a λx⁰ cannot use it.
    """
    overlay = _Overlay(Results.GENERAL)
    return (found for found, _ in overlay.patterns(overlay.constrain(pattern, {}, {})))
