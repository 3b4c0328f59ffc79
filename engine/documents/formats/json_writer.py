"""Saved derivations. The writer streams, and no tree is too deep for it."""

import json
import re
from collections.abc import Iterator

from strictum.documents.commentary import commentary_of
from strictum.documents.formats.json_terms import as_json, spelling
from strictum.documents.notation.styles import JSON
from strictum.documents.printing.lines import Spelled, lines
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Goal
from strictum.relational.results.derivations import Derivation, steps, walk

FORMAT_VERSION = 1


def opening(declarations: str) -> str:
    return (
        f'{{"format": {FORMAT_VERSION}, "signature": {json.dumps(declarations)}, "derivations": ['
    )


def tree(derivation: Derivation) -> Iterator[str]:
    previous = -1
    for depth, members in (_steps_as_text if _reads_back(derivation) else _steps_with_terms)(
        derivation
    ):
        if depth <= previous:
            yield "]}" * (previous - depth + 1) + ", "
        yield f'{{{members}, "premises": ['
        previous = depth
    yield "]}" * (previous + 1)


def _reads_back(derivation: Derivation) -> bool:
    """Whether the text of each conclusion is enough to check the derivation."""
    judgments = {step.rule.conclusion.relation for step in steps(derivation)}
    return all(isinstance(j, Judgment) and commentary_of(j).reads_back(j) for j in judgments)


def _steps_as_text(derivation: Derivation) -> Iterator[tuple[int, str]]:
    for depth, _, rule, conclusion, _ in lines(derivation, JSON, explicit=True):
        yield depth, f'"rule": {json.dumps(rule)}, "conclusion": {json.dumps(conclusion)}'


def _steps_with_terms(derivation: Derivation) -> Iterator[tuple[int, str]]:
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
