"""The clauses of not_p: for each region of goals, every case that matches there fails."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from strictum.algebra.formulas import Both, Formula, Listed, Outside, evaluate
from strictum.algebra.index import Index
from strictum.algebra.space import Space, Workspace
from strictum.core.nodes import parts
from strictum.programs.heads import GOAL, any_goal, unmatched, upper_bound
from strictum.programs.model import TRUE, And, Assume, Call, Equal, Forall, Goal, Or
from strictum.programs.negation.cases import AllOf, AnyOf, Body, Case, Cases, Literal, literals
from strictum.programs.negation.helpers import Head, Helpers
from strictum.programs.negation.termination import may_loop
from strictum.programs.terms import (
    closure,
    is_pattern,
    mapped_clause,
    pattern_arguments,
)
from strictum.syntax.contexts import positions
from strictum.syntax.patterns import flexes
from strictum.syntax.terms import Bound, Flex, Lam, Parameter, Term, apply, spine
from strictum.syntax.types import Type, U, curry, uncurry

# Heads that overlap freely make exponentially many regions. Beyond this many for each
# case, the cases are negated one by one and the results conjoined.
_REGIONS_PER_CASE = 4


class Synthesis:
    """With `keep_hypotheses`, negated goals also run under the program's own hypotheses."""

    def __init__(self, helpers: Helpers, cases: Cases, keep_hypotheses: bool) -> None:
        self.helpers, self.draft, self.cases = helpers, helpers.draft, cases
        self.keep_hypotheses = keep_hypotheses
        self.calls_program = False
        self.may_loop = may_loop(cases.of)
        source = self.draft.program.predicates
        self.negated = {
            p: self.draft.predicate(f"not_{p.strip('%')}", source[p].types) for p in cases.of
        }
        for name, own in cases.of.items():
            self._define(self.negated[name], own)

    def _define(self, name: str, cases: Sequence[Case]) -> None:
        types = self.draft.predicates[name].types
        space = self.helpers.space(self.cases.markers, types, (case.head for case in cases))
        regions = _regions(space, cases)
        if regions is None:
            pieces = [
                self.draft.predicate(f"{self.draft.wanted[name]}_clause", types) for _ in cases
            ]
            for piece, case in zip(pieces, cases, strict=True):
                self._define(piece, [case])
            arguments = tuple(self.helpers.head(space, any_goal(space)).arguments)
            self.draft.add(name, arguments, And(tuple(Call(piece, arguments) for piece in pieces)))
            return
        for pattern, matching in regions:
            head = self.helpers.head(space, pattern)
            failures = (_Match(self, case, head).failure() for case in matching)
            self.draft.add(name, head.arguments, And((*head.conditions, *failures)))


def _always_succeeds(case: Case) -> bool:
    variables = [variable for variable in flexes(case.head) if variable.name]
    names = {variable.name for variable in variables} - case.known
    is_linear = len(names) == len(variables) and all(map(is_pattern, variables))
    return is_linear and _is_true(case.body)


def _is_true(body: Body) -> bool:
    return isinstance(body, AllOf) and all(map(_is_true, body.parts))


def _regions(space: Space, cases: Sequence[Case]) -> list[tuple[Term, list[Case]]] | None:
    """Patterns, each with the cases whose heads match all of it; the others match none of it."""
    work, heads = Workspace(space), [upper_bound(case.head) for case in cases]
    facts = [head for head, case in zip(heads, cases, strict=True) if _always_succeeds(case)]
    rules = [
        (head, case) for head, case in zip(heads, cases, strict=True) if not _always_succeeds(case)
    ]

    regions: list[tuple[Term, list[Case]]] = [(p, []) for p in unmatched(work, Listed(heads))]
    index, groups = Index([head for head, _ in rules]), 0
    for first, (head, case) in enumerate(rules):
        # The goals for which this is the first rule to match, split by each later one.
        rivals = list(positions(index.overlapping(head)))
        earlier = Listed([*facts, *(rules[at][0] for at in rivals if at < first)])
        split = [(evaluate(work, Both(Listed([head]), Outside(earlier))), [case])]
        for other, rival in (rules[at] for at in rivals if at > first):
            split = list(_split(work, split, Listed([other]), rival))
            if groups + len(split) > _REGIONS_PER_CASE * len(cases):
                return None
        groups += len(split)
        regions += ((pattern, matching) for patterns, matching in split for pattern in patterns)
    return regions


def _split(
    work: Workspace, groups: list[tuple[list[Term], list[Case]]], head: Formula, case: Case
) -> Iterator[tuple[list[Term], list[Case]]]:
    for patterns, matching in groups:
        if inside := evaluate(work, Both(Listed(patterns), head)):
            yield inside, [*matching, case]
        if outside := evaluate(work, Both(Listed(patterns), Outside(head))):
            yield outside, matching


