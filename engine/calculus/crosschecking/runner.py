"""A whole cross-check, and its report."""

from __future__ import annotations

import shlex
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import chain, count
from random import Random
from typing import Any, NamedTuple

from strictum.calculus.crosschecking.comparison import can_compare, disagreement
from strictum.calculus.crosschecking.derived import Derived
from strictum.calculus.crosschecking.problems import (
    Trial,
    forms_for,
    random_problem,
    simple_problems,
)
from strictum.calculus.notation.printer import show_signature
from strictum.calculus.syntax.contexts import Context
from strictum.calculus.syntax.patterns import map_flexes
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.statements import Form
from strictum.calculus.syntax.terms import (
    App,
    Flex,
    Lam,
    Parameter,
    Term,
    argument_list,
    make_arguments,
    substitute,
)
from strictum.calculus.syntax.types import ONE, Arrow
from strictum.core.budget import DEFAULT_BUDGET, Budget, Meter
from strictum.core.errors import InputError, UndecidedError
from strictum.core.jobs import mapped
from strictum.core.nodes import is_variable, parts
from strictum.documents.notation.styles import ASCII
from strictum.relational.language.rules import Rule
from strictum.relational.language.variations import Calculus
from strictum.rules import paper
from strictum.rules.contents import figures


def shrink(problem: Trial, still_fails: Callable[[Trial], bool]) -> Trial:
    """Take the first smaller problem that still fails, until there is none."""
    while smaller := next(filter(still_fails, _smaller(problem)), None):
        problem = smaller
    return problem


def _smaller(problem: Trial) -> Iterator[Trial]:
    """Many of these are ill formed; `still_fails` rejects those."""
    signature, arguments, zones = problem.signature, problem.arguments, problem.form.zones
    declared = [x for zone in arguments[:zones] for x, _ in zone]
    leaves: list[Term] = [*declared, *signature.constants]
    for at, argument in enumerate(arguments[zones:], zones):
        for term in _smaller_terms(argument, leaves):
            yield replace(problem, arguments=(*arguments[:at], term, *arguments[at + 1 :]))
    if isinstance(arrow := arguments[-1], Arrow):
        taken = signature.names | {x.name for x in declared}
        x = next(Parameter(f"p{n or ''}") for n in count() if f"p{n or ''}" not in taken)
        bodies = (_opened(part, x) for part in arguments[zones:-1])
        context = Context.of([*arguments[0], (x, arrow.domain)])
        opened = (context, *arguments[1:zones], *bodies, arrow.codomain)
        yield replace(problem, arguments=opened)
    for variable in declared:
        yield replace(problem, arguments=tuple(_without(variable, part) for part in arguments))
    for dropped in signature.constants:
        constants = {c: A for c, A in signature.constants.items() if c is not dropped}
        yield replace(problem, signature=Signature(signature.types, constants))
    for atom in signature.types:
        if atom not in parts((*signature.constants.values(), *_types_in(arguments))):
            others = tuple(other for other in signature.types if other is not atom)
            yield replace(problem, signature=Signature(others, signature.constants))


def _opened(part: Any, x: Parameter) -> Any:
    """A function applied to a parameter. A hole stays a hole."""
    if isinstance(part, Lam):
        return substitute(part.body, {part.variable: x}, 0)
    return part if is_variable(part) else App(part, x, ONE)


def _types_in(arguments: tuple[object, ...]) -> Iterator[object]:
    return (part.types if isinstance(part, Context) else part for part in arguments)


def _smaller_terms(term: object, leaves: list[Term]) -> Iterator[Term]:
    match term:
        case App(function, argument, label):
            yield from (*leaves, Flex(None, make_arguments([])), function, argument)
            yield from (App(less, argument, label) for less in _smaller_terms(function, leaves))
            yield from (App(function, less, label) for less in _smaller_terms(argument, leaves))
        case Lam(x, label, domain, body):
            yield from leaves
            yield from (Lam(x, label, domain, less) for less in _smaller_terms(body, [*leaves, x]))


def _without(variable: Any, part: Any) -> object:
    if isinstance(part, Context):
        return part.without(variable)

    def unapplied(flex: Flex) -> Flex:
        kept = (pair for pair in argument_list(flex.arguments) if pair[0] is not variable)
        return Flex(flex.name, make_arguments(kept))

    return map_flexes(part, unapplied)


_SHRUNK, _DERIVED = 12, 0.8


class _Found(NamedTuple):
    problem: Trial
    difference: str


class _Compared(NamedTuple):
    difference: str | None
    fired: Counter[str]
    is_decided: bool = True


@dataclass(frozen=True)
class Disagreement:
    judgment: str
    signature: str
    difference: str
    command: str


@dataclass
class CrosscheckReport:
    """`cases` were compared; `undecided` has the judgments that ran out of budget.

    If no case has used a rule that a variation changed, nothing was learnt of it, and `untried`
    lists those rules.
    """

    cases: int = 0
    disagreements: list[Disagreement] = field(default_factory=list)
    undecided: list[str] = field(default_factory=list)
    fired: Counter[str] = field(default_factory=Counter)
    untried: list[str] = field(default_factory=list)

    def __setstate__(self, state: dict[str, object]) -> None:
        """A report that an earlier release has pickled has no untried rules."""
        vars(self).update({"untried": []} | state)


