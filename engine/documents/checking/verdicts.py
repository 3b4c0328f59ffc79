"""The first wrong step of some derivations, and what is wrong with it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from strictum.core.errors import suggestion
from strictum.documents.checking.steps import Claim, Mismatch, mismatch
from strictum.documents.notation.styles import JSON, UNICODE
from strictum.documents.printing.lines import Printers
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Goal
from strictum.relational.results.derivations import Derivation, walk
from strictum.relational.search.forest import Forest


@dataclass(frozen=True)
class WrongStep:
    """`path` numbers the derivation, then the premise at each level, from 1.

    If one `premise` is to blame, it should have been `expected`, or not there at all.
    `line` is 0 for a derivation that was not read from text.
    """

    path: tuple[int, ...]
    rule: str
    conclusion: str
    reason: str
    line: int
    premise: int | None = None
    expected: str | None = None


class Fault(NamedTuple):
    reason: str
    premise: int | None = None
    expected: str | None = None


def fault(
    forest: Forest, name: str, conclusion: Goal, claims: Sequence[Claim], printers: Printers
) -> Fault | None:
    """Why the rule of this name does not give the conclusion from the claims, if it does not."""
    judgment, style = conclusion.relation, printers.style
    assert isinstance(judgment, Judgment)
    rules = judgment.defined_rules
    named = [r for r in rules if r.name == name] or [
        r for r in rules if JSON.rule(r.name) == JSON.rule(name)
    ]
    if not named:
        hint = suggestion(name, (style.rule(rule.name) for rule in rules))
        return Fault(f"{judgment.name} has no rule {name}{hint}")
    mismatches = [mismatch(forest, rule, conclusion, claims) for rule in named]
    if None in mismatches:
        return None
    others = [rule for rule in rules if mismatch(forest, rule, conclusion, claims) is None]
    printer = printers.printer({})
    printer.scope_below(conclusion)
    premise, goal, unmet = mismatches[0] or Mismatch()
    expected = printer.goal(goal) if goal is not None else None
    if premise:
        detail = f": premise {premise} " + (
            f"should be {expected}" if expected else "is one too many"
        )
    else:
        detail = f": it needs {printer.goal(unmet)}" if unmet is not None and not others else ""
    hint = "".join(f"; {style.rule(rule.name)} does" for rule in others)
    reason = f"{name} does not give this conclusion from the premises listed{detail}{hint}"
    return Fault(reason, premise, expected)


def check_built(derivations: Sequence[Derivation], signature: object) -> WrongStep | None:
    forest = Forest(signature)
    for step, premises, path in walk(derivations, lambda step: step.premises):
        name, goal = step.rule.name, step.conclusion
        printers = Printers(step.origin, goal, UNICODE)
        claims = [[premise.conclusion] for premise in premises]
        if found := fault(forest, name, goal, claims, printers):
            reason, premise, expected = found
            return WrongStep(
                tuple(path), name, printers.printer({}).goal(goal), reason, 0, premise, expected
            )
    return None
