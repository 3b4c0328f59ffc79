"""Mechanical mutants of a Twelf calculus and of four figures: how many does `falsify` refute?

A premise is dropped, two variables are swapped, or one is replaced by another or by a new one.
The mutants are numbered in a seeded order.
"""

import argparse
import gc
import math
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations, islice
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from strictum import Budget, InputError, Rule, metas, paper, vary
from strictum.calculus.notation.declarations import signature_for
from strictum.cli.arguments import VARIATION_TESTS
from strictum.cli.main import COLLECTION_THRESHOLDS
from strictum.core.budget import DEFAULT_BUDGET, Meter
from strictum.core.jobs import mapped
from strictum.core.nodes import Node
from strictum.documents.notation.sources import from_text
from strictum.documents.notation.styles import UNICODE
from strictum.falsification.falsifying import Quota
from strictum.falsification.outcomes import Outcome, outcome_of
from strictum.programs.languages.twelf.reader import read_twelf
from strictum.programs.running.claims import theorem_tested
from strictum.relational.language.judgments import reached
from strictum.relational.language.rules import Σ, Goal
from strictum.relational.language.variations import restated
from strictum.relational.values.states import Meta
from strictum.rules.beyond.labelled import LABELLED
from strictum.rules.metatheory.theorems import THEOREMS

CALCULUS = Path(__file__).with_name("calculus.elf")
ORDERS = ["written", "reversed", "shuffled"]
_CLAUSE, _PREMISE = re.compile(r"^(\w+/\w+ : )([^.]*)\.", re.MULTILINE), re.compile(r"\s+<- ")
_FIGURES = ["typing", "canonical", "atomic", "complement", "intersection"]

Residual = Callable[[Quota, Random, Meter], Outcome]


class Mutant(NamedTuple):
    """`tests` has one for each theorem, or raises `InputError` if the rule is ill formed."""

    name: str
    quota: Quota
    tests: Callable[[], dict[str, Residual]]


def _renamings(
    uses: Sequence[Any], new: object, is_alike: Callable[[Any, Any], bool]
) -> Iterator[list[Any]]:
    """Of the uses of variables in a rule."""
    for i, j in combinations(range(len(uses)), 2):
        if uses[i] != uses[j] and is_alike(uses[i], uses[j]):
            yield [uses[j] if at == i else uses[i] if at == j else x for at, x in enumerate(uses)]
    for at, used in enumerate(uses):
        others = [x for x in dict.fromkeys(uses) if x != used and is_alike(x, used)]
        for other in others + ([new] if uses.count(used) > 1 else []):
            yield [*uses[:at], other, *uses[at + 1 :]]


def reordered(text: str, order: str) -> str:
    """A Twelf file with the premises of each clause in one of the `ORDERS`."""

    def clause(found: re.Match[str]) -> str:
        head, *premises = _PREMISE.split(found[2])
        if order == "reversed":
            premises.reverse()
        elif order == "shuffled":
            Random(found[1]).shuffle(premises)
        return f"{found[1]}{' <- '.join([head, *premises])}."

    return _CLAUSE.sub(clause, text)


def of_calculus(order: str = "written") -> Iterator[Mutant]:
    text = CALCULUS.read_text("utf-8")
    for found in _CLAUSE.finditer(text):
        head, *premises = _PREMISE.split(clause := found[2])
        parts = re.split(r"\b([A-Z])\b", clause)
        mutants = [
            " <- ".join([head, *premises[:at], *premises[at + 1 :]]) for at in range(len(premises))
        ]
        for renamed in _renamings(parts[1::2], "X", lambda *_: True):
            parts[1::2] = renamed
            mutants.append(" ".join("".join(parts).split()))
        for mutant in mutants:
            whole = text[: found.start(2)] + mutant + text[found.end(2) :]
            yield Mutant(found[1] + mutant, Quota.of(None), partial(on_calculus, whole, order))


def on_calculus(text: str, order: str) -> dict[str, Residual]:
    program = read_twelf([from_text(reordered(text, order), CALCULUS.name)])
    assert program.reader
    theorems = program.reader.theorems().items()
    return {name: partial(theorem_tested, theorem, style=UNICODE) for name, theorem in theorems}


def _with_uses(term: Any, use: Callable[[Meta], object]) -> Any:
    if isinstance(term, Goal):
        return Goal(term.relation, _with_uses(term.terms, use))
    if type(term) is tuple:
        return tuple(_with_uses(part, use) for part in term)
    if isinstance(term, Node) and not term.ground:
        return type(term)(*_with_uses(term.fields, use))
    return use(term) if type(term) is Meta and term is not Σ else term


