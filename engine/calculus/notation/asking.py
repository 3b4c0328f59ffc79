"""A judgment as someone first types it: perhaps without a signature, or in part."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import count

from strictum.calculus.notation.parser import Parser, RawJudgment
from strictum.calculus.notation.quotation import Quotation, judgment_with
from strictum.calculus.notation.raw import Apply, Function, HoleName, Lambda, Name, Raw
from strictum.calculus.notation.reader import read_context
from strictum.calculus.notation.statements import read_statement, statement_of
from strictum.calculus.syntax.contexts import EMPTY, Context
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.statements import Form, Statement
from strictum.calculus.syntax.types import Atom
from strictum.core.errors import InputError, Source
from strictum.core.nodes import is_ground
from strictum.documents.notation.printer import Printer

_NOTHING = Signature((), {})
_ENDINGS = ("", " : ?A", " => ?N : ?A")


def read_asked(
    signature: Signature | None,
    source: Source,
    shared: Source | str | Context = "",
    given: Mapping[str, object] | None = None,
) -> Statement:
    """Without a signature, the types that the judgment names count as declared."""
    try:
        raw = judgment_with(signature or _NOTHING, source, given or {})
    except InputError as error:
        raise completed(error, signature, source) from None
    signature = signature or _signature_of(raw, shared)
    return statement_of(signature, raw, read_context(signature, shared) if shared else EMPTY)


def completed(error: InputError, signature: Signature | None, source: Source) -> InputError:
    """The error, with the whole judgment that the text is a part of, if there is one."""
    text = source.text.strip().removesuffix(".")
    texts = (start + text + ending for start in ("", "|- ") for ending in _ENDINGS)
    for whole in () if "\n" in text or is_judgment(source) else texts:
        if is_judgment(Source(source.name, whole)):
            meant = _with_known_type(signature, whole) if whole.endswith("?A") else whole
            return InputError(f"{error.cause}; did you mean {meant}", error.place)
    return error


def is_judgment(source: Source) -> bool:
    with suppress(InputError):
        return bool(Parser(source).judgment())
    return False


def _with_known_type(signature: Signature | None, text: str) -> str:
    """The type of a pattern is not what one asks for, so it is put in where the term tells it."""
    with suppress(InputError):
        statement = read_statement(signature or _NOTHING, Source("judgment", text))
        if statement.form is not Form.TYPING and is_ground(type_ := statement.holes["A"]):
            return text.removesuffix("?A") + Printer().show(type_)
    return text


def _signature_of(raw: RawJudgment, shared: Source | str | Context) -> Signature:
    """A hole for a type needs some type to stand for, so there is always one."""
    zones = [Quotation(_NOTHING).zone(shared), *raw.zones]
    declared = [A for zone in zones if not isinstance(zone, HoleName) for _, A in zone]
    types = [*declared, *_binder_types(raw.terms), raw.type]
    names = dict.fromkeys(name for type_ in types for name in _type_names(type_))
    variables = {x.text for zone in zones if not isinstance(zone, HoleName) for x, _ in zone}
    spare = next(name for primes in count() if (name := "a" + "'" * primes) not in variables)
    return Signature(tuple(map(Atom, names or [spare])), {})


def _binder_types(terms: list[Raw]) -> Iterator[Raw | None]:
    pending = terms[::-1]
    while pending:
        match pending.pop():
            case Apply(function=function, argument=argument):
                pending += (argument, function)
            case Lambda(domain=domain, body=body):
                yield domain
                pending.append(body)


def _type_names(type_: Raw | None) -> Iterator[str]:
    pending = [type_]
    while pending:
        match pending.pop():
            case Function(domain=domain, body=body):
                pending += (body, domain)
            case Name(text=name):
                yield name
