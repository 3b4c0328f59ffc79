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
from itertools import accumulate
from types import EllipsisType, MappingProxyType
from typing import Any, NoReturn, Self, SupportsIndex, TypeAlias

from strictum.core.bindings import rename
from strictum.core.budget import DEFAULT_BUDGET, Budget
from strictum.core.display import Displayed
from strictum.core.errors import RuleError, warn
from strictum.core.nodes import UNCOMPUTED as UNCOMPUTED
from strictum.core.nodes import Hole, Node, is_ground, is_variable
from strictum.relational.language.references import reference_to
from strictum.relational.values.foreign import inward
from strictum.relational.values.states import Σ as Σ

Values: TypeAlias = tuple[Any, ...]
Substitution: TypeAlias = Mapping[Any, Any]
KanrenGoal: TypeAlias = Callable[[Any], Iterator[Any]]

Solved: TypeAlias = tuple[Values, Iterable[Values]] | None
Freeze: TypeAlias = Callable[[Any], Values]
Layer: TypeAlias = Callable[[Any], Sequence[Any]]
"""It gives the class of a term and then its parts, or nothing for an unknown."""

INPUTS = "+~?"


def pick(arguments: Values, mode: str, marks: str) -> Values:
    return tuple([value for value, mark in zip(arguments, mode, strict=True) if mark in marks])


def arity_of(name: str, modes: Collection[str], marks: str) -> int | None:
    """The number of arguments that the modes agree on. Bad ones are refused."""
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
    """It is an AttributeError too, so that `getattr` with a default still works."""


class _NoSignature:
    """It stands for Σ in a goal that was given none, which is no error until a rule looks at it."""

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
    """Applied to arguments it gives a goal; `notation` is a `str.format` template.

    A side condition may ask other relations, which are `within` it. Given the arguments of a
    test, it `invents` goals that make up what a query would have had to give.
    """

    name: str
    notation: str
    modes: Collection[str]
    arity: int | None
    kind: Kind
    within: Sequence[Relation] = ()
    latex: str | None = None  # Its own form in LaTeX, with #1 for the first argument.
    share = 1.0  # As a premise of a test, it has up to this part of the size of the first.
    is_foreign = False  # As a premise, it runs as any kanren goal does.
    is_sorted = False  # Then only what it `fills` may be made up for its unknowns.
    sort: Any = None  # A test takes its first argument to be of this class.
    seldom: Collection[str] = ()  # The rules that most random cases should do without.
    invents: Callable[..., Sequence[Goal]] = staticmethod(no_goals)
    refusal: Callable[[Values], str | None] | None = None  # Why no rule could fit these arguments.

    def fills(self, *arguments: Any) -> Sequence[Goal]:
        """For a test: goals that come last, and fill the unknowns that its rules have left."""
        return ()

    def alike(self, *arguments: Any) -> Sequence[Values]:
        """For a test: groups of terms that must be of one sort."""
        return ()

    def is_not_meant_for(self, *arguments: Any) -> bool:
        """For a reason: whether a rule that fails here was never about such a goal."""
        return False

    def is_premature(self, arguments: Values) -> bool:
        """Whether it could only guess, so that the other premises had better go first."""
        return False

    def __call__(self, *arguments: Any) -> Goal:
        return Goal(self, arguments)

    def kanren_goal(self, arguments: Values, signature: object, budget: Budget) -> KanrenGoal:
        """How it runs by itself. The evaluator stands on this module, and `tables` on both."""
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
    _as_text = "strictum.proofs.text:show_goal"

    def __init__(self, relation: Relation, arguments: Values) -> None:
        self.relation = relation
        self.arguments = arguments

    @property
    def terms(self) -> Values:
        """The arguments, in the form that the evaluator works on."""
        return tuple(map(inward, self.arguments))

    @property
    def notation(self) -> str:
        """That of the relation, once it is seen to fit."""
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
        if arity not in (None, given := len(self.arguments)):
            raise RuleError(
                f"{place}: {name} takes {arity} argument{'s' * (arity != 1)}, not {given}"
            )

    def check_arguments(self, place: str) -> None:
        """For a goal that a user has written."""
        self.check_arity(place)
        if self.relation.refusal and (cause := self.relation.refusal(self.arguments)):
            raise RuleError(f"{place}: {cause}")

    def under(self, signature: object, budget: Budget = DEFAULT_BUDGET) -> KanrenGoal:
        """This goal with `Σ` standing for the signature."""
        return self.relation.kanren_goal(self.arguments, signature, budget)

    def __bool__(self) -> bool:
        if not sys._getframe(1).f_globals.get("__name__", "").startswith("strictum."):
            warn("Python's and, or and not drop a goal: write kanren's lall or lany, or unless")
        return True

    def __call__(self, state: Any) -> Iterator[Any]:
        return self.under(state.get(Σ))(state)


