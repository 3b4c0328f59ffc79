"""Derivations and rules as plain text, 80 columns wide."""

from collections.abc import Iterator
from textwrap import wrap

from strictum.notation.printer import names_in
from strictum.notation.styles import UNICODE, Style
from strictum.proofs.figures import judgment_form, premise_rows, rule_lines
from strictum.proofs.lines import GoalPrinter, lines
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Expression, Goal, Rule
from strictum.relational.results.derivations import Derivation
from strictum.rules.figures import Figure, Section

WIDTH = 80
_DEEPEST_INDENT = 10


def derivation_text(derivation: Derivation, style: Style = UNICODE) -> Iterator[str]:
    """An outline with the conclusion on top, and each rule's name in the right margin.

    Steps that are too deep to indent are numbered by their depth instead.
    """
    remaining: list[int] = []  # For each step above, how many of its premises are still to come.
    for depth, step, rule, conclusion, _ in lines(derivation, style):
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
    name, conclusion = style.rule(rule.name), rule_lines(rule, style).conclusion
    rows = ["    ".join(row) for row in premise_rows(rule, style, WIDTH - len(name) - 1, style)]
    width = max(map(len, [*rows, conclusion]))
    bar = f"{style.symbols('─' * width)} {name}"
    return "\n".join(line.center(width).rstrip() for line in [*rows, bar, conclusion])


def figure_text(figure: Figure, style: Style = UNICODE) -> str:
    blocks = [figure.title] if figure.title else []
    for section in (*figure.main, *figure.provisos):
        heading = f"[{section.judgment.name}] {section.meaning}"
        blocks.append(f"{style.symbols(heading).strip()}\n{judgment_form(section, style)}".strip())
        blocks += (rule_text(rule, style) for rule in section.judgment.rules)
    return "\n\n".join(blocks)


def show_derivation(derivation: Derivation) -> str:
    return "\n".join(derivation_text(derivation))


def show_judgment(judgment: Judgment) -> str:
    return figure_text(Figure("", (Section(judgment),)))


def show_expression(expression: Expression) -> str:
    return GoalPrinter().show(expression)


def show_goal(goal: Goal, style: Style = UNICODE, kind: type[GoalPrinter] = GoalPrinter) -> str:
    return kind(style, reserved=names_in(goal.terms)).goal(goal)
