"""Strictum: the strict λ-calculus and higher-order pattern complement, as running rules.

The public names are those of `__all__`. Each wing is imported when one of its names is first
used: the engine for any rules, then the paper, then Twelf and λProlog programs.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

from strictum.old_names import serve_old_names

__version__ = "0.5.0"

_WINGS = ("strictum.api.general", "strictum.api.calculus", "strictum.api.programs")

serve_old_names()

if TYPE_CHECKING:
    from strictum.api.calculus import *  # noqa: F403
    from strictum.api.general import *  # noqa: F403
    from strictum.api.programs import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if name == "__all__":
            return __dir__()
        if name.isidentifier() and not name.startswith("_"):
            if find_spec(f"strictum.{name}"):
                return import_module(f"strictum.{name}")
            for wing in map(import_module, _WINGS):
                if name in wing.__all__:
                    return globals().setdefault(name, getattr(wing, name))
        raise AttributeError(f"module 'strictum' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted(name for wing in _WINGS for name in import_module(wing).__all__)
