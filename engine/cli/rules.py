"""strictum rules"""

from argparse import Namespace
from collections.abc import Iterator, Mapping

from strictum.cli.console import Console, Exit
from strictum.cli.programs import language_in
from strictum.cli.variations import run_file, tables_in
from strictum.core.errors import InputError, suggestion
from strictum.documents.commentary import Figure
from strictum.documents.formats import html, latex, text
from strictum.documents.notation.styles import Style
from strictum.documents.printing.figures import (
    figure_of,
    figure_of_conjectures,
    figures_of,
    rule_lines,
)
from strictum.relational.language.rules import Rule
from strictum.relational.language.variations import Calculus

_OTHER_NAMES = {
    "1": "typing", "4": "canonical", "5": "conversion", "6": "instance", "7": "complement",
    "8": "intersection", "atomic": "canonical", "whr": "conversion", "instances": "instance",
    "not": "complement", "nary": "n-ary", "binders": "labelled",
}  # fmt: skip


def figures_named(name: str | None, rules: Calculus) -> list[Figure]:
    figures = figures_of(rules)
    if name is None:
        return list(figures.values())
    key = name.lower() if name.lower() in figures else _OTHER_NAMES.get(name.lower())
    if key is None or key not in figures:
        choices = suggestion(name, figures) or f"; choose from {', '.join(figures)}"
        raise InputError(f"unknown judgment {name}{choices}")
    return [figures[key]]


def _predicates(options: Namespace, console: Console) -> Iterator[Figure]:
    from strictum.programs.running.loaded import as_written

    if options.rules:
        raise InputError("give a program with -s, or else tables with --rules")
    language = language_in(options.signature, console)
    program = language.program
    for name in [options.judgment] if options.judgment else program.predicates:
        try:
            if options.judgment or name not in program.origins:
                yield figure_of(as_written(language, name))
        except InputError as fault:
            if options.judgment:
                raise
            console.note(f"{fault.place}: {fault.cause}", heading="left out")


def _as_json(name: str, rule: Rule, style: Style) -> dict[str, object]:
    named = {"judgment": style.symbols(name), "rule": style.rule(rule.name)}
    return named | rule_lines(rule, style)._asdict()


def run(options: Namespace, console: Console) -> Exit:
    style, defined = console.style, {} if options.signature else run_file(options.rules)
    if not options.signature and _asks_for_theorems(options.judgment, defined, options.rules):
        from strictum.cli.conjectures import conjectures_in

        conjectures = conjectures_in(defined, options.rules)
        figures = [figure_of_conjectures({each.title: each.rule for each in conjectures})]
        rules = [(each.number, each.rule) for each in conjectures]
    else:
        if options.signature:
            figures = list(_predicates(options, console))
        else:
            figures = figures_named(options.judgment, tables_in(defined, options.rules))
        rules = [(r.conclusion.relation.name, r) for figure in figures for r in figure.rules]
    if options.json:
        console.json({"rules": [_as_json(name, rule, style) for name, rule in rules]})
    elif options.format == "latex":
        console.write_all(
            latex.document(figures, standalone=options.standalone, width=options.width)
        )
    elif options.format == "html":
        console.write_all(html.page("Rules", map(html.figure, figures)))
    else:
        console.write("\n\n\n".join(text.figure_text(figure, style) for figure in figures))
    return Exit.HOLDS


def _asks_for_theorems(name: str | None, defined: Mapping[str, object], file: str | None) -> bool:
    """Unless one of the user's tables has that name."""
    if name != "theorems":
        return False
    return "rules" not in defined or name not in figures_of(tables_in(defined, file))
