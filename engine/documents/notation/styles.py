"""The two spellings of the notation. LaTeX and HTML are further styles."""

import re

_SUPERSCRIPTS = {"1": "¹", "0": "⁰", "u": "ᵘ", "k": "ᵏ", "k₁": "ᵏ¹", "k₂": "ᵏ²"}
_SUBSCRIPTS = str.maketrans("1nmp", "₁ₙₘₚ")
INDEXED = re.compile(r"([^\W\d_]+)(?:_([^\W_]+)|(\d+))([′″']*)")
QUOTED = r"`(?:[^`\n]|``)*`(?!`)"
_ESCAPE = re.compile(r"\\u\{([0-9a-fA-F]{1,5})\}")


def unquoted(name: str) -> str:
    """A name without its backticks, if it has some."""
    if not name.startswith("`"):
        return name
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), name[1:-1].replace("``", "`"))


class Style:
    """Unicode. Users' names pass through `name` and all fixed text through `symbols`."""

    reads_back = True  # A typeset name needs no backticks.
    is_latex = False  # Then a form or a judgment may have a form of its own.
    labels_binders = False  # Also in a pattern, where a type implies the label.
    _escaped = re.compile(r"\\(?=u\{)|[\x00-\x1f\x7f-\x9f\ud800-\udfff\u2028\u2029]")

    def symbols(self, text: str) -> str:
        return text

    def name(self, name: str, is_plain: bool) -> str:
        """A declared name. If a reader would not take it as plain, it gets backticks."""
        return name if is_plain and not self._escaped.search(name) else self.quoted(name)

    def quoted(self, name: str) -> str:
        escaped = self._escaped.sub(lambda found: f"\\u{{{ord(found[0]):x}}}", name)
        return "`" + escaped.replace("`", "``") + "`"

    def letter(self, text: str) -> str:
        """A metavariable, or a variable of a user's language. It may have an index, as e_1 does."""
        return self.symbols(text)

    def label(self, label: str) -> str:
        return _SUPERSCRIPTS.get(label) or f"^{self.symbols(label)}"

    def index(self, index: str) -> str:
        return index.translate(_SUBSCRIPTS)

    def arrow(self, label: str) -> str:
        return f" →{_SUPERSCRIPTS.get(label, label)} "

    def rule(self, name: str) -> str:
        return self.symbols(name)

    def words(self, text: str) -> str:
        """A remark in a figure."""
        return self.symbols(text)

    def verbatim(self, text: str) -> str:
        """Text in the language of a user's program."""
        return text

    def zone(self, index: int, text: str) -> str:
        return text


class Json(Style):
    """ASCII symbols, with the names left for JSON to escape."""

    _symbols = str.maketrans(
        {
            "⊢": "|-", "⇑": "up", "↓": "down", "∈": "in", "∉": "not in", "⇒": "=>", "∩": "&",
            "∪": "+", "λ": "\\", "·": ".", "→": "->", "≠": "/=", "⋯": "...", "≺": "-<", "′": "'",
            "″": "''", "Γ": "G", "Ω": "O", "Δ": "D", "Ψ": "Psi", "Φ": "Phi", "Σ": "Sigma",
            "β": "beta", "ν": "nu", "η": "eta", "¹": "^1", "⁰": "^0", "ᵘ": "^u", "ᵏ": "^k",
            "ⁱ": "^i", "ᶜ": "^c", "ʸ": "^y", "₁": "_1", "₂": "_2", "ᵢ": "_i", "ₘ": "_M", "ₙ": "_N",
            "─": "-", "│": "|", "├": "+", "└": "`", "⊸": "-o", "ⱼ": "_j", "…": "...", "‖": "||",
            "¬": "not ",
        }
    )  # fmt: skip

    def symbols(self, text: str) -> str:
        return text.translate(self._symbols).replace("->^", "->")

    def label(self, label: str) -> str:
        return "^" + label.translate(self._symbols)

    def index(self, index: str) -> str:
        return f"_{index}"

    def arrow(self, label: str) -> str:
        return f" ->{label} "

    def rule(self, name: str) -> str:
        return self.symbols(name).replace("App_", "App")


class Ascii(Json):
    """It spells out more symbols. JSON cannot, as saved derivations have them as they are."""

    _symbols = Json._symbols | str.maketrans(
        {"∀": "forall ", "∃": "exists ", "⊃": "==>", "∧": "/\\", "∅": "{}", "ⁿ": "^n", "⁺": "^+",
         "⁻": "^-", "§": "section ", "ₖ": "_k"}
    )  # fmt: skip
    _escaped = re.compile(r"\\(?=u\{)|[^ -~]")


UNICODE, JSON, ASCII = Style(), Json(), Ascii()
