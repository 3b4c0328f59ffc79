"""Judgments that are made from others: one for each i, and many in a row."""

from __future__ import annotations

import re
from collections.abc import Iterable

from strictum.core.errors import RuleError
from strictum.core.nodes import Term, is_variable
from strictum.core.sequences import EMPTY_LIST, Cell, items_of, unchained
from strictum.relational.language.lists import FOR_EACH
from strictum.relational.language.rules import Goal, Kind, Relation, Rule, Values, holds_if
from strictum.relational.tables import Condition, Judgment
from strictum.relational.values.states import Meta, metas

_LONG = 64  # Taking one item off a tuple copies the rest, so a longer one is halved instead.


def _is_long(sequence: Term) -> bool:
    if unchained(sequence)[1] is EMPTY_LIST:
        raise RuleError(f"each takes tuples, and {sequence!r} is a list: write tuple(…) around it")
    return type(items := items_of(sequence)) is tuple and len(items) > _LONG


def _halves(whole: Term) -> list[Values] | None:
    if not _is_long(whole):
        return None if is_variable(unchained(whole)[1]) else []
    middle = len(items := items_of(whole)) // 2
    return [(items[:middle], items[middle:])]


def _joined(left: Term, right: Term) -> list[Values] | None:
    return [(left + right,)] if type(left) is type(right) is tuple else None


# The first two conditions go by what is known when the goal is asked, so just one rule applies.
_short = Condition("{} is short", {"?": lambda sequence: holds_if(not _is_long(sequence))})
_some_long = Condition("one of {} is long", {"?": lambda all_: holds_if(any(map(_is_long, all_)))})
_halved = Condition("{} = {} + {}", {"?--": _halves, "-??": _joined})


class Each(Judgment):
    """The judgment `single` for each i. It is defined on first use, when the arity is known."""

    single: Relation
    shared: int

    def __call__(self, *arguments: Term) -> Goal:
        if not self.rules:
            self._define_for(len(arguments))
        for sequence in (goal := Goal(self, arguments)).terms[self.shared :]:
            _is_long(sequence)  # This raises an error for a list, where a tuple is due.
        return goal

    @property
    def defined_rules(self) -> tuple[Rule, ...]:
        """The rules, which are defined now if a saved derivation is the first to use the table."""
        if not self.rules and self.single.arity:
            self._define_for(self.single.arity)
        return super().defined_rules

    def _define_for(self, arity: int) -> None:
        if arity <= self.shared:
            raise RuleError(f"{self.name} needs a tuple after its {self.shared} shared arguments")
        same = [Meta() for _ in range(self.shared)]
        wholes, lefts, rights = (tuple(Meta() for _ in range(self.shared, arity)) for _ in range(3))
        cells = tuple(map(Cell, lefts, rights))

        def every(tuples: Iterable[object]) -> Goal:
            return Goal(self, (*same, *tuples))

        first, halves = self.single(*same, *lefts), map(_halved, wholes, lefts, rights)
        self.define(
            Rule("none", conclusion=every(() for _ in wholes)),
            Rule("more", *map(_short, cells), first, every(rights), conclusion=every(cells)),
            Rule(
                "more", _some_long(wholes), *halves, every(lefts), every(rights),
                conclusion=every(wholes),
            ),
        )  # fmt: skip


class Many(Judgment):
    """A reflexive and transitive closure. A counterexample shows the steps of such a premise."""


def made_from(single: object, scheme: str) -> dict[object, Judgment]:
    """The judgments that have been made from a relation. Each is made once, so it can be saved."""
    if not isinstance(single, Relation):
        raise RuleError(f"{scheme} takes a judgment without its arguments, not {single!r}")
    return vars(single).setdefault("schemes", {})  # type: ignore[no-any-return]


def plain_modes(relation: Relation) -> list[str]:
    """The modes of a relation as a table can have them, with every input ground."""
    return [re.sub("[?~]", "+", mode) for mode in relation.modes]


def each(judgment: Relation, shared: int = 1) -> Judgment:
    """The judgment for each i. Its first arguments are `shared`, and the others are tuples.

    >>> from kanren import run, var
    >>> from strictum.semantics import EMPTY, bind, lookup
    >>> types = var()
    >>> run(0, types, each(lookup)(bind(bind(EMPTY, "a", 1), "b", 2), ("b", "a"), types))
    ((2, 1),)
    """
    made = made_from(judgment, "each")
    if not isinstance(shared, int) or shared < 0:
        raise RuleError(f"shared is a number of arguments, not {shared!r}")
    if shared not in made:
        modes = [m for m in plain_modes(judgment) if "-" not in m[:shared] and "+" in m[shared:]]
        name = f"each {judgment.name}" + (f", with {shared} shared" if shared != 1 else "")
        made[shared] = every = Each(name, judgment.notation + FOR_EACH, modes, kind=Kind.ELLIPSIS)
        every.single, every.shared, every.latex = judgment, shared, judgment.latex
    return made[shared]


def many(judgment: Relation) -> Judgment:
    """The reflexive and transitive closure of a judgment with two arguments.

    >>> from kanren import run, var
    >>> edge = Judgment("edge", "{} ⟶ {}", ["+-"])
    >>> edge.define(Rule("ab", conclusion=edge("a", "b")), Rule("bc", conclusion=edge("b", "c")))
    >>> end = var()
    >>> many(edge)("a", "c"), run(0, end, many(edge)("a", end))
    (a ⟶* c, ('a', 'b', 'c'))
    """
    if "many" not in (made := made_from(judgment, "many")):
        L, M, N = metas("L M N")
        step = judgment(L, M)
        step.check_arity("many")
        starred = re.sub(r"(?<=\S)( *\{1?\})$", r"*\1", judgment.notation)
        notation = starred if starred != judgment.notation else f"{judgment.name}*({{}}, {{}})"
        modes = [mode for mode in judgment.modes if mode == "+-"]
        closure = made["many"] = Many(f"many {judgment.name}", notation, modes)
        if judgment.latex and judgment.latex.rstrip().endswith("#2"):
            closure.latex = judgment.latex.rstrip().removesuffix("#2").rstrip() + "^{*} #2"
        closure.define(
            Rule("refl", conclusion=closure(M, M)),
            Rule("step", step, closure(M, N), conclusion=closure(L, N)),
        )
    return made["many"]
