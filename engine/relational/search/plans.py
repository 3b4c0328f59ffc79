"""Goals whose inputs are given: in which order the premises of a rule run.

Which metavariables are ground at each point depends only on the mode, so the order is worked out
once for each rule and mode, and then compiled. A Datalog table builds no terms and has finitely
many answers, so it runs in every mode.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial
from typing import cast

from strictum.core.nodes import is_ground, is_variable, variables
from strictum.relational.language.clauses import Clause, Premise
from strictum.relational.language.constraints import differ
from strictum.relational.language.embedding import goals_of
from strictum.relational.language.facts import clauses_of
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import INPUTS, Σ, Goal, Lemma, Relation, Rule, Values, pick
from strictum.relational.search.compiling import Plan, Step, compile_start
from strictum.relational.search.forest import Answer, Forest, Key, Subgoal


def is_datalog(judgment: Judgment) -> bool:
    """Whether the judgment and all that it rests on never build a term."""
    return judgment.throughout(_is_flat)


def _is_flat(judgment: Judgment) -> bool:
    rules = (rule for rule in judgment.rules if rule.fact is None)
    return judgment.is_ordinary and all(map(_is_range_restricted, rules))


def _is_range_restricted(rule: Rule) -> bool:
    """Whether each argument is ground, or a metavariable that is a whole argument of a premise."""
    goals = goals_of(rule)
    steps = [goal for goal in goals if isinstance(goal.relation, Judgment)]
    metas = {term for goal in steps for term in goal.terms if is_variable(term)}
    terms = (term for goal in (rule.conclusion, *goals) for term in goal.terms)
    return all(goal in steps or goal.relation is differ for goal in goals) and all(
        is_ground(term) or term in metas for term in terms
    )


def best_known_first(clause: Clause, mode: str) -> list[tuple[Premise, str]]:
    """The premises of a Datalog rule in order, each in the mode that the earlier ones allow."""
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


def _plan(clause: Clause, mode: str, lemmas: bool, is_declared: bool) -> Plan:
    settled = [p.written.settles for p in clause.premises if isinstance(p.written, Lemma)]
    open_ = tuple(premise for premise in clause.premises if premise.written not in settled)
    rest = clause._replace(premises=open_)
    ordered = rest.ordered(mode) if is_declared else best_known_first(rest, mode)
    steps = [Step(goal, its, _call_for(goal.relation, its, lemmas)) for goal, its in ordered]
    return Plan(clause, mode, steps)


def _call_for(relation: Relation, mode: str, lemmas: bool) -> ModedCall | None:
    return call(relation, mode, lemmas) if isinstance(relation, Judgment) else None


class ModedCall:
    """A judgment in one mode. The key of a subgoal is this call, followed by the inputs."""

    def __init__(self, judgment: Judgment, mode: str, lemmas: bool) -> None:
        self.judgment, self.mode, self.lemmas = judgment, mode, lemmas

    @cached_property
    def plans(self) -> list[Plan]:
        used = [lemma for lemma in self.judgment.lemmas if self.lemmas and not lemma.guide]
        is_declared = self.mode in self.judgment.planned_modes
        return [
            _plan(clause, self.mode, self.lemmas, is_declared)
            for clause in clauses_of(self.judgment, used, self.mode)
        ]

    @cached_property
    def start(self) -> Callable[[Forest, Subgoal], None]:
        single = "-" not in self.mode or (self.lemmas and self.judgment.has_one_answer)
        return compile_start(self.plans, self.mode, single)

    def reset(self) -> None:
        for name in ("plans", "start"):
            vars(self).pop(name, None)

    def goal(self, inputs: Values, outputs: Values) -> Goal:
        sides = {"+": iter(inputs), "-": iter(outputs)}
        return Goal(self.judgment, tuple([next(sides[mark]) for mark in self.mode]))

    def arguments(self, answer: Answer) -> Values:
        return self.goal(answer.subgoal.key[1:], answer.result).arguments


def call(judgment: Judgment, mode: str, lemmas: bool) -> ModedCall:
    return judgment.prepared((mode, lemmas), partial(ModedCall, judgment, mode, lemmas))


def key_for(relation: Relation, arguments: Values, lemmas: bool) -> Key | None:
    """The key of a goal's subgoal, in the first mode of its judgment whose inputs are ground."""
    if isinstance(relation, Judgment):
        for mode in relation.planned_modes:
            if is_ground(inputs := pick(arguments, mode, "+")):
                return (call(relation, mode, lemmas), *inputs)
    return None


def datalog_key(judgment: Relation, arguments: Values, lemmas: bool) -> Key | None:
    """The key for a goal of a Datalog table, with all its ground arguments as inputs."""
    if not (isinstance(judgment, Judgment) and is_datalog(judgment)):
        return None
    mode = "".join("+" if is_ground(argument) else "-" for argument in arguments)
    return (call(judgment, mode, lemmas), *pick(arguments, mode, "+"))


def call_of(key: Key) -> ModedCall:
    """The call in a key that `key_for` gave. The rest of the key is the inputs."""
    return cast("ModedCall", key[0])
