"""Derivations and rules as LaTeX that needs no package."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from strictum.core.errors import InputError
from strictum.notation.styles import UNICODE
from strictum.proofs.figures import judgment_form, premise_rows, rule_lines
from strictum.proofs.latex_style import LATEX, in_text, tightened
from strictum.proofs.lines import lines
from strictum.relational.language.rules import Rule
from strictum.relational.results.derivations import Derivation
from strictum.rules.figures import Figure, Section

# TeX limits the width of a box and the nesting of groups, so larger trees are cut
# into named parts. Widths are in characters.
_WIDEST_PART, _TALLEST_PART, _WIDEST_LINE = 260, 10, 1200

_WIDEST_PREMISES = 84

_PREAMBLE = r"""\documentclass{article}
\pagestyle{empty}
\oddsidemargin=0pt \textwidth=6.27in \topmargin=-.7in \textheight=9.5in
% A tree or a single rule is shipped out as a page of its own size.
\newcommand\page[1]{{\setbox0\hbox{$#1$}\hoffset=-.5in \voffset=-.5in
  \ifdefined\pdfpagewidth\else\let\pdfpagewidth\pagewidth\let\pdfpageheight\pageheight\fi
  \pdfpagewidth=\dimexpr\wd0+1in\relax\pdfpageheight=\dimexpr\ht0+\dp0+1in\relax\shipout\box0}}
\begin{document}"""


class Block(NamedTuple):
    """A formula, or else paragraphs."""

    code: str
    is_formula: bool = True


class _Part(NamedTuple):
    code: str
    width: int
    height: int


def _inference(rows: Iterable[Sequence[str]], conclusion: str, name: str) -> str:
    above = "\\\\\n{}".join("\\qquad\n".join(row) for row in rows)
    label = f"\\raisebox{{2.3ex}}{{\\small$\\,{name}$}}" if name else ""
    return tightened(
        f"\\begin{{array}}[b]{{@{{}}c@{{}}}}{{}}{above}\\\\\\hline\\rule{{0pt}}{{2.9ex}}\n"
        f"{conclusion}\\end{{array}}{label}"
    )


def derivation_blocks(derivation: Derivation) -> list[Block]:
    """The tree, then the parts that it refers to by name."""
    cut: list[str] = []
    built: list[_Part] = []
    steps = zip(lines(derivation, LATEX), lines(derivation, UNICODE), strict=True)
    measured = []
    for line, plain in steps:
        if len(plain.conclusion) > _WIDEST_LINE:
            raise InputError(
                f"a judgment of over {_WIDEST_LINE} characters is too wide for LaTeX; "
                "use --format text or --json"
            )
        measured.append((line, len(plain.conclusion)))
    for line, width in reversed(measured):
        premises = [built.pop() for _ in line.step.premises]
        too_wide = sum(part.width for part in premises) > _WIDEST_PART
        for at, part in enumerate(premises):
            if part.height >= _TALLEST_PART or (
                too_wide and part.width * len(premises) > _WIDEST_PART
            ):
                name = f"\\mathcal{{D}}_{{{len(cut) + 1}}}"
                cut.append(f"{name} = {part.code}")
                premises[at] = _Part(name, 6, 0)
        built.append(
            _Part(
                _inference([[part.code for part in premises]], line.conclusion, line.rule),
                max(width, sum(part.width for part in premises)) + 8,
                max((part.height for part in premises), default=0) + 1,
            )
        )
    return list(map(Block, [built[0].code, *reversed(cut)]))


def _rule(rule: Rule, named: bool = True) -> str:
    rows, name = premise_rows(rule, LATEX, _WIDEST_PREMISES, UNICODE), LATEX.rule(rule.name) * named
    return _inference(rows, rule_lines(rule, LATEX).conclusion, name)


def rule_block(rule: Rule) -> Block:
    return Block(_rule(rule))


def _heading(section: Section) -> str:
    form = tightened(judgment_form(section, LATEX))
    box = f"${form}$" if form else in_text(section.judgment.name)
    meaning = f"\\quad{{\\itshape {section.meaning}}}" if section.meaning else ""
    return f"\\par\\addvspace{{1.5ex}}\\noindent\\fbox{{{box}}}{meaning}\\par\\nobreak"


def _flowing(formulas: Iterable[str]) -> str:
    """As many to a line as fit."""
    listed = "\\hskip 2.5em\n".join(f"\\mbox{{${formula}$}}" for formula in formulas)
    return f"{{\\centering\\lineskiplimit=1.5ex\\lineskip=1.5ex\n{listed}\\par}}"


def _proviso(rule: Rule) -> str:
    """It leaves no trace in a derivation, so it needs no name, and as an axiom no bar."""
    premises, conclusion = rule_lines(rule, LATEX)
    return _rule(rule, named=False) if premises else tightened(conclusion)


def figure_block(figure: Figure) -> Block:
    """The rules, the caption, and then the provisos in smaller type."""
    parts = [f"{_heading(s)}\n{_flowing(map(_rule, s.judgment.rules))}" for s in figure.main]
    if figure.title:
        parts.append(f"\\par\\nobreak\\bigskip\\centerline{{\\bfseries {figure.title}}}\\medskip")
    below = [f"{_heading(s)}\n{_flowing(map(_proviso, s.judgment.rules))}" for s in figure.provisos]
    parts += ["{\\footnotesize", *below, "}"] if below else []
    return Block("\n".join(parts), is_formula=False)


def document(blocks: Iterable[Block], *, standalone: bool) -> Iterator[str]:
    """A document has a page for each block."""
    if standalone:
        yield _PREAMBLE
    for code, is_formula in blocks:
        if is_formula:
            yield f"\\page{{{code}}}" if standalone else f"\\[\n{code}\n\\]"
        else:
            yield code + ("\n\\clearpage" if standalone else "\n\\par\\bigskip")
    if standalone:
        yield r"\end{document}"
