"""Reading terms as they print. Their classes give the grammar, and Lark's Earley parser runs it."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple, TypeVar

from strictum.core.errors import InputError, Place, Source
from strictum.core.mixfix import Mixfix, Slot
from strictum.core.nodes import Node
from strictum.core.recursion import Recursive, collect, run
from strictum.relational.values.forms import (
    alternatives,
    annotations_of,
    forms_of,
    is_class,
    items_of,
    named_in,
    reached_from,
)

T = TypeVar("T")

_NAME, _NUMBER = "a name", "a number"
_CONSTANTS: dict[type, list[Any]] = {bool: [False, True], type(None): [None]}


class _Phrase(NamedTuple):
    """A nonterminal: what may stand in a `slot` of a notation, or anywhere."""

    annotation: Any
    outer: Mixfix | None = None
    slot: Slot = Slot(0, is_open=False)


class _Production(NamedTuple):
    """Text and phrases, and what makes a value of the values of those."""

    parts: Sequence[str | _Phrase]
    build: Callable[..., object]


def _productions(phrase: _Phrase) -> Iterator[_Production]:
    annotation, outer, slot = phrase
    if slot.is_list:
        yield from _lists(annotation)
        return
    yield _Production(["(", _Phrase(annotation), ")"], lambda value: value)
    for member in alternatives(annotation):
        if member in (str, int):
            yield _Production([_NAME if member is str else _NUMBER], member)
        elif member in _CONSTANTS:
            yield from (_Production([str(c)], partial(lambda c: c, c)) for c in _CONSTANTS[member])
        elif (items := items_of(member)) is not None:
            yield from _tuples(member, items)
        else:
            for form in forms_of(member):
                own = form._mixfix.precedence if form._mixfix else math.inf
                if not (outer and outer.needs_parentheses(slot, own)):
                    yield _written(form)


def _bare(annotation: Any) -> _Phrase:
    return _Phrase(annotation, None, Slot(0, is_open=False, is_list=True))


def _separated(annotations: Sequence[Any]) -> list[str | _Phrase]:
    return [part for annotation in annotations for part in (",", _Phrase(annotation))][1:]


def _lists(annotation: Any) -> Iterator[_Production]:
    """A tuple without its parentheses."""
    items = items_of(annotation) or ()
    if items[-1:] != (...,):
        yield _Production(_separated(items), lambda *values: values)
        return
    yield _Production([], tuple)
    yield _Production([_Phrase(items[0])], lambda value: (value,))
    yield _Production([_Phrase(items[0]), ",", _bare(annotation)], lambda x, rest: (x, *rest))


def _tuples(annotation: Any, items: Sequence[Any]) -> Iterator[_Production]:
    """As in Python, one item needs its comma."""
    if items[-1:] == (...,):
        yield _Production(["(", ")"], tuple)
        parts: list[str | _Phrase] = ["(", _Phrase(items[0]), ",", _bare(annotation), ")"]
        yield _Production(parts, lambda first, rest: (first, *rest))
    else:
        yield _Production(["(", *_separated(items), *[","] * (len(items) == 1), ")"], lambda *v: v)


def _written(form: type[Node]) -> _Production:
    names: Sequence[str] = form.__match_args__
    annotations = annotations_of(form)
    for name, annotation in zip(names, annotations, strict=True):
        if not all(map(_is_readable, named_in(annotation))):
            raise InputError(
                f"parse needs to know what the field {name} of {form.__name__} holds: annotate "
                "it with a class of nodes, str, int, bool, or a tuple or union of those"
            )
    if not (notation := form._mixfix):
        return _Production([form.__name__ + "(", *_separated(annotations), ")"], form)
    fields = [names[part.field] for part in notation.parts if isinstance(part, Slot)]
    if sorted(fields) != sorted(names):
        raise InputError(f"parse needs a notation for {form.__name__} that shows each field once")
    outer = notation._replace(parts=())  # Notations that bind alike share their phrases.
    parts = [
        part
        if isinstance(part, str)
        else _Phrase(annotations[part.field], outer, part._replace(field=0))
        for part in notation.parts
    ]
    return _Production(parts, lambda *values: form(**dict(zip(fields, values, strict=True))))


def _is_readable(kind: object) -> bool:
    return kind in (str, int, *_CONSTANTS) or is_class(kind)


class _Grammar:
    """In Lark's language. No text of the user's is written into it: terminals get theirs later."""

    def __init__(self, sort: type[Node]) -> None:
        from lark import Lark
        from lark.lexer import PatternRE

        self._patterns = {_NUMBER: r"-?\d+", _NAME: ""}
        self._reserved: list[str] = []
        self._builds: dict[str, Callable[..., object]] = {}
        self._phrases = [_Phrase(sort)]
        lines = self._lines = list[str]()
        for at, phrase in enumerate(self._phrases):
            lines.append(f"p{at}: " + " | ".join(map(self._alternative, _productions(phrase))))
        unless = "".join(f"(?!{pattern})" for pattern in self._reserved)
        self._patterns[_NAME] = rf"{unless}[^\W\d]\w*[′″']*"
        self._terminals = {self._terminal(text): text for text in self._patterns}
        lines += (f'{name}: "{name}"' for name in self._terminals)

        def complete(terminal: Any) -> None:
            if terminal.name in self._terminals:
                terminal.pattern = PatternRE(self._patterns[self._terminals[terminal.name]])

        self._parser = Lark(
            "\n".join([*lines, r"%ignore /\s+/"]),
            start="p0",
            ambiguity="explicit",
            propagate_positions=True,
            edit_terminals=complete,
        )

    def _terminal(self, text: str) -> str:
        """Lark leaves out those that start with _."""
        return f"{'_' * (text not in (_NAME, _NUMBER))}T{list(self._patterns).index(text)}"

    def _alternative(self, production: _Production) -> str:
        symbols = []
        for part, following in zip(production.parts, [*production.parts[1:], ""], strict=False):
            if isinstance(part, _Phrase):
                self._phrases += [part] * (part not in self._phrases)
                symbols.append(f"p{self._phrases.index(part)}")
            elif part in (_NAME, _NUMBER):
                symbols.append(self._terminal(part))
            else:
                symbols += self._tokens(part, isinstance(following, _Phrase))
        self._builds[name := f"b{len(self._builds)}"] = production.build
        self._lines.append(f"{name}: {' '.join(symbols)}")
        return name

    def _tokens(self, text: str, meets_field: bool) -> Iterator[str]:
        """A word is no name, and no name starts with the λ of `λx`. But `v1` may be a name."""
        for found in re.finditer(r"\w+|\S", text):
            is_prefix = meets_field and found.end() == len(text)
            is_word = found[0][0].isidentifier()
            pattern = re.escape(found[0]) + r"(?![\w′″'])" * (is_word and not is_prefix)
            self._reserved += [pattern] * (is_word and not (is_prefix and found[0].isascii()))
            self._patterns[key := found[0] + " " * (is_prefix and is_word)] = pattern
            yield self._terminal(key)

    def read(self, source: Source) -> Any:
        from lark import UnexpectedInput

        try:
            tree = self._parser.parse(source.text)
        except UnexpectedInput as fault:
            at = fault.pos_in_stream
            names = getattr(fault, "allowed", None) or getattr(fault, "expected", ())
            texts = {self._terminals[n].removesuffix(" ") for n in names if n in self._terminals}
            wanted = [text if text in (_NAME, _NUMBER) else f"'{text}'" for text in sorted(texts)]
            at = len(source.text) if at is None or at < 0 else at
            cause = f"expected {' or '.join(wanted)}" if wanted else "expected the end"
            raise InputError(cause, Place(source, at, at + 1)) from None
        return run(self._value(tree, source, {}))

    def _value(self, tree: Any, source: Source, known: dict[int, Any]) -> Recursive[Any]:
        if isinstance(tree, str):
            return str(tree)
        if id(tree) not in known:
            values = yield from collect(self._value(c, source, known) for c in tree.children)
            if tree.data in self._builds:
                values = [self._builds[tree.data](*values)]
            first, *others = dict.fromkeys(values)
            if others:
                span = tree.children[0].meta
                start, end = getattr(span, "start_pos", 0), getattr(span, "end_pos", 0)
                readings = " and as ".join(sorted(map(_structure, (first, others[0]))))
                raise InputError(f"this reads both as {readings}", Place(source, start, end))
            known[id(tree)] = first
        return known[id(tree)]


def _structure(value: Any) -> str:
    if not isinstance(value, Node):
        return repr(value)
    fields = (str(getattr(value, name)) for name in value.__match_args__)
    return f"{type(value).__name__}({', '.join(fields)})"


@lru_cache(maxsize=32)
def _grammar(sort: Any, _classes: frozenset[Any]) -> _Grammar:
    return _Grammar(sort)


def parse(sort: type[T], text: str, /) -> T:
    """The term of this sort that prints so, with any spacing and extra parentheses.

    >>> from strictum import Node
    >>> class Ty(Node): ...
    >>> class Int(Ty, notation="int"): ...
    >>> class Fun(Ty, notation="{} → {}", associativity="right"):
    ...     domain: Ty
    ...     codomain: Ty
    >>> parse(Ty, "int→(int → (int))")
    int → int → int
    """
    if not is_class(sort) or not isinstance(text, str):
        raise InputError(f"parse takes a class of nodes and a text, not {sort!r} and {text!r}")
    known: Any = sort
    return _grammar(known, reached_from(sort)).read(Source("term", text))  # type: ignore[no-any-return]
