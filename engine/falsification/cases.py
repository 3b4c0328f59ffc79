"""The searches that find cases by descents.

Each yields `None` now and then, so it can be paused.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from functools import cache
from itertools import count
from random import Random
from typing import NamedTuple, TypeAlias

from strictum.core.budget import attempt
from strictum.core.errors import InputError
from strictum.falsification.aiming import Routes
from strictum.falsification.candidates import can_be_reordered
from strictum.falsification.choosers import (
    AtRandom,
    Choices,
    Chooser,
    Following,
    InTurn,
    SizeBudget,
    Swarm,
)
from strictum.falsification.descent import Case, Descent, Order, figures_among, last_first
from strictum.falsification.shrinking import shrink
from strictum.falsification.universals import are_listed_in_full
from strictum.relational.language.embedding import conclusion_of, goals_of
from strictum.relational.language.rules import Rule, Values

_MOST_FUEL, _MOST_AIMED_FUEL = 40, 8
_STEPS_PER_DESCENT, _STEPS_PER_AIM = 100_000, 10_000
_FILTERED = 0.75  # This fraction of the aims also take the later premises into account.

Search: TypeAlias = Iterator[Case | None]


class Hints(NamedTuple):
    """What is known about a variation of a calculus whose theorems have been proved.

    The `suspects` are its changed rules. `standard` spells values as the theorems expect them.
    """

    suspects: Collection[Rule] = ()
    standard: Callable[[Values], Values] = tuple


class Cases:
    """Finds values for the `metas` of a conjecture's premises.

    `is_listed` is set once the search by size has given all that a descent can. `is_exhaustive` is
    set if there are then no other cases at all.
    """

    def __init__(
        self, signature: object, rule: Rule, metas: Values, random: Random, hints: Hints
    ) -> None:
        self._signature, self._metas, self._random = signature, metas, random
        self._suspects, self._standard = hints
        self._premises, self._conclusion = goals_of(rule), conclusion_of(rule)
        self._routes = Routes(signature, [*self._premises, self._conclusion], metas, rule.excludes)
        self._filters = [self._premises[at] for at in figures_among(self._premises)[1:]]
        self._order = Order.CAUTIOUS if can_be_reordered(self._premises) else Order.WRITTEN
        self._descent = cache(self._new_descent)
        self.rules = self._routes.rules
        self.is_listed = self.is_exhaustive = False

    def _new_descent(self, order: Order) -> Descent:
        return Descent(self._signature, self._premises, self._metas, [self._conclusion], order)

    def searches(self, unfired: Collection[Rule], last_round: int | None) -> list[Search]:
        """The searches that take turns.

        If there is no cautious order, the aimed one comes twice.
        """
        aimed = self._aimed(unfired)
        last = self._at_random(self._order) if self._order is Order.CAUTIOUS else aimed
        listed = self._by_size(Order.WRITTEN, last_round)
        return [listed, aimed, self._at_random(Order.WRITTEN), self._backwards(last_round), last]

    def _by_size(self, order: Order, last_round: int | None) -> Search:
        """List the cases in rounds of growing size, until a round is complete or is cut off."""
        descent = self._new_descent(order)
        for size in count():
            descent.is_cut, answers = (
                False,
                descent.answers(root := InTurn(budget := SizeBudget(size))),
            )
            while True:
                values: Values | bool | None = False
                with attempt(_STEPS_PER_DESCENT):
                    values = next(answers, True)
                if isinstance(values, bool):
                    break
                yield None if values is None else Case(self._standard(values), root, None, order)
            if not (values and budget.ran_out):
                break
            if size == last_round:
                return
        if values and not descent.is_cut and order is Order.WRITTEN:
            self.is_listed, self.is_exhaustive = True, not descent.has_sampled
            self.is_exhaustive &= are_listed_in_full(self._premises)

    def _backwards(self, last_round: int | None) -> Search:
        """List with the last premise first.

        Few typed terms take a step, but most redexes have a type.
        """
        if last_first(self._premises) != list(self._premises):
            with suppress(InputError):  # The last premise may need the others.
                yield from self._by_size(Order.LAST_FIRST, last_round)

    def _at_random(self, order: Order) -> Search:
        failures = 0
        for made in count():
            fuel = round(min(3 + made // 10, _MOST_FUEL) ** self._random.uniform(0.25, 1))
            root = AtRandom(fuel, Swarm(self._random))
            yield (case := self._drawn(order, root, None, patience=1 << failures // 64))
            failures = 0 if case else failures + 1

    def _aimed(self, unfired: Collection[Rule]) -> Search:
        """Aim at each rule in turn, twice at unfired ones, and most often at suspects."""
        suspects = [rule for rule in self.rules if rule in self._suspects]
        suspects *= 2 * len(self.rules) // max(len(suspects), 1)
        while rules := [*self.rules, *unfired, *suspects]:
            self._random.shuffle(rules)
            yield from map(self.aimed_at, rules)

    def aimed_at(self, rule: Rule) -> Case | None:
        is_filtered = self._filters and self._random.random() < _FILTERED
        values, route = self._routes.aim(rule, self._random, self._filters if is_filtered else ())
        fuel = round(_MOST_AIMED_FUEL ** self._random.random()) + len(route) // 2
        return self._drawn(self._order, AtRandom(fuel, Swarm(self._random, route)), values)

    def _drawn(
        self, order: Order, root: Chooser, aim: Values | None, patience: int = 1
    ) -> Case | None:
        descent, values = self._descent(order), None
        descent.patience = patience
        with attempt(_STEPS_PER_AIM if aim else _STEPS_PER_DESCENT * patience):
            values = next(descent.briefly(root, aim), None)
        return None if values is None else Case(self._standard(values), root, aim, order)

    def repeated(self, case: Case, choices: Choices) -> Case:
        """The case with choosers of its own again, since the descent that found it has moved on."""
        self._drawn(case.order, root := Following(choices), case.aim)
        return case._replace(root=root)

    def shrink(self, case: Case, choices: Choices, fails: Callable[[Values], bool]) -> None:
        """Shrink a case by its choices, in the written order if that can follow them.

        In the cautious order, the choices of one premise would put back what another has lost.
        """
        for order in [*([Order.WRITTEN] if case.order is Order.CAUTIOUS else []), case.order]:
            if shrink(self._new_descent(order), case, choices, self._standard, fails):
                return
