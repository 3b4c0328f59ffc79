"""The numbers and strings that a test makes up: mostly small ones, so that they often meet."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, partial
from inspect import iscode

from strictum.core.nodes import parts
from strictum.relational.language.conditions import is_users
from strictum.relational.language.constraints import differ, equal
from strictum.relational.language.embedding import Embedded
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Condition, Goal, Kind, Operation, Partial, Rule
from strictum.relational.values.states import Meta

_primed = Operation("{1}′", {"-+": Partial(lambda name: name + "′")})
_raised = Operation("{1} + 3", {"-+": Partial(lambda number: number + 3)})

_SCOPE = Meta()
_SMALL: dict[object, list[object]] = {int: [0, 1, 2], str: ["x", "y", "z"], bool: [False, True]}
_LARGE = [-1, 100, 255, 256, 1000, 2**16]
_VAST = [2**31 - 1, 2**31, 2**63]  # A user's function might count up to one of these.


def new_grammar(name: str) -> Judgment:
    """An empty table that relates the binders in scope to a term."""
    return Judgment(name, f"{{1}} is {name}", needs=[0], kind=Kind.GRAMMAR)


def listing(values: Iterable[object]) -> Judgment:
    grammar = new_grammar("listed")
    grammar.define(*(Rule("", conclusion=grammar(_SCOPE, value)) for value in values))
    return grammar


class Literals:
    """The literals for one test: small ones, large ones, and those in or near its goals."""

    def __init__(self) -> None:
        self.of = cache(self._grammar)
        self._named: dict[object, None] = {}
        self._runs_python = False

    def note(self, goal: Goal) -> None:
        """Collect the numbers in a goal and in the code of its condition, and strings that it
        compares.
        """
        relation, found = goal.relation, list(parts(goal.terms))
        kinds = (int, str) if relation in (equal, differ) else (int,)
        if isinstance(relation, Embedded) or is_users(relation):
            self._runs_python = True
        if is_users(relation):
            found += (getattr(function, "__code__", None) for function in relation.modes.values())
        for value in found:
            found += value.co_consts if iscode(value) else ()
        self._named |= dict.fromkeys(value for value in found if type(value) in kinds)

    def usual(self, kind: object) -> list[object]:
        """The small values of a class, and those that are named. Any other class gets strings."""
        small = _SMALL.get(kind, _SMALL[str])
        return [*small, *(each for each in self._named if type(each) is type(small[0]))]

    def unusual(self) -> list[object]:
        near = [n + step for n in self._named if isinstance(n, int) for step in (1, -1)]
        return list(
            dict.fromkeys([*self._named, *near, *_LARGE, *(_VAST if not self._runs_python else [])])
        )

    def _grammar(self, kind: type) -> Judgment:
        if kind is bool:
            return listing(_SMALL[bool])
        grammar, value = new_grammar(kind.__name__), Meta()
        small, larger = _SMALL[kind], _raised if kind is int else _primed
        unusual = [(each,) for each in self.unusual() if type(each) is kind and each not in small]
        is_one = partial(grammar, _SCOPE)
        grammar.define(
            *(Rule("", conclusion=is_one(each)) for each in small),
            Rule("", Condition("{}", {"-": lambda: unusual})(value), conclusion=is_one(value)),
            Rule("", is_one(value), conclusion=is_one(larger(value))),
        )
        return grammar
