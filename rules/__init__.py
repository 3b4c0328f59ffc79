"""The paper's judgments as rule tables.

`figures/`      Figures 1 and 4 to 8, to be read beside the paper
`metatheory/`   the paper's lemmas and theorems, as conjectures
`beyond/`       rules that the paper does not have
`speedups/`     what only steers a search; the tables mean the same without it

The modules beside these folders have what the paper defines in its text: its letters, its
operations, its grammars, and the n-ary rules. `contents` says which tables print together.
"""

from strictum.core.nodes import parts
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Values
from strictum.relational.language.variations import Calculus
from strictum.rules.notation import extend, join
from strictum.rules.speedups import inventions as inventions
from strictum.rules.speedups import lemmas as lemmas
from strictum.rules.figures.canonical import atomic, canonical
from strictum.rules.figures.complement import complement
from strictum.rules.figures.conversion import to_atomic, to_canonical, whr
from strictum.rules.contents import figures
from strictum.rules.figures.instances import instance
from strictum.rules.figures.intersection import intersection
from strictum.rules.figures.typing import typing
from strictum.calculus.syntax.statements import COMMENTARY, Form
from strictum.calculus.syntax.terms import App, Lam
from strictum.calculus.syntax.types import Arrow

JUDGMENTS: dict[Form, Judgment] = {
    Form.TYPING: typing,
    Form.CANONICAL: canonical,
    Form.ATOMIC: atomic,
    Form.TO_CANONICAL: to_canonical,
    Form.TO_ATOMIC: to_atomic,
    Form.WHR: whr,
    Form.INSTANCE: instance,
    Form.COMPLEMENT: complement,
    Form.INTERSECTION: intersection,
}

_TABLES = [rule.conclusion.relation for figure in figures({}).values() for rule in figure.rules]
paper = Calculus(table for table in _TABLES if isinstance(table, Judgment))


def _text_in(arguments: Values) -> str | None:
    """A table matches terms, so text would match nothing."""
    places = [*arguments]
    for part in parts(arguments):
        places += (getattr(part, field) for field in _SUBTERMS.get(type(part), ()))
    if text := [place for place in places if isinstance(place, str)]:
        return (
            f"a table of the paper takes no text, such as {text[0]!r}: read it with parse_term, "
            "parse_type or parse_context, or use a goal such as typing(signature, …)"
        )
    return None


_SUBTERMS: dict[type, tuple[str, ...]] = {
    App: ("function", "argument"), Lam: ("domain", "body"), Arrow: ("domain", "codomain"),
}
for _judgment in (*JUDGMENTS.values(), paper["n-ary"]):
    _judgment.refusal = _text_in
for _relation in (*paper.values(), join, extend):
    _relation.commentary = COMMENTARY
