"""Rules as the paper writes them, line by line, for every format to lay out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from operator import attrgetter
from typing import NamedTuple, TypeVar

from toolz import groupby

from strictum.core.sequences import unchained
from strictum.notation.printer import Pieces, fresh_letter
from strictum.notation.styles import Style
from strictum.proofs.dots import DotsPrinter
from strictum.proofs.grammars import contexts_of, in_context
from strictum.proofs.kanren_goals import Connective
from strictum.proofs.lines import Spelled
from strictum.relational.language.dots import specimen, uses_dots
from strictum.relational.language.embedding import Embedded, conclusion_of, goals_of, namesakes
from strictum.relational.language.freshness import implied_by
from strictum.relational.language.indices import free_indices
from strictum.relational.language.judgments import Judgment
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

_INSTANCE = "{} ⊢ {} ∈ ‖{}‖ : {}"


class RulePrinter(DotsPrinter):
    """A bare tᵢ stands for a whole list, as the paper's rules and `each` have it."""

    def goal(self, goal: Goal) -> str:
        if isinstance(goal.relation, Spelled | Embedded | Connective | Negation):
            return super().goal(goal)
        notation = goal.notation.replace(Form.INSTANCE.value, _INSTANCE)
        if not notation.endswith(FOR_EACH):
            return self.stated(goal, notation)
        lists = free_indices(goal.terms)
        if goal.relation.kind is not Kind.ELLIPSIS or not lists:
            return self.fill(notation[:-1] + "j" if "ⱼ" in lists else notation, goal.terms)
        return self.ends(
            lists, partial(self.stated, goal, notation.removesuffix(FOR_EACH)), "  ⋯  "
        )

    def fill(self, template: str, values: Sequence[object]) -> str:
        if any(isinstance(value, Cons) for value in values):
            template = template.replace("Not({})", "Not{}")
        return super().fill(template, values)

    def item(self, items: object, which: str) -> str:
        if which in ("1", "n") and isinstance(items, Meta) and (lists := free_indices(items)):
            return self.at(lists, which == "n", partial(self.show, items))
        return super().item(items, which)

    def members(self, items: object) -> Sequence[object]:
        is_bare = isinstance(rest := unchained(items)[1], Meta) and self.unfixed(free_indices(rest))
        return super().members((*unchained(items)[0], rest, ...) if is_bare else items)

    def other(self, value: object) -> Pieces:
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
    rule = in_context(rule) or rule.written or rule
    fresh = fresh_letter(rule.conclusion.relation.notation)
    goals = _named_apart([*goals_of(rule), *_conditions(rule), conclusion_of(rule)])
    *premises, conclusion = (
        RulePrinter(style, fresh=fresh).repeated(goal, rule.dots.get(at, 0))
        for at, goal in enumerate(goals, 1)
    )
    return RuleLines(premises, conclusion)


class _Conjecture(Rule):
    """The variable of a binder in it may be any, so it implies no conditions."""


def _conditions(rule: Rule) -> Iterator[Goal]:
    """The freshness conditions that the rule implies, one for each variable."""
    implied = (
        ()
        if isinstance(rule, _Conjecture)
        else implied_by(specimen(rule) if uses_dots(rule) else rule)
    )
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
    return "" if section.form is None else RulePrinter(style).goal(section.form)


class GrammarRow(NamedTuple):
    """One alternative of a grammar. Only the first of each production has a `left` side."""

    left: str
    sign: str
    form: str
    remark: str


def grammar_rows(section: Section, style: Style) -> Iterator[GrammarRow]:
    printer = RulePrinter(style)
    for letter, alternatives in section.grammar:
        for at, (term, name, rule) in enumerate(alternatives):
            remark = ", ".join(rule_lines(rule, style).premises) if rule else style.words(name)
            left, sign = ("", "|") if at else (printer.show(letter), "::=")
            yield GrammarRow(left, sign, printer.show(term), remark)


def is_variation(rules: Calculus) -> bool:
    names = ("typing", "to_canonical", "intersection")
    return all(name in rules and rules[name].origin is paper[name] for name in names)


def figure_of(judgment: Judgment) -> Figure:
    return Figure("", [Section(judgment.name, judgment.rules, grammar=contexts_of(judgment))])


def figures_of(rules: Calculus) -> dict[str, Figure]:
    """The paper's figures with their variations in place, then any further tables.

    Those of `each` are left out, as a rule shows them as lists of premises.
    """
    varied = figures(rules) if is_variation(rules) else {}
    own = (j for j in rules.values() if not (isinstance(j, Each) or (varied and j.name in paper)))
    return varied | {judgment.name.lower(): figure_of(judgment) for judgment in own}


def figure_of_conjectures(conjectures: Mapping[str, Rule]) -> Figure:
    """Their names are long, so each stands above its rule."""
    unnamed = [_Conjecture("", *r.premises, conclusion=r.conclusion) for r in conjectures.values()]
    for copy, rule in zip(unnamed, conjectures.values(), strict=True):
        copy.dots = rule.dots
    return Figure("", [Section(name, [r]) for name, r in zip(conjectures, unnamed, strict=True)])
