"""Reading terms as they print. Their classes give the grammar, and Lark's Earley parser runs it."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import islice, product
from typing import Any, NamedTuple, TypeVar

from toolz import unique

from strictum.core.budget import DEFAULT_BUDGET, Budget, Meter, spend
from strictum.core.errors import InputError, Place, Source
from strictum.core.forms import is_class, reached_from
from strictum.core.nodes import Node
from strictum.core.recursion import Recursive, collect, reachable, run
from strictum.documents.notation.forms import Token, lexicon_of, tokens
from strictum.documents.notation.styles import QUOTED
from strictum.relational.values.foreign import inward
from strictum.semantics.grammars import NAME, NUMBER, Phrase, Production, productions

_SIGNS = r"""
    λ \  Λ /\  → ->  ⟶ -->  ⟶ ->  ⇒ =>  ⟹ ==>  ← <-  ↔ <->  ↦ |->  ↦ ->  ⊸ -o  ⇝ ~>  ⊢ |-  ⊃ =>
    ∀ forall  ∃ exists  ¬ ~  ¬ not  ∧ /\  ∧ &  ∨ \/  ∨ |  ⊤ top  ⊥ bot  ∈ in  ∅ {}  ∞ inf
    × *  ⊗ *  ⊕ +  ⋆ *  ★ *  ∗ *  − -  · .  ⋅ .  ∘ o  ∣ |  ‖ ||  ∥ ||  ≤ <=  ≥ >=  ≠ !=  ≠ /=
    ≔ :=  ∷ ::  ⟨ <  ⟩ >  ⟦ [[  ⟧ ]]  □ []  ◇ <>  ′ '  … ...
