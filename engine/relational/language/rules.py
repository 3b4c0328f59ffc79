"""The vocabulary of a rule table: relations, goals, rules and lemmas.

A mode has one character for each argument: `+` must be ground, `-` is computed,
and, for conditions, `?` is handed over as far as it is known, and `~` likewise
once it is more than an unknown.
"""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from importlib import import_module
from itertools import accumulate
from types import EllipsisType, MappingProxyType
from typing import Any, NoReturn, Self, SupportsIndex, TypeAlias

from strictum.core.bindings import rename
from strictum.core.budget import DEFAULT_BUDGET, Budget
from strictum.core.display import Displayed
from strictum.core.errors import RuleError, counted, warn
from strictum.core.nodes import UNCOMPUTED as UNCOMPUTED
from strictum.core.nodes import Hole, Node, Term, Unknown, is_ground, is_variable
from strictum.relational.values.foreign import inward
from strictum.relational.values.states import Σ as Σ

Values: TypeAlias = tuple[Any, ...]
"""The arguments of a goal. They are terms, but each relation has its own types for them."""

Substitution: TypeAlias = Mapping[Any, Any]
KanrenGoal: TypeAlias = Callable[[Any], Iterator[Any]]

Solver: TypeAlias = Callable[..., Iterable[Values] | None]
"""A condition in one mode: from its inputs to the tuples of its outputs, or `None` to wait."""

Solved: TypeAlias = tuple[Values, Iterable[Values]] | None
"""The outputs of a condition and the options for their values, or `None` if it must wait."""

Freeze: TypeAlias = Callable[[Any], Values]
"""A function that turns terms on a trail into ordinary terms."""

Layer: TypeAlias = Callable[[Any], Sequence[Any]]
"""A function that gives the class of a term and then its parts, or nothing for an unknown."""

INPUTS = "+~?"


def pick(arguments: Values, mode: str, marks: str) -> Values:
    """The arguments whose mark in the mode is one of the `marks`."""
    return tuple([value for value, mark in zip(arguments, mode, strict=True) if mark in marks])


def holds_if(truth: bool) -> list[Values]:
    """The solutions of a condition that has no outputs."""
    return [()] if truth else []


def arity_of(name: str, modes: Collection[str], marks: str) -> int | None:
    """The number of arguments that the modes agree on. Malformed modes are refused."""
    if isinstance(modes, str):
        raise RuleError(f"{name}: give a list of modes, such as [{modes!r}]")
    for mode in modes:
        if not isinstance(mode, str) or set(mode) - set(marks):
            allowed = " or ".join(marks)
            raise RuleError(f"{name}: {mode!r} is no mode; mark each argument with {allowed}")
    if len(set(map(len, modes))) > 1:
        raise RuleError(f"{name}: the modes {', '.join(modes)} differ in length")
    return next(map(len, modes), None)


class NoSignatureError(RuleError, AttributeError):
    """A rule has looked at a missing Σ. As an AttributeError, it lets `getattr` use its default."""


class _NoSignature:
    """Stands for Σ in a goal that was given none. That is no error until a rule looks at it."""

    def __getattr__(self, name: str) -> NoReturn:
        raise NoSignatureError(
            "this goal needs a signature: write goal.under(signature), or query(signature, goal)"
        )

    def __bool__(self) -> bool:
        return False

    def __repr__(self) -> str:
        return "Σ"


NO_SIGNATURE = _NoSignature()


def no_goals(*_: object) -> Sequence[Goal]:
    return ()


class Kind(Enum):
    """The part that a relation plays."""

    FIGURE = auto()  # A step of a derivation.
    ELLIPSIS = auto()  # Stands for a list of premises, which appear in its place.
    PROVISO = auto()  # A side condition: it holds or not, and leaves no trace.
    GRAMMAR = auto()  # A proviso that fills holes, once nothing else can be done.


STEPS = (Kind.FIGURE, Kind.ELLIPSIS)  # These leave a trace in a derivation.


