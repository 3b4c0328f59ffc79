"""Operations on the terms and goals of clauses."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import TypeVar, cast

from strictum.calculus.functional.normalization import normalize
from strictum.calculus.syntax.embedding import embed
from strictum.calculus.syntax.patterns import occurrences
from strictum.calculus.syntax.terms import (
    Bound,
    Flex,
    Head,
    Lam,
    Parameter,
    Term,
    apply,
    argument_list,
    make_arguments,
    spine,
    substitute,
)
from strictum.calculus.syntax.types import Type, U, curry, uncurry
from strictum.core.nodes import Node, parts
from strictum.core.recursion import Recursive, collect, run
from strictum.programs.model import (
    And,
    Assume,
    Call,
    Clause,
    Equal,
    Forall,
    Goal,
    Not,
    Or,
    Predicate,
    subgoals,
)

T = TypeVar("T")


def unused_name(wanted: str, taken: Container[str]) -> str:
    numbered = (f"{wanted}{number or ''}" for number in count())
    return next(name for name in numbered if name not in taken)


def type_name(type_: Type) -> str:
    """A word for a type, to build other names from."""
    domains, target = uncurry(type_)
    return "_to_".join(uncurry(part)[1].name.strip("%") for part in (*domains, target))


def flex(name: str, arguments: Iterable[Term] = ()) -> Flex:
    return Flex(name, make_arguments((argument, U) for argument in arguments))


def arguments_of(variable: Flex) -> list[Term]:
    return [argument for argument, _ in argument_list(variable.arguments)]


def pattern_arguments(variable: Flex) -> list[Bound]:
    """Those that are bound variables, which for a pattern is all of them."""
    return [argument for argument in arguments_of(variable) if isinstance(argument, Bound)]


def is_pattern(variable: Flex) -> bool:
    """Whether it is applied to distinct λ-bound variables."""
    arguments = arguments_of(variable)
    return len(set(arguments)) == len(arguments) and all(isinstance(x, Bound) for x in arguments)


def split_binders(term: Term) -> tuple[list[Term], Term]:
    """λx₁. … λxₙ. M as ([x₁, …, xₙ], M)."""
    binders: list[Term] = []
    while isinstance(term, Lam):
        binders.append(term.variable)
        term = term.body
    return binders, term


def closure(scope: Sequence[tuple[Bound | Parameter, Type]], body: Term) -> Term:
    """λx₁. … λxₙ. M, where M has no other bound variable free."""
    for variable, type_ in reversed(scope):
        body = Lam(cast("Bound", variable), U, type_, body)
    return substitute(body, {}, 0)


def closure_type(scope: Iterable[tuple[Term, Type]], body: Type) -> Type:
    return curry([type_ for _, type_ in scope], U, body)


def binders_in(scope: Mapping[Bound, Type], *terms: Term) -> list[tuple[Bound, Type]]:
    """The part of the scope that the terms mention."""
    present = set(parts(terms))
    return [(x, type_) for x, type_ in scope.items() if x in present]


def applied(function: Term, scope: Sequence[tuple[Parameter, Type]]) -> Term:
    """The inverse of `closure`."""
    parameters: dict[Term, Term] = {}
    for parameter, _ in scope:
        assert isinstance(function, Lam)
        parameters[function.variable], function = parameter, function.body
    return substitute(function, parameters, 0)


def with_flexes(term: Term, change: Callable[[Flex, dict[Bound, Type]], Term]) -> Term:
    """With each variable changed that is in no other's arguments, given the binders around it."""

    def visit(part: Term, scope: dict[Bound, Type]) -> Recursive[Term]:
        if isinstance(part, Lam):
            body = yield visit(part.body, scope | {part.variable: part.domain})
            return Lam(part.variable, part.label, part.domain, body)
        if isinstance(part, Flex):
            return change(part, scope)
        head, arguments = spine(part)
        return apply(head, (yield from collect(visit(argument, scope) for argument in arguments)))

    return run(visit(term, {}))


def replaced_by_variable(
    term: Flex, scope: Mapping[Bound, Type], target: Type, new_variable: Callable[[Type], str]
) -> tuple[Flex, Equal]:
    """A pattern for the place of a term such as `F V`, and the equation that gives its value."""
    used = binders_in(scope, term)
    type_ = closure_type(used, target)
    pattern = flex(new_variable(type_), (x for x, _ in used))
    return pattern, Equal(closure(used, pattern), closure(used, term), type_)


def rebuilt(value: T, change: Callable[[Node], Node]) -> T:
    """A copy of a tree in which each node has passed through `change`, children first."""
    done: dict[Node, Node] = {}

    def visit(part: object) -> Recursive[object]:
        if not isinstance(part, Node):
            return part
        if part not in done:
            fields = yield from collect(map(visit, part.fields))
            done[part] = change(type(part)(*fields))
        return done[part]

    return cast("T", run(visit(value)))


