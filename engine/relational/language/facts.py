"""Many facts as one clause, whose premise looks them up by whichever arguments are known."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property, partial

from toolz import groupby

from strictum.core.nodes import Node, is_ground
from strictum.core.sequences import items_of
from strictum.relational.language.clauses import RULE, Clause, Premise, Role, flatten
from strictum.relational.language.flow import AtRisk
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Condition, Lemma, Rule, Values, pick
from strictum.relational.language.sorting import guarded
from strictum.relational.values.states import Meta

_MANY = 16
_MARKS = 16


def clauses_of(
    judgment: Judgment, lemmas: Sequence[Lemma] = (), mode: str = "", at_risk: AtRisk = frozenset()
) -> list[Clause]:
    """The clauses of a judgment, in order. Many facts become one clause, in the place of the first.

    In a mode, the clauses have all their guards. Otherwise they only have the guards for the sorts
    that are `at_risk`.
    """
    clauses = judgment.prepared(_Facts, partial(_Facts, judgment)).clauses(lemmas, mode)
    if not (mode or at_risk):
        return clauses
    return [guarded(clause, mode, None if mode else at_risk) for clause in clauses]


class _Facts:
    """The facts of a judgment, with indices.

    A row is a rule, then the arguments of its conclusion.
    """

    def __init__(self, judgment: Judgment) -> None:
        self._judgment = judgment
        self._indices: dict[int, dict[Hashable, list[Values]]] = {}

    def reset(self) -> None:
        self._indices = {}
        vars(self).pop("_rows", None)

    @cached_property
    def _rows(self) -> list[Values]:
        rules = self._judgment.defined_rules
        return [(rule, *rule.fact) for rule in rules if rule.fact is not None]

    def clauses(self, lemmas: Sequence[Lemma], mode: str) -> list[Clause]:
        rules, rows = self._judgment.defined_rules, self._rows
        if len(rows) < _MANY or lemmas:
            return [flatten(rule, lemmas, mode) for rule in rules]
        clauses = [flatten(rule, mode=mode) for rule in rules if rule.fact is None]
        clauses.insert(rules.index(first := rows[0][0]), self._clause(first, mode))
        return clauses

    def _clause(self, first: Rule, mode: str) -> Clause:
        metas = tuple(Meta() for _ in first.conclusion.arguments)
        mode = mode or "+" * len(metas)
        places = pick(tuple(range(len(metas))), mode, "+")

        def rows(*given: object) -> Iterable[Values]:
            known = (entry for entry in zip(places, given, strict=True) if is_ground(entry[1]))
            fitting = [self._index(at).get(_fingerprint(value), []) for at, value in known]
            fitting.sort(key=len)
            return fitting[0] if fitting else self._rows

        lookup = Condition("a fact", {"?" * len(places) + "-" * (1 + len(metas)): rows})
        arguments = (*pick(metas, mode, "+"), RULE, *metas)
        return Clause(first, metas, (Premise(lookup, arguments, Role.SIDE),))

    def _index(self, at: int) -> dict[Hashable, list[Values]]:
        if at not in self._indices:
            self._indices[at] = groupby(lambda row: _fingerprint(row[1 + at]), self._rows)
        return self._indices[at]


def _fingerprint(value: object) -> Hashable:
    """An index key that is the same for ground terms that unify, even if they are not equal."""
    if not isinstance(value, Node | tuple):
        return value
    marks: list[object] = []
    pending = [value]
    while pending and len(marks) < _MARKS:
        part = items_of(pending.pop())
        if type(part) is tuple:
            marks.append(len(part))
            pending += reversed(part[:_MARKS])
        elif not isinstance(part, Node) or type(part)._paired_with is Node._paired_with:
            marks.append((type(part), part.size) if isinstance(part, Node) else part)
            pending += reversed(part.fields) if isinstance(part, Node) else ()
    return tuple(marks)
