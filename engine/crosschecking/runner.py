"""A whole cross-check, and its report."""

from __future__ import annotations

import shlex
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import cycle, islice
from random import Random

from strictum.core.budget import DEFAULT_BUDGET, Budget, Meter
from strictum.core.errors import InputError, UndecidedError
from strictum.crosschecking.comparison import can_compare, disagreement
from strictum.crosschecking.problems import Problem, forms_for, random_problem
from strictum.crosschecking.shrinking import shrink
from strictum.formats.notation.printer import show_signature
from strictum.formats.notation.styles import ASCII
from strictum.rules import FIGURES
from strictum.syntax.signatures import Signature

_ENOUGH_DISAGREEMENTS = 3


@dataclass(frozen=True)
class Disagreement:
    judgment: str
    signature: str
    difference: str
    command: str


@dataclass
class CrosscheckReport:
    """`cases` were compared; `undecided` has the judgments that ran out of budget."""

    cases: int = 0
    disagreements: list[Disagreement] = field(default_factory=list)
    undecided: list[str] = field(default_factory=list)
    fired: Counter[str] = field(default_factory=Counter)


def crosscheck(
    signature: Signature | None = None,
    *,
    seed: int = 0,
    cases: int = 1000,
    budget: Budget = DEFAULT_BUDGET,
    progress: Callable[[int], object] | None = None,
) -> CrosscheckReport:
    """Compare the engines on random judgments, over generated signatures if none is given.

    Each case has the whole budget. The run stops early after three disagreements.
    """
    if signature is not None and not signature.types:
        raise InputError("the signature declares no type, so there is nothing to compare")
    report = CrosscheckReport()
    for _, judgments in FIGURES.values():
        report.fired.update({f"{j.name}: {rule.name}": 0 for j in judgments for rule in j.rules})
    fired: Counter[str] = Counter()
    for at, form in enumerate(islice(cycle(forms_for(signature)), cases), 1):
        problem = random_problem(Random(f"{seed} {at}"), form, signature)
        try:
            with Meter(budget).running():
                difference = disagreement(problem.statement(), fired)
        except UndecidedError:
            report.undecided.append(problem.text)
            continue
        report.cases += 1
        if difference:
            report.disagreements.append(_shrunk(problem, budget))
            if len(report.disagreements) == _ENOUGH_DISAGREEMENTS:
                break
        if progress:
            progress(at)
    report.fired.update({rule: fired[rule] for rule in report.fired})
    return report


def _shrunk(problem: Problem, budget: Budget) -> Disagreement:
    def difference(candidate: Problem) -> str | None:
        try:
            with Meter(budget).running():
                statement = candidate.statement()
                return disagreement(statement, Counter()) if can_compare(statement) else None
        except (InputError, UndecidedError):
            return None

    smallest = shrink(problem, lambda candidate: difference(candidate) is not None)
    return describe(smallest.signature, smallest.text, str(difference(smallest)))


def describe(signature: Signature, judgment: str, difference: str) -> Disagreement:
    declarations = show_signature(signature, ASCII).replace("\n", " ")
    command = (
        f"printf %s {shlex.quote(declarations)} | "
        f"strictum crosscheck -s /dev/stdin {shlex.quote(judgment)}"
    )
    return Disagreement(judgment, declarations, difference, command)
