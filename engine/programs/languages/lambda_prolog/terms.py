"""The grammar of λProlog's terms and types. Connectives are read as infix constants."""

from __future__ import annotations

import re
from collections.abc import Container, Mapping

from strictum.calculus.notation.raw import Apply, Ascription, Function, Lambda, Name, Raw
from strictum.core.errors import InputError
from strictum.core.recursion import Recursive, run
from strictum.documents.notation.tokens import Token, Tokens
from strictum.programs.languages.lambda_prolog.scanner import (
    ELPI_OPERATORS,
    TEYJUS_OPERATORS,
    family_of,
)
from strictum.programs.languages.lambda_prolog.statements import Constant, Opaque
from strictum.programs.languages.shared.operators import takes_operand
from strictum.programs.model import Fixity

NIL, CONS = "[]", "::"

_JUXTAPOSITION = Fixity("left", 10**9)
_LITERALS = ("integer", "float", "string", "quotation")
_ATOMS = ("name", "operator", "(", "[", "{", *_LITERALS)
_ESCAPES = {"\\n": "\n", "\\b": "\b", "\\t": "\t", "\\r": "\r", "\\\\": "\\", '\\"': '"', '""': '"'}
_ESCAPED = {character: escape for escape, character in reversed(_ESCAPES.items())}


def binary(operator: Raw, left: Raw, right: Raw) -> Raw:
    return Apply(left.place.through(right.place), Apply(left.place, operator, left), right)


