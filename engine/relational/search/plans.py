"""Goals whose inputs are given: in which order the premises of a rule run.

Which metavariables are ground at each point depends only on the mode, so the
order is worked out once for each rule and mode, and then compiled.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any, cast

from strictum.core.nodes import is_ground
from strictum.relational.language.clauses import Clause
from strictum.relational.language.datalog import best_known_first, is_datalog
from strictum.relational.language.facts import clauses_of
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Goal, Lemma, Relation, Values, pick
from strictum.relational.search.compiling import Plan, Step, compile_start
from strictum.relational.search.forest import Answer, Forest, Key, Subgoal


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
    """A judgment in one mode. The key of a subgoal is this, then the inputs."""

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


def call(judgment: Any, mode: str, lemmas: bool) -> ModedCall:
    found = judgment.calls.get((mode, lemmas))
    return found or judgment.calls.setdefault((mode, lemmas), ModedCall(judgment, mode, lemmas))  # type: ignore[no-any-return]


def key_for(relation: Relation, arguments: Values, lemmas: bool) -> Key | None:
    """The subgoal of a goal, in the first mode of its judgment whose inputs are ground."""
    if isinstance(relation, Judgment):
        for mode in relation.planned_modes:
            if is_ground(inputs := pick(arguments, mode, "+")):
                return (call(relation, mode, lemmas), *inputs)
    return None


def datalog_key(judgment: Relation, arguments: Values, lemmas: bool) -> Key | None:
    """Such a judgment has every mode, so its subgoal is that for all the ground arguments."""
    if not (isinstance(judgment, Judgment) and is_datalog(judgment)):
        return None
    mode = "".join("+" if is_ground(argument) else "-" for argument in arguments)
    return (call(judgment, mode, lemmas), *pick(arguments, mode, "+"))


def call_of(key: Key) -> ModedCall:
    """Of a key that `key_for` gave. The rest of it is the inputs."""
    return cast("ModedCall", key[0])
