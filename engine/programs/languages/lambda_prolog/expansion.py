"""A clause with its macros expanded, its bound names made distinct, and its wildcards marked."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from itertools import count

from strictum.calculus.notation.raw import Apply, Ascription, Function, Lambda, Name, Raw, unapply
from strictum.core.errors import InputError
from strictum.core.recursion import Recursive, collect, run
from strictum.programs.languages.lambda_prolog.statements import Macro, Opaque
from strictum.programs.languages.shared.outline import Scope, Wildcard, names_in_scope

_DEEPEST_MACRO, _MOST_EXPANSIONS = 100, 100_000


def is_variable_name(name: str) -> bool:
    return name[0] == "_" or name[0].isupper()


def is_local(name: str) -> bool:
    """A bound variable x is called x%1, x%2, and so on. No name that is written holds a %."""
    return is_variable_name(name) or "%" in name


class Expansion:
    """In Elpi each name that starts with `_` is a new variable, which may use the bound ones.

    In Teyjus only `_` is new, and it may not. `differs` is set where that matters.
    """

    def __init__(self, macros: Mapping[str, Macro], is_teyjus: bool) -> None:
        self._macros, self._is_teyjus = macros, is_teyjus
        self._numbers, self._expansions = count(1), 0
        self._underscored: set[str] = set()
        self.differs: Raw | None = None

    def of(self, raw: Raw) -> Raw:
        return run(self._term(raw, {}, None, 0))

    def _term(
        self, raw: Raw, values: dict[str, Raw], scope: Scope | None, depth: int
    ) -> Recursive[Raw]:
        """`depth` counts the macros that are being expanded."""
        head, written = unapply(raw)
        word = head.text if isinstance(head, Name) and head.text not in values else ""
        if word in ("pi", "sigma") and len(written) > 1 and (nested := _one_by_one(head, written)):
            return (yield self._term(nested, values, scope, depth))  # type: ignore[no-any-return]
        arguments = yield from collect(self._term(a, values, scope, depth) for a in written)
        if word.startswith("@") and (macro := self._macros.get(word)):
            if len(arguments) < len(macro.parameters):
                return Opaque(raw.place, f"the macro {word} without all its arguments")
            self._expansions += 1
            if depth > _DEEPEST_MACRO or self._expansions > _MOST_EXPANSIONS:
                raise InputError(f"the expansion of {word} does not come to an end", raw.place)
            given = dict(zip(macro.parameters, arguments, strict=False))
            term = yield self._term(macro.body, given, scope, depth + 1)
            del arguments[: len(macro.parameters)]
        elif isinstance(head, Lambda):
            name, outer = f"{head.name}%{next(self._numbers)}", values.get(head.name)
            values[head.name] = Name(head.place, name)
            body = yield self._term(head.body, values, Scope(name, scope), depth)
            del values[head.name]
            values.update({head.name: outer} if outer else {})
            term = Lambda(head.place, name, head.domain, body)
        elif isinstance(head, Ascription):
            term = Ascription(
                head.place, (yield self._term(head.term, values, scope, depth)), head.type
            )
        else:
            term = self._name(head, values, scope, depth) if isinstance(head, Name) else head
        for argument in arguments:
            term = Apply(raw.place, term, argument)
        return term  # type: ignore[no-any-return]

    def _name(self, raw: Name, values: Mapping[str, Raw], scope: Scope | None, depth: int) -> Raw:
        text = raw.text
        if text != "_" and (value := values.get(text)):
            if text[0] == "_":
                self.differs = self.differs or raw
            if text[0] != "_" or self._is_teyjus or depth:
                return Name(raw.place, value.text) if isinstance(value, Name) else value
            return Opaque(raw.place, f"a bound variable called {text}")
        if text[0] == "_":
            if scope or text in self._underscored:
                self.differs = self.differs or raw
            self._underscored |= {text} - {"_"}
            if text == "_" or not self._is_teyjus:
                return Wildcard(raw.place, None if self._is_teyjus else scope)
        bound = (name.partition("%")[0] for name in names_in_scope(scope if depth else None))
        if depth and (is_variable_name(text) or text in bound):
            return Opaque(raw.place, f"a macro that captures {text}")
        return raw


def _one_by_one(quantifier: Raw, operands: list[Raw]) -> Raw | None:
    """`pi x y\\ G` is read as pi applied to x and to an abstraction."""
    *names, last = operands
    if not isinstance(last, Lambda):
        return None
    term: Raw = Apply(last.place, quantifier, last)
    for name in reversed(names):
        if not isinstance(name, Name):
            return None
        term = Apply(name.place, quantifier, Lambda(name.place, name.text, last.domain, term))
    return term


def renamed(raw: Raw, term_name: Callable[[str], str], type_name: Callable[[str], str]) -> Raw:
    """With other names for its constants, and for those of the types in it."""

    def visit(part: Raw, rename: Callable[[str], str]) -> Recursive[Raw]:
        match part:
            case Name(place, text) if not is_local(text):
                return Name(place, rename(text))
            case Apply(place, function, argument):
                return Apply(
                    place, (yield visit(function, rename)), (yield visit(argument, rename))
                )
            case Function(place, _, Raw() as domain, body):
                return Function(
                    place, None, (yield visit(domain, rename)), (yield visit(body, rename))
                )
            case Lambda(place, name, domain, body):
                domain = domain and (yield visit(domain, type_name))
                return Lambda(place, name, domain, (yield visit(body, rename)))
            case Ascription(place, term, type_):
                return Ascription(
                    place, (yield visit(term, rename)), (yield visit(type_, type_name))
                )
        return part

    return run(visit(raw, term_name))


def names_in(raw: Raw) -> Iterator[str]:
    pending = [raw]
    while pending:
        match pending.pop():
            case Name(text=text):
                yield text
            case Apply(function=function, argument=argument):
                pending += (function, argument)
            case Lambda(body=inner) | Ascription(term=inner):
                pending.append(inner)


def connective(raw: Raw) -> tuple[str | None, list[Raw]]:
    """The connective at the top, if any, and its operands; a chain of `,` or `;` is one list."""
    head, operands = unapply(raw)
    name = head.text if isinstance(head, Name) else None
    if name in (",", "&", ";", "::") and len(operands) == 2:
        while True:
            inner, more = unapply(operands[-1])
            if not (isinstance(inner, Name) and inner.text == name and len(more) == 2):
                return name, operands
            operands[-1:] = more
    arities = {":-": 2, "=>": 2, "=!=>": 2, "=": 2, "[]": 0, "pi": 1, "sigma": 1}
    return (name if arities.get(name or "") == len(operands) else None), operands


def heads(raw: Raw) -> Iterator[Name]:
    """The predicates that a clause is about, whatever else it holds."""
    pending = [raw]
    while pending:
        name, operands = connective(raw := pending.pop())
        if name in (",", "&", "::", "[]"):
            pending += reversed(operands)
        elif name in (":-", "=>", "=!=>", "pi"):
            pending.append(operands[0] if name == ":-" else operands[-1])
        elif isinstance(raw, Lambda | Ascription):
            pending.append(raw.body if isinstance(raw, Lambda) else raw.term)
        elif isinstance(head := unapply(raw)[0], Name) and not is_local(head.text):
            if head.text.startswith("@") and head.text[1:2].isalpha():
                raise InputError(f"unknown macro {head.text}", head.place)
            yield head
        else:
            raise InputError("a clause must start with a predicate", head.place)
