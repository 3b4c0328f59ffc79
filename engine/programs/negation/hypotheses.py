"""What it takes to make a static case of a hypothesis."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from strictum.calculus.syntax.terms import Flex, Lam, Parameter, Term, apply, spine, under_binders
from strictum.core.nodes import Node
from strictum.core.recursion import Recursive, collect, run
from strictum.programs.model import And, Assume, Clause, Forall, Goal, Not, Or, subgoals
from strictum.programs.negation.bodies import Introduction, Mode
from strictum.programs.negation.origins import Origin
from strictum.programs.terms import leaves, rebuilt, terms_of, with_terms


def exposed(terms: Iterable[Term]) -> Iterator[Parameter]:
    """The parameters that stand under no other. In a static head, the others are variables."""
    for term in (pending := list(terms)):
        head, arguments = spine(under_binders(term))
        if isinstance(head, Parameter):
            yield head
        else:
            pending += arguments


def static_head(mode: Mode, clause: Clause, about: Introduction, origin: Origin) -> list[Term]:
    """The first occurrence of the parameter in an input is the stand-in; others are variables."""
    unused = [about.marker.stand_in]

    def visit(term: Term) -> Recursive[Term]:
        if isinstance(term, Lam):
            return Lam(term.variable, term.label, term.domain, (yield visit(term.body)))
        head, arguments = spine(term)
        if isinstance(head, Parameter):
            return apply(unused.pop(), arguments) if head is about.parameter and unused else term
        return apply(head, (yield from collect(map(visit, arguments))))

    arguments = [
        run(visit(M)) if at in mode.inputs else M for at, M in enumerate(clause.head.arguments)
    ]
    return list(map(origin.as_pattern, arguments, origin.argument_types(clause.head)))


def mentions(parameter: Parameter, clause: Clause) -> int:
    return sum(leaf is parameter for term in terms_of(clause) for leaf in leaves(term))


def bound_in(clause: Clause) -> Iterator[str]:
    yield from clause.variables
    for goal in subgoals(clause.body):
        if isinstance(goal, Forall):
            yield goal.parameter.name
        elif isinstance(goal, Assume):
            yield from goal.clause.variables


def shape(clause: Clause, numbers: Mapping[str, str]) -> object:
    """The same for hypotheses that differ only in their names."""

    def numbered(node: Node) -> Node:
        if isinstance(node, Flex):
            return Flex(numbers.get(node.name or ""), node.arguments)
        return Parameter(numbers[node.name]) if isinstance(node, Parameter) else node

    def outline(goal: Goal | Clause) -> object:
        match goal:
            case Clause(head, body, variables):
                return head, outline(body), frozenset(map(numbers.get, variables))
            case And(goals) | Or(goals):
                return type(goal), *map(outline, goals)
            case Not(inner):
                return Not, outline(inner)
            case Forall(parameter, _, inner):
                return numbers.get(parameter.name), outline(inner)
            case Assume(hypothesis, inner):
                return outline(hypothesis), outline(inner)
        return goal

    return outline(with_terms(clause, lambda term: rebuilt(term, numbered)))