def _sort(meta: Meta) -> object:
    """The paper's letters tell it."""
    letter, is_list = meta.token[0], meta.token[-1] in "ᵢⱼ"
    groups = ("ΓΩΔΨ", "MNPQ", "ABC", "xy", "hg", "HZ")
    return next((group for group in groups if letter in group), letter), is_list


def of_figures() -> Iterator[Mutant]:
    for rule in (r for name in _FIGURES for r in paper[name].rules if r not in LABELLED):
        goals, uses = (*rule.premises, rule.conclusion), list[Meta]()
        _with_uses(goals, lambda meta, uses=uses: uses.append(meta) or meta)
        mutants = [(*goals[:at], *goals[at + 1 :]) for at in range(len(rule.premises))]
        renamings = _renamings(uses, *metas("X"), lambda x, y: _sort(x) == _sort(y))
        mutants += (_with_uses(goals, partial(next, iter(renamed))) for renamed in renamings)
        for *premises, conclusion in mutants:
            name = f"{rule.name}: {conclusion} if {', '.join(map(str, premises))}"
            mutant = Rule(rule.name, *premises, conclusion=conclusion)
            yield Mutant(name, Quota.of(None, VARIATION_TESTS), partial(_on_figures, mutant))


def _on_figures(rule: Rule) -> dict[str, Residual]:
    """For the theorems that rest on the rule."""
    varied = vary(paper, replace=[rule])
    theorems = (t for t in THEOREMS if rule.conclusion.relation in _asked(t))
    return {
        t.name: partial(outcome_of, signature_for(t.number), restated(t, varied)) for t in theorems
    }


def _asked(theorem: Rule) -> list[Any]:
    goals = (*theorem.premises, theorem.conclusion)
    return reached(goal.relation for goal in goals if isinstance(goal, Goal))


KINDS = {"calculus": of_calculus, "figures": of_figures}


def sample(mutants: Iterator[Mutant], most: int, seed: int = 0) -> list[Mutant]:
    """Of those that are well formed."""
    Random(seed).shuffle(shuffled := list(mutants))
    return list(islice(filter(_is_well_formed, shuffled), most))


def _is_well_formed(mutant: Mutant) -> bool:
    with suppress(InputError), warnings.catch_warnings(action="ignore"):
        return bool(mutant.tests())
    return False


def verdict(mutant: Mutant, times: int = 1, most_steps: float = math.inf) -> str:
    """With so many `times` the default cases and budget, for each theorem.

    A run with the same seed starts with the same cases, so short runs of all theorems come first.
    """
    cases, persists, per_rule = mutant.quota
    quota, seconds = (
        Quota(times * cases, persists, times * per_rule),
        times * DEFAULT_BUDGET.timeout,
    )
    with warnings.catch_warnings(action="ignore"):
        tests = mutant.tests()
        for steps in (10_000, 100_000, times * DEFAULT_BUDGET.steps):
            for name, test in tests.items() if steps <= most_steps else ():
                with suppress(InputError):
                    outcome = test(quota, Random(0), Meter(Budget(seconds, steps)))
                    if outcome.verdict == "refuted":
                        return f"refuted {name} in case {outcome.tests}"
    return "survived"


if __name__ == "__main__":
    gc.set_threshold(*COLLECTION_THRESHOLDS)
    parser = argparse.ArgumentParser(prog="python -m benchmarks.mutations", description=__doc__)
    parser.add_argument("kind", choices=KINDS)
    parser.add_argument("numbers", type=int, nargs="*", help="of mutants (default: 0 to 99)")
    parser.add_argument("--times", type=int, default=1, help="the default cases and budget")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--order", choices=ORDERS, default="written", help="of a clause's premises")
    options = parser.parse_args()
    numbers = options.numbers or range(100)
    if options.kind == "figures" and options.order != "written":
        parser.error("--order is for the calculus")
    mutants = of_calculus(options.order) if options.kind == "calculus" else of_figures()
    chosen = sample(mutants, max(numbers) + 1)
    verdicts = mapped(lambda at: verdict(chosen[at], options.times), numbers, options.jobs)
    for number, found in zip(numbers, verdicts, strict=True):
        print(number, found, chosen[number].name, sep="\t", flush=True)
