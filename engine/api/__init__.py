"""The public API. The package `strictum` re-exports it on first use."""

from importlib import import_module
from typing import TYPE_CHECKING

from strictum.algebra.sets import PatternSet
from strictum.api.conjectures import falsify
from strictum.api.documents import check, to_html, to_json, to_latex
from strictum.api.goals import (
    atomic,
    canonical,
    complement,
    instance,
    intersection,
    to_atomic,
    to_canonical,
    typing,
    whr,
)
from strictum.api.queries import count, derive, generate, match, pattern_set, query, sample, why_not
from strictum.api.reading import (
    load,
    parse_context,
    parse_pattern,
    parse_signature,
    parse_term,
    parse_type,
)
from strictum.core.budget import Budget
from strictum.core.errors import InputError, StrictumError, UndecidedError
from strictum.crosschecking.runner import crosscheck
from strictum.relational.language.variations import vary
from strictum.relational.results.derivations import Derivation
from strictum.relational.tables import Condition, Judgment, Operation, Rule, unless
from strictum.relational.values.foreign import Node
from strictum.relational.values.states import metas
from strictum.rules import paper
from strictum.syntax.contexts import Context
from strictum.syntax.signatures import Signature
from strictum.syntax.substitution import abstract
from strictum.syntax.terms import App, Bound, Const, Flex, Lam, Parameter, Term
from strictum.syntax.types import Arrow, Atom, Type

if TYPE_CHECKING:
    from strictum.api.programs import cover, load_program, negate
else:

    def __getattr__(name: str) -> object:
        """Who only uses the paper's half does not load the other."""
        if name in ("cover", "load_program", "negate"):
            return getattr(import_module("strictum.api.programs"), name)
        raise AttributeError(f"module 'strictum.api' has no attribute {name!r}")


__all__ = [
    "App", "Arrow", "Atom", "Bound", "Budget", "Condition", "Const", "Context", "Derivation",
    "Flex", "InputError", "Judgment", "Lam", "Node", "Operation", "Parameter", "PatternSet",
    "Rule", "Signature", "StrictumError", "Term", "Type", "UndecidedError", "abstract", "atomic",
    "canonical", "check", "complement", "count", "cover", "crosscheck", "derive", "falsify",
    "generate", "instance", "intersection", "load", "load_program", "match", "metas", "negate",
    "paper",
    "parse_context", "parse_pattern", "parse_signature", "parse_term", "parse_type",
    "pattern_set", "query", "sample", "to_atomic", "to_canonical", "to_html", "to_json",
    "to_latex", "typing", "unless", "vary", "whr", "why_not",
]  # fmt: skip