class Relation:
    """A judgment or a side condition. Applied to arguments, it gives a goal.

    `notation` is a `str.format` template. `within` lists the relations that a side condition asks.
    In a random test, `invents` takes the arguments, and gives goals that make up the inputs which a
    query would have had to give.
    """

    name: str
    notation: str
    modes: Collection[str]
    arity: int | None
    kind: Kind
    within: Sequence[Relation] = ()
    latex: str | None = None  # Its own form in LaTeX, with #1 for the first argument.
    commentary: str | None = None  # It names the `Commentary` of a built-in calculus.
    share = 1.0  # In a test, its size may be this fraction of the first premise's.
    is_foreign = False  # As a premise, it runs as any kanren goal does.
    is_sorted = False  # If so, a test makes up values for its unknowns only by `fills`.
    sort: type | None = None  # A test takes its first argument to be of this class.
    seldom: Collection[str] = ()  # The rules that most random cases should do without.
    invents: Callable[..., Sequence[Goal]] = staticmethod(no_goals)
    refusal: Callable[[Values], str | None] | None = None  # Why no rule could fit these arguments.

    def fills(self, *arguments: Term) -> Sequence[Goal]:
        """In a random test, the goals that come last and fill the unknowns that the rules left."""
        return ()

    def alike(self, *arguments: Term) -> Sequence[Values]:
        """For sort inference, the groups of terms that must have the same sort."""
        return ()

    def is_not_meant_for(self, *arguments: Term) -> bool:
        """Whether a failure here only shows that the rule was never about such a goal."""
        return False

    def is_premature(self, arguments: Values) -> bool:
        """Whether this goal could only guess now, so that other premises should go first."""
        return False

    def __call__(self, *arguments: Term) -> Goal:
        return Goal(self, arguments)

    def kanren_goal(self, arguments: Values, signature: object, budget: Budget) -> KanrenGoal:
        """The goal that kanren runs. That needs the driver, so `tables` implements it."""
        raise NotImplementedError

    def has_inputs(self, arguments: Values) -> bool:
        """Whether the arguments are ground wherever one of the modes says `+`."""
        return any(is_ground(pick(arguments, mode, "+")) for mode in self.modes)

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        return reference_to(self) or super().__reduce_ex__(protocol)


class _Blank:
    def __format__(self, _: str) -> str:
        return ""


class Goal(Displayed):
    """A relation with its arguments. It is a kanren goal."""

    __slots__ = ("arguments", "relation")
    _as_text = "strictum.documents.formats.text:show_goal"

    def __init__(self, relation: Relation, arguments: Values) -> None:
        self.relation = relation
        self.arguments = arguments

    @property
    def terms(self) -> Values:
        """The arguments as terms, which is how the driver works on them."""
        return tuple(map(inward, self.arguments))

    @property
    def notation(self) -> str:
        """The notation of the relation. It is refused if it does not fit the arguments."""
        name, notation = self.relation.name, self.relation.notation
        try:
            notation.format(*[_Blank()] * len(self.arguments))
        except (LookupError, ValueError):
            raise RuleError(
                f"{name}: the notation {notation!r} does not fit its arguments"
            ) from None
        return notation

    def check_arity(self, place: str) -> None:
        name, arity = self.relation.name, self.relation.arity
        if arity is not None and arity != (given := len(self.arguments)):
            raise RuleError(f"{place}: {name} takes {counted(arity, 'argument')}, not {given}")

    def check_arguments(self, place: str) -> None:
        """Refuse a goal that a user has written, if no rule could fit its arguments."""
        self.check_arity(place)
        if self.relation.refusal and (cause := self.relation.refusal(self.arguments)):
            raise RuleError(f"{place}: {cause}")

    def under(self, signature: object, budget: Budget = DEFAULT_BUDGET) -> KanrenGoal:
        """This goal with `Σ` standing for the signature."""
        return self.relation.kanren_goal(self.arguments, signature, budget)

    def __bool__(self) -> bool:
        """Warn a user who joins goals with `and`.

        Strictum itself only compares a goal with `None`.
        """
        warn("Python's and, or and not drop a goal: write kanren's lall or lany, or unless")
        return True

    def __call__(self, state: Any) -> Iterator[Any]:
        return self.under(state.get(Σ))(state)


