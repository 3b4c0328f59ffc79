"""How values print themselves.

The printers are in a higher layer than the values. So a class names the function that prints it, as
"module:function", and that function is imported on first use.
"""

from html import escape
from pkgutil import resolve_name
from typing import Any, ClassVar


class Displayed:
    """Prints in the notation, and shows itself in Jupyter."""

    __slots__ = ()

    _as_text: ClassVar[str]
    _as_html: ClassVar[str | None] = None
    _abridged: ClassVar[str | None] = None  # What a report shows in place of the whole value.

    def __repr__(self) -> str:
        return str(resolve_name(self._as_text)(self))

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        """Without this, Hypothesis would print how it drew the value."""
        printer.text(repr(self))

    def _repr_html_(self) -> str | None:
        if self._as_html is None:
            return f"<pre>{escape(repr(self))}</pre>"
        markup: str | None = resolve_name(self._as_html)(self)
        return markup
