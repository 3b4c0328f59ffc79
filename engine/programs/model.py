"""Logic programs over simply typed terms, whichever language they were written in.

Terms are canonical and carry the labels of the embedding. A variable of a clause
is a `Flex` with the arguments it was written with, in their order; the variable
of a `Forall` is a `Parameter`. Within a clause, all these names are distinct.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Protocol, TypeAlias

from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import Parameter, Term
from strictum.calculus.syntax.types import Atom, Type
from strictum.core.errors import InputError, Place, Source, suggestion
from strictum.core.nodes import Node
from strictum.programs.arithmetic import BuiltIn


@dataclass(frozen=True)
class Call:
    predicate: str
    arguments: tuple[Term, ...]


@dataclass(frozen=True)
class Equal:
    left: Term
    right: Term
    type: Type


@dataclass(frozen=True)
class Not:
    """Negation as failure."""

    goal: Goal


@dataclass(frozen=True)
class And:
    goals: tuple[Goal, ...]


@dataclass(frozen=True)
class Or:
    goals: tuple[Goal, ...]


@dataclass(frozen=True)
class Forall:
    parameter: Parameter
    type: Type
    goal: Goal


@dataclass(frozen=True)
class Assume:
    clause: Clause
    goal: Goal


@dataclass(frozen=True)
class Unsupported:
    """A body that is not simply typed. Coverage can do without it; negation cannot."""

    reason: str


Goal: TypeAlias = Call | Equal | Not | And | Or | Forall | Assume | Unsupported

NO_HEAD = Call("", ())  # With it, a goal is the body of a clause.
TRUE = And(())
FALSE = Or(())


@dataclass(frozen=True)
class Clause:
    """`variables` has the types of the variables that this clause quantifies over."""

    head: Call
    body: Goal = TRUE
    variables: Mapping[str, Type] = field(default_factory=dict)
    name: str = field(default="", compare=False)
    place: Place | None = field(default=None, compare=False)
    runs_backwards: bool = field(default=False, compare=False)  # As Twelf's A -> B -> C does.
    label: str = field(default="", compare=False)  # As with Elpi's :name.


@dataclass(frozen=True)
class Claim:
    """For all values of the `given` variables of which the premises hold, the conclusion has
    an answer. A goal is a claim without either. The `sought` variables are declared to be
    part of that answer, and the user has a name for the `named` ones. One with dependent types has
    a `program` of its own.
    """

    premises: Goal
    conclusion: Goal
    variables: Mapping[str, Type]
    given: Sequence[str]
    sought: Sequence[str]
    named: Sequence[str]
    place: Place
    program: Program | None = None

    @property
    def body(self) -> Clause:
        """A clause that only has its goals and variables."""
        goals = And((self.premises, self.conclusion))
        return Clause(NO_HEAD, goals, self.variables, place=self.place)


class Statement(NamedTuple):
    """A claim about the `program` as it stands at the claim's place, as Twelf's check is.

    It holds in each context of blocks from its `world`. A block is a claim too: for any given
    variables of which its premises hold, it adds what its conclusion assumes. Of the blocks
    that are `left_out` there is only the reason. A `remark` says how its family was read.
    """

    claim: Claim
    program: Program
    world: Sequence[Claim] = ()
    left_out: Sequence[str] = ()
    remark: str = ""


class Theorem(NamedTuple):
    """A family with a mode. It `is_asserted` if its author has Twelf check that it is total."""

    is_asserted: bool
    statement: Callable[[], Statement | Unsupported]


class Reader(Protocol):
    """Reads further text in the language of a program. That may add instances to the `program`."""

    @property
    def program(self) -> Program: ...

    def goal(self, source: Source) -> Claim: ...

    def claim(self, source: Source) -> Claim: ...

    def term(self, source: Source) -> Claim:
        """As the goal that it equals itself."""

    def instance(self, name: str, type_: Source) -> str:
        """The name of a polymorphic predicate at this type."""

    def theorems(self) -> Mapping[str, Theorem]: ...


@dataclass(frozen=True)
class Block:
    """Parameters and hypotheses that a world may hold any number of times.

    Each copy has its own value for the variables in `some`.
    """

    name: str
    some: Mapping[str, Type]
    parameters: Mapping[Parameter, Type]
    hypotheses: tuple[Clause, ...]


Verdict: TypeAlias = Literal["covered", "missing", "unknown", "skipped"]


class Question(NamedTuple):
    """What is asked about the coverage of a predicate."""

    all_inputs: bool = False
    closed: bool = False
    exhaustive: bool = False


class Gaps(NamedTuple):
    """The coverage of a family with dependent types, with its goals in Twelf's syntax."""

    verdict: Verdict
    reason: str = ""
    missing: Sequence[str] = ()
    witness: str | None = None
    exact: bool = True
    is_cut_short: bool = False


