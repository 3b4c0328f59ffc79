"""Tabled resolution: each subgoal is solved once, and all share one agenda.

Whoever needs a subgoal consumes it, and is resumed with each of its answers, old or new.
So cycles and left recursion end: nothing waits for a subgoal to be complete, and the
search is over when the agenda is empty.

A proof names a rule and an answer for each premise, so a forest of modest size can hold
exponentially many derivations, or with a cycle infinitely many.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from operator import length_hint
from typing import Any, Protocol, TypeAlias

from strictum.core.budget import ballast, spend, spent
from strictum.core.nodes import Term
from strictum.relational.language.clauses import Premise
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Rule, Values
from strictum.relational.search.dovetailing import SLICE, Pause


class Starter(Protocol):
    """A judgment in one way of calling it, such as a mode."""

    judgment: Judgment

    @property
    def start(self) -> Callable[[Forest, Subgoal], None]:
        """The function that puts the first tasks of a new subgoal on the agenda."""

    def arguments(self, answer: Answer) -> Values:
        """The arguments of the goal that the answer proves."""


# A key identifies a subgoal. It is the starter, followed by what that needs, such as the inputs.
Key: TypeAlias = tuple[Any, ...]

# A frame is suspended work: a function, the subgoal that it works for, and whatever else it has to
# remember. A task is a frame with the value to resume it with, as `function(forest, frame, value)`.
# Both are bare tuples because millions are made: anything else takes twice as long.
Frame: TypeAlias = tuple[Any, ...]
Task: TypeAlias = tuple[Frame, Any]

_TASKS_PER_CHARGE = range(1, 33)


def calling(subgoal: Subgoal, function: Callable[[Any], object]) -> Frame:
    return (_call, subgoal, function)


def _call(_: Forest, frame: Frame, value: object) -> None:
    frame[2](value)


def _choose(forest: Forest, frame: Frame, options: Iterator[object]) -> None:
    forest.choose(frame[2], options)


@dataclass(slots=True, eq=False)
class Proof:
    """A rule, and an answer for each of its premises that is a step of a derivation."""

    rule: Rule
    premises: tuple[Answer, ...]


@dataclass(slots=True, eq=False)
class Answer:
    """A `result` of a subgoal, and its proofs so far. The first proof never rests on the answer."""

    subgoal: Subgoal
    result: Any
    proofs: list[Proof]


class Subgoal:
    """The results of one goal, each with its answer if proofs are kept, and its consumers.

    A subgoal that can have only a `single` answer is `settled` by it: this is the early completion
    of SLG resolution. It is then `suspended`, as is any subgoal that only suspended ones consume.
    Their tasks collect in `reserve`, in case further proofs are asked for.
    """

    __slots__ = (
        "answers", "consumers", "key", "producers", "reserve", "settled", "single", "suspended",
        "wanted",
    )  # fmt: skip

    def __init__(self, key: Key) -> None:
        self.key = key
        self.answers: dict[Any, Any] = {}
        self.consumers: list[Frame] | tuple[()] = ()  # Most subgoals never need these lists.
        self.producers: list[Subgoal] | tuple[()] = ()
        self.reserve: list[Task] | tuple[()] = ()
        self.settled: Term = None
        self.single = self.suspended = False
        self.wanted = 0

    @property
    def starter(self) -> Starter:
        return self.key[0]  # type: ignore[no-any-return]

    def hold(self, task: Task) -> None:
        if self.reserve:
            self.reserve.append(task)
        else:
            self.reserve = [task]

    def answer(self, result: object) -> Answer:
        """The answer for a result. If the forest has forgotten it, it comes without proofs."""
        return self.answers.get(result) or Answer(self, result, [])


class Forest:
    """The subgoals and the agenda of one search. No two searches share a subgoal.

    The *level* of a task is the size of the smallest answer that it can lead to. The agenda is a
    stack of the tasks up to the current `level`. Higher tasks wait in `later`, and those above
    `bound` are dropped.
    """

    is_breadth_first = False

    def __init__(
        self, signature: object, *, proving: bool = True, bound: int | None = None
    ) -> None:
        self.signature = signature
        self.proving = proving  # If false, goals with given inputs keep no proofs.
        self.bound = math.inf if bound is None else bound
        self.subgoals: dict[Key, Subgoal] = {}
        self.agenda: deque[Task] = deque()
        self.later: dict[int, list[Task]] = {}
        self.level = 0
        self.kept = 0  # The memory taken in this slice, roughly, in nodes.
        self._ballast: list[object] = []
        self._credit = SLICE  # What is left of this slice of work.
        self._spent = 0
        self._has_news = False

    # What tasks do.

    def open(self, key: Key) -> Subgoal:
        subgoal = self.subgoals[key] = Subgoal(key)
        self.kept += 2
        key[0].start(self, subgoal)
        return subgoal

    def consume(self, subgoal: Subgoal, frame: Frame) -> None:
        """Have the frame resumed with each result of the subgoal."""
        if subgoal.settled is None:
            asker = frame[1]
            if subgoal.consumers:
                subgoal.consumers.append(frame)
            else:
                subgoal.consumers = [frame]
            if asker.producers:
                asker.producers.append(subgoal)
            else:
                asker.producers = [subgoal]
            subgoal.wanted += 1
            if subgoal.suspended:
                self._resume(subgoal)
        for result in reversed(subgoal.answers):
            self.agenda.append((frame, result))

    def choose(self, frame: Frame, options: Iterator[object], decisive: bool = False) -> None:
        """Have the frame resumed with each option. An option is only drawn when its turn comes.

        If the first option is `decisive`, the others give more proofs but no other answers.
        """
        if (option := next(options, None)) is not None:
            if length_hint(options, 1):
                others = ((_choose, frame[1], frame), options)
                (frame[1].hold if decisive else self.agenda.append)(others)
            frame[0](self, frame, option)

    def conclude(self, subgoal: Subgoal, result: Hashable, proof: Proof | None) -> None:
        answers = subgoal.answers
        if result in answers:
            if proof is not None:
                answers[result].proofs.append(proof)
                self.kept += 1
            return
        self.kept += 1
        answers[result] = None if proof is None else Answer(subgoal, result, [proof])
        for frame in subgoal.consumers:
            self.agenda.append((frame, result))
        if subgoal.single and subgoal.settled is None:
            subgoal.settled, subgoal.consumers, subgoal.suspended = result, (), True
            if subgoal.producers:
                self._suspend_producers(subgoal)

    def schedule(self, level: int, task: Task) -> None:
        if level <= self.level:
            self.agenda.append(task)
        elif level <= self.bound:
            self.later.setdefault(level, []).append(task)
            self.kept += 1

    def is_doomed(self, rule: Rule, premises: Sequence[Premise], lemmas: bool) -> bool:
        """Whether one of these premises is known to fail. This forest does not look ahead."""
        return False

    def charge_slice(self, steps: int) -> None:
        """Count a slow task as more of the slice, together with its work on large terms."""
        before, self._spent = self._spent, spent()
        self._credit -= steps + self._spent - before

    def _suspend_producers(self, subgoal: Subgoal) -> None:
        suspended = [subgoal]
        for consumer in suspended:
            consumer.producers = [p for p in consumer.producers if p.settled is None] or ()
            for producer in consumer.producers:
                producer.wanted -= 1
                if not (producer.wanted or producer.suspended):
                    producer.suspended = True
                    suspended.append(producer)

    def _resume(self, subgoal: Subgoal) -> None:
        was_suspended, subgoal.suspended, resumed = subgoal.suspended, False, [subgoal]
        for consumer in resumed:
            self.agenda += reversed(consumer.reserve)
            consumer.reserve = ()
            for producer in consumer.producers if was_suspended else ():
                producer.wanted += 1
                if producer.suspended and producer.settled is None:
                    producer.suspended = False
                    resumed.append(producer)

    # Running them.

    def run(self) -> bool:
        """Work until the agenda is empty, a reader has a new result, or the slice is over.

        It returns whether the slice is over.
        """
        agenda, self._has_news, self._spent = self.agenda, False, spent()
        take = agenda.popleft if self.is_breadth_first else agenda.pop
        while agenda and not self._has_news and self._credit > 0:
            for done in _TASKS_PER_CHARGE:  # noqa: B007
                frame, value = take()
                if frame[1].suspended:
                    frame[1].hold((frame, value))
                else:
                    frame[0](self, frame, value)
                if self._has_news or not agenda or self._credit <= 0:
                    break
            spend(done)
            self._credit -= done
        if is_over := self._credit <= 0:
            self._ballast += ballast(self.kept)
            self._credit, self.kept = SLICE, 0
        return is_over

    def finish_level(self) -> Iterator[Pause]:
        while self.agenda:
            if self.run():
                yield Pause(self.level)

    def advance(self) -> bool:
        """Go from a finished level to the next one that has work, and say whether there is one."""
        if self.later:
            self.level = min(self.later)
            self.agenda += reversed(self.later.pop(self.level))
        return bool(self.agenda)

    @property
    def frontier(self) -> float:
        """The least size that an answer still to come can have."""
        return self.level if self.agenda else min(self.later, default=math.inf)

    # Reading subgoals from outside.

    def subgoal(self, key: Key) -> Subgoal:
        return self.subgoals.get(key) or self.open(key)

    def stream(self, subgoal: Subgoal) -> Iterator[Any]:
        """The results of a subgoal, level by level and as soon as they are found, with pauses."""

        def notice(_: object) -> None:
            self._has_news = True

        self.consume(subgoal, calling(Subgoal(()), notice))
        read = 0
        while (new := len(subgoal.answers) - read) > 0 or self.agenda or self.advance():
            if new > 0:
                read += new
                yield from list(islice(reversed(subgoal.answers), new))[::-1]
                if subgoal.settled is not None and len(subgoal.answers) <= read:
                    return
            elif self.run():
                yield Pause(self.level)

    def results(self, subgoal: Subgoal) -> Iterator[Any]:
        """The results of a subgoal, without pauses."""
        return (result for result in self.stream(subgoal) if type(result) is not Pause)

    def seeks_proofs(self, subgoal: Subgoal) -> bool:
        """Ask for all proofs of a subgoal's answers, and say whether some may be still to come."""
        if subgoal.suspended or subgoal.reserve:
            self._resume(subgoal)
        subgoal.wanted += 1
        return bool(self.agenda)

    def forget(self, kept: set[Subgoal]) -> None:
        """Drop all subgoals but the `kept` ones. The forest must not be running.

        The answer of a settled subgoal loses its proofs. To ask for its key finds them again.
        """
        for subgoal in self.subgoals.values():
            if subgoal.settled is not None and subgoal not in kept:
                subgoal.answers[subgoal.settled].proofs = []
                subgoal.answers, subgoal.producers, subgoal.reserve = {}, (), ()
        self.subgoals, self._ballast = {subgoal.key: subgoal for subgoal in kept}, []

    def close(self) -> None:
        """End the search and break its reference cycles. Each answer keeps its goal and its proofs.

        Where small forests come by the thousand, the collector would take a third of the time.
        """
        for subgoal in self.subgoals.values():
            subgoal.answers = {}
            subgoal.consumers = subgoal.producers = subgoal.reserve = ()
        self.subgoals, self.agenda, self.later = {}, deque(), {}
