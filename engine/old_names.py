"""The names that modules had in earlier releases, since saved pickles still use them."""

import sys
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# Each old module, with the modules that now hold its names. The modules of an old package
# have moved with it, unless they have an entry of their own.
_MOVED = {
    "algebra": "calculus.algebra",
    "api.goals": "api.calculus.goals",
    "api.queries": "api.asking api.calculus.sets",
    "api.reading": "api.calculus.reading",
    "crosschecking": "calculus.crosschecking",
    "formats.coverage": "programs.coverage.report",
    "formats.proofs.saved": "documents.checking.verdicts",
    "notation": "calculus.notation",
    "proofs.refutations": "falsification.outcomes",
    "proofs.traces": "documents.formats.traces",
    "proofs.verdicts": "documents.checking.verdicts",
    "relational.clauses": "relational.language.clauses",
    "relational.conditions": "relational.language.conditions",
    "relational.constraints": "relational.language.constraints",
    "relational.derivations": "relational.results.derivations",
    "relational.embedding": "relational.language.embedding",
    "relational.foreign": "relational.values.foreign",
    "relational.judgments": "relational.language.judgments",
    "relational.language.collecting": "relational.language.lists",
    "relational.language.references": "relational.language.rules",
    "relational.language.replacements": (
        "relational.language.openings relational.language.substitutions"
    ),
    "relational.lists": "relational.language.lists",
    "relational.references": "relational.language.rules",
    "relational.rules": "relational.tables relational.language.rules",
    "relational.states": "relational.values.states",
    "relational.variations": "relational.language.variations",
    "rules.abbreviations": "rules.metatheory.abbreviations",
    "rules.canonical": "rules.figures.canonical",
    "rules.complement": "rules.figures.complement",
    "rules.conversion": "rules.figures.conversion",
    "rules.embedding": "rules.metatheory.embedding",
    "rules.guides": "rules.speedups.guides",
    "rules.inhabitation": "rules.beyond.inhabitation",
    "rules.instances": "rules.figures.instances",
    "rules.intersection": "rules.figures.intersection",
    "rules.inventions": "rules.speedups.inventions",
    "rules.labelled": "rules.beyond.labelled",
    "rules.lemmas": "rules.speedups.lemmas",
    "rules.provisos": "rules.figures.provisos",
    "rules.sets": "rules.metatheory.sets",
    "rules.theorems": "rules.metatheory.theorems",
    "rules.typing": "rules.figures.typing",
    "solving": "calculus.solving",
    "syntax": "calculus.syntax",
    "syntax.substitution": "calculus.syntax.terms",
}
_RENAMED = {"Site": "Nesting"}


def _homes(old: str) -> list[str] | None:
    """The modules that took over from an old one. There are none for a mere parent package."""
    package, _, module = old.rpartition(".")
    if old in _MOVED:
        return _MOVED[old].split()
    if package in _MOVED:
        return [f"{_MOVED[package]}.{module}"]
    return [] if any(name.startswith(f"{old}.") for name in _MOVED) else None


def _attribute(homes: list[str], name: str) -> object:
    # A tool that looks at every loaded module must not cause these to be imported.
    for home in () if name.startswith("__") else homes:
        held = vars(import_module(f"strictum.{home}"))
        for spelling in (name, _RENAMED.get(name)):
            if spelling in held:
                return held[spelling]
    raise AttributeError(name)


class _OldModules:
    """A finder and loader of modules that only forward their attributes."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if not name.startswith("strictum.") or _homes(name.removeprefix("strictum.")) is None:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        homes = _homes(module.__name__.removeprefix("strictum.")) or []
        vars(module)["__getattr__"] = partial(_attribute, homes)


def serve_old_names() -> None:
    """Let the old names be imported. A module that exists is found first."""
    sys.meta_path.append(_OldModules())
