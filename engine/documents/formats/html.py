"""Derivations and rules as self-contained HTML, for a browser or for Jupyter."""

from collections.abc import Iterable, Iterator
from html import escape
from importlib.resources import files

from strictum.core.errors import InputError
from strictum.documents.commentary import Figure, Section, commentary_of
from strictum.documents.notation.styles import INDEXED, Style
from strictum.documents.printing.figures import figure_of, grammar_rows, judgment_form, rule_lines
from strictum.documents.printing.lines import lines
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Rule
from strictum.relational.results.derivations import Derivation

# Browsers stop nesting elements at 512, and each step takes two.
_DEEPEST = 240

_LEGEND = (
    '<p class="legend">{}<span class="changed">differs from the previous derivation</span> '
    "<span>Click a rule to fold its premises.</span></p>"
)


class Html(Style):
    reads_back = False

    def symbols(self, text: str) -> str:
        return escape(text)

    def name(self, name: str, is_plain: bool) -> str:
        return f"<i>{escape(super().name(name, is_plain))}</i>"

    def letter(self, text: str) -> str:
        found = INDEXED.fullmatch(text)
        return f"{found[1]}<sub>{found[2] or found[3]}</sub>{found[4]}" if found else escape(text)

    def label(self, label: str) -> str:
        return f"<sup>{escape(label)}</sup>"

    def index(self, index: str) -> str:
        return f"<sub>{index}</sub>"

    def arrow(self, label: str) -> str:
        return f" →{self.label(label)} "

    def verbatim(self, text: str) -> str:
        return escape(text)

    def zone(self, index: int, text: str) -> str:
        return f'<span class="zone{index}">{text}</span>'


HTML = Html()


def _asset(name: str) -> str:
    return (files(__package__) / name).read_text(encoding="utf-8")


def _tree(
    derivation: Derivation, previous: set[tuple[int, str]], context_types: bool = True
) -> tuple[str, set[tuple[int, str]]]:
    """The markup, and the steps by position, for the next derivation to compare with."""
    steps = []
    for line in lines(derivation, HTML, context_types=context_types):
        if line.depth > _DEEPEST:
            raise InputError(
                f"browsers cannot show a tree over {_DEEPEST} steps deep; "
                "use --format text or --json"
            )
        commentary = commentary_of(line.step.rule.conclusion.relation)
        steps.append((line, commentary.aside(line.step, line.printer.show)))
    built: list[str] = []
    seen = set()
    for at, (line, aside) in reversed(list(enumerate(steps))):
        seen.add(step := (at, line.conclusion + aside))
        changed = " changed" if previous and step not in previous else ""
        premises = [built.pop() for _ in line.step.premises]
        rule = (
            f'<button class="rule" aria-expanded="true">{line.rule}</button>'
            if premises
            else f'<span class="rule">{line.rule}</span>'
        )
        built.append(_step(premises, f'<div class="conclusion{changed}">{step[1]}</div>{rule}'))
    depth = max(line.depth for line, _ in steps)
    claim = f'<p class="claim">{steps[0][0].conclusion}</p>'
    return f'<section class="tree" style="--depth: {depth + 1}">{claim}{built[0]}</section>', seen


def _step(premises: Iterable[str], rest: str) -> str:
    return f'<div class="step">{rest}<div class="premises">{"".join(premises)}</div></div>'


def _rule(rule: Rule) -> str:
    premises, conclusion = rule_lines(rule, HTML)
    name = f'<span class="rule">{HTML.rule(rule.name)}</span>'
    above = (f"<span>{premise}</span>" for premise in premises)
    return _step(above, f'<div class="conclusion">{conclusion}</div>{name}')


def rules(listed: Iterable[Rule]) -> str:
    return f'<div class="table figure">{"".join(map(_rule, listed))}</div>'


def figure(shown: Figure) -> str:
    def section(part: Section) -> str:
        form = judgment_form(part, HTML) or escape(part.name)
        heading = f'<h2><span class="form">{form}</span> {part.meaning}</h2>'
        text = "<br>".join(map(HTML.symbols, part.lines))
        rows = ("".join(f"<td>{cell}</td>" for cell in row) for row in grammar_rows(part, HTML))
        table = "".join(f"<tr>{row}</tr>" for row in rows)
        grammar = f'<table class="grammar">{table}</table>' if table else ""
        return heading + grammar + (f"<p>{text}</p>" if text else rules(part.rules))

    title = f"<h1>{shown.title}</h1>" if shown.title else ""
    provisos = f'<div class="provisos">{"".join(map(section, shown.provisos))}</div>'
    return title + "".join(map(section, shown.main)) + provisos


def trees(derivations: Iterable[Derivation], context_types: bool = True) -> Iterator[str]:
    """The body of a page that steps through the derivations."""
    yield "<nav><button>← previous</button><span></span><button>next →</button>"
    yield '<label><input type="checkbox"> as a tree</label></nav>'
    previous: set[tuple[int, str]] = set()
    markups, relations = [], []
    for derivation in derivations:
        markup, previous = _tree(derivation, previous, context_types)
        markups.append(markup)
        relations.append(derivation.rule.conclusion.relation)
    yield _LEGEND.format(commentary_of(*relations).legend)
    yield from markups
    yield f"<script>\n{_asset('page.js')}</script>"


def page(title: str, body: Iterable[str]) -> Iterator[str]:
    """The page is all ASCII, so it survives any terminal and any encoding."""
    head = (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width">'
        f"<title>{escape(title)}</title><style>\n{_asset('page.css')}</style></head>"
        f'<body class="strictum"><h1>{escape(title)}</h1>'
    )
    for part in (head, *body, "</body></html>"):
        yield part.encode("ascii", "xmlcharrefreplace").decode()


def _fragment(markup: str) -> str:
    return f'<style>{_asset("page.css")}</style><div class="strictum">{markup}</div>'


def show_derivation(derivation: Derivation) -> str | None:
    try:
        return _fragment(_tree(derivation, set())[0])
    except InputError:
        return None


def show_rule(rule: Rule) -> str:
    return _fragment(_rule(rule))


def show_judgment(judgment: Judgment) -> str:
    return _fragment(figure(figure_of(judgment)))
