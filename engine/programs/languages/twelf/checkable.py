"""The new predicates for which Twelf accepts a %mode, and those for which it accepts %worlds."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from strictum.programs.horn import without_disjunction
from strictum.programs.model import Assume, Call, Clause, Forall, Predicate, conjuncts, subgoals
from strictum.programs.terms import mentioned, names_of
from strictum.syntax.types import Arrow, uncurry


def with_modes(new: Sequence[Predicate], source: Iterable[Predicate]) -> list[Predicate]:
    """Whatever they call needs a mode too, and one that promises the outputs that they use."""
    outputs = {p.name: p.outputs for p in source if p.outputs is not None}
    fitting = [p for p in new if all(_fits(p, clause, outputs) for clause in p.clauses)]
    return _resting_on(fitting, set(outputs))


def _fits(predicate: Predicate, clause: Clause, outputs: Mapping[str, tuple[int, ...]]) -> bool:
    given = (clause.head.arguments[at] for at in predicate.inputs or ())
    unknown = clause.variables.keys() - names_of(given)
    for goal in conjuncts(clause.body):
        call = goal
        while isinstance(call, Forall | Assume):
            call = call.goal
        if isinstance(call, Call):
            promised = outputs.get(call.predicate, range(len(call.arguments)))
            needed = (argument for at, argument in enumerate(call.arguments) if at not in promised)
            if not unknown.isdisjoint(names_of(needed)):
                return False
            unknown -= set(names_of(call.arguments))
    return True


def with_worlds(new: Sequence[Predicate], source: Iterable[Predicate]) -> list[Predicate]:
    """The world of a predicate of the program has the empty context, but none of the new blocks."""
    plain = [predicate for predicate in new if not any(map(_binds_function, predicate.clauses))]
    kept = _resting_on(plain, {predicate.name for predicate in source if predicate.has_world})
    return _resting_on(plain, set()) if any(any(contexts(p)) for p in kept) else kept


def _binds_function(clause: Clause) -> bool:
    """Twelf takes the arrow in the type of such a variable for a premise, and wants its world."""
    goals = list(subgoals(clause.body))
    clauses = [clause, *(goal.clause for goal in goals if isinstance(goal, Assume))]
    bound = [A for each in clauses for type_ in each.variables.values() for A in uncurry(type_)[0]]
    bound += (goal.type for goal in goals if isinstance(goal, Forall))
    return any(isinstance(type_, Arrow) for type_ in bound)


def _resting_on(predicates: Sequence[Predicate], known: set[str]) -> list[Predicate]:
    """The most of them that mention only one another, and what is known."""
    kept = {predicate.name: mentioned(predicate) - known for predicate in predicates}
    while lost := {name for name, used in kept.items() if not used <= kept.keys()}:
        kept = {name: used for name, used in kept.items() if name not in lost}
    return [predicate for predicate in predicates if predicate.name in kept]


def contexts(predicate: Predicate) -> Iterator[tuple[Clause, list[Forall | Assume]]]:
    """For each premise under parameters or hypotheses, its clause and those."""
    for clause in (part for whole in predicate.clauses for part in without_disjunction(whole)):
        for goal in conjuncts(clause.body):
            context, inner = [], goal
            while isinstance(inner, Forall | Assume):
                context.append(inner)
                inner = inner.goal
            if context:
                yield clause, context
