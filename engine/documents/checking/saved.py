"""Checking saved derivations against the tables, step by step."""

from __future__ import annotations

import gc
from collections.abc import Callable, Sequence
from typing import Any, Protocol

from strictum.core.errors import InputError, Place, Source
from strictum.documents.checking.verdicts import Fault, WrongStep, fault
from strictum.documents.formats.json_reader import JsonObject, read_json
from strictum.documents.formats.json_terms import Compounds, TermReader
from strictum.documents.formats.json_writer import FORMAT_VERSION, spelled
from strictum.documents.notation.styles import UNICODE
from strictum.documents.printing.lines import Printers, Spelled
from strictum.relational.language.embedding import goals_of
from strictum.relational.language.judgments import Judgment, family
from strictum.relational.language.rules import Goal
from strictum.relational.results.derivations import walk
from strictum.relational.search.forest import Forest


class StepChecker(Protocol):
    def fault(self, step: JsonObject, premises: Sequence[JsonObject]) -> Fault | None:
        """Why the step does not follow from the premises by its rule, if it does not."""


def read_saved(source: Source) -> JsonObject:
    saved = read_json(source)
    if not isinstance(saved, JsonObject):
        raise InputError("expected a JSON object, as derive --json writes it", Place(source, 0, 1))
    if saved.get("format", FORMAT_VERSION) != FORMAT_VERSION:
        cause = f"unknown format version; this Strictum reads version {FORMAT_VERSION}"
        raise InputError(cause, saved.place)
    return saved


def derivations_in(saved: JsonObject) -> list[JsonObject]:
    if not (roots := [saved] if "rule" in saved else _steps(saved, "derivations")):
        raise InputError("the file holds no derivation", saved.place)
    return roots


def first_wrong_step(
    roots: Sequence[JsonObject], checker_for: Callable[[JsonObject], StepChecker]
) -> WrongStep | None:
    """Reading from the top. Each derivation has its own checker, which its root decides."""
    for step, premises, path in walk(roots, _premises):
        if found := checker_for(roots[path[0] - 1]).fault(step, premises):
            reason, premise, expected = found
            rule, conclusion, line = step["rule"], step["conclusion"], step.place.line
            return WrongStep(tuple(path), rule, conclusion, reason, line, premise, expected)
    return None


def _premises(step: JsonObject) -> list[JsonObject]:
    return _steps(step, "premises") if "premises" in step else []


def member_of(step: JsonObject, key: str, kind: type) -> Any:
    if not isinstance(step.get(key), kind):
        what = "a string" if kind is str else "a list"
        raise InputError(f'this object needs "{key}", {what}', step.place)
    return step[key]


def _steps(step: JsonObject, key: str) -> list[JsonObject]:
    steps: list[Any] = member_of(step, key, list)
    if not all(isinstance(item, JsonObject) for item in steps):
        raise InputError(f'each item of "{key}" must be an object', step.place)
    return steps


class TableSteps:
    """Steps that name their judgment, and give its arguments as terms."""

    def __init__(
        self,
        signature: object,
        tables: Sequence[Judgment],
        compounds: Compounds,
        is_closed: bool = False,
    ) -> None:
        """If it `is_closed`, no other tables count."""
        self._forest, self._tables, self._is_closed = Forest(signature), family(tables), is_closed
        self._compounds = compounds
        self._terms: TermReader | None = None
        self._goals: dict[int, Goal] = {}

    def fault(self, step: JsonObject, premises: Sequence[JsonObject]) -> Fault | None:
        goal = self._goals.pop(id(step)) if id(step) in self._goals else self._goal(step, [])
        if member_of(step, "conclusion", str) != (text := spelled(goal)):
            return Fault(f"the conclusion does not say what its arguments do, which is {text}")
        assert isinstance(goal.relation, Judgment)
        near = family([goal.relation])
        claims = [[self._goals.setdefault(id(p), self._goal(p, near))] for p in premises]
        printers = Printers(None, goal, UNICODE)
        return fault(self._forest, member_of(step, "rule", str), goal, claims, printers)

    def _goal(self, step: JsonObject, near: Sequence[Judgment]) -> Goal:
        judgment = self._judgment(step, near)
        if self._terms is None:
            rules = (rule for j in family([judgment, *self._tables]) for rule in j.rules)
            known = (g.terms for r in rules for g in (*goals_of(r), r.conclusion))
            self._terms = TermReader(known, self._compounds)
        terms = [
            self._terms.read(saved, step.place) for saved in member_of(step, "arguments", list)
        ]
        if len(terms) != judgment.arity:
            raise InputError(f"{judgment.name} takes {judgment.arity} arguments", step.place)
        if isinstance(judgment, Spelled) and (misfit := judgment.misfit(tuple(terms))):
            raise InputError(misfit, step.place)
        return Goal(judgment, tuple(terms))

    def _judgment(self, step: JsonObject, near: Sequence[Judgment]) -> Judgment:
        """The one of that name and rule: below the step before, or given, or anywhere at all."""
        name, rule = member_of(step, "judgment", str), member_of(step, "rule", str)
        for group in (near, self._tables) if self._is_closed else (near, self._tables, None):
            if group is None:
                gc.collect()  # A table that has been replaced may linger in a cycle.
            named = [j for j in (Judgment.live() if group is None else group) if j.name == name]
            if len(named) > 1:
                named = [j for j in named if any(r.name == rule for r in j.rules)] or named
            if len(named) == 1:
                return named[0]
        count = "several tables are" if named else "no table is"
        advice = "; give the one to check by as rules" if not self._is_closed else ""
        raise InputError(f"{count} called {name}{advice}", step.place)
