"""The vocabulary of a rule table: relations, goals, rules and lemmas.

A mode has one character for each argument: `+` must be ground, `-` is computed,
and, for conditions, `?` is handed over as far as it is known.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, TypeAlias

from strictum.core.budget import DEFAULT_BUDGET, Budget
from strictum.core.display import Displayed
from strictum.core.nodes import Node
from strictum.relational.states import Meta

Values: TypeAlias = tuple[Any, ...]
Substitution: TypeAlias = Mapping[Any, Any]
KanrenGoal: TypeAlias = Callable[[Substitution], Iterator[Substitution]]

Σ: Any = Meta("Σ")
"""Stands in every rule for the fixed parameter of a search, which judgments leave out."""


class Relation(Displayed):
    """Applied to arguments it gives a goal; `notation` is a `str.format` template."""

    notation: str

    def __call__(self, *arguments: Any) -> Goal:
        return Goal(self, arguments)


class Goal(Displayed):
    """A relation with its arguments. It is a kanren goal."""

    __slots__ = ("arguments", "relation")

    def __init__(self, relation: Relation, arguments: Values) -> None:
        self.relation = relation
        self.arguments = arguments

    def under(self, signature: object, budget: Budget = DEFAULT_BUDGET) -> KanrenGoal:
        """This goal with `Σ` standing for the signature."""
        from strictum.relational.solver import as_kanren_goal

        return as_kanren_goal([self], signature, budget)

    def __call__(self, state: Substitution) -> Iterator[Substitution]:
        return self.under(None)(state)


class Condition(Relation):
    """A side condition given by one function for each mode; the first that fits is used.

    A function takes the `+` and `?` arguments and returns the tuples of `-` arguments
    that satisfy the condition. If the `?` arguments say too little it returns `None`.
    """

    def __init__(
        self, notation: str, modes: Mapping[str, Callable[..., Iterable[Values] | None]]
    ) -> None:
        self.notation = notation
        self.modes = modes


class Operation(Condition):
    """A condition on a value and its operands, written where the value goes.

    So `join(Γ, Δ)` can stand in a judgment as the paper's (Γ, Δ) does, and it
    splits or joins depending on what is known. In modes the value comes first.
    """

    def __call__(self, *operands: Any) -> Any:
        return Expression(self, operands)


class Expression(Node):
    operation: Operation
    operands: Values


class Kind(Enum):
    """The part that a judgment plays."""

    FIGURE = auto()  # A step of a derivation.
    ELLIPSIS = auto()  # Stands for a list of premises, which appear in its place.
    PROVISO = auto()  # A side condition: it holds or not, and leaves no trace.
    GRAMMAR = auto()  # A proviso that fills holes, once nothing else can be done.


class Rule(Displayed):
    """Premises, a bar, and the conclusion."""

    def __init__(self, name: str, *premises: Goal, conclusion: Goal) -> None:
        self.name = name
        self.premises = premises
        self.conclusion = conclusion


@dataclass(frozen=True)
class Lemma:
    """A fact that follows from the premises of the named rules, and is tried before them.

    It narrows the search and never appears in a derivation. A `guide` is used only
    while the inputs of the goal have holes.
    """

    statement: str
    goal: Goal
    rules: Sequence[str]
    guide: bool = False


@dataclass(eq=False, repr=False)
class Judgment(Relation):
    """A relation defined by a table of rules.

    In each of its `modes` the rules must terminate, with ground results. Any other
    goal is searched by size, once the arguments at the positions `needs` are ground
    and together with the goals that it `presupposes`.
    """

    name: str
    notation: str
    modes: Sequence[str] = ()
    needs: Sequence[int] = ()
    kind: Kind = Kind.FIGURE
    presupposes: Callable[..., Sequence[Goal]] | None = field(default=None, init=False)
    rules: tuple[Rule, ...] = field(default=(), init=False)
    lemmas: tuple[Lemma, ...] = field(default=(), init=False)
    has_one_answer: bool = field(default=False, init=False)
    compiled: dict[object, Any] = field(default_factory=dict, init=False)

    def define(self, *rules: Rule) -> None:
        """Set the table. It comes after the judgment itself, so that rules can recurse."""
        for rule in rules:
            if rule.conclusion.relation is not self:
                raise ValueError(f"rule {rule.name} does not conclude {self.name}")
        self.rules = rules
        self.compiled.clear()

    def assume(self, *lemmas: Lemma, one_answer: bool = False) -> None:
        """Add lemmas. `one_answer` states that the inputs of a mode determine its outputs."""
        self.lemmas += lemmas
        self.has_one_answer |= one_answer
        self.compiled.clear()
