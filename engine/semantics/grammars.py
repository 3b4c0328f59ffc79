"""The grammar that the classes of a language give, as productions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from strictum.core.errors import InputError
from strictum.core.forms import (
    alternatives,
    annotations_of,
    forms_of,
    is_class,
    items_of,
    named_in,
)
from strictum.core.mixfix import Slot
from strictum.core.nodes import Node
from strictum.notation.forms import (
    CONSTANTS,
    Outline,
    dangling_in,
    needs_parentheses,
    outline,
)
from strictum.notation.scanner import unquoted

NAME, NUMBER = "a name", "a number"


class Phrase(NamedTuple):
    """A nonterminal: the terms of an annotation, with the `grouped` forms only in parentheses.

    None may expose a form with the outline that is `dangling`. A tuple that `is_list` has no
    parentheses of its own.
    """

    annotation: Any
    grouped: frozenset[type] = frozenset()
    dangling: Outline | None = None
    is_list: bool = False


class _Items(NamedTuple):
    """The annotation of one or more items with commas between them, as a chain from the last."""

    item: Any


class Production(NamedTuple):
    """Text and phrases, and what makes a value of the values of those."""

    parts: Sequence[str | Phrase]
    build: Callable[..., object]


class _Chain(Node):
    earlier: _Chain | None
    last: Any


def _unchained(chain: _Chain | None) -> tuple[Any, ...]:
    items = []
    while chain:
        chain, last = chain.fields
        items.append(last)
    return tuple(reversed(items))


def productions(phrase: Phrase) -> Iterator[Production]:
    annotation = phrase.annotation
    if isinstance(annotation, _Items):  # Earley's parser is linear if it recurs on the left.
        yield Production([Phrase(annotation.item)], partial(_Chain, None))
        yield Production([phrase, ",", Phrase(annotation.item)], _Chain)
        return
    if phrase.is_list:
        yield from _lists(annotation)
        return
    yield Production(["(", Phrase(annotation), ")"], lambda value: value)
    for member in alternatives(annotation):
        if member in (str, int):
            yield Production([NAME], unquoted) if member is str else Production([NUMBER], int)
        elif member in CONSTANTS:
            yield from (Production([str(c)], partial(lambda c: c, c)) for c in CONSTANTS[member])
        elif (items := items_of(member)) is not None:
            yield from _tuples(member, items)
        else:
            for form in forms_of(member):
                if form not in phrase.grouped and outline(form) != phrase.dangling:
                    yield _written(form, phrase.dangling)


def _separated(annotations: Sequence[Any]) -> list[str | Phrase]:
    return [part for annotation in annotations for part in (",", Phrase(annotation))][1:]


def _lists(annotation: Any) -> Iterator[Production]:
    """A tuple without its parentheses. It may end in a comma."""
    items = items_of(annotation) or ()
    if items[-1:] != (...,):
        yield Production(_separated(items), lambda *values: values)
        return
    yield Production([], tuple)
    yield Production([Phrase(_Items(items[0]))], _unchained)
    yield Production([Phrase(_Items(items[0])), ","], _unchained)


def _tuples(annotation: Any, items: Sequence[Any]) -> Iterator[Production]:
    """As in Python, one item needs its comma."""
    if items[-1:] == (...,):
        yield Production(["(", ")"], tuple)
        parts = ["(", Phrase(items[0]), ",", Phrase(annotation, is_list=True), ")"]
        yield Production(parts, lambda first, rest: (first, *rest))  # type: ignore[arg-type]
    else:
        yield Production(["(", *_separated(items), *[","] * (len(items) == 1), ")"], lambda *v: v)


def _written(form: type[Node], dangling: Outline | None) -> Production:
    names: Sequence[str] = form.__match_args__
    annotations = annotations_of(form)
    for name, annotation in zip(names, annotations, strict=True):
        if not all(map(_is_readable, named_in(annotation))):
            raise InputError(
                f"parse needs to know what the field {name} of {form.__name__} holds: annotate "
                "it with a class of nodes, str, int, bool, or a tuple or union of those"
            )
    if not (notation := form._mixfix):
        return Production([form.__name__ + "(", *_separated(annotations), ")"], form)
    fields = [names[part.field] for part in notation.parts if isinstance(part, Slot)]
    if sorted(fields) != sorted(names):
        raise InputError(f"parse needs a notation for {form.__name__} that shows each field once")

    def phrase(slot: Slot) -> Phrase:
        annotation = annotations[slot.field]
        inner = (f for kind in alternatives(annotation) if is_class(kind) for f in forms_of(kind))
        grouped = frozenset(each for each in inner if needs_parentheses(form, slot, each))
        shorter = dangling if slot.is_open else dangling_in(form, slot)
        return Phrase(annotation, grouped, shorter, slot.is_list)

    parts = [
        part if isinstance(part, str) else phrase(part) for part in notation.parts if part != ""
    ]
    return Production(parts, lambda *values: form(**dict(zip(fields, values, strict=True))))


def _is_readable(kind: object) -> bool:
    return kind in (str, int, *CONSTANTS) or is_class(kind)
