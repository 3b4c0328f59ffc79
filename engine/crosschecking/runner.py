"""A whole cross-check, and its report."""

from __future__ import annotations

import shlex
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count, cycle, islice
from random import Random

from strictum.core.budget import DEFAULT_BUDGET, Budget, Meter
from strictum.core.errors import InputError, UndecidedError
from strictum.crosschecking.comparison import can_compare, disagreement
from strictum.crosschecking.problems import Problem, forms_for, random_problem
from strictum.crosschecking.shrinking import shrink
from strictum.notation.printer import show_signature
from strictum.notation.styles import ASCII
from strictum.relational.language.variations import Calculus
from strictum.rules import paper
from strictum.rules.figures import FIGURES
from strictum.syntax.signatures import Signature
from strictum.syntax.statements import Form

_ENOUGH_DISAGREEMENTS, _ENOUGH_TO_CHOOSE_FROM = 3, 12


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
    rules: Calculus = paper,
    budget: Budget = DEFAULT_BUDGET,
    progress: Callable[[int], object] | None = None,
) -> CrosscheckReport:
    """Compare the engines on random judgments, over generated signatures if none is given.

    Each case has the whole budget. The run stops early after three disagreements. For a
    variation of the `rules` it goes on for longer, and reports the smallest that it met.
    """
    if signature is not None and not signature.types:
        raise InputError("the signature declares no type, so there is nothing to compare")
    report = CrosscheckReport()
    for judgment in (rules.get(j.name, j) for f in FIGURES.values() for j in f.judgments):
        report.fired.update({f"{judgment.name}: {rule.name}": 0 for rule in judgment.rules})
    fired: Counter[str] = Counter()
    found: list[tuple[Problem, str]] = []
    for at, form in enumerate(islice(cycle(forms_for(signature)), cases), 1):
        problem = _comparable(Random(f"{seed} {at}"), form, signature, rules)
        try:
            with Meter(budget).running():
                difference = disagreement(problem.statement(), fired, rules)
        except UndecidedError:
            report.undecided.append(problem.text)
            continue
        report.cases += 1
        if difference:
            found.append(_shrunk(problem, rules, budget))
            if len(found) == (_ENOUGH_DISAGREEMENTS if rules is paper else _ENOUGH_TO_CHOOSE_FROM):
                break
        if progress:
            progress(at)
    if rules is not paper:
        found = sorted(found, key=lambda pair: pair[0].bulk)[:1]
    report.disagreements = [describe(small.signature, small.text, what) for small, what in found]
    report.fired.update({rule: fired[rule] for rule in report.fired})
    return report


def _comparable(
    random: Random, form: Form, signature: Signature | None, rules: Calculus
) -> Problem:
    problems = (random_problem(random, form, signature) for _ in count())
    return next(p for p in problems if rules is paper or can_compare(p.statement(), rules))


def _shrunk(problem: Problem, rules: Calculus, budget: Budget) -> tuple[Problem, str]:
    def difference(candidate: Problem) -> str | None:
        try:
            with Meter(budget).running():
                statement = candidate.statement()
                if can_compare(statement, rules):
                    return disagreement(statement, Counter(), rules)
        except (InputError, UndecidedError):
            pass
        return None

    smallest = shrink(problem, lambda candidate: difference(candidate) is not None)
    return smallest, str(difference(smallest))


def describe(signature: Signature, judgment: str, difference: str) -> Disagreement:
    declarations = show_signature(signature, ASCII).replace("\n", " ")
    command = (
        f"printf %s {shlex.quote(declarations)} | "
        f"strictum crosscheck -s /dev/stdin {shlex.quote(judgment)}"
    )
    return Disagreement(judgment, declarations, difference, command)
