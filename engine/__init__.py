"""Strictum: the strict λ-calculus and higher-order pattern complement, as running rules.

The public names are those of `__all__`. They are imported on first use, so that
the command starts without kanren.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.4.0"

if TYPE_CHECKING:
    from strictum.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        api = import_module("strictum.api")
        if name == "__all__" or name in api.__all__:
            return getattr(api, name)
        raise AttributeError(f"module 'strictum' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(import_module("strictum.api").__all__)
