"""Wrong variations of the figures: each rule dropped, and each zone of Figures 1 and 4 changed."""

from functools import reduce
from itertools import permutations

from strictum import Rule, paper
from strictum.calculus.crosschecking.runner import compared_rules
from strictum.calculus.syntax.contexts import EMPTY
from strictum.relational.language.rules import Expression, Goal
from strictum.rules.metavariables import A, x
from strictum.rules.notation import extend, join
from strictum.rules.simple import ok

RULES = compared_rules(paper)
ZONED = [paper[name] for name in ("typing", "canonical", "atomic")]
DECLARATION = "x:A"


def members(zone):
    if not isinstance(zone, Expression):
        return [] if zone is EMPTY else [zone]
    first, *rest = zone.operands
    return members(first) + ([DECLARATION] if zone.operation is extend else members(*rest))


def zone_of(members):
    letters = [member for member in members if member is not DECLARATION]
    joined = reduce(join, letters) if letters else EMPTY
    return extend(joined, x, A) if DECLARATION in members else joined


def other_zones(zones, letters):
    """A member is left out or moved, or a letter of the rule is added."""
    for at, zone in enumerate(zones):
        for member in zone:
            yield {at: [other for other in zone if other is not member]}
        for letter in letters:
            if all(letter not in other for other in zones):
                yield {at: [*zone, letter]}
    for source, target in permutations(range(3), 2):
        for member in zones[source]:
            left = [other for other in zones[source] if other is not member]
            yield {source: left, target: [*zones[target], member]}


def wrong_zones():
    """Each under a name that shows the goal which was changed."""
    for rule in (rule for judgment in ZONED for rule in judgment.rules):
        goals = [*rule.premises, rule.conclusion]
        starts = {
            at: int(g.relation is ok) for at, g in enumerate(goals) if g.relation in (*ZONED, ok)
        }
        zones = {
            at: [members(z) for z in goals[at].arguments[s : s + 3]] for at, s in starts.items()
        }
        letters = dict.fromkeys(m for three in zones.values() for zone in three for m in zone)
        for at, start in starts.items():
            for changes in other_zones(zones[at], letters):
                arguments = list(goals[at].arguments)
                for place, changed in changes.items():
                    arguments[start + place] = zone_of(changed)
                goal = Goal(goals[at].relation, tuple(arguments))
                *premises, conclusion = [*goals[:at], goal, *goals[at + 1 :]]
                part = "conclusion" if at == len(goals) - 1 else f"premise {at + 1}"
                yield (
                    f"{rule.name}, {part}: {goal}",
                    Rule(rule.name, *premises, conclusion=conclusion),
                )
