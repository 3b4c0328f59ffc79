"""Comparisons and `is`. Each shape, such as `_ is _ + _`, is a predicate on its operands."""

from __future__ import annotations

import operator
from collections.abc import Callable, Container, Sequence
from typing import Any, NamedTuple, TypeAlias

from strictum.core.errors import InputError, UndecidedError

_BOUNDS = {"Elpi": 2**62, "Teyjus": 2**31}


def _quotient(dividend: int, divisor: int) -> int:
    """Toward zero, as in Elpi."""
    if not divisor:
        raise InputError("the program divides by zero")
    return abs(dividend) // abs(divisor) * (1 if (dividend < 0) == (divisor < 0) else -1)


OPERATIONS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "div": _quotient,
    "mod": lambda dividend, divisor: dividend - divisor * _quotient(dividend, divisor),
}


class _Order(NamedTuple):
    """`primitive` is Elpi's name for it, where a program has added clauses to the symbol."""

    holds: Callable[[Any, Any], bool]
    opposites: tuple[str, ...]
    primitive: str


RELATIONS = {
    "<": _Order(operator.lt, (">=",), "lt_"),
    ">": _Order(operator.gt, ("=<",), "gt_"),
    "=<": _Order(operator.le, (">",), "le_"),
    ">=": _Order(operator.ge, ("<",), "ge_"),
    "is": _Order(operator.eq, ("<", ">"), "is"),
}


class Operation(NamedTuple):
    symbol: str
    left: Expression
    right: Expression


Expression: TypeAlias = Operation | int
"""A number is the place of an operand."""


class BuiltIn(NamedTuple):
    relation: str
    left: Expression = 0
    right: Expression = 1

    def name(self, changed: Container[str] = ()) -> str:
        """A space, which starts no declared name, and then the goal as a template."""
        if self.relation in changed:
            return (
                f" {RELATIONS[self.relation].primitive} ({_text(self.left)}) ({_text(self.right)})"
            )
        return f" {_text(self.left)} {self.relation} {_text(self.right)}"

    @property
    def outputs(self) -> tuple[int, ...]:
        """The operands that it can compute from the others."""
        return (0,) if self.relation == "is" else ()

    @property
    def opposites(self) -> list[BuiltIn]:
        """Exactly one of these holds if it does not."""
        return [self._replace(relation=other) for other in RELATIONS[self.relation].opposites]

    def holds(self, operands: Sequence[object], system: str) -> bool:
        return RELATIONS[self.relation].holds(*(value(side, operands, system) for side in self[1:]))


def is_built_in(name: str) -> bool:
    return name.startswith(" ") and "{0}" in name


def value(expression: Expression, operands: Sequence[Any], system: str) -> Any:
    if isinstance(expression, int):
        result = operands[expression]
    else:
        sides = (value(side, operands, system) for side in expression[1:])
        result = OPERATIONS[expression.symbol](*sides)
    if isinstance(result, int) and not -_BOUNDS[system] <= result < _BOUNDS[system]:
        raise UndecidedError(f"a number is too large for the integers of {system}")
    return result


def _text(expression: Expression, is_inner: bool = False) -> str:
    if isinstance(expression, int):
        return f"{{{expression}}}"
    text = f"{_text(expression.left, True)} {expression.symbol} {_text(expression.right, True)}"
    return f"({text})" if is_inner else text
