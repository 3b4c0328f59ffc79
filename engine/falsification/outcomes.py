"""The outcome of testing a conjecture, as a verdict with its reason."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from random import Random
from statistics import median_low
from typing import Literal, TypeAlias

from strictum.core.budget import Budget, Meter
from strictum.core.errors import InputError, UndecidedError, counted
from strictum.documents.commentary import commentary_of
from strictum.documents.explaining.failures import evaluated
from strictum.documents.explaining.why_not import why_not
from strictum.documents.formats.text import show_goal
from strictum.documents.formats.traces import step_text
from strictum.documents.notation.printer import names_in
from strictum.documents.notation.styles import UNICODE, Style
from strictum.documents.printing.lines import Abridging, conjuncts
from strictum.falsification.cases import Hints
from strictum.falsification.falsifying import Findings, Quota, findings
from strictum.relational.language.dots import conjecture_without_dots
from strictum.relational.language.embedding import Embedded, conclusion_of, goals_of
from strictum.relational.language.judgments import Judgment, reached
from strictum.relational.language.negation import Negation
from strictum.relational.language.rules import Goal, Rule, instance
from strictum.relational.language.scaffolds import Hidden
from strictum.relational.queries import NamedAnswer, Query
from strictum.relational.schemes import Many
from strictum.relational.values.foreign import inward, outward

Verdict: TypeAlias = Literal["refuted", "survived", "untested", "skipped"]

_STEPS_TO_EXPLAIN = 400_000
_HANDFUL = 30  # A verdict on fewer cases is thin, unless no more were asked for or exist.


@dataclass(frozen=True)
class Outcome:
    """The verdict on a conjecture. It is true only if the conjecture has survived.

    `tests` cases were decided, and `sizes` says how many there were of each size. In `undecided`
    more cases, the conclusion ran out of its budget. No case used the `unfired` rules.
    """

    verdict: Verdict
    reason: str
    tests: int = 0
    counterexample: NamedAnswer | None = None
    undecided: int = 0
    sizes: dict[int, int] = field(default_factory=dict)
    unfired: tuple[Rule, ...] = ()
    _has_aimed: bool = False  # An outcome that an early release pickled prints as it did then.
    _is_thin: bool = False

    def shown(self, style: Style) -> dict[str, str]:
        """The counterexample, by the names of its metavariables. Two may have the same name."""
        values = {meta: inward(value) for meta, value in (self.counterexample or {}).items()}
        printer, shown = Abridging(style, reserved=names_in(tuple(values.values()))), {}
        for meta, value in values.items():
            name = style.symbols(str(meta.token))
            while name in shown:
                name += "'"
            shown[name] = printer.show(value)
        return shown

    def text(self, style: Style) -> str:
        lines: list[str] = [self.verdict]
        if self.tests:
            sizes = [size for size, cases in self.sizes.items() for _ in range(cases)]
            lines[0] += (
                " after" if self.verdict == "refuted" else ""
            ) + f" {counted(self.tests, 'case')}"
            lines[0] += f" of size {min(sizes)} to {max(sizes)} (median {median_low(sizes)})"
        if self.tests and self.undecided:
            lines[0] += f"; {self.undecided} more were undecided"
        if self._is_thin:
            lines[0] += f"; that is thin, as {self.reason}"
        if self.unfired and self.verdict == "survived":
            lines[0] += "; " if self._has_aimed else "\n  "
            lines[0] += f"never fired: {', '.join(self.unfired_names(style))}"
        lines += (f"{name} = {value}" for name, value in self.shown(style).items())
        return "\n  ".join(lines + ([] if self._is_thin else self.reason.splitlines()))

    def unfired_names(self, style: Style) -> list[str]:
        tables = (style.symbols(rule.conclusion.relation.name) for rule in self.unfired)
        return [f"{style.rule(r.name)} of {t}" for r, t in zip(self.unfired, tables, strict=True)]

    def __bool__(self) -> bool:
        return self.verdict == "survived"

    def __repr__(self) -> str:
        return self.text(UNICODE)


def outcome_of(
    signature: object,
    conjecture: Rule,
    quota: Quota,
    random: Random,
    meter: Meter,
    style: Style = UNICODE,
) -> Outcome:
    conjecture = conjecture_without_dots(conjecture)
    with meter.running():
        found = findings(signature, conjecture, quota, random, _hints(conjecture))
    verdict: Verdict = "survived" if found.sizes else "untested"
    reason, counterexample = _how_it_ended(found, quota.cases), None
    if (values := found.counterexample) is not None:
        pairs = zip(found.metas, outward(values), strict=True)
        verdict, counterexample = "refuted", {m: v for m, v in pairs if type(m) is not Hidden}
        if found.error:
            case = Outcome(verdict, "", counterexample=counterexample).shown(style).items()
            shown = ", ".join(f"{name} = {value}" for name, value in case)
            found.error.add_note(f"testing {conjecture.name or 'the claim'}, in the case {shown}")
            raise found.error
        lines: list[str] = []
        # A counterexample that comes late is still explained, but briefly.
        grace = Budget(max(meter.timeout - meter.seconds, meter.timeout / 10), _STEPS_TO_EXPLAIN)
        with suppress(UndecidedError), Meter(grace).running():
            for premise in goals_of(conjecture):
                lines += _steps(instance(premise, found.metas, values), signature, style)
            conclusion = instance(conclusion_of(conjecture), found.metas, values)
            lines += _why(conclusion, signature, style)
        reason = "\n".join(lines) or "the conclusion fails"
        if found.limit:
            reason += f"\n{found.limit} before it was fully shrunk"
    sizes = dict(sorted(found.sizes.items()))
    is_few = found.sizes.total() < min(_HANDFUL, quota.cases) and not found.is_exhaustive
    is_thin = is_few and verdict == "survived" and bool(reason)
    return Outcome(
        verdict, reason, found.sizes.total(), counterexample, found.undecided, sizes,
        tuple(found.unfired), _has_aimed=True, _is_thin=is_thin,
    )  # fmt: skip


def varied_figures(conjecture: Rule) -> list[Judgment]:
    """The variations of a built-in calculus's tables that the conjecture rests on."""
    asked = reached(goal.relation for goal in (*goals_of(conjecture), conclusion_of(conjecture)))
    return [
        j for j in asked if isinstance(j, Judgment) and j.original and commentary_of(j).is_proved
    ]