def crosscheck(
    signature: Signature | None = None,
    *,
    seed: int = 0,
    cases: int = 1000,
    rules: Calculus = paper,
    budget: Budget = DEFAULT_BUDGET,
    progress: Callable[[int], object] | None = None,
    jobs: int = 1,
) -> CrosscheckReport:
    """Compare the engines on random judgments, over generated signatures if none is given.

    Each case has the whole budget. The report has a disagreement for each case that differs,
    the smallest first. Twelve of them are shrunk. It works in `jobs` processes.
    """
    if signature is not None and not signature.types:
        raise InputError("the signature declares no type, so there is nothing to compare")
    report = CrosscheckReport()
    report.fired.update(dict.fromkeys(compared_rules(rules), 0))
    fired: Counter[str] = Counter()
    found: list[_Found] = []
    problem_at = problem_maker(signature, rules, seed)

    def compared(at: int) -> _Compared:
        problem, own = problem_at(at), Counter[str]()
        try:
            with Meter(budget).running():
                return _Compared(disagreement(problem.statement(), own, rules), own)
        except UndecidedError:
            return _Compared(None, own, is_decided=False)

    for at, (difference, own, is_decided) in enumerate(mapped(compared, range(cases), jobs)):
        fired.update(own)
        if not is_decided:
            report.undecided.append(problem_at(at).text)
            continue
        report.cases += 1
        if difference:
            found.append(_Found(problem_at(at), difference))
        if progress:
            progress(at + 1)
    found.sort(key=_bulk)
    found[:_SHRUNK] = sorted(
        (_shrunk(f.problem, rules, budget) for f in found[:_SHRUNK]), key=_bulk
    )
    report.disagreements = [describe(small.signature, small.text, what) for small, what in found]
    report.fired.update({rule: fired[rule] for rule in report.fired})
    report.untried = [] if found else unfired_changes(rules, fired)
    return report


def compared_rules(rules: Calculus) -> dict[str, Rule]:
    """Those of the figures."""
    return _by_name(rule for figure in figures(rules).values() for rule in figure.rules)


def _by_name(rules: Iterable[Rule]) -> dict[str, Rule]:
    return {f"{rule.conclusion.relation.name}: {rule.name}": rule for rule in rules}


def unfired_changes(rules: Calculus, fired: Counter[str]) -> list[str]:
    """The rules that a variation has added, dropped or replaced, if no case has used any."""
    varied = [judgment for judgment in rules.values() if judgment.original]
    ours, theirs = (
        {(name, repr(rule)) for name, rule in _by_name(r for j in tables for r in j.rules).items()}
        for tables in (varied, [judgment.origin for judgment in varied])
    )
    changed = sorted({name for name, _ in ours ^ theirs})
    return [] if any(fired[name] for name in changed) else changed


def problem_maker(
    signature: Signature | None, rules: Calculus, seed: int
) -> Callable[[int], Trial]:
    """One for each number. Most with zones are derived: random terms rarely tell those apart."""
    derived, forms = Derived(signature, rules), list(forms_for(signature, rules))
    n_ary_share = 0.3 if rules is paper else 0.7 if rules["n-ary"].original else 0

    def problem(at: int) -> Trial:
        form, random = forms[at % len(forms)], Random(f"{seed} {at + 1}")
        is_simple = form is Form.CANONICAL and Random(f"{seed} {at} n-ary").random() < n_ary_share
        simple = simple_problems(random, signature) if is_simple else ()
        is_derived = form.zones > 1 and random.random() < _DERIVED
        first = [derived.problem(random, form)] if is_derived else []
        others = (random_problem(random, form, signature) for _ in count())
        candidates = filter(None, chain(simple, first, others))
        return next(p for p in candidates if rules is paper or can_compare(p.statement(), rules))

    return problem


def _bulk(found: _Found) -> tuple[int, int]:
    return found.problem.bulk


def _shrunk(problem: Trial, rules: Calculus, budget: Budget) -> _Found:
    def difference(candidate: Trial) -> str | None:
        try:
            with Meter(budget).running():
                statement = candidate.statement()
                if can_compare(statement, rules):
                    return disagreement(statement, Counter(), rules)
        except (InputError, UndecidedError):
            pass
        return None

    smallest = shrink(problem, lambda candidate: difference(candidate) is not None)
    return _Found(smallest, str(difference(smallest)))


def describe(signature: Signature, judgment: str, difference: str) -> Disagreement:
    declarations = show_signature(signature, ASCII).replace("\n", " ")
    command = (
        f"printf %s {shlex.quote(declarations)} | "
        f"strictum crosscheck -s /dev/stdin {shlex.quote(judgment)}"
    )
    return Disagreement(judgment, declarations, difference, command)
