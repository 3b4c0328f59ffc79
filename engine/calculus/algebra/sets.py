"""The boolean algebra of section 8."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from strictum.calculus.algebra import forms, instances
from strictum.calculus.algebra.formulas import (
    Both,
    Formula,
    Listed,
    Outside,
    contains,
    either,
    evaluate,
    witness,
)
from strictum.calculus.algebra.space import Space, Workspace
from strictum.calculus.syntax.terms import Term
from strictum.core.budget import Budget, Meter
from strictum.core.display import Displayed
from strictum.core.errors import InputError
from strictum.core.recursion import Recursive, run

T = TypeVar("T")

# Operands with more operators than this on both sides are worked out before they are
# combined, so that using a set twice in each round of a loop does not double the work.
_LARGEST_SHARED_FORMULA = 64


@dataclass(frozen=True, eq=False, repr=False)
class PatternSet(Displayed):
    """An immutable set of ground terms, given by finitely many patterns.

    `|`, `&`, `-` and `~` are lazy: patterns are only worked out when they are
    listed, and `==`, `<=`, `in` and `bool` stop at the first witness. Equality is
    by instances, so a set is not hashable.
    """

    _as_text = "strictum.calculus.notation.sets:show_set"

    _space: Space
    _formula: Formula
    _budget: Budget
    _read_instance: Callable[[str | Term], Term]
    _operators: int = 0
    _listing: tuple[Term, ...] | None = None

    def _metered(self, work: Callable[[Workspace], T]) -> T:
        with Meter(self._budget).running():
            return work(Workspace(self._space))

    def _listed(self, patterns: Sequence[Term]) -> PatternSet:
        return replace(self, _formula=Listed(patterns), _operators=0, _listing=tuple(patterns))

    def _combine(self, other: PatternSet, how: Callable[[Formula, Formula], Formula]) -> PatternSet:
        if not isinstance(other, PatternSet):
            return NotImplemented
        if not self._same_space(other):
            raise InputError("these sets differ in their signature, context or type")
        if min(self._operators, other._operators) > _LARGEST_SHARED_FORMULA:
            return self._listed(self.patterns)._combine(other._listed(other.patterns), how)
        operators = self._operators + other._operators + 1
        formula = how(self._formula, other._formula)
        return replace(self, _formula=formula, _operators=operators, _listing=None)

    def _same_space(self, other: PatternSet) -> bool:
        mine, theirs = self._space, other._space
        same_place = (mine.context, mine.type) == (theirs.context, theirs.type)
        return same_place and mine.signature.constants == theirs.signature.constants

    def __or__(self, other: PatternSet) -> PatternSet:
        return self._combine(other, either)

    def __and__(self, other: PatternSet) -> PatternSet:
        return self._combine(other, Both)

    def __sub__(self, other: PatternSet) -> PatternSet:
        return self._combine(other, lambda left, right: Both(left, Outside(right)))

    def __xor__(self, other: PatternSet) -> PatternSet:
        return (self - other) | (other - self)

    def __invert__(self) -> PatternSet:
        return replace(self, _formula=Outside(self._formula), _listing=None)

    def __bool__(self) -> bool:
        start, outside = self._space.everything, Outside(self._formula)
        return not self._metered(lambda work: contains(work, outside, start))

    def __le__(self, other: PatternSet) -> bool:
        return not self - other

    def __lt__(self, other: PatternSet) -> bool:
        return self <= other and not other <= self

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PatternSet) and self._same_space(other) and not self ^ other

    __hash__ = None  # type: ignore[assignment]

    def __contains__(self, term: str | Term) -> bool:
        space, instance = self._space, self._read_instance(term)
        where = (space.signature, space.context, space.type)

        def holds(formula: Formula) -> Recursive[bool]:
            match formula:
                case Outside(operand):
                    return not (yield holds(operand))
                case Both(left, right):
                    return bool((yield holds(left)) and (yield holds(right)))
            return any(space.engine.matches(*where, instance, p) for p in formula.members)

        return self._metered(lambda _: run(holds(self._formula)))

    @cached_property
    def patterns(self) -> tuple[Term, ...]:
        """None of them is empty, and none is subsumed by another."""
        if self._listing is not None:
            return self._listing
        return tuple(self._metered(lambda work: evaluate(work, self._formula)))

    def witness(self) -> Term | None:
        """A smallest instance, or `None` if the set is empty."""
        start, outside = self._space.everything, Outside(self._formula)
        return self._metered(lambda work: witness(work, start, outside))

    def disjoint(self) -> PatternSet:
        """The same set, by patterns of which no two share an instance."""
        return self._listed(self._metered(lambda _: forms.disjoint(self._space, self.patterns)))

    def minimal(self) -> PatternSet:
        """The same set, with patterns merged where one says the same, and none to spare."""
        return self._listed(
            self._metered(lambda w: forms.minimal(w, self.patterns, self._formula, {}))
        )

    def instances(self) -> Iterator[Term]:
        """Every instance once, smallest first."""
        found = instances.instances(self._space, self._metered(self._pieces))
        return Meter(self._budget).stream(found)

    def counts(self, largest: int) -> list[int]:
        """How many instances there are of each size from 0 to `largest`."""
        return self._metered(
            lambda work: instances.count_by_size(self._space, self._pieces(work), largest)
        )

    def _pieces(self, work: Workspace) -> Sequence[Term]:
        """Any list of patterns for this set in which no two share an instance.

        A difference is split directly. Listing its overlapping patterns first, and then parting
        them, can take a hundred times as long.
        """
        match self._formula:
            case Outside(Listed() as taken):
                return forms.difference(self._space, [self._space.everything], taken)
            case Both(whole, Outside(Listed() as taken)):
                return forms.difference(self._space, evaluate(work, whole), taken)
        return self.disjoint().patterns
