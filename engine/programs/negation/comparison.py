"""What follows if two cases hold of the same inputs. An equation that is too hard is unused."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations, product
from typing import NamedTuple

from toolz import groupby

from strictum.calculus.syntax.terms import Bound, Flex, Lam, Term, spine
from strictum.calculus.syntax.types import Type
from strictum.core.budget import spend
from strictum.core.nodes import Node, parts
from strictum.programs.negation.bodies import Mode
from strictum.programs.negation.cases import Cases
from strictum.programs.negation.draft import Marker
from strictum.programs.terms import closure, is_pattern, names_of, pattern_arguments, rebuilt


class Typed(NamedTuple):
    term: Term
    type: Type


class Premise(NamedTuple):
    """Each term is abstracted over the parameters. An equation has no `predicate`."""

    predicate: str | None
    markers: tuple[Marker, ...]
    captured: list[Typed]
    arguments: list[Typed]


class Copy(NamedTuple):
    """A case with new variables."""

    arguments: list[Typed]
    premises: list[Premise]
    stand_ins: dict[Node, Node]  # For the parameter that a hypothesis is about.


class Comparison:
    """`_forms` has each term with all the values put in that have been found."""

    def __init__(self, cases: Cases, is_unique: Callable[[Mode], bool]) -> None:
        self._cases, self._draft, self._is_unique = cases, cases.draft, is_unique
        self._forms: dict[Typed, Term] = {}

    def agree(self, mode: Mode, one: Copy, other: Copy) -> bool:
        outputs = [mode.sought(copy.arguments) for copy in (one, other)]
        return self.clash(mode, one, other, lambda: all(map(self._same, *outputs)))

    def clash(
        self, mode: Mode, one: Copy, other: Copy, or_else: Callable[[], bool] = lambda: False
    ) -> bool:
        """Whether they cannot hold of the same inputs, `or_else` comes true on the way."""
        heads = list(zip(one.arguments, other.arguments, strict=True))
        premises = [*one.premises, *other.premises]
        terms = (each for premise in premises for each in (*premise.captured, *premise.arguments))
        self._forms = {each: each.term for each in (*one.arguments, *other.arguments, *terms)}
        alike = groupby(lambda premise: (premise.predicate, premise.markers), premises).values()
        pairs = [pair for group in alike if group[0].predicate for pair in combinations(group, 2)]
        equations = [*mode.given(heads)]
        equations += ((p.arguments[0], p.arguments[1]) for p in premises if not p.predicate)
        while self._solve(equations):
            if or_else():
                return True
            equations = [pair for pair in equations if not self._same(*pair)]
            implied = (pair for two in pairs for pair in self._implied(*two))
            if not (new := [pair for pair in implied if pair not in equations]):
                return self._no_heads_fit(premises, one.stand_ins | other.stand_ins)
            equations += new
        return True

    def _no_heads_fit(self, premises: Sequence[Premise], stand_ins: Mapping[Node, Node]) -> bool:
        """As for `step (lam F) _`, or for `value M` together with `step M _`."""
        shapes: dict[Term, list[Term]] = {}
        for premise in (
            premise for premise in premises if premise.predicate and not premise.markers
        ):
            given = [
                rebuilt(self._forms[M], lambda n: stand_ins.get(n, n)) for M in premise.arguments
            ]
            heads = (case.arguments for case in self._cases.in_some_mode(str(premise.predicate)))
            if not (fitting := [head for head in heads if not any(map(is_clash, given, head))]):
                return True
            for at, argument in enumerate(self._forms[M] for M in premise.arguments):
                own = [head[at] for head in fitting]
                if all(is_clash(*pair) for pair in product(own, shapes.setdefault(argument, own))):
                    return True
        return False

    def _same(self, left: Typed, right: Typed) -> bool:
        return self._forms[left] is self._forms[right]

    def _implied(self, one: Premise, other: Premise) -> list[tuple[Typed, Typed]]:
        pairs = list(zip(one.arguments, other.arguments, strict=True))
        mode = Mode(str(one.predicate), tuple(at for at, p in enumerate(pairs) if self._same(*p)))
        is_alike = all(map(self._same, one.captured, other.captured))
        sought = list(mode.sought(pairs))
        return sought if sought and is_alike and self._is_unique(mode) else []

    def _solve(self, equations: Sequence[tuple[Typed, Typed]]) -> bool:
        """False if they have no solution."""
        while True:
            spend()
            values, used = dict[str, Term](), set[str]()
            for left, right in equations:
                for found in _differences(self._forms[left], self._forms[right]):
                    if found is None:
                        return False
                    names = set(names_of([found.value]))
                    if found.name not in {*names, *used, *values} and names.isdisjoint(values):
                        values[found.name] = found.value
                        used |= names
            if not values:
                return True
            self._put_in(values)

    def _put_in(self, values: Mapping[str, Term]) -> None:
        for each, form in self._forms.items():
            if not values.keys().isdisjoint(names_of([form])):
                self._forms[each] = self._draft.instantiate(form, each.type, values, {})


class _Value(NamedTuple):
    name: str
    value: Term


def is_clash(left: Term, right: Term) -> bool:
    return None in _differences(left, right)


def _differences(left: Term, right: Term) -> Iterator[_Value | None]:
    """Values that variables must have for two terms to be equal, and `None` for a clash."""
    pending: list[tuple[Term, Term, dict[Bound, Type]]] = [(left, right, {})]
    while pending:
        left, right, scope = pending.pop()
        if left is right:
            continue
        if isinstance(left, Lam) and isinstance(right, Lam):
            pending.append((left.body, right.body, scope | {left.variable: left.domain}))
        elif isinstance(left, Flex) or isinstance(right, Flex):
            for variable, term in (left, right), (right, left):
                if isinstance(variable, Flex) and is_pattern(variable):
                    arguments = pattern_arguments(variable)
                    if (scope.keys() - arguments).isdisjoint(parts(term)):
                        value = closure([(x, scope[x]) for x in arguments], term)
                        yield _Value(str(variable.name), value)
        elif spine(left)[0] is not spine(right)[0]:
            yield None
        else:
            pending += (
                (*pair, scope) for pair in zip(spine(left)[1], spine(right)[1], strict=True)
            )
