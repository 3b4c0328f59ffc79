"""The flow of data through a clause, from its ground inputs, from left to right."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from strictum.calculus.syntax.patterns import flexes
from strictum.calculus.syntax.terms import Bound, Flex, Term
from strictum.calculus.syntax.types import Type
from strictum.core.budget import spend
from strictum.programs.model import Call, Equal
from strictum.programs.negation.bodies import (
    AllOf,
    AnyOf,
    Body,
    Literal,
    Mode,
    NoneOf,
    Output,
    literals,
    names_in,
)
from strictum.programs.negation.origins import Origin
from strictum.programs.terms import (
    is_pattern,
    names_of,
    replaced_by_variable,
    terms_of,
    with_flexes,
)


class GuessError(Exception):
    """The clause is not well moded: nothing gives `variable` the value that `goal` needs."""

    def __init__(self, goal: Call | Equal, variable: str) -> None:
        self.goal, self.variable = goal, variable


class Schedule(NamedTuple):
    """One way through a clause. Each step is a test on known variables, or has outputs."""

    arguments: tuple[Term, ...]
    steps: tuple[Body, ...]


class _Waiting(NamedTuple):
    equation: Equal
    source: Call | Equal
    since: int  # The number of steps before it.


@dataclass(frozen=True)
class _State:
    unknown: frozenset[str]
    steps: tuple[Body, ...] = ()
    waiting: tuple[_Waiting, ...] = ()

    def missing(self, terms: Iterable[Term]) -> list[str]:
        return [name for name in names_of(terms) if name in self.unknown]

    def found_in(self, terms: Iterable[Term]) -> set[str]:
        """The unknown variables that matching these terms gives values to."""
        matched = (variable for term in terms for variable in flexes(term) if is_pattern(variable))
        return {variable.name for variable in matched if variable.name in self.unknown}

    def oriented(self, equation: Equal) -> Equal | None:
        """With a known left side, if matching the right side against it gets anywhere."""
        for left, right in (equation.left, equation.right), (equation.right, equation.left):
            if not self.missing([left]) and (self.found_in([right]) or not self.missing([right])):
                return Equal(left, right, equation.type)
        return None


def schedules(
    origin: Origin,
    mode: Mode,
    head: Call,
    arguments: Sequence[Term],
    body: Body,
    own: Iterable[str],
) -> Iterator[Schedule]:
    """A disjunction that has unknown variables gives one schedule for each of its parts.

    `arguments` are those of the `head`, in the form in which they are matched.
    """
    start, inputs = _matched(origin, _State(frozenset(own)), mode.given(arguments), head)
    matched = dict(zip(mode.inputs, inputs, strict=True))
    arguments = tuple(matched.get(at, argument) for at, argument in enumerate(arguments))
    for state in _ways(origin, start, body, names_of(arguments)):
        if missing := state.missing(arguments):
            raise GuessError(head, missing[0])
        yield Schedule(arguments, state.steps)


def _ways(origin: Origin, start: _State, body: Body, later: Sequence[str]) -> Iterator[_State]:
    """`later` has the names that are used after the body."""
    pending: list[tuple[_State, list[Body]]] = [(start, [body])]
    while pending:
        spend()
        state, ahead = pending.pop()
        state = _woken(origin, state)
        match ahead:
            case []:
                for each in state.waiting:
                    raise GuessError(each.source, state.missing(terms_of(each.equation))[0])
                yield state
            case [AllOf(inner), *rest]:
                pending.append((state, [*inner, *rest]))
            case [test, *rest] if state.unknown.isdisjoint(names_in(test)):
                pending.append((replace(state, steps=(*state.steps, test)), rest))
            case [NoneOf() as denial, *rest]:
                waiting = names_of(M for each in state.waiting for M in terms_of(each.equation))
                test = _denied(origin, state, denial, [*later, *waiting, *names_in(*rest)])
                pending.append((replace(state, steps=(*state.steps, test)), rest))
            case [AnyOf(options), *rest]:
                pending += ((state, [option, *rest]) for option in reversed(options))
            case [Literal() as literal, *rest]:
                pending.append((_after(origin, state, literal), rest))


def _denied(origin: Origin, state: _State, denial: NoneOf, later: Sequence[str]) -> NoneOf:
    """It gives no values, so an unknown in it must be its own."""
    for literal in literals(denial):
        if shared := [
            name for name in names_in(literal) if name in state.unknown and name in later
        ]:
            raise GuessError(literal.atom, shared[0])
    ways = _ways(origin, _State(state.unknown), AnyOf(denial.parts), ())
    return NoneOf(tuple(AllOf(way.steps) for way in ways))


def _after(origin: Origin, state: _State, literal: Literal) -> _State:
    atom = literal.atom
    if isinstance(atom, Equal):
        left, right = (origin.output(literal, at) for at in range(2))
        waiting = _Waiting(Equal(left.pattern, right.pattern, left.type), atom, len(state.steps))
        return replace(state, waiting=(*state.waiting, waiting))
    if missing := state.missing(term for each in literal.hypotheses for term in terms_of(each)):
        raise GuessError(atom, missing[0])
    sought = (at for at, argument in enumerate(atom.arguments) if state.missing([argument]))
    return _with_outputs(
        origin, state, literal, [origin.output(literal, at) for at in sought], atom
    )


def _with_outputs(
    origin: Origin, state: _State, literal: Literal, outputs: list[Output], source: Call | Equal
) -> _State:
    literal = replace(literal, found=state.missing(terms_of(literal.atom)))
    state, patterns = _matched(origin, state, [output.pattern for output in outputs], source)
    outputs = [replace(o, pattern=pattern) for o, pattern in zip(outputs, patterns, strict=True)]
    return replace(state, steps=(*state.steps, replace(literal, outputs=outputs)))


def _woken(origin: Origin, state: _State) -> _State:
    """An equation is a step as soon as one of its sides is known."""
    while ready := next(((w, e) for w in state.waiting if (e := state.oriented(w.equation))), None):
        waiting, equation = ready
        state = replace(state, waiting=tuple(w for w in state.waiting if w is not waiting))
        right = Output(1, (), equation.right, equation.type)
        outputs = [right] if state.missing([equation.right]) else []
        literal = Literal((), (), equation, is_late=waiting.since < len(state.steps))
        state = _with_outputs(origin, state, literal, outputs, waiting.source)
    return state


def _matched(
    origin: Origin, state: _State, patterns: Sequence[Term], source: Call | Equal
) -> tuple[_State, list[Term]]:
    """After matching ground terms. A part such as `F V` that is still unknown then has to wait.

    A new variable takes its place, and an equation says what that must be.
    """
    state = replace(state, unknown=state.unknown - state.found_in(patterns))
    waiting = list(state.waiting)

    def postponed(variable: Flex, scope: dict[Bound, Type]) -> Term:
        if not state.missing([variable]):
            return variable
        target = origin.target_of(variable)
        pattern, equation = replaced_by_variable(variable, scope, target, origin.new_variable)
        waiting.append(_Waiting(equation, source, len(state.steps)))
        return pattern

    patterns = [with_flexes(pattern, postponed) for pattern in patterns]
    return replace(state, waiting=tuple(waiting)), patterns
