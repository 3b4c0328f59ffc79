"""The grammar of Twelf's terms. Fixities and shadowing make it depend on what came before."""

from __future__ import annotations

import re
from itertools import count

from strictum.calculus.notation.raw import Apply, Ascription, Function, Lambda, Name, Raw
from strictum.core.errors import InputError, suggestion
from strictum.core.recursion import Recursive, run
from strictum.documents.notation.tokens import Token, Tokens
from strictum.programs.languages.shared.operators import takes_operand
from strictum.programs.languages.shared.outline import Scope, Wildcard
from strictum.programs.languages.twelf.declarations import Declaration, RawBinding, Reference
from strictum.programs.model import Fixity

# Declared operators bind more tightly than these, and less tightly than juxtaposition.
_BUILT_IN = {":": Fixity("left", -2), "->": Fixity("right", -1), "<-": Fixity("left", -1)}
_ARROWS = {"→": "->", "←": "<-"}  # Unless the program declares them.
_OPERANDS = frozenset(["name", "(", "[", "{", "_", "type", "string"])
_LITERAL = re.compile(r'~?[0-9]+(/[0-9]+)?(>=?[0-9]+|[-+*/][0-9]+)?|".*"')


def is_variable_name(name: str) -> bool:
    return (name[0] == "_" or "A" <= name[0] <= "Z") and "." not in name


class TermParser:
    """A bound variable x becomes x%1, x%2, and so on. No identifier holds a %.

    `literals` stands for the numbers and strings of a constraint solver, once one is in use.
    """

    tokens: Tokens

    def __init__(self) -> None:
        self.visible: dict[str, Declaration] = {}
        self.literals: Declaration | None = None
        self._bound: dict[str, str | None] = {}
        self._scope: Scope | None = None
        self._numbers = count(1)

    def term(self) -> Raw:
        return run(self._term())

    def binding(self) -> RawBinding:
        """`{x:A}`. The variable stays in scope until `unbind_all`."""
        self.tokens.expect("{")
        return run(self._binding("}"))

    def bindings(self) -> list[RawBinding]:
        bindings = [self.binding()]
        while self.tokens.next.kind == "{":
            bindings.append(self.binding())
        return bindings

    def unbind_all(self) -> None:
        self._bound, self._scope = {}, None

    def declared(self, description: str) -> Declaration:
        return self._declaration_of(self.tokens.expect("name", description))

    def expect_word(self, *words: str) -> str:
        if self.tokens.next.text not in words:
            raise self.tokens.unexpected(" or ".join(f"'{word}'" for word in words))
        return self.tokens.take().text

    def number(self, description: str) -> int:
        if not re.fullmatch("[0-9]{1,9}", self.tokens.next.text):
            raise self.tokens.unexpected(description)
        return int(self.tokens.take().text)

    def _operator(self) -> tuple[str, Fixity | None]:
        """The kind of the next token, and its fixity."""
        kind, text, _, _ = self.tokens.next
        if kind != "name" or self._bound.get(text):
            return kind, _BUILT_IN.get(kind)
        if declaration := self.visible.get(text):
            return kind, declaration.fixity
        return (kind := _ARROWS.get(text, kind)), _BUILT_IN.get(kind)

    def _term(self, waiting: Fixity | None = None) -> Recursive[Raw]:
        """The operand of the operator that is `waiting`, or else a whole term."""
        tokens, start = self.tokens, self.tokens.next.start
        term = yield from self._operand()
        while True:
            kind, fixity = self._operator()
            if fixity is None or fixity.kind == "prefix":
                if kind not in _OPERANDS:
                    return term
                argument = yield from self._operand()
                term = Apply(tokens.since(start), term, argument)
                continue
            if not takes_operand(waiting, fixity, tokens):
                return term
            operator = tokens.take()
            if kind == "name":
                term = Apply(tokens.since(start), self._name(operator), term)
            if fixity.kind == "postfix":
                continue
            right = yield from tokens.nested(self._term(fixity))
            if kind in ("->", "<-"):
                sides = (term, right) if kind == "->" else (right, term)
                term = Function(tokens.since(start), None, *sides)
            else:
                term = (Ascription if kind == ":" else Apply)(tokens.since(start), term, right)

    def _operand(self) -> Recursive[Raw]:
        tokens, (kind, fixity) = self.tokens, self._operator()
        if kind not in _OPERANDS or (fixity and fixity.kind != "prefix"):
            raise tokens.unexpected("a term")
        token = tokens.take()
        if fixity:
            operand = yield from tokens.nested(self._term(fixity))
            return Apply(tokens.since(token.start), self._name(token), operand)
        if kind in ("name", "string"):
            return self._name(token)
        if kind == "(":
            term = yield from tokens.nested(self._term())
            tokens.expect(")")
            return term
        if kind in ("[", "{"):
            written, scope = tokens.next.text, self._scope
            shadowed = self._bound.get(written)
            name, domain = yield from self._binding("]" if kind == "[" else "}")
            body = yield from tokens.nested(self._term())
            self._bound[written], self._scope = shadowed, scope
            binder = Lambda if kind == "[" else Function
            return binder(tokens.since(token.start), name, domain, body)
        place = tokens.place(token)
        return Wildcard(place, self._scope) if kind == "_" else Name(place, "type")

    def _binding(self, closing: str) -> Recursive[RawBinding]:
        tokens = self.tokens
        name = (tokens.accept("_") or tokens.expect("name", "the name of a variable")).text
        domain = (yield from tokens.nested(self._term())) if tokens.accept(":") else None
        tokens.expect(closing)
        unique = self._bound[name] = f"{name}%{next(self._numbers)}"
        self._scope = Scope(unique, self._scope)
        return RawBinding(unique, domain)

    def _name(self, token: Token) -> Raw:
        text, place = token.text, self.tokens.place(token)
        if bound := self._bound.get(text):
            return Name(place, bound)
        if text not in self.visible and is_variable_name(text):
            return Name(place, text)
        if (declaration := self._declaration_of(token)).blocks is not None:
            raise InputError(f"{text} is the name of a block, and cannot stand in a term", place)
        return Reference(place, declaration, self._scope)

    def _declaration_of(self, token: Token) -> Declaration:
        if declaration := self.visible.get(token.text):
            return declaration
        if self.literals and _LITERAL.fullmatch(token.text):
            return self.literals
        hint = "; a space must follow the '.' of a declaration" if "." in token.text else ""
        cause = f"unknown name {token.text}{hint or suggestion(token.text, self.visible)}"
        raise InputError(cause, self.tokens.place(token))
