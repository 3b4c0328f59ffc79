"""Bounds on what a clause head matches, when it need not be a linear pattern."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from strictum.calculus.algebra import forms
from strictum.calculus.algebra.formulas import Listed, Outside
from strictum.calculus.algebra.space import Position, Space, Workspace
from strictum.calculus.functional.matching import match
from strictum.calculus.solving import Engine
from strictum.calculus.syntax.contexts import EMPTY, Context
from strictum.calculus.syntax.patterns import flexes, fully_applied, map_flexes
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import (
    Bound,
    Const,
    Flex,
    Head,
    Term,
    apply,
    argument_list,
    make_arguments,
)
from strictum.calculus.syntax.types import ONE, Atom, Type, U, curry, uncurry
from strictum.core.nodes import parts
from strictum.programs.terms import (
    canonical,
    closure,
    closure_type,
    is_pattern,
    names_of,
    pattern_arguments,
)

# No declared name is empty, so these clash with nothing.
GOAL, GOALS = Const(""), Atom("")


def goal_space(
    signature: Signature, types: Sequence[Type], engine: Engine, context: Context = EMPTY
) -> Space:
    """The space of the tuples of arguments, each written as `GOAL` applied to them."""
    extended = signature.extended([GOALS], {GOAL: curry(types, ONE, GOALS)})
    return Space(extended, context, GOALS, engine)


def any_goal(space: Space) -> Term:
    site = Position(GOALS, dict(iter(space.context)), 0)
    return apply(GOAL, map(site.any_term, uncurry(space.signature.constants[GOAL])[0]))


def unmatched_pieces(work: Workspace, heads: Listed) -> Iterator[tuple[Term, Term]]:
    """Exclusive patterns for the goals that no head matches, each with a head next to it."""
    return forms.remainder(forms.exclusive_workspace(work.space), any_goal(work.space), heads)


def unmatched(
    work: Workspace, heads: Listed, pieces: Mapping[Term, Term] | None = None
) -> list[Term]:
    """A minimal list of such patterns."""
    everything, pieces = any_goal(work.space), pieces or dict(unmatched_pieces(work, heads))
    widest = forms.minimal(work, list(pieces), Outside(heads), pieces)
    # Widening may have made a variable of GOAL itself.
    return [
        p for wide in widest for p in ([wide] if wide.size else work.intersect(everything, wide))
    ]


def _linear(head: Term, parameters: Iterable[Term], *, widen: bool) -> Term:
    """The head with fresh variables, which may use every parameter.

    A non-pattern `F M` becomes any term in the variables of M if `widen`, and else
    what it is for the functions F that ignore M.
    """
    scope = list(parameters)

    def fresh(variable: Flex) -> Flex:
        pairs = argument_list(variable.arguments)
        if widen and not is_pattern(variable):
            pairs = [(part, U) for part in parts(variable.arguments) if isinstance(part, Bound)]
        return Flex(None, make_arguments([*pairs, *((x, U) for x in scope)]))

    return fully_applied(map_flexes(head, fresh), scope)


def is_linear(head: Term) -> bool:
    """Whether it is a pattern in which no variable occurs twice."""
    variables = list(flexes(head))
    names = [variable.name for variable in variables if variable.name]
    return len(set(names)) == len(names) and all(map(is_pattern, variables))


def upper_bound(head: Term, parameters: Iterable[Term] = ()) -> Term:
    """A linear pattern that matches all that the head does."""
    return _linear(head, parameters, widen=True)


def lower_bound(
    head: Term, parameters: Iterable[Term], fixed: Container[str | None]
) -> Term | None:
    """A linear pattern that the head matches all of, whatever the `fixed` variables are."""
    uses = Counter(variable.name for variable in flexes(head) if variable.name)
    if any(count > 1 or name in fixed for name, count in uses.items()):
        return None
    return _linear(head, parameters, widen=False)


@dataclass(frozen=True)
class HeadMatcher:
    """Matches ground terms against the head as it was written."""

    space: Space
    head: Term
    variables: Mapping[str, Type]
    upper: Term

    def solve(self, term: Term) -> tuple[bool | None, dict[str, Term]]:
        """Whether the term matches (`None`: cannot tell), and the values that a match needs."""
        solutions = match(self.space.signature, self.space.context, term, self.upper)
        if solutions is None:
            return False, {}
        values: dict[str, Term] = {}
        others = []
        for variable, solution in zip(flexes(self.head), solutions, strict=True):
            types = {x: A for x, _, A in solution.hypotheses if isinstance(x, Bound)}
            if not is_pattern(variable):
                others.append((variable, list(types.items()), solution.subterm))
            elif variable.name:
                value = closure(
                    [(x, types[x]) for x in pattern_arguments(variable)], solution.subterm
                )
                if values.setdefault(variable.name, value) is not value:
                    return False, {}
        certain: bool | None = True
        for variable, scope, subterm in others:
            if not all(name in values for name in names_of([variable]) if name in self.variables):
                certain = None
                continue
            type_ = closure_type(scope, uncurry(self.variables[str(variable.name)])[1])
            expected = canonical(closure(scope, variable), type_, self._type_of, (), values)
            if expected is not closure(scope, subterm):
                return False, {}
        return certain, values

    def _type_of(self, head: Head) -> Type:
        constants = self.space.signature.constants
        type_ = constants[head] if isinstance(head, Const) else self.space.context.type_of(head)
        assert type_
        return type_
