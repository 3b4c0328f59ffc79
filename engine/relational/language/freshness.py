"""The freshness conditions that a rule implies: a binder's variable is new for its conclusion.

Such a condition can hide a mistake. `M : ∀X. B` gives `M [A] : B` is unsound on paper, where the
substitution was forgotten. With `X ∉ fv(B)` it is sound, and no test could find it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from strictum.core.errors import RuleError, warn
from strictum.core.forms import (
    Annotation,
    annotations_of,
    can_hold,
    is_declared,
    is_form,
    reached_from,
)
from strictum.core.names import Names
from strictum.core.nodes import UNCOMPUTED, Node, Term, Unknown, is_variable, parts, variables
from strictum.core.sequences import Entry
from strictum.relational.language.clauses import flatten
from strictum.relational.language.embedding import Embedded, goals_of
from strictum.relational.language.flow import Flow
from strictum.relational.language.joining import JOINS
from strictum.relational.language.judgments import Judgment, premises_of
from strictum.relational.language.naming import Naming
from strictum.relational.language.negation import Negation
from strictum.relational.language.openings import NotFree
from strictum.relational.language.rules import Expression, Goal, Rule, Values, pick
from strictum.relational.language.scopes import occurrences_in
from strictum.relational.language.substitutions import substitution


class Implied(NamedTuple):
    """The `variable` is not free in the `term`, which is a metavariable or an operation."""

    variable: Names
    term: Term
    is_suspect: bool


def implied_by(rule: Rule) -> list[Implied]:
    """The freshness conditions that a rule implies without stating them, if they could fail."""
    rule, judgment = rule.specimen or rule, rule.conclusion.relation
    if not isinstance(judgment, Judgment) or rule.fact is not None:
        return []
    with suppress(RuleError):  # A conjecture may use its binders' variables as it likes.
        clause = flatten(rule)
        if namings := clause.namings:
            is_in_table = rule in judgment.rules
            flow = Flow.with_clause(clause, (judgment, *premises_of([] if is_in_table else [rule])))
            return [
                condition
                for names, naming in namings.items()
                for condition in _Variable(rule, names, naming, flow).conditions()
            ]
    return []


def warn_of_conditions(rules: Iterable[Rule]) -> None:
    """Warn of the implied conditions that look like a forgotten substitution or side condition."""
    for rule in (each.specimen or each for each in rules):
        for condition in (each for each in implied_by(rule) if each.is_suspect):
            x, term = variables(condition.variable)[0].token, condition.term
            term = term.token if is_variable(term) else term
            warn(
                f"{rule.place()} only applies if {x} is not free in {term}, since a binder's "
                f"variable is new for the conclusion. If that is meant, add the premise "
                f"not_free({x}, {term}). If not, bind {x} around {term}, or replace it, as in "
                f"substitute(N, {x}, {term}){_on_computed(rule, condition)}"
            )


def _on_computed(rule: Rule, condition: Implied) -> str:
    """More advice, for a rule whose premise is meant to compute the variable of a binder."""
    for goal in goals_of(rule):
        outputs = [pick(goal.terms, mode, "-") for mode in goal.relation.modes]
        if outputs and all(condition.variable in each for each in outputs):
            x = variables(condition.variable)[0].token
            return (
                f". No premise can compute {x}: let it compute another variable, say y, "
                f"and bind {x} around substitute({x}, y, …)"
            )
    return ""


def _terms_of(goal: Goal) -> Values:
    relation = goal.relation
    if isinstance(relation, Negation):
        return _terms_of(relation.denied(goal.terms))
    return relation.terms if isinstance(relation, Embedded) else goal.terms


class _Variable:
    """Finds the implied conditions on one variable x of a rule's binders."""

    def __init__(self, rule: Rule, names: Names, naming: Naming, flow: Flow) -> None:
        self._rule, self._kind, self._flow = rule, naming.variable_class, flow
        self._names, self._is_pattern = naming.pattern or names, bool(naming.pattern)
        self._x, self._premises = variables(self._names)[0], goals_of(rule)
        self._terms = tuple(map(_terms_of, (rule.conclusion, *self._premises)))

    def _outside(self, terms: object, operands: bool = True) -> list[Term]:
        """The metavariables and operations in the terms that are not under a binder of x."""
        found = (
            e for e in occurrences_in(terms, operands) if self._x not in e.bound and not e.binds
        )
        return [e.term for e in found if is_variable(e.term) or type(e.term) is Expression]

    def conditions(self) -> Iterator[Implied]:
        """The conditions on x, apart from those on terms that no premise can bring x into."""
        found = [e for e in occurrences_in(self._terms) if self._x in e.bound and not e.binds]
        bodies = {e.term for e in found if is_variable(e.term) and self._may_hold(e.term)}
        fresh_for = dict.fromkeys(self._outside(self._terms[0], operands=False))
        reached, excused = self._reached(bodies | {self._x}, fresh_for), self._excused()
        excused |= self._idle_for_a_pattern(reached, bodies) if self._is_pattern else set()
        for term in fresh_for:
            if term in excused:
                continue
            if not is_variable(term):
                if operands := reached.intersection(self._outside(term)):
                    is_suspect = self._x not in operands and bool(operands & bodies)
                    yield Implied(self._names, term, is_suspect)
            elif term is self._x:  # Here x is the value that a substitution puts in.
                holders = (t for t in self._terms[0] if self._x in self._outside(t))
                yield Implied(self._names, next(holders), is_suspect=False)
            elif term in reached:
                is_suspect = term in bodies or self._is_taken_from(term, bodies)
                yield Implied(self._names, term, is_suspect and not self._is_renamed(term))

    def _idle_for_a_pattern(self, reached: set[Term], bodies: set[Unknown]) -> set[Term]:
        """The terms that need no condition if x stands for a pattern's variables.

        A premise may match the pattern with an input, and so find the variables for a substitution.
        """
        outside, conclusion = Counter(self._outside(self._terms[0])), self._rule.conclusion
        for part in parts(self._terms[0]):
            is_substitution = type(part) is Expression and part.operation is substitution
            if is_substitution and not reached.isdisjoint(variables(part.operands[1])):
                outside.subtract(self._outside(part))
        inputs = (pick(conclusion.terms, mode, "+") for mode in conclusion.relation.modes)
        given = {meta for each in inputs for meta in variables(each)} - bodies
        return given | {term for term, times in outside.items() if times <= 0}

    def _is_renamed(self, meta: Unknown) -> bool:
        """Whether the rule has `[x/y]M` for this M. Such a renaming means x to be new."""
        operations = (part for part in parts(self._terms) if type(part) is Expression)
        return any(
            each.operands[0] is self._names and each.operands[2] is meta
            for each in operations
            if each.operation is substitution
        )

    def _reached(self, starts: set[Term], fresh_for: Iterable[Term]) -> set[Term]:
        """The metavariables that x can come into, by way of the premises that they share."""
        groups = [
            {term for term in self._outside(terms) if is_variable(term) and self._may_hold(term)}
            for terms in self._terms[1:]
        ]
        reached, barred = set(starts), set(fresh_for) - starts
        while touched := [g for g in groups if g & reached - barred and g - reached]:
            reached.update(*touched)
        return reached

    def _excused(self) -> set[Term]:
        """The terms that `not_free` already keeps x out of, or that `Γ, x:A` or `Γ, Δ` presupposes
        it of.
        """
        stated = [
            goal.terms[1]
            for goal in self._premises
            if isinstance(goal.relation, NotFree) and self._x in variables(goal.terms[0])
        ]
        declared = [
            part for part in parts(self._terms) if type(part) is Entry and part.key is self._names
        ]
        joins = (
            p for p in parts(self._terms[1:]) if type(p) is Expression and p.operation in JOINS
        )
        return set(self._outside((*stated, *declared, *joins)))

    def _may_hold(self, meta: Unknown) -> bool:
        """Whether x can occur in the value, as far as the sorts tell."""
        if meta is self._x or not self._kind:
            return True
        if annotations := list(self._annotations(meta)):
            return all(can_hold(annotation, self._kind) for annotation in annotations)
        classes = self._flow.classes_within(self._rule, meta) - {tuple}
        return not classes or any(can_hold(kind, self._kind) for kind in classes)

    def _annotations(self, meta: Unknown) -> Iterator[Annotation]:
        """The annotations of the declared fields that the metavariable stands in."""
        for part in parts(self._terms):
            if isinstance(part, Node) and is_form(part):
                for field, annotation in zip(part.fields, annotations_of(type(part)), strict=True):
                    if is_declared(annotation) and meta in (
                        field,
                        getattr(field, "names", UNCOMPUTED),
                    ):
                        yield annotation

    def _is_taken_from(self, meta: Unknown, bodies: set[Unknown]) -> bool:
        """Whether a premise may compute the metavariable from a body, and its sort admits x."""
        classes = self._flow.classes(self._rule, meta)
        is_admitted = any(self._kind in reached_from(kind) for kind in classes)
        if tuple in classes or not is_admitted:
            return False
        for goal in self._premises:
            if isinstance(goal.relation, Judgment) and bodies & {*self._outside(goal.terms)}:
                for mode in goal.relation.modes or ["-" * len(goal.terms)]:
                    outputs = [t for t, mark in zip(goal.terms, mode, strict=True) if mark == "-"]
                    if meta in self._outside(tuple(outputs)):
                        return True
        return False
