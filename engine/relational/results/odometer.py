"""Reading derivations off the forest, one at a time.

A derivation is a choice of proof at each step. Like an odometer, the next one advances
the last choice that has an alternative, and starts the later ones anew. It shares every
other subtree with the one before.

Invariants:
- An answer's proofs are only appended to, and the first one rests on earlier answers. So
  an index always means the same proof, and the first choices form a finite derivation.
- A choice keeps its proof and its premises, so a derivation that was given stays as it is.
- Within a round, the indices in preorder rise lexicographically: none comes twice.
- A choice is marked `last` only if no proof can still come for it or for a part of it.
  Whatever is left out for lack of time or detours adds to `_cuts`, and forces another round.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, count, repeat, takewhile
from operator import attrgetter
from typing import NamedTuple

from toolz import unique

from strictum.core.bindings import rename, unknown
from strictum.core.budget import spend
from strictum.core.names import Fresh, unique_name
from strictum.core.nodes import Hole, variables
from strictum.core.recursion import Recursive, collect, run
from strictum.core.replacing import with_names
from strictum.relational.language.clauses import Tree
from strictum.relational.language.rules import Goal, Rule, Values
from strictum.relational.results.derivations import Derivation, derivation_of, spliced
from strictum.relational.search.dovetailing import Pause, Search, each
from strictum.relational.search.forest import Answer, Forest, Subgoal
from strictum.relational.search.variants import OpenProof, OpenResult
from strictum.relational.values.foreign import outward

# A stream drops subgoals once it has this many more than its first derivation needed. It keeps the
# second number of them.
_SPARE_SUBGOALS = 13_000
_LASTING_SUBGOALS = 8_500
# Where derivations may be endless, an answer gives way to the next after this many.
_TURN = 64
_SLICES_PER_ROUND = 8


class _Choice(Derivation):
    """A derivation: the proof with this `index` for an answer, and a choice for each premise.

    It is `last` if no choice follows it. The first choice for an answer knows its number of
    `steps`. Its conclusion and premises are computed when they are read.
    """

    __slots__ = ("answer", "below", "index", "last", "steps", "tree")

    steps: int

    def __init__(
        self, answer: Answer, index: int, below: tuple[_Choice, ...], rule: Rule, origin: object
    ) -> None:
        self.answer, self.index, self.below = answer, index, below
        self.rule, self.origin = rule, origin
        self.last = False
        self.tree: Tree | None = None

    @property
    def conclusion(self) -> Goal:  # type: ignore[override]
        starter = self.answer.subgoal.starter
        return Goal(starter.judgment, outward(starter.arguments(self.answer)))

    @property
    def premises(self) -> tuple[Derivation, ...]:  # type: ignore[override]
        return spliced(self.below)

    def _members(self) -> Sequence[Derivation]:
        return self.below


class _Path(NamedTuple):
    """The path from a choice up to the root. The choice is premise number `at` of `above`.

    `above` may still hold an earlier choice there. `cuts` is the number of cuts when the path was
    entered. The path is `rightmost` if no later premise along it has a choice to make.
    """

    above: _Choice
    at: int
    further: _Path | None
    cuts: int
    rightmost: bool

    def holding(self, choice: _Choice) -> _Choice:
        above, at = self.above, self.at
        if above.below[at] is choice:
            return above
        below = (*above.below[:at], choice, *above.below[at + 1 :])
        return _Choice(above.answer, above.index, below, above.rule, above.origin)


def _ancestors(path: _Path | None) -> Iterator[_Choice]:
    while path:
        yield path.above
        path = path.further


class _Rooted(Derivation):
    """A whole derivation, given by the part that last changed. It is put together on demand."""

    __slots__ = ("_choice", "_path", "is_open")

    def __init__(self, choice: _Choice, path: _Path | None, is_open: bool) -> None:
        self._choice, self._path, self.is_open = choice, path, is_open

    @property
    def root(self) -> _Choice:
        while self._path:
            self._choice, self._path = self._path.holding(self._choice), self._path.further
        return self._choice

    def __getattr__(self, name: str) -> object:
        return getattr(self.root, name)


def _indices(root: _Choice) -> tuple[int, ...]:
    """The indices of all proofs in a derivation, which tell it from others of the same answer."""
    choices = [root]
    for choice in choices:
        choices += choice.below
    spend(len(choices) // 8)
    return tuple([choice.index for choice in choices])


class Derivations:
    """Lists the derivations of answers. They come in rounds, unless the search is `locally_finite`.

    Round n lets a branch take n detours, which are later proofs for a goal that it is already
    proving. It gives the forest limited time to find such proofs.
    """

    def __init__(self, forest: Forest, origin: object, locally_finite: bool) -> None:
        self._forest, self._origin, self._locally_finite = forest, origin, locally_finite
        self._firsts: dict[Answer, _Choice] = {}
        self._cuts = 0
        self._slices_left = math.inf

    def of(self, answers: Search[Answer]) -> Search[Derivation]:
        def derivation(found: _Rooted) -> Derivation:
            return derivation_of(_tree(found.root), self._origin) if found.is_open else found

        return each(derivation, self._choices(answers))

    def trees(self, answers: Search[Answer]) -> Search[Tree]:
        return each(lambda found: _tree(found.root), self._choices(answers))

    def one_for_each_rule(self, answers: Sequence[Answer]) -> Iterator[Tree]:
        """The first derivation of an answer by each rule that has given it so far."""
        for answer in answers:
            for index, _ in unique(enumerate(answer.proofs), lambda entry: entry[1].rule):
                yield _tree(self._completed(answer, index, (), None))

    def _choices(self, answers: Search[Answer]) -> Search[_Rooted]:
        """The derivations of the answers, which take turns with one another and with the search."""
        turn = None if self._locally_finite else _TURN
        unfinished: deque[Search[_Rooted]] = deque()
        for new in chain(answers, takewhile(lambda _: unfinished, repeat(None))):
            streams = [unfinished.popleft()] if unfinished else []
            if isinstance(new, Answer):
                streams.append(self._rounds(new))
            elif new:
                yield new
            for stream in streams:
                for at, item in enumerate(stream, 1):
                    yield item
                    if at == turn or isinstance(item, Pause):
                        unfinished.append(stream)
                        break

    def _rounds(self, answer: Answer) -> Search[_Rooted]:
        """The new derivations of each round, with a pause between rounds."""
        seen: set[tuple[int, ...]] = set()
        for detours in count():
            cuts = self._cuts
            slices = math.inf if self._locally_finite else _SLICES_PER_ROUND + len(seen) // 8
            for found in self._round(answer, detours, slices):
                if not self._locally_finite:
                    if (indices := _indices(found.root)) in seen:
                        continue
                    seen.add(indices)
                yield found
            if self._cuts == cuts:
                return
            yield Pause(self._forest.level)

    def _round(self, answer: Answer, detours: int, slices: float) -> Iterator[_Rooted]:
        """One round. It adds to `_cuts` if a later round may have more derivations."""
        forest = self._forest
        place: tuple[_Choice, _Path | None] | None = (self._first(answer), None)
        capacity = 2 * len(forest.subgoals) + _SPARE_SUBGOALS
        while place:
            choice, path = place
            yield _Rooted(choice, path, isinstance(answer.result, OpenResult))
            if self._locally_finite and len(forest.subgoals) > capacity and not forest.agenda:
                self._forget([choice, *_ancestors(path)])
            self._slices_left = slices
            place = self._next(choice, path, detours)
            slices = self._slices_left

    def _first(self, answer: Answer) -> _Choice:
        """The derivation that takes the first proof at each step."""
        firsts, forest, pending = self._firsts, self._forest, [answer]
        is_idle = self._locally_finite and not forest.agenda
        while pending:
            asked = current = pending[-1]
            if not current.proofs:
                subgoal = forest.subgoal(current.subgoal.key)
                current = subgoal.answer(next(forest.results(subgoal)))
                is_idle = self._locally_finite and not forest.agenda
            subgoal, proof, steps = current.subgoal, current.proofs[0], 1
            below: tuple[_Choice, ...] = ()
            is_last = is_idle and proof is current.proofs[-1]
            for premise in proof.premises:
                if (choice := firsts.get(premise)) is None:
                    pending.append(premise)
                    break
                below += (choice,)
                steps += choice.steps
                is_last = is_last and choice.last
            else:
                choice = firsts[asked] = _Choice(current, 0, below, proof.rule, self._origin)
                choice.last = is_last and not (subgoal.reserve or subgoal.producers)
                choice.steps = steps
                pending.pop()
        return firsts[answer]

    def _next(
        self, choice: _Choice, path: _Path | None, room: int
    ) -> tuple[_Choice, _Path | None] | None:
        """The derivation after this one, among those with at most `room` detours on a branch."""
        spend()
        at, cuts = len(choice.below), self._cuts
        while True:
            at -= 1
            if at >= 0:
                if not (premise := choice.below[at]).last:
                    rightmost = path.rightmost if path else self._locally_finite
                    rightmost = rightmost and at + 1 == len(choice.below)
                    path = _Path(choice, at, path, cuts, rightmost)
                    choice, at, cuts = premise, len(premise.below), self._cuts
            elif self._may_advance(choice, path, room):
                break
            else:
                choice.last = cuts == self._cuts
                if not path:
                    return None
                choice, at, cuts, path = path.holding(choice), path.at, path.cuts, path.further
        choice = self._completed(choice.answer, choice.index + 1, (), path)
        while path and not path.rightmost:
            above, below, path = path.above, (*path.above.below[: path.at], choice), path.further
            choice = self._completed(above.answer, above.index, below, path)
        return choice, path

    def _may_advance(self, choice: _Choice, path: _Path | None, room: int) -> bool:
        """Whether the choice has a next proof that fits into this round.

        A later one counts as a cut.
        """
        forest, answer = self._forest, choice.answer
        while choice.index + 1 >= len(answer.proofs):
            if not forest.seeks_proofs(answer.subgoal):
                return False
            if self._slices_left <= 0:
                self._cuts += 1
                return False
            self._slices_left -= forest.run()
        if not self._locally_finite:
            seen: set[Subgoal] = set()
            for above in reversed(list(_ancestors(path))):
                room -= above.index > 0 and above.answer.subgoal in seen
                seen.add(above.answer.subgoal)
            if room < (answer.subgoal in seen):
                self._cuts += 1
                return False
        return True

    def _completed(
        self, answer: Answer, index: int, below: tuple[_Choice, ...], path: _Path | None
    ) -> _Choice:
        """The choice with these premises, and the first proofs of the others."""
        for premise in answer.proofs[index].premises[len(below) :]:
            below += (self._firsts.get(premise) or self._first(premise),)
        return _Choice(answer, index, below, answer.proofs[index].rule, self._origin)

    def _forget(self, current: list[_Choice]) -> None:
        """Drop all subgoals and their proofs, except those that the current choices use.

        Those of the smallest derivations stay too, since small goals are few and so come again.
        """
        kept = set(sorted(self._firsts.values(), key=attrgetter("steps"))[:_LASTING_SUBGOALS])
        for choice in current:
            if choice not in kept:
                kept.add(choice)
                current += choice.below
        self._forest.forget({choice.answer.subgoal for choice in kept})
        self._firsts = {answer: choice for answer, choice in self._firsts.items() if choice in kept}


def _tree(root: _Choice) -> Tree:
    """The derivation as a tree, in which each answer's unknowns have the values that its user gave.

    A subgoal's names are only new for that subgoal, so each use of it gets names of its own.
    """

    def visit(choice: _Choice, links: Values, names: Mapping[Fresh, Fresh]) -> Recursive[Tree]:
        answer, proof = choice.answer, choice.answer.proofs[choice.index]
        if choice.tree and not names:
            return choice.tree
        arguments, inner = with_names(answer.subgoal.starter.arguments(answer), names), names
        used: Values = ((),) * len(choice.below)
        if isinstance(proof, OpenProof):
            linked = dict(zip(proof.unknowns, links, strict=True))
            inner = {**names, **dict(_own_names(proof, linked, names))} if proof.names else names
            used = with_names(tuple(use.links for use in proof.uses), inner)
            used = rename(used, {v: Hole() for v in variables(used)} | linked)
            arguments = rename(arguments, {unknown(at): link for at, link in enumerate(links)})
        below = yield from collect(map(visit, choice.below, used, repeat(inner)))
        tree: Tree = Tree._make(choice.rule, arguments, tuple(below))
        if tree.ground and not (links or names or inner):
            choice.tree = tree
        return tree

    weights = getattr(root.answer.result, "weights", ())
    return run(visit(root, tuple(Hole() for _ in weights), {}))


def _own_names(
    proof: OpenProof, linked: Mapping[Hole, object], outer: Mapping[Fresh, Fresh]
) -> Iterator[tuple[Fresh, Fresh]]:
    """A renaming of a proof's fresh names.

    One that its answer kept has the name that its user gave.
    """
    for name, key in proof.names.items():
        if key in linked:
            taken = Fresh._make(name.hint, linked[key])
            yield name, outer.get(taken, taken)
        else:
            yield name, unique_name(name.hint)
