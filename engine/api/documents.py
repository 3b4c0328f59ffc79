"""Derivations as documents, and checking saved ones."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, TypeAlias

from strictum.api.foreign import Loaded
from strictum.core.budget import DEFAULT_BUDGET, Budget, Meter
from strictum.core.errors import InputError
from strictum.core.forms import is_class
from strictum.core.nodes import Node
from strictum.documents.checking.verdicts import WrongStep, check_built
from strictum.documents.commentary import Figure
from strictum.documents.formats import html, json_writer, latex
from strictum.documents.notation.sources import from_text
from strictum.documents.notation.styles import JSON
from strictum.documents.printing.figures import figure_of, figures_of
from strictum.documents.printing.grammars import grammar_of
from strictum.documents.printing.lines import show_in
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import NO_SIGNATURE, Rule
from strictum.relational.language.variations import Calculus, judgments_in
from strictum.relational.results.derivations import Derivation

if TYPE_CHECKING:
    from strictum.calculus.syntax.signatures import Signature

Shown: TypeAlias = Derivation | Rule | Judgment | type[Node]
Figures: TypeAlias = Shown | Iterable[Shown] | Calculus


def _each(figures: Figures) -> Iterator[Derivation | Rule | Figure]:
    if isinstance(figures, Calculus):
        yield from figures_of(figures).values()
        return
    for shown in (
        figures if isinstance(figures, Iterable) and not isinstance(figures, str) else [figures]
    ):
        if isinstance(shown, type) and is_class(shown):
            yield grammar_of(shown)
        elif isinstance(shown, Derivation | Rule | Judgment):
            yield figure_of(shown) if isinstance(shown, Judgment) else shown
        else:
            raise InputError(f"expected a derivation, a rule or a judgment, not {shown!r}")


def to_json(signature: Signature | Loaded | None, derivations: Iterable[Derivation]) -> str:
    """The saved form, which `check` and `strictum check` read."""
    trees = ["".join(json_writer.tree(derivation)) for derivation in derivations]
    declarations = ""
    if not isinstance(signature, Loaded) and signature:
        from strictum.calculus.notation.printer import show_signature

        declarations = show_signature(signature, JSON)
    return (
        json_writer.opening(declarations) + ", ".join(trees) + json_writer.closing(count=len(trees))
    )


def to_latex(
    derivations: Figures | Node,
    *,
    standalone: bool = False,
    width: str | None = None,
    context_types: bool = True,
) -> str:
    """Derivations, rules or tables as displays, or with `standalone` as a whole document.

    They fit a `width` such as "12cm", which is by default that of a plain article.
    A sort gives its grammar, and a term mathematics without `$`.
    """
    if isinstance(derivations, Node):
        return latex.term(derivations, standalone=standalone)
    shown = _each(derivations)
    return "\n".join(
        latex.document(shown, standalone=standalone, width=width, context_types=context_types)
    )


def to_html(derivations: Figures | Node, *, context_types: bool = True) -> str:
    """One self-contained page that shows rules and tables, and steps through derivations.

    A sort gives its grammar, and a term only its own markup.
    """
    if isinstance(derivations, Node):
        return show_in(derivations, html.HTML)
    figures = list(_each(derivations))
    body = [html.figure(figure) for figure in figures if isinstance(figure, Figure)]
    if rules := [figure for figure in figures if isinstance(figure, Rule)]:
        body.append(html.rules(rules))
    if (trees := [figure for figure in figures if isinstance(figure, Derivation)]) or not body:
        return "\n".join(html.page("Derivations", [*body, *html.trees(trees, context_types)]))
    return "\n".join(html.page("Rules", body))


def check(
    saved: str | Derivation | Iterable[Derivation],
    signature: Signature | Loaded | None = None,
    *,
    rules: Judgment | Iterable[Judgment] | Calculus = (),
    budget: Budget = DEFAULT_BUDGET,
) -> WrongStep | None:
    """The first step of derivations, or of their JSON, that does not follow by its rule, if any.

    JSON is checked by the `rules`; a table that they lack is found by its name.
    """
    program = None
    if isinstance(signature, Loaded):
        program, signature = signature._tables_for, None
    with Meter(budget).running():
        if isinstance(saved, str):
            from strictum.calculus.documents.saved import check_saved

            source = from_text(saved, "derivation")
            return check_saved(source, signature, judgments_in(rules), program)[1]
        if rules:
            raise InputError(
                "a derivation is checked by the tables that it names; rules is for JSON"
            )
        derivations = [saved] if isinstance(saved, Derivation) else list(saved)
        if not derivations or not all(isinstance(d, Derivation) for d in derivations):
            raise InputError("expected one or more derivations, or their JSON")
        origin = getattr(derivations[0].origin, "signature", None)
        return check_built(derivations, signature or origin or NO_SIGNATURE)
