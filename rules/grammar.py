"""The grammars of labels and types (section 3), which say what a hole can stand for."""

from strictum.relational.tables import Condition, Judgment, Kind, Rule, Σ
from strictum.rules.metavariables import A, B, a, k
from strictum.syntax.types import LABELS, ONE, Arrow, U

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

# The types A⁺ of simple declarations, and A⁻ of simple terms (section 5).
is_positive = Judgment("positive", "{} positive", modes=["+"], kind=Kind.GRAMMAR)
is_negative = Judgment("negative", "{} negative", modes=["+"], kind=Kind.GRAMMAR)

is_positive.define(
    Rule("a", declared_type(Σ, a), conclusion=is_positive(a)),
    Rule("→", is_negative(A), is_positive(B), conclusion=is_positive(Arrow(A, ONE, B))),
)

is_negative.define(
    Rule("a", declared_type(Σ, a), conclusion=is_negative(a)),
    Rule("→", is_positive(A), is_negative(B), conclusion=is_negative(Arrow(A, U, B))),
)
