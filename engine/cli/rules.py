"""strictum rules"""

from argparse import Namespace

from strictum.cli.console import Console, Exit
from strictum.core.errors import InputError, suggestion
from strictum.formats.proofs import html, latex, text
from strictum.formats.proofs.lines import rule_lines
from strictum.relational.rules import Judgment
from strictum.rules import FIGURES

_OTHER_NAMES = {
    "1": "typing", "4": "canonical", "5": "conversion", "6": "instance", "7": "complement",
    "8": "intersection", "atomic": "canonical", "whr": "conversion", "instances": "instance",
    "not": "complement",
}  # fmt: skip


def figures_named(name: str | None) -> list[tuple[str, tuple[Judgment, ...]]]:
    if name is None:
        return list(FIGURES.values())
    key = _OTHER_NAMES.get(name.lower(), name.lower())
    if key not in FIGURES:
        choices = suggestion(name, FIGURES) or f"; choose from {', '.join(FIGURES)}"
        raise InputError(f"unknown judgment {name}{choices}")
    return [FIGURES[key]]


def run(options: Namespace, console: Console) -> Exit:
    figures, style = figures_named(options.judgment), console.style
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
