"""kanren's goals as premises. `eq` and `neq` become conditions, and kanren runs the others."""

from __future__ import annotations

import dis
import gc
import inspect
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from operator import attrgetter
from types import CodeType, FunctionType, ModuleType
from typing import NamedTuple

from kanren import eq, lall
from kanren.constraints import neq
from toolz import groupby

from strictum.core.budget import Budget, spend
from strictum.core.errors import OutOfReachError, RuleError, TooDeepError, UndecidedError, warn
from strictum.core.nodes import Node, Term, Unknown, is_variable, parts, variables
from strictum.relational.language.constraints import Residual, Solution, differ, equal, satisfiable
from strictum.relational.language.final_states import solution_in
from strictum.relational.language.indices import free_indices
from strictum.relational.language.negation import Negation
from strictum.relational.language.rules import (
    UNCOMPUTED,
    Σ,
    Claim,
    Condition,
    Goal,
    KanrenGoal,
    Relation,
    Rule,
    Values,
    instance,
)
from strictum.relational.values.foreign import KanrenView, inward
from strictum.relational.values.states import Meta

_NATIVE = {eq(0, 0).__code__: equal, neq(0, 0).__code__: differ}
_STEPS_PER_STATE = 32
_LIBRARIES = ("kanren", "unification", "strictum.")
_FAMILIAR = {"ldisj_seq": "conde", "lconj_seq": "lall"}


class Embedded(Condition):
    """A kanren goal, as a relation among the `metas` of its rule and then Σ.

    The goal holds the metavariables themselves, so it runs in a state that binds them. `own` lists
    the metavariables that it refers to. It `is_opaque` if it has a function that is not kanren's,
    because what such a function asks cannot be known.
    """

    terms: Values = ()
    is_opaque = has_dots = False

    def __init__(self, goal: KanrenGoal, others: Iterable[Unknown], place: str) -> None:
        name = getattr(goal, "__qualname__", type(goal).__name__).partition(".")[0]
        held, hidden, self.is_opaque = _held_by(goal)
        self.terms = tuple(part for part in held if is_variable(part) or isinstance(part, Node))
        is_indexed = bool(free_indices(tuple(variables(self.terms))))
        self.has_dots = is_indexed and any(part is ... for part in parts(tuple(held)))
        self.own = metas_in((self.terms, *hidden))
        shown = ", ".join(["{}"] * len(self.own) + ["…"])
        super().__init__(f"{_FAMILIAR.get(name, name)}({shown})", {})
        self.goal, self.place = goal, place
        self.metas = tuple(dict.fromkeys([*self.own, *others]))
        self.within = [part for part in held if isinstance(part, Relation)]
        self._goals = [part for part in held if isinstance(part, Goal)]

    def kanren_goal(self, arguments: Values, signature: object, budget: Budget) -> KanrenGoal:
        return self.goal

    def written(self, arguments: Values) -> list[Goal]:
        """The goals of Strictum's relations that are visible in this goal, at these arguments."""
        return [instance(goal, self.metas, arguments[:-1]) for goal in self._goals]

    def solutions(self, arguments: Values) -> Iterator[Solution]:
        """Run the goal in kanren, and give each distinct solution once."""
        view, seen = KanrenView(arguments[:-1]), set()
        state = dict(zip(self.metas, view.values, strict=True)) | {Σ: arguments[-1]}
        for result in self._results(state):
            spend(_STEPS_PER_STATE)
            found = solution_in(result, self.metas)
            if satisfiable(found.residuals) and (variant := found.standardized()) not in seen:
                seen.add(variant)
                values, *tested = view.to_term(
                    (found.values, *(t.arguments for t in found.residuals))
                )
                yield Solution(
                    values, tuple(map(Residual, (t.relation for t in found.residuals), tested))
                )

    def _stream(self, state: Mapping[Unknown, Term]) -> Iterable[object]:
        stream: object = self.goal(state)
        if not isinstance(stream, Iterable) or isinstance(stream, Mapping):
            raise RuleError(f"{self.place}: a goal must return a stream of states, not {stream!r}")
        return stream

    def _results(self, state: Mapping[Unknown, Term]) -> Iterator[Mapping[Term, Term]]:
        try:
            for result in lall(self._stream)(state):
                if not isinstance(result, Mapping):
                    raise RuleError(f"{self.place}: this goal gave {result!r}, which is no state")
                yield result
        except (RecursionError, TooDeepError) as error:
            # A cycle through this goal is final: to retry it at each depth would take for ever.
            kind = OutOfReachError if isinstance(error, RecursionError) else UndecidedError
            raise kind(f"{self.place}: this kanren goal nests too deeply") from None


class _Held(NamedTuple):
    """The `parts` of kanren's own goals, and the terms that are `hidden` in other functions."""

    parts: list[object]
    hidden: list[Term]
    is_opaque: bool


