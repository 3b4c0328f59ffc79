"""The grammar that the classes of a language give, as productions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from strictum.core.errors import InputError
from strictum.core.forms import (
    Annotation,
    alternatives,
    annotations_of,
    forms_of,
    is_class,
    item_types,
    named_in,
)
from strictum.core.mixfix import Placeholder
from strictum.core.nodes import Node
from strictum.documents.notation.forms import (
    CONSTANTS,
    Outline,
    dangling_in,
    last_placeholder,
    needs_parentheses,
    outline,
)
from strictum.documents.notation.styles import unquoted

NAME, NUMBER = "a name", "a number"


class Phrase(NamedTuple):
    """A nonterminal: the terms of an annotation, with the `grouped` forms only in parentheses.

    None may expose a form with the outline that is `dangling`. A tuple that `is_list` has no
    parentheses of its own. If it `is_last`, so that nothing could go on after it, it may end in a
    binder without parentheses. That is `None` in a grammar that has no such liberty.
    """

    annotation: Annotation
    grouped: frozenset[type] = frozenset()
    dangling: Outline | None = None
    is_list: bool = False
    is_last: bool | None = None

    def enclosed(self, annotation: Annotation, is_list: bool = False) -> Phrase:
        """One within this, with text on both sides."""
        return Phrase(annotation, is_list=is_list, is_last=None if self.is_last is None else True)


class _Items(NamedTuple):
    """The annotation of one or more items with commas between them, as a chain from the last."""

    item: object


class Production(NamedTuple):
    """Text and phrases, and what makes a value of the values of those."""

    parts: Sequence[str | Phrase]
    build: Callable[..., object]


class _Chain(Node):
    earlier: _Chain | None
    last: object


def _unchained(chain: _Chain | None) -> tuple[object, ...]:
    items = []
    while chain:
        chain, last = chain.fields
        items.append(last)
    return tuple(reversed(items))


def productions(phrase: Phrase) -> Iterator[Production]:
    annotation = phrase.annotation
    if isinstance(annotation, _Items):  # Earley's parser is linear if it recurs on the left.
        yield Production([phrase.enclosed(annotation.item)], partial(_Chain, None))
        yield Production([phrase, ",", phrase.enclosed(annotation.item)], _Chain)
        return
    if phrase.is_list:
        yield from _lists(phrase)
        return
    yield Production(["(", phrase.enclosed(annotation), ")"], lambda value: value)
    for member in alternatives(annotation):
        if member in (str, int):
            yield Production([NAME], unquoted) if member is str else Production([NUMBER], int)
        elif member in CONSTANTS:
            yield from (Production([str(c)], partial(lambda c: c, c)) for c in CONSTANTS[member])
        elif (items := item_types(member)) is not None:
            yield from _tuples(phrase, member, items)
        else:
            for form in forms_of(member):
                is_bare = form not in phrase.grouped or (phrase.is_last and _is_prefix_binder(form))
                if is_bare and outline(form) != phrase.dangling:
                    yield _written(form, phrase)


def _is_prefix_binder(form: type[Node]) -> bool:
    return bool(form._binders and last_placeholder(form) and outline(form)[0])


def _separated(outer: Phrase, annotations: Sequence[Annotation]) -> list[str | Phrase]:
    return [part for annotation in annotations for part in (",", outer.enclosed(annotation))][1:]


def _lists(phrase: Phrase) -> Iterator[Production]:
    """A tuple without its parentheses. It may end in a comma."""
    items = item_types(phrase.annotation) or ()
    if items[-1:] != (...,):
        yield Production(_separated(phrase, items), lambda *values: values)
        return
    yield Production([], tuple)
    yield Production([phrase.enclosed(_Items(items[0]))], _unchained)
    yield Production([phrase.enclosed(_Items(items[0])), ","], _unchained)


def _tuples(outer: Phrase, annotation: Annotation, items: Sequence[object]) -> Iterator[Production]:
    """As in Python, one item needs its comma."""
    if items[-1:] == (...,):
        yield Production(["(", ")"], tuple)
        parts = ["(", outer.enclosed(items[0]), ",", outer.enclosed(annotation, is_list=True), ")"]
        yield Production(parts, lambda first, rest: (first, *rest))  # type: ignore[arg-type]
    else:
        yield Production(
            ["(", *_separated(outer, items), *([","] if len(items) == 1 else []), ")"], lambda *v: v
        )


def _written(form: type[Node], outer: Phrase) -> Production:
    names: Sequence[str] = form.__match_args__
    annotations = annotations_of(form)
    for name, annotation in zip(names, annotations, strict=True):
        if not all(map(_is_readable, named_in(annotation))):
            raise InputError(
                f"parse needs to know what the field {name} of {form.__name__} holds: annotate "
                "it with a class of nodes, str, int, bool, or a tuple or union of those"
            )
    if not (notation := form._mixfix):
        return Production([form.__name__ + "(", *_separated(outer, annotations), ")"], form)
    fields = [names[part.field] for part in notation.parts if isinstance(part, Placeholder)]
    if sorted(fields) != sorted(names):
        raise InputError(f"parse needs a notation for {form.__name__} that shows each field once")

    def phrase(placeholder: Placeholder) -> Phrase:
        annotation = annotations[placeholder.field]
        inner = (f for kind in alternatives(annotation) if is_class(kind) for f in forms_of(kind))
        grouped = frozenset(each for each in inner if needs_parentheses(form, placeholder, each))
        shorter = outer.dangling if placeholder.is_open else dangling_in(form, placeholder)
        is_last = outer.enclosed(annotation).is_last and not placeholder.is_open
        is_last = outer.is_last if placeholder is last_placeholder(form) else is_last
        return Phrase(annotation, grouped, shorter, placeholder.is_list, is_last)

    parts = [
        part if isinstance(part, str) else phrase(part) for part in notation.parts if part != ""
    ]
    return Production(parts, lambda *values: form(**dict(zip(fields, values, strict=True))))


def _is_readable(kind: object) -> bool:
    return kind in (str, int, *CONSTANTS) or is_class(kind)
