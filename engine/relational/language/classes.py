"""Which values can pass several of `typeo` and `isinstanceo` at once."""

from collections.abc import Iterator, Sequence
from enum import Enum, Flag
from itertools import chain
from typing import Any, NamedTuple

from cons import cons

_EXAMPLES: list[Any] = [*range(10), -1, -2, *"xyzwvstpqr", 0.0, 0.5, 1.0, -1.5, (), [], b"", b"x"]


class ClassTest(NamedTuple):
    """An unknown has one of the `classes`, or a subclass unless `exactly`.

    With `of_list` that is said of a `cons` that ends in the unknown.
    """

    classes: tuple[type, ...]
    exactly: bool
    of_list: bool

    def admits(self, kind: type) -> bool:
        if not self.of_list:
            return kind in self.classes if self.exactly else issubclass(kind, self.classes)
        whole = cons(0, [] if issubclass(kind, list) else () if issubclass(kind, tuple) else 0)
        return type(whole) in self.classes if self.exactly else isinstance(whole, self.classes)


def domain(tests: Sequence[ClassTest]) -> list[Any] | None:
    """The values that pass, or `None` if they are endless. Only classes that exist count."""
    values: list[Any] = []
    for kind in _candidates(tests):
        if all(test.admits(kind) for test in tests):
            if (members := _members(kind)) is None:
                return None
            values += [member for member in members if all(member is not v for v in values)]
    return values


def examples(tests: Sequence[ClassTest], more: Sequence[object]) -> list[Any]:
    """All values that pass if they are few, and else some of the built-in classes, and `more`."""
    if (values := domain(tests)) is not None:
        return values
    candidates = [*_EXAMPLES, *(value for value in more if value not in _EXAMPLES)]
    return [value for value in candidates if all(test.admits(type(value)) for test in tests)]


def _candidates(tests: Sequence[ClassTest]) -> Iterator[type]:
    """Every class that can pass, the likely ones first."""
    own = [test for test in tests if not test.of_list]
    if not own:
        return iter((list, tuple, int))
    if exact := [test for test in own if test.exactly]:
        return iter(exact[0].classes)
    # An abstract class also has instances that do not descend from it.
    concrete = (test.classes for test in own if all(type(kind) is type for kind in test.classes))
    named = [kind for test in own for kind in test.classes]
    return chain(named, _descendants(next(concrete, (object,))))


def _descendants(roots: Sequence[type]) -> Iterator[type]:
    found, seen = list(roots), set(map(id, roots))
    for kind in found:
        yield kind
        children: list[type] = type.__subclasses__(kind)
        found += (new := [child for child in children if id(child) not in seen])
        seen.update(map(id, new))


def _members(kind: type) -> list[Any] | None:
    if issubclass(kind, Enum) and not issubclass(kind, Flag):
        return list(kind)
    return [False, True] if kind is bool else [None] if kind is type(None) else None
