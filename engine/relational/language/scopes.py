"""A binder in a rule, as a nameless one and some side conditions.

From `Γ, x:A ⊢ M : B` to `Γ ⊢ λx:A. M : A → B` becomes, with a slot s and a nameless body M′:

    x is a new name for s;   M′ opens to M, at x;   Γ, x:A ⊢ M : B;   x is not free in Γ, A, B
    ───────────────────────────────────────────────────────────────────────────────────────
                                    Γ ⊢ λs:A. M′ : A → B
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, count
from typing import Any

from strictum.core.binders import Named, Slot, each_of, scopes_of, slot_for
from strictum.core.bindings import rename
from strictum.core.errors import RuleError
from strictum.core.names import (
    ANY_FRESH,
    Fresh,
    free_names,
    free_of,
    is_name,
    is_unknown,
    listed,
    unused,
)
from strictum.core.nodes import Hole, Node, is_ground, is_variable, size_of, variables
from strictum.core.sequences import Cell
from strictum.relational.language.replacements import TOP, Site, avoids, opens
from strictum.relational.language.rules import Condition, Goal, Solved, Values, pick
from strictum.relational.values.forms import annotations_of, bound_class
from strictum.relational.values.states import Meta

_unique = count()


class Naming(Condition):
    """Between the variables of a binder, their slots, its bodies, and what they must be new for.

    `number` tells the binders of one rule apart. If it `is_asked`, a user will see the name.
    """

    def __init__(
        self, kind: type[Node] | None, hint: str, is_tuple: bool, number: int, is_asked: bool
    ) -> None:
        modes: dict[str, Any] = {"+-++": self._given, "-+++": self._planned}
        modes |= {"--++": self._annotated} if kind and not is_tuple else {}
        super().__init__("{0} is a variable", modes)
        self.name = f"the variable {hint} of a binder"
        self._slot = Slot(kind, hint if hint[:1].isalpha() else "x") if kind else None
        self._is_tuple, self._number, self._is_asked = is_tuple, number, is_asked

    def _given(self, names: Any, *_: object) -> list[Values]:
        return [(each_of(names, slot_for),)] if all(map(is_name, listed(names))) else []

    def _planned(self, slots: Any, _: object, seen: object) -> list[Values]:
        return [(each_of(slots, partial(_fresh, *self._keys(seen))),)]

    def _keys(self, seen: object, *mark: object) -> tuple[int, Iterator[object]]:
        """The names that are taken, and keys of which the first is most likely not."""
        taken = free_of(seen).names
        return taken, ((self._number, at, *mark) for at in count(taken.bit_count()))

    def _annotated(self, bodies: object, seen: object) -> list[Values]:
        return [(*self._planned(self._slot, bodies, seen)[0], self._slot)]

    def solve(self, arguments: Values) -> Solved:
        """An outer name that this goal does not show can still come to fill an unknown.

        So the new name must differ from all others. A ground body has its size to set it apart
        from the binders around it. Otherwise the key is an unknown.
        """
        _, nameless = arguments[2][0] if arguments[2] else ((), ())
        if not is_ground(nameless):
            return self._named(arguments, 0, iter(Hole, None))
        return self._named(arguments, *self._keys(arguments[3], size_of(nameless)))

    def sample(self, arguments: Values) -> Solved:
        return self._named(arguments, 0, _unique)

    def _named(self, arguments: Values, bits: int, keys: Iterator[object]) -> Solved:
        names, slots, bodies, seen = arguments
        known = [side for side in (slots, names) if not is_variable(side)]
        shape = min(known, key=lambda side: type(side) is Cell, default=None)
        if type(shape) is Cell or (shape is None and self._is_tuple):
            return None
        taken = {str(x.fields[0]) for x in free_names(seen)} if self._is_asked else set()
        found, sides = [], [[names], [slots]]
        if type(shape) is tuple:
            sides = [[*s] if type(s) is tuple else [Hole()] * len(shape) for s in (names, slots)]
        for name, slot in zip(*sides, strict=False):
            slot = slot if type(slot) is Slot else self._slot  # noqa: PLW2901
            if not (is_name(name) or is_unknown(name)):
                return (), []
            if is_name(name):
                found.append(name)
            elif not slot:
                return None
            elif self._is_asked:
                taken.add(str(new := unused(slot.hint, taken)))
                found.append(slot.kind(new))
            else:
                written = type(shape) is not tuple and _written_in(bodies)
                found.append(written or _fresh(bits, keys, slot))
        new_names = tuple(found) if type(shape) is tuple else found[0]
        return (names, slots), [(new_names, each_of(new_names, slot_for))]


def _fresh(taken: int, keys: Iterator[object], slot: Slot) -> Any:
    while True:
        variable = slot.kind._make(Fresh._make(slot.hint, next(keys)))
        if not free_of(variable).names & taken & ~ANY_FRESH:
            return variable


def _written_in(bodies: Sequence[Values]) -> Node | None:
    """In a derivation that is checked, the premises have chosen the name already."""
    new = (free_names(pair[0]) - free_names(pair[1]) for pair in bodies if is_ground(pair))
    return next(chain.from_iterable(new), None)


class Scopes:
    """The binders of one rule, as it is flattened. Those of a query `are_asked`."""

    def __init__(self, are_asked: bool) -> None:
        self._are_asked = are_asked
        self._slots: dict[Any, Meta] = {}
        self._annotations: dict[Any, tuple[type[Node] | None, bool]] = {}
        self._nameless: dict[Values, Meta] = {}
        self._openings: list[Goal] = []

    def nameless(self, kind: type[Node], written: Values) -> tuple[Node, list[Goal]]:
        """The pattern without its names, and the goals that tie it to them."""
        fields, goals = [x.names if type(x) is Named else x for x in written], []
        for at in reversed(kind._slots):
            for scope, depth in scopes_of(kind, at):
                if (key := (fields[scope], fields[at], depth)) not in self._nameless:
                    new = self._nameless[key] = Meta(getattr(fields[scope], "token", ""))
                    goals.append(opens(fields[scope], new, fields[at], Site(depth, (kind, scope))))
                fields[scope] = self._nameless[key]
            annotation = annotations_of(kind)[at]
            is_tuple = str(annotation).startswith("tuple")
            fields[at] = self._slot(fields[at], bound_class(annotation), is_tuple)
        self._openings += goals
        return kind._make(*fields), goals[::-1]

    def _slot(self, names: Any, kind: type[Node] | None, is_tuple: bool) -> Any:
        if type(names) is tuple:
            return tuple(self._slot(name, kind, False) for name in names)
        if type(names) is Cell:
            return Cell(self._slot(names.first, kind, False), self._slot(names.rest, kind, True))
        if is_ground(names):
            return slot_for(names)
        self._annotations.setdefault(names, (kind if is_variable(names) else type(names), is_tuple))
        return self._slots.setdefault(names, Meta())

    def idle(self, conclusion: Values, premises: Sequence[Values]) -> list[Values]:
        """The arguments of those openings whose body the rule does not look at."""
        if not self._openings:
            return []
        uses = Counter(meta for terms in (conclusion, *premises) for meta in variables(terms))
        uses.update(self._slots.keys())
        idle = [goal for goal in self._openings if uses[goal.arguments[0]] == 1]
        self._openings = [goal for goal in self._openings if goal not in idle]
        return [goal.arguments for goal in idle]

    def conditions(
        self, place: str, conclusion: Values, premises: Sequence[Values], mode: str
    ) -> tuple[list[Goal], list[Goal]]:
        """Those that come before the premises, and after. In a `mode`, the inputs are known."""
        before, after = [], []
        for number, (names, slot) in enumerate(self._slots.items()):
            own = set(variables(names))
            if not self._are_asked and own.intersection(variables(conclusion)):
                raise RuleError(
                    f"{place}: the variable {min(str(x.token) for x in own)} of a binder is fresh "
                    "for the conclusion, so it cannot stand outside a binder there"
                )
            goals = (g.arguments for g in self._openings if own & {*variables(g.arguments[2])})
            bodies = tuple(arguments[:2] for arguments in goals)
            seen = pick(conclusion, mode, "+") if mode else conclusion
            hint = str(getattr(variables(names)[0], "token", ""))
            kind, is_tuple = self._annotations[names]
            naming = Naming(kind, hint, is_tuple, number, self._are_asked)
            shown = tuple(premises) if self._are_asked else seen
            before.append(naming(names, slot, () if mode else bodies, shown))
            if not self._are_asked and own.intersection(variables(tuple(premises))):
                rest = pick(conclusion, mode, "-") if mode else conclusion
                closed = dict.fromkeys([*self._slots.values(), *(body for _, body in bodies)])
                written = sorted(free_names(bodies), key=str)
                after.append(avoids((*rename(rest, closed), *written), names, TOP))
        return before, after