class TermParser:
    """No name may be one of the `keywords`, so a missing period cannot hide a declaration."""

    def __init__(
        self,
        tokens: Tokens,
        operators: Mapping[str, Fixity],
        keywords: Container[str],
        is_teyjus: bool,
    ) -> None:
        self.tokens, self.operators, self.keywords = tokens, operators, keywords
        self.is_teyjus = is_teyjus
        self._enclosed: set[Raw] = set()

    def term(self) -> Raw:
        return run(self._term())

    def closed_term(self) -> Raw:
        return run(self._atom(binds=False))

    def type(self, arrows: bool = True) -> Raw:
        return run(self._type(arrows))

    def name(self, description: str) -> Name:
        """A name or a symbol, perhaps in parentheses."""
        is_enclosed = self.tokens.accept("(")
        if opening := self.tokens.accept("["):
            self.tokens.expect("]")
            name = Name(self.tokens.since(opening.start), NIL)
        elif self.tokens.next.kind in ("name", "operator"):
            name = self._name(self.tokens.take())
        else:
            raise self.tokens.unexpected(description)
        if is_enclosed:
            self.tokens.expect(")")
        return name

    def _name(self, token: Token) -> Name:
        return Name(self.tokens.place(token), token.text)

    def _unreserved(self, description: str) -> Name:
        token = self.tokens.next
        if token.text in self.keywords:
            cause = f"{token.text} starts a new statement; is a '.' missing before it?"
            raise InputError(cause, self.tokens.place(token))
        if not (token.kind == "name" or (token.kind == "operator" and self.is_teyjus)):
            raise self.tokens.unexpected(description)
        return self._name(self.tokens.take())

    def _starts_type(self) -> bool:
        tokens = self.tokens
        is_mode = tokens.next.text in ("i", "o") and tokens.peek().kind == ":"
        return tokens.next.kind in ("name", "string", "(") and not is_mode

    def _type(self, arrows: bool = True) -> Recursive[Raw]:
        tokens, start = self.tokens, self.tokens.next.start
        type_ = yield from self._atomic_type()
        while self._starts_type():
            argument = yield from self._atomic_type()
            type_ = Apply(tokens.since(start), type_, argument)
        if arrows and self.tokens.accept_word("->"):
            codomain = yield from tokens.nested(self._type())
            return Function(tokens.since(start), None, type_, codomain)
        return type_

    def _atomic_type(self) -> Recursive[Raw]:
        tokens, start = self.tokens, self.tokens.next.start
        if string := tokens.accept("string"):
            return self._name(string)
        if not tokens.accept("("):
            if tokens.next.kind != "name":
                raise tokens.unexpected("a type")
            return self._unreserved("a type")
        if tokens.next.text in ("pred", "func") and tokens.next.text in self.keywords:
            tokens.take()
            yield from tokens.nested(self.parameters())
            type_: Raw = Opaque(tokens.since(start), "a predicate as an argument")
        else:
            type_ = yield from tokens.nested(self._type())
        tokens.expect(")")
        return type_

    def parameters(self) -> Recursive[list[tuple[bool, Raw]]]:
        """Those of a predicate, each with whether it is an input: `i:A, o:B`, or `A -> B`."""
        tokens, found = self.tokens, list[tuple[bool, Raw]]()
        while tokens.next.text in ("i", "o") and tokens.peek().kind == ":":
            is_input = tokens.take().text == "i"
            tokens.take()
            found.append((is_input, (yield self._type())))
            self.tokens.accept_word(",")
        for is_input in () if found else (True, False):
            if (is_input or self.tokens.accept_word("->")) and self._starts_type():
                found.append((is_input, (yield self._type(arrows=False))))
                while self.tokens.accept_word(","):
                    found.append((is_input, (yield self._type(arrows=False))))
        if dots := tokens.accept(".."):
            found.append((True, Opaque(tokens.place(dots), "a variable number of arguments")))
        return found

    def fixity(self, token: Token) -> Fixity | None:
        if token.kind not in ("name", "operator"):
            return None
        is_family = token.kind == "operator" and not self.is_teyjus
        return self.operators.get(token.text) or (family_of(token.text) if is_family else None)

    def _term(self, waiting: Fixity | None = None, commas: bool = True) -> Recursive[Raw]:
        """The operand of the operator that is `waiting`. In a list, a comma ends it."""
        tokens, start = self.tokens, self.tokens.next.start
        if (fixity := self.fixity(tokens.next)) and fixity.kind == "prefix":
            name = self._name(tokens.take())
            operand = yield from tokens.nested(self._term(fixity, commas))
            term: Raw = Apply(tokens.since(start), name, operand)
        else:
            term = yield from self._atom()
        while True:
            if (fixity := self.fixity(tokens.next)) is None:
                if tokens.next.kind not in _ATOMS or (
                    tokens.next.text == "as" and not self.is_teyjus
                ):
                    return term
                argument = yield from self._atom()
                term = Apply(tokens.since(start), term, argument)
            elif fixity.kind == "prefix":
                argument = yield from tokens.nested(self._term(_JUXTAPOSITION, commas))
                term = Apply(tokens.since(start), term, argument)
            elif (tokens.next.text == "," and not commas) or not takes_operand(
                waiting, fixity, tokens
            ):
                return term
            elif fixity.kind == "postfix":
                name = self._name(tokens.take())
                term = Apply(tokens.since(start), name, term)
            else:
                name = self._name(tokens.take())
                right = yield from tokens.nested(self._term(fixity, commas))
                term = self._infix(name, fixity, term, right)

    def _infix(self, operator: Name, fixity: Fixity, left: Raw, right: Raw) -> Raw:
        """`a, b ==> c, d` is `a, (b => (c, d))`, and Abella's `G <= H` is `H => G`."""
        if fixity is TEYJUS_OPERATORS["<="]:
            arrow = Apply(operator.place, Name(operator.place, "=>"), right)
            return Apply(left.place.through(right.place), arrow, left)
        if operator.text != "==>" or fixity is not ELPI_OPERATORS["==>"]:
            return binary(operator, left, right)
        earlier = []
        while left not in self._enclosed and (parts := _conjunction(left)):
            earlier.append(parts[:2])
            left = parts[2]
        term = binary(Name(operator.place, "=>"), left, right)
        for comma, conjunct in reversed(earlier):
            term = binary(comma, conjunct, term)
        return term

    def _atom(self, binds: bool = True) -> Recursive[Raw]:
        """An abstraction reaches as far to the right as it can, even in a list."""
        tokens, first = self.tokens, self.tokens.next
        if first.kind in _LITERALS:
            return self._literal(tokens.take())
        if tokens.accept("["):
            return (yield from tokens.nested(self._list(first)))
        if tokens.accept("{"):
            yield from tokens.nested(self._term())
            tokens.expect("}")
            return Opaque(tokens.since(first.start), "spilling")
        if tokens.accept("("):
            term = yield from tokens.nested(self._parenthesized())
        elif self.fixity(first):
            raise tokens.unexpected("a term")
        else:
            term = self._unreserved("a term")
            term = (yield from self._ascribed(term)) if binds else term
        binder, domain = (term.term, term.type) if isinstance(term, Ascription) else (term, None)
        if binds and isinstance(binder, Name) and tokens.accept("\\"):
            body = yield from tokens.nested(self._term())
            return Lambda(tokens.since(first.start), binder.text, domain, body)
        return term

    def _parenthesized(self) -> Recursive[Raw]:
        tokens = self.tokens
        if tokens.next.kind in ("name", "operator") and tokens.peek().kind == ")":
            term: Raw = self._name(tokens.take())
        else:
            term = yield self._term()
            term = yield from self._ascribed(term)
        if self.tokens.accept_word("as") or tokens.accept(":>"):
            operator = self._name(tokens.previous)
            term = binary(operator, term, (yield self._term()))
        tokens.expect(")")
        self._enclosed.add(term)
        return term

    def _ascribed(self, term: Raw) -> Recursive[Raw]:
        if not self.tokens.accept(":"):
            return term
        type_ = yield self._type()
        return Ascription(self.tokens.since(term.place.start), term, type_)

    def _list(self, opening: Token) -> Recursive[Raw]:
        tokens, elements = self.tokens, list[Raw]()
        while tokens.next.kind not in ("]", "|"):
            elements.append((yield self._term(commas=False)))
            if not self.tokens.accept_word(","):
                break
        rest = (yield self._term(commas=False)) if tokens.accept("|") else None
        closing = tokens.expect("]", "',', '|' or ']'")
        rest = rest or Name(tokens.since(closing.start if elements else opening.start), NIL)
        for element in reversed(elements):
            rest = binary(Name(tokens.place(opening), CONS), element, rest)
        return rest

    def _literal(self, token: Token) -> Raw:
        """Files are normalized as they are read, so only plain strings can be told apart."""
        place, inner = self.tokens.place(token), token.text[1:-1]
        if token.kind == "integer" and len(token.text) < 19:
            return Constant(place, "int", str(int(token.text)))
        if token.kind != "string":
            return Opaque(place, {"integer": "a huge integer"}.get(token.kind, f"a {token.kind}"))
        pieces = re.findall(r'(?s)\\.|""|.', inner)
        if not all(p in _ESCAPES or (len(p) == 1 and " " <= p <= "~") for p in pieces):
            return Opaque(place, "a string beyond printable ASCII and the usual escapes")
        characters = (_ESCAPES.get(piece, piece) for piece in pieces)
        return Constant(
            place, "string", '"' + "".join(_ESCAPED.get(c, c) for c in characters) + '"'
        )


def _conjunction(raw: Raw) -> tuple[Name, Raw, Raw] | None:
    match raw:
        case Apply(function=Apply(function=Name(text="," | "&") as comma, argument=left)):
            return comma, left, raw.argument
    return None