class _Match:
    """One case laid over a head that is an instance of the case's upper bound."""

    def __init__(self, synthesis: Synthesis, case: Case, head: Head) -> None:
        self.synthesis, self.case, self.draft = synthesis, case, synthesis.draft
        self.values: dict[str, Term] = {}
        compared = []
        for variable, scope, term in list(self._overlay(head)):
            name = str(variable.name)
            if is_pattern(variable) and name not in self.values and name not in case.known:
                self.values[name] = closure(
                    [(x, scope[x]) for x in pattern_arguments(variable)], term
                )
            else:
                present = set(parts((variable, term)))
                compared.append(
                    (variable, [pair for pair in scope.items() if pair[0] in present], term)
                )
        self.equations = []
        for variable, scope_used, term in compared:
            type_ = curry([A for _, A in scope_used], U, uncurry(case.types[str(variable.name)])[1])
            required = self._term(closure(scope_used, variable), type_)
            self.equations.append(Equal(required, closure(scope_used, term), type_))

    def _overlay(self, head: Head) -> Iterator[tuple[Flex, dict[Bound, Type], Term]]:
        """Each variable of the case, with its scope and what the head has in its place.

        Over `lam (x\\ app (F x) G)`, the case `lam (x\\ E x)` gives E, x, and `app (F x) G`.
        The head is an instance of the case, so both are rigid wherever the case is.
        """
        pending: list[tuple[Term, Any, dict[Bound, Type]]] = [
            (self.case.head, apply(GOAL, head.arguments), {})
        ]
        while pending:
            general, special, scope = pending.pop()
            if isinstance(general, Lam):
                pending.append(
                    (general.body, special.body, scope | {general.variable: general.domain})
                )
            elif not isinstance(general, Flex):
                (first, arguments), others = spine(general), spine(special)[1]
                if (about := self.case.about) and first is about.marker.stand_in:
                    others, extra = head.marked[special.name]
                    self.values[about.parameter.name] = special
                    self.values |= zip(about.captured, map(self.draft.value, extra), strict=True)
                pending += reversed(
                    [(*pair, scope) for pair in zip(arguments, others, strict=True)]
                )
            elif general.name:
                yield general, scope, special

    def _term(self, term: Term, type_: Type) -> Term:
        return self.draft.instantiate(
            term, type_, self.values, self.case.types, self.case.variables
        )

    def _instance(self, goal: Goal) -> Goal:
        """An atomic goal of the case, with the values that the head gives to its variables."""
        match goal:
            case Call(predicate, arguments):
                types = self.draft.program.predicates[predicate].types
                return Call(predicate, tuple(map(self._term, arguments, types)))
            case Equal(left, right, type_):
                return Equal(self._term(left, type_), self._term(right, type_), type_)
        return goal

    def failure(self) -> Goal:
        """The goal that says that the case does not succeed."""
        return self._one_fails([*self.equations, self.case.body])

    def _one_fails(self, parts: Sequence[Body | Equal]) -> Goal:
        """A part that may loop is only negated where the program would have reached it."""
        options = []
        for at, part in enumerate(parts):
            earlier = parts[:at] if self._may_loop(part) else ()
            options.append(And((*map(self._holds, earlier), self._fails(part))))
        return Or(tuple(options))

    def _fails(self, body: Body | Equal) -> Goal:
        match body:
            case Equal(left, right, type_):
                return self.synthesis.helpers.differ(left, right, type_)
            case AnyOf(parts):
                return And(tuple(map(self._fails, parts)))
            case AllOf(parts):
                return self._one_fails(parts)
        match goal := self._instance(body.atom):
            case Equal():
                goal = self._fails(goal)
            case Call(predicate, arguments):
                goal = Call(self.synthesis.negated[predicate], arguments)
        if self.synthesis.keep_hypotheses:
            goal = self._under_hypotheses(body, goal)
        for new in reversed(body.introductions):
            captured = zip(new.captured, new.marker.extra, strict=True)
            extra = [self._term(Parameter(name), type_) for name, type_ in captured]
            goal = self.draft.assume(new.marker, new.parameter, extra, goal)
        for new in reversed(body.introductions):
            goal = self.synthesis.helpers.forall(new.parameter, new.marker.type, goal)
        return goal

    def _may_loop(self, body: Body | Equal) -> bool:
        atoms = () if isinstance(body, Equal) else (literal.atom for literal in literals(body))
        return any(
            isinstance(atom, Call) and atom.predicate in self.synthesis.may_loop for atom in atoms
        )

    def _holds(self, body: Body | Equal) -> Goal:
        if isinstance(body, AllOf | AnyOf):
            return (And if isinstance(body, AllOf) else Or)(tuple(map(self._holds, body.parts)))
        if isinstance(body, Equal):
            return TRUE if body.left is body.right else body
        self.synthesis.calls_program |= isinstance(body.atom, Call)
        goal = self._under_hypotheses(body, self._instance(body.atom))
        for new in reversed(body.introductions):
            goal = Forall(new.parameter, new.marker.type, goal)
        return goal

    def _under_hypotheses(self, literal: Literal, goal: Goal) -> Goal:
        for hypothesis in reversed(literal.hypotheses):
            goal = Assume(mapped_clause(hypothesis, self._instance), goal)
        return goal
