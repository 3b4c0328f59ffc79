"""Random cases seldom reach a rare rule, so an aim picks the rule first.

A *route* leads from a goal to that rule: each rule on it concludes a premise of the one before.
To unify along the route tells what the goals' metavariables must look like, and a descent
fills in the rest. Side conditions and the names of binders are ignored, so an aim can miss.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from functools import cache
from random import Random
from typing import NamedTuple

from strictum.core.bindings import Bindings, resolve, unify
from strictum.core.budget import spend
from strictum.core.recursion import reachable
from strictum.relational.language.clauses import Clause, Premise, flatten
from strictum.relational.language.embedding import judged_in
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.openings import opens
from strictum.relational.language.rules import Goal, Kind, Rule, Values
from strictum.relational.search.problem import clause_of

# The chance that a route strays, and the chance that it goes on past its rule.
_DETOUR, _ONWARD = 0.25, 0.6
_LONGEST, _TRIES = 12, 8


class Aim(NamedTuple):
    """Values with unknowns for the metavariables, and the rules that they were taken from."""

    values: Values
    route: Sequence[Rule] = ()


class _Edge(NamedTuple):
    """Says that the premise `at` this place unifies with the conclusion of the `rule`."""

    at: int
    rule: Rule


class Routes:
    """The routes from some goals. `rules` lists all rules that a derivation of them could use."""

    def __init__(
        self, signature: object, goals: Sequence[Goal], metas: Values, excluded: Container[str] = ()
    ) -> None:
        self._signature, self._excluded = signature, excluded
        self._start = clause_of([inner for goal in goals for inner in judged_in(goal)], metas)
        self._clauses = {self._start.rule: self._start}
        self._edges, self._distances = cache(self._edges_of), cache(self._distances_to)
        self._before: dict[Rule, list[Rule]] = defaultdict(list)
        _, *self.rules = reachable([self._start.rule], lambda r: (e.rule for e in self._edges(r)))

    def _clause(self, rule: Rule) -> Clause:
        return self._clauses.get(rule) or self._clauses.setdefault(rule, flatten(rule))

    def _edges_of(self, rule: Rule) -> list[_Edge]:
        premises = self._clause(rule).renamed(self._signature).premises
        edges = [_Edge(at, other) for at, p in enumerate(premises) for other in self._fitting(p)]
        for edge in edges:
            self._before[edge.rule].append(rule)
        return edges

    def _fitting(self, premise: Premise) -> Iterator[Rule]:
        judgment, arguments = premise.relation, premise.arguments
        if isinstance(judgment, Judgment) and judgment.kind is not Kind.GRAMMAR:
            spend(len(judgment.rules))
            rules = (rule for rule in judgment.rules if rule.name not in self._excluded)
            for clause in map(self._clause, rules):
                if clause.accepts(arguments) and unify(clause.conclusion, arguments, {}):
                    yield clause.rule

    def _distances_to(self, target: Rule) -> dict[Rule, int]:
        distances = {target: 0}
        for rule in (found := [target]):
            found += (new := [above for above in self._before[rule] if above not in distances])
            distances |= dict.fromkeys(new, distances[rule] + 1)
        return distances

    def aim(self, target: Rule, random: Random, filters: Sequence[Goal] = ()) -> Aim:
        """An aim at the target rule. If no route to it is found, the aim leaves everything open.

        The `filters` are later premises, which few answers of the first one meet. So each of them
        first takes a route of its own, to any rule.
        """
        for _ in range(_TRIES):
            bindings, taken = Bindings(), list[Rule]()
            for edges in filter(None, map(self._edges_from, filters)):
                taken += self._route(edges, random.choice(edges).rule, random, bindings)
            route = self._route(self._edges(self._start.rule), target, random, bindings)
            if target in route:
                return Aim(resolve(self._start.conclusion, bindings), taken + route)
        return Aim(self._start.conclusion, [target])

    def _edges_from(self, goal: Goal) -> list[_Edge]:
        premises = self._start.premises
        return [e for e in self._edges(self._start.rule) if premises[e.at].written is goal]

    def _route(
        self, edges: Sequence[_Edge], target: Rule, random: Random, bindings: Bindings
    ) -> list[Rule]:
        """A random route to the target that starts with one of these edges.

        It extends the bindings.
        """
        clause, route, distances = self._start, list[Rule](), self._distances(target)
        while len(route) < _LONGEST and (target not in route or random.random() < _ONWARD):
            random.shuffle(edges := list(edges))
            if target not in route:
                edges = [edge for edge in edges if edge.rule in distances]
                if random.random() > _DETOUR:
                    edges.sort(key=lambda edge: distances[edge.rule])
            for at, rule in edges:
                spend(4)
                below, extended = self._clause(rule).renamed(self._signature), dict(bindings)
                bodies = [p.arguments[:2] for p in below.premises if p.relation is opens]
                pairs = [(below.conclusion, clause.premises[at].arguments), *bodies]
                if all(unify(left, right, extended) for left, right in pairs):
                    bindings |= extended
                    break
            else:
                break
            clause, edges = below, self._edges(rule)
            route.append(rule)
        return route