@dataclass(frozen=True)
class Partial:
    """A partial function as a mode with one output. It has no solution if it returns `None`."""

    function: Callable[..., object]

    def __call__(self, *inputs: Term) -> list[Values]:
        return [] if (value := self.function(*inputs)) is None else [(value,)]


def instance(goal: Goal, metas: Values, values: Values) -> Goal:
    """The goal with values in place of these metavariables."""
    return Goal(goal.relation, rename(goal.terms, dict(zip(metas, values, strict=True))))


class Condition(Relation):
    """A side condition given by one function for each mode; the first that fits is used.

    A function takes the `+` and `?` arguments and returns the tuples of `-` arguments
    that satisfy the condition. If the `?` arguments say too little it returns `None`.
    """

    kind = Kind.PROVISO

    def __init__(self, notation: str, modes: Mapping[str, Solver]) -> None:
        self.name, self.notation = f"the condition {notation!r}", notation
        if not isinstance(modes, Mapping) or not all(map(callable, modes.values())):
            raise RuleError(f"{self.name}: give a dictionary with a function for each mode")
        self.modes: Mapping[str, Solver] = modes
        self.arity = arity_of(self.name, modes, "+-?~")

    def __setstate__(self, state: Mapping[str, object]) -> None:
        """Pickles of earlier releases say `letters` for `metas`."""
        vars(self).update((name.replace("letters", "metas"), state[name]) for name in state)

    def planned(self, mode: str) -> Solver:
        """The function for a mode, as a plan calls it: with inputs that are all ground."""
        return self.modes[mode]

    def sample(self, arguments: Values) -> Solved:
        """Like `solve`, for a random test, which need not find every solution."""
        return self.solve(arguments)

    def solve_in_place(self, terms: Values, layer: Layer, freeze: Freeze) -> Solved:
        """Like `solve`, for terms on a trail.

        A subclass can avoid the cost of `freeze` by `layer`.
        """
        return self.solve(freeze(terms))

    def solve(self, arguments: Values) -> Solved:
        """The outputs and their possible values, if enough is known for one of the modes."""
        for mode, function in self.modes.items():
            inputs, outputs = [], []
            for value, mark in zip(arguments, mode, strict=True):
                if mark == "-":
                    outputs.append(value)
                elif is_ground(value) if mark == "+" else mark == "?" or not is_variable(value):
                    inputs.append(value)
                else:
                    break
            else:
                if (options := function(*inputs)) is not None:
                    return tuple(outputs), options
        return None


class Operation(Condition):
    """A condition on a value and its operands, written where the value goes.

    So `join(Γ, Δ)` can stand in a judgment as the paper's (Γ, Δ) does, and it
    splits or joins depending on what is known. In modes the value comes first.
    """

    def __call__(self, *operands: Term) -> Any:
        return Expression(self, inward(operands), UNCOMPUTED)


class Expression(Node):
    """An operation with its operands, standing for its value.

    `pending` is always `UNCOMPUTED`, so that no term with an expression in it is ground.
    """

    operation: Operation
    operands: Values
    pending: Hole
    _as_text = "strictum.documents.formats.text:show_expression"

    def __new__(cls, operation: Operation, operands: Values, _: Hole) -> Self:
        """Ignore the hole that is given, since a pickle brings a copy of `UNCOMPUTED`."""
        return super().__new__(cls, operation, operands, UNCOMPUTED)


class Claim(Relation):
    """A kanren goal in the place of a conclusion."""

    name = notation = ""
    modes, arity, kind = (), 0, Kind.PROVISO

    def __init__(self, goal: KanrenGoal) -> None:
        self.goal = goal

    def kanren_goal(self, arguments: Values, signature: object, budget: Budget) -> KanrenGoal:
        return self.goal


