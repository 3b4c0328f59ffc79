"""The grammar of the modes in %mode, %covers and %unique."""

from __future__ import annotations

import re
from collections.abc import Iterator

from strictum.core.errors import InputError
from strictum.notation.raw import Apply, Ascription, Lambda, Name, Raw
from strictum.programs.languages.twelf.declarations import Index, Mode, Reference
from strictum.programs.languages.twelf.terms import TermParser
from strictum.programs.languages.twelf.unfolding import unfolded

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
