"""Derivations: trees of rules and the goals that they conclude."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from strictum.core.budget import spend
from strictum.core.display import Displayed
from strictum.core.errors import RuleError
from strictum.core.replacing import without_fresh_names
from strictum.relational.language.clauses import Tree
from strictum.relational.language.constraints import Solution
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Goal, Kind, Rule
from strictum.relational.search.dovetailing import Search, each
from strictum.relational.values.foreign import outward

Step = TypeVar("Step")


class Derivation(Displayed):
    """A rule, the goal it concludes, and the derivations of its premises.

    `origin` is whatever the caller wants printed derivations to know of the query.
    """

    __slots__ = ("__weakref__", "conclusion", "origin", "premises", "rule")
    _as_text = "strictum.documents.formats.text:show_derivation"
    _as_html = "strictum.documents.formats.html:show_derivation"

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

    def _members(self) -> Sequence[Derivation]:
        """The premises, before any list of premises is replaced by its members."""
        return self.premises

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle the steps as a flat list, premises first, so that no tree is too deep."""
        return _assembled, (
            [(s.rule, s.conclusion, len(s.premises)) for s in steps(self)][::-1],
            self.origin,
        )


def steps(root: Derivation) -> Iterator[Derivation]:
    """All steps of a derivation, in preorder."""
    pending = [root]
    while pending:
        spend()
        yield (step := pending.pop())
        pending += reversed(step.premises)


def _assembled(listed: Iterable[tuple[Rule, Goal, int]], origin: object) -> Derivation:
    built: list[Derivation] = []
    for rule, conclusion, premises in listed:
        built.append(Derivation(rule, conclusion, [built.pop() for _ in range(premises)], origin))
    return built[0]


class _Grown(Derivation):
    """The derivation that a `Tree` stands for. Its parts are made when they are first read."""

    __slots__ = ("_tree",)

    def __init__(self, tree: Tree, origin: object) -> None:
        self._tree, self.rule, self.origin = tree, tree.rule, origin

    def __getattr__(self, name: str) -> object:
        if name not in ("conclusion", "premises"):
            raise AttributeError(name)
        self.conclusion = Goal(self.rule.conclusion.relation, outward(self._tree.arguments))
        self.premises = spliced(self._members())
        return getattr(self, name)

    def _members(self) -> Sequence[Derivation]:
        return [_Grown(tree, self.origin) for tree in self._tree.premises]


def derivation_of(tree: Tree, origin: object) -> Derivation:
    """The derivation for a tree. Its unknowns become new kanren variables."""
    (tree,) = Solution((tree,)).for_kanren().values
    return _Grown(tree, origin)


def spliced(premises: Sequence[Derivation]) -> tuple[Derivation, ...]:
    """The premises, with each list of premises replaced by its members."""
    found, pending = [], list(reversed(premises))
    while pending:
        premise = pending.pop()
        if premise.rule.conclusion.relation.kind is not Kind.ELLIPSIS:
            found.append(premise)
        else:
            pending += reversed(premise._members())
    return tuple(found)


class Repeat(NamedTuple):
    """A derivation, and a `key` that is the same for it in every search."""

    tree: Tree
    key: tuple[Tree, int]


def numbered_repeats(trees: Search[Tree], has_binders: bool) -> Search[Repeat]:
    """Give each tree its key: the tree without fresh names, and how often that has come.

    Two derivations can differ in a choice that their trees leave out.
    """
    repeats: Counter[Tree] = Counter()

    def numbered(tree: Tree) -> Repeat:
        nameless = without_fresh_names(tree) if has_binders else tree
        (nameless,) = Solution((nameless,)).standardized().values
        repeats[nameless] += 1
        return Repeat(tree, (nameless, repeats[nameless]))

    return each(numbered, trees)


def walk(
    roots: Sequence[Step], premises_of: Callable[[Step], Sequence[Step]]
) -> Iterator[tuple[Step, Sequence[Step], list[int]]]:
    """Each step in preorder, with its premises and its path. The path is one list that changes."""
    path: list[int] = []
    pending = [(0, at, root) for at, root in enumerate(roots, 1)][::-1]
    while pending:
        spend()
        depth, at, step = pending.pop()
        path[depth:] = [at]
        yield step, (premises := premises_of(step)), path
        pending += [(depth + 1, at, premise) for at, premise in enumerate(premises, 1)][::-1]
