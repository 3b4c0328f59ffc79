"""Warnings about a negation: where it may backtrack for long, and where Elpi may misread a `_`.

In a goal such as `of M (arr _ B)`, Elpi takes the `_` for a wildcard, which matches anew each time.
That is the same as a variable only if the term that holds it is matched once, and not under a
parameter that could take its place.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import combinations

from strictum.calculus.syntax.patterns import flexes
from strictum.calculus.syntax.terms import Flex
from strictum.core.recursion import reachable
from strictum.programs.model import Call, Clause
from strictum.programs.negation.bodies import Literal, Mode, literals
from strictum.programs.negation.cases import Case, Cases
from strictum.programs.negation.comparison import is_clash
from strictum.programs.negation.draft import Draft
from strictum.programs.terms import called, leaves, terms_of


def multiplies_proofs(draft: Draft) -> bool:
    """As `not_p (or A B) :- not_p A, not_p B` does, if `not_p A` can hold in several ways.

    When `not_p B` fails it is tried again for each of those, and so on at each level.
    """
    predicates = draft.predicates

    @cache
    def reach(name: str) -> list[str]:
        def callees(caller: str) -> list[str]:
            bodies = (clause.body for clause in predicates[caller].clauses)
            return [callee for body in bodies for callee in called(body) if callee in predicates]

        return reachable([name], callees) if name in predicates else []

    @cache
    def forks(name: str) -> bool:
        return any(_may_both_hold(*pair) for pair in combinations(predicates[name].clauses, 2))

    for name, predicate in predicates.items():
        for clause in predicate.clauses:
            recursive = [callee for callee in called(clause.body) if name in reach(callee)]
            if any(
                forks(other)
                for callee in recursive[:-1]
                for other in reach(callee)
                if name in reach(other)
            ):
                return True
    return False


def _may_both_hold(one: Clause, other: Clause) -> bool:
    return not any(map(is_clash, one.head.arguments, other.head.arguments))


def doubtful_wildcards(cases: Cases) -> Iterator[str]:
    passes = {mode: [m for case in own for m in _passed_to(case)] for mode, own in cases.of.items()}
    for case in (case for own in cases.of.values() for case in own):
        for literal in filter(_has_wildcard, literals(*case.steps)):
            starts = (
                [_receiver(literal)] if isinstance(literal.atom, Call) or literal.is_late else []
            )
            if None in reachable(starts, lambda mode: passes[mode] if mode else ()):
                yield (
                    f"{case.origin.clause.place}: the _ in {case.origin.show(literal.atom)} is "
                    "negated as a variable. In Elpi it matches anew each time, so both a goal and "
                    "its negation may hold there. Give it a name such as X_"
                )


def _has_wildcard(literal: Literal) -> bool:
    """One that is a whole argument becomes a variable in Elpi too."""
    nested = (term for term in terms_of(literal.atom) if not isinstance(term, Flex))
    return any(str(variable.name)[0] == "_" for term in nested for variable in flexes(term))


def _receiver(literal: Literal) -> Mode | None:
    return literal.mode if isinstance(literal.atom, Call) else None


def _passed_to(case: Case) -> Iterator[Mode | None]:
    """The calls that get a part of what the case was given as its outputs; `None` for harm."""
    body = list(literals(*case.steps))
    goals = (goal for literal in body for goal in (literal.atom, *literal.hypotheses))
    terms = [*case.arguments, *(term for goal in goals for term in terms_of(goal))]
    uses = Counter(leaf.name for term in terms for leaf in leaves(term) if isinstance(leaf, Flex))
    seen: set[str | None] = {*case.known}
    for at, argument in enumerate(case.arguments):
        names = {variable.name for variable in flexes(argument)} - seen
        seen |= names
        for name in () if at in case.mode.inputs else names:
            if uses[name] > 2:
                yield None
            for literal in (literal for literal in body if name in literal.found):
                if isinstance(literal.atom, Call) or literal.is_late:
                    is_under_parameter = any(output.scope for output in literal.outputs)
                    yield None if is_under_parameter else _receiver(literal)