""".split()
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (\w+)")


def ascii_patterns(symbol: str) -> list[str]:
    """Regular expressions, the longest first. A Greek letter can be written by its name."""
    spellings = [
        text for sign, text in zip(_SIGNS[::2], _SIGNS[1::2], strict=True) if sign == symbol
    ]
    if len(symbol) == 1 and (greek := _GREEK.fullmatch(unicodedata.name(symbol, ""))):
        name = greek[2].replace("LAMDA", "LAMBDA")
        spellings.append(name.lower() if greek[1] == "SMALL" else name.capitalize())
    spellings.sort(key=len, reverse=True)
    return [re.escape(text) + (r"\b" if text[-1].isalpha() else "") for text in spellings]


T = TypeVar("T")

_STEPS_PER_CHARACTER, _MOST_READINGS = 32, 16


class _Spine(Node):
    """Forms that each lack their last field, where the next one goes: `λx. λy. A →`."""

    outer: _Spine | None
    build: Callable[..., object]
    values: tuple[object, ...]


def _ended(spine: _Spine | None, term: object) -> object:
    while spine:
        spine, build, values = spine.fields
        term = build(*values, term)
    return term


class _NoReadingError(InputError):
    pass


class _Metered(str):
    """A text that charges the budget as Lark reads it."""

    def __iter__(self) -> Iterator[str]:
        for character in super().__iter__():
            spend(_STEPS_PER_CHARACTER)
            yield character


class _Grammar:
    """In Lark's language. No text of the user's is written into it: terminals get theirs later.

    Earley's parser takes quadratic time where a phrase recurs at its right end. Such a phrase is
    therefore read as a spine, which recurs on the left, and then a form that ends it.
    One that `is_lenient` also has ASCII for the symbols, and needs fewer parentheses.
    """

    def __init__(self, sort: type[Node], kinds: frozenset[object], is_lenient: bool) -> None:
        from lark import Lark
        from lark.lexer import PatternRE

        self._lexicon, self._is_lenient = lexicon_of(kinds), is_lenient
        self._patterns = {Token(NUMBER, False): r"-?\d+", Token(NAME, False): ""}
        self._builds: dict[str, Callable[..., object]] = {}
        self._lines: list[str] = []
        self._productions: dict[Phrase, list[Production]] = {}
        self._phrases = reachable([Phrase(sort, is_last=is_lenient or None)], self._parts_of)
        for phrase in self._phrases:
            self._define(phrase)
        quoted = f"|{QUOTED}" if Token("`", False) not in self._patterns else ""
        self._patterns[Token(NAME, False)] = f"(?:{self._lexicon.name}{quoted})"
        self._terminals = {self._terminal(token): token for token in self._patterns}

        def complete(terminal: Any) -> None:
            if terminal.name in self._terminals:
                terminal.pattern = PatternRE(self._patterns[self._terminals[terminal.name]])

        lines = [*self._lines, *(f'{name}: "{name}"' for name in self._terminals)]
        self._parser = Lark(
            "\n".join([*lines, r"%ignore /\s+/"]),
            start="p0",
            ambiguity="explicit",
            propagate_positions=True,
            edit_terminals=complete,
        )

    def _parts_of(self, phrase: Phrase) -> Iterator[Phrase]:
        own = self._productions[phrase] = list(productions(phrase))
        return (part for each in own for part in each.parts if isinstance(part, Phrase))

    def _ends_of(self, phrase: Phrase) -> Iterator[Phrase]:
        last = (each.parts[-1] for each in self._productions[phrase] if each.parts[1:])
        return (part for part in last if isinstance(part, Phrase))

    def _define(self, phrase: Phrase) -> None:
        """`p` is the phrase, `s` a spine from it to another, and `e` a form that ends a spine."""
        at = self._phrases.index
        ahead = reachable(self._ends_of(phrase), self._ends_of)
        cycle = [other for other in ahead if phrase in reachable([other], self._ends_of)]

        def links(source: Phrase, target: Phrase) -> list[Production]:
            return [p for p in self._productions[source] if p.parts[1:] and p.parts[-1] == target]

        recurring = [each for other in cycle for each in links(phrase, other)]
        ends = (each for each in self._productions[phrase] if each not in recurring)
        self._rule(f"e{at(phrase)}", [self._form(each.parts, each.build) for each in ends])
        whole = [f"e{at(phrase)}"]
        for target in cycle:
            spine = f"s{at(phrase)}_{at(target)}"
            whole.append(self._built([spine, f"e{at(target)}"], _ended))
            firsts = (self._link([], each) for each in links(phrase, target))
            longer = (
                self._link([f"s{at(phrase)}_{at(source)}"], each)
                for source in cycle
                for each in links(source, target)
            )
            self._rule(spine, [*firsts, *longer])
        self._rule(f"p{at(phrase)}", whole)

    def _rule(self, name: str, alternatives: Sequence[str]) -> None:
        self._lines.append(f"{name}: {' | '.join(alternatives)}")

    def _built(self, symbols: Sequence[str], build: Callable[..., object]) -> str:
        self._builds[name := f"b{len(self._builds)}"] = build
        self._rule(name, [" ".join(symbols)])
        return name

    def _form(self, parts: Sequence[str | Phrase], build: Callable[..., object]) -> str:
        return self._built(self._symbols(parts), build)

    def _link(self, spine: list[str], production: Production) -> str:
        """A spine that is one form longer."""

        def longer(*values: Any) -> _Spine:
            outer, *fields = values if spine else (None, *values)
            return _Spine(outer, production.build, inward(tuple(fields)))

        return self._built([*spine, *self._symbols(production.parts)[:-1]], longer)

    def _symbols(self, parts: Sequence[str | Phrase]) -> list[str]:
        symbols = []
        for part, following in zip(parts, [*parts[1:], ""], strict=False):
            if isinstance(part, Phrase):
                symbols.append(f"p{self._phrases.index(part)}")
            elif part in (NAME, NUMBER):
                symbols.append(self._terminal(Token(part, False)))
            else:
                for token in tokens(part, isinstance(following, Phrase)):
                    others = ascii_patterns(token.text) if self._is_lenient else []
                    self._patterns[token] = "|".join([self._lexicon.pattern(token), *others])
                    symbols.append(self._terminal(token))
        return symbols

    def _terminal(self, token: Token) -> str:
        """Lark leaves out those that start with _."""
        return f"{'' if token.text in (NAME, NUMBER) else '_'}T{list(self._patterns).index(token)}"

    def read(self, source: Source) -> Any:
        from lark import UnexpectedInput

        try:
            tree = self._parser.parse(_Metered(source.text))
        except UnexpectedInput as fault:
            at = fault.pos_in_stream
            names = getattr(fault, "allowed", None) or getattr(fault, "expected", ())
            texts = {self._terminals[name].text for name in names if name in self._terminals}
            wanted = [text if text in (NAME, NUMBER) else f"'{text}'" for text in sorted(texts)]
            at = len(source.text) if at is None or at < 0 else at
            cause = f"expected {' or '.join(wanted)}" if wanted else "expected the end"
            kind = InputError if self._is_lenient else _NoReadingError
            raise kind(cause, Place(source, at, at + 1)) from None
        values, doubt = run(self._readings(tree, source, {}))
        if values[1:] and doubt:
            raise doubt
        return values[0]

    def _readings(self, tree: Any, source: Source, known: dict[int, _Read]) -> Recursive[_Read]:
        """Of several readings, one that prints just as the text is written is the one meant."""
        if isinstance(tree, str):
            return _Read([str(tree)], None)
        if id(tree) not in known:
            below = yield from collect(self._readings(c, source, known) for c in tree.children)
            found = (value for read in below for value in read.values)
            if build := self._builds.get(tree.data):
                found = (build(*each) for each in product(*(read.values for read in below)))
            values = list(islice(unique(found), _MOST_READINGS))
            doubt = next((read.doubt for read in below if read.doubt), None)
            if values[1:] and not isinstance(values[0], _Spine):
                span = (tree.children[0] if tree.data == "_ambig" else tree).meta
                place = Place(source, getattr(span, "start_pos", 0), getattr(span, "end_pos", 0))
                exact = [v for v in values if str(v) == source.text[place.start : place.end]]
                both = " and as ".join(sorted(map(_structure, values[:2])))
                doubt = doubt or InputError(f"this reads both as {both}", place)
                values = exact if len(exact) == 1 else values
            known[id(tree)] = _Read(values, doubt if values[1:] else None)
        return known[id(tree)]


class _Read(NamedTuple):
    """The readings of a part of the text. If there are several, the error for the innermost."""

    values: list[object]
    doubt: InputError | None


def _structure(value: object) -> str:
    if not isinstance(value, Node):
        return repr(value)
    fields = (str(getattr(value, name)) for name in value.__match_args__)
    return f"{type(value).__name__}({', '.join(fields)})"


_grammar = lru_cache(maxsize=32)(_Grammar)


def parse(sort: type[T], text: str, /, *, budget: Budget = DEFAULT_BUDGET) -> T:
    """The term of this sort that prints so, with any spacing and extra parentheses.

    It also reads the usual ASCII for its symbols, and a last argument that is a binder without
    parentheses.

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
    known: object = sort
    with Meter(budget).running():
        return _read(partial(_grammar, known, reached_from(sort)), Source("term", text))  # type: ignore[no-any-return]


def _read(grammar: Callable[[bool], _Grammar], source: Source) -> Any:
    """The liberties only count for a text without any other reading, so they never change one."""
    try:
        return grammar(False).read(source)
    except _NoReadingError:
        pass
    return grammar(True).read(source)
