"""Matching a ground term against a linear pattern (Figure 6)."""

from dataclasses import dataclass

from strictum.calculus.functional.checking import infer
from strictum.calculus.syntax.contexts import Context
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import App, Flex, Lam, Term, argument_list, substitute
from strictum.calculus.syntax.types import Label, Type
from strictum.core.recursion import Recursive, run


@dataclass(frozen=True)
class Solution:
    """The subterm that a generalized variable matched, and in how many ways it is typed."""

    name: str | None
    hypotheses: list[tuple[Term, Label, Type]]
    subterm: Term
    derivations: int

    def value(self) -> Term:
        """E = λΦ. M, the closed term that the existential variable stands for."""
        body = self.subterm
        for variable, label, type_ in reversed(self.hypotheses):
            body = Lam(variable, label, type_, body)  # type: ignore[arg-type]
        return substitute(body, {}, 0)


def match(
    signature: Signature, context: Context, term: Term, pattern: Term
) -> list[Solution] | None:
    """If M and N have one type and Ψ ⊢ M ∈ ‖N‖, solve each generalized variable of N."""
    types: dict[Term, Type] = dict(iter(context))
    solutions = []

    def matches(term: Term, pattern: Term) -> Recursive[bool]:
        match term, pattern:
            case _, Flex(name, arguments):
                hypotheses = [(x, k, types[x]) for x, k in argument_list(arguments)]
                if typed := infer(signature, hypotheses, term):
                    solutions.append(Solution(name, hypotheses, term, typed[1]))
                return typed is not None
            case Lam(), Lam():
                types[term.variable] = term.domain
                return bool((yield matches(term.body, pattern.body)))
            case App(), App():
                same_function = yield matches(term.function, pattern.function)
                return bool(same_function and (yield matches(term.argument, pattern.argument)))
        return term is pattern

    return solutions if run(matches(term, pattern)) else None
