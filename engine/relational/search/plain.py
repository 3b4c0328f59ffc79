"""What a table means: a `conde` with one line for each rule, on stock miniKanren.

There is no table, index, lemma or agenda. Each derivation is one state of the stream,
and is built in a variable as (rule, arguments, premise, …).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import product

from kanren import Var, conde, eq, lall, var
from kanren.core import Zzz, fail, succeed
from toolz import unique

from strictum.core.bindings import unify
from strictum.core.budget import spend
from strictum.core.errors import InputError
from strictum.relational.language.clauses import Clause, Premise, Role, flatten
from strictum.relational.language.constraints import (
    Constraint,
    Reducible,
    Test,
    TooLittleKnownError,
    constrained,
)
from strictum.relational.language.embedding import Embedded
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Condition, KanrenGoal, Substitution, Values
from strictum.relational.values.foreign import outward
from strictum.relational.values.states import term_in


class Plain:
    """Tables as kanren goals, with `Σ` standing for the signature."""

    def __init__(self, signature: object) -> None:
        self._signature, self._flatten = signature, cache(flatten)

    def holds(self, judgment: Judgment, arguments: Values, tree: Var) -> KanrenGoal:
        clauses = map(self._flatten, judgment.defined_rules)
        # A `conde` without lines would succeed.
        return conde([fail], *([Zzz(self.follows, c, arguments, tree)] for c in clauses))

    def follows(self, clause: Clause, arguments: Values, tree: Var) -> KanrenGoal:
        spend()
        rule, conclusion, premises = clause.renamed(self._signature, lambda x: var(prefix=x))
        below = [(premise, var()) for premise in premises]
        steps = [subtree for premise, subtree in below if premise.role is Role.STEP]
        built = (rule, outward(conclusion), *steps)
        return lall(_same(arguments, conclusion), self._all(below), eq(tree, built))

    def _all(self, premises: Sequence[tuple[Premise, Var]]) -> KanrenGoal:
        """A conjunction. The first premise whose inputs are known runs next, or else the first."""

        def goal(state: Substitution) -> Iterator[Substitution]:
            for is_forced, (at, (premise, tree)) in product((False, True), enumerate(premises)):
                if first := self._one(premise, term_in(premise.arguments, state), tree, is_forced):
                    return lall(first, self._all([*premises[:at], *premises[at + 1 :]]))(state)
            if premises:
                raise TooLittleKnownError(premises[0][0].relation)
            return succeed(state)

        return goal

    def _one(
        self, premise: Premise, terms: Values, tree: Var, is_forced: bool
    ) -> KanrenGoal | None:
        relation = premise.relation
        is_ready = is_forced or relation.has_inputs(terms)
        match relation:
            case Judgment() if is_ready and premise.role is Role.STEP:
                return self.holds(relation, terms, tree)
            case Judgment() if is_ready:  # A proviso counts once, however it is proved.
                proved = self.holds(relation, terms, tree)
                return lambda state: unique(proved(state), key=partial(term_in, terms))
            case Embedded() if is_forced:
                found = relation.solutions(terms)
                return conde([_same(terms[:-1], values), _wait(tests)] for values, tests in found)
            case Reducible():
                raise InputError(f"plain kanren cannot run {relation.name}; use the engine rules")
            case Condition() if solved := relation.solve(terms):
                return conde([_same(solved[0], option)] for option in solved[1])
            case Constraint():
                return _wait([Test(relation, terms)])
        return None


def _same(left: Values, right: Values) -> KanrenGoal:
    """`eq`, with an occurs check, and with 1 and True apart."""

    def goal(state: Substitution) -> Iterator[Substitution]:
        can_be = unify(term_in(left, state), term_in(right, state), {})
        return (eq(outward(left), outward(right)) if can_be else fail)(state)

    return goal


def _wait(tests: Sequence[Test]) -> KanrenGoal:
    return lambda state: constrained(state, tests)
