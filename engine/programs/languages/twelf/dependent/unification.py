"""Unification of higher-order patterns. Any other equation waits until it becomes one."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager

from strictum.core.budget import spend
from strictum.programs.languages.twelf.dependent.terms import (
    Head,
    Lam,
    Pi,
    Root,
    Term,
    Unknown,
    Variable,
    applied,
    pattern_of,
    resolved,
    telescope,
    under,
    unknowns_in,
)


class ClashError(Exception):
    """An equation has no solution."""


class _TooEarlyError(Exception):
    """An equation cannot be solved yet."""


class Unifier:
    """Both sides of an equation have one type."""

    def __init__(self) -> None:
        self.waiting: list[tuple[Term, Term]] = []
        self._frozen: Collection[Head] = ()  # These unknowns count as constants.
        self._trail: list[Unknown] = []

    @contextmanager
    def undoing(self) -> Iterator[None]:
        """At its end, all is as it was."""
        mark, waiting, frozen = len(self._trail), self.waiting[:], self._frozen
        try:
            yield
        finally:
            self.waiting, self._frozen = waiting, frozen
            while len(self._trail) > mark:
                self._trail.pop().value = None

    def bind(self, unknown: Unknown, value: Term) -> None:
        unknown.value = value
        self._trail.append(unknown)

    def unifies(self, lefts: Sequence[Term], rights: Sequence[Term]) -> bool:
        """Whether there is no clash. Some equations may still be `waiting`."""
        try:
            for left, right in zip(lefts, rights, strict=True):
                self.unify(left, right)
            self.settle()
        except ClashError:
            return False
        return True

    def may_unify(self, lefts: Sequence[Term], rights: Sequence[Term]) -> bool:
        with self.undoing():
            return self.unifies(lefts, rights)

    def matches(self, patterns: Sequence[Term], terms: Sequence[Term]) -> bool:
        """Whether the terms are surely an instance of the patterns."""
        with self.undoing():
            self.waiting, self._frozen = [], set(unknowns_in(terms))
            return self.unifies(patterns, terms) and not self.waiting

    def settle(self) -> None:
        """Try the waiting equations again, for as long as that binds anything."""
        bound = -1
        while self.waiting and bound != len(self._trail):
            bound, equations, self.waiting = len(self._trail), self.waiting, []
            for left, right in equations:
                self.unify(left, right)

    def _is_flexible(self, term: Root) -> bool:
        return isinstance(term.head, Unknown) and term.head not in self._frozen

    def unify(self, left: Term, right: Term) -> None:
        if left is right:
            return
        spend()
        left, right = resolved(left), resolved(right)
        if not (isinstance(left, Root) and isinstance(right, Root)):
            if isinstance(left, Pi) and isinstance(right, Pi):
                self.unify(left.variable.type, right.variable.type)
            x = [Root(Variable("x"))]
            self.unify(applied(left, x), applied(right, x))
        elif left.head is right.head and self._is_flexible(left):
            self._unify_alike(left, right)
        elif self._is_flexible(left) or self._is_flexible(right):
            if not (self._solved(left, right) or self._solved(right, left)):
                self.waiting.append((left, right))
        elif left.head is right.head:
            for pair in zip(left.arguments, right.arguments, strict=True):
                self.unify(*pair)
        else:
            raise ClashError

    def _unify_alike(self, left: Root, right: Root) -> None:
        """One unknown stands on both sides. It can only use the arguments that they agree on."""
        ours, theirs = pattern_of(left), pattern_of(right)
        try:
            if ours is None or theirs is None:
                raise _TooEarlyError
            if ours != theirs:
                self.prune(left.head, [x is y for x, y in zip(ours, theirs, strict=True)])
        except _TooEarlyError:
            self.waiting += [] if _are_equal(left, right) else [(left, right)]

    def _solved(self, flexible: Root, other: Term) -> bool:
        unknown, variables = flexible.head, pattern_of(flexible)
        if not self._is_flexible(flexible) or variables is None:
            return False
        assert isinstance(unknown, Unknown)
        renaming: dict[Head, Variable] = {x: Variable(x.name) for x in variables}
        try:
            body = self._renamed(other, renaming, unknown, is_rigid=True)
        except _TooEarlyError:
            return False
        self.bind(unknown, under(Lam, list(renaming.values()), body))
        return True

    def prune(self, unknown: Head, kept: Sequence[bool]) -> None:
        """Make the unknown ignore those of its first arguments that are not kept."""
        assert isinstance(unknown, Unknown)
        variables, target = telescope(unknown.type)
        first, renaming = variables[: len(kept)], dict[Head, Variable]()
        try:
            for x in (x for x, is_kept in zip(first, kept, strict=True) if is_kept):
                renaming[x] = Variable(x.name, self._renamed(x.type, renaming, unknown, True))
            rest = self._renamed(under(Pi, variables[len(kept) :], target), renaming, unknown, True)
        except ClashError:
            raise _TooEarlyError from None
        smaller = Unknown(unknown.name, under(Pi, list(renaming.values()), rest))
        self.bind(unknown, under(Lam, first, Root(smaller, tuple(map(Root, renaming)))))

    def _renamed(
        self, term: Term, renaming: dict[Head, Variable], unknown: Unknown, is_rigid: bool
    ) -> Term:
        """The term as a value for the unknown, which may only use the renamed variables.

        A part `is_rigid` unless it is an argument of an unknown, which might drop it.
        """
        spend()
        if not isinstance(term := resolved(term), Root):
            new = Variable(term.variable.name)
            if isinstance(term, Pi):
                new.type = self._renamed(term.variable.type, renaming, unknown, is_rigid)
            inner = {**renaming, term.variable: new}
            return type(term)(new, self._renamed(term.body, inner, unknown, is_rigid))
        head = term.head
        if head is unknown:
            raise ClashError if is_rigid and pattern_of(term) is not None else _TooEarlyError
        if isinstance(head, Variable) and head not in renaming:
            raise ClashError if is_rigid else _TooEarlyError
        if self._is_flexible(term):
            kept = [x in renaming for x in pattern_of(term) or ()]
            if is_rigid and not all(kept):
                self.prune(head, kept)
                return self._renamed(term, renaming, unknown, is_rigid)
            is_rigid = False
        arguments = [self._renamed(each, renaming, unknown, is_rigid) for each in term.arguments]
        return Root(renaming.get(head, head), tuple(arguments))


def _are_equal(left: Term, right: Term) -> bool:
    left, right = resolved(left), resolved(right)
    if isinstance(left, Root) and isinstance(right, Root):
        return left.head is right.head and all(map(_are_equal, left.arguments, right.arguments))
    x = [Root(Variable("x"))]
    return _are_equal(applied(left, x), applied(right, x))
