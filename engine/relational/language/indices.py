"""Dots, as they are written. A metavariable such as tᵢ *varies* with the index in its name.

Dots range over the last index, in the order ᵢ ⱼ ₖ, that the item before them leaves free.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from strictum.core.nodes import Node, Term, Unknown, is_ground, is_variable, variables
from strictum.relational.language.rules import Goal

INDICES = "ᵢⱼₖ"
INDEXED_NAME = re.compile(f"(.*?)([{INDICES}]*)([′″']*)", re.DOTALL)
"""Splits the name of a metavariable into its stem, its indices and its primes."""


class Item(NamedTuple):
    """An item of a tuple, with the number of `...` that follow it."""

    term: Term
    dots: int


def items_in(sequence: tuple[Term, ...]) -> Iterator[Item]:
    """The items of a tuple with their dots. Dots at the very start count as an item themselves."""
    start = 0
    for at in range(1, len(sequence) + 1):
        if at == len(sequence) or sequence[at] is not ...:
            yield Item(sequence[start], at - start - 1)
            start = at


def free_indices(term: object) -> str:
    """The indices in a term that no dots within it range over, in order."""
    if is_variable(term):
        found = INDEXED_NAME.fullmatch(str(getattr(term, "token", "")))
        inner = [found[2]] if found else []
    elif is_ground(term):
        return ""
    elif type(term) is tuple:
        inner = [free_indices(item)[: -dots or None] for item, dots in items_in(term)]
    else:
        inner = list(map(free_indices, term.fields)) if isinstance(term, Node) else []
    return "".join(sorted(set("".join(inner)), key=INDICES.index))


def ranges_in(term: object, around: str = "") -> Iterator[tuple[Unknown, str]]:
    """Each metavariable, with those of its indices that dots around it range over."""
    if is_variable(term):
        yield term, "".join(index for index in free_indices(term) if index in around)
    elif type(term) is tuple:
        for item, dots in items_in(term):
            yield from ranges_in(item, around + (free_indices(item)[-1:] if dots else ""))
    elif isinstance(term, Node) and not term.ground:
        for field in term.fields:
            yield from ranges_in(field, around)


def written_out(term: Any, values: Mapping[Unknown, Term]) -> Any:
    """The term with values for some metavariables.

    One that varies has a tuple, which fills dots.
    """
    if is_ground(term) or is_variable(term):
        return term if is_ground(term) else values.get(term, term)
    if type(term) is not tuple:
        return term if term._indivisible else term._make(*written_out(term.fields, values))
    items: list[Term] = []
    for item, dots in items_in(term):
        index = free_indices(item)[-1:] if dots else ""
        varying = (meta for meta in variables(item) if index and index in free_indices(meta))
        columns = {meta: values[meta] for meta in varying if type(values.get(meta)) is tuple}
        rows = (
            dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=False)
        )
        items += (written_out(item, {**values, **row}) for row in (rows if columns else [{}]))
        if dots and not columns:
            items.append("…")
    return tuple(items)


def has_dots(goal: Goal) -> bool:
    """Whether the goal has dots.

    In a tuple without unknowns, `...` is a constant like any other.
    """
    for term in (open_ := list(goal.terms)):
        if type(term) is tuple and not is_ground(term):
            if any(item is ... for item in term):
                return True
            open_ += term
        elif isinstance(term, Node) and not term.ground:
            open_ += term.fields
    return False
