"""Many patterns that differ in one place, as one pattern and a list for that place.

With n constructors, a complement has about n patterns for each constructor in a head.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from strictum.syntax.terms import NO_ARGUMENTS, Const, Flex, Term, apply, spine

_MANY, _FEWEST_HEADS, _DEEPEST = 24, 6, 4


class Factored(NamedTuple):
    """The `pattern` has a variable at the end of the `path`, which must be one of the `parts`."""

    pattern: Term
    path: tuple[int, ...]
    parts: tuple[Term, ...]


def factored(
    patterns: Sequence[Term], is_plain: Callable[[Term], bool]
) -> tuple[list[Term], list[Factored]]:
    """Those that stay as they are, and the others. A path only passes heads that are plain."""
    groups: dict[tuple[Term, tuple[int, ...]], dict[Term, Term]] = defaultdict(dict)
    for pattern in patterns if len(patterns) > _MANY else ():
        for context, path, part in _places(pattern, is_plain, _DEEPEST):
            groups[context, path][pattern] = part
    left, found = dict.fromkeys(patterns), []
    for (context, path), group in sorted(groups.items(), key=lambda entry: -len(entry[1])):
        members = {pattern: part for pattern, part in group.items() if pattern in left}
        if path and len({spine(part)[0] for part in members.values()}) >= _FEWEST_HEADS:
            found.append(Factored(context, path, tuple(members.values())))
            left = {pattern: None for pattern in left if pattern not in members}
    return list(left), found


def _places(
    term: Term, is_plain: Callable[[Term], bool], depth: int
) -> Iterator[tuple[Term, tuple[int, ...], Term]]:
    """Each part that starts with a constant and stands under no λ, with the rest of the term."""
    head, arguments = spine(term)
    if isinstance(head, Const):
        yield Flex(None, NO_ARGUMENTS), (), term
        for at, argument in enumerate(arguments if depth and is_plain(head) else ()):
            for context, path, part in _places(argument, is_plain, depth - 1):
                yield (
                    apply(head, [*arguments[:at], context, *arguments[at + 1 :]]),
                    (at, *path),
                    part,
                )
