"""Which tables make up each figure, and which provisos stand below it."""

from typing import NamedTuple

from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Goal, Values
from strictum.rules.canonical import atomic, canonical
from strictum.rules.complement import complement, not_at_one, not_i, not_label
from strictum.rules.conversion import to_atomic, to_canonical, whr
from strictum.rules.instances import instance
from strictum.rules.intersection import intersection, meet, meet_label
from strictum.rules.metavariables import (
    Φ1, Φ2, Φs1, A, As, M, Ms, N, Ns, Q, Γ, Δ, Φ, Φs, Ψ, Ω, k, k1, k2, x, y,
)
from strictum.rules.provisos import in_all, in_one, proviso_c, proviso_y
from strictum.rules.simple import expanded, ok, unrestricted
from strictum.rules.typing import typing


class Section(NamedTuple):
    """A table, the letters that its judgment is written with, and what that says."""

    judgment: Judgment
    letters: Values = ()
    meaning: str = ""


class Figure(NamedTuple):
    title: str
    main: tuple[Section, ...]
    provisos: tuple[Section, ...] = ()

    @property
    def judgments(self) -> list[Judgment]:
        return [section.judgment for section in (*self.main, *self.provisos)]


def _reads(goal: Goal, meaning: str) -> Section:
    assert isinstance(goal.relation, Judgment)
    return Section(goal.relation, goal.arguments, meaning)


FIGURES = {
    "typing": Figure("Figure 1. Typing", (
        _reads(typing(Γ, Ω, Δ, M, A), "typing, with unrestricted, irrelevant and strict variables"),
    )),
    "canonical": Figure("Figure 4. Canonical and atomic forms", (
        _reads(canonical(Γ, Ω, Δ, M, A), "canonical terms"),
        _reads(atomic(Γ, Ω, Δ, M, A), "atomic terms"),
    )),
    "conversion": Figure("Figure 5. Conversion to canonical form", (
        _reads(to_canonical(Ψ, M, N, A), "conversion to canonical form"),
        _reads(to_atomic(Ψ, M, N, A), "conversion to atomic form"),
        _reads(whr(Ψ, M, N), "weak head reduction"),
    )),
    "instance": Figure("Figure 6. Ground instances", (
        _reads(instance(Ψ, M, N, A), "a ground instance of a pattern"),
    ), provisos=(
        _reads(ok(Ψ, Γ, Ω, Δ, Φ), "the labels sort the variables into the zones"),
    )),
    "complement": Figure("Figure 7. Complement", (
        _reads(complement(Ψ, M, N, A), "one pattern of the complement"),
    ), provisos=(
        _reads(not_at_one(Ψ, Ms, Ns, As), "one argument is negated, and the others are free"),
        _reads(not_i(Ψ, Φ, Φ1), "one label is turned, and the others are undetermined"),
        _reads(not_label(k, k1), "the complement of a label"),
        _reads(unrestricted(Ψ, Φ), "all variables, undetermined"),
        _reads(expanded(Ψ, Φ, M, A), "a fresh variable, expanded at its type"),
    )),
    "intersection": Figure("Figure 8. Intersection", (
        _reads(intersection(Ψ, M, N, Q, A), "one pattern of the intersection"),
    ), provisos=(
        _reads(meet(Φ1, Φ2, Φ), "the intersection of arguments"),
        _reads(meet_label(k1, k2, k), "the intersection of labels"),
        _reads(proviso_c(Φ, As, Φs), "the variables are shared out below a constant"),
        _reads(proviso_y(y, Φ, As, Φs), "the variables are shared out below a parameter"),
        _reads(in_all(x, k, Φs, Φs1), "every argument gets the label"),
        _reads(in_one(x, Φs, Φs1), "one argument is strict in the variable"),
    )),
}
