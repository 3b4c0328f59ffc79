"""Inference rules as data, and the driver that runs them. It knows no calculus."""

import sys
from importlib import import_module
from types import ModuleType

# Saved pickles name these modules without their folders.
_FOLDERS = {
    "values": ["foreign", "states"],
    "language": [
        "clauses", "conditions", "constraints", "embedding", "judgments", "lists", "references",
        "rules", "variations",
    ],
    "results": ["derivations"],
}  # fmt: skip


def _forward(old: str, new: str) -> None:
    def attribute(name: str) -> object:
        if name.startswith("__"):  # Tools that look at every module must not load this one.
            raise AttributeError(name)
        return getattr(import_module(new), name)

    vars(sys.modules.setdefault(old, ModuleType(old)))["__getattr__"] = attribute


for _folder, _modules in _FOLDERS.items():
    for _module in _modules:
        _forward(f"{__name__}.{_module}", f"{__name__}.{_folder}.{_module}")