def _hints(conjecture: Rule) -> Hints:
    if not (figures := varied_figures(conjecture)):
        return Hints()
    printed = {str(rule) for figure in figures for rule in figure.origin.rules}
    changed = {rule for figure in figures for rule in figure.rules if str(rule) not in printed}
    return Hints(changed, commentary_of(*figures).normalized)


def _how_it_ended(found: Findings, tests: int) -> str:
    if found.sizes and found.sizes.total() + found.undecided >= tests and not found.limit:
        return ""
    if found.undecided and not found.sizes:
        return f"the search for the conclusion was cut off in {counted(found.undecided, 'case')}"
    if found.limit:
        return f"{found.limit}{'' if found.sizes else ' before the premises were seen to hold'}"
    if found.is_exhaustive:
        return "there are no other cases" if found.sizes else "the premises never hold"
    return "no other case was found"


def _steps(premise: Goal, signature: object, style: Style) -> Iterator[str]:
    """The lines that show each step of a premise made by `many`. Other premises have none."""
    if isinstance(premise.relation, Many):
        rest = next(Query.of(evaluated(premise, signature), signature).derivations())
        first = Abridging(style).show(rest.conclusion.terms[0])
        if rest.premises:
            yield f"the steps from {first}:"
        while rest.premises:
            *step, rest = rest.premises
            yield f"  {step_text(rest.conclusion.terms[0], step, style)}"


def _why(conclusion: Goal, signature: object, style: Style) -> Iterator[str]:
    """The lines that say why a conclusion fails.

    In a kanren goal, each failing judgment is explained.
    """
    relation = conclusion.relation
    if isinstance(relation, Negation):
        denied = evaluated(relation.denied(conclusion.terms), signature)
        yield f"but this does hold: {show_goal(denied, style, Abridging)}"
        return
    if (conjunct := _failing_conjunct(conclusion, signature)) is not None:
        yield from _why(conjunct, signature, style)
        return
    conclusion = evaluated(conclusion, signature)
    yield f"the conclusion fails: {show_goal(conclusion, style, Abridging)}"
    goals = relation.written(conclusion.terms) if isinstance(relation, Embedded) else [conclusion]
    for goal in (goal for goal in goals if isinstance(goal.relation, Judgment)):
        with suppress(InputError):
            asked = Query.of(goal, signature)
            if goal is conclusion or not asked.holds():
                report = why_not(asked, style)
                yield from map(str.strip, _without_repeats(report, goal is conclusion))


def _failing_conjunct(conclusion: Goal, signature: object) -> Goal | None:
    """The first conjunct that fails by itself, or `None` if they only fail together."""
    for conjunct in conjuncts(conclusion):
        with suppress(InputError):
            if not Query.of(conjunct, signature).holds():
                return conjunct
    return None


def _without_repeats(report: str, is_shown: bool) -> list[str]:
    dull = ("no derivation", "this fails") if is_shown else ("no derivation",)
    return [line for line in report.splitlines() if not line.strip().startswith(dull)]
