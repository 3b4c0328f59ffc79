"""Derivations: trees of rules and the goals that they conclude."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from typing import Any

from strictum.core.display import Displayed
from strictum.core.errors import RuleError
from strictum.core.recursion import Recursive, collect, run
from strictum.relational.language.clauses import Tree
from strictum.relational.language.constraints import Solution
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Goal, Rule, Values
from strictum.relational.search.race import Pause, Search
from strictum.relational.values.foreign import outward


class Derivation(Displayed):
    """A rule, the goal it concludes, and the derivations of its premises.

    `origin` is whatever the caller wants printed derivations to know of the query.
    """

    __slots__ = ("__weakref__", "conclusion", "origin", "premises", "rule")
    _as_text = "strictum.proofs.text:show_derivation"
    _as_html = "strictum.proofs.html:show_derivation"

    def __init__(
        self,
        rule: Rule | str,
        conclusion: Goal,
        premises: Iterable[Derivation] = (),
        origin: object = None,
    ) -> None:
        if not (isinstance(conclusion, Goal) and isinstance(conclusion.relation, Judgment)):
            raise RuleError(f"a derivation concludes a judgment, not {conclusion!r}")
        conclusion.check_arity("the conclusion of a derivation")
        self.rule = conclusion.relation.rule(rule) if isinstance(rule, str) else rule
        self.conclusion = conclusion
        self.premises = tuple(premises)
        self.origin = origin
        for premise in self.premises:
            if not isinstance(premise, Derivation):
                raise RuleError(f"a premise of a derivation is a derivation, not {premise!r}")

    def __reduce__(self) -> tuple[Any, ...]:
        """As a flat list, premises first, so that no tree is too deep."""
        return _assembled, (
            [(s.rule, s.conclusion, len(s.premises)) for s in steps(self)][::-1],
            self.origin,
        )


def steps(root: Derivation) -> Iterator[Derivation]:
    """In preorder."""
    pending = [root]
    while pending:
        yield (step := pending.pop())
        pending += reversed(step.premises)


def _assembled(listed: Iterable[tuple[Rule, Goal, int]], origin: object) -> Derivation:
    built: list[Derivation] = []
    for rule, conclusion, premises in listed:
        built.append(Derivation(rule, conclusion, [built.pop() for _ in range(premises)], origin))
    return built[0]


def distinguished(derivations: Search[Derivation]) -> Search[tuple[Hashable, Derivation]]:
    """Each with a key that any search gives it. Some differ only in what they do not show."""
    repeats: Counter[Values] = Counter()
    for found in derivations:
        if isinstance(found, Pause):
            yield found
            continue
        built: list[Tree] = []
        for step in reversed(list(steps(found))):
            below = tuple([built.pop() for _ in step.premises])
            built.append(Tree(step.rule, step.conclusion.terms, below))
        shape = Solution(tuple(built)).standardized().values
        repeats[shape] += 1
        yield (shape, repeats[shape]), found


def derivation_of(solution: Solution, origin: object) -> Derivation:
    """For a solution whose one value is a tree."""

    def visit(tree: Tree) -> Recursive[Derivation]:
        conclusion = Goal(tree.rule.conclusion.relation, outward(tree.arguments))
        below = yield from collect(map(visit, tree.premises))
        return Derivation(tree.rule, conclusion, below, origin)

    return run(visit(*solution.for_kanren().values))
