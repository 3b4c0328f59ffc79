"""Clauses without disjunction and equality, which is all that Twelf has."""

from collections.abc import Callable, Sequence, Set
from dataclasses import replace
from itertools import product
from math import prod
from typing import TypeAlias

from strictum.core.budget import spend
from strictum.programs.model import And, Assume, Call, Clause, Equal, Forall, Goal, Or, Predicate
from strictum.programs.terms import mapped_clause, names_of, terms_of, type_name, unused_name
from strictum.syntax.patterns import eta_expanded
from strictum.syntax.terms import NO_ARGUMENTS, Parameter
from strictum.syntax.types import Type

Alternatives: TypeAlias = list[tuple[Goal, ...]]

_MOST_MULTIPLIED = 6


def alternatives(
    goal: Goal, abbreviate: Callable[[Alternatives], Goal] | None = None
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
                factors = [[(abbreviate(f),)] if len(f) > 1 else f for f in factors]
            spend(prod(map(len, factors)))
            return [tuple(g for option in options for g in option) for options in product(*factors)]
        case Forall(parameter, type_, inner):
            options = alternatives(inner, abbreviate)
            return [tuple(_under(parameter, type_, g) for g in option) for option in options]
        case Assume(clause, inner):
            options = alternatives(inner, abbreviate)
            for hypothesis in reversed(without_disjunction(clause)):
                options = [tuple(Assume(hypothesis, g) for g in option) for option in options]
            return options
    return [(goal,)]


def _under(parameter: Parameter, type_: Type, goal: Goal) -> Goal:
    """Twelf would take a parameter that is not used for a hypothesis."""
    is_used = parameter.name in names_of(terms_of(goal))
    return Forall(parameter, type_, goal) if is_used else goal


def without_disjunction(clause: Clause) -> list[Clause]:
    return [replace(clause, body=And(option)) for option in alternatives(clause.body)]


def without_equality(predicates: Sequence[Predicate], names: Set[str]) -> list[Predicate]:
    """The same predicates, followed by one `eq X X` for each type at which they use equality."""
    taken, equalities = {*names, *(p.name for p in predicates)}, dict[Type, Predicate]()

    def as_call(goal: Goal) -> Goal:
        if not isinstance(goal, Equal):
            return goal
        if goal.type not in equalities:
            taken.add(name := unused_name(f"{type_name(goal.type)}_eq", taken))
            reflexivity = Clause(Call(name, (eta_expanded("X", NO_ARGUMENTS, goal.type, 0),) * 2))
            equalities[goal.type] = Predicate(name, None, (goal.type, goal.type), [reflexivity])
        return Call(equalities[goal.type].name, (goal.left, goal.right))

    changed = [
        replace(p, clauses=[mapped_clause(c, as_call) for c in p.clauses]) for p in predicates
    ]
    return [*changed, *equalities.values()]
