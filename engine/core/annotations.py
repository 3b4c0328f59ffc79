"""The annotations of a class as they were written, on any version of Python."""

import re
import sys
from typing import Any

_CLASS_VARIABLE = re.compile(r"(\w+\.)?ClassVar\b")


def fields_of(kind: type) -> dict[str, Any]:
    """Its own, without class variables. One that names a class that is yet to come is text."""
    if sys.version_info >= (3, 14):
        from annotationlib import Format, get_annotations

        written = get_annotations(kind, format=Format.FORWARDREF)
    else:
        written = vars(kind).get("__annotations__", {})
    fields = {name: getattr(each, "__forward_arg__", each) for name, each in written.items()}
    return {name: each for name, each in fields.items() if not _CLASS_VARIABLE.match(str(each))}
