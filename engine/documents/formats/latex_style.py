"""The notation in LaTeX's mathematics, with no package, and how wide TeX sets it at most."""

import re
import unicodedata
from unicodedata import decomposition

from strictum.core.errors import InputError
from strictum.documents.notation.styles import INDEXED, Style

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
_NAMED = """
    ⊢ vdash  ⊣ dashv  ⊨ models  ⊧ models  ⇑ Uparrow  ⇓ Downarrow  ↑ uparrow  ↓ downarrow
    ⇒ Rightarrow  ⇐ Leftarrow  ⇔ Leftrightarrow  ← leftarrow  ↔ leftrightarrow  ↦ mapsto
    ⟶ longrightarrow  ⟵ longleftarrow  ⟷ longleftrightarrow  ⟹ Longrightarrow  ⟸ Longleftarrow
    ⟺ Longleftrightarrow  ⟼ longmapsto  ↪ hookrightarrow  ↩ hookleftarrow  ⇀ rightharpoonup
    ∈ in  ∉ notin  ∋ ni  ⊂ subset  ⊃ supset  ⊆ subseteq  ⊇ supseteq  ⊑ sqsubseteq  ⊒ sqsupseteq
    ≠ neq  ≤ leq  ≥ geq  ≺ prec  ≻ succ  ⪯ preceq  ⪰ succeq  ≼ preceq  ≽ succeq  ≪ ll  ≫ gg
    ≡ equiv  ≈ approx  ∼ sim  ≃ simeq  ≅ cong  ≐ doteq  ∣ mid  ∥ parallel  ⋈ bowtie
    ∩ cap  ∪ cup  ⊓ sqcap  ⊔ sqcup  ⊎ uplus  ∖ setminus  ∧ wedge  ∨ vee  × times  ⊗ otimes  ⊕ oplus
    ⊙ odot  ∘ circ  • bullet  ∙ bullet  ⋆ star  ∗ ast  ± pm  ÷ div  ⋄ diamond  † dagger
    ▷ triangleright  ⊳ triangleright  ◁ triangleleft  ⊲ triangleleft
    ∀ forall  ∃ exists  ¬ neg  ⊤ top  ⊥ bot  ∅ emptyset  ∞ infty  ∇ nabla  ∂ partial  ℓ ell  ♯ sharp
    ⟨ langle  ⟩ rangle  ⌈ lceil  ⌉ rceil  ⌊ lfloor  ⌋ rfloor  ‖ Vert  { lbrace  } rbrace
    … ldots  ⋯ cdots  ϕ phi  ϵ epsilon  Υ Upsilon  § S
    ◇ diamondsuit  ◊ diamondsuit  ♢ diamondsuit  ○ bigcirc  ◯ bigcirc  △ triangle
    ▽ bigtriangledown  ⋃ bigcup  ⋂ bigcap  ‡ ddagger
    ⊖ ominus  ⊘ oslash  ∐ amalg  ⨿ amalg  ∏ Pi  ∑ Sigma  ⋀ bigwedge  ⋁ bigvee
    ↗ nearrow  ↘ searrow  ↙ swarrow  ↖ nwarrow  ↕ updownarrow  ⇕ Updownarrow  ⇌ rightleftharpoons
    ↼ leftharpoonup  ⇁ rightharpoondown  ⌢ frown  ⌣ smile  ≍ asymp  ∝ propto  ≀ wr  ⟂ perp
    ♭ flat  ♮ natural  ℘ wp  ℵ aleph  ★ star  ⋮ vdots  ϑ vartheta  ϱ varrho  ς varsigma  ϖ varpi
""".split()
_COMMANDS = _GREEK | dict(zip(_NAMED[::2], _NAMED[1::2], strict=True))
_CLOSE_COLON = "∶"  # That of x:A, which has no space around it.
_BOX, _FULL_BOX = r"{\sqcap\mkern-12mu\sqcup}", r"{\rule{1.2ex}{1.2ex}}"  # \Box needs a package.
_SYMBOLS = {
    _CLOSE_COLON: "{:}",
    " ": r"\ ", "·": r"{\cdot}", "⋅": r"\cdot ", "→": r"{\to}", "−": "-", "′": "{}'", "″": "{}''",
    "'": "{}'", "⊸": r"\mathbin{-\!\circ}", "⟦": r"[\![", "⟧": r"]\!]", "≔": ":=",
    "⊬": r"\not\vdash ", "⊩": r"\mathrel{\Vert\!\!-}", "↠": r"\mathrel{\to\!\!\!\!\!\to}",
    "⇝": r"\mathrel{\sim\!\!\!\to}", "↝": r"\mathrel{\sim\!\!\!\to}",
    "□": _BOX, "◻": _BOX, "☐": _BOX, "■": _FULL_BOX, "∎": _FULL_BOX, "─": "-",
    "⅋": r"\mathbin{\wp}", "≜": r"\stackrel{\triangle}{=}",
    "⇄": r"\rightleftharpoons ",
    "↣": r"\mathrel{\succ\!\!\to}", "⇛": r"\mathrel{\equiv\!\!\!>}", "⦂": r"\mathrel{:}",
    "↛": r"\not\rightarrow ", "⊭": r"\not\models ", "≢": r"\not\equiv ", "⊈": r"\not\subseteq ",
    "≰": r"\not\leq ", "⟪": r"\langle\!\langle ", "⟫": r"\rangle\!\rangle ", "∷": "::",
    "ₘ": "{}_{M}", "ₙ": "{}_{N}",  # As in the zones of →¹E.
    **{character: f"\\{name} " for character, name in _COMMANDS.items()},
    **{plain: plain for plain in "()[],;:./=<>+-|*?"}, "!": "{!}",
}  # fmt: skip
_SCRIPTS = {"<super>": "{{}}^{{{}}}", "<sub>": "{{}}_{{{}}}", "<font>": r"\mathbf{{{}}}"}
CODE_POINT = re.compile(r"\{\[U\+(\w+)\]\}")
_LABELLED_ARROW = "→[¹⁰ᵘᵏ]"