def _held_by(goal: object) -> _Held:
    """Find the unknowns, nodes, goals and relations in a kanren goal, by walking its closure.

    In a function that is not kanren's, only the terms that it refers to count, since they must be
    bound when it runs. What it does with them, and what it asks, is not guessed.
    """
    shown, hidden, is_opaque = list[object](), list[object](), False
    seen, pending = {(id(goal), True)}, [(goal, True)]
    for part, is_shown in pending:
        if is_variable(part) or isinstance(part, Node):
            (shown if is_shown else hidden).append(inward(part))
            continue
        if is_shown and (isinstance(part, Goal | Relation) or part is ...):
            shown.append(part)
        if isinstance(part, Relation | type | ModuleType):
            continue
        if isinstance(part, FunctionType):
            inner = [*(part.__closure__ or ()), part.__defaults__, part.__kwdefaults__]
            if not (part.__module__ or "").startswith(_LIBRARIES):
                inner += map(part.__globals__.get, _globals_read_by(part.__code__))
                is_shown, is_opaque = False, True  # noqa: PLW2901
        elif type(part) is dict and "__builtins__" in part:
            continue
        else:
            inner = gc.get_referents(part)
            if callable(part) and not type(part).__module__.startswith((*_LIBRARIES, "functools")):
                is_shown, is_opaque = False, True  # noqa: PLW2901
        new = [item for item in inner if (id(item), is_shown) not in seen]
        pending += ((item, is_shown) for item in new)
        seen.update((id(item), is_shown) for item in new)
    return _Held(shown, hidden, is_opaque)


def _globals_read_by(code: CodeType) -> list[str]:
    own = [step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL"]
    nested = filter(inspect.iscode, code.co_consts)
    return [*own, *(name for inner in nested for name in _globals_read_by(inner))]


def goals_of(rule: Rule) -> tuple[Goal, ...]:
    """The premises of a rule, each as a relation with its arguments."""
    return _parts_of(rule)[1:] if rule.premises else ()


def conclusion_of(rule: Rule) -> Goal:
    """The conclusion as a relation with its arguments. In a conjecture it may be a kanren goal."""
    return _parts_of(rule)[0]


def metas_of(goal: Goal) -> list[Unknown]:
    """The variables that are written in a goal."""
    return goal.relation.own if isinstance(goal.relation, Embedded) else metas_in(goal.terms)


def judged_in(goal: Goal) -> list[Goal]:
    """The goals of judgments within a goal, also under `unless` and in kanren's goals."""
    relation = goal.relation
    if isinstance(relation, Negation):
        return judged_in(relation.denied(goal.terms))
    if isinstance(relation, Embedded):
        return [inner for held in relation.written(goal.terms) for inner in judged_in(held)]
    return [] if isinstance(relation, Condition) else [goal]


def namesakes(goals: Iterable[Goal]) -> dict[str, list[Meta]]:
    """Different metavariables with one name, as two calls of `metas` give. `_` is no name."""
    metas = dict.fromkeys(v for goal in goals for v in metas_of(goal) if type(v) is Meta)
    by_name = groupby(attrgetter("token"), metas)
    return {name: alike for name, alike in by_name.items() if alike[1:] and name.strip("_")}


def as_goal(goal: KanrenGoal, place: str) -> Goal:
    native = _native(goal)
    return native if isinstance(native, Goal) else _embedded(native, [], place)


def as_premise(goal: Goal) -> KanrenGoal:
    """The goal, ready for another rule. A kanren goal is unwrapped, to be embedded there anew."""
    return goal.relation.goal if isinstance(goal.relation, Embedded) else goal


def metas_in(terms: Values) -> list[Unknown]:
    return [v for v in variables(terms) if v is not Σ and v is not UNCOMPUTED]


def _parts_of(rule: Rule) -> tuple[Goal, ...]:
    """The conclusion and then the premises, as goals. They are cached on the rule."""
    if "parts" not in vars(rule):
        written = [_native(rule.conclusion), *map(_native, rule.premises)]
        visible = [goal for goal in (*written[1:], written[0]) if isinstance(goal, Goal)]
        metas = metas_in(tuple(goal.terms for goal in visible))
        goals = [
            goal if isinstance(goal, Goal) else _embedded(goal, metas, rule.place(at))
            for at, goal in enumerate(written)
        ]
        for name in namesakes(goals):
            warn(f"{rule.place()} has different metavariables called {name}")
        vars(rule)["parts"] = tuple(_scoped(goal, goals) for goal in goals)
    return vars(rule)["parts"]  # type: ignore[no-any-return]


def _scoped(goal: Goal, goals: list[Goal]) -> Goal:
    """A negation without the metavariables that only it has.

    It denies the goal for all of those.
    """
    if not isinstance(negation := goal.relation, Negation):
        return goal
    uses = Counter(meta for other in goals for meta in metas_of(other))
    shared = [meta for meta in metas_of(goal) if uses[meta] > 1]
    return negation.of(negation.denied(goal.terms), shared)


def _native(goal: KanrenGoal) -> KanrenGoal:
    if isinstance(goal, Goal) and isinstance(goal.relation, Claim):
        goal = goal.relation.goal
    if isinstance(goal, Goal) and goal.relation.is_foreign:
        return lall(goal)  # type: ignore[no-any-return]
    if (relation := _NATIVE.get(getattr(goal, "__code__", None))) is None:
        return goal
    sides = inspect.getclosurevars(goal).nonlocals
    return relation(sides["u"], sides["v"])


def _embedded(goal: KanrenGoal, metas: list[Unknown], place: str) -> Goal:
    try:
        inspect.signature(goal).bind({})
    except TypeError:
        raise RuleError(f"{place}: {getattr(goal, '__name__', goal)} lacks its arguments") from None
    relation = Embedded(goal, metas, place)
    return Goal(relation, (*relation.metas, Σ))
