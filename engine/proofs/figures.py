"""Rules as the paper writes them, line by line, for every format to lay out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple, TypeVar

from toolz import groupby

from strictum.core.nodes import variables
from strictum.notation.printer import Pieces, fresh_letter
from strictum.notation.styles import Style
from strictum.proofs.kanren_goals import Connective
from strictum.proofs.lines import GoalPrinter, Spelled
from strictum.relational.language.embedding import Embedded, conclusion_of, goals_of, namesakes
from strictum.relational.language.freshness import implied_by
from strictum.relational.language.lists import FOR_EACH, Cons
from strictum.relational.language.negation import Negation
from strictum.relational.language.rules import (
    Condition,
    Expression,
    Goal,
    Kind,
    Rule,
    Values,
    instance,
)
from strictum.relational.language.variations import Calculus
from strictum.relational.schemes import Each
from strictum.relational.values.states import Meta
from strictum.rules import paper
from strictum.rules.figures import Figure, Section, figures
from strictum.rules.notation import extend, join
from strictum.syntax.contexts import EMPTY
from strictum.syntax.statements import Form

T = TypeVar("T")

# The index that marks a letter as a list, and the length of such a list.
_LENGTHS = {"ᵢ": "n", "ⱼ": "m"}
_INSTANCE = "{} ⊢ {} ∈ ‖{}‖ : {}"


@dataclass
class _Text:
    text: str


class _RulePrinter(GoalPrinter):
    """While `_which` is "1" or "n", each list stands for its first or its last item."""

    _which: str | None = None

    def goal(self, goal: Goal) -> str:
        if isinstance(goal.relation, Spelled | Embedded | Connective):
            return super().goal(goal)
        notation = goal.notation.replace(Form.INSTANCE.value, _INSTANCE)
        if not notation.endswith(FOR_EACH):
            is_negation = isinstance(goal.relation, Negation)
            return super().goal(goal) if is_negation else self.fill(notation, goal.terms)
        lists = [v.token for v in variables(goal.terms) if v.token[-1:] in _LENGTHS]
        if goal.relation.kind is not Kind.ELLIPSIS or not lists:
            is_j = any(letter.endswith("ⱼ") for letter in lists)
            return self.fill(notation[:-1] + "j" if is_j else notation, goal.terms)
        ends = []
        for self._which in ("1", "n"):
            ends.append(self.fill(notation.removesuffix(FOR_EACH), goal.terms))
        self._which = None
        return self.style.symbols("  ⋯  ").join(ends)

    def fill(self, template: str, values: Sequence[object]) -> str:
        if any(isinstance(value, Cons) for value in values):
            template = template.replace("Not({})", "Not{}")
        return super().fill(template, values)

    def item(self, items: object, which: str) -> str:
        if isinstance(items, Meta) and (length := _LENGTHS.get(items.token[-1:])):
            index = self.style.index(length if which == "n" else "1")
            return self.style.symbols(items.token[:-1]) + index
        return super().item(items, which)

    def members(self, items: object) -> Sequence[object]:
        members = list(super().members(items))
        if members and isinstance(rest := members[-1], Meta) and rest.token[-1:] in _LENGTHS:
            members[-1:] = _Text(self.item(rest, "1")), "…", _Text(self.item(rest, "n"))
        return members

    def other(self, value: object) -> Pieces:
        if isinstance(value, _Text):
            return [value.text]
        if self._which and isinstance(value, Meta) and value.token[-1:] in _LENGTHS:
            return [self.item(value, self._which)]
        if isinstance(value, Expression) and value.operation in (join, extend):
            first, *rest = value.operands
            if first is EMPTY and value.operation is extend:
                return [self.fill("{}:{}", rest)]
            if isinstance(first, Expression) and first.operation is join is value.operation:
                return [self.fill("({}, {}, {})", (*first.operands, *rest))]
        return super().other(value)


class RuleLines(NamedTuple):
    premises: list[str]
    conclusion: str


class SpelledRule(Rule):
    """A rule that is shown as the clause that it was made from."""

    def lines(self, style: Style) -> RuleLines:
        raise NotImplementedError


def rule_lines(rule: Rule, style: Style) -> RuleLines:
    if isinstance(rule, SpelledRule):
        return rule.lines(style)
    fresh = fresh_letter(rule.conclusion.relation.notation)
    goals = _named_apart([*goals_of(rule), *_conditions(rule), conclusion_of(rule)])
    *premises, conclusion = (_RulePrinter(style, fresh=fresh).goal(goal) for goal in goals)
    return RuleLines(premises, conclusion)


class _Conjecture(Rule):
    """The variable of a binder in it may be any, so it implies no conditions."""


def _conditions(rule: Rule) -> Iterator[Goal]:
    """The freshness conditions that the rule implies, one for each variable."""
    implied = () if isinstance(rule, _Conjecture) else implied_by(rule)
    for x, conditions in groupby(attrgetter("variable"), implied).items():
        listed = ", ".join(["{}"] * len(conditions))
        yield Condition(f"{{}} ∉ fv({listed})", {})(x, *(each.term for each in conditions))


def _named_apart(goals: list[Goal]) -> list[Goal]:
    """Of several metavariables with one name, the later ones get primes."""
    metas: Values = ()
    new: Values = ()
    for name, alike in namesakes(goals).items():
        metas += tuple(alike[1:])
        new += tuple(Meta(name + "′" * primes) for primes in range(1, len(alike)))
    return [instance(goal, metas, new) for goal in goals] if metas else goals


def in_rows(items: Sequence[T], widths: Iterable[float], gap: float, room: float) -> list[list[T]]:
    """As many to a row as fit."""
    rows: list[list[T]] = []
    left = 0.0
    for item, width in zip(items, widths, strict=True):
        if width > left:
            rows.append([])
            left = room
        rows[-1].append(item)
        left -= width + gap
    return rows


def judgment_form(section: Section, style: Style) -> str:
    """The judgment in its letters; nothing for a table that names none."""
    return "" if section.form is None else _RulePrinter(style).goal(section.form)


def is_variation(rules: Calculus) -> bool:
    names = ("typing", "to_canonical", "intersection")
    return all(name in rules and rules[name].origin is paper[name] for name in names)


def figures_of(rules: Calculus) -> dict[str, Figure]:
    """The paper's figures with their variations in place, then any further tables.

    Those of `each` are left out, as a rule shows them as lists of premises.
    """
    varied = figures(rules) if is_variation(rules) else {}
    own = (j for j in rules.values() if not (isinstance(j, Each) or (varied and j.name in paper)))
    return varied | {judgment.name.lower(): Figure.of(judgment) for judgment in own}


def figure_of_conjectures(conjectures: Mapping[str, Rule]) -> Figure:
    """Their names are long, so each stands above its rule."""
    unnamed = (_Conjecture("", *r.premises, conclusion=r.conclusion) for r in conjectures.values())
    return Figure("", [Section(name, [r]) for name, r in zip(conjectures, unnamed, strict=True)])
