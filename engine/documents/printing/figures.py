"""Rules as the paper writes them, line by line, for every format to lay out."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from operator import attrgetter
from types import MappingProxyType
from typing import NamedTuple, TypeVar

from toolz import groupby

from strictum.core.sequences import unchained
from strictum.documents.commentary import Figure, Section, commentary_of
from strictum.documents.notation.printer import Pieces
from strictum.documents.notation.styles import Style
from strictum.documents.printing.grammars import contexts_of, in_context
from strictum.documents.printing.lines import Connective, GoalPrinter, Spelled
from strictum.relational.language.dots import specimen, uses_dots
from strictum.relational.language.embedding import (
    Embedded,
    conclusion_of,
    goals_of,
    metas_of,
    namesakes,
)
from strictum.relational.language.freshness import implied_by
from strictum.relational.language.indices import INDEXED_NAME, free_indices, items_in
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.lists import FOR_EACH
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
from strictum.relational.language.substitutions import substitution
from strictum.relational.language.variations import Calculus
from strictum.relational.schemes import Each
from strictum.relational.values.states import Meta

_LENGTHS = {"ᵢ": "n", "ⱼ": "m", "ₖ": "p"}


@dataclass
class _Text:
    text: str


def _has_dots(value: object) -> bool:
    return type(value) is tuple and any(item is ... for item in value)


class DotsPrinter(GoalPrinter):
    """Prints dots as a paper has them: the first item, an ellipsis, and the last item.

    While it prints one of the two ends, `_fixed` maps the index to 1 or to its length.
    """

    _fixed: Mapping[str, str] = MappingProxyType({})

    def unfixed(self, indices: str) -> str:
        return "".join(index for index in indices if index not in self._fixed)

    def at(self, indices: str, is_last: bool, shown: Callable[[], str]) -> str:
        before = self._fixed
        self._fixed = {**before, **{i: _LENGTHS[i] if is_last else "1" for i in indices}}
        text, self._fixed = shown(), before
        return text

    def ends(self, indices: str, shown: Callable[[], str], between: str) -> str:
        ends = (self.at(indices, is_last, shown) for is_last in (False, True))
        return self.style.symbols(between).join(ends)

    def repeated(self, premise: Goal, dots: int) -> str:
        shown, relation = partial(self.goal, premise), premise.relation
        inner = relation.denied(premise.terms) if isinstance(relation, Negation) else premise
        indices = free_indices(
            tuple(metas_of(inner)) if isinstance(relation, Embedded) else inner.terms
        )
        return self.ends(indices[-dots:], shown, "  ⋯  ") if dots else shown()

    def members(self, items: object) -> Sequence[object]:
        members: list[object] = []
        for item, dots in items_in(tuple(super().members(items))):
            if dots and (index := free_indices(item)[-1:]):
                members.append(_Text(self.ends(index, partial(self.show, item), ", …, ")))
            else:
                members += [item, *[...] * dots]
        return members

    def pieces(self, value: object) -> Pieces:
        if isinstance(value, _Text):
            return [value.text]
        if _has_dots(value):
            return ["(", self.item(value, "list"), ")"]
        if type(value) is Expression and value.operation is substitution:
            *sides, body, _ = value.operands
            if all(map(_has_dots, sides)):
                return [self.fill("[{:list}/{:list}]{:atom}", (*sides, body))]
        if (
            isinstance(value, Meta)
            and self._fixed
            and (name := INDEXED_NAME.fullmatch(value.token))
        ):
            stem, indices, primes = name.groups()
            if indices and not self.unfixed(indices):
                index = self.style.index("".join(map(self._fixed.__getitem__, indices)))
                return [self.style.symbols(stem) + index + self.style.symbols(primes)]
        return super().pieces(value)


T = TypeVar("T")


class RulePrinter(DotsPrinter):
    """A bare tᵢ stands for a whole list, as the paper's rules and `each` have it."""

    def goal(self, goal: Goal) -> str:
        if isinstance(goal.relation, Spelled | Embedded | Connective | Negation):
            return super().goal(goal)
        notation = commentary_of(goal.relation).notation_in_rule(goal)
        if not notation.endswith(FOR_EACH):
            return self.stated(goal, notation)
        lists = free_indices(goal.terms)
        if goal.relation.kind is not Kind.ELLIPSIS or not lists:
            return self.fill(notation[:-1] + "j" if "ⱼ" in lists else notation, goal.terms)
        return self.ends(
            lists, partial(self.stated, goal, notation.removesuffix(FOR_EACH)), "  ⋯  "
        )

    def item(self, items: object, which: str) -> str:
        if which in ("1", "n") and isinstance(items, Meta) and (lists := free_indices(items)):
            return self.at(lists, which == "n", partial(self.show, items))
        return super().item(items, which)

    def members(self, items: object) -> Sequence[object]:
        is_bare = isinstance(rest := unchained(items)[1], Meta) and self.unfixed(free_indices(rest))
        return super().members((*unchained(items)[0], rest, ...) if is_bare else items)

    def pieces(self, value: object) -> Pieces:
        if isinstance(value, Expression) and (
            text := commentary_of(value.operation).expression_in_rule(value, self)
        ):
            return [text]
        return super().pieces(value)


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
    fresh = commentary_of(rule.conclusion.relation).names(None, rule.conclusion).fresh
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


def figure_of(judgment: Judgment) -> Figure:
    return Figure("", [Section(judgment.name, judgment.rules, grammar=contexts_of(judgment))])


def figures_of(rules: Calculus) -> dict[str, Figure]:
    """The figures of a built-in calculus with their variations in place, then any other tables.

    The tables that `each` makes are left out, as a rule shows them as lists of premises.
    """
    figures = commentary_of(*rules.values()).figures(rules)
    sections = (s for f in figures.values() for s in (*f.main, *f.provisos, *f.unseen))
    shown = {section.name for section in sections}
    own = (
        table
        for table in rules.values()
        if not (
            isinstance(table, Each) or table.name in shown or (shown and table.origin.commentary)
        )
    )
    return figures | {judgment.name.lower(): figure_of(judgment) for judgment in own}


def figure_of_conjectures(conjectures: Mapping[str, Rule]) -> Figure:
    """Their names are long, so each stands above its rule."""
    unnamed = [_Conjecture("", *r.premises, conclusion=r.conclusion) for r in conjectures.values()]
    for copy, rule in zip(unnamed, conjectures.values(), strict=True):
        copy.dots = rule.dots
    return Figure("", [Section(name, [r]) for name, r in zip(conjectures, unnamed, strict=True)])
