"""Which of two operators gets the operand between them."""

from strictum.core.errors import InputError
from strictum.documents.notation.tokens import Tokens
from strictum.programs.model import Fixity


def takes_operand(waiting: Fixity | None, found: Fixity, tokens: Tokens) -> bool:
    """Whether the next token, an operator, takes it from the one that is `waiting` to its left."""
    if waiting is None or found.strength != waiting.strength:
        return waiting is None or found.strength > waiting.strength
    if found.kind == waiting.kind and found.kind in ("left", "right"):
        return found.kind == "right"
    cause = f"{tokens.next.text} is ambiguous after an operator of its precedence; add parentheses"
    raise InputError(cause, tokens.place(tokens.next))
