"""The paper's figures as rule tables, one module a figure.

`notation` has the operations that the figures take for granted, and `lemmas`
what speeds the search up; the figures say the same without it.
"""

from strictum.core.nodes import parts
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Values
from strictum.relational.language.variations import Calculus
from strictum.rules import inventions as inventions
from strictum.rules import lemmas as lemmas
from strictum.rules.canonical import atomic, canonical
from strictum.rules.complement import complement
from strictum.rules.conversion import to_atomic, to_canonical, whr
from strictum.rules.figures import figures
from strictum.rules.instances import instance
from strictum.rules.intersection import intersection
from strictum.rules.typing import typing
from strictum.syntax.statements import Form
from strictum.syntax.terms import App, Lam
from strictum.syntax.types import Arrow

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
