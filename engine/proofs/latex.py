"""Derivations and rules as LaTeX that needs no package."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from strictum.core.errors import InputError
from strictum.notation.styles import UNICODE, Style
from strictum.proofs.lines import lines, rule_lines
from strictum.relational.derivations import Derivation
from strictum.relational.judgments import Judgment
from strictum.relational.rules import Rule

# TeX limits the width of a box and the nesting of groups, so larger trees are cut
# into named parts. Widths are in characters.
_WIDEST_PART, _TALLEST_PART, _WIDEST_LINE = 260, 10, 1200

_GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
        """
        alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma
        tau upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega
        """.split(),
        strict=True,
    )
)
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0308\u030a\u030c\u0327", "`'^~=\"rvc", strict=True)
)
_SYMBOLS = {
    " ": r"\;", "⊢": r"\vdash ", "⇑": r"\Uparrow ", "↓": r"\downarrow ", "∈": r"\in ",
    "∉": r"\notin ", "⇒": r"\Rightarrow ", "∩": r"\cap ", "∪": r"\cup ", "·": r"{\cdot}",
    "→": r"{\to}", "≠": r"\neq ", "⋯": r"\cdots ", "≺": r"\prec ", "′": "{}'", "″": "{}''",
    "¹": "{}^1", "⁰": "{}^0", "ᵘ": "{}^u", "ᵏ": "{}^k", "ⁱ": "{}^i", "ᶜ": "{}^c", "ʸ": "{}^y",
    "₁": "{}_1", "₂": "{}_2", "ᵢ": "{}_i", "ₘ": "{}_M", "ₙ": "{}_N", "⊸": r"\mathbin{-\!\circ}",
    **{letter: f"\\{name} " for letter, name in _GREEK.items()},
    **{plain: plain for plain in "()[],;:./=<>+-|"},
}  # fmt: skip


def _character(character: str) -> str:
    """One character of a user's name, in text mode."""
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalnum() and all(mark in _ACCENTS for mark in marks):
        return "".join(f"\\{_ACCENTS[mark]}{{" for mark in marks) + base + "}" * len(marks)
    if character in _GREEK:
        return f"$\\{_GREEK[character]}$"
    if character == "'":
        return "$'$"
    if " " <= character <= "~":
        return f"{{\\upshape\\ttfamily\\symbol{{{ord(character)}}}}}"
    return f"[U+{ord(character):04X}]"


class Latex(Style):
    def symbols(self, text: str) -> str:
        def piece(found: re.Match[str]) -> str:
            word = found[0]
            if word.isascii() and word.isalnum():
                return word if len(word) == 1 else f"\\mathrm{{{word}}}"
            return _SYMBOLS.get(word) or f"\\mbox{{{_character(word)}}}"

        # TeX spaces these symbols itself.
        tight = re.sub(" ?([⊢⇑↓∈∉⇒∩∪≠≺=:;,]) ?", r"\1", text)
        return re.sub(r"[A-Za-z0-9]+|.", piece, tight)

    def name(self, name: str) -> str:
        return f"\\mbox{{\\itshape {''.join(map(_character, name))}}}"

    def label(self, label: str) -> str:
        return f"{{}}^{{{self.symbols(label)}}}"

    def arrow(self, label: str) -> str:
        return f"\\stackrel{{{self.symbols(label)}}}{{\\to}}"


LATEX = Latex()

_PREAMBLE = r"""\documentclass{article}
% Each display is shipped out as a page of its own size.
\newcommand\page[1]{\setbox0\hbox{$#1$}%
  \ifdefined\pdfpagewidth\else\let\pdfpagewidth\pagewidth\let\pdfpageheight\pageheight\fi
  \pdfpagewidth=\dimexpr\wd0+1in\relax\pdfpageheight=\dimexpr\ht0+\dp0+1in\relax\shipout\box0}
\hoffset=-.5in \voffset=-.5in
\begin{document}"""


class _Part(NamedTuple):
    code: str
    width: int
    height: int


def _inference(premises: Iterable[str], conclusion: str, name: str) -> str:
    above = "\\qquad\n".join(premises)
    return (
        f"\\begin{{array}}[b]{{@{{}}c@{{}}}}{{}}{above}\\\\\\hline\\rule{{0pt}}{{3.2ex}}\n"
        f"{conclusion}\\end{{array}}\\raisebox{{2.6ex}}{{$\\,\\scriptstyle {name}$}}"
    )


def derivation_displays(derivation: Derivation) -> list[str]:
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
                _inference((part.code for part in premises), line.conclusion, line.rule),
                max(width, sum(part.width for part in premises)) + 8,
                max((part.height for part in premises), default=0) + 1,
            )
        )
    return [built[0].code, *reversed(cut)]


def rule_display(rule: Rule) -> str:
    return _inference(*rule_lines(rule, LATEX), LATEX.rule(rule.name))


def table_displays(title: str, judgments: Iterable[Judgment]) -> Iterator[str]:
    """One for each judgment, so that a long figure can break across pages."""
    rows = [f"\\mbox{{\\bfseries {title}}}"] if title else []
    for judgment in judgments:
        rows.append(f"\\fbox{{${LATEX.symbols(judgment.name)}$}}")
        rows += map(rule_display, judgment.rules)
        yield "\\begin{array}{c}\n" + "\\\\[3ex]\n".join(rows) + "\n\\end{array}"
        rows = []


def document(displays: Iterable[str], *, standalone: bool) -> Iterator[str]:
    if standalone:
        yield _PREAMBLE
    for display in displays:
        yield f"\\page{{{display}}}" if standalone else f"\\[\n{display}\n\\]"
    if standalone:
        yield r"\end{document}"
