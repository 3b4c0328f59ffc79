"""How wide TeX sets a formula, at most: in points, for Computer Modern at 10 pt."""

import re
from unicodedata import decomposition

from strictum.core.errors import InputError
from strictum.proofs.latex_style import has_symbol, without_blanks

ARTICLE = "345pt"  # The \textwidth of a plain article.

_UNITS = {"pt": 1, "mm": 2.845, "cm": 28.45, "in": 72.27}
_NARROWEST, _WIDEST = 170, 4000

# The widest of the fonts that a character can be in, with the space that TeX puts around it.
_WIDTHS = {
    character: points
    for characters, points in {
        ".·'′[]|!": 2.8, " il": 3.4, "()t": 3.9, ",;": 4.5, "cejrs": 4.9,
        "agoqvyzI0123456789{}": 5.3,
        "bdfhknpuxλ∀∃‖_\\$%#&~^?*/": 6, "JLS¬": 6.8, "wATZΓΩΦΣ": 7.5, "BCEFGOPQRUVYΨ": 8.1,
        ":Δ": 8.4, "m": 8.9, "MW↓": 10.9, "⊢⇑∈∉∩∪∧": 12.3, "<>=+-≠≺⊃…": 13.4, "→⇒↦⋯": 15.6,
        "⟶⟵⟹⟸⟼⟷⟺↠⇝↝": 24,
    }.items()
    for character in characters
}  # fmt: skip
_SCRIPT, _LETTER, _SYMBOL, _CODE_POINT = 5, 9.3, 15.6, 48


def width_of(text: str) -> float:
    """Of the text as Unicode has it. The label of an arrow stands above that."""
    return sum(map(_width, re.sub("(?<=→)[¹⁰ᵘᵏ]", "", without_blanks(text))))


def _width(character: str) -> float:
    if character in _WIDTHS:
        return _WIDTHS[character]
    if character not in "ₘₙ" and decomposition(character).startswith(("<super>", "<sub>")):
        return _SCRIPT
    if not has_symbol(character):
        return _CODE_POINT
    return _LETTER if character.isalpha() else _SYMBOL


def points_in(length: str) -> float:
    if not (found := re.fullmatch(rf"(\d+\.?\d*) *({'|'.join(_UNITS)})", str(length))):
        raise InputError(f"a width is a number with pt, mm, cm or in, as in 12cm, not {length!r}")
    if not _NARROWEST <= (points := float(found[1]) * _UNITS[found[2]]) <= _WIDEST:
        raise InputError(f"a width is from {_NARROWEST}pt to {_WIDEST}pt, not {length}")
    return points
