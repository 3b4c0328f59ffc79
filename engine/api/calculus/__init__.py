"""The public names of the paper's calculus."""

from strictum.api.calculus.goals import (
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
from strictum.api.calculus.reading import (
    load,
    parse_context,
    parse_pattern,
    parse_signature,
    parse_term,
    parse_type,
)
from strictum.api.calculus.sets import match, pattern_set
from strictum.calculus.algebra.sets import PatternSet
from strictum.calculus.crosschecking.runner import crosscheck
from strictum.calculus.syntax.contexts import Context
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import App, Bound, Const, Flex, Lam, Parameter, Term, abstract
from strictum.calculus.syntax.types import Arrow, Atom, Type
from strictum.rules import paper

__all__ = [
    "App", "Arrow", "Atom", "Bound", "Const", "Context", "Flex", "Lam", "Parameter", "PatternSet",
    "Signature", "Term", "Type", "abstract", "atomic", "canonical", "complement", "crosscheck",
    "instance", "intersection", "load", "match", "paper", "parse_context", "parse_pattern",
    "parse_signature", "parse_term", "parse_type", "pattern_set", "to_atomic", "to_canonical",
    "typing", "whr",
]  # fmt: skip
