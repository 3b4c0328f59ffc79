"""The types that a program declares, polymorphic ones included."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple, cast

from strictum.calculus.notation.raw import Apply, Function, Name, Raw, unapply
from strictum.calculus.syntax.types import Arrow, Atom, Type, U
from strictum.core.bindings import numbered, rename
from strictum.core.errors import Place, counted, suggestion
from strictum.core.nodes import Hole, variables
from strictum.core.recursion import Recursive, collect, run
from strictum.programs.languages.lambda_prolog.builtins import INFINITE, OTHER_TYPES, PRELUDE
from strictum.programs.languages.lambda_prolog.expansion import is_variable_name
from strictum.programs.languages.lambda_prolog.loading import Loader
from strictum.programs.languages.lambda_prolog.scoping import Declared, flatten
from strictum.programs.languages.lambda_prolog.statements import Opaque
from strictum.programs.languages.lambda_prolog.terms import CONS, NIL
from strictum.programs.languages.shared.outline import NotSimpleError
from strictum.programs.model import Applied

_MOST_UNFOLDINGS = 10_000
_LIST = {"nil": NIL, "cons": CONS}


class Scheme(NamedTuple):
    """The types of the arguments, and that of the result; for a predicate, none.

    Each type variable is a hole, the same in every scheme that has its name.
    """

    place: Place
    domains: tuple[Type, ...]
    result: Type | None


class Schemes:
    """`faults` says why a name has no scheme, and `damaged` why a kind lacks a constructor.

    Under "" it has the reason if that is true of every kind.
    """

    def __init__(self, declared: Declared) -> None:
        loader = Loader(is_teyjus=False)
        built_in = flatten([loader.load(PRELUDE)], loader.files, is_teyjus=False)
        self.declared, self._variables = declared, dict[str, Type]()
        self.kinds = built_in.kinds | declared.kinds
        self.infinite = [name for name in INFINITE if name not in declared.kinds]
        self.constructors: dict[str, Scheme] = {}
        self.predicates: dict[str, Scheme] = {}
        self.faults: dict[str, str] = {}
        self.faulty_predicates: dict[str, str] = {}
        self.damaged: dict[str, str] = {}
        self.aliases: dict[str, str] = {}
        self.warnings: list[str] = []
        for name, typings in declared.typings.items():
            for typing in typings:
                self._add(name, typing.name.place, typing.type)
        for name, (typing,) in built_in.typings.items():
            self._add_built_in(name, typing.name.place, typing.type)

    def _result_name(self, raw: Raw) -> str:
        """The name at the head of the result type."""
        abbreviations = dict(self.declared.abbreviations)
        while True:
            head = unapply(raw)[0]
            if isinstance(raw, Function):
                raw = raw.body
            elif not isinstance(head, Name):
                return "prop"
            elif head.text in abbreviations:
                raw = abbreviations.pop(head.text).type
            elif head.text == "variadic" and isinstance(raw, Apply):
                raw = raw.argument
            else:
                return head.text

    def _add(self, name: str, place: Place, raw: Raw) -> None:
        former = self._result_name(raw)
        is_predicate = former in ("o", "prop") and former not in self.kinds
        schemes = self.predicates if is_predicate else self.constructors
        name = _LIST.get(name, name) if former == "list" and self.kinds["list"].arity else name
        try:
            if reason := self.declared.untrusted.get(name):
                raise NotSimpleError(reason)
            scheme = self.scheme(place, raw, is_predicate)
            if not _same(earlier := schemes.setdefault(name, scheme), scheme):
                self._damage(name, _former(earlier.result), "it is overloaded")
                raise NotSimpleError(f"it is overloaded, with another type at {earlier.place}")
        except NotSimpleError as fault:
            (self.faulty_predicates if is_predicate else self.faults)[name] = str(fault)
            self._damage(name, None if is_predicate else former, str(fault))

    def _damage(self, name: str, former: str | None, reason: str) -> None:
        if former is not None:
            kind = "" if is_variable_name(former) else former
            self.damaged.setdefault(kind, f"the constructor {name} is not simple, as {reason}")

    def _add_built_in(self, word: str, place: Place, raw: Raw) -> None:
        former, name = self._result_name(raw), _LIST.get(word, word)
        own = self.declared.kinds.get(former)
        if own and not (former == "list" and own.arity == 1):
            return
        try:
            scheme = self.scheme(place, raw, is_predicate=False)
        except NotSimpleError as fault:  # The program has its own idea of one of the types.
            self.faults.setdefault(name, str(fault))
            self._damage(name, former, str(fault))
            return
        if name in self.faults or not _same(self.constructors.setdefault(name, scheme), scheme):
            self._damage(name, former, "it is overloaded")
        if word not in self.constructors and word not in self.faults:
            self.aliases[word] = name

    def scheme(self, place: Place, raw: Raw, is_predicate: bool) -> Scheme:
        type_, domains = run(_Reading(self, self._variables).type(raw, {}, is_predicate)), []
        while isinstance(type_, Arrow):
            domains.append(type_.domain)
            type_ = type_.codomain
        if isinstance(type_, Hole):
            raise NotSimpleError("it has every type")
        return Scheme(place, tuple(domains), None if is_predicate else type_)

    def annotation(self, raw: Raw) -> Type:
        """Its type variables are new."""
        return run(_Reading(self, {}).type(raw, {}, False))


class _Reading:
    def __init__(self, schemes: Schemes, variables: dict[str, Type]) -> None:
        self._schemes, self.declared, self._variables = schemes, schemes.declared, variables
        self._unfoldings = 0

    def type(self, raw: Raw, values: Mapping[str, Type], may_be_goal: bool) -> Recursive[Type]:
        if isinstance(raw, Function) and raw.domain:
            domain = yield self.type(raw.domain, values, False)
            return Arrow(domain, U, (yield self.type(raw.body, values, may_be_goal)))
        head, written = unapply(raw)
        if not isinstance(head, Name):
            raise NotSimpleError(
                f"it needs {head.reason if isinstance(head, Opaque) else 'a higher kind'}"
            )
        name, kinds = head.text, self._schemes.kinds
        if name == "ctype" and len(written) == 1 and isinstance(written[0], Name):
            name, written = written[0].text.strip('"'), []
        if reason := self.declared.untrusted.get(name):
            raise NotSimpleError(f"it needs {name}, and {reason}")
        if is_variable_name(name) and not written:
            name = f"T{len(self._variables)}" if name[0] == "_" else name
            return values.get(name) or self._variables.setdefault(name, cast("Type", Hole(name)))
        if name in ("o", "prop") and name not in kinds and may_be_goal:
            return Atom("prop")
        abbreviation = self.declared.abbreviations.get(name)
        if not abbreviation and name not in kinds:
            if name in OTHER_TYPES or name.startswith("std."):
                raise NotSimpleError(f"it needs the built-in type {name}")
            cause = f"the type {name} is not declared"
            self._schemes.warnings.append(f"{head.place}: {cause}{suggestion(name, kinds)}")
            raise NotSimpleError(cause)
        arity = len(abbreviation.parameters) if abbreviation else kinds[name].arity
        if len(written) != arity:
            raise NotSimpleError(f"{name} takes {counted(arity, 'type')}, but has {len(written)}")
        arguments = yield from collect(self.type(part, values, False) for part in written)
        if abbreviation is None:
            return cast("Type", Applied(name, tuple(arguments))) if arguments else Atom(name)
        self._unfoldings += 1
        if self._unfoldings > _MOST_UNFOLDINGS:
            raise NotSimpleError(f"the abbreviation {name} unfolds without end")
        given = dict(zip(abbreviation.parameters, arguments, strict=True))
        return (yield self.type(abbreviation.type, given, may_be_goal))  # type: ignore[no-any-return]


def _former(type_: object) -> str | None:
    return type_.name if isinstance(type_, Atom | Applied) else None


def _same(one: Scheme, other: Scheme) -> bool:
    """Up to the names of their variables."""
    left, right = (rename(s[1:], numbered(variables(s[1:]))) for s in (one, other))
    return bool(left == right)


def fresh(scheme: Scheme) -> Scheme:
    """With new holes for its variables."""
    types = scheme[1:]
    return Scheme(scheme.place, *rename(types, {v: Hole() for v in variables(types)}))
