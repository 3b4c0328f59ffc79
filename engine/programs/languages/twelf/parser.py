"""The grammar of Twelf. Fixities and shadowing make parsing depend on what came before."""

from __future__ import annotations

from itertools import count

from strictum.core.errors import InputError, Source, suggestion
from strictum.core.recursion import Recursive, run
from strictum.notation.raw import Apply, Ascription, Function, Lambda, Name, Raw, unapply
from strictum.notation.tokens import END, Token
from strictum.programs.languages.twelf.declarations import Declaration, RawBlock, Reference
from strictum.programs.languages.twelf.scanner import scan

# Declared operators bind more tightly than these, and less tightly than juxtaposition.
_ASCRIPTION, _ARROW = -2, -1
_OPERANDS = frozenset(["name", "(", "[", "{", "_", "type", "string"])


def is_variable_name(name: str) -> bool:
    return name[0] == "_" or "A" <= name[0] <= "Z"


class Parser:
    """Reads files one after another into `declarations`.

    A bound variable x becomes x%1, x%2, and so on: no identifier holds a %, so
    definitions can be unfolded without capture.
    """

    def __init__(self) -> None:
        self.declarations: list[Declaration] = []
        self.visible: dict[str, Declaration] = {}
        self._blocks: dict[str, list[RawBlock]] = {}
        self._bound: dict[str, str | None] = {}
        self._numbers = count(1)

    def read(self, source: Source) -> str:
        """Returns the text as far as Twelf reads it."""
        tokens = self.tokens = scan(source)
        while tokens.next.kind != END:
            self._bound.clear()
            if directive := tokens.accept("directive"):
                self._directive(directive.text)
            else:
                self._declaration()
            tokens.expect(".", "'.' at the end of the declaration")
        return source.text[: tokens.previous.end] if self.declarations else ""

    def _declare(self, declaration: Declaration) -> Declaration:
        self.declarations.append(declaration)
        self.visible[declaration.name] = declaration
        return declaration

    def _declaration(self) -> Declaration:
        tokens = self.tokens
        name = tokens.accept("_") or tokens.expect("name", "a declaration")
        classifier = run(self._term()) if tokens.accept(":") else None
        definition = run(self._term()) if tokens.accept("=") else None
        if not (classifier or definition):
            raise tokens.unexpected(f"':' or '=' after {name.text}")
        return self._declare(Declaration(name.text, tokens.place(name), classifier, definition))

    def _operator(self) -> tuple[str, int] | None:
        token = self.tokens.next
        declaration = self.visible.get(token.text) if token.kind == "name" else None
        return declaration.fixity if declaration and not self._bound.get(token.text) else None

    def _term(self, weakest: int = _ASCRIPTION) -> Recursive[Raw]:
        """A term whose operators all bind at least as tightly as `weakest`."""
        tokens, start = self.tokens, self.tokens.next.start
        term = yield from self._operand()
        while True:
            kind, (fixity, strength) = tokens.next.kind, self._operator() or ("prefix", 0)
            if fixity != "prefix":
                if strength < weakest:
                    return term
                term = Apply(
                    term.place.through(tokens.place(tokens.next)), self._name(tokens.take()), term
                )
                if fixity != "postfix":
                    right = yield from tokens.nested(self._term(strength + (fixity != "right")))
                    term = Apply(tokens.since(start), term, right)
            elif kind in _OPERANDS:
                argument = yield from self._operand()
                term = Apply(tokens.since(start), term, argument)
            elif kind in ("->", "<-") and weakest <= _ARROW:
                tokens.take()
                other = yield from tokens.nested(self._term(_ARROW + (kind == "<-")))
                sides = (term, other) if kind == "->" else (other, term)
                term = Function(tokens.since(start), None, *sides)
            elif kind == ":" and weakest == _ASCRIPTION:
                tokens.take()
                type_ = yield from tokens.nested(self._term(_ARROW))
                term = Ascription(tokens.since(start), term, type_)
            else:
                return term

    def _operand(self) -> Recursive[Raw]:
        tokens, operator = self.tokens, self._operator()
        if tokens.next.kind not in _OPERANDS or (operator and operator[0] != "prefix"):
            raise tokens.unexpected("a term")
        token = tokens.take()
        if operator:
            operand = yield from tokens.nested(self._term(operator[1]))
            return Apply(tokens.since(token.start), self._name(token), operand)
        if token.kind == "(":
            term = yield from tokens.nested(self._term())
            tokens.expect(")")
            return term
        if token.kind in ("[", "{"):
            written, shadowed = tokens.next.text, self._bound.get(tokens.next.text)
            name, domain = yield from self._binding("]" if token.kind == "[" else "}")
            body = yield from tokens.nested(self._term())
            self._bound[written] = shadowed
            binder = Lambda if token.kind == "[" else Function
            return binder(tokens.since(token.start), name, domain, body)
        return (
            self._name(token)
            if token.kind in ("name", "string")
            else Name(tokens.place(token), token.text)
        )

    def _binding(self, closing: str) -> Recursive[tuple[str, Raw | None]]:
        tokens = self.tokens
        name = (tokens.accept("_") or tokens.expect("name", "the name of a variable")).text
        domain = (yield from tokens.nested(self._term())) if tokens.accept(":") else None
        tokens.expect(closing)
        unique = self._bound[name] = f"{name}%{next(self._numbers)}"
        return unique, domain

    def _name(self, token: Token) -> Raw:
        text, place = token.text, self.tokens.place(token)
        if bound := self._bound.get(text):
            return Name(place, bound)
        if text not in self.visible and is_variable_name(text):
            return Name(place, text)
        return Reference(place, self._declared(token))

    def _declared(self, token: Token) -> Declaration:
        if token.text not in self.visible:
            cause = f"unknown name {token.text}{suggestion(token.text, self.visible)}"
            raise InputError(cause, self.tokens.place(token))
        return self.visible[token.text]

    def _directive(self, directive: str) -> None:
        tokens = self.tokens
        match directive:
            case "%abbrev" | "%clause":
                self._declaration().is_clause = directive == "%clause"
            case "%infix" | "%prefix" | "%postfix":
                self._fixity(directive[1:])
            case "%mode":
                self._mode()
            case "%block":
                self._block()
            case "%worlds":
                self._worlds()
            case "%solve" | "%define" | "%theorem":
                name = tokens.next
                while tokens.next.kind not in (".", END) and tokens.next.text not in (
                    "%solve",
                    "%define",
                ):
                    tokens.take()
                if name.kind == "name":
                    self._declare(Declaration(name.text, tokens.place(name)))
                if more := tokens.accept("directive"):
                    self._directive(more.text)
            case _:
                while tokens.next.kind not in (".", END):
                    tokens.take()

    def _fixity(self, fixity: str) -> None:
        tokens = self.tokens
        if fixity == "infix":
            if tokens.next.text not in ("left", "right", "none"):
                raise tokens.unexpected("left, right or none")
            fixity = tokens.take().text
        strength = tokens.next.text
        if not (strength.isascii() and strength.isdecimal() and len(strength) < 7):
            raise tokens.unexpected("a precedence")
        tokens.take()
        self._declared(tokens.expect("name", "an operator")).fixity = (fixity, int(strength))

    def _mode(self) -> None:
        tokens, signs = self.tokens, {}
        while tokens.next.text in ("+", "-", "*", "-1") and self._opens_binding():
            sign = tokens.take().text
            tokens.expect("{")
            signs[run(self._binding("}"))[0]] = sign
        if signs:
            head, arguments = unapply(run(self._term()))
            if not isinstance(head, Reference):
                raise InputError("a mode must end with a family", tokens.place(tokens.previous))
            modes = [signs.get(getattr(argument, "text", ""), "*") for argument in arguments]
            head.declaration.modes = head.declaration.modes or modes
        elif tokens.next.kind != "(":
            self._short_mode()
        while tokens.accept("("):
            self._short_mode()
            tokens.expect(")")

    def _short_mode(self) -> None:
        tokens = self.tokens
        family, modes = self._declared(tokens.expect("name", "a family")), []
        while tokens.next.kind == "name":
            if tokens.next.text[0] not in "+-*":
                raise tokens.unexpected("an argument that starts with +, - or *")
            modes.append(tokens.take().text[0])
        family.modes = family.modes or modes

    def _opens_binding(self) -> bool:
        token = self.tokens.next
        return self.tokens.source.text[token.end : token.end + 80].lstrip().startswith("{")

    def _bindings(self) -> list[tuple[str, Raw | None]]:
        bindings = []
        while self.tokens.accept("{"):
            bindings.append(run(self._binding("}")))
        return bindings

    def _block(self) -> None:
        tokens = self.tokens
        name = tokens.expect("name", "the name of the block")
        if tokens.accept("="):
            self._blocks[name.text] = self._union()
            return
        tokens.expect(":")
        some = self._bindings() if tokens.next.text == "some" and tokens.take() else []
        if tokens.next.text != "block":
            raise tokens.unexpected("'block'")
        tokens.take()
        self._blocks[name.text] = [RawBlock(name.text, tokens.place(name), some, self._bindings())]

    def _union(self) -> list[RawBlock]:
        tokens, blocks = self.tokens, []
        tokens.expect("(")
        while label := tokens.accept("name"):
            for name in (
                [label.text] if label.text in self._blocks else filter(None, label.text.split("|"))
            ):
                if name not in self._blocks:
                    cause = f"unknown block {name}{suggestion(name, self._blocks)}"
                    raise InputError(cause, tokens.place(label))
                blocks += self._blocks[name]
        tokens.expect(")")
        return list(dict.fromkeys(blocks))

    def _worlds(self) -> None:
        tokens, blocks = self.tokens, self._union()
        while tokens.accept("("):
            self._declared(tokens.expect("name", "a family")).world = blocks
            while tokens.accept("name") or tokens.accept("_"):
                pass
            tokens.expect(")")