@dataclass(frozen=True)
class Partial:
    """A mode with one output and at most one solution: what the function returns, unless `None`."""

    function: Callable[..., object]

    def __call__(self, *inputs: Any) -> list[Values]:
        return [] if (value := self.function(*inputs)) is None else [(value,)]


def instance(goal: Goal, metas: Values, values: Values) -> Goal:
    return Goal(goal.relation, rename(goal.terms, dict(zip(metas, values, strict=True))))


class Condition(Relation):
    """A side condition given by one function for each mode; the first that fits is used.

    A function takes the `+` and `?` arguments and returns the tuples of `-` arguments
    that satisfy the condition. If the `?` arguments say too little it returns `None`.
    """

    kind = Kind.PROVISO

    def __init__(
        self, notation: str, modes: Mapping[str, Callable[..., Iterable[Values] | None]]
    ) -> None:
        self.name, self.notation = f"the condition {notation!r}", notation
        if not isinstance(modes, Mapping) or not all(map(callable, modes.values())):
            raise RuleError(f"{self.name}: give a dictionary with a function for each mode")
        self.modes: Mapping[str, Callable[..., Iterable[Values] | None]] = modes
        self.arity = arity_of(self.name, modes, "+-?~")

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        """Saved pickles call the metavariables of a goal its letters."""
        vars(self).update((name.replace("letters", "metas"), state[name]) for name in state)

    def planned(self, mode: str) -> Callable[..., Iterable[Values] | None]:
        """The function for inputs that are all ground."""
        return self.modes[mode]

    def sample(self, arguments: Values) -> Solved:
        """For a test, which need not find every solution."""
        return self.solve(arguments)

    def solve_in_place(self, terms: Values, layer: Layer, freeze: Freeze) -> Solved:
        """For terms on a trail. To `freeze` one would take as long as it is large."""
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

    def __call__(self, *operands: Any) -> Any:
        return Expression(self, inward(operands), UNCOMPUTED)


class Expression(Node):
    """`pending` is always `UNCOMPUTED`, so that no term with an expression in it is ground."""

    operation: Operation
    operands: Values
    pending: Hole
    _as_text = "strictum.proofs.text:show_expression"

    def __new__(cls, operation: Operation, operands: Values, _: Hole) -> Self:
        """A pickle brings a copy of the hole."""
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

    _as_text = "strictum.proofs.text:rule_text"
    _as_html = "strictum.proofs.html:show_rule"
    is_query = False
    excludes: Collection[str] = ()  # The rules that no case of this conjecture can use.
    dots: Mapping[int, int] = MappingProxyType({})  # How many follow the premise of each number.

    given: Collection[Any] = ()  # If it binds one of these metavariables, that need not be new.

    # A table has a plain rule for one with dots. Its specimen repeats everything just once.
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
        """Of a query: see `AskedNaming`."""
        return None

    @cached_property
    def fact(self) -> Values | None:
        """The terms of its conclusion, if they are ground and it has no premises."""
        return terms if not self.premises and is_ground(terms := self.conclusion.terms) else None

    def place(self, premise: int | None = None) -> str:
        """For messages. Premises count from 1, and 0 is the conclusion."""
        part = "" if premise is None else f", premise {premise}" if premise else ", conclusion"
        relation = self.conclusion.relation
        table = "" if isinstance(relation, Condition | Claim) else f" of {relation.name}"
        return f"rule {self.name}{table}{part}"

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        judgment: Any = self.conclusion.relation
        if self in getattr(judgment, "rules", ()) and reference_to(judgment):
            return _nth_rule, (judgment, judgment.rules.index(self))
        return super().__reduce_ex__(protocol)


def _nth_rule(judgment: Any, at: int) -> Any:
    return judgment.defined_rules[at]


@dataclass(frozen=True)
class Lemma:
    """A fact that follows from the premises of the named rules, and is tried before them.

    It narrows the search and never appears in a derivation. A `guide` is used only
    while the inputs of the goal have holes. If it is `decisive`, then with given inputs
    the rule gives the same answers for each solution of the lemma as for the first.
    One that only `delimits` what a hole can stand for holds whatever the rules are.
    An expression that it `settles` has, in each solution, the value that the lemma was given.
    A `hint` is a guide for random answers alone: it may give one twice, or miss it.
    If the goal of one that delimits rests on other rules, a variation asks `when_varied` instead.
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
