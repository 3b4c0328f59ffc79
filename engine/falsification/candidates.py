"""The rules of a judgment as candidates for a descent, with what they tell about sizes."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property, partial
from typing import NamedTuple

from strictum.core.nodes import Node, Term, is_variable, parts, variables
from strictum.core.sequences import Cell
from strictum.relational.language.clauses import RULE, Clause, Premise
from strictum.relational.language.embedding import Embedded
from strictum.relational.language.facts import clauses_of
from strictum.relational.language.flow import AtRisk
from strictum.relational.language.judgments import Judgment, family, premises_of, reached
from strictum.relational.language.lists import FOR_EACH
from strictum.relational.language.rules import STEPS, Condition, Goal, Kind, Values
from strictum.relational.language.scaffolds import Scaffold
from strictum.relational.search.resolvents import Code, Goals
from strictum.relational.search.trail import FREE, Opaque, Ref, TrailTerm, followed
from strictum.relational.values.foreign import ALIKE

# A premise's share of the fuel. A recursive premise gets most. One that asks for more than the
# conclusion does, such as a function type, is harder to meet and gets less. A premise of another
# recursive judgment gets least.
_RECURSIVE, _DEMANDING, _ENDLESS = 1.0, 0.3, 0.2


class Candidate(NamedTuple):
    """A rule, its `place` among the rules of its judgment, and a share of the fuel for each
    premise.

    `takes_apart` lists the arguments whose parts go to a recursive premise. The `postponed`
    premises only fill blanks, which other premises may yet bind. If the clause stands for many
    facts, the one that is used is argument number `fact` of its premise.
    """

    place: int
    clause: Clause
    shares: tuple[float, ...]
    is_recursive: bool
    takes_apart: tuple[int, ...]
    postponed: frozenset[int]
    fact: int | None
    code: Callable[[], Code]

    def rule_of(self, premises: Goals) -> object:
        """The rule that was used, given the premises that the candidate's code has yielded."""
        return self.clause.rule if self.fact is None or not premises else premises[1 + self.fact]

    def grows(self, arguments: Sequence[TrailTerm]) -> bool:
        """Whether the rule is recursive, and nothing that is known of these arguments bounds it."""
        if not self.is_recursive:
            return False
        for at in self.takes_apart:
            if _has_shape(arguments[at], self.clause.conclusion[at]):
                return False
        return True


def _has_shape(term: TrailTerm, pattern: Term) -> bool:
    """Whether matching the pattern would build nothing.

    A record of unknown fields can still grow.
    """
    if is_variable(pattern):
        return True
    if type(term := followed(term)) is not list:
        return type(term) is not Ref
    if term[0] is not type(pattern) or not isinstance(pattern, Node) or type(pattern) is Cell:
        return True
    return all(map(_has_shape, term[1:], pattern.fields))


class Fit(NamedTuple):
    """The `candidates` that the heads of a goal's arguments allow.

    `guesses` counts those that would build a term for an argument that is still unknown.
    """

    candidates: list[Candidate]
    guesses: int


