"""The grammar of the notation: from tokens to raw syntax."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from strictum.calculus.notation.raw import Apply, Function, HoleName, Lambda, Name, Raw
from strictum.calculus.notation.scanner import scan
from strictum.calculus.syntax.statements import Form
from strictum.core.errors import Source
from strictum.core.recursion import Recursive, run
from strictum.documents.notation.tokens import END, Token

RawContext: TypeAlias = list[tuple[Name, Raw]]

_NAMES = ("name", "quoted")
_ARGUMENTS = (*_NAMES, "hole", "(", "\\")


@dataclass
class RawJudgment:
    form: Form
    zones: list[RawContext | HoleName]
    terms: list[Raw]
    type: Raw | None


@dataclass
class RawSet:
    """A set expression. Only `{` and `in` have `terms`."""

    operator: str
    operands: Sequence[RawSet] = ()
    terms: Sequence[Raw] = ()


class Parser:
    def __init__(self, source: Source) -> None:
        self.tokens = scan(source)

    def finish(self) -> None:
        self.tokens.accept(".")
        self.tokens.expect(END)

    def name(self, description: str) -> Name:
        if self.tokens.next.kind not in _NAMES:
            raise self.tokens.unexpected(description)
        token = self.tokens.take()
        return Name(self.tokens.place(token), token.text, token.kind == "quoted")

    def _hole(self, token: Token) -> HoleName:
        return HoleName(self.tokens.place(token), token.text[1:])

    def _label(self, token: Token | None) -> Name | HoleName | None:
        if token is None or not token.text:
            return None
        if token.text.startswith("?"):
            return self.for_label(self._hole(token))
        return Name(self.tokens.place(token), token.text)

    def label(self) -> Name | HoleName | None:
        return self._label(self.tokens.accept("label"))

    def _term_leaf(self) -> Raw:
        hole = self.tokens.accept("hole")
        return self.for_term(self._hole(hole)) if hole else self.name("a term")

    def _type_leaf(self) -> Raw:
        hole = self.tokens.accept("hole")
        return self.for_type(self._hole(hole)) if hole else self.name("a type")

    # What stands in the place of a hole. Here it is the hole; `quotation` puts values in.

    def for_term(self, hole: HoleName) -> Raw:
        return hole

    def for_type(self, hole: HoleName) -> Raw:
        return hole

    def for_label(self, hole: HoleName) -> Name | HoleName | None:
        return hole

    def for_zone(self, hole: HoleName) -> RawContext | HoleName:
        return hole

    def _closed(self, inner: Recursive[Raw]) -> Recursive[Raw]:
        raw: Raw = yield from self.tokens.nested(inner)
        self.tokens.expect(")")
        return raw

    def type(self, declared: bool = False) -> Recursive[Raw]:
        """In a declaration the last type may be `type`, or a predicate with its arguments."""
        tokens, start = self.tokens, self.tokens.next.start
        if declared and (kind := tokens.accept("type")):
            return Name(self.tokens.place(kind), "type")
        domain = (yield from self._closed(self.type())) if tokens.accept("(") else self._type_leaf()
        if declared and tokens.next.kind in _ARGUMENTS:
            return (yield from self._applied(domain, start))
        if arrow := tokens.accept("arrow"):
            codomain = yield from tokens.nested(self.type(declared))
            return Function(tokens.since(start), None, domain, codomain, self._label(arrow))
        return domain

    def term(self) -> Recursive[Raw]:
        tokens, start = self.tokens, self.tokens.next.start
        if tokens.accept("\\"):
            return (yield from self._abstraction(start))
        head = (yield from self._closed(self.term())) if tokens.accept("(") else self._term_leaf()
        return (yield from self._applied(head, start))

    def _abstraction(self, start: int) -> Recursive[Raw]:
        tokens = self.tokens
        name = self.name("the name of a variable")
        label = self.label()
        domain = (yield self.type()) if tokens.accept(":") else None
        if domain is None and tokens.next.kind in _NAMES:
            body = yield from tokens.nested(self._abstraction(tokens.next.start))
        else:
            tokens.expect(".", "'.' after the bound variable")
            body = yield from tokens.nested(self.term())
        return Lambda(tokens.since(start), name.text, domain, body, label)

    def _applied(self, term: Raw, start: int) -> Recursive[Raw]:
        tokens = self.tokens
        while tokens.next.kind in _ARGUMENTS:
            if tokens.accept("("):
                argument = yield from self._closed(self.term())
            else:
                argument = (yield self.term()) if tokens.next.kind == "\\" else self._term_leaf()
            label = self.label()
            term = Apply(tokens.since(start), term, argument, label)
        return term

    def context(self) -> RawContext:
        tokens, declarations = self.tokens, []
        if tokens.accept(".") or tokens.next.kind in (";", "|-", END):
            return []
        parenthesized = tokens.accept("(")
        while True:
            name = self.name("a declaration such as x : a")
            tokens.expect(":", f"':' and the type of {name.text}")
            declarations.append((name, run(self.type())))
            if not tokens.accept(","):
                break
        if parenthesized:
            tokens.expect(")")
        return declarations

    def zone(self) -> RawContext | HoleName:
        hole = self.tokens.accept("hole")
        return self.for_zone(self._hole(hole)) if hole else self.context()

    def judgment(self) -> RawJudgment:
        tokens = self.tokens
        zones = [self.zone()]
        if tokens.accept(";"):
            zones.append(self.zone())
            tokens.expect(";", "';' and the third zone")
            zones.append(self.zone())
        tokens.expect("|-", "'|-' after the context")
        form, terms, type_ = self._assertion(three_zones=len(zones) > 1)
        self.finish()
        return RawJudgment(form, zones + [[]] * (form.zones - len(zones)), terms, type_)

    def _assertion(self, three_zones: bool) -> tuple[Form, list[Raw], Raw | None]:
        tokens = self.tokens
        if not three_zones and tokens.accept("Not"):
            tokens.expect("(")
            return self._result(Form.COMPLEMENT, run(self._closed(self.term())))
        first = run(self.term())
        if tokens.accept(":"):
            return Form.TYPING, [first], run(self.type())
        if tokens.next.kind in ("up", "down"):
            up = tokens.take().kind == "up"
            if three_zones or not self._has_type_after_term():
                return Form.CANONICAL if up else Form.ATOMIC, [first], run(self.type())
            return self._typed(Form.TO_CANONICAL if up else Form.TO_ATOMIC, first, run(self.term()))
        if three_zones:
            raise tokens.unexpected("':', 'up' or 'down' (only these take three zones)")
        if tokens.accept("whr"):
            return Form.WHR, [first, run(self.term())], None
        if tokens.accept("&"):
            return self._result(Form.INTERSECTION, first, run(self.term()))
        tokens.expect("in", "':', 'up', 'down', 'whr', 'in' or '&'")
        bars = tokens.accept("||")
        pattern = run(self.term())
        if bars:
            tokens.expect("||")
        return self._typed(Form.INSTANCE, first, pattern)

    def _has_type_after_term(self) -> bool:
        """Tells `M up N : A` from `M up A`: a type holds no colon."""
        ahead = scan(self.tokens.source, self.tokens.next.start)
        while ahead.next.kind not in (":", END):
            ahead.take()
        return ahead.next.kind == ":"

    def _result(self, form: Form, *operands: Raw) -> tuple[Form, list[Raw], Raw]:
        self.tokens.expect("=>", "'=>' and the result, such as ?N")
        return self._typed(form, *operands, run(self.term()))

    def _typed(self, form: Form, *terms: Raw) -> tuple[Form, list[Raw], Raw]:
        self.tokens.expect(":", "':' and the type")
        return form, list(terms), run(self.type())

    def declarations(self) -> Iterator[tuple[Name, Raw]]:
        while self.tokens.next.kind != END:
            name = self.name("a declaration such as c : a.")
            self.tokens.expect(":", f"':' after {name.text}")
            classifier = run(self.type(declared=True))
            self.tokens.expect(".", "'.' at the end of the declaration")
            yield name, classifier

    def set_question(self) -> RawSet:
        """A set expression, which at the top may also be a comparison or a membership."""
        tokens = self.tokens
        ahead = scan(tokens.source)
        while ahead.accept("("):
            pass
        if ahead.next.kind in _ARGUMENTS:
            member = run(self.term())
            tokens.expect("in", "'in' (a set of patterns is written in braces)")
            question = RawSet("in", [run(self._set())], [member])
        else:
            question = run(self._set())
            if tokens.next.kind in ("==", "<="):
                question = RawSet(tokens.take().kind, [question, run(self._set())])
        self.finish()
        return question

    def _set(self, operators: tuple[str, ...] = ("+", "-")) -> Recursive[RawSet]:
        operand = self._set_operand if "&" in operators else lambda: self._set(("&",))
        left: RawSet = yield operand()
        while self.tokens.next.kind in operators:
            left = RawSet(self.tokens.take().kind, [left, (yield operand())])
        return left

    def _set_operand(self) -> Recursive[RawSet]:
        tokens = self.tokens
        if tokens.next.kind in ("0", "1"):
            return RawSet(tokens.take().kind)
        if tokens.accept("Not"):
            return RawSet("Not", [(yield from tokens.nested(self._set_operand()))])
        if tokens.accept("("):
            inner = yield from tokens.nested(self._set())
            tokens.expect(")")
            return inner
        tokens.expect("{", "a set: {M, N}, 0, 1 or Not(S)")
        members: list[Raw] = []
        while not tokens.accept("}"):
            if members:
                tokens.expect(",", "',' or '}'")
            members.append((yield self.term()))
        return RawSet("{", terms=members)
