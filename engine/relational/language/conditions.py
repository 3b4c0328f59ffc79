"""Users' side conditions: they get users' values, and what they return is checked."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from typing import TypeGuard

from strictum.core.budget import spend, weigh
from strictum.core.errors import RuleError
from strictum.core.nodes import Term, is_ground
from strictum.relational.language.rules import Condition, Relation, Solver, Values
from strictum.relational.values.foreign import KanrenView


def checked(relation: Relation, place: str) -> Relation:
    """The relation for a premise at this place. A user's condition is wrapped in checks."""
    return _Checked(relation, place) if is_users(relation) else relation


def is_users(relation: Relation) -> TypeGuard[Condition]:
    """Whether the relation is a side condition that calls a user's function directly."""
    if not isinstance(relation, Condition) or isinstance(relation, _Checked):
        return False
    modules = (str(getattr(function, "__module__", "")) for function in relation.modes.values())
    return not all(module.startswith("strictum.") for module in modules)


class _Checked(Condition):
    def __init__(self, condition: Condition, place: str) -> None:
        self._condition, self._place = condition, place
        functions = {mode: partial(self._options, mode, False) for mode in condition.modes}
        super().__init__(condition.notation, functions)

    def planned(self, mode: str) -> Solver:
        return partial(self._options, mode, True)

    def _options(self, mode: str, is_planned: bool, *inputs: Term) -> Iterable[Values] | None:
        view = KanrenView(inputs)
        try:
            options = self._condition.modes[mode](*view.values)
        except Exception as error:
            error.add_note(f"{self._place}: {self.name} raised this")
            raise
        if options is None and not is_ground(inputs):
            return None
        if not isinstance(options, Iterable) or isinstance(options, str):
            raise self._refusal(mode, f"returned {options!r}")
        checked = self._checked(mode, is_planned, options, view)
        return list(checked) if isinstance(options, list | tuple) else checked

    def _checked(
        self, mode: str, is_planned: bool, options: Iterable[object], view: KanrenView
    ) -> Iterator[Values]:
        for option in options:
            spend()
            if not isinstance(option, tuple | list) or len(option) != mode.count("-"):
                raise self._refusal(mode, f"gave {option!r} as a solution")
            outputs = view.to_term(tuple(map(weigh, option)))
            if is_planned and not is_ground(outputs):
                raise self._refusal(mode, f"gave {option!r}, which holds an unknown")
            yield outputs

    def _refusal(self, mode: str, deed: str) -> RuleError:
        outputs = mode.count("-")
        shape = f"tuples of length {outputs}" if outputs else "() if it holds, and [] if not"
        return RuleError(
            f"{self._place}: {self.name} in mode {mode} {deed}; it must return a list of {shape}"
        )
