"""The usual ASCII for the symbols of a notation."""

import re
import unicodedata

_SIGNS = r"""
    λ \  Λ /\  → ->  ⟶ -->  ⟶ ->  ⇒ =>  ⟹ ==>  ← <-  ↔ <->  ↦ |->  ↦ ->  ⊸ -o  ⇝ ~>  ⊢ |-  ⊃ =>
    ∀ forall  ∃ exists  ¬ ~  ¬ not  ∧ /\  ∧ &  ∨ \/  ∨ |  ⊤ top  ⊥ bot  ∈ in  ∅ {}  ∞ inf
    × *  ⊗ *  ⊕ +  ⋆ *  ★ *  ∗ *  − -  · .  ⋅ .  ∘ o  ∣ |  ‖ ||  ∥ ||  ≤ <=  ≥ >=  ≠ !=  ≠ /=
    ≔ :=  ∷ ::  ⟨ <  ⟩ >  ⟦ [[  ⟧ ]]  □ []  ◇ <>  ′ '  … ...
""".split()
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (\w+)")


def ascii_patterns(symbol: str) -> list[str]:
    """Regular expressions, the longest first. A Greek letter can be written by its name."""
    spellings = [
        text for sign, text in zip(_SIGNS[::2], _SIGNS[1::2], strict=True) if sign == symbol
    ]
    if len(symbol) == 1 and (greek := _GREEK.fullmatch(unicodedata.name(symbol, ""))):
        name = greek[2].replace("LAMDA", "LAMBDA")
        spellings.append(name.lower() if greek[1] == "SMALL" else name.capitalize())
    spellings.sort(key=len, reverse=True)
    return [re.escape(text) + r"\b" * text[-1].isalpha() for text in spellings]