class Rule(Displayed):
    """Premises, a bar, and the conclusion. A premise is any kanren goal.

    So is the conclusion of a conjecture. In a table, it is a goal of that table.
    `...` after a premise, or after an item of a tuple, repeats that for each i.
    """

    _as_text = "strictum.documents.formats.text:rule_text"
    _as_html = "strictum.documents.formats.html:show_rule"
    is_query = False
    excludes: Collection[str] = ()  # The rules that no case of this conjecture can use.
    dots: Mapping[int, int] = MappingProxyType({})  # The number of `...` after each premise.

    given: Collection[Unknown] = ()  # Metavariables that a binder may bind without their being new.

    # A rule with dots is run as a plain rule, which remembers how it was `written`. In its
    # `specimen`, everything that dots repeat stands just once.
    written: Rule | None = None
    specimen: Rule | None = None

    def __init__(
        self, name: str, *premises: KanrenGoal | EllipsisType, conclusion: KanrenGoal
    ) -> None:
        if callable(name):
            raise RuleError(f"a rule starts with its name, not with {name}")
        if isinstance(conclusion, Relation) or not callable(conclusion):
            raise RuleError(f"rule {name}: its conclusion must be a judgment with its arguments")
        self.name = name
        self.premises = tuple([premise for premise in premises if premise is not ...])
        if len(self.premises) < len(premises):
            if premises[0] is ...:
                raise RuleError(f"rule {name}: write ... after the premise that it repeats")
            numbers = accumulate(premise is not ... for premise in premises)
            self.dots = Counter(n for n, each in zip(numbers, premises, strict=True) if each is ...)
        self.conclusion = conclusion if isinstance(conclusion, Goal) else Claim(conclusion)()
        for at, premise in enumerate(self.premises, 1):
            if isinstance(premise, Relation):
                raise RuleError(f"{self.place(at)}: {premise.name} lacks its arguments")
            if not callable(premise):
                raise RuleError(f"{self.place(at)}: {premise!r} is no goal")
            if isinstance(premise, Goal):
                premise.check_arguments(self.place(at))
        self.conclusion.check_arguments(self.place(0))

    def names_that_matter(self) -> Values | None:
        """For a query, the terms whose names a hole in a binder must try. See `AskedNaming`."""
        return None

    @cached_property
    def fact(self) -> Values | None:
        """The terms of the conclusion, if they are ground and the rule has no premises."""
        return terms if not self.premises and is_ground(terms := self.conclusion.terms) else None

    def place(self, premise: int | None = None) -> str:
        """Names the rule or a part of it in a message.

        Premises count from 1; 0 is the conclusion.
        """
        part = "" if premise is None else f", premise {premise}" if premise else ", conclusion"
        relation = self.conclusion.relation
        table = "" if isinstance(relation, Condition | Claim) else f" of {relation.name}"
        return f"rule {self.name}{table}{part}"

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        judgment: Any = self.conclusion.relation
        if self in getattr(judgment, "rules", ()) and reference_to(judgment):
            return _nth_rule, (judgment, judgment.rules.index(self))
        return super().__reduce_ex__(protocol)


def _nth_rule(judgment: Any, at: int) -> object:
    return judgment.defined_rules[at]


@dataclass(frozen=True)
class Lemma:
    """A fact that follows from the premises of the named rules, and is tried before them.

    It narrows the search and never appears in a derivation.

    guide         It is used only while the inputs of the goal have holes.
    hint          It is a guide for random answers alone, and may repeat or miss an answer.
    decisive      With given inputs, each of its solutions leads to the same answers.
    settles       In each of its solutions, this expression has the value that it was given.
    delimits      It only says what a hole can stand for, so it holds whatever the rules are.
    when_varied   A variation asks this goal instead, as the usual one rests on other rules.
    """

    statement: str
    goal: Goal
    rules: Sequence[str]
    guide: bool = False
    decisive: bool = False
    delimits: bool = False
    settles: Expression | None = None
    hint: bool = False
    when_varied: Goal | None = None


def reference_to(value: object) -> tuple[object, ...] | None:
    """Pickle a table by the name of a global that holds it, as Python pickles a function.

    It returns a value for `__reduce__`, or `None` if no module holds the table. The main script is
    searched last.
    """
    for name in sorted(sys.modules, key=lambda name: name == "__main__"):
        for attribute, held in list(getattr(sys.modules.get(name), "__dict__", {}).items()):
            if held is value and attribute != "_":
                return _global, (name, attribute)
    return None


def _global(module: str, attribute: str) -> object:
    return getattr(import_module(module), attribute)
