"""Mechanical mutants of a Twelf calculus and of four figures: how many does `falsify` refute?

A premise is dropped, two variables are swapped, or one is replaced by another or by a new one.
A mutant that the default run does not refute gets ten times the cases, and ten times the budget.
"""

import argparse
import gc
import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations, islice
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from strictum import Budget, InputError, Rule, metas, paper, vary
from strictum.api.conjectures import sample_signature
from strictum.cli.arguments import VARIATION_TESTS
from strictum.cli.main import COLLECTION_THRESHOLDS
from strictum.core.budget import DEFAULT_BUDGET, DEFAULT_TESTS, Meter
from strictum.core.jobs import mapped
from strictum.core.nodes import Node
from strictum.notation.sources import from_text
from strictum.notation.styles import UNICODE
from strictum.programs.languages.twelf.reader import read_twelf
from strictum.programs.running.claims import theorem_tested
from strictum.proofs.refutations import Outcome, outcome_of
from strictum.relational.language.judgments import reached
from strictum.relational.language.rules import Σ, Goal
from strictum.relational.language.variations import restated
from strictum.relational.values.states import Meta
from strictum.rules.theorems import THEOREMS
from strictum.testing.falsifying import Quota

CALCULUS = Path(__file__).with_name("calculus.elf")
_FIGURES = ["typing", "canonical", "atomic", "complement", "intersection"]

Test = Callable[[Quota, Random, Meter], Outcome]


class Mutant(NamedTuple):
    """`tests` has one for each theorem, or raises `InputError` if the rule is ill formed."""

    name: str
    cases: int
    tests: Callable[[], list[Test]]


def _renamings(
    uses: Sequence[Any], new: object, is_alike: Callable[[Any, Any], bool]
) -> Iterator[list[Any]]:
    """Of the uses of variables in a rule."""
    for i, j in combinations(range(len(uses)), 2):
        if uses[i] != uses[j] and is_alike(uses[i], uses[j]):
            yield [uses[j] if at == i else uses[i] if at == j else x for at, x in enumerate(uses)]
    for at, used in enumerate(uses):
        others = [x for x in dict.fromkeys(uses) if x != used and is_alike(x, used)]
        for other in others + [new] * (uses.count(used) > 1):
            yield [*uses[:at], other, *uses[at + 1 :]]


def of_calculus() -> Iterator[Mutant]:
    text = CALCULUS.read_text()
    for found in re.finditer(r"^(\w+/\w+ : )([^.]*)\.", text, re.MULTILINE):
        head, *premises = re.split(r"\s+<- ", clause := found[2])
        parts = re.split(r"\b([A-Z])\b", clause)
        mutants = [
            " <- ".join([head, *premises[:at], *premises[at + 1 :]]) for at in range(len(premises))
        ]
        for renamed in _renamings(parts[1::2], "X", lambda *_: True):
            parts[1::2] = renamed
            mutants.append(" ".join("".join(parts).split()))
        for mutant in mutants:
            whole = text[: found.start(2)] + mutant + text[found.end(2) :]
            yield Mutant(found[1] + mutant, DEFAULT_TESTS, partial(_on_calculus, whole))


def _on_calculus(text: str) -> list[Test]:
    program = read_twelf([from_text(text, CALCULUS.name)])
    assert program.reader
    theorems = program.reader.theorems().values()
    return [partial(theorem_tested, theorem, style=UNICODE) for theorem in theorems]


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
    for rule in (rule for name in _FIGURES for rule in paper[name].rules):
        goals, uses = (*rule.premises, rule.conclusion), list[Meta]()
        _with_uses(goals, lambda meta, uses=uses: uses.append(meta) or meta)
        mutants = [(*goals[:at], *goals[at + 1 :]) for at in range(len(rule.premises))]
        renamings = _renamings(uses, *metas("X"), lambda x, y: _sort(x) == _sort(y))
        mutants += (_with_uses(goals, partial(next, iter(renamed))) for renamed in renamings)
        for *premises, conclusion in mutants:
            name = f"{rule.name}: {conclusion} if {', '.join(map(str, premises))}"
            mutant = Rule(rule.name, *premises, conclusion=conclusion)
            yield Mutant(name, VARIATION_TESTS, partial(_on_figures, mutant))


def _on_figures(rule: Rule) -> list[Test]:
    """For the theorems that rest on the rule."""
    varied = vary(paper, replace=[rule])
    theorems = (t for t in THEOREMS if rule.conclusion.relation in _asked(t))
    signature = sample_signature()
    return [partial(outcome_of, signature, restated(theorem, varied)) for theorem in theorems]


def _asked(theorem: Rule) -> list[Any]:
    goals = (*theorem.premises, theorem.conclusion)
    return reached(goal.relation for goal in goals if isinstance(goal, Goal))


def sample(mutants: Iterator[Mutant], most: int, seed: int = 0) -> list[Mutant]:
    """Of those that are well formed."""
    Random(seed).shuffle(shuffled := list(mutants))
    return list(islice(filter(_is_well_formed, shuffled), most))


def _is_well_formed(mutant: Mutant) -> bool:
    with suppress(InputError), warnings.catch_warnings(action="ignore"):
        return bool(mutant.tests())
    return False


def is_refuted(mutant: Mutant, quota: Quota, budget: Budget) -> bool:
    """A run with the same seed starts with the same cases, so a short one comes first."""
    with warnings.catch_warnings(action="ignore"):
        for steps in (100_000, budget.steps):
            for test in mutant.tests():
                with suppress(InputError):
                    meter = Meter(Budget(budget.timeout, steps))
                    if test(quota, Random(0), meter).verdict == "refuted":
                        return True
    return False


def verdict(mutant: Mutant) -> str:
    if is_refuted(mutant, Quota.of(None, mutant.cases), DEFAULT_BUDGET):
        return "refuted"
    tenfold = Budget(10 * DEFAULT_BUDGET.timeout, 10 * DEFAULT_BUDGET.steps)
    is_late = is_refuted(mutant, Quota.of(None, 10 * mutant.cases), tenfold)
    return "refuted only by ten times the cases" if is_late else "survived"


if __name__ == "__main__":
    gc.set_threshold(*COLLECTION_THRESHOLDS)
    parser = argparse.ArgumentParser(prog="python -m benchmarks.mutations", description=__doc__)
    parser.add_argument("--sample", type=int, default=100, help="of each kind (default: 100)")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    for kind, all_ in (("the calculus", of_calculus()), ("the figures", of_figures())):
        chosen, verdicts = sample(all_, options.sample), Counter[str]()
        for each, found in zip(chosen, mapped(verdict, chosen, options.jobs), strict=True):
            verdicts[found] += 1
            print(f"{found}: {each.name}", flush=True)
        print(f"{kind}: {dict(verdicts)}")
