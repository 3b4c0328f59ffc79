"""How values show themselves.

A value lies below the notation that prints it. So its class names the function that does,
as "module:function", and that is loaded when it is first needed.
"""

from html import escape
from pkgutil import resolve_name
from typing import Any, ClassVar


class Displayed:
    """Prints in the notation, and shows itself in Jupyter."""

    __slots__ = ()

    _as_text: ClassVar[str]
    _as_html: ClassVar[str | None] = None

    def __repr__(self) -> str:
        return str(resolve_name(self._as_text)(self))

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        """Or Hypothesis would show how it was drawn."""
        printer.text(repr(self))

    def _repr_html_(self) -> str | None:
        if self._as_html is None:
            return f"<pre>{escape(repr(self))}</pre>"
        markup: str | None = resolve_name(self._as_html)(self)
        return markup
