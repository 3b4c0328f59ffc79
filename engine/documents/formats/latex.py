"""Derivations and rules as LaTeX that needs no package, and fits a line of a given width."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import count
from typing import NamedTuple

from strictum.core.errors import InputError, warn
from strictum.documents.commentary import Figure, Section
from strictum.documents.formats.latex_style import (
    ARTICLE,
    CODE_POINT,
    LATEX,
    in_text,
    points_in,
    tightened,
    width_of,
)
from strictum.documents.notation.styles import Style
from strictum.documents.printing.figures import grammar_rows, in_rows, judgment_form, rule_lines
from strictum.documents.printing.lines import Line, lines, show_in
from strictum.relational.language.rules import Rule
from strictum.relational.results.derivations import Derivation


class _Measured(Style):
    """The same symbols as in LaTeX, as text whose width can be estimated."""

    labels_binders = True


_STYLES = LATEX, _Measured()
_GAP, _NAME_SCALE, _NAME_LETTER = 10, 0.8, 5.25  # In points, as the macros below have them.
_LEAST_ROOM = 60  # Beside a name that takes up the whole line.
_TALLEST_PART = 16  # In lines. TeX also limits the nesting of groups.
_LONGEST_JUDGMENT = 1200  # In characters.

# A document that has defined one of these keeps its own.
_MACROS = r"""\providecommand\strictumrule[3]{% name, premises, conclusion
  \begin{array}[b]{@{}c@{}}{}#2\\\hline\rule{0pt}{2.9ex}#3\end{array}%
  \raisebox{2.3ex}{\strictumname{#1}}}
\providecommand\strictumname[1]{\mbox{\footnotesize$\,#1$}}
\providecommand\strictumand{\quad}"""

_PREAMBLE = r"""\documentclass{article}
\pagestyle{empty}
\textwidth=WIDTHpt \oddsidemargin=0pt \topmargin=-.7in \textheight=9.5in
\ifdefined\pdfpagewidth\else\let\pdfpagewidth\pagewidth\let\pdfpageheight\pageheight\fi
\pdfpagewidth=\dimexpr\textwidth+2in\relax
% A tree or a single rule is shipped out as a page of its own size.
\newcommand\page[1]{{\setbox0\hbox{$#1$}\hoffset=-.5in \voffset=-.5in
  \pdfpagewidth=\dimexpr\wd0+1in\relax\pdfpageheight=\dimexpr\ht0+\dp0+1in\relax\shipout\box0}}"""


class _Block(NamedTuple):
    """A formula, or else paragraphs."""

    code: str
    is_formula: bool = True


class _Box(NamedTuple):
    """A formula, with a bound on its width in points, and its height in lines."""

    code: str
    width: float
    height: int = 1


def _formula(code: str, plain: str, room: float) -> _Box:
    """One that is too long for its room is broken at its spaces and commas."""
    if (width := width_of(plain)) <= (room := max(room, _LEAST_ROOM)):
        return _Box(code, width)
    broken = re.sub(r"(\\ |(?<!\\),)", r"\1\\allowbreak ", code)
    return _Box(
        f"\\parbox[t]{{{room:.0f}pt}}{{\\centering${broken}$}}", room, int(width / room) + 1
    )


def _beside(boxes: Sequence[_Box], between: str = "\\strictumand\n") -> _Box:
    width = sum(box.width + _GAP for box in boxes) - _GAP
    tallest = max((box.height for box in boxes), default=0)
    return _Box(between.join(box.code for box in boxes), width, tallest)


def _premises(boxes: Sequence[_Box], room: float) -> _Box:
    """Side by side, in as many rows as it takes."""
    rows = in_rows(boxes, [box.width for box in boxes], _GAP, room)
    if len(rows) <= 1:
        return _beside(boxes)
    codes, widths, heights = zip(*(_beside(row, "\\quad\n") for row in rows), strict=True)
    code = "\\begin{array}[b]{@{}c@{}}" + "\\\\\n{}".join(codes) + "\\end{array}"
    return _Box(code, max(widths), sum(heights))


def _inference(name: str, above: _Box, below: _Box) -> _Box:
    code = f"\\strictumrule{{{LATEX.rule(name)}}}{{{above.code}}}{{\n{below.code}}}"
    width = max(above.width, below.width) + _width_of_name(name)
    return _Box(code, width, above.height + below.height)


def _width_of_name(name: str) -> float:
    letters = sum(character.isascii() and character.isalnum() for character in name)
    others = width_of(re.sub("[A-Za-z0-9]", "", name))
    return 2 + _NAME_SCALE * (_NAME_LETTER * letters + others)


def _steps(derivation: Derivation, context_types: bool) -> Iterator[tuple[Line, str]]:
    """In preorder, each with its conclusion as plain text."""
    coded, plain = (lines(derivation, style, context_types=context_types) for style in _STYLES)
    for line, text in zip(coded, (line.conclusion for line in plain), strict=True):
        if len(text) > _LONGEST_JUDGMENT:
            raise InputError(
                f"a judgment of over {_LONGEST_JUDGMENT} characters is too long for LaTeX; "
                "use --format text or --json"
            )
        yield line, text


def _to_cut(premises: Sequence[_Box], name: _Box, room: float) -> list[int]:
    """The places of those that are too tall, and of the widest, until the others fit."""
    kept = list(premises)
    for at in sorted(range(len(kept)), key=lambda at: -kept[at].width):
        if kept[at].height >= _TALLEST_PART or _beside(kept).width > room:
            kept[at] = name
    return [at for at, box in enumerate(kept) if box is name]


def _tree(
    derivation: Derivation, number: int | None, width: float, context_types: bool
) -> list[_Block]:
    """The tree, then the parts that it refers to by name. It is built from the last leaf on.

    One of several derivations has its `number` in a heading, and in the names of its parts.
    """
    prefix = f"{number}." if number else ""
    steps, parts, built = list(_steps(derivation, context_types)), list[str](), list[_Box]()
    name = _Box("", width_of(f"D{prefix}{len(steps)}"))
    for line, text in reversed(steps):
        rule, premises = line.step.rule.name, [built.pop() for _ in line.step.premises]
        room = width - _width_of_name(rule) - (name.width + width_of("=") if line.depth else 0)
        for at in reversed(_to_cut(premises, name, room)):
            code = f"\\mathcal{{D}}_{{{prefix}#{len(parts)}}}"
            parts.append(f"{code} = {premises[at].code}")
            premises[at] = name._replace(code=code)
        above, below = _premises(premises, room), _formula(line.conclusion, text, room)
        built.append(_inference(rule, above, below))
    from_the_root = partial(re.sub, r"#(\d+)", lambda found: str(len(parts) - int(found[1])))
    root = built[0].code
    if number:
        heading = f"\\mbox{{\\bfseries Derivation {number}}}"
        root = f"\\begin{{array}}{{@{{}}c@{{}}}}{heading}\\\\[1ex]\n{root}\\end{{array}}"
    return [_Block(tightened(from_the_root(code))) for code in (root, *reversed(parts))]


def _rule(rule: Rule, width: float, is_proviso: bool = False) -> str:
    """A proviso leaves no trace in a derivation, so it needs no name, and as an axiom no bar."""
    name = "" if is_proviso else rule.name
    room = width - _width_of_name(name)
    coded, plain = ([*it.premises, it.conclusion] for it in (rule_lines(rule, s) for s in _STYLES))
    *premises, conclusion = (_formula(*both, room) for both in zip(coded, plain, strict=True))
    is_bare = is_proviso and not premises
    box = conclusion if is_bare else _inference(name, _premises(premises, room), conclusion)
    return tightened(box.code)


def _grammar(section: Section, width: float) -> str:
    """If the rows are too long, each remark stands below its form, and both may be broken."""
    coded, plain = (list(grammar_rows(section, style)) for style in _STYLES)
    left, sign, form, remark = (max(map(width_of, column)) for column in zip(*plain, strict=True))
    room = width - left - sign - 5 * _GAP
    rows = [" & ".join(row) for row in coded]
    for at, (row, text) in enumerate(
        zip(coded, plain, strict=True) if form + remark > room else ()
    ):
        rows[at] = f"{row.left} & {row.sign} & {_formula(row.form, text.form, room).code}"
        below = _formula(row.remark, text.remark, room - 2 * _GAP).code
        if row.remark:
            rows[at] += f"\\\\\n & & \\qquad {below}"
    listed = "\\\\\n{}".join(map(tightened, rows))
    return f"\\begin{{array}}{{rcl@{{\\qquad}}l}}\n{listed}\n\\end{{array}}"


def _section(section: Section, width: float, is_proviso: bool = False) -> str:
    """A boxed heading, and as many rules to a line as fit."""
    form = tightened(judgment_form(section, LATEX))
    box = f"${form}$" if form else in_text(section.name)
    meaning = f"\\quad{{\\itshape {section.meaning}}}" if section.meaning else ""
    heading = f"\\par\\addvspace{{1.5ex}}{{\\raggedright\\fbox{{{box}}}{meaning}\\par}}\\nobreak"
    heading += f"\n\\[{_grammar(section, width)}\\]" if section.grammar else ""
    if section.lines:
        listed = "\\\\\n".join(f"${tightened(LATEX.symbols(line))}$" for line in section.lines)
        return f"{heading}\n\\begin{{quote}}\\raggedright {listed}\\end{{quote}}"
    rules = (f"\\mbox{{${_rule(rule, width, is_proviso)}$}}" for rule in section.rules)
    listed = "\\hskip 2.5em\n".join(rules)
    return f"{heading}\n{{\\centering\\lineskiplimit=1.5ex\\lineskip=1.5ex\n{listed}\\par}}"


def _figure(figure: Figure, width: float) -> _Block:
    """The rules, the caption, and then the provisos in smaller type."""
    parts = [_section(section, width) for section in figure.main]
    if figure.title:
        parts.append(
            f"\\par\\nobreak\\bigskip{{\\centering\\bfseries {figure.title}\\par}}\\medskip"
        )
    if figure.provisos:
        parts += ["{\\footnotesize", *(_section(s, width, True) for s in figure.provisos), "}"]
    return _Block("\n".join(parts), is_formula=False)


def document(
    shown: Iterable[Derivation | Rule | Figure],
    *,
    standalone: bool,
    width: str | None = None,
    context_types: bool = True,
) -> Iterator[str]:
    """Displays and paragraphs. A whole document has a page for each."""
    points, blocks = points_in(width or ARTICLE), list[_Block]()
    shown, numbers = list(shown), count(1)
    has_several = sum(isinstance(each, Derivation) for each in shown) > 1
    for each in shown:
        if isinstance(each, Derivation):
            blocks += _tree(each, next(numbers) if has_several else None, points, context_types)
        elif isinstance(each, Rule):
            blocks.append(_Block(_rule(each, points)))
        else:
            blocks.append(_figure(each, points))
    yield from _pages(blocks, points, standalone)


def term(shown: object, *, standalone: bool) -> str:
    block = _Block(tightened(show_in(shown, LATEX)))
    if standalone:
        return "\n".join(_pages([block], points_in(ARTICLE), standalone))
    _warn_of_code_points([block])
    return block.code


def _warn_of_code_points(blocks: Iterable[_Block]) -> None:
    codes = dict.fromkeys(code for each in blocks for code in CODE_POINT.findall(each.code))
    if codes:
        listed = ", ".join(f"{chr(int(code, 16))!r} as [U+{code}]" for code in codes)
        warn(f"LaTeX has no symbol for some characters, so this shows {listed}")


def _pages(blocks: Sequence[_Block], points: float, standalone: bool) -> Iterator[str]:
    _warn_of_code_points(blocks)
    if standalone:
        yield _PREAMBLE.replace("WIDTH", f"{points:.0f}")
    yield _MACROS
    if standalone:
        yield r"\begin{document}"
    for code, is_formula in blocks:
        if is_formula:
            yield f"\\page{{{code}}}" if standalone else f"\\[\n{code}\n\\]"
        else:
            yield code + ("\n\\clearpage" if standalone else "\n\\par\\bigskip")
    if standalone:
        yield r"\end{document}"
