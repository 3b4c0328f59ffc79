"""The public names that serve any rules. To import them loads neither the paper nor programs."""

from strictum.api.asking import count, derive, generate, query, sample, why_not
from strictum.api.conjectures import falsify
from strictum.api.documents import check, to_html, to_json, to_latex
from strictum.core.budget import Budget
from strictum.core.errors import InputError, StrictumError, UndecidedError
from strictum.relational.language.variations import vary
from strictum.relational.results.derivations import Derivation
from strictum.relational.tables import Condition, Judgment, Operation, Rule, unless
from strictum.relational.values.foreign import Node
from strictum.relational.values.states import metas

__all__ = [
    "Budget", "Condition", "Derivation", "InputError", "Judgment", "Node", "Operation", "Rule",
    "StrictumError", "UndecidedError", "check", "count", "derive", "falsify", "generate", "metas",
    "query", "sample", "to_html", "to_json", "to_latex", "unless", "vary", "why_not",
]  # fmt: skip
