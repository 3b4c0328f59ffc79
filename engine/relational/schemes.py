"""Judgments that are made from others: one for each i, and many in a row."""

from __future__ import annotations

import re
from typing import Any

from strictum.core.errors import RuleError
from strictum.core.sequences import Cell
from strictum.relational.language.lists import FOR_EACH
from strictum.relational.language.rules import Goal, Kind, Relation, Rule
from strictum.relational.tables import Judgment
from strictum.relational.values.states import Meta, metas


class Each(Judgment):
    """It gets its rules when it is first used, as `single` may have no arity until then."""

    single: Relation
    shared: int

    def __call__(self, *arguments: Any) -> Goal:
        if not self.rules:
            if len(arguments) <= self.shared:
                raise RuleError(
                    f"{self.name} needs a tuple after its {self.shared} shared arguments"
                )
            same = [Meta() for _ in arguments[: self.shared]]
            firsts, rests = ([Meta() for _ in arguments[self.shared :]] for _ in range(2))
            self.define(
                Rule("none", conclusion=Goal(self, (*same, *(() for _ in firsts)))),
                Rule(
                    "more",
                    self.single(*same, *firsts),
                    Goal(self, (*same, *rests)),
                    conclusion=Goal(self, (*same, *map(Cell, firsts, rests))),
                ),
            )
        return Goal(self, arguments)


class Many(Judgment):
    """A counterexample shows the steps of such a premise."""


def _made_from(single: object, scheme: str) -> dict[object, Any]:
    """Each is made once, so that a saved derivation can name it."""
    if not isinstance(single, Relation):
        raise RuleError(f"{scheme} takes a judgment without its arguments, not {single!r}")
    return vars(single).setdefault("schemes", {})  # type: ignore[no-any-return]


def each(judgment: Relation, shared: int = 1) -> Judgment:
    """The judgment for each i. Its first arguments are `shared`, and the others are tuples.

    >>> from kanren import run, var
    >>> from strictum.semantics import EMPTY, bind, lookup
    >>> types = var()
    >>> run(0, types, each(lookup)(bind(bind(EMPTY, "a", 1), "b", 2), ("b", "a"), types))
    ((2, 1),)
    """
    made = _made_from(judgment, "each")
    if not isinstance(shared, int) or shared < 0:
        raise RuleError(f"shared is a number of arguments, not {shared!r}")
    if shared not in made:
        modes = [re.sub("[?~]", "+", mode) for mode in judgment.modes]
        modes = [mode for mode in modes if "-" not in mode[:shared] and "+" in mode[shared:]]
        name = f"each {judgment.name}" + f", with {shared} shared" * (shared != 1)
        every = made[shared] = Each(name, judgment.notation + FOR_EACH, modes, kind=Kind.ELLIPSIS)
        every.single, every.shared = judgment, shared
    return made[shared]  # type: ignore[no-any-return]


def many(judgment: Relation) -> Judgment:
    """The reflexive and transitive closure of a judgment with two arguments.

    >>> from kanren import run, var
    >>> edge = Judgment("edge", "{} ⟶ {}", ["+-"])
    >>> edge.define(Rule("ab", conclusion=edge("a", "b")), Rule("bc", conclusion=edge("b", "c")))
    >>> end = var()
    >>> many(edge)("a", "c"), run(0, end, many(edge)("a", end))
    (a ⟶* c, ('a', 'b', 'c'))
    """
    if "many" not in (made := _made_from(judgment, "many")):
        L, M, N = metas("L M N")
        step = judgment(L, M)
        step.check_arity("many")
        starred = re.sub(r"(?<=\S)( *\{1?\})$", r"*\1", judgment.notation)
        notation = starred if starred != judgment.notation else f"{judgment.name}*({{}}, {{}})"
        modes = [mode for mode in judgment.modes if mode == "+-"]
        closure = made["many"] = Many(f"many {judgment.name}", notation, modes)
        closure.define(
            Rule("refl", conclusion=closure(M, M)),
            Rule("step", step, closure(M, N), conclusion=closure(L, N)),
        )
    return made["many"]  # type: ignore[no-any-return]
