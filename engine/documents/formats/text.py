"""Derivations and rules as plain text, 80 columns wide."""

from collections.abc import Iterator, Sequence
from itertools import chain
from textwrap import wrap

from strictum.documents.commentary import Figure
from strictum.documents.notation.printer import names_in
from strictum.documents.notation.styles import UNICODE, Style
from strictum.documents.printing.figures import (
    GrammarRow,
    figure_of,
    grammar_rows,
    in_rows,
    judgment_form,
    rule_lines,
)
from strictum.documents.printing.lines import GoalPrinter, lines
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Expression, Goal, Rule
from strictum.relational.results.derivations import Derivation

WIDTH = 80
_DEEPEST_INDENT, _GAP = 10, "    "


def derivation_text(
    derivation: Derivation, style: Style = UNICODE, context_types: bool = True
) -> Iterator[str]:
    """An outline with the conclusion on top, and each rule's name in the right margin.

    Steps that are too deep to indent are numbered by their depth instead.
    """
    remaining: list[int] = []  # For each step above, how many of its premises are still to come.
    for depth, step, rule, conclusion, _ in lines(derivation, style, context_types=context_types):
        del remaining[depth:]
        branch = trunk = ""
        if remaining:
            remaining[-1] -= 1
            rails = ["│  " if left else "   " for left in remaining[:_DEEPEST_INDENT]]
            branch, trunk = "".join(rails[:-1]), "".join(rails)
            if depth > _DEEPEST_INDENT:
                branch, trunk = f"{trunk}[{depth}] ", trunk + " " * len(f"[{depth}] ")
            else:
                branch += "├─ " if remaining[-1] else "└─ "
        remaining.append(len(step.premises))
        room = WIDTH - len(branch) - len(rule) - 2
        first, *rest = _wrapped(conclusion, room)
        yield f"{style.symbols(branch)}{first:{room}}  {rule}"
        trunk += "│" if step.premises and depth < _DEEPEST_INDENT else " "
        yield from (style.symbols(trunk) + line[1:] for line in rest)


def _wrapped(text: str, room: int) -> list[str]:
    if len(text) <= room:
        return [text]
    return wrap(
        text, room, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
    )


def rule_text(rule: Rule, style: Style = UNICODE) -> str:
    name, (premises, conclusion) = style.rule(rule.name), rule_lines(rule, style)
    fitted = in_rows(premises, map(len, premises), len(_GAP), room := WIDTH - len(name) - 1)
    rows = [line.strip() for row in fitted for line in _wrapped(_GAP.join(row), max(room, 40))]
    width = max(map(len, [*rows, conclusion]))
    bar = f"{style.symbols('─' * width)} {name}".rstrip()
    return "\n".join(line.center(width).rstrip() for line in [*rows, bar, conclusion])


def _grammar(rows: Sequence[GrammarRow]) -> str:
    left, _, form, _ = (max(map(len, column)) for column in zip(*rows, strict=True))
    return "\n".join(f"{a:>{left}} {b:>3} {c:{form}}   {d}".rstrip() for a, b, c, d in rows)


def figure_text(figure: Figure, style: Style = UNICODE) -> str:
    blocks = [figure.title] if figure.title else []
    for section in (*figure.main, *figure.provisos):
        heading = f"[{section.name}] {section.meaning}"
        blocks.append(f"{style.symbols(heading).strip()}\n{judgment_form(section, style)}".strip())
        blocks += [_grammar(list(grammar_rows(section, style)))] if section.grammar else []
        wrapped = (_wrapped(f"  {style.symbols(line)}", WIDTH) for line in section.lines)
        text = "\n".join(chain.from_iterable(wrapped))
        blocks += [text] if text else (rule_text(rule, style) for rule in section.rules)
    return "\n\n".join(blocks)


def show_derivation(derivation: Derivation) -> str:
    return "\n".join(derivation_text(derivation))


def show_judgment(judgment: Judgment) -> str:
    return figure_text(figure_of(judgment))


def show_expression(expression: Expression) -> str:
    return GoalPrinter().show(expression)


def show_goal(goal: Goal, style: Style = UNICODE, kind: type[GoalPrinter] = GoalPrinter) -> str:
    return kind(style, reserved=names_in(goal.terms)).goal(goal)
