"""Derivations as documents, and checking saved ones."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TypeAlias

from strictum.core.budget import DEFAULT_BUDGET, Budget, Meter
from strictum.core.errors import InputError
from strictum.notation.sources import from_text
from strictum.proofs import html, json_writer, latex
from strictum.proofs.saved import check_saved
from strictum.proofs.verdicts import WrongStep, check_built
from strictum.relational.derivations import Derivation
from strictum.relational.judgments import Judgment
from strictum.relational.rules import Rule
from strictum.relational.variations import Calculus, judgments_in
from strictum.syntax.signatures import Signature

Figure: TypeAlias = Derivation | Rule | Judgment
Figures: TypeAlias = Figure | Iterable[Figure] | Calculus


def _each(figures: Figures) -> Iterator[Figure]:
    if isinstance(figures, Figure):
        figures = [figures]
    for figure in figures.values() if isinstance(figures, Calculus) else figures:
        if not isinstance(figure, Figure):
            raise InputError(f"expected a derivation, a rule or a judgment, not {figure!r}")
        yield figure


def to_json(signature: Signature | None, derivations: Iterable[Derivation]) -> str:
    """The saved form, which `check` and `strictum check` read."""
    trees = ["".join(json_writer.tree(derivation)) for derivation in derivations]
    return json_writer.opening(signature) + ", ".join(trees) + json_writer.closing(count=len(trees))


def _displays(figure: Figure) -> Iterable[str]:
    if isinstance(figure, Derivation):
        return latex.derivation_displays(figure)
    return (
        [latex.rule_display(figure)]
        if isinstance(figure, Rule)
        else latex.table_displays("", [figure])
    )


def to_latex(derivations: Figures, *, standalone: bool = False) -> str:
    """Derivations, rules or tables as displays, or with `standalone` as a whole document."""
    displays = (display for figure in _each(derivations) for display in _displays(figure))
    return "\n".join(latex.document(displays, standalone=standalone))


def to_html(derivations: Figures) -> str:
    """One self-contained page that shows rules and tables, and steps through derivations."""
    figures = list(_each(derivations))
    body = [html.table(figure) for figure in figures if isinstance(figure, Judgment)]
    if rules := [figure for figure in figures if isinstance(figure, Rule)]:
        body.append(html.rules(rules))
    if (trees := [figure for figure in figures if isinstance(figure, Derivation)]) or not body:
        return "\n".join(html.page("Derivations", [*body, *html.trees(trees)]))
    return "\n".join(html.page("Rules", body))


def check(
    saved: str | Derivation | Iterable[Derivation],
    signature: Signature | None = None,
    *,
    rules: Judgment | Iterable[Judgment] | Calculus = (),
    budget: Budget = DEFAULT_BUDGET,
) -> WrongStep | None:
    """The first step of derivations, or of their JSON, that does not follow by its rule, if any.

    JSON is checked by the `rules`; a table that they lack is found by its name.
    """
    with Meter(budget).running():
        if isinstance(saved, str):
            return check_saved(from_text(saved, "derivation"), signature, judgments_in(rules))[1]
        if rules:
            raise InputError(
                "a derivation is checked by the tables that it names; rules is for JSON"
            )
        derivations = [saved] if isinstance(saved, Derivation) else list(saved)
        if not derivations or not all(isinstance(d, Derivation) for d in derivations):
            raise InputError("expected one or more derivations, or their JSON")
        origin = getattr(derivations[0].origin, "signature", None)
        return check_built(derivations, signature or origin)
