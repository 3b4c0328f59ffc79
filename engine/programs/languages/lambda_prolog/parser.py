"""The tokens and the grammar of λProlog. Connectives are read as infix constants."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from strictum.core.errors import InputError, Place, Source
from strictum.core.recursion import Recursive, run
from strictum.notation.raw import Apply, Ascription, Function, Lambda, Name, Raw
from strictum.notation.tokens import END, Token, Tokens

_WORD = r"[^\W\d](?:[\w'?!@#$&~^+*/`]|-(?!>))*"
_TOKEN = re.compile(
    rf"""(?:\s+|%[^\n]*|/\*.*?\*/)*+
    (?: (?P<name>@?{_WORD}(?:\.(?=[a-z]){_WORD})*|!)
      | (?P<literal>\d+(?:\.\d+)?|"(?:[^"\\]++|\\.)*+"|\{{\{{.*?\}}\}})
      | (?P<unclosed>/\*)
      | (?P<operator>:-|::|[,;→]|[-+*/^<>=&~@#$?][-+*/^<>=&~@#$?!]*)
      | (?P<symbol>[.:\\|()\[\]{{}}])
      | (?P<other>.|\Z))""",
    re.VERBOSE | re.DOTALL,
)

# Fixity and precedence; any other symbol is taken as a built-in infix operator.
_OPERATORS = {
    ":-": ("none", 0), ";": ("right", 100), ",": ("right", 110), "&": ("right", 120),
    "=>": ("right", 129), "=": ("none", 130), "is": ("none", 130), "as": ("none", 130),
    "::": ("right", 140), "div": ("left", 160), "mod": ("left", 160),
}  # fmt: skip
_ELEMENT = _OPERATORS[","][1] + 1
_FIXITIES = {
    "infix": "none", "infixl": "left", "infixr": "right",
    "prefix": "prefix", "prefixr": "prefix", "postfix": "postfix", "postfixl": "postfix",
}  # fmt: skip
_IGNORED = ("module", "sig", "macro", "shorten")
_REDECLARATIONS = ("closed", "local", "localkind", "exportdef", "useonly")
_INCLUDES = ("accumulate", "accum_sig", "use_sig", "import")


@dataclass
class Declared:
    """What the files say, each item with its source."""

    kinds: dict[str, tuple[Place, int]] = field(default_factory=dict)
    types: list[tuple[str, Place, Raw]] = field(default_factory=list)
    abbreviations: dict[str, tuple[Source, Raw]] = field(default_factory=dict)
    inputs: dict[str, list[bool]] = field(default_factory=dict)
    clauses: list[tuple[Source, Raw, bool]] = field(default_factory=list)  # True: under :if
    operators: dict[str, tuple[str, int]] = field(default_factory=_OPERATORS.copy)
    names: set[str] = field(default_factory=set)


def _tokens(source: Source) -> Iterator[Token]:
    for match in _TOKEN.finditer(source.text):
        kind = str(match.lastgroup)
        text, (start, end) = match[kind], match.span(kind)
        if kind == "unclosed":
            raise InputError("this comment is never closed", Place(source, start, end))
        if kind == "other":
            if text:
                raise InputError(f"unexpected character {text!r}", Place(source, start, end))
            return
        yield Token(text if kind == "symbol" else kind, text.replace("→", "->"), start, end)


def _binary(operator: Raw, left: Raw, right: Raw) -> Raw:
    return Apply(left.place.through(right.place), Apply(left.place, operator, left), right)


class Parser:
    """In Elpi every name that starts with `_` is a wildcard; in Teyjus only `_` is."""

    def __init__(self, source: Source, declared: Declared, *, is_elpi: bool) -> None:
        self.tokens, self.declared, self._is_elpi = (
            Tokens(source, _tokens(source)),
            declared,
            is_elpi,
        )

    def read(self) -> Iterator[Token]:
        """Note each declaration, and pause at each file to accumulate."""
        tokens = self.tokens
        while tokens.next.kind != END:
            conditional = self._attributes()
            word = "" if tokens.next.text in self.declared.names else tokens.next.text
            if word in _INCLUDES:
                tokens.take()
                yield from self._list("the name of a file", "name", "literal")
            elif word == "end":
                return
            elif not self._declaration(word):
                self.declared.clauses.append((tokens.source, run(self._term()), conditional))
            tokens.expect(".", "'.' at the end of the clause or declaration")

    def _name(self, token: Token) -> Name:
        return Name(self.tokens.place(token), token.text)

    def _attributes(self) -> bool:
        tokens, conditional = self.tokens, False
        while tokens.accept(":"):
            conditional |= tokens.expect("name", "an attribute").text == "if"
            if tokens.next.kind in ("literal", "("):
                run(self._atom(0))
        return conditional

    def _accept(self, text: str) -> bool:
        return self.tokens.next.text == text and bool(self.tokens.take())

    def _list(self, description: str, *kinds: str) -> list[Token]:
        items: list[Token] = []
        while not items or self._accept(","):
            if self.tokens.next.kind == "(":
                items.append((self.tokens.take(), self.tokens.take(), self.tokens.expect(")"))[1])
            elif self.tokens.next.kind in kinds:
                items.append(self.tokens.take())
            else:
                raise self.tokens.unexpected(description)
        return items

    def _declaration(self, word: str) -> bool:
        tokens, declared = self.tokens, self.declared
        if word in ("namespace", "constraint"):
            cause = f"{word} blocks are not supported: they can change what a name means"
            raise InputError(cause, tokens.place(tokens.next))
        handlers = {
            "kind": self._kind,
            "type": self._typing,
            "pred": self._pred,
            "mode": self._mode,
        }
        if word in handlers or word == "external":
            tokens.take()
            handlers.get(word if word in handlers else tokens.take().text, self._skip)()
        elif word in _FIXITIES:
            tokens.take()
            names = self._list("an operator", "name", "operator")
            if not (tokens.next.text.isdecimal() and len(tokens.next.text) < 7):
                raise tokens.unexpected("a precedence")
            fixity = (_FIXITIES[word], int(tokens.take().text))
            declared.operators |= {name.text: fixity for name in names}
        elif word == "typeabbrev":
            tokens.take()
            name, meaning = run(self._atomic_type()), run(self._type())
            if isinstance(name, Name):
                declared.abbreviations[name.text] = (tokens.source, meaning)
        elif word in _IGNORED or (word in _REDECLARATIONS and self._is_redeclaration()):
            self._skip()
        else:
            return False
        return True

    def _is_redeclaration(self) -> bool:
        """`closed p.` is a directive of Teyjus, but `closed` is also a common predicate."""
        following = self.tokens.source.text[
            self.tokens.next.end : self.tokens.next.end + 200
        ].split()
        return bool(following) and following[0].rstrip(".,") in self.declared.names

    def _skip(self) -> None:
        while self.tokens.next.kind not in (".", END):
            self.tokens.take()

    def _kind(self) -> None:
        names, arity = self._list("the name of a type", "name"), 0
        while self._accept("type") and self._accept("->"):
            arity += 1
        if self.tokens.previous.text != "type":
            raise self.tokens.unexpected("'type'")
        self.declared.kinds |= {name.text: (self.tokens.place(name), arity) for name in names}

    def _note(self, name: Token, type_: Raw) -> None:
        self.declared.types.append((name.text, self.tokens.place(name), type_))
        self.declared.names.add(name.text)

    def _typing(self) -> None:
        names, type_ = self._list("the name of a constant", "name", "operator"), run(self._type())
        for name in names:
            self._note(name, type_)

    def _pred(self) -> None:
        tokens, arguments = self.tokens, list[tuple[bool, Raw]]()
        name = self._list("the name of a predicate", "name")[0]
        while tokens.next.kind != "." and (not arguments or self._accept(",")):
            if tokens.next.text not in ("i", "o"):
                raise tokens.unexpected("i: or o: and the type of an argument")
            is_input = tokens.take().text == "i"
            tokens.expect(":")
            arguments.append((is_input, run(self._type())))
        type_: Raw = Name(tokens.place(name), "prop")
        for _, domain in reversed(arguments):
            type_ = Function(domain.place, None, domain, type_)
        self._note(name, type_)
        self.declared.inputs[name.text] = [is_input for is_input, _ in arguments]

    def _mode(self) -> None:
        tokens = self.tokens
        tokens.expect("(")
        name, inputs = tokens.expect("name", "the name of a predicate"), []
        while tokens.next.text in ("i", "o"):
            inputs.append(tokens.take().text == "i")
        tokens.expect(")", "i, o or ')'")
        self.declared.inputs[name.text] = inputs

    def _atomic_type(self) -> Recursive[Raw]:
        if not self.tokens.accept("("):
            return self._name(self.tokens.accept("literal") or self.tokens.expect("name", "a type"))
        type_ = yield from self.tokens.nested(self._type())
        self.tokens.expect(")")
        return type_

    def _type(self) -> Recursive[Raw]:
        tokens, start = self.tokens, self.tokens.next.start
        type_ = yield from self._atomic_type()
        while tokens.next.kind in ("name", "literal", "("):
            argument = yield from self._atomic_type()
            type_ = Apply(tokens.since(start), type_, argument)
        if self._accept("->"):
            codomain = yield from tokens.nested(self._type())
            return Function(tokens.since(start), None, type_, codomain)
        return type_

    def _operator(self) -> tuple[str, int] | None:
        token = self.tokens.next
        if token.kind == "operator":
            return self.declared.operators.get(token.text, ("left", 150))
        is_redeclared = token.text in _OPERATORS and token.text in self.declared.names
        return (
            self.declared.operators.get(token.text)
            if token.kind == "name" and not is_redeclared
            else None
        )

    def _term(self, weakest: int = 0, floor: int = 0) -> Recursive[Raw]:
        """An abstraction reaches as far right as it can: over all operators from `floor` up."""
        tokens, start = self.tokens, self.tokens.next.start
        if (operator := self._operator()) and (operator[0] == "prefix" or tokens.next.text in "-~"):
            name = self._name(tokens.take())
            operand = yield from tokens.nested(self._term(operator[1], floor))
            term: Raw = Apply(tokens.since(start), name, operand)
        else:
            term = yield from self._atom(floor)
        while True:
            if operator := self._operator():
                fixity, strength = operator
                if strength < weakest or fixity == "prefix":
                    return term
                name = self._name(tokens.take())
                if fixity == "postfix":
                    term = Apply(tokens.since(start), name, term)
                else:
                    right = yield from tokens.nested(
                        self._term(strength + (fixity != "right"), floor)
                    )
                    term = _binary(name, term, right)
            elif tokens.next.kind in ("name", "literal", "(", "[", "{"):
                argument = yield from self._atom(floor)
                term = Apply(tokens.since(start), term, argument)
            else:
                return term

    def _atom(self, floor: int) -> Recursive[Raw]:
        tokens, first = self.tokens, self.tokens.next
        if tokens.accept("["):
            return (yield from tokens.nested(self._list_term(first)))
        if tokens.accept("{"):
            inner = yield from tokens.nested(self._term())
            return Apply(
                tokens.place(first).through(tokens.place(tokens.expect("}"))),
                Name(tokens.place(first), "{}"),
                inner,
            )
        if tokens.accept("("):
            term = yield from tokens.nested(self._term())
            term = yield from self._ascribed(term)
            tokens.expect(")")
        else:
            term = self._name(tokens.accept("literal") or tokens.expect("name", "a term"))
            term = yield from self._ascribed(term)
        binder, domain = (term.term, term.type) if isinstance(term, Ascription) else (term, None)
        if isinstance(binder, Name) and tokens.accept("\\"):
            body = yield from tokens.nested(self._term(floor, floor))
            return Lambda(tokens.since(first.start), self._variable(binder.text), domain, body)
        if isinstance(binder, Name):
            binder.text = self._variable(binder.text)
        return term

    def _variable(self, name: str) -> str:
        return "_" if self._is_elpi and name.startswith("_") else name

    def _ascribed(self, term: Raw) -> Recursive[Raw]:
        if not self.tokens.accept(":"):
            return term
        type_ = yield self._type()
        return Ascription(self.tokens.since(term.place.start), term, type_)

    def _list_term(self, opening: Token) -> Recursive[Raw]:
        tokens, elements = self.tokens, list[Raw]()
        while tokens.next.kind not in ("]", "|") and (not elements or self._accept(",")):
            if tokens.next.kind != "]":
                elements.append((yield self._term(_ELEMENT, _ELEMENT)))
        rest = (yield self._term(_ELEMENT, _ELEMENT)) if elements and tokens.accept("|") else None
        closing = tokens.expect("]", "',', '|' or ']'")
        rest = rest or Name(tokens.since(closing.start if elements else opening.start), "[]")
        for element in reversed(elements):
            rest = _binary(Name(tokens.place(opening), "::"), element, rest)
        return rest
