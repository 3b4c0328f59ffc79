"""Following a judgment with two arguments from a term, breadth first."""

from __future__ import annotations

from strictum.core.budget import DEFAULT_BUDGET, Budget, Meter, check_memory, megabytes
from strictum.core.errors import InputError
from strictum.core.nodes import Hole, Term, is_ground
from strictum.documents.formats.traces import Edge, Trace
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Goal
from strictum.relational.queries import Query
from strictum.relational.values.foreign import outward


def trace(
    judgment: Judgment, term: Term, /, *, limit: int = 100, budget: Budget = DEFAULT_BUDGET
) -> Trace:
    """What a term leads to. It finds the steps of at most `limit` terms, the nearest first.

    >>> from strictum import Judgment, Rule
    >>> edge = Judgment("edge", "{} ⟶ {}", ["+-"])
    >>> edge.define(Rule("ab", conclusion=edge("a", "b")), Rule("bc", conclusion=edge("b", "c")))
    >>> trace(edge, "a").normal_forms
    ['c']
    """
    if not isinstance(judgment, Judgment):
        raise InputError(f"trace takes a judgment without its arguments, not {judgment!r}")
    if not isinstance(limit, int) or limit < 0:
        raise InputError(f"limit is a whole number from 0, not {limit!r}")
    (first := judgment(term, Hole())).check_arity("trace")
    terms, edges, normal = [first.terms[-2]], list[Edge](), []
    places = {terms[0]: 0}
    with Meter(budget).running():
        for at, source in enumerate(terms):
            if not is_ground(source):
                raise InputError(f"a trace cannot go on from {source!r}, which has an unknown")
            if at == limit:
                break
            before = len(edges)
            goal = Goal(judgment, (*first.terms[:-2], source, Hole()))
            for step in Query.of(goal, None).first_derivations():
                if (target := step.conclusion.terms[-1]) not in places:
                    places[target] = len(terms)
                    terms.append(target)
                edges.append(Edge(at, places[target], step))
            check_memory(megabytes())
            if len(edges) == before:
                normal.append(outward(source))
    return Trace(list(map(outward, terms)), normal, edges, min(limit, len(terms)))
