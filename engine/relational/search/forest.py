"""The evaluator: a table for each goal, and one agenda.

A goal is solved once. Whoever needs it consumes its table, and is resumed with each
answer, old or new. So cycles and left recursion end: nothing waits for a table to be
complete, and the search is over when the agenda is empty.

A proof names a rule and a fact for each premise, so a forest of modest size can hold
exponentially many derivations, or with a cycle infinitely many.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from operator import length_hint
from typing import Any, Protocol, TypeAlias

from strictum.core.budget import spend
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Goal, Rule


class Starter(Protocol):
    """A judgment, as goals of one shape call it."""

    judgment: Judgment

    @property
    def start(self) -> Callable[[Forest, Table], None]:
        """What puts the first tasks of a new table on the agenda."""

    def conclusion(self, fact: Fact) -> Goal: ...


# Which goal a table is for: its starter, then what that needs to know.
Key: TypeAlias = tuple[Any, ...]

# Suspended work: a function, the table that it works for, and whatever else it has to
# remember. It is resumed with a value, as `function(forest, frame, value)`. Frames and
# tasks are bare tuples because millions are made: anything else takes twice as long.
Frame: TypeAlias = tuple[Any, ...]
Task: TypeAlias = tuple[Frame, Any]

_STEPS_PER_CHARGE = 32
_CHARGES = range(1, _STEPS_PER_CHARGE + 1)
_DOUBTS_PER_LEVEL = 2000
_TRUSTED_OPTIONS = 24
_MOST_NESTED = 24
_RELAYED_KEPT = 4096


def calling(table: Table, function: Callable[[Any], object]) -> Frame:
    return (_call, table, function)


def _call(_: Forest, frame: Frame, value: object) -> None:
    frame[2](value)


def _choose(forest: Forest, frame: Frame, options: Iterator[Any]) -> None:
    forest.choose(frame[2], options)


def _sift(forest: Forest, frame: Frame, options: Iterator[Any]) -> None:
    forest.sift(frame[2], options, frame[3])


@dataclass(slots=True, eq=False)
class Proof:
    """`premises` are those that count as steps of a derivation."""

    rule: Rule
    premises: tuple[Fact, ...]


@dataclass(slots=True, eq=False)
class Fact:
    """An answer of a table, and its proofs so far. The first never rests on the fact itself."""

    table: Table
    answer: Any
    proofs: list[Proof]


class Table:
    """The answers of one goal, each with its fact if proofs are kept, and who waits for more.

    A table that can have only a `single` answer is `settled` by it. Work that nobody
    wants is `parked`: that of a settled table, and of one whose consumers are all
    parked. Its tasks then collect in `reserve`, in case further proofs are asked for.
    A table that is bypassed keeps no further answers, and hands them to its `relay`.
    """

    __slots__ = (
        "answers", "consumers", "key", "parked", "producers", "relay", "reserve", "settled",
        "single", "wanted",
    )  # fmt: skip

    def __init__(self, key: Key) -> None:
        self.key = key
        self.answers: dict[Any, Any] = {}
        self.consumers: list[Frame] | tuple[()] = ()  # Most tables never need these lists.
        self.producers: list[Table] | tuple[()] = ()
        self.reserve: list[Task] | tuple[()] = ()
        self.settled: Any = None
        self.relay: Frame | None = None
        self.single = self.parked = False
        self.wanted = 0

    @property
    def starter(self) -> Starter:
        return self.key[0]  # type: ignore[no-any-return]

    def hold(self, task: Task) -> None:
        if self.reserve:
            self.reserve.append(task)
        else:
            self.reserve = [task]

    def fact(self, answer: object) -> Fact:
        """One that has been forgotten has no proofs."""
        return self.answers.get(answer) or Fact(self, answer, [])


class Forest:
    """The tables of one search. They go when it does, and no two searches share any.

    The agenda is depth first within a `level`, which is the size of the answer that
    a task can at best lead to; larger ones wait in `later`. A search that may be
    endless within one level also has `doubtful` tasks, and gives up on finishing
    a level after so many of them. It is then `disordered`.
    """

    def __init__(self, signature: object, *, proving: bool = True, tame: bool = True) -> None:
        self.signature = signature
        self.proving = proving  # Without it, goals with given inputs keep no proofs.
        self.tame = tame  # Each level is known to be finite.
        self.tables: dict[Key, Table] = {}
        self.stack: list[Task] = []
        self.later: dict[int, list[Task]] = {}
        self.doubtful: deque[Task] = deque()
        # Lists that no table holds. They recur, and to find a node is faster than to make it.
        self.relayed: deque[object] = deque(maxlen=_RELAYED_KEPT)
        self.level = 0
        self.disordered = False
        self._doubts = self._nested = self._opened = 0
        self._paused = False

    # What tasks do.

    def open(self, key: Key) -> Table:
        """A new table. Its first task runs at once, which often settles it without a wait."""
        table = self.tables[key] = Table(key)
        stack = self.stack
        height = len(stack)
        key[0].start(self, table)
        self._opened += 1
        if not self._opened % _STEPS_PER_CHARGE:
            spend(_STEPS_PER_CHARGE)
        if len(stack) > height and self._nested < _MOST_NESTED:
            self._nested += 1
            frame, value = stack.pop()
            frame[0](self, frame, value)
            self._nested -= 1
        return table

    def consume(self, table: Table, frame: Frame) -> None:
        """Have the frame resumed with each answer of the table."""
        if table.settled is None:
            asker = frame[1]
            if table.consumers:
                table.consumers.append(frame)
            else:
                table.consumers = [frame]
            if asker.producers:
                asker.producers.append(table)
            else:
                asker.producers = [table]
            table.wanted += 1
            if table.parked:
                self._wake(table)
        for answer in reversed(table.answers):
            self.stack.append((frame, answer))

    def choose(self, frame: Frame, options: Iterator[Any], decisive: bool = False) -> None:
        """Have the frame resumed with each option, and draw each only when it is due.

        If the first is `decisive`, the others give more proofs but no other answers.
        """
        if (option := next(options, None)) is not None:
            if length_hint(options, 1):
                others = ((_choose, frame[1], frame), options)
                (frame[1].hold if decisive else self.stack.append)(others)
            frame[0](self, frame, option)

    def sift(self, frame: Frame, options: Iterator[Any], drawn: int = 0) -> None:
        """`choose`, for options that are slow to come and may be endless."""
        if (option := next(options, None)) is not None:
            others = ((_sift, frame[1], frame, drawn + 1), options)
            if self.tame or drawn < _TRUSTED_OPTIONS:
                self.stack.append(others)
            else:
                self.doubtful.append(others)
                self._doubts += 4 * _DOUBTS_PER_LEVEL // drawn  # A quarter more on each level.
            frame[0](self, frame, option)

    def conclude(self, table: Table, answer: Hashable, proof: Proof | None) -> None:
        answers = table.answers
        if answer in answers:
            if proof is not None:
                answers[answer].proofs.append(proof)
            return
        answers[answer] = None if proof is None else Fact(table, answer, [proof])
        for frame in table.consumers:
            self.stack.append((frame, answer))
        if table.single and table.settled is None:
            table.settled, table.consumers, table.parked = answer, (), True
            if table.producers:
                self._park_producers(table)

    def bypass(self, table: Table) -> None:
        """Let the later answers for a list of premises go straight to the one rule that has it.

        The table then leaves the forest, so whoever asks again starts another. A list
        within a list is not bypassed, as those calls would nest as deep as it is long.
        """
        if len(table.consumers) == 1:
            asker = table.consumers[0][1]
            if asker.key and asker.key[0] is not table.key[0]:
                table.relay = table.consumers[0]
                del self.tables[table.key]

    def schedule(self, level: int, task: Task) -> None:
        (self.later.setdefault(level, []) if level > self.level else self.stack).append(task)

    def _park_producers(self, table: Table) -> None:
        parked = [table]
        for consumer in parked:
            consumer.producers = [p for p in consumer.producers if p.settled is None] or ()
            for producer in consumer.producers:
                producer.wanted -= 1
                if not (producer.wanted or producer.parked):
                    producer.parked = True
                    parked.append(producer)

    def _wake(self, table: Table) -> None:
        was_parked, table.parked, woken = table.parked, False, [table]
        for consumer in woken:
            self.stack += reversed(consumer.reserve)
            consumer.reserve = ()
            for producer in consumer.producers if was_parked else ():
                producer.wanted += 1
                if producer.parked and producer.settled is None:
                    producer.parked = False
                    woken.append(producer)

    # Running them.

    def run(self, most: float = math.inf) -> bool:
        """Work on this level until a reader has an answer, or for about `most` tasks.

        It returns whether work is left on the level.
        """
        stack, self._paused = self.stack, False
        while most > 0 and not self._paused and (stack or self._doubt()):
            for done in _CHARGES:  # noqa: B007
                frame, value = stack.pop()
                if frame[1].parked:
                    frame[1].hold((frame, value))
                else:
                    frame[0](self, frame, value)
                if self._paused or not stack:
                    break
            spend(done)
            most -= done
        return bool(stack) or self._doubt()

    def run_through(self, level: int) -> None:
        while self.frontier <= level:
            if not self.run() and self.frontier <= level:
                self.advance()

    def _doubt(self) -> bool:
        if not self.doubtful or self._doubts >= _DOUBTS_PER_LEVEL:
            return False
        self._doubts += 1
        self.stack.append(self.doubtful.popleft())
        return True

    def stir(self) -> None:
        """Bring the oldest task up, so that an endless descent cannot keep it waiting."""
        if self.stack and not self.tame:
            self.stack.append(self.stack.pop(0))
            self._doubt()

    @property
    def frontier(self) -> float:
        """No answer smaller than this is still to come, unless the search is `disordered`."""
        if self.stack:
            return self.level
        return self.level + 1 if self.doubtful else min(self.later, default=math.inf)

    @property
    def may_be_late(self) -> bool:
        """Whether work that belongs to a finished level may still be waiting."""
        return bool(self.doubtful or (self.disordered and self.later))

    def advance(self) -> None:
        """From a level that has run out to the next that has work."""
        self.disordered |= bool(self.doubtful)
        self.level, self._doubts = int(self.frontier), 0
        self.stack += reversed(self.later.pop(self.level, ()))

    # Reading tables from outside.

    def table(self, key: Key) -> Table:
        return self.tables.get(key) or self.open(key)

    def answers(self, table: Table) -> Iterator[Any]:
        """Those of a goal whose work lies all on this level, each as soon as it is found."""
        found: deque[Any] = deque()

        def collect(answer: object) -> None:
            found.append(answer)
            self._paused = True

        self.consume(table, calling(Table(()), collect))
        while found or self.run() or found:
            if found:
                yield found.popleft()
                if table.settled is not None:
                    return

    def is_complete(self, table: Table) -> bool:
        """A quick test, which may miss that a table has all its proofs."""
        return not (table.reserve or table.producers or self.stack or self.doubtful)

    def proof(self, fact: Fact, index: float) -> Proof | None:
        """The proof of a fact with this index, if this level finds that many."""
        table, proofs = fact.table, fact.proofs
        while index >= len(proofs):
            if table.parked or table.reserve:
                self._wake(table)
            table.wanted += 1
            if not (self.stack or self._doubt()):
                return None
            self.run(1 if index < math.inf else index)
        return proofs[int(index)]

    def forget(self, kept: set[Table]) -> None:
        """Drop all other tables, while nothing runs.

        The fact of a settled table loses its proofs; asking for its key finds them again.
        """
        for table in self.tables.values():
            if table.settled is not None and table not in kept:
                table.answers[table.settled].proofs = []
                table.answers, table.producers, table.reserve = {}, (), ()
        self.tables = {table.key: table for table in kept}
