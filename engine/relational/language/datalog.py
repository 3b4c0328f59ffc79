"""Tables that never build a term. They have finitely many answers, so they run in every mode."""

from __future__ import annotations

from strictum.core.nodes import is_ground, is_variable, variables
from strictum.relational.language.clauses import Clause, Premise
from strictum.relational.language.constraints import differ
from strictum.relational.language.embedding import goals_of
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import INPUTS, Σ, Rule, pick


def is_datalog(judgment: Judgment) -> bool:
    return judgment.throughout(_is_flat)


def _is_flat(judgment: Judgment) -> bool:
    rules = (rule for rule in judgment.rules if rule.fact is None)
    return judgment.is_ordinary and all(map(_is_range_restricted, rules))


def _is_range_restricted(rule: Rule) -> bool:
    """Each argument is ground, or a metavariable that is a whole argument of some premise."""
    goals = goals_of(rule)
    steps = [goal for goal in goals if isinstance(goal.relation, Judgment)]
    metas = {term for goal in steps for term in goal.terms if is_variable(term)}
    terms = (term for goal in (rule.conclusion, *goals) for term in goal.terms)
    return all(goal in steps or goal.relation is differ for goal in goals) and all(
        is_ground(term) or term in metas for term in terms
    )


def best_known_first(clause: Clause, mode: str) -> list[tuple[Premise, str]]:
    """The premises, each in the mode that the earlier ones allow. A test runs when it can."""
    known, waiting, steps = {Σ, *pick(clause.conclusion, mode, "+")}, [*clause.premises], []

    def mode_of(premise: Premise) -> str:
        if not isinstance(premise.relation, Judgment):
            return next(iter(premise.relation.modes))
        return "".join("+" if is_ground(a) or a in known else "-" for a in premise.arguments)

    def urgency(premise: Premise) -> tuple[bool, int]:
        return "+" not in (its := mode_of(premise)) and "?" not in its, its.count("-")

    while waiting:
        inputs = {p: variables(pick(p.arguments, mode_of(p), INPUTS)) for p in waiting}
        premise = min((p for p in waiting if known.issuperset(inputs[p])), key=urgency)
        steps.append((premise, mode_of(premise)))
        waiting.remove(premise)
        known.update(premise.arguments)
    return steps
