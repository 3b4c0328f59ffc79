"""The grammar of Twelf's directives: modes, checks that are parsed and dropped, and solvers."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from strictum.calculus.notation.raw import Apply, Ascription, Lambda, Name, Raw
from strictum.core.errors import InputError
from strictum.documents.notation.tokens import Token
from strictum.programs.languages.twelf.declarations import (
    Declaration,
    Index,
    Mode,
    RawBlock,
    Reference,
)
from strictum.programs.languages.twelf.terms import TermParser, is_variable_name
from strictum.programs.languages.twelf.unfolding import unfolded
from strictum.programs.model import Fixity

_SIGNS = ("+", "-", "*", "-1")
_ARGUMENT = re.compile(r"(\+|\*|-1?)[A-Z_].*")


def read_modes(parser: TermParser) -> Iterator[Mode]:
    """One or more, each `p +M -N`, in parentheses or not, or `+{M:A} -{N:B} p M N`."""
    tokens = parser.tokens
    while True:
        if tokens.accept("("):
            yield _short(parser)
            tokens.expect(")")
        else:
            yield _full(parser) if _starts_binding(parser) else _short(parser)
        if tokens.next.kind not in ("(", "name"):
            return


def _starts_binding(parser: TermParser) -> bool:
    return parser.tokens.next.text in _SIGNS and parser.tokens.peek().kind == "{"


def _short(parser: TermParser) -> Mode:
    tokens, mode = parser.tokens, Mode(parser.declared("a family"), [])
    while tokens.next.kind == "name":
        if not (argument := _ARGUMENT.fullmatch(tokens.next.text)):
            raise tokens.unexpected("an argument such as +M, -N or *A")
        mode.signs.append(argument[1])
        tokens.take()
    return mode


def _full(parser: TermParser) -> Mode:
    tokens, bound = parser.tokens, {}
    while _starts_binding(parser):
        sign, binding = tokens.take().text, parser.binding()
        bound[binding.name] = Index(*binding, sign)
    is_enclosed = tokens.accept("(")
    head, arguments = _spine(unfolded(call := parser.term()))
    if is_enclosed:
        tokens.expect(")")
    parser.unbind_all()
    if not isinstance(head, Reference):
        raise InputError("a mode must end with a family and its arguments", call.place)
    mode = Mode(head.declaration, [])
    for argument in arguments:
        variable = _spine(argument)[0]  # It may be η-expanded.
        if not (isinstance(variable, Name) and variable.text in bound):
            raise InputError("this is not one of the variables of the mode", argument.place)
        mode.signs.append(bound[variable.text].sign)
    is_whole = len(bound) > len(arguments)
    return mode._replace(bindings=[*bound.values()], call=call) if is_whole else mode


def _spine(raw: Raw) -> tuple[Raw, list[Raw]]:
    arguments: list[Raw] = []
    while True:
        match raw:
            case Apply(function=raw, argument=argument):
                arguments.insert(0, argument)
            case Lambda(body=raw) | Ascription(term=raw):
                pass
            case _:
                return raw, arguments


_BRACKETS = {"(": ")", "[": "]", "{": "}"}


def call_patterns(parser: TermParser) -> list[Declaration]:
    """The families of `(p X _) (q _ Y)`."""
    tokens, families = parser.tokens, []
    while tokens.accept("("):
        families.append(parser.declared("a family"))
        while tokens.next.kind in ("name", "_") and is_variable_name(tokens.next.text):
            tokens.take()
        tokens.expect(")", "a variable, '_' or ')'")
    return families


def order(parser: TermParser) -> None:
    """A variable, or orders in brackets."""
    tokens, closing = parser.tokens, []
    while True:
        if tokens.next.kind in _BRACKETS:
            closing.append(_BRACKETS[tokens.take().kind])
        elif closing and tokens.accept(closing[-1]):
            closing.pop()
        elif tokens.next.kind == "name" and is_variable_name(tokens.next.text):
            tokens.take()
        else:
            raise tokens.unexpected("a termination order")
        if not closing:
            return


def constants(parser: TermParser) -> list[Declaration]:
    found = []
    while parser.tokens.next.kind == "name":
        found.append(parser.declared("a constant"))
    return found


def contexts(parser: TermParser, theorem: Token) -> list[RawBlock]:
    """The blocks of a `forallG`, if one follows."""
    tokens, blocks = parser.tokens, []
    if tokens.accept_word("forallG"):
        tokens.expect("(")
        while not tokens.accept(")"):
            some = parser.bindings() if tokens.accept_word("some") else []
            parser.expect_word("pi")
            blocks.append(RawBlock(theorem.text, tokens.place(theorem), some, parser.bindings()))
            parser.unbind_all()
            tokens.accept_word("|")
    return blocks


def theorem(parser: TermParser) -> list[Index]:
    """Its quantifiers."""
    statement: list[Index] = []
    for quantifier, sign in {"forall*": "+", "forall": "+", "exists": "-"}.items():
        if parser.tokens.accept_word(quantifier):
            statement += (Index(*binding, sign) for binding in parser.bindings())
    parser.expect_word("true")
    return statement


def terminates(parser: TermParser) -> list[Declaration]:
    order(parser)
    return call_patterns(parser)


def _reduces(parser: TermParser) -> None:
    order(parser)
    parser.expect_word("<", "<=", "=")
    terminates(parser)


def _query(parser: TermParser) -> None:
    for _ in range(2):
        if not parser.tokens.accept_word("*"):
            parser.number("a bound: a number or *")
    parser.term()


def _name(parser: TermParser) -> None:
    tokens = parser.tokens
    parser.declared("a family")
    for is_optional in (False, True):
        if tokens.accept("("):
            while tokens.accept("name"):
                pass
            tokens.expect(")")
        elif not (tokens.accept("name") or is_optional):
            raise tokens.unexpected("a name for its variables")


def _subord(parser: TermParser) -> None:
    while parser.tokens.accept("("):
        parser.declared("a family")
        parser.declared("a second family")
        parser.tokens.expect(")")


def _family(parser: TermParser) -> None:
    parser.declared("a family")


ASSERTIONS: dict[str, Callable[[TermParser], object]] = {
    "%assert": call_patterns,
    "%compile": constants,
    "%fquery": TermParser.term,
    "%freeze": constants,
    "%keepTable": _family,
    "%name": _name,
    "%query": _query,
    "%querytabled": _query,
    "%reduces": _reduces,
    "%subord": _subord,
    "%tabled": _family,
    "%terminates": terminates,
    "%thaw": constants,
}


_TIGHTEST = 9999
_SIGN, _COMPARISON = Fixity("prefix", _TIGHTEST), Fixity("none", 0)
_PRODUCT, _SUM = Fixity("left", _TIGHTEST - 1), Fixity("left", _TIGHTEST - 2)
_ARITHMETIC = {"~": _SIGN, "+": _SUM, "-": _SUM, "*": _PRODUCT}


def _plain(names: str) -> dict[str, Fixity | None]:
    return dict.fromkeys(names.split())


SOLVERS: dict[str, dict[str, Fixity | None]] = {
    "equality/booleans": _plain("bool true false")
    | {"!": _SIGN, "||": _PRODUCT, "&": _PRODUCT, "|": _PRODUCT, "=>": _SUM, "<=>": _SUM},
    "equality/integers": _plain("integer") | _ARITHMETIC,
    "equality/rationals": _plain("rational") | _ARITHMETIC,
    "equality/strings": _plain("string") | {"++": Fixity("right", _TIGHTEST)},
    "inequality/integers": _plain("+>=") | {">=": _COMPARISON},
    "inequality/rationals": _plain("+> +>= >>= 0>=0") | {">": _COMPARISON, ">=": _COMPARISON},
    "word32": _plain("word32 + * / prove+ proof+ prove* proof* prove/ proof/"),
}
NEEDS = {"inequality/integers": "equality/integers", "inequality/rationals": "equality/rationals"}
