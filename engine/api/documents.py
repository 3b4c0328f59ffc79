"""Derivations as documents, and checking saved ones."""

from __future__ import annotations

from collections.abc import Iterable

from strictum.core.budget import DEFAULT_BUDGET, Budget, Meter
from strictum.formats.proofs import html, json_writer, latex
from strictum.formats.proofs.saved import WrongStep, check_saved
from strictum.formats.sources import from_text
from strictum.relational.derivations import Derivation
from strictum.syntax.signatures import Signature


def to_json(signature: Signature, derivations: Iterable[Derivation]) -> str:
    """The saved form, which `check` and `strictum check` read."""
    trees = ["".join(json_writer.tree(derivation)) for derivation in derivations]
    return json_writer.opening(signature) + ", ".join(trees) + json_writer.closing(count=len(trees))


def to_latex(derivations: Iterable[Derivation], *, standalone: bool = False) -> str:
    """Displays to paste into a document, or with `standalone` a whole document."""
    displays = (display for d in derivations for display in latex.derivation_displays(d))
    return "\n".join(latex.document(displays, standalone=standalone))


def to_html(derivations: Iterable[Derivation]) -> str:
    """One self-contained page that steps through the derivations."""
    return "\n".join(html.page("Derivations", html.trees(derivations)))


def check(
    saved: str, signature: Signature | None = None, *, budget: Budget = DEFAULT_BUDGET
) -> WrongStep | None:
    """The first step of JSON derivations that does not follow by its rule, if any."""
    with Meter(budget).running():
        return check_saved(from_text(saved, "derivation"), signature)[1]