class RuleIndex:
    """The candidates of one judgment, indexed by the heads of its arguments.

    `needs`, `lengths` and each of the `inputs` are bit sets of arguments: those that must be known,
    the tuples whose items a side condition relates, and the inputs of a mode.
    """

    @staticmethod
    def of(judgment: Judgment, at_risk: AtRisk) -> RuleIndex:
        return judgment.remembered((RuleIndex, at_risk), partial(RuleIndex, judgment, at_risk))

    def __init__(self, judgment: Judgment, at_risk: AtRisk) -> None:
        self._at_risk = at_risk
        self.judgment, self.is_grammar = judgment, judgment.kind is Kind.GRAMMAR
        self.needs = sum({1 << at % (judgment.arity or 1) for at in judgment.needs})
        modes = (mode for mode in judgment.planned_modes if "+" in mode)
        self.inputs = [sum(1 << at for at, mark in enumerate(m) if mark == "+") for m in modes]
        self.lengths = 0
        if isinstance(judgment, Scaffold) and not judgment.has_steps:
            self.lengths = sum(1 << at for at in judgment.subjects)
        self._fits = cache(self._fit)

    @cached_property
    def candidates(self) -> list[Candidate]:
        """All candidates, smallest derivations first. Guides that take a search are left out."""
        guides = [
            lemma
            for lemma in self.judgment.lemmas
            if lemma.guide and (lemma.delimits or isinstance(lemma.goal.relation, Condition))
        ]
        least = _least_sizes(family([self.judgment]))
        clauses = sorted(
            clauses_of(self.judgment, guides, at_risk=self._at_risk),
            key=lambda clause: sum(least[asked] for asked in premises_of([clause.rule])),
        )
        return [self._candidate(at, clause) for at, clause in enumerate(clauses)]

    def fit(self, arguments: Values) -> Fit:
        heads: list[Term] = []
        for term in arguments:
            while (kind := type(term)) is Ref and term.value is not FREE:
                term = term.value  # noqa: PLW2901
            heads.append(term[0] if kind is list else kind)
        known: list[Term] = [Opaque if type(head) is Opaque else head for head in heads]
        return self._fits(*known)

    def _fit(self, *heads: type) -> Fit:
        candidates = [
            candidate
            for candidate in self.candidates
            if not any(map(_clashes, candidate.clause.conclusion, heads))
        ]
        unknown = [at for at, head in enumerate(heads) if head is Ref]
        builds = (
            any(not is_variable(w.clause.conclusion[at]) for at in unknown) for w in candidates
        )
        return Fit(candidates, sum(builds))

    def _candidate(self, place: int, clause: Clause) -> Candidate:
        clause = clause._replace(premises=tuple(sorted(clause.premises, key=self._is_late)))
        _, conclusion, premises = clause
        shares = tuple(self._share(premise, set(parts(conclusion))) for premise in premises)
        recursive = [p for p, share in zip(premises, shares, strict=True) if share > _ENDLESS]
        passed = set(variables(tuple(premise.arguments for premise in recursive)))
        takes_apart = tuple(
            at
            for at, pattern in enumerate(conclusion)
            if not is_variable(pattern) and passed.intersection(variables(pattern))
        )
        postponed = frozenset(at for at, p in enumerate(premises) if self._fills_blanks(p))
        fact = premises[0].arguments.index(RULE) if clause.is_facts else None
        code = cache(partial(Code, [clause]))
        return Candidate(place, clause, shares, bool(recursive), takes_apart, postponed, fact, code)

    def _is_late(self, premise: Premise) -> bool:
        """Whether a premise is recursive and for each i.

        It goes last, as others may give the length.
        """
        is_list = premise.relation.notation.endswith(FOR_EACH)
        return is_list and self._share(premise, set()) > _ENDLESS

    def _fills_blanks(self, premise: Premise) -> bool:
        return premise.relation.kind is Kind.GRAMMAR and not self.is_grammar

    def _share(self, premise: Premise, concluded: set[object]) -> float:
        if not isinstance(asked := premise.relation, Judgment) or self._fills_blanks(premise):
            return 0
        if self.judgment in (below := family([asked])):
            built = (p for p in parts(premise.arguments) if isinstance(p, Node) and not p.ground)
            return _RECURSIVE if concluded.issuperset(built) else _DEMANDING
        return _ENDLESS * any(other in family(premises_of(other.rules)) for other in below)


def can_be_reordered(goals: Iterable[Goal]) -> bool:
    """Whether the goals reach no kanren goal, which may loop out of turn, and no guided figure."""
    relations = reached(goal.relation for goal in goals)
    figures = (each for each in relations if isinstance(each, Judgment) and each.kind in STEPS)
    is_embedded = (isinstance(each, Embedded) for each in relations)
    return all(figure.is_ordinary for figure in figures) and not any(is_embedded)


def unknown_among(arguments: Sequence[TrailTerm]) -> list[Ref]:
    return [term for term in map(followed, arguments) if type(term) is Ref]


def _clashes(pattern: object, head: type) -> bool:
    is_plain = isinstance(pattern, Node) and type(pattern) not in ALIKE
    return is_plain and head not in (Ref, Opaque, type(pattern))


def _least_sizes(judgments: Iterable[Judgment]) -> dict[Judgment, float]:
    """For each judgment, the fewest steps that a derivation has if its arguments are ignored."""
    below = {j: {tuple(premises_of([rule])) for rule in j.rules} for j in judgments}
    least = dict.fromkeys(below, math.inf)
    while True:
        sizes = {
            judgment: min((1 + sum(map(least.__getitem__, p)) for p in rules), default=math.inf)
            for judgment, rules in below.items()
        }
        if sizes == least:
            return least
        least = sizes
