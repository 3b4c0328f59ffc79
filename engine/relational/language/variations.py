"""Tables derived from others. The originals are left as they are."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace as replaced
from functools import cache
from typing import Any, TypeVar, cast

from strictum.core.bindings import rename
from strictum.core.errors import RuleError, suggestion
from strictum.core.nodes import variables
from strictum.relational.language.embedding import Embedded, goals_of
from strictum.relational.language.judgments import Judgment, family, premises_of
from strictum.relational.language.rules import UNCOMPUTED, Σ, Goal, Relation, Rule, Values
from strictum.relational.values.states import Meta


class Calculus(Mapping[str, Judgment]):
    """Some judgments and all that they rest on, by name."""

    def __init__(self, judgments: Iterable[Judgment]) -> None:
        self._judgments = {judgment.name: judgment for judgment in reversed(family(judgments))}

    def __getitem__(self, name: str) -> Judgment:
        if name not in self._judgments:
            raise KeyError(f"no judgment {name}{suggestion(name, self._judgments)}")
        return self._judgments[name]

    def __iter__(self) -> Iterator[str]:
        return reversed(self._judgments)

    def __len__(self) -> int:
        return len(self._judgments)


def judgments_in(tables: Judgment | Iterable[Judgment] | Calculus) -> list[Judgment]:
    if isinstance(tables, Judgment):
        return [tables]
    return list(tables.values() if isinstance(tables, Calculus) else tables)


Table = TypeVar("Table", bound=Judgment | Calculus)


def vary(
    table: Table,
    *,
    add: Iterable[Rule] = (),
    drop: Iterable[Rule | str] = (),
    replace: Iterable[Rule] = (),
) -> Table:
    """A copy of a judgment, or of a calculus such as `paper`, with other rules.

    New rules are written with the old judgments, and may conclude any that the table rests
    on. One replaces the rule of its name. Whatever rests on a changed judgment is copied too,
    without its lemmas.
    """
    roots = judgments_in(table)
    edit = _Edit(family(roots))
    for rule in _listed(drop):
        edit.drop(rule)
    for rule in _listed(replace):
        edit.replace(rule)
    for rule in _listed(add):
        edit.add(rule)
    copies = edit.copies()
    varied = [copies.get(root, root) for root in roots]
    return cast("Table", varied[0] if isinstance(table, Judgment) else Calculus(varied))


def _listed(rules: Any) -> Iterable[Any]:
    return [rules] if isinstance(rules, Rule | str) else rules


class _Edit:
    def __init__(self, judgments: list[Judgment]) -> None:
        self._judgments = judgments
        self._tables: dict[Judgment, list[Rule]] = {}

    def _member(self, relation: Any) -> Any:
        """Of the variations of a judgment, the one that is being edited."""
        if relation in self._judgments or not isinstance(relation, Judgment):
            return relation
        return next((j for j in self._judgments if j.origin is relation.origin), relation)

    def _rules(self, judgment: Judgment) -> list[Rule]:
        return self._tables.get(judgment, list(judgment.rules))

    def _table_of(self, rule: Rule) -> list[Rule]:
        if not isinstance(rule, Rule):
            raise RuleError(f"a table is varied by rules, not by {type(rule).__name__}s")
        if (judgment := self._member(rule.conclusion.relation)) not in self._judgments:
            raise RuleError(f"{rule.place()}: the table does not rest on this judgment")
        return self._tables.setdefault(judgment, list(judgment.rules))

    def _position(self, rule: Rule) -> int:
        names = [other.name for other in self._table_of(rule)]
        if rule.name not in names:
            raise RuleError(f"there is no {rule.place()}{suggestion(rule.name, names)}")
        return names.index(rule.name)

    def drop(self, rule: Rule | str) -> None:
        if isinstance(rule, str):
            every = [other for j in self._judgments for other in j.rules]
            named = [other for other in every if other.name == rule]
            if not named:
                raise RuleError(
                    f"there is no rule {rule}{suggestion(rule, (r.name for r in every))}"
                )
            if named[1:]:
                choices = " or ".join(other.place() for other in named)
                raise RuleError(f"give the rule itself, as its name could mean {choices}")
            rule = named[0]
        del self._table_of(rule)[self._position(rule)]

    def replace(self, rule: Rule) -> None:
        self._table_of(rule)[self._position(rule)] = rule

    def add(self, rule: Rule) -> None:
        if any(other.name == rule.name for other in self._table_of(rule)):
            raise RuleError(
                f"there already is a {rule.place()}; replace it, or choose another name"
            )
        self._table_of(rule).append(rule)

    def copies(self) -> dict[Judgment, Judgment]:
        """One for each judgment that is changed, or rests on one that is."""
        new = premises_of(rule for rules in self._tables.values() for rule in rules)
        every = family([*self._judgments, *map(self._member, new)])
        affected = set(self._tables)
        while more := {j for j in set(every) - affected if self._rests_on(j) & affected}:
            affected |= more
        copies = {j: replaced(j) for j in every if j in affected}
        for old, copy in copies.items():
            copy.define(*(self._rewritten(rule, copies) for rule in self._rules(old)))
            _inherit(old, copy)
        return copies

    def _rests_on(self, judgment: Judgment) -> set[Relation]:
        relations = [goal.relation for rule in self._rules(judgment) for goal in goals_of(rule)]
        hidden = [r for inner in relations if isinstance(inner, Embedded) for r in inner.relations]
        return set(map(self._member, relations + hidden))

    def _rewritten(self, rule: Rule, copies: Mapping[Any, Judgment]) -> Rule:
        goals = [*goals_of(rule), rule.conclusion]
        for at, goal in enumerate(goals, 1):
            for relation in goal.relation.relations if isinstance(goal.relation, Embedded) else ():
                if self._member(relation) in copies:
                    raise RuleError(
                        f"{rule.place(at)}: {relation.name} cannot be varied inside a kanren "
                        "goal; make it a premise of its own"
                    )
        members = (self._member(goal.relation) for goal in goals)
        *premises, conclusion = (
            Goal(copies.get(member, member), _unsorted(goal))
            for member, goal in zip(members, goals, strict=True)
        )
        return Rule(rule.name, *premises, conclusion=conclusion)


def _unsorted(goal: Goal) -> Values:
    """A letter's sort is a promise about the premises, which a variation need not keep."""
    letters = (v for v in variables(goal.terms) if getattr(v, "sort", object) is not object)
    return rename(goal.terms, {letter: _plain(letter) for letter in letters})  # type: ignore[no-any-return]


@cache
def _plain(letter: Meta) -> Meta:
    return Meta(letter.token)


def _inherit(old: Judgment, copy: Judgment) -> None:
    """Only what delimits a hole, and only for a rule with the same conclusion and its letters."""
    copy.original = old.origin
    before = {rule.name: _unsorted(rule.conclusion) for rule in old.rules}
    letters = {
        rule.name: {Σ, *variables(tuple(g.terms for g in (*goals_of(rule), rule.conclusion)))}
        for rule in copy.rules
        if rule.conclusion.terms == before.get(rule.name)
    }
    for lemma in old.lemmas:
        goal = Goal(lemma.goal.relation, _unsorted(lemma.goal))
        needed = set(variables(goal.terms)) - {UNCOMPUTED}
        rules = [name for name in lemma.rules if name in letters and needed <= letters[name]]
        if lemma.delimits:
            copy.assume(replaced(lemma, goal=goal, rules=rules))
    if not old.guidance.is_lemma:
        copy.guidance = old.guidance
