"""Every clause and hypothesis that a predicate depends on, as a static case.

A hypothesis about a parameter becomes a case whose head has, in the parameter's
place, the stand-in of a marker. Where the program assumes the hypothesis, the
negation assumes the marker, and passes it the values that the hypothesis captures.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from strictum.core.errors import InputError
from strictum.core.nodes import Node
from strictum.core.recursion import Recursive, collect, run
from strictum.programs.heads import GOAL
from strictum.programs.model import (
    And,
    Assume,
    Call,
    Clause,
    Equal,
    Forall,
    Goal,
    Less,
    Or,
    Program,
    Unsupported,
    subgoals,
)
from strictum.programs.negation.draft import Draft, Marker
from strictum.programs.terms import (
    called,
    is_pattern,
    leaves,
    names_of,
    reachable,
    rebuilt,
    terms_of,
    with_terms,
)
from strictum.syntax.embedding import negative
from strictum.syntax.patterns import flexes, occurrences
from strictum.syntax.terms import Flex, Lam, Parameter, Term, apply, spine
from strictum.syntax.types import Arrow, Type


@dataclass(frozen=True)
class Introduction:
    parameter: Parameter
    marker: Marker
    captured: Sequence[str]


@dataclass(frozen=True)
class Literal:
    """An atomic goal with all the parameters and hypotheses that it stands under."""

    introductions: Sequence[Introduction]
    hypotheses: Sequence[Clause]
    atom: Call | Equal


@dataclass(frozen=True)
class AllOf:
    parts: tuple[Body, ...]


@dataclass(frozen=True)
class AnyOf:
    parts: tuple[Body, ...]


Body: TypeAlias = Literal | AllOf | AnyOf


@dataclass(frozen=True)
class Case:
    """`head` is `GOAL` applied to the arguments.

    `types` and `variables` cover all names of the source clause. For a hypothesis,
    `about` tells its parameter and what it captures.
    """

    head: Term
    body: Body
    types: Mapping[str, Type]
    variables: frozenset[str]
    about: Introduction | None = None

    @property
    def known(self) -> set[str]:
        """The names that have a value before the head is matched."""
        return {self.about.parameter.name, *self.about.captured} if self.about else set()


@dataclass
class _Origin:
    """A clause of the program, for its names and for messages."""

    clause: Clause
    types: dict[str, Type] = field(default_factory=dict)
    variables: frozenset[str] = frozenset()

    def __post_init__(self) -> None:
        goals = list(subgoals(self.clause.body))
        for clause in (self.clause, *(goal.clause for goal in goals if isinstance(goal, Assume))):
            self.types |= clause.variables
        self.variables = frozenset(self.types)
        self.types |= {goal.parameter.name: goal.type for goal in goals if isinstance(goal, Forall)}

    def refusal(self, reason: str) -> InputError:
        predicate, name = self.clause.head.predicate, self.clause.name
        return InputError(f"cannot negate {predicate}: in {name}, {reason}", self.clause.place)


def dependencies(program: Program, name: str) -> list[str]:
    """The predicate and all that it may call."""

    def callees(caller: str) -> list[str]:
        predicate = program.predicate(caller)
        if predicate.skipped:
            raise InputError(f"cannot negate {caller}: {predicate.skipped}", predicate.place)
        return [callee for clause in predicate.clauses for callee in called(clause.body)]

    return reachable([name], callees)


class Cases:
    def __init__(self, draft: Draft, predicates: Sequence[str]) -> None:
        self.of: dict[str, list[Case]] = {name: [] for name in predicates}
        self._draft = draft
        self._markers: dict[object, Marker] = {}
        for name in predicates:
            for clause in draft.program.predicates[name].clauses:
                self._add(clause, apply(GOAL, clause.head.arguments), _Origin(clause), None)
        for cases in self.of.values():
            cases.sort(key=lambda case: case.about is not None)

    @property
    def markers(self) -> list[Marker]:
        return list(self._markers.values())

    def _add(self, clause: Clause, head: Term, origin: _Origin, about: Introduction | None) -> None:
        body = self._literals(clause.body, (), (), origin)
        matched = {variable.name for variable in flexes(head) if is_pattern(variable)}
        for name in names_of(terms_of(clause)):
            if name in clause.variables and name not in matched:
                in_head = name in names_of([head])
                where = "in the head only outside of patterns" if in_head else "only in the body"
                raise origin.refusal(
                    f"the variable {'_' if name[0] == '_' else name} occurs {where}"
                )
        self.of[clause.head.predicate].append(
            Case(head, body, origin.types, origin.variables, about)
        )

    def _literals(
        self,
        goal: Goal,
        parameters: tuple[Parameter, ...],
        hypotheses: tuple[Clause, ...],
        origin: _Origin,
    ) -> Body:
        match goal:
            case And(goals) | Or(goals):
                return (AllOf if isinstance(goal, And) else AnyOf)(
                    tuple(self._literals(g, parameters, hypotheses, origin) for g in goals)
                )
            case Forall(parameter, _, inner):
                return self._literals(inner, (*parameters, parameter), hypotheses, origin)
            case Assume(clause, inner):
                matters = clause.head.predicate in self.of
                return self._literals(inner, parameters, (*hypotheses, *[clause] * matters), origin)
            case Unsupported(reason):
                raise origin.refusal(reason)
        assert not isinstance(goal, Less)
        hypotheses = hypotheses if isinstance(goal, Call) else ()
        about: dict[Parameter, list[Clause]] = defaultdict(list)
        for clause in hypotheses:
            rigid = set(occurrences(apply(GOAL, clause.head.arguments)))
            if not rigid.intersection(parameters):
                raise origin.refusal(
                    f"the hypothesis on {clause.head.predicate} is not about a new parameter"
                )
            about[next(x for x in reversed(parameters) if x in rigid)].append(clause)
        used = names_of(term for part in (goal, *hypotheses) for term in terms_of(part))
        introductions = [self._introduce(x, about[x], origin) for x in parameters if x.name in used]
        return Literal(introductions, hypotheses, goal)

    def _introduce(
        self, parameter: Parameter, hypotheses: list[Clause], origin: _Origin
    ) -> Introduction:
        """How the negation introduces a parameter. Its hypotheses become cases, the first time.

        For `pi x\\ of x A => G` it assumes `marker x A`, and `of` gets the case
        `of stand_in A`, which applies to a term t where `marker t A` holds. So the marker
        holds of exactly the parameters that these hypotheses are in force for.
        """
        type_ = origin.types[parameter.name]
        names = names_of([parameter, *(term for clause in hypotheses for term in terms_of(clause))])
        own = {name for clause in hypotheses for name in _bound_in(clause)}
        captured = [name for name in names[1:] if name not in own]
        # The marker's first argument is x M₁ … Mₙ, which does not give x itself if n > 0.
        if isinstance(type_, Arrow) and any(_mentions(parameter, h) > 1 for h in hypotheses):
            captured.append(parameter.name)
        numbers = {name: str(at) for at, name in enumerate(names)}
        shape = (
            tuple(origin.types[name] for name in names),
            tuple(_shape(c, numbers) for c in hypotheses),
        )
        key = (shape, tuple(numbers[name] for name in captured))
        if key in self._markers:
            return Introduction(parameter, self._markers[key], captured)
        extra = [negative(origin.types[name]) for name in captured]
        self._markers[key] = self._draft.marker("param", type_, extra)
        about = Introduction(parameter, self._markers[key], captured)
        for clause in hypotheses:
            self._add(clause, self._static_head(clause, about, origin), origin, about)
        return about

    def _static_head(self, clause: Clause, about: Introduction, origin: _Origin) -> Term:
        """The first occurrence of the parameter is the stand-in; all other names are variables."""
        unused = [about.marker.stand_in]

        def visit(term: Term) -> Recursive[Term]:
            if isinstance(term, Lam):
                return Lam(term.variable, term.label, term.domain, (yield visit(term.body)))
            head, arguments = spine(term)
            head = unused.pop() if head is about.parameter and unused else head
            return apply(head, (yield from collect(map(visit, arguments))))

        types = self._draft.program.predicates[clause.head.predicate].types
        arguments = [run(visit(argument)) for argument in clause.head.arguments]
        pairs = zip(arguments, types, strict=True)
        return apply(
            GOAL, (self._draft.instantiate(M, A, {}, origin.types, origin.types) for M, A in pairs)
        )


def _mentions(parameter: Parameter, clause: Clause) -> int:
    return sum(leaf is parameter for term in terms_of(clause) for leaf in leaves(term))


def _bound_in(clause: Clause) -> Iterator[str]:
    yield from clause.variables
    for goal in subgoals(clause.body):
        if isinstance(goal, Forall):
            yield goal.parameter.name
        elif isinstance(goal, Assume):
            yield from goal.clause.variables


def _shape(clause: Clause, numbers: Mapping[str, str]) -> object:
    """The same for hypotheses that differ only in their names."""

    def numbered(node: Node) -> Node:
        if isinstance(node, Flex):
            return Flex(numbers.get(node.name or ""), node.arguments)
        return Parameter(numbers[node.name]) if isinstance(node, Parameter) else node

    def outline(goal: Goal | Clause) -> object:
        match goal:
            case Clause(head, body, variables):
                return head, outline(body), frozenset(map(numbers.get, variables))
            case And(goals) | Or(goals):
                return type(goal), *map(outline, goals)
            case Forall(parameter, _, inner):
                return numbers.get(parameter.name), outline(inner)
            case Assume(hypothesis, inner):
                return outline(hypothesis), outline(inner)
        return goal

    return outline(with_terms(clause, lambda term: rebuilt(term, numbered)))


def literals(body: Body) -> Iterator[Literal]:
    if isinstance(body, Literal):
        yield body
    else:
        for inner in body.parts:
            yield from literals(inner)
