"""Pickling a table by the name of a global that holds it, as Python pickles a function."""

import sys
from importlib import import_module
from typing import Any


def reference_to(value: object) -> tuple[Any, ...] | None:
    """What `__reduce__` returns for the value, if a module has it; the script comes last."""
    for name in sorted(sys.modules, key=lambda name: name == "__main__"):
        for attribute, held in list(getattr(sys.modules.get(name), "__dict__", {}).items()):
            if held is value and attribute != "_":
                return _global, (name, attribute)
    return None


def _global(module: str, attribute: str) -> Any:
    return getattr(import_module(module), attribute)
