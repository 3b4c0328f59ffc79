"""The paper's figures as rule tables, one module a figure.

`notation` has the operations that the figures take for granted, and `lemmas`
what speeds the search up; the figures say the same without it.
"""

from strictum.relational.language.judgments import Judgment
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
