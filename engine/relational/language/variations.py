"""Tables derived from others. The originals are left as they are."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace as replaced
from functools import cache
from typing import Any, TypeAlias, TypeVar, overload

from toolz import keyfilter

from strictum.core.bindings import rename
from strictum.core.errors import RuleError, suggestion, warn
from strictum.core.nodes import variables
from strictum.relational.language.dots import without_dots
from strictum.relational.language.embedding import Embedded, conclusion_of, goals_of
from strictum.relational.language.freshness import warn_of_conditions
from strictum.relational.language.judgments import Judgment, reached
from strictum.relational.language.lists import Collecting
from strictum.relational.language.negation import Negation
from strictum.relational.language.rules import UNCOMPUTED, Σ, Goal, Relation, Rule, Values
from strictum.relational.language.scaffolds import Scaffold
from strictum.relational.values.states import Meta


def _below(relations: Iterable[Relation]) -> list[Judgment]:
    return [relation for relation in reached(relations) if isinstance(relation, Judgment)]


def _asked_by(rules: Iterable[Rule]) -> list[Relation]:
    """The relations in the premises of the rules, and the relations within those."""
    asked = [goal.relation for rule in rules for goal in goals_of(rule)]
    for relation in asked:
        asked += relation.within
    return asked


class Calculus(Mapping[str, Judgment]):
    """Some judgments and all that they rest on, by name."""

    def __init__(self, judgments: Iterable[Judgment]) -> None:
        shown = (each for each in reversed(_below(judgments)) if not isinstance(each, Scaffold))
        self._judgments = {judgment.name: judgment for judgment in shown}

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
Rules: TypeAlias = Iterable[Rule]
RuleNames: TypeAlias = Iterable[Rule | str]


@overload
def vary(table: Table, *, add: Rules = (), drop: RuleNames = (), replace: Rules = ()) -> Table: ...


@overload
def vary(
    table: list[Judgment], *, add: Rules = (), drop: RuleNames = (), replace: Rules = ()
) -> Calculus: ...


def vary(
    table: Any, *, add: Rules = (), drop: RuleNames = (), replace: Rules = ()
) -> Judgment | Calculus:
    """A copy with other rules: of a judgment, or of a calculus, such as `paper` or a list of them.

    New rules are written with the old judgments, and may conclude any that the table rests
    on. One replaces the rule of its name. Whatever rests on a changed judgment is copied too,
    without its lemmas.
    """
    roots = judgments_in(table)
    edit = _Edit(_below(roots))
    for rule in _listed(drop):
        edit.drop(rule)
    for rule in _listed(replace):
        edit.replace(rule)
    for rule in _listed(add):
        edit.add(rule)
    copies = edit.copies()
    warn_of_conditions(edit.new_rules)
    varied = [copies.get(root, root) for root in roots]
    return varied[0] if isinstance(table, Judgment) else Calculus(varied)


def restated(conjecture: Rule, variation: Calculus) -> Rule:
    """A conjecture on the original judgments, as one on their variations."""
    origins = {judgment.origin for judgment in variation.values()}
    asked = _below([conjecture.conclusion.relation, *_asked_by([conjecture])])
    own = [judgment for judgment in asked if judgment not in origins]
    edit = _Edit([*variation.values(), *own])
    for judgment in own:
        edit.follow(judgment)
    claim = edit.rewritten(conjecture, edit.copies())
    claim.excludes = conjecture.excludes
    return claim


def _listed(rules: Any) -> Iterable[Any]:
    return [rules] if isinstance(rules, Rule | str) else rules


class _Edit:
    """The changes that one call of `vary` makes, before any judgment is copied."""

    def __init__(self, judgments: list[Judgment]) -> None:
        self._judgments = judgments
        self._tables: dict[Judgment, list[Rule]] = {}
        self.new_rules: list[Rule] = []

    def _member(self, relation: Relation) -> Any:
        """The variation of a judgment that is being edited, or any other relation as it is."""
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
        at = self._position(rule)
        self.new_rules.append(plain := without_dots(rule))
        self._table_of(rule)[at] = plain

    def add(self, rule: Rule) -> None:
        if any(other.name == rule.name for other in self._table_of(rule)):
            raise RuleError(
                f"there already is a {rule.place()}; replace it, or choose another name"
            )
        self.new_rules.append(plain := without_dots(rule))
        self._table_of(rule).append(plain)

    def follow(self, judgment: Judgment) -> None:
        """Mark the judgment as changed if it must now ask a variation in place of an original."""
        if any(self._member(asked) is not asked for asked in _asked_by(judgment.rules)):
            self._tables[judgment] = list(judgment.rules)

    def copies(self) -> dict[Judgment, Judgment]:
        """A copy of each judgment that is changed, or that rests on one that is."""
        new = _asked_by(rule for rules in self._tables.values() for rule in rules)
        every = _below([*self._judgments, *map(self._member, new)])
        affected = set(self._tables)
        while more := {j for j in set(every) - affected if self._rests_on(j) & affected}:
            affected |= more
        for relation in (
            _asked_by(rule for j in every for rule in self._rules(j)) if affected else ()
        ):
            if isinstance(relation, Embedded) and relation.is_opaque:
                warn(
                    f"{relation.place}: vary cannot see into this function. If it asks a judgment, "
                    "it still asks the old one; make that a premise of its own"
                )
        copies = {j: replaced(j) for j in every if j in affected}
        for old, copy in copies.items():
            Judgment.define(copy, *(self.rewritten(rule, copies) for rule in self._rules(old)))
            _inherit(old, copy)
        return copies

    def _rests_on(self, judgment: Judgment) -> set[Relation]:
        return set(map(self._member, _asked_by(self._rules(judgment))))

    def rewritten(self, rule: Rule, copies: Mapping[Any, Judgment]) -> Rule:
        def varied(goal: Goal, at: int) -> Goal:
            relation, terms = self._member(goal.relation), _unsorted(goal)
            if isinstance(relation, Negation):
                return relation.of(varied(relation.denied(terms), at), terms[:-1])
            if isinstance(relation, Collecting):
                asked = self._member(relation.within[0])
                return Goal(relation.of(copies.get(asked, asked)), terms)
            for hidden in _below(relation.within) if isinstance(relation, Embedded) else ():
                if self._member(hidden) in copies:
                    raise RuleError(
                        f"{rule.place(at)}: {hidden.name} cannot be varied inside a kanren "
                        "goal; make it a premise of its own"
                    )
            return Goal(copies.get(relation, relation), terms)

        premises = (varied(goal, at) for at, goal in enumerate(goals_of(rule), 1))
        copy = Rule(rule.name, *premises, conclusion=varied(conclusion_of(rule), 0))
        vars(copy).update(
            keyfilter(("dots", "given", "written", "specimen").__contains__, vars(rule))
        )
        return copy


def _unsorted(goal: Goal) -> Values:
    """The goal's terms without promises of sorts, which a variation need not keep."""
    metas = (v for v in variables(goal.terms) if getattr(v, "sort", object) is not object)
    return rename(goal.terms, {meta: _plain(meta) for meta in metas})  # type: ignore[no-any-return]