def canonical(
    term: Term,
    type_: Type,
    type_of: Callable[[Head], Type],
    variables: Container[str],
    values: Mapping[str, Term] | None = None,
) -> Term:
    """The form that a clause holds, of a simply typed term with the `values` put in.

    Parameters whose names are among the `variables` are variables of the clause.
    """
    if values is not None:
        plain = {Parameter(name): as_applications(value) for name, value in values.items()}
        term = substitute(as_applications(term), plain, 0)  # type: ignore[arg-type]
    return embed(run(_with_variables(normalize(type_of, term, type_), variables)))


def as_applications(term: Term) -> Term:
    """With each variable of the clause as a parameter that is applied to its arguments."""
    return rebuilt(term, _as_application)


def _as_application(node: Node) -> Node:
    return (
        apply(Parameter(str(node.name)), arguments_of(node), U) if isinstance(node, Flex) else node
    )


def _with_variables(term: Term, variables: Container[str]) -> Recursive[Term]:
    if isinstance(term, Lam):
        return Lam(term.variable, U, term.domain, (yield _with_variables(term.body, variables)))
    head, written = spine(term)
    arguments = yield from collect(_with_variables(argument, variables) for argument in written)
    if not (isinstance(head, Parameter) and head.name in variables):
        return apply(head, arguments)
    short = yield from collect(map(_eta_short, arguments))
    return flex(head.name, short)


def _eta_short(term: Term) -> Recursive[Term]:
    """The variable of which the term is the η-expansion, or else the term itself."""
    binders, body = split_binders(term)
    head, arguments = spine(body)
    if (
        isinstance(head, Bound | Parameter)
        and head not in binders
        and len(arguments) == len(binders)
    ):
        short = yield from collect(map(_eta_short, arguments))
        return head if short == binders else term
    return term


def terms_of(goal: Goal | Clause) -> Iterator[Term]:
    """Every term in a goal or clause, from left to right."""
    if isinstance(goal, Clause):
        yield from goal.head.arguments
    for inner in subgoals(goal.body if isinstance(goal, Clause) else goal):
        match inner:
            case Call(_, arguments) | Assume(Clause(head=Call(_, arguments))):
                yield from arguments
            case Equal(left, right):
                yield from (left, right)


def leaves(term: Term) -> Iterator[Term]:
    """The heads and variables of a term, those in the arguments of variables included."""
    pending = [occurrences(term)]
    while pending:
        if (leaf := next(pending[-1], None)) is None:
            pending.pop()
            continue
        yield leaf
        if isinstance(leaf, Flex):
            pending += map(occurrences, reversed(arguments_of(leaf)))


def names_of(terms: Iterable[Term]) -> list[str]:
    """The clause variables and parameters in some terms, in the order they first occur."""
    found = (part.name for part in parts(tuple(terms)) if isinstance(part, Flex | Parameter))
    return list(dict.fromkeys(name for name in found if name is not None))


def only_under_not(whole: Goal | Clause) -> set[str]:
    """The names that occur in just one `not G`. It denies that any value of them will do."""

    def uses(part: Goal | Clause) -> Counter[str]:
        return Counter(name for term in terms_of(part) for name in names_of([term]))

    goals = subgoals(whole.body if isinstance(whole, Clause) else whole)
    denials = [uses(goal) for goal in goals if isinstance(goal, Not)]
    overall = uses(whole) if denials else {}
    return {name for inside in denials for name in inside if inside[name] == overall[name]}


def forall_if_used(parameter: Parameter, type_: Type, goal: Goal) -> Goal:
    """Twelf would take a parameter that is not used for a hypothesis."""
    is_used = parameter.name in names_of(terms_of(goal))
    return Forall(parameter, type_, goal) if is_used else goal


def mapped(goal: Goal, change: Callable[[Goal], Goal]) -> Goal:
    """A copy in which each goal has passed through `change`, innermost first."""
    match goal:
        case And(goals) | Or(goals):
            goal = type(goal)(tuple(mapped(inner, change) for inner in goals))
        case Forall(parameter, type_, inner):
            goal = Forall(parameter, type_, mapped(inner, change))
        case Not(inner):
            goal = Not(mapped(inner, change))
        case Assume(clause, inner):
            goal = Assume(mapped_clause(clause, change), mapped(inner, change))
    return change(goal)


def mapped_clause(clause: Clause, change: Callable[[Goal], Goal]) -> Clause:
    """The head counts as a goal, and must remain a call."""
    head = change(clause.head)
    assert isinstance(head, Call)
    return replace(clause, head=head, body=mapped(clause.body, change))


def with_terms(clause: Clause, change: Callable[[Term], Term]) -> Clause:
    def change_terms(goal: Goal) -> Goal:
        match goal:
            case Call(predicate, arguments):
                return Call(predicate, tuple(map(change, arguments)))
            case Equal(left, right, type_):
                return Equal(change(left), change(right), type_)
        return goal

    return mapped_clause(clause, change_terms)


def called(goal: Goal) -> list[str]:
    return [inner.predicate for inner in subgoals(goal) if isinstance(inner, Call)]


def mentioned(predicate: Predicate) -> set[str]:
    """The predicates that its clauses call or assume."""
    goals = (goal for clause in predicate.clauses for goal in subgoals(clause.body))
    heads = (goal.clause.head if isinstance(goal, Assume) else goal for goal in goals)
    return {head.predicate for head in heads if isinstance(head, Call)}
