"""strictum rules"""

from argparse import Namespace
from collections.abc import Iterator

from strictum.cli.console import Console, Exit
from strictum.cli.programs import language_in
from strictum.cli.variations import read_tables
from strictum.core.errors import InputError, suggestion
from strictum.proofs import html, latex, text
from strictum.proofs.figures import figures_of, rule_lines
from strictum.relational.language.variations import Calculus
from strictum.rules.figures import Figure, Section

_OTHER_NAMES = {
    "1": "typing", "4": "canonical", "5": "conversion", "6": "instance", "7": "complement",
    "8": "intersection", "atomic": "canonical", "whr": "conversion", "instances": "instance",
    "not": "complement",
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
                yield Figure("", (Section(as_written(language, name)),))
        except InputError as fault:
            if options.judgment:
                raise
            console.note(f"{fault.place}: {fault.cause}", heading="left out")


def run(options: Namespace, console: Console) -> Exit:
    style = console.style
    if options.signature:
        figures = list(_predicates(options, console))
    else:
        figures = figures_named(options.judgment, read_tables(options.rules))
    if options.json:
        rules = [
            {"judgment": style.symbols(judgment.name), "rule": style.rule(rule.name)}
            | rule_lines(rule, style)._asdict()
            for figure in figures
            for judgment in figure.judgments
            for rule in judgment.rules
        ]
        console.json({"rules": rules})
    elif options.format == "latex":
        blocks = map(latex.figure_block, figures)
        console.write_all(latex.document(blocks, standalone=options.standalone))
    elif options.format == "html":
        console.write_all(html.page("Rules", map(html.figure, figures)))
    else:
        console.write("\n\n\n".join(text.figure_text(figure, style) for figure in figures))
    return Exit.HOLDS
