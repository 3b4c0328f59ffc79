"""The conditions under which a clause means the same without its implicit arguments."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterator

from strictum.calculus.notation.raw import Raw
from strictum.calculus.syntax.terms import Bound, Flex
from strictum.calculus.syntax.types import Type, uncurry
from strictum.core.recursion import reachable
from strictum.programs.languages.twelf.dependent.printing import Printer
from strictum.programs.languages.twelf.dependent.reconstruction import MayOccur
from strictum.programs.languages.twelf.dependent.signature import Signature
from strictum.programs.languages.twelf.dependent.terms import (
    Constant,
    Pi,
    Root,
    Term,
    Unknown,
    as_variable,
    family_in,
    heads_in,
    opened,
    pattern_of,
    strict_in,
    telescope,
    unknowns_in,
)
from strictum.programs.languages.twelf.dependent.unification import Unifier
from strictum.programs.model import Clause
from strictum.programs.terms import arguments_of, with_flexes


class Exactness:
    """For clauses about terms of the `data` families. Its methods give the faults they find."""

    def __init__(
        self,
        signature: Signature,
        data: Collection[Constant],
        may_occur: MayOccur,
        parsed: Callable[[str], Raw],
    ) -> None:
        self._signature, self._may_occur, self._parsed = signature, may_occur, parsed
        self._data = {family.name: family for family in data}
        self._dependent = {family for family in data if not signature.is_simple(family)}

    def vacuous(self, clause: Clause) -> list[str]:
        """A variable that a term does not show may still occur in its implicit arguments."""
        faults: list[str] = []

        def check(variable: Flex, scope: dict[Bound, Type]) -> Flex:
            inside = uncurry(clause.variables[str(variable.name)])[1].name
            absent = (
                uncurry(A)[1].name for x, A in scope.items() if x not in arguments_of(variable)
            )
            faults.extend(
                f"its head asks that a variable of type {name} does not occur, "
                f"but that can hide in an implicit argument of {constructor.name}"
                for name in absent
                for constructor in self._hiding(name, inside)
            )
            return variable

        for argument in clause.head.arguments:
            with_flexes(argument, check)
        return faults

    def _hiding(self, variable: str, inside: str) -> Iterator[Constant]:
        bound, whole = self._data.get(variable), self._data.get(inside)
        for family in self._data.values():
            if bound and whole and self._may_occur(family, whole):
                for each in self._signature.constructors(family):
                    implicit = telescope(each.type).variables[: each.implicit]
                    if any(self._may_occur(bound, family_in(x.type)) for x in implicit):
                        yield each

    def hidden(self, clause: Term) -> Iterator[str]:
        """Of a clause as it is reconstructed."""
        head, premises = opened(clause)
        shown = [root for root in _shown(head) if isinstance(root.head, Unknown)]
        uses = Counter(root.head for root in shown)
        for root in shown:
            is_compared = uses[root.head] > 1 or pattern_of(root) is None
            if is_compared and not self._shows_indices(root.head.type):
                family = family_in(root.head.type).name
                yield f"its head compares terms of {family}, which may differ in a hidden index"
        skeleton = Printer(self._signature.writer()).type(head)
        general = self._signature.read(self._parsed(skeleton), may_occur=self._may_occur).type
        if not Unifier().matches([head], [opened(general).head]):
            yield f"its head is not principal: it only matches some of the typings of {skeleton}"
        in_head = unknowns_in([head])
        for premise in premises:
            for x in (root.head for root in _shown(premise) if root.head not in uses):
                if x in in_head:
                    yield "its body uses an index that its head hides"
                elif isinstance(x, Unknown) and self._is_dependent(x.type):
                    yield f"its body seeks a term of the dependent type {family_in(x.type).name}"
            yield from self._hypotheses(premise)

    def _hypotheses(self, goal: Term) -> Iterator[str]:
        while isinstance(goal, Pi):
            x, goal = goal.variable, goal.body
            if x in heads_in(goal):
                continue
            (own, head), family = telescope(x.type), family_in(x.type)
            pairs = zip(head.arguments, telescope(family.type).variables, strict=True)
            typed = (
                M for M, index in [*pairs][family.implicit :] if self._is_dependent(index.type)
            )
            if not (all(as_variable(M) not in (None, *own) for M in typed) and _determines(family)):
                yield f"it assumes {family.name} of a dependently typed term that is no parameter"
            for premise in own:
                yield from self._hypotheses(premise.type)

    def _is_dependent(self, type_: Term) -> bool:
        variables, target = telescope(type_)
        return target.head in self._dependent or any(self._is_dependent(x.type) for x in variables)

    def _shows_indices(self, type_: Term) -> bool:
        """Whether what is written of a term tells its implicit arguments and its type."""

        def constructors(type_: Term) -> list[Constant]:
            return self._signature.constructors(family_in(type_))

        def held(type_: Term) -> list[Term]:
            return [x.type for each in constructors(type_) for x in telescope(each.type).variables]

        types = reachable([type_], held)
        binders = (x for each in types for x in telescope(each).variables)
        return not any(self._is_dependent(x.type) for x in binders) and all(
            _determines(constructor) for each in types for constructor in constructors(each)
        )


def _determines(constant: Constant) -> bool:
    """Whether the types of its explicit arguments determine the implicit ones."""
    variables = telescope(constant.type).variables
    known = set().union(*(strict_in(x.type) for x in variables[constant.implicit :]))
    return known.issuperset(variables[: constant.implicit])


def _shown(term: Term) -> Iterator[Root]:
    """The parts that are written: no implicit argument, and no type of a parameter."""
    if isinstance(term, Root):
        yield term
        for argument in term.arguments[getattr(term.head, "implicit", 0) :]:
            yield from _shown(argument)
    else:
        if isinstance(term, Pi) and term.variable not in heads_in(term.body):
            yield from _shown(term.variable.type)
        yield from _shown(term.body)