def _in_mathematics(character: str) -> str | None:
    kind, *codes = unicodedata.decomposition(character).split() or [""]
    if character not in _SYMBOLS and kind in _SCRIPTS and len(codes) == 1:
        base = chr(int(codes[0], 16))
        inner = base if base.isascii() and base.isalnum() else _SYMBOLS.get(base)
        return inner and _SCRIPTS[kind].format(inner)
    return _SYMBOLS.get(character)


def in_text(text: str) -> str:
    """A user's name, or any other text, as it is written."""
    return "".join(map(_character, text))


def has_symbol(character: str) -> bool:
    """Or else it is written as its code point."""
    return not _character(character).startswith("{[U+")


def _character(character: str) -> str:
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalnum() and all(mark in _ACCENTS for mark in marks):
        return "".join(f"\\{_ACCENTS[mark]}{{" for mark in marks) + base + "}" * len(marks)
    if character in "-., ":
        return {"-": "-{}", " ": r"\ "}.get(character, character)
    if " " <= character <= "~" and character != "'":
        return f"{{\\upshape\\ttfamily\\symbol{{{ord(character)}}}}}"
    symbol = _in_mathematics(character)
    return f"${symbol}$" if symbol else f"{{[U+{ord(character):04X}]}}"


def without_blanks(text: str) -> str:
    """TeX spaces these symbols itself."""
    return re.sub(rf" ?({_LABELLED_ARROW}|⇑ⁿ|[⊢⇑↓∈∉⇒⟶↦⇝∩∪≠≺⊃∧<=:;,…]) ?", r"\1", text)


def tightened(code: str) -> str:
    """Scripts go on their letter, and above one another, where pieces had them stand apart."""
    code = re.sub(r"(?<=[A-Za-z)])( ?)\{\}(?=[_^'])", r"\1", code)
    return re.sub(r"(?<![}'])(_\{\w\}(?=\{\}\^)|\^\{\w\}(?=\{\}_))\{\}", r"\1", code)


class Latex(Style):
    reads_back, is_latex, labels_binders = False, True, True

    def symbols(self, text: str) -> str:
        text = re.sub("(?<![ :<]):(?![ :=>])", _CLOSE_COLON, text)
        code = "".join(self._piece(piece, "mathrm") for piece in self._pieces(without_blanks(text)))
        return re.sub(r"(arrow |\\to\})\*", r"\1^{*}", code)

    def letter(self, text: str) -> str:
        if not (found := INDEXED.fullmatch(text)):
            return self.symbols(text)
        stem, index, primes = map(self.symbols, (found[1], found[2] or found[3], found[4]))
        return f"{stem}_{{{index}}}{primes}"

    def rule(self, name: str) -> str:
        pieces = self._pieces(name)
        return "".join(
            r"\mbox{-}" if p == "-" else f"{{{self._piece(p, 'mathtt')}}}" for p in pieces
        )

    @staticmethod
    def _pieces(text: str) -> list[str]:
        return re.findall(rf"(?s)[A-Za-z0-9]+|{_LABELLED_ARROW}|.", text)

    def _piece(self, piece: str, font: str) -> str:
        if piece.isascii() and piece.isalnum():
            return piece if len(piece) == 1 and font == "mathrm" else f"\\{font}{{{piece}}}"
        if len(piece) > 1:
            return self.arrow(unicodedata.normalize("NFKC", piece[1]))
        return _in_mathematics(piece) or f"\\mbox{{{_character(piece)}}}"

    def name(self, name: str, is_plain: bool) -> str:
        if letter := re.fullmatch("([A-Za-z])([0-9]*)", name):
            return f"{letter[1]}_{{{letter[2]}}}" if letter[2] else name
        return f"\\mbox{{\\itshape {in_text(name)}}}"

    def words(self, text: str) -> str:
        return f"\\mbox{{\\itshape {in_text(text)}}}" if text else ""

    def verbatim(self, text: str) -> str:
        return f"\\mbox{{\\ttfamily {in_text(text)}}}"

    def label(self, label: str) -> str:
        return f"{{}}^{{{self.symbols(label)}}}"

    def index(self, index: str) -> str:
        return f"{{}}_{{{index}}}"

    def arrow(self, label: str) -> str:
        return f"\\stackrel{{{self.symbols(label)}}}{{\\to}}"


LATEX = Latex()


ARTICLE = "345pt"  # The \textwidth of a plain article.

_UNITS = {"pt": 1, "mm": 2.845, "cm": 28.45, "in": 72.27}
_NARROWEST, _WIDEST = 170, 4000

# These are points, for Computer Modern at 10 pt.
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
