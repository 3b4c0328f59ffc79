"""Saved derivations. The writer streams, and no tree is too deep for it."""

import json
import re
from collections.abc import Iterator

from strictum.notation.printer import show_signature
from strictum.notation.styles import JSON
from strictum.proofs.json_terms import as_json, spelling
from strictum.proofs.lines import Spelled, lines
from strictum.proofs.verdicts import walk
from strictum.relational.language.rules import Goal
from strictum.relational.results.derivations import Derivation, steps
from strictum.rules import JUDGMENTS
from strictum.syntax.signatures import Signature

FORMAT_VERSION = 1


def opening(signature: Signature | None) -> str:
    declarations = json.dumps(show_signature(signature, JSON) if signature else "")
    return f'{{"format": {FORMAT_VERSION}, "signature": {declarations}, "derivations": ['


def tree(derivation: Derivation) -> Iterator[str]:
    previous = -1
    for depth, members in (_paper_steps if _is_papers(derivation) else _own_steps)(derivation):
        if depth <= previous:
            yield "]}" * (previous - depth + 1) + ", "
        yield f'{{{members}, "premises": ['
        previous = depth
    yield "]}" * (previous + 1)


def _is_papers(derivation: Derivation) -> bool:
    """Whether the paper's notation can say each step."""
    judgments = {step.rule.conclusion.relation for step in steps(derivation)}
    return {getattr(j, "original", None) or j for j in judgments} <= set(JUDGMENTS.values())


def _paper_steps(derivation: Derivation) -> Iterator[tuple[int, str]]:
    for depth, _, rule, conclusion, _ in lines(derivation, JSON, explicit=True):
        yield depth, f'"rule": {json.dumps(rule)}, "conclusion": {json.dumps(conclusion)}'


def _own_steps(derivation: Derivation) -> Iterator[tuple[int, str]]:
    for step, _, path in walk([derivation], lambda step: step.premises):
        goal = step.conclusion
        texts: dict[str, str | None] = {
            "rule": step.rule.name,
            "conclusion": spelled(goal),
            "judgment": goal.relation.name,
        }
        if step is derivation and isinstance(goal.relation, Spelled):
            texts["goal"] = getattr(derivation.origin, "goal", None)
        arguments = ", ".join(map(as_json, goal.terms))
        yield len(path) - 1, f'{json.dumps(texts)[1:-1]}, "arguments": [{arguments}]'


def spelled(goal: Goal) -> str:
    if isinstance(goal.relation, Spelled):
        return goal.relation.spell(goal.terms, JSON)
    return re.sub(":(atom|list)}", "}", goal.notation).format(*map(spelling, goal.terms))


def closing(**summary: object) -> str:
    return "], " + json.dumps(summary)[1:]
