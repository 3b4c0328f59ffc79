"""How values show themselves. The `formats` layer registers the actual writers."""

from functools import singledispatch
from html import escape


@singledispatch
def as_text(value: object) -> str:
    return object.__repr__(value)


@singledispatch
def as_html(value: object) -> str | None:
    return f"<pre>{escape(as_text(value))}</pre>"


class Displayed:
    """Prints in the notation, and shows itself in Jupyter."""

    __slots__ = ()

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str | None:
        return as_html(self)
