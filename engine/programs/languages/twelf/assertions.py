"""The directives that only have Twelf check or run something. They are parsed, and then dropped."""

from collections.abc import Callable

from strictum.notation.tokens import Token
from strictum.programs.languages.twelf.declarations import Declaration, Index, RawBlock
from strictum.programs.languages.twelf.terms import TermParser, is_variable_name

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
