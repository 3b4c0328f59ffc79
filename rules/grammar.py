"""The grammars of labels and types (section 3), which say what a hole can stand for."""

from strictum.calculus.syntax.types import LABELS, Arrow
from strictum.relational.tables import Condition, Judgment, Kind, Rule, Σ
from strictum.rules.metavariables import A, B, a, k

is_label = Judgment("label", "{} label", modes=["+"], kind=Kind.GRAMMAR)
is_type = Judgment("type", "{} type", modes=["+"], kind=Kind.GRAMMAR)

declared_type = Condition("{1}:type ∈ {0}", {
    "+-": lambda signature: [(atom,) for atom in signature.types],
})

is_label.define(*(Rule(label, conclusion=is_label(label)) for label in LABELS))

is_type.define(
    Rule("a", declared_type(Σ, a), conclusion=is_type(a)),
    Rule("→", is_type(A), is_label(k), is_type(B), conclusion=is_type(Arrow(A, k, B))),
)
