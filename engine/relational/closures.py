"""A judgment in a context: `within` some frames, or `anywhere` in a term.

A closure has one rule. Its premise is a scaffold that walks down to the hole, so a derivation
shows the premises of the frames on the way, and then the step in the hole.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from string import Formatter
from types import EllipsisType
from typing import Any, ClassVar, NamedTuple

from strictum.core.bindings import rename
from strictum.core.errors import RuleError
from strictum.core.forms import is_class, sort_of
from strictum.core.nodes import Node, Term, parts, variables
from strictum.relational.language.dots import specimen, without_dots
from strictum.relational.language.indices import items_in, ranges_in
from strictum.relational.language.rules import Goal, KanrenGoal, Relation, Rule
from strictum.relational.language.scaffolds import Hidden, Scaffold, ScaffoldRule, runs
from strictum.relational.schemes import made_from, plain_modes
from strictum.relational.subterms import Here, Subterm, Under
from strictum.relational.tables import Judgment
from strictum.relational.values.foreign import inward
from strictum.relational.values.states import Meta

HOLE: Any = Meta("[·]")
"""In a frame, the place of the term that takes the step."""


class Frame(NamedTuple):
    """A pattern with a hole, and the premises on it, as they are written."""

    pattern: Term
    premises: Sequence[KanrenGoal | EllipsisType]


@dataclass(eq=False, repr=False)
class Closure(Judgment):
    """A judgment in a context. It steps between the arguments `at` these two positions.

    Without `frames`, the context may be any.
    """

    RULE: ClassVar[str] = "context"

    at: tuple[int, ...] = ()
    frames: Sequence[Frame] | None = None


class _Builder:
    """Builds one closure. Its goals differ only in their two terms; other arguments are shared."""

    def __init__(self, scheme: str, single: Relation, at: Sequence[int] | None) -> None:
        fields = (field for _, field, *_ in Formatter().parse(single.notation) if field is not None)
        arity = single.arity or len(list(fields))
        wanted = (-2, -1) if at is None else at
        are_places = isinstance(wanted, Sequence) and all(x in range(-arity, arity) for x in wanted)
        self.at = tuple(place % arity for place in wanted) if are_places else ()
        if len(self.at) != 2 or self.at[0] == self.at[1]:
            raise RuleError(
                f"{scheme}: at gives two places among the {arity} arguments of {single.name}, "
                f"counted from 0, as in at=(0, 1); not {wanted!r}"
            )
        self.single, self.name = single, f"{scheme} {single.name}"
        self._others = [Hidden() for _ in range(arity)]
        self._tables: dict[Scaffold, list[Rule]] = {}
        self.nest = self.table()
        self.M, self.N = Hidden(), Hidden()
        self.add(self.name, [self.goal(single, self.M, self.N)], self.nest, self.M, self.N)

    def table(self) -> Scaffold:
        table = Scaffold(f"the contexts of {self.name}", self.single.notation, subjects=self.at)
        self._tables[table] = []
        return table

    def goal(self, relation: Relation, *terms: object) -> Goal:
        own = dict(zip(self.at, terms, strict=True))
        return relation(*(own.get(at, other) for at, other in enumerate(self._others)))

    def add(
        self,
        place: str,
        premises: Sequence[KanrenGoal | EllipsisType],
        table: Scaffold,
        *terms: object,
    ) -> None:
        self._tables[table].append(
            ScaffoldRule(place, *premises, conclusion=self.goal(table, *terms))
        )

    def closure(self, frames: Sequence[Frame] | None) -> Closure:
        """The finished closure.

        It has each mode of the judgment that takes a term, if the rules allow.
        """
        specimens = [specimen(rule) for rules in self._tables.values() for rule in rules]
        modes = []
        for mode in plain_modes(self.single):
            for table in self._tables:
                table.modes = [mode]
            if "+" in (mode[at] for at in self.at) and all(runs(rule, mode) for rule in specimens):
                modes.append(mode)
        for table in self._tables:
            table.modes = modes
        for table, rules in self._tables.items():
            table.define(*map(without_dots, rules))
        single, terms = self.single, (self.M, self.N)
        closure = Closure(
            self.name, single.notation, modes, at=self.at, frames=frames, latex=single.latex
        )
        premise, conclusion = self.goal(self.nest, *terms), self.goal(closure, *terms)
        closure.define(Rule(Closure.RULE, premise, conclusion=conclusion))
        return closure


def within(judgment: Relation, /, *frames: Term, at: Sequence[int] | None = None) -> Judgment:
    """The judgment in any nest of these frames, which is an evaluation context.

    A frame is a pattern with one `HOLE`, or a tuple of that and its premises. `at` gives the
    places of the two terms among the arguments, by default the last two.

    >>> from kanren import run, var
    >>> from strictum import metas
    >>> edge, (x,), y = Judgment("edge", "{} ⟶ {}", ["+-"]), metas("x"), var()
    >>> edge.define(Rule("ab", conclusion=edge("a", "b")))
    >>> run(0, y, within(edge, (HOLE, x))((("a", "a"), "a"), y))
    ((('b', 'a'), 'a'),)
    """
    made_from(judgment, "within")
    builder = _Builder("within", judgment, at)
    written = [_frame(each, f"frame {n} of {builder.name}") for n, each in enumerate(frames, 1)]
    for number, (pattern, premises) in enumerate(written, 1):
        before, after = (rename(pattern, {HOLE: term}) for term in (builder.M, builder.N))
        inner = builder.goal(builder.nest, builder.M, builder.N)
        own = [_filled(premise, builder.M) for premise in premises]
        builder.add(f"frame {number} of {builder.name}", [*own, inner], builder.nest, before, after)
    return builder.closure(written)


def _frame(frame: Any, place: str) -> Frame:
    is_premise = (
        (callable(item) or item is ... for item in frame[1:]) if type(frame) is tuple else ()
    )
    has_premises = type(frame) is tuple and any(map(callable, frame[1:])) and all(is_premise)
    pattern, *premises = frame if has_premises else [frame]
    pattern = inward(pattern)
    holes = [meta for meta, _ in ranges_in(pattern) if meta is HOLE]
    if len(holes) != 1 or pattern is HOLE or _is_repeated(pattern):
        raise RuleError(
            f"{place}: write a pattern around just one HOLE, which no dots repeat, "
            "as in Call(HOLE, N) or (Call(V, HOLE), value(V))"
        )
    return Frame(pattern, premises)


def _is_repeated(pattern: Term) -> bool:
    sequences = (part for part in parts(pattern) if type(part) is tuple)
    return any(dots and HOLE in variables(x) for each in sequences for x, dots in items_in(each))


def _filled(premise: KanrenGoal | EllipsisType, term: Term) -> KanrenGoal | EllipsisType:
    """The premise of a frame, with the term in place of `HOLE`."""
    if not isinstance(premise, Goal):
        return premise
    return Goal(premise.relation, rename(premise.terms, {HOLE: term}))


def anywhere(judgment: Relation, /, *, at: Sequence[int] | None = None) -> Judgment:
    """The compatible closure: one use of the judgment in any subterm, also under binders.

    `at` gives the places of the two terms among the arguments, by default the last two.

    >>> from kanren import run, var
    >>> edge, y = Judgment("edge", "{} ⟶ {}", ["+-"]), var()
    >>> edge.define(Rule("ab", conclusion=edge("a", "b")))
    >>> sorted(run(0, y, anywhere(edge)(("a", "a"), y)))
    [('a', 'b'), ('b', 'a')]
    """
    made, builder = made_from(judgment, "anywhere"), _Builder("anywhere", judgment, at)
    if (key := ("anywhere", builder.at)) not in made:
        nest, inside, M, N = builder.nest, builder.table(), builder.M, builder.N
        frame, names, old, new = Hidden(), Hidden(), Hidden(), Hidden()
        subterm = Subterm(partial(_sorts_of, judgment, builder.at))
        premises = subterm(M, frame, old), builder.goal(inside, old, new), subterm(N, frame, new)
        builder.add(builder.name, premises, nest, M, N)
        builder.add(builder.name, [builder.goal(nest, M, N)], inside, Here(M), Here(N))
        builder.add(builder.name, premises[1:2], inside, Under(names, old), Under(names, new))
        made[key] = builder.closure(None)
    return made[key]


def _sorts_of(judgment: Relation, at: Sequence[int]) -> list[type[Node]]:
    """The sorts of the terms that the judgment's rules have at these positions."""
    rules = getattr(judgment, "rules", ())
    kinds = (type(rule.conclusion.terms[place]) for rule in rules for place in at)
    return list(dict.fromkeys(filter(None, (sort_of(kind) for kind in kinds if is_class(kind)))))
