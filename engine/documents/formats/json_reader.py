"""JSON of any depth, with the place of each object; the standard reader gives neither."""

import json
import re
from collections.abc import Iterator
from typing import Any

from strictum.core.errors import InputError, Place, Source
from strictum.core.recursion import Recursive, run
from strictum.documents.notation.tokens import END, Token, Tokens

_TOKEN = re.compile(r'(?P<value>"(?:[^"\\\n]++|\\.)*+"|[-+.\w]+)|\S')


class JsonObject(dict[str, Any]):
    place: Place


def read_json(source: Source) -> object:
    tokens = Tokens(source, _tokens(source))
    value = run(_value(tokens))
    tokens.expect(END)
    return value


def _tokens(source: Source) -> Iterator[Token]:
    for match in _TOKEN.finditer(source.text):
        yield Token(match.lastgroup or match[0], match[0], *match.span())


def _scalar(tokens: Tokens, description: str) -> object:
    token = tokens.expect("value", description)
    try:
        return json.loads(token.text, strict=False)
    except ValueError:
        raise InputError("this is not a JSON value", tokens.place(token)) from None


def _value(tokens: Tokens) -> Recursive[object]:
    if tokens.accept("["):
        items: list[object] = []
        while not tokens.accept("]"):
            if items:
                tokens.expect(",", "',' or ']'")
            items.append((yield from tokens.nested(_value(tokens))))
        return items
    if opening := tokens.accept("{"):
        members = JsonObject()
        members.place = tokens.place(opening)
        while not tokens.accept("}"):
            if members:
                tokens.expect(",", "',' or '}'")
            key = str(_scalar(tokens, "a key in double quotes"))
            if key in members:
                raise InputError(f"the key {key} is given twice", tokens.place(tokens.previous))
            tokens.expect(":")
            members[key] = yield from tokens.nested(_value(tokens))
        return members
    return _scalar(tokens, "a JSON value")
