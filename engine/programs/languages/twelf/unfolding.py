"""Unfolding the definitions of types."""

from __future__ import annotations

from dataclasses import replace
from itertools import count

from strictum.calculus.notation.raw import Apply, Ascription, Function, Lambda, Name, Raw
from strictum.core.recursion import Recursive, run
from strictum.programs.languages.shared.outline import Scope, Wildcard
from strictum.programs.languages.twelf.declarations import Declaration, Reference, is_kind

_numbers = count()


def unfolded(raw: Raw) -> Raw:
    """The weak head normal form of a type."""
    arguments: list[Raw] = []
    whole = raw
    while True:
        match raw:
            case Ascription(term=raw):
                pass
            case Reference(declaration=Declaration(definition=Raw() as definition), scope=scope):
                raw = copied(definition, scope)
            case Apply(function=raw, argument=argument):
                arguments.append(argument)
            case Lambda(name=name, body=body) if arguments:
                raw = run(_Copy({name: arguments.pop()}, None, is_definition=False).of(body, None))
            case _:
                for argument in reversed(arguments):
                    raw = Apply(whole.place, raw, argument)
                return raw


def copied(definition: Raw, scope: Scope | None) -> Raw:
    """For one use, under some binders."""
    return run(_Copy({}, scope, is_definition=True).of(definition, scope))


class _Copy:
    """Puts the `values` in for their names. All bound names are distinct, so none is captured.

    Each use of a definition has bound names and implicit variables of its own. Those
    variables may use whatever is bound at the `site` of the use.
    """

    def __init__(self, values: dict[str, Raw], site: Scope | None, is_definition: bool) -> None:
        self._values, self._site, self._is_definition = values, site, is_definition

    def of(self, raw: Raw, scope: Scope | None) -> Recursive[Raw]:
        match raw:
            case Name(text=text) if not is_kind(raw):
                if self._is_definition and text not in self._values:
                    self._values[text] = Wildcard(raw.place, self._site)
                return self._values.get(text, raw)
            case Wildcard() | Reference() if self._is_definition:
                return replace(raw, scope=scope)
            case Apply(function=left, argument=right) | Ascription(term=left, type=right):
                return type(raw)(
                    raw.place, (yield self.of(left, scope)), (yield self.of(right, scope))
                )
            case (
                Lambda(name=name, domain=domain, body=body)
                | Function(name=name, domain=domain, body=body)
            ):
                domain = domain and (yield self.of(domain, scope))
                if name and self._is_definition:
                    old, name = name, f"{name}%{next(_numbers)}"
                    self._values[old] = Name(raw.place, name)
                    scope = Scope(name, scope)
                return replace(
                    raw, name=name or "", domain=domain, body=(yield self.of(body, scope))
                )
        return raw