@cache
def _plain(meta: Meta) -> Meta:
    return Meta(meta.token)


def _inherit(old: Judgment, copy: Judgment) -> None:
    """Pass on the lemmas that delimit a hole, for the rules that keep their conclusion and
    variables.
    """
    copy.original, copy.invents, copy.seldom = old.origin, old.invents, old.seldom
    copy.refusal = old.refusal
    before = {rule.name: _unsorted(rule.conclusion) for rule in old.rules}
    metas = {
        rule.name: {Σ, *variables(tuple(g.terms for g in (*goals_of(rule), rule.conclusion)))}
        for rule in copy.rules
        if rule.conclusion.terms == before.get(rule.name)
    }
    for lemma in old.lemmas:
        goal = Goal(lemma.goal.relation, _unsorted(lemma.goal))
        needed = set(variables(goal.terms)) - {UNCOMPUTED}
        rules = [name for name in lemma.rules if name in metas and needed <= metas[name]]
        if lemma.when_varied is not None:
            kept = replaced(lemma, rules=rules, when_varied=None)
            copy.assume(
                replaced(kept, goal=goal, hint=True), replaced(kept, goal=lemma.when_varied)
            )
        elif lemma.delimits:
            copy.assume(replaced(lemma, goal=goal, rules=rules))
    if not old.guidance.is_lemma:
        copy.guidance = old.guidance
