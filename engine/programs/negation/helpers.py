"""From patterns to clause heads, with the predicates that say what a pattern cannot."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from strictum.calculus.algebra.forms import disjoint
from strictum.calculus.algebra.space import Position, Space, Workspace, rewrite
from strictum.calculus.solving import Engine
from strictum.calculus.syntax.terms import (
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
    substitute,
)
from strictum.calculus.syntax.types import ONE, ZERO, Arrow, Atom, Type, U, curry, uncurry
from strictum.core.recursion import Recursive, collect, run
from strictum.programs.arithmetic import BuiltIn
from strictum.programs.heads import GOAL, goal_space
from strictum.programs.literals import grouped, has_literals, literals_of, others, with_literals_in
from strictum.programs.model import And, Call, Forall, Goal, Or
from strictum.programs.negation.draft import CURRENT_LEVEL, LEVEL, Draft, Marker
from strictum.programs.terms import binders_in, closure_type, flex, pattern_arguments, type_name

_MANY, _FEWEST_HEADS, _DEEPEST = 24, 6, 4


class Factored(NamedTuple):
    """The `pattern` has a variable at the end of the `path`, which must be one of the `parts`."""

    pattern: Term
    path: tuple[int, ...]
    parts: tuple[Term, ...]


def factored(
    patterns: Sequence[Term], is_plain: Callable[[Term], bool]
) -> tuple[list[Term], list[Factored]]:
    """Those that stay as they are, and the others. A path only passes heads that are plain."""
    groups: dict[tuple[Term, tuple[int, ...]], dict[Term, Term]] = defaultdict(dict)
    for pattern in patterns if len(patterns) > _MANY else ():
        for context, path, part in _places(pattern, is_plain, _DEEPEST):
            groups[context, path][pattern] = part
    left, found = dict.fromkeys(patterns), []
    for (context, path), group in sorted(groups.items(), key=lambda entry: -len(entry[1])):
        members = {pattern: part for pattern, part in group.items() if pattern in left}
        if path and len({spine(part)[0] for part in members.values()}) >= _FEWEST_HEADS:
            found.append(Factored(context, path, tuple(members.values())))
            left = {pattern: None for pattern in left if pattern not in members}
    return list(left), found


def _places(
    term: Term, is_plain: Callable[[Term], bool], depth: int
) -> Iterator[tuple[Term, tuple[int, ...], Term]]:
    """Each part that starts with a constant and stands under no λ, with the rest of the term."""
    head, arguments = spine(term)
    if isinstance(head, Const):
        yield Flex(None, NO_ARGUMENTS), (), term
        for at, argument in enumerate(arguments if depth and is_plain(head) else ()):
            for context, path, part in _places(argument, is_plain, depth - 1):
                yield (
                    apply(head, [*arguments[:at], context, *arguments[at + 1 :]]),
                    (at, *path),
                    part,
                )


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


class Helpers:
    """With `keep_labels`, heads keep their strict arguments and need no `occurs`.

    If they are `exclusive`, the clauses of a new predicate never hold of the same goal.
    """

    def __init__(self, draft: Draft, engine: Engine, *, keep_labels: bool, exclusive: bool) -> None:
        self.draft, self._engine, self._keep_labels = draft, engine, keep_labels
        self.exclusive, types = exclusive, draft.binders.types
        self._applied = {A: draft.marker("head", A) for A in types if isinstance(A, Arrow)}
        self.numbered = {A: draft.marker("at_level", A, [LEVEL]) for A in types}
        self._shapes: dict[frozenset[Term], str] = {}
        self._others = others(draft.program.endless)
        self._occurs, self.unequal = cache(self._new_occurs), cache(self._new_unequal)

    def space(
        self, markers: Sequence[Marker], types: Sequence[Type], heads: Iterable[Term] = ()
    ) -> Space:
        stand_ins = {marker.stand_in: marker.type for marker in markers}
        program = self.draft.program
        signature = with_literals_in(program.signature, program.endless, heads).extended(
            self.draft.types, {**self.draft.constants, **stand_ins}
        )
        return goal_space(signature, types, self._engine)

    def forall(self, parameter: Parameter, type_: Type, goal: Goal) -> Goal:
        """Introduce a parameter so that the helpers recognize it."""
        if type_ in self._applied:
            goal = self.draft.assume(self._applied[type_], parameter, [], goal)
        goal = self.draft.assume(self.numbered[type_], parameter, [CURRENT_LEVEL], goal)
        return Forall(parameter, type_, goal)

    def opened(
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
            rest = [(x, scope[x]) for x in pattern_arguments(variable) if x is not strict]
            function = Lam(strict, U, scope[strict], plain)  # type: ignore[arg-type]
            goals.append(self.opened(rest, lambda F, p=predicate: Call(p, (F,)), function))
        return goals

    def heads(self, space: Space, patterns: Sequence[Term]) -> list[Head]:
        fewer = grouped(patterns, space.signature, self.draft.program.endless)
        if self._keep_labels or has_literals(space.signature, patterns):
            return [self.head(space, pattern, literals) for pattern, literals in fewer.items()]
        single, groups = factored(list(fewer), lambda head: head not in self.draft.markers)
        heads = [self.head(space, pattern) for pattern in single]
        for pattern, path, parts in groups:
            heads.append(head := self.head(space, pattern))
            variable = apply(GOAL, head.arguments)
            for at in path:
                variable = spine(variable)[1][at]
            head.recognitions.append(Call(self._one_of(space, parts), (variable,)))
        return heads

    def _one_of(self, space: Space, patterns: Sequence[Term]) -> str:
        first = spine(patterns[0])[0]
        assert isinstance(first, Const)
        type_ = uncurry(self.draft.type_of(first))[1]

        def define(name: str) -> None:
            inner = goal_space(space.signature, [type_], self._engine)
            for head in (self.head(inner, apply(GOAL, [pattern])) for pattern in patterns):
                self.draft.add(name, head.arguments, And(tuple(head.conditions)))

        if (key := frozenset(patterns)) not in self._shapes:
            self._shapes[key] = self.draft.helper(f"{type_name(type_)}_shape", [type_], define)
        return self._shapes[key]

    def head(self, space: Space, pattern: Term, allowed: Container[Const] = ()) -> Head:
        """Where it has an unlisted term, the `allowed` literals will do as well."""
        head = Head()

        def name_variable(term: Term, site: Position) -> Term | None:
            if not isinstance(term, Flex):
                return None
            pairs = [
                (x, label)
                for x, label in argument_list(term.arguments)
                if label != ZERO and self.draft.binders.can_occur(site.scope[x], site.type)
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
                unlisted = self.draft.fresh(endless)
                listed = [c for c in literals_of(space.signature, endless) if c not in allowed]
                head.occurrences += (Call(self.unequal(endless), (unlisted, c)) for c in listed)
                return unlisted
            arguments = yield from collect(recognize(argument, scope) for argument in written)
            if (marker := self.draft.markers.get(first)) is None:
                return apply(first, arguments)
            used = binders_in(scope, *arguments)
            name = self.draft.variable(closure_type(used, uncurry(marker.type)[1]))
            whole, extra = (
                flex(name, (x for x, _ in used)),
                list(map(self.draft.variable, marker.extra)),
            )
            head.marked[name] = (arguments, extra)
            terms = (whole, *arguments, *map(self.draft.value, extra))
            goal = self.opened(
                used, lambda *opened: Call(marker.predicate, opened), *terms, marked=False
            )
            head.recognitions.insert(0, goal)
            return whole

        head.arguments = spine(run(recognize(rewrite(space, pattern, name_variable), {})))[1]
        return head

    def generic(
        self, wanted: str, types: Sequence[Type], define: Callable[[str], None], outputs: int = 0
    ) -> str:
        self.draft.generic.add(name := self.draft.helper(wanted, types, define, outputs))
        return name

    def _new_occurs(self, variable: Type, target: Atom) -> str:
        """A clause for each case of λx. E x¹ by its head."""
        x, function = Bound(0), Arrow(variable, U, target)

        def define(name: str) -> None:
            # A constructor counts also if only a parameter can be its argument.
            space = self.space(list((self.numbered | self._applied).values()), [function])
            work, site = Workspace(space), Position(target, {x: variable}, 1)

            def goal(body: Term) -> Term:
                return apply(GOAL, [Lam(x, U, variable, body)])

            strict = goal(Flex(None, Argument(NO_ARGUMENTS, x, ONE)))
            for first, domains in space.signature.heads(target, [(x, variable)]):
                shape = goal(apply(first, map(site.any_term, domains)))
                cases = list(work.intersect(strict, shape))
                for case in disjoint(space, cases) if self.exclusive else cases:
                    head = self.head(space, case)
                    self.draft.add(name, head.arguments, And(tuple(head.conditions)))

        same = variable is target
        return self.generic(
            f"occurs_{'' if same else type_name(variable) + '_'}in_{type_name(target)}",
            [function],
            define,
        )

    def _new_unequal(self, type_: Atom) -> str:
        """For an endless type, by the built-in order."""

        def define(name: str) -> None:
            if type_.name not in ("int", "string"):
                raise self.draft.refusal(
                    f"terms of the unknown type {type_.name} would have to be told apart; "
                    "call the predicate at a known type, and negate the caller"
                )
            if any(uncurry(parameter)[1] is type_ for parameter in self.draft.binders.types):
                raise self.draft.refusal(
                    f"a bound variable of type {type_.name} cannot be compared"
                )
            left, right = self.draft.fresh(type_), self.draft.fresh(type_)
            less = BuiltIn("<").name(self.draft.program.names)
            self.draft.add(
                name, [left, right], Or((Call(less, (left, right)), Call(less, (right, left))))
            )

        return self.generic(f"{type_.name}_neq", [type_, type_], define)