@dataclass
class Predicate:
    """`inputs` has the positions of the input arguments, if a mode is declared.

    If `skipped` gives a reason, only the name and `clause_count` can be relied on. Twelf's
    reader can then still find its `gaps`, by reconstruction.
    """

    name: str
    place: Place | None
    types: tuple[Type, ...] = ()
    clauses: list[Clause] = field(default_factory=list)
    clause_count: int = 0
    inputs: tuple[int, ...] | None = None
    world: tuple[Block, ...] = ()
    skipped: str | None = None
    outputs: tuple[int, ...] | None = None  # As Twelf's %mode and %worlds declare them.
    has_world: bool = False
    commits: bool = False  # A call keeps only its first answer.
    built_in: BuiltIn | None = None
    is_partial: bool = False  # It has derivations that Twelf's search does not find.
    gaps: Callable[[Question], Gaps] | None = None


class Applied(Node):
    """A polymorphic name at some types, such as `list nat`."""

    name: str
    arguments: tuple[Type, ...]


FixityKind: TypeAlias = Literal["left", "right", "none", "prefix", "postfix"]


class Fixity(NamedTuple):
    kind: FixityKind
    strength: int


@dataclass(frozen=True)
class Program:
    """`language` is strict, twelf or elpi, and `text` the source, if it stands alone.

    `names` has every name that the source declares, and `fixities` its operators. If
    another system has `read_otherwise` than this one, that says where and how.

    Only λProlog has polymorphism. `kinds` has the arities of its polymorphic types, and
    `schemes` the types of their constructors. Each instance that is needed has a name of
    its own, with its origin in `origins`. For the `endless` types, see `literals`.

    Only Twelf has dependent types. The first arguments of some names are then `implicit`, and
    `typing` has the predicates which say that a term is of a family, with that family.
    """

    language: str
    signature: Signature
    predicates: Mapping[str, Predicate]
    names: frozenset[str]
    text: str | None = None
    fixities: Mapping[str, Fixity] = field(default_factory=dict)
    warnings: Sequence[str] = ()
    read_otherwise: str | None = None
    kinds: Mapping[str, int] = field(default_factory=dict)
    schemes: Mapping[str, Type] = field(default_factory=dict)
    origins: Mapping[str, Applied] = field(default_factory=dict)
    endless: Sequence[Atom] = ()
    reader: Reader | None = None
    aliases: Mapping[str, str] = field(default_factory=dict)
    is_teyjus: bool = False
    implicit: dict[str, int] = field(default_factory=dict)
    typing: Mapping[str, str] = field(default_factory=dict)

    def predicate(self, name: str) -> Predicate:
        if (name := self.aliases.get(name, name)) not in self.predicates:
            raise InputError(f"unknown predicate {name}{suggestion(name, self.predicates)}")
        return self.predicates[name]


def subgoals(goal: Goal) -> Iterator[Goal]:
    """The goal and all goals within it, those of its hypotheses included."""
    pending = [goal]
    while pending:
        yield (goal := pending.pop())
        match goal:
            case And(goals) | Or(goals):
                pending += reversed(goals)
            case Forall(goal=inner) | Not(inner):
                pending.append(inner)
            case Assume(clause, inner):
                pending += (inner, clause.body)


def conjuncts(goal: Goal) -> list[Goal]:
    return (
        [part for inner in goal.goals for part in conjuncts(inner)]
        if isinstance(goal, And)
        else [goal]
    )
