"""From a rule to the order in which its premises run.

Which metavariables are ground at each point depends only on the mode, so the
order is worked out once for each rule and mode, not at each use.
"""

from __future__ import annotations

from collections.abc import Iterable
from operator import itemgetter
from typing import Any, NamedTuple

from strictum.core.nodes import Node, is_ground, is_variable, variables
from strictum.relational.matching import matcher, reader
from strictum.relational.rules import (
    Σ,
    Condition,
    Expression,
    Goal,
    Judgment,
    Kind,
    Rule,
    Values,
)
from strictum.relational.states import Meta


class Premise(NamedTuple):
    """A goal without expressions. `written` is the goal, expression or lemma it came from."""

    goal: Goal
    written: object


def flatten(rule: Rule, lemmas: Iterable[Any] = ()) -> tuple[Values, list[Premise]]:
    """The conclusion's arguments and the premises, each expression a premise of its own."""
    named: dict[Expression, Meta] = {}
    premises: list[Premise] = []

    def name(value: Any) -> Any:
        if isinstance(value, Expression):
            if value not in named:
                operands, named[value] = name(value.operands), Meta()
                premises.append(Premise(Goal(value.operation, (named[value], *operands)), value))
            return named[value]
        if type(value) is tuple:
            return tuple(map(name, value))
        return (
            type(value)(*name(value.fields))
            if isinstance(value, Node) and not value.ground
            else value
        )

    def add(goal: Goal, written: object) -> None:
        premises.append(Premise(Goal(goal.relation, name(goal.arguments)), written))

    conclusion = name(rule.conclusion.arguments)
    in_conclusion = premises[:]
    premises.clear()
    for lemma in lemmas:
        if rule.name in lemma.rules:
            add(lemma.goal, lemma)
    premises += in_conclusion
    for goal in rule.premises:
        add(goal, goal)
    return conclusion, premises


def pick(arguments: Values, mode: str, marks: str) -> Values:
    return tuple(value for value, mark in zip(arguments, mode, strict=True) if mark in marks)


class Step:
    """One premise in one mode: `solve` for a condition, `call` for a judgment."""

    def __init__(self, premise: Premise, mode: str, known: set[Any], lemmas: bool) -> None:
        self.premise, self.mode = premise, mode
        relation, arguments = premise.goal.relation, premise.goal.arguments
        self.solve: Any = relation.modes[mode] if isinstance(relation, Condition) else None
        self.call: Any = call(relation, mode, lemmas) if isinstance(relation, Judgment) else None
        self.shown = (
            isinstance(relation, Judgment)
            and relation.kind in (Kind.FIGURE, Kind.ELLIPSIS)
            and isinstance(premise.written, Goal)
        )
        self.inputs = reader(pick(arguments, mode, "+?"))
        outputs = pick(arguments, mode, "-")
        # The commonest case, which the driver handles without a call.
        is_new = len(outputs) == 1 and is_variable(outputs[0]) and outputs[0] not in known
        self.only_output = outputs[0] if is_new else None
        self.match = matcher(outputs, known)


class Plan:
    """A rule in one mode: match the inputs, run the steps, read off the outputs."""

    def __init__(self, rule: Rule, judgment: Judgment, mode: str, lemmas: bool) -> None:
        self.rule = rule
        used = [lemma for lemma in judgment.lemmas if lemmas and not lemma.guide]
        conclusion, waiting = flatten(rule, used)
        self.conclusion, written = conclusion, waiting[:]
        known = {Σ}
        self.patterns = pick(conclusion, mode, "+")
        self.match = matcher(self.patterns, known)
        self.steps: list[Step] = []
        while ready := _first_ready(waiting, known):
            waiting.remove(ready[0])
            self.steps.append(Step(*ready, known, lemmas))
        if waiting or not known.issuperset(variables(conclusion)):
            raise ValueError(f"rule {rule.name} cannot run in mode {mode} of {judgment.name}")
        numbered = list(enumerate(self.steps))
        self.remaining = [numbered[start:] for start in range(len(numbered) + 1)]
        self.outputs = reader(pick(conclusion, mode, "-"))
        ran = [step.premise for step in self.steps if step.shown]
        order = [ran.index(premise) for premise in written if premise in ran]
        self.as_written = None if order == sorted(order) else itemgetter(*order)
        # The constant fields of the subject, such as a label: a cheap first test.
        self.probes = [
            (at, index, field)
            for at, pattern in enumerate(self.patterns)
            if isinstance(pattern, Node)
            for index, field in enumerate(pattern.fields)
            if type(field) is str
        ]

    def accepts(self, classes: tuple[type, ...]) -> bool:
        return all(
            issubclass(given, getattr(p, "sort", object) if is_variable(p) else type(p))
            for given, p in zip(classes, self.patterns, strict=True)
        )


def _first_ready(premises: list[Premise], known: set[Any]) -> tuple[Premise, str] | None:
    for premise in premises:
        for mode in premise.goal.relation.modes:  # type: ignore[attr-defined]
            if known.issuperset(variables(pick(premise.goal.arguments, mode, "+?"))):
                return premise, mode
    return None


class Call:
    """A judgment in one mode, with its plans indexed by the classes of the inputs."""

    def __init__(self, judgment: Judgment, mode: str, lemmas: bool) -> None:
        self.judgment, self.mode, self.lemmas = judgment, mode, lemmas
        self.one_answer = "-" not in mode or (lemmas and judgment.has_one_answer)

    def all_plans(self) -> list[Plan]:
        """Last rule first, as the driver takes them from the end."""
        compiled = self.judgment.compiled
        if self not in compiled:
            rules = reversed(self.judgment.rules)
            compiled[self] = [Plan(rule, self.judgment, self.mode, self.lemmas) for rule in rules]
        return compiled[self]  # type: ignore[no-any-return]

    def plans(self, inputs: Values) -> list[Plan]:
        """Those that may apply to the inputs."""
        key = (self, tuple(map(type, inputs)))
        found: list[Plan] | None = self.judgment.compiled.get(key)
        if found is None:
            found = self.judgment.compiled[key] = [p for p in self.all_plans() if p.accepts(key[1])]
        return found

    def goal(self, inputs: Values, outputs: Values) -> Goal:
        sides = {"+": iter(inputs), "-": iter(outputs)}
        return Goal(self.judgment, tuple(next(sides[mark]) for mark in self.mode))


def call(judgment: Judgment, mode: str, lemmas: bool) -> Call:
    found: Call = judgment.compiled.get((mode, lemmas)) or judgment.compiled.setdefault(
        (mode, lemmas), Call(judgment, mode, lemmas)
    )
    return found


def call_for(goal: Goal, lemmas: bool) -> Call | None:
    """The first mode of the goal's judgment whose inputs are ground in the goal."""
    judgment = goal.relation
    if isinstance(judgment, Judgment):
        for mode in judgment.modes:
            if is_ground(pick(goal.arguments, mode, "+")):
                return call(judgment, mode, lemmas)
    return None
