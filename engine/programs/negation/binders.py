"""The types of the variables that can be bound, and where each can occur."""

from collections.abc import Iterable
from functools import cache

from strictum.calculus.syntax.terms import Parameter
from strictum.calculus.syntax.types import Arrow, Atom, Type, U, uncurry
from strictum.core.nodes import parts
from strictum.core.recursion import reachable
from strictum.programs.model import Assume, Clause, Equal, Forall, Program, subgoals


class Binders:
    """Those of a λ in some term of the program, and of a parameter in the `clauses`."""

    def __init__(self, program: Program, clauses: Iterable[Clause]) -> None:
        self._signature = program.signature
        parameters, others = list[Type](), [*program.signature.constants.values()]
        others += (A for predicate in program.predicates.values() for A in predicate.types)
        for clause in clauses:
            others += clause.variables.values()
            for goal in subgoals(clause.body):
                match goal:
                    case Forall(type=type_):
                        parameters.append(type_)
                    case Equal(type=type_):
                        others.append(type_)
                    case Assume(hypothesis):
                        others += hypothesis.variables.values()
        arrows = (part for part in parts((*others, *parameters)) if isinstance(part, Arrow))
        self.types = list(dict.fromkeys([*parameters, *(a.domain for a in arrows if a.label == U)]))
        self._below = cache(self._types_below)

    def _types_below(self, target: Atom) -> set[Atom]:
        """The types whose terms can be a part of one of this type."""
        heads = [(Parameter(""), type_) for type_ in self.types]

        def arguments(atom: Atom) -> list[Atom]:
            listed = self._signature.heads(atom, heads)
            return [uncurry(domain)[1] for _, domains in listed for domain in domains]

        return set(reachable([target], arguments))

    def can_occur(self, variable: Type, target: Type) -> bool:
        """A clause variable takes no other argument, which in Twelf would change subordination."""
        return uncurry(variable)[1] in self._below(uncurry(target)[1])
