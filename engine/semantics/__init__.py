"""For writing a language as on paper: substitution, maps, sequences, traces, and reading terms."""

from __future__ import annotations

from functools import reduce
from typing import Any

from strictum.core.errors import RuleError
from strictum.core.names import free_names, is_name, listed
from strictum.core.nodes import is_ground
from strictum.core.patterns import as_variables
from strictum.core.sequences import EMPTY_MAP as EMPTY
from strictum.core.sequences import Entry
from strictum.relational import tables
from strictum.relational.closures import HOLE, anywhere, within
from strictum.relational.language import joining
from strictum.relational.language.rules import Goal
from strictum.relational.language.substitutions import substituted, substituting
from strictum.relational.maps import lookup
from strictum.relational.schemes import each, many
from strictum.relational.tuples import distinct, member
from strictum.relational.values.foreign import inward, outward
from strictum.semantics.parsing import parse
from strictum.semantics.traces import trace

__all__ = [
    "EMPTY", "HOLE", "anywhere", "bind", "distinct", "each", "free", "join", "lookup", "many",
    "member", "not_free", "parse", "substitute", "trace", "within",
]  # fmt: skip


def _variables(written: object) -> Any:
    return as_variables(term) if is_ground(term := inward(written)) else term


def substitute(value: object, variable: object, body: object, /) -> Any:
    """`[value/variable]body`, without capture; with tuples for the first two, all at once.

    A pattern stands for the tuple of its variables. On values it gives a value. In a rule it
    stands where its result goes.
    """
    terms = inward(value), _variables(variable), inward(body)
    if not is_ground(terms):
        return substituting(*terms)
    if (result := substituted(*terms)) is None and body is not None:
        raise RuleError(f"substitute needs one value for each of {variable!r}, not {value!r}")
    return outward(result)


def free(term: object, /) -> set[Any]:
    """The variables that occur free in a value."""
    if not is_ground(term := inward(term)):
        raise RuleError(
            "free takes a value. In a rule, write the premise not_free(x, M), "
            "or call free from a Condition"
        )
    return free_names(term)


def not_free(variable: object, term: object, /) -> Goal:
    """The premise `x ∉ fv(M)`. With a tuple of variables, none of them is free in the term."""
    if is_ground(names := _variables(variable)) and not all(map(is_name, listed(names))):
        raise RuleError(
            f"not_free takes a variable and then a term, and {variable!r} is no variable"
        )
    return tables.not_free(outward(names), term)


def bind(entries: object, key: object, value: object, /) -> Any:
    """`Γ, x:A`: a map with one key more, which hides an earlier one that is the same."""
    return Entry(*inward((entries, key, value)))


def join(*parts: object) -> Any:
    """`Γ, Δ`: maps in a row, of which a later hides an earlier; or else tuples in a row.

    On values it gives a value. In a rule it stands where its result goes, and may have dots:
    `join(Γ, Δᵢ, ...)`.

    >>> join(bind(EMPTY, "x", 1), bind(EMPTY, "y", 2)), join((1,), (2, 3))
    (x:1, y:2, (1, 2, 3))
    """
    terms = inward(parts)
    first, *others = (EMPTY, *terms) if terms[1:2] == (...,) or not terms else terms
    if any(term is ... for term in others):
        return joining.join_all(first, tuple(others))
    return outward(reduce(joining.joined if is_ground(terms) else joining.join, others, first))
