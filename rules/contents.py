"""Which tables make up each figure, and which provisos stand below it."""

from collections.abc import Mapping

from strictum.documents.commentary import Figure, Section
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Goal
from strictum.rules.beyond.labelled import LABELLED
from strictum.rules.figures.canonical import atomic, canonical
from strictum.rules.figures.complement import complement, not_at_one, not_i, not_label
from strictum.rules.figures.conversion import to_atomic, to_canonical, whr
from strictum.rules.figures.instances import instance
from strictum.rules.figures.intersection import intersection, meet, meet_label
from strictum.rules.figures.provisos import LINES, in_all, in_one, proviso_c, proviso_y
from strictum.rules.figures.typing import typing
from strictum.rules.metavariables import (
    Φ1, Φ2, Φs1, A, As, M, Ms, N, Ns, Q, Γ, Δ, Φ, Φs, Ψ, Ω, k, k1, k2, x, y,
)
from strictum.rules.n_ary import n_ary
from strictum.rules.simple import expanded, ok, unrestricted


def figures(varied: Mapping[str, Judgment]) -> dict[str, Figure]:
    """With the `varied` tables in the places of their namesakes."""

    def reads(form: Goal, meaning: str, beyond: bool = False) -> Section:
        """The rules for labelled binders stand apart from the paper's, `beyond` them."""
        assert isinstance(form.relation, Judgment)
        table = varied.get(form.relation.name, form.relation)
        apart = [rule.name for rule in LABELLED if rule.conclusion.relation is form.relation]
        rules = [rule for rule in table.rules if (rule.name in apart) == beyond]
        return Section(table.name, rules, form, meaning, LINES.get(table, ()))

    sharing = [
        reads(proviso_c(Φ, As, Φs), "the variables are shared out below a constant"),
        reads(proviso_y(y, Φ, As, Φs), "the variables are shared out below a parameter"),
    ]
    lists = [
        reads(in_all(x, k, Φs, Φs1), "every argument gets the label"),
        reads(in_one(x, Φs, Φs1), "one argument is strict in the variable"),
    ]
    if not all(section.lines for section in sharing):  # A variation is shown as it runs.
        sharing, lists = sharing + lists, []

    return {
        "typing": Figure("Figure 1. Typing", [
            reads(typing(Γ, Ω, Δ, M, A),
                  "typing, with unrestricted, irrelevant and strict variables"),
        ]),
        "canonical": Figure("Figure 4. Canonical and atomic forms", [
            reads(canonical(Γ, Ω, Δ, M, A), "canonical terms"),
            reads(atomic(Γ, Ω, Δ, M, A), "atomic terms"),
        ]),
        "conversion": Figure("Figure 5. Conversion to canonical form", [
            reads(to_canonical(Ψ, M, N, A), "conversion to canonical form"),
            reads(to_atomic(Ψ, M, N, A), "conversion to atomic form"),
            reads(whr(Ψ, M, N), "weak head reduction"),
        ]),
        "instance": Figure("Figure 6. Ground instances", [
            reads(instance(Ψ, M, N, A), "a ground instance of a pattern"),
        ], provisos=[
            reads(ok(Ψ, Γ, Ω, Δ, Φ), "the labels sort the variables into the zones"),
        ]),
        "complement": Figure("Figure 7. Complement", [
            reads(complement(Ψ, M, N, A), "one pattern of the complement"),
        ], provisos=[
            reads(not_at_one(Ψ, Ms, Ns, As), "one argument is negated, and the others are free"),
            reads(not_i(Ψ, Φ, Φ1), "one label is turned, and the others are undetermined"),
            reads(not_label(k, k1), "the complement of a label"),
            reads(unrestricted(Ψ, Φ), "all variables, undetermined"),
            reads(expanded(Ψ, Φ, M, A), "a fresh variable, expanded at its type"),
        ]),
        "intersection": Figure("Figure 8. Intersection", [
            reads(intersection(Ψ, M, N, Q, A), "one pattern of the intersection"),
        ], provisos=[
            reads(meet(Φ1, Φ2, Φ), "the intersection of arguments"),
            reads(meet_label(k1, k2, k), "the intersection of labels"),
            *sharing,
        ], unseen=lists),
        "n-ary": Figure("Section 7. The n-ary rules", [
            reads(n_ary(Γ, Ω, Δ, M, A), "canonical simple terms, by their heads"),
        ]),
        "labelled": Figure("Beyond the paper. Binders with the label 1 or 0", [
            reads(instance(Ψ, M, N, A), "a ground instance of a pattern", beyond=True),
            reads(complement(Ψ, M, N, A), "one pattern of the complement", beyond=True),
            reads(intersection(Ψ, M, N, Q, A), "one pattern of the intersection", beyond=True),
        ], provisos=[
            reads(expanded(Ψ, Φ, M, A), "a fresh variable, expanded at its type", beyond=True),
        ]),
    }
