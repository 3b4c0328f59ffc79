"""kanren's goals as premises. `eq` and `neq` become conditions, and kanren runs the others."""

from __future__ import annotations

import gc
import inspect
from collections.abc import Iterable, Iterator, Mapping
from types import FunctionType, ModuleType
from typing import Any

from kanren import eq
from kanren.constraints import neq

from strictum.core.budget import Budget, spend
from strictum.core.errors import OutOfReachError, RuleError, TooDeepError, UndecidedError
from strictum.core.nodes import Node, is_variable, variables
from strictum.relational.language.constraints import (
    Solution,
    Test,
    differ,
    equal,
    satisfiable,
    solution_in,
)
from strictum.relational.language.rules import (
    UNCOMPUTED,
    Σ,
    Condition,
    Goal,
    KanrenGoal,
    Relation,
    Rule,
    Values,
)
from strictum.relational.values.foreign import Loan, inward

_NATIVE = {eq(0, 0).__code__: equal, neq(0, 0).__code__: differ}
_STEPS_PER_STATE = 32
_FAMILIAR = {"ldisj_seq": "conde", "lconj_seq": "lall"}


class Embedded(Condition):
    """A kanren goal, as a relation among the `letters` of its rule and then Σ.

    The goal holds the letters themselves, so it runs in a state that binds them.
    """

    def __init__(self, goal: KanrenGoal, others: Iterable[Any], place: str) -> None:
        name = getattr(goal, "__qualname__", type(goal).__name__).partition(".")[0]
        held = list(_held_by(goal))
        own = [v for v in variables(tuple(held)) if v is not Σ and v is not UNCOMPUTED]
        shown = ", ".join(["{}"] * len(own) + ["…"])
        super().__init__(f"{_FAMILIAR.get(name, name)}({shown})", {})
        self.goal, self.place = goal, place
        self.letters = tuple(dict.fromkeys([*own, *others]))
        self.relations = [part for part in held if isinstance(part, Relation)]

    def kanren_goal(self, arguments: Values, signature: object, budget: Budget) -> KanrenGoal:
        return self.goal

    def solutions(self, arguments: Values) -> Iterator[Solution]:
        """Each once."""
        loan, seen = Loan(arguments[:-1]), set()
        state = dict(zip(self.letters, loan.values, strict=True)) | {Σ: arguments[-1]}
        for result in self._results(state):
            spend(_STEPS_PER_STATE)
            found = solution_in(result, self.letters)
            if satisfiable(found.tests) and (variant := found.standardized()) not in seen:
                seen.add(variant)
                values, *tested = loan.back((found.values, *(t.arguments for t in found.tests)))
                yield Solution(values, tuple(map(Test, (t.relation for t in found.tests), tested)))

    def _results(self, state: Mapping[Any, Any]) -> Iterator[Mapping[Any, Any]]:
        try:
            stream: object = self.goal(state)
            if not isinstance(stream, Iterable) or isinstance(stream, Mapping):
                raise RuleError(
                    f"{self.place}: a goal must return a stream of states, not {stream!r}"
                )
            for result in stream:
                if not isinstance(result, Mapping):
                    raise RuleError(f"{self.place}: this goal gave {result!r}, which is no state")
                yield result
        except (RecursionError, TooDeepError) as error:
            # If it is a cycle through this goal, to try again at each depth would take for ever.
            kind = OutOfReachError if isinstance(error, RecursionError) else UndecidedError
            raise kind(f"{self.place}: this kanren goal nests too deeply") from None


def _held_by(goal: object) -> Iterator[Any]:
    """The variables, nodes and relations in a goal. kanren's are closures, and do not tell."""
    seen, pending = {id(goal)}, [goal]
    for part in pending:
        if is_variable(part) or isinstance(part, Node | Relation):
            yield inward(part)
            continue
        if isinstance(part, FunctionType):
            inner = [*(part.__closure__ or ()), part.__defaults__, part.__kwdefaults__]
            if not part.__module__.startswith(("kanren", "unification", "strictum.")):
                inner += map(part.__globals__.get, _names(part.__code__))
        elif isinstance(part, type | ModuleType) or (type(part) is dict and "__builtins__" in part):
            continue
        else:
            inner = gc.get_referents(part)
        pending += (new := [item for item in inner if id(item) not in seen])
        seen.update(map(id, new))


def _names(code: Any) -> list[str]:
    nested = filter(inspect.iscode, code.co_consts)
    return [*code.co_names, *(name for inner in nested for name in _names(inner))]


def goals_of(rule: Rule) -> tuple[Goal, ...]:
    """The premises, each as a relation with its arguments."""
    if not rule.premises:
        return ()
    if "goals" not in vars(rule):
        written = [_native(premise) for premise in rule.premises]
        visible = [goal.terms for goal in (*written, rule.conclusion) if isinstance(goal, Goal)]
        letters = [v for v in variables(tuple(visible)) if v is not Σ and v is not UNCOMPUTED]
        vars(rule)["goals"] = tuple(
            goal if isinstance(goal, Goal) else _embedded(goal, letters, rule.place(at))
            for at, goal in enumerate(written, 1)
        )
    return vars(rule)["goals"]  # type: ignore[no-any-return]


def _native(goal: Goal | KanrenGoal) -> Goal | KanrenGoal:
    if (relation := _NATIVE.get(getattr(goal, "__code__", None))) is None:
        return goal
    sides = inspect.getclosurevars(goal).nonlocals
    return relation(sides["u"], sides["v"])


def _embedded(goal: KanrenGoal, letters: list[Any], place: str) -> Goal:
    try:
        inspect.signature(goal).bind({})
    except TypeError:
        raise RuleError(f"{place}: {getattr(goal, '__name__', goal)} lacks its arguments") from None
    relation = Embedded(goal, letters, place)
    return Goal(relation, (*relation.letters, Σ))
