"""The steps that lead on from a term, as text and as a graph."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from strictum.core.errors import InputError, counted
from strictum.documents.notation.styles import UNICODE, Style
from strictum.documents.printing.lines import Abridging
from strictum.relational.closures import Closure
from strictum.relational.results.derivations import Derivation
from strictum.relational.results.derivations import steps as steps_of


class Edge(NamedTuple):
    """A step from the term at one place to that at another."""

    source: int
    target: int
    step: Derivation


def rules_of(step: Derivation, style: Style) -> str:
    """The rules that relate two terms, from the outside in. Others only say what is a value, say.

    A closure is left out, and the rule that fired in its hole is named.
    """
    below = list(steps_of(step))
    closures = [inner for inner in below if isinstance(inner.conclusion.relation, Closure)]
    arities = {len(each.conclusion.arguments) for each in (step, *closures)}
    alike = [s for s in below if len(s.conclusion.arguments) in arities and s not in closures]
    return ", ".join(style.rule(inner.rule.name) for inner in alike or closures)


def step_text(target: object, steps: Sequence[Derivation], style: Style) -> str:
    """A step by a side condition has no derivation."""
    rules = "".join(f"   [{rules_of(step, style)}]" for step in steps)
    return f"{style.symbols('→')} {Abridging(style).show(target)}{rules}"


def _label(text: str) -> str:
    """Graphviz reads backslashes, entities and tags, and SVG has no control characters."""
    from graphviz import escape

    visible = (c if c.isprintable() else f"\\u{{{ord(c):x}}}" for c in text.replace("&", "&amp;"))
    return escape("".join(visible))  # type: ignore[no-any-return]


@dataclass(frozen=True, repr=False)
class Trace:
    """The `terms`, nearest first, and the derivations of the `steps` between them.

    The `normal_forms` have no step. Unless it is `complete`, some terms were not followed.
    """

    terms: Sequence[Any]
    normal_forms: Sequence[Any]
    _edges: Sequence[Edge]
    _followed: int  # So many of the terms have all their steps.

    @property
    def steps(self) -> list[Derivation]:
        return [edge.step for edge in self._edges]

    @property
    def complete(self) -> bool:
        return self._followed == len(self.terms)

    def __repr__(self) -> str:
        return "\n".join(self._lines())

    def _lines(self) -> Iterator[str]:
        """A single path is a column. Otherwise terms have numbers, and steps name their targets."""
        shown = [Abridging().show(term) for term in self.terms]
        if all(edge[:2] == (at, at + 1) for at, edge in enumerate(self._edges)):
            yield f"  {shown[0]}"
            yield from (step_text(self.terms[to], [step], UNICODE) for _, to, step in self._edges)
        else:
            leaving: Mapping[int, list[Edge]] = {at: [] for at in range(len(shown))}
            for edge in self._edges:
                leaving[edge.source].append(edge)
            for at, text in enumerate(shown):
                yield f"{at + 1}: {text}"
                yield from (
                    f"   → {e.target + 1}   [{rules_of(e.step, UNICODE)}]" for e in leaving[at]
                )
        if not self.complete:
            left = counted(len(self.terms) - self._followed, "term")
            yield f"the limit was reached, with {left} not followed"

    def graph(self) -> Any:
        """A `graphviz.Digraph`. A normal form has two borders, and a term not followed dashes."""
        try:
            from graphviz import Digraph
        except ModuleNotFoundError:
            raise InputError(
                "a graph needs Graphviz: install Strictum with its extra, as .[graphviz]"
            ) from None
        graph = Digraph(
            node_attr={"shape": "box", "style": "rounded"}, edge_attr={"fontsize": "11"}
        )
        sources = {edge.source for edge in self._edges}
        for at, term in enumerate(self.terms):
            look = {"peripheries": str(2 - (at in sources))}
            look = look if at < self._followed else {"style": "rounded,dashed"}
            graph.node(str(at), _label(Abridging().show(term)), **look)
        for source, target, step in self._edges:
            graph.edge(str(source), str(target), _label(f" {rules_of(step, UNICODE)} "))
        return graph

    def _repr_svg_(self) -> str | None:
        """Without Graphviz, Jupyter shows the text."""
        try:
            return str(self.graph().pipe(format="svg", encoding="utf-8"))
        except (InputError, RuntimeError):
            return None
