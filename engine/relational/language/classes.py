"""Which values can pass several of `typeo` and `isinstanceo` at once."""

from collections.abc import Iterator, Sequence
from enum import Enum, Flag
from itertools import chain
from typing import NamedTuple

from cons import cons

from strictum.core.forms import descendants
from strictum.core.nodes import Term

_EXAMPLES: list[Term] = [*range(10), -1, -2, *"xyzwvstpqr", 0.0, 0.5, 1.0, -1.5, (), [], b"", b"x"]


class ClassConstraint(NamedTuple):
    """Says that an unknown has one of the `classes`, or a subclass unless `exactly`.

    With `of_list`, it says that of a `cons` which ends in the unknown.
    """

    classes: tuple[type, ...]
    exactly: bool
    of_list: bool

    def admits(self, kind: type) -> bool:
        if not self.of_list:
            return kind in self.classes if self.exactly else issubclass(kind, self.classes)
        whole = cons(0, [] if issubclass(kind, list) else () if issubclass(kind, tuple) else 0)
        return type(whole) in self.classes if self.exactly else isinstance(whole, self.classes)


def domain(constraints: Sequence[ClassConstraint]) -> list[object] | None:
    """All values that meet the constraints, or `None` if there are infinitely many."""
    values: list[object] = []
    for kind in _candidates(constraints):
        if all(constraint.admits(kind) for constraint in constraints):
            if (members := _members(kind)) is None:
                return None
            values += [member for member in members if all(member is not v for v in values)]
    return values


def examples(constraints: Sequence[ClassConstraint], more: Sequence[object]) -> list[Term]:
    """Values that meet the constraints: all if they are few, or else common ones and `more`."""
    if (values := domain(constraints)) is not None:
        return values
    candidates = [*_EXAMPLES, *(value for value in more if value not in _EXAMPLES)]
    return [
        value
        for value in candidates
        if all(constraint.admits(type(value)) for constraint in constraints)
    ]


def _candidates(constraints: Sequence[ClassConstraint]) -> Iterator[type]:
    """Every class that could meet the constraints, the likely ones first."""
    own = [constraint for constraint in constraints if not constraint.of_list]
    if not own:
        return iter((list, tuple, int))
    if exact := [constraint for constraint in own if constraint.exactly]:
        return iter(exact[0].classes)
    # An abstract class also has instances that do not descend from it.
    concrete = (
        constraint.classes
        for constraint in own
        if all(type(kind) is type for kind in constraint.classes)
    )
    named = [kind for constraint in own for kind in constraint.classes]
    return chain(named, descendants(next(concrete, (object,))))


def _members(kind: type) -> list[Term] | None:
    if issubclass(kind, Enum) and not issubclass(kind, Flag):
        return list(kind)
    return [False, True] if kind is bool else [None] if kind is type(None) else None
