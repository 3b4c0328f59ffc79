"""Tabling: each goal with ground inputs is solved once, and only as far as needed.

The tables form a shared forest. A proof in it names a rule and, for each
premise, a table and one of its answers, so a forest of modest size can hold
exponentially many derivations.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, TypeAlias

from strictum.core.budget import spend
from strictum.core.errors import UndecidedError
from strictum.relational.plans import Call, Plan
from strictum.relational.rules import Σ, Rule, Values
from strictum.relational.states import State

Key: TypeAlias = tuple[Call, Values]
Fact: TypeAlias = tuple[Key, Values]
Proof: TypeAlias = tuple[Rule, tuple[Fact, ...]]

# A suspended use of a rule: the plan, its next step, the substitution, the premises
# proved so far, and how far the solutions of that step have been read. The branches
# of one use share their substitution, which is safe as the newest always runs first.
Branch: TypeAlias = tuple[Plan, int, State, tuple[Fact, ...], Any]


class Table:
    """The answers found for one goal, their proofs, and the branches still to try."""

    __slots__ = ("answers", "branches", "key", "proofs", "running")

    def __init__(self, key: Key, branches: list[Branch]) -> None:
        self.key = key
        self.branches = branches
        self.answers: list[Values] = []
        self.proofs: dict[Values, list[Proof]] = {}
        self.running = False


class Forest:
    """The tables of one search. They go when it does, and no two searches share any."""

    def __init__(self, signature: object) -> None:
        self.start = State({Σ: signature})
        self.tables: dict[Key, Table] = {}

    def table(self, key: Key) -> Table:
        table = self.tables.get(key)
        if table is None:
            call, inputs = key
            branches: list[Branch] = []
            for plan in call.plans(inputs):
                for at, index, constant in plan.probes:
                    if inputs[at].fields[index] != constant:
                        break
                else:
                    if plan.match(state := State(self.start), inputs):
                        branches.append((plan, 0, state, (), None))
            table = self.tables[key] = Table(key, branches)
        return table

    def answers(self, key: Key) -> Iterator[Values]:
        table, read = self.table(key), 0
        while not (read and key[0].one_answer):
            if read < len(table.answers):
                yield table.answers[read]
                read += 1
            elif table.branches:
                self.advance(table)
            else:
                return

    def advance(self, table: Table) -> None:
        """Run one branch of the table to its end, and whatever that needs.

        The agenda of waiting tables takes the place of the interpreter's stack.
        """
        agenda = [table]
        table.running = True
        while agenda:
            needed = self._resume(agenda[-1])
            if needed is None:
                agenda.pop().running = False
            else:
                needed.running = True
                agenda.append(needed)

    def _resume(self, table: Table) -> Table | None:
        """Run the newest branch until it fails or concludes, or return the table it waits for."""
        spend()
        branches = table.branches
        plan, start, state, proved, cursor = branches.pop()
        for at, step in plan.remaining[start]:
            if step.solve is not None:
                solutions = step.solve(*step.inputs(state)) if cursor is None else cursor
                if type(solutions) is list and len(solutions) == 1:
                    outputs = solutions[0]
                else:
                    solutions = iter(solutions)
                    if (outputs := next(solutions, None)) is None:
                        return None
                    branches.append((plan, at, state, proved, solutions))
            else:
                premise, read = cursor or (self.table((step.call, step.inputs(state))), 0)
                if read == len(premise.answers):
                    if premise.running:
                        name = step.call.judgment.name
                        raise UndecidedError(f"a goal of {name} depends on itself")
                    if not premise.branches:
                        return None
                    branches.append((plan, at, state, proved, (premise, read)))
                    return premise
                outputs = premise.answers[read]
                if not step.call.one_answer and (
                    read + 1 < len(premise.answers) or premise.branches or premise.running
                ):
                    branches.append((plan, at, state, proved, (premise, read + 1)))
                if step.shown:
                    proved += ((premise.key, outputs),)
            cursor = None
            if step.only_output is not None:
                state[step.only_output] = outputs[0]
            elif not step.match(state, outputs):
                return None
        answer = plan.outputs(state)
        if answer not in table.proofs:
            table.answers.append(answer)
            table.proofs[answer] = []
        table.proofs[answer].append(
            (plan.rule, plan.as_written(proved) if plan.as_written else proved)
        )
        return None

    def proof(self, table: Table, answer: Values, index: int) -> Proof | None:
        """The proof of an answer with this index, if it has that many."""
        while index >= len(table.proofs.get(answer, ())):
            if not table.branches:
                return None
            self.advance(table)
        return table.proofs[answer][index]
