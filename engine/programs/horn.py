"""Clauses in the forms that a system can run: Twelf has no `;` or `=`, and Elpi no constraints."""

from collections.abc import Callable, Sequence, Set
from dataclasses import replace
from itertools import product
from math import prod
from typing import TypeAlias

from strictum.calculus.syntax.patterns import eta_expanded
from strictum.calculus.syntax.terms import NO_ARGUMENTS, Bound, Flex, Term
from strictum.calculus.syntax.types import Type, uncurry
from strictum.core.budget import spend
from strictum.programs.model import And, Assume, Call, Clause, Equal, Forall, Goal, Or, Predicate
from strictum.programs.terms import (
    forall_if_used,
    is_pattern,
    mapped_clause,
    names_of,
    replaced_by_variable,
    terms_of,
    type_name,
    unused_name,
    with_flexes,
)

Alternatives: TypeAlias = list[tuple[Goal, ...]]

_MOST_MULTIPLIED = 6


def alternatives(
    goal: Goal, abbreviate: Callable[[Goal, Alternatives], Goal] | None = None
) -> Alternatives:
    """The goal as a disjunction of conjunctions.

    Where that would multiply out too far, `abbreviate` gives one goal for a disjunction.
    """
    match goal:
        case Or(goals):
            return [option for inner in goals for option in alternatives(inner, abbreviate)]
        case And(goals):
            factors = [alternatives(inner, abbreviate) for inner in goals]
            sizes = [len(factor) for factor in factors]
            if abbreviate and prod(sizes) > max([_MOST_MULTIPLIED, *sizes]):
                pairs = zip(goals, factors, strict=True)
                factors = [[(abbreviate(g, f),)] if len(f) > 1 else f for g, f in pairs]
            spend(prod(map(len, factors)))
            return [tuple(g for option in options for g in option) for options in product(*factors)]
        case Forall(parameter, type_, inner):
            options = alternatives(inner, abbreviate)
            return [
                tuple(forall_if_used(parameter, type_, g) for g in option) for option in options
            ]
        case Assume(clause, inner):
            options = alternatives(inner, abbreviate)
            for hypothesis in reversed(without_disjunction(clause)):
                options = [tuple(Assume(hypothesis, g) for g in option) for option in options]
            return options
    return [(goal,)]


def without_disjunction(clause: Clause) -> list[Clause]:
    return [replace(clause, body=And(option)) for option in alternatives(clause.body)]


def without_equality(predicates: Sequence[Predicate], names: Set[str]) -> list[Predicate]:
    """The same predicates, followed by one `eq X X` for each type at which they use equality.

    The left side of an equation is the input.
    """
    taken, equalities = {*names, *(p.name for p in predicates)}, dict[Type, Predicate]()

    def as_call(goal: Goal) -> Goal:
        if not isinstance(goal, Equal):
            return goal
        if goal.type not in equalities:
            taken.add(name := unused_name(f"{type_name(goal.type)}_eq", taken))
            reflexivity = Clause(Call(name, (eta_expanded("X", NO_ARGUMENTS, goal.type, 0),) * 2))
            types = (goal.type, goal.type)
            equalities[goal.type] = Predicate(name, None, types, [reflexivity], inputs=(0,))
        return Call(equalities[goal.type].name, (goal.left, goal.right))

    changed = [
        replace(p, clauses=[mapped_clause(c, as_call) for c in p.clauses]) for p in predicates
    ]
    return [*changed, *equalities.values()]


def with_pattern_head(clause: Clause) -> Clause:
    """Twelf postpones `F V` in a head until F is known. Here an equation says so."""
    variables, matched = dict(clause.variables), set[str | None]()
    equations: list[Equal] = []

    def new_variable(type_: Type) -> str:
        variables[name := unused_name("_", {*variables, *names_of(terms_of(clause))})] = type_
        return name

    def postponed(variable: Flex, scope: dict[Bound, Type]) -> Term:
        if is_pattern(variable) or variable.name in matched:
            matched.add(variable.name)
            return variable
        target = uncurry(variables[str(variable.name)])[1]
        pattern, equation = replaced_by_variable(variable, scope, target, new_variable)
        equations.append(equation)
        return pattern

    arguments = tuple(with_flexes(argument, postponed) for argument in clause.head.arguments)
    early = [each for each in equations if matched.issuperset(names_of([each.right]))]
    body = And((*early, clause.body, *(each for each in equations if each not in early)))
    return replace(
        clause, head=Call(clause.head.predicate, arguments), body=body, variables=variables
    )
