"""From patterns to clause heads, with the predicates that this needs: occurs and differ."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import product
from typing import Any

from strictum.algebra.space import Site, Space, Workspace, rewrite
from strictum.core.budget import spend
from strictum.core.errors import InputError
from strictum.core.nodes import parts
from strictum.core.recursion import Recursive, collect, run
from strictum.programs.heads import GOAL, goal_space
from strictum.programs.literals import literals_of, other, with_literals_in
from strictum.programs.model import FALSE, TRUE, And, Call, Forall, Goal, Less, Or
from strictum.programs.negation.draft import Draft, Marker
from strictum.programs.terms import flex, pattern_arguments, reachable, type_name
from strictum.solving import Engine
from strictum.syntax.substitution import substitute
from strictum.syntax.terms import (
    NO_ARGUMENTS,
    Argument,
    Bound,
    Const,
    Flex,
    Lam,
    Parameter,
    Term,
    apply,
    argument_list,
    make_arguments,
    spine,
)
from strictum.syntax.types import ONE, ZERO, Arrow, Atom, Type, U, curry, uncurry

# Parameters are told apart by the number of parameters before them. Until `cleanup`
# passes that number along, CURRENT_LEVEL holds its place.
LEVEL, FIRST_LEVEL, NEXT_LEVEL = Atom(" level"), Const(" first"), Const(" next")
LEVEL_CONSTANTS: dict[Const, Type] = {FIRST_LEVEL: LEVEL, NEXT_LEVEL: Arrow(LEVEL, ONE, LEVEL)}
CURRENT_LEVEL = Const(" current")

_LARGEST_UNROLLED = 20

Scope = Sequence[tuple[Bound, Type]]


@dataclass
class Head:
    """A pattern as a clause can say it: its arguments, and the goals that complete them.

    `marked` has, for each variable in the place of a stand-in, the stand-in's
    arguments and the variables for its marker's extra values.
    """

    arguments: list[Term] = field(default_factory=list)
    recognitions: list[Goal] = field(default_factory=list)
    occurrences: list[Goal] = field(default_factory=list)
    marked: dict[str | None, tuple[list[Term], list[str]]] = field(default_factory=dict)

    @property
    def conditions(self) -> list[Goal]:
        return [*self.recognitions, *self.occurrences]


def binder_types(types: Sequence[Type]) -> list[Type]:
    """The types of all the variables that terms of these types can bind."""
    arrows = (part for part in parts(tuple(types)) if isinstance(part, Arrow))
    return list(dict.fromkeys(arrow.domain for arrow in arrows if arrow.label == U))


class Helpers:
    """With `keep_labels`, heads keep their strict arguments and need no `occurs`."""

    def __init__(
        self, draft: Draft, engine: Engine, parameter_types: Sequence[Type], keep_labels: bool
    ) -> None:
        self.draft, self._engine, self._keep_labels = draft, engine, keep_labels
        self.defined: set[str] = set()
        self._pending: list[Callable[[], None]] = []
        self._applied = {
            A: draft.marker("head", A) for A in parameter_types if isinstance(A, Arrow)
        }
        self.numbered = {A: draft.marker("at_level", A, [LEVEL]) for A in parameter_types}
        self._others = {other(type_): type_ for type_ in draft.program.endless}
        self._parameter_types = parameter_types
        self._below = cache(self._types_below)
        self._occurs, self._differ = cache(self._new_occurs), cache(self._new_differ)

    def space(
        self, markers: Sequence[Marker], types: Sequence[Type], heads: Iterable[Term] = ()
    ) -> Space:
        stand_ins = {marker.stand_in: marker.type for marker in markers}
        program = self.draft.program
        signature = with_literals_in(program.signature, program.endless, heads).extended(
            [LEVEL], {**LEVEL_CONSTANTS, **stand_ins}
        )
        return goal_space(signature, types, self._engine)

    def _types_below(self, target: Atom) -> set[Atom]:
        """The types whose terms can be a part of one of this type."""
        heads = [(Parameter(""), type_) for type_ in self._parameter_types]

        def arguments(atom: Atom) -> list[Atom]:
            listed = self.draft.program.signature.heads(atom, heads)
            return [uncurry(domain)[1] for _, domains in listed for domain in domains]

        return set(reachable([target], arguments))

    def can_occur(self, variable: Type, target: Type) -> bool:
        """A clause variable takes no other argument, which in Twelf would change subordination."""
        return uncurry(variable)[1] in self._below(uncurry(target)[1])

    def finish(self) -> None:
        """Write the clauses of the helpers asked for so far, and of those that they ask for."""
        while self._pending:
            self._pending.pop(0)()

    def forall(self, parameter: Parameter, type_: Type, goal: Goal) -> Goal:
        """Introduce a parameter so that the helpers recognize it."""
        if type_ in self._applied:
            goal = self.draft.assume(self._applied[type_], parameter, [], goal)
        goal = self.draft.assume(self.numbered[type_], parameter, [CURRENT_LEVEL], goal)
        return Forall(parameter, type_, goal)

    def _opened(
        self, scope: Scope, goal: Callable[..., Goal], *terms: Term, marked: bool = True
    ) -> Goal:
        """A goal on terms from under binders, with a parameter for each binder."""
        parameters: dict[Term, Parameter] = {x: self.draft.parameter(A) for x, A in scope}
        result = goal(*(substitute(term, parameters, 0) for term in terms))
        for x, A in reversed(scope):
            result = (self.forall if marked else Forall)(parameters[x], A, result)
        return result

    def strictness(self, variable: Flex, scope: dict[Any, Type], target: Atom) -> list[Goal]:
        """The goals that say what the strict labels of a variable say."""
        pairs = argument_list(variable.arguments)
        plain = flex(str(variable.name), (x for x, _ in pairs))
        goals = []
        for strict in (x for x, label in pairs if label == ONE):
            predicate = self._occurs(scope[strict], target)
            others = [(x, scope[x]) for x in pattern_arguments(variable) if x is not strict]
            function = Lam(strict, U, scope[strict], plain)  # type: ignore[arg-type]
            goals.append(self._opened(others, lambda F, p=predicate: Call(p, (F,)), function))
        return goals

    def head(self, space: Space, pattern: Term) -> Head:
        head = Head()

        def name_variable(term: Term, site: Site) -> Term | None:
            if not isinstance(term, Flex):
                return None
            pairs = [
                (x, label)
                for x, label in argument_list(term.arguments)
                if label != ZERO and self.can_occur(site.scope[x], site.type)
            ]
            name = self.draft.variable(curry([site.scope[x] for x, _ in pairs], U, site.type))
            if self._keep_labels:
                return Flex(name, make_arguments(pairs))
            head.occurrences += self.strictness(
                Flex(name, make_arguments(pairs)), site.scope, site.type
            )
            return flex(name, (x for x, _ in pairs))

        def recognize(term: Term, scope: dict[Bound, Type]) -> Recursive[Term]:
            if isinstance(term, Lam):
                scope[term.variable] = term.domain
                body = yield recognize(term.body, scope)
                return Lam(term.variable, U, scope.pop(term.variable), body)
            first, written = spine(term)
            if isinstance(first, Const) and (endless := self._others.get(first)):
                unlisted = self.draft.value(self.draft.variable(endless))
                listed = literals_of(space.signature, endless)
                head.occurrences += (self.differ(unlisted, literal, endless) for literal in listed)
                return unlisted
            arguments = yield from collect(recognize(argument, scope) for argument in written)
            if (marker := self.draft.markers.get(first)) is None:
                return apply(first, arguments)
            present = set(parts(tuple(arguments)))
            used = [(x, A) for x, A in scope.items() if x in present]
            name = self.draft.variable(curry([A for _, A in used], U, uncurry(marker.type)[1]))
            whole, extra = (
                flex(name, (x for x, _ in used)),
                list(map(self.draft.variable, marker.extra)),
            )
            head.marked[name] = (arguments, extra)
            terms = (whole, *arguments, *map(self.draft.value, extra))
            goal = self._opened(
                used, lambda *opened: Call(marker.predicate, opened), *terms, marked=False
            )
            head.recognitions.insert(0, goal)
            return whole

        head.arguments = spine(run(recognize(rewrite(space, pattern, name_variable), {})))[1]
        return head

    def _new(self, wanted: str, types: Sequence[Type], define: Callable[[str], None]) -> str:
        name = self.draft.predicate(wanted, types)
        self.defined.add(name)
        self._pending.append(lambda: define(name))
        return name

    def _new_occurs(self, variable: Type, target: Atom) -> str:
        """A clause for each case of λx. E x¹ by its head."""
        x, function = Bound(0), Arrow(variable, U, target)

        def define(name: str) -> None:
            space = self.space(list(self._applied.values()), [function])
            work, site = Workspace(space), Site(target, {x: variable}, 1)

            def goal(body: Term) -> Term:
                return apply(GOAL, [Lam(x, U, variable, body)])

            strict = goal(Flex(None, Argument(NO_ARGUMENTS, x, ONE)))
            for first, domains in space.signature.heads(target, [(x, variable)]):
                for case in work.intersect(strict, goal(apply(first, map(site.any_term, domains)))):
                    head = self.head(space, case)
                    self.draft.add(name, head.arguments, And(tuple(head.conditions)))

        same = variable is target
        return self._new(
            f"occurs_{'' if same else type_name(variable) + '_'}in_{type_name(target)}",
            [function],
            define,
        )

    def differ(self, left: Term, right: Term, type_: Type) -> Goal:
        """The goal that two ground terms are not equal."""
        if left is right:
            return FALSE
        (head, mine), (rival, theirs) = spine(left), spine(right)
        if isinstance(head, Const) and isinstance(rival, Const):
            if head is not rival:
                return TRUE
            if left.size < _LARGEST_UNROLLED:
                domains, _ = uncurry(self.draft.program.signature.constants[head])
                return Or(tuple(map(self.differ, mine, theirs, domains)))
        scope = []
        while isinstance(left, Lam) and isinstance(right, Lam) and isinstance(type_, Arrow):
            scope.append((left.variable, left.domain))
            left, right, type_ = left.body, right.body, type_.codomain
        predicate = self._differ(uncurry(type_)[1])
        return self._opened(scope, lambda *terms: Call(predicate, terms), left, right)

    def _new_differ(self, target: Atom) -> str:
        """Two terms differ in their heads, or else in an argument."""
        if target in self.draft.program.endless:
            return self._new(f"{target.name}_neq", [target, target], self._compare)

        def define(name: str) -> None:
            space = self.space(list(self.numbered.values()), [target, target])
            work, site = Workspace(space), Site(target, {}, 0)
            shapes = [
                (apply(first, map(site.any_term, domains)), domains)
                for first, domains in space.signature.heads(target)
            ]
            for (left, domains), (right, _) in product(shapes, shapes):
                spend()
                if work.smallest(pattern := apply(GOAL, [left, right])):
                    head = self.head(space, pattern)
                    body = self._inner_difference(head, domains) if left is right else TRUE
                    self.draft.add(name, head.arguments, And((*head.conditions, body)))

        return self._new(f"{type_name(target).strip()}_neq", [target, target], define)

    def _compare(self, name: str) -> None:
        type_ = uncurry(self.draft.predicates[name].types[0])[1]
        if type_.name not in ("int", "string"):
            raise InputError(
                f"cannot negate: terms of the unknown type {type_.name} would have to be "
                "told apart; call the predicate at a known type, and negate the caller"
            )
        if any(uncurry(parameter)[1] is type_ for parameter in self._parameter_types):
            raise InputError(
                f"cannot negate: a bound variable of type {type_.name} cannot be compared"
            )
        left, right = (self.draft.value(self.draft.variable(type_)) for _ in range(2))
        self.draft.add(name, [left, right], Or((Less(left, right), Less(right, left))))

    def _inner_difference(self, head: Head, domains: list[Type]) -> Goal:
        sides = []
        for term in head.arguments:
            arguments, levels = (
                head.marked[term.name] if isinstance(term, Flex) else (spine(term)[1], [])
            )
            sides.append([*arguments, *map(self.draft.value, levels)])
        return Or(tuple(map(self.differ, *sides, [*domains, LEVEL])))
