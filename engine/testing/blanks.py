"""The blanks of an answer: unknowns that no rule has bound, and that a descent makes up."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from toolz import dissoc, keyfilter

from strictum.core.forms import is_class
from strictum.core.nodes import is_ground, variables
from strictum.relational.language.classes import examples
from strictum.relational.language.constraints import Constraint, class_tests
from strictum.relational.language.rules import Goal, Values, pick
from strictum.relational.search.backtracking import Delayed
from strictum.relational.search.trail import Ref, followed, freeze
from strictum.testing.choosers import Chooser
from strictum.testing.grammars import Grammars
from strictum.testing.literals import listing
from strictum.testing.sorts import Sort, Sorts


class Blanks:
    """Those in the values of some metavariables of the goals."""

    def __init__(self, goals: Sequence[Goal], metas: Values) -> None:
        self._goals, self._metas = goals, metas

    @cached_property
    def _grammars(self) -> Grammars:
        return Grammars(Sorts(self._goals))

    def due(
        self, values: Values, waiting: Sequence[Delayed], before: Sequence[Delayed] | None
    ) -> dict[Ref, Goal]:
        """Each with its filling: those that goals wait for since `before`, or without that all.

        One that a condition may compute comes last, and a context never.
        """
        if before is not None and any(goal.relation.is_sorted for goal in self._goals):
            return {}
        stuck = [entry for entry in waiting if not isinstance(entry.relation, Constraint)]
        earlier = {entry.goal[-1] for entry in before or ()}  # A chooser stays when a goal wakes.
        wanted = {ref for entry in stuck if entry.goal[-1] not in earlier for ref in entry.watched}
        if not (wanted or (before is None and not is_ground(freeze(values)))):
            return {}
        blanks = self._grammars.blanks(zip(self._metas, values, strict=True))
        tests = (entry.test() for entry in waiting if isinstance(entry.relation, Constraint))
        for blank, classes in keyfilter(blanks.__contains__, class_tests(tests)).items():
            if sort := next(
                (kind for each in classes for kind in each.classes if is_class(kind)), None
            ):
                table = self._grammars.table(Sort.of(sort))
            else:
                table = listing(examples(classes, self._grammars.literals.unusual()))
            blanks[blank] = table((), blank)
        outputs: set[Any] = set()
        for relation, arguments in map(Delayed.test, stuck):
            for mode in relation.modes:
                outputs.update(variables(pick(arguments, mode, "-")))
                blanks = dissoc(blanks, *pick(arguments, mode, "~"))
        blanks = blanks if before is None else keyfilter(wanted.__contains__, blanks)
        return dissoc(blanks, *outputs) or dict(islice(blanks.items(), 1))


def owners_in(root: Chooser) -> dict[Ref, Chooser]:
    """For an unknown, the outermost goal that has it just below a constructor."""
    owners: dict[Ref, Chooser] = {}
    for chooser in root.all():
        for term in map(followed, chooser.call[1:-1]):
            for part in map(followed, term) if type(term) is list else ():
                if type(part) is Ref:
                    owners.setdefault(part, chooser)
    return owners
