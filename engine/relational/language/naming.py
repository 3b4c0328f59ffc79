"""The side condition that gives a binder its variables.

There is one definition of a new name: it is outside the support of the goal, and of all that can
still join the goal. A search that does not table takes a `unique_name`. A forest solves each
subgoal by itself, so it takes the first name of a `Supply` for that, and renames its answers apart.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import product
from typing import TypeAlias

from strictum.core.binders import each_of
from strictum.core.names import (
    Fresh,
    Names,
    Slot,
    Supply,
    free_names,
    is_name,
    is_unknown,
    listed,
    slot_for,
    support,
    unique_name,
    unused,
)
from strictum.core.nodes import Node, Term, is_variable
from strictum.core.sequences import Cell
from strictum.relational.language.indices import INDICES
from strictum.relational.language.rules import Condition, Solved, Solver, Values

NewName: TypeAlias = Callable[[Hashable], Hashable]
"""A function from a hint to a new name that prints like it."""


class Naming(Condition):
    """The relation between a binder's variables, their slots, and the inputs of the rule's mode.

    `number` tells the binders of one rule apart. If the variables are those of a pattern, `pattern`
    is the metavariable for that.
    """

    pattern: object = None

    def __init__(self, kind: type[Node] | None, hint: str, is_tuple: bool, number: int) -> None:
        modes: dict[str, Solver] = {"+-+": self._given, "-++": self._for_slots}
        modes |= {"--+": self._for_annotation} if kind and not is_tuple else {}
        super().__init__("{0} is a variable", modes)
        self.name = f"the variable {hint} of a binder"
        hint = hint if is_tuple else hint.rstrip(INDICES)
        self._slot = Slot(kind, hint if hint[:1].isalpha() else "x") if kind else None
        self.variable_class, self._is_tuple, self._number = kind, is_tuple, number

    def _given(self, names: Names, inputs: object) -> list[Values]:
        are_new = _are_distinct_names(listed(names)) and not support(names) & support(inputs)
        return [(each_of(names, slot_for),)] if are_new else []

    def _for_slots(self, slots: Term, inputs: object) -> list[Values]:
        new = Supply(inputs, self._number)
        return [(each_of(slots, lambda slot: slot.kind._make(new(slot.hint))),)]

    def _for_annotation(self, inputs: object) -> list[Values]:
        return [(*self._for_slots(self._slot, inputs)[0], self._slot)]

    def solve(self, arguments: Values) -> Solved:
        return self.choices(arguments, unique_name)

    def choices(self, arguments: Values, new: NewName, old: Iterable[Node] = ()) -> Solved:
        """The choices for the variables.

        Each unknown one gets a `new` name, or one of the `old` ones.
        """
        names, slots, _ = arguments
        known = [side for side in (slots, names) if not is_variable(side)]
        shape = min(known, key=lambda side: type(side) is Cell, default=None)
        if type(shape) is Cell or (shape is None and self._is_tuple):
            return None
        sides: list[Values] = [(names,), (slots,)]
        if type(shape) is tuple:
            sides = [
                side if type(side) is tuple else (_OPEN,) * len(shape) for side in arguments[:2]
            ]
        candidates: list[Sequence[Term]] = []
        for name, written in zip(*sides, strict=False):
            slot = written if type(written) is Slot else self._slot
            if name is not _OPEN and not is_unknown(name):
                candidates.append([name])
            elif slot:
                alike = sorted((x for x in old if type(x) is slot.kind), key=repr)
                alike.sort(key=lambda x: slot_for(x).hint != slot.hint)
                # Many variables can only be guessed in time if their likeliest names go first.
                likely = sum(slot_for(x).hint == slot.hint for x in alike) if sides[0][1:] else 0
                alike.insert(likely, slot.kind._make(new(slot.hint)))
                candidates.append(alike)
            else:
                return None
        chosen = filter(_are_distinct_names, product(*candidates))
        values = (each if type(shape) is tuple else each[0] for each in chosen)
        options = ((each, each_of(each, slot_for)) for each in values)
        return (names, slots), options if old else list(options)


_OPEN = object()


def _slots_for(names: Names) -> list[Values]:
    return [(each_of(names, slot_for),)] if all(map(is_name, listed(names))) else []


slots_for = Condition("{0} is a variable", {"+-": _slots_for})
"""Gives the slots for a binder whose variables are already known."""


def _are_distinct_names(names: Sequence[Names]) -> bool:
    return all(map(is_name, names)) and len(set(names)) == len(names)


class AskedNaming(Naming):
    """Names the variable of a binder in a query, which may be any. The last argument is the query.

    Rules treat all new names alike. So it is enough to try one new name, and each name that the
    query or the `rules` mention. `rules` is `None` if the name cannot matter.
    """

    rules: Values | None = None

    def choices(self, arguments: Values, new: NewName, old: Iterable[Node] = ()) -> Solved:
        known = () if self.rules is None else free_names((arguments[2], self.rules))
        return super().choices(arguments, new, known)

    def sample(self, arguments: Values) -> Solved:
        """Choose an ordinary name, since a user will see the test case."""
        return super().choices(arguments, ordinary_names((arguments[2], self.rules)))


def ordinary_names(value: object) -> NewName:
    """A supply of names that a user could write, and that are new for the value."""
    taken = {str(x.fields[0]) for x in free_names(value) if type(x.fields[0]) is not Fresh}

    def new(hint: Hashable) -> Hashable:
        taken.add(str(name := unused(hint, taken)))
        return name

    return new
