"""For writing a language as on paper: substitution, maps, sequences, traces, and reading terms."""

from __future__ import annotations

from typing import Any

from strictum.core.errors import RuleError
from strictum.core.names import free_names
from strictum.core.nodes import UNCOMPUTED, is_ground, variables
from strictum.core.sequences import EMPTY_MAP as EMPTY
from strictum.core.sequences import Entry
from strictum.relational.language.replacements import substituted, substituting
from strictum.relational.maps import lookup
from strictum.relational.schemes import each, many
from strictum.relational.values.foreign import inward, outward
from strictum.semantics.parsing import parse
from strictum.semantics.traces import trace

__all__ = ["EMPTY", "bind", "each", "free", "lookup", "many", "parse", "substitute", "trace"]


def substitute(value: Any, variable: Any, body: Any, /) -> Any:
    """`[value/variable]body`, without capture; with tuples for the first two, all at once.

    On values it gives a value. In a rule it stands where its result goes.
    """
    terms = inward((value, variable, body))
    if not is_ground(terms):
        return substituting(*terms)
    if (result := substituted(*terms)) is None and body is not None:
        raise RuleError(f"substitute needs one value for each of {variable!r}, not {value!r}")
    return outward(result)


def free(term: Any, /) -> set[Any]:
    """The variables that occur free in a value."""
    if UNCOMPUTED in variables(term := inward(term)):
        raise RuleError("free takes a value. In a rule, call it from a Condition")
    return free_names(term)


def bind(entries: Any, key: Any, value: Any, /) -> Any:
    """`Γ, x:A`: a map with one key more, which hides an earlier one that is the same."""
    return Entry(*inward((entries, key, value)))
