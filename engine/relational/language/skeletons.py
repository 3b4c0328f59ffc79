"""The side condition between a pattern and its *skeleton*, which has slots for its variables."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from strictum.core.forms import Annotation, bound_class
from strictum.core.names import Slot, is_name, slot_for, usual_slot
from strictum.core.nodes import Hole, Term, is_variable
from strictum.core.patterns import Part, Role, bound_by, remade, with_variables
from strictum.relational.language.constraints import Residual, Solution
from strictum.relational.language.joining import concatenated
from strictum.relational.language.rules import Condition, Goal, Solved, Solver, Values


class Unnamed(NamedTuple):
    """A pattern, its skeleton, the tuple of its variables, and that of their slots."""

    pattern: Term
    skeleton: Term
    names: Term
    slots: Term


def unnamed(
    term: Term, annotation: Annotation, for_part: Callable[[Part], Unnamed], goals: list[Goal]
) -> Unnamed:
    """Assemble the `Unnamed` of a pattern or skeleton from those of its parts.

    It may add `goals`.
    """
    found: list[Unnamed] = []

    def named(part: Part) -> Term:
        is_embedded = part.role is Role.EMBEDDED
        found.append(Unnamed(part.term, part.term, (), ()) if is_embedded else for_part(part))
        return found[-1].pattern

    pattern, others = remade(term, annotation, named), iter(found)
    return Unnamed(
        pattern,
        remade(term, annotation, lambda _: next(others).skeleton),
        concatenated([each.names for each in found], goals),
        concatenated([each.slots for each in found], goals),
    )


class Unnaming(Condition):
    """The relation among the four fields of an `Unnamed`.

    It copies what is known of the pattern to the skeleton, or the other way round.
    """

    keeps_size = True

    def __init__(self, annotation: object) -> None:
        modes: dict[str, Solver] = {"+---": self._of_pattern, "-++-": self._of_skeleton}
        super().__init__("{0} binds {2}", modes)
        self.name, self._annotation = "the pattern of a binder", annotation

    def alike(self, *arguments: Term) -> Sequence[Values]:
        return [arguments[:2]]

    def _of_pattern(self, pattern: Term) -> list[Values]:
        if not all(map(is_name, names := bound_by(pattern, self._annotation))):
            return []
        slots = tuple(map(slot_for, names))
        return [(with_variables(pattern, self._annotation, slots), names, slots)]

    def _of_skeleton(self, skeleton: Term, names: Values) -> list[Values]:
        if (slots := bound_by(skeleton, self._annotation)) != tuple(map(slot_for, names)):
            return []
        return [(with_variables(skeleton, self._annotation, names), slots)]

    def solve(self, arguments: Values) -> Solved:
        known = [side for side in arguments[1::-1] if not is_variable(side)]
        if not known:
            return None
        goals: list[Goal] = []

        def for_part(part: Part) -> Unnamed:
            term, role, annotation = part
            if role is Role.PATTERN:
                holes = Unnamed(Hole(), Hole(), Hole(), Hole())
                goals.append(Unnaming(annotation)(*holes))
                return holes
            if type(term) is not Slot:
                kind = bound_class(annotation) if is_variable(term) else type(term)
                assert kind
                term = slot_for(term) if is_name(term) else usual_slot(kind)
            return Unnamed(name := Hole(), term, (name,), (term,))

        whole = unnamed(known[0], self._annotation, for_part, goals)
        residuals = (Residual(goal.relation, goal.arguments) for goal in goals)
        return arguments, [Solution(tuple(whole), tuple(residuals))]
