"""strictum rules"""

from argparse import Namespace

from strictum.cli.console import Console, Exit
from strictum.cli.variations import is_variation, read_tables
from strictum.core.errors import InputError, suggestion
from strictum.proofs import html, latex, text
from strictum.proofs.lines import rule_lines
from strictum.relational.judgments import Judgment
from strictum.relational.variations import Calculus
from strictum.rules import FIGURES, paper

_OTHER_NAMES = {
    "1": "typing", "4": "canonical", "5": "conversion", "6": "instance", "7": "complement",
    "8": "intersection", "atomic": "canonical", "whr": "conversion", "instances": "instance",
    "not": "complement",
}  # fmt: skip


def _figures(rules: Calculus) -> dict[str, tuple[str, tuple[Judgment, ...]]]:
    """The paper's figures with their variations in place, then any further tables."""
    if not is_variation(rules):
        return {name.lower(): ("", (judgment,)) for name, judgment in rules.items()}
    figures = {
        key: (title, tuple(rules.get(judgment.name, judgment) for judgment in judgments))
        for key, (title, judgments) in FIGURES.items()
    }
    return figures | {name.lower(): ("", (rules[name],)) for name in rules if name not in paper}


def figures_named(name: str | None, rules: Calculus) -> list[tuple[str, tuple[Judgment, ...]]]:
    figures = _figures(rules)
    if name is None:
        return list(figures.values())
    key = name.lower() if name.lower() in figures else _OTHER_NAMES.get(name.lower())
    if key is None or key not in figures:
        choices = suggestion(name, figures) or f"; choose from {', '.join(figures)}"
        raise InputError(f"unknown judgment {name}{choices}")
    return [figures[key]]


def run(options: Namespace, console: Console) -> Exit:
    figures, style = figures_named(options.judgment, read_tables(options.rules)), console.style
    if options.json:
        rules = [
            {"judgment": style.symbols(judgment.name), "rule": style.rule(rule.name)}
            | dict(zip(("premises", "conclusion"), rule_lines(rule, style), strict=True))
            for _, judgments in figures
            for judgment in judgments
            for rule in judgment.rules
        ]
        console.json({"rules": rules})
    elif options.format == "latex":
        displays = (display for figure in figures for display in latex.table_displays(*figure))
        console.write_all(latex.document(displays, standalone=options.standalone))
    elif options.format == "html":
        body = (f"<h1>{title}</h1>{''.join(map(html.table, tables))}" for title, tables in figures)
        console.write_all(html.page("Rules", body))
    else:
        console.write("\n\n\n".join(text.tables_text(*figure, style) for figure in figures))
    return Exit.HOLDS
