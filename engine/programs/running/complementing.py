"""Testing a predicate against its negation, on ground goals. Exactly one of the two should hold."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from random import Random

from strictum.calculus.solving import Engine
from strictum.core.budget import Meter, allowance
from strictum.core.errors import OutOfReachError, UndecidedError
from strictum.documents.notation.sources import from_text
from strictum.documents.notation.styles import UNICODE, Style
from strictum.falsification.falsifying import Findings, Quota, findings
from strictum.programs.languages.lambda_prolog.reader import read_lambda_prolog
from strictum.programs.languages.twelf.reader import read_twelf
from strictum.programs.languages.writing import negation_text, resolved
from strictum.programs.model import Program
from strictum.programs.running.contexts import EMPTY
from strictum.programs.running.spelling import Language
from strictum.programs.running.translation import tables_of
from strictum.relational.language.constraints import TooLittleKnownError
from strictum.relational.language.rules import Goal, Rule, Values, holds_if
from strictum.relational.queries import Query
from strictum.relational.search.sld import Sld
from strictum.relational.tables import Condition
from strictum.relational.values.states import Meta

_STEPS_PER_DERIVED_GOAL = 500


@dataclass
class Comparison:
    """The number of `cases` that were decided, and of those in which the predicate `held`.

    If the negation is wrong, `goal` is the smallest goal found to show it. `both` says whether both
    predicates hold of that goal, or neither.
    """

    cases: int = 0
    held: int = 0
    undecided: list[str] = field(default_factory=list)
    goal: str | None = None
    both: bool = False
    limit: UndecidedError | None = None


def with_negation(program: Program, asked: str, engine: Engine) -> tuple[Program, Sequence[str]]:
    """The program with its negation, and their two names.

    The negation is written out and read back, so that its text is what is tested.
    """
    language = "elpi" if program.language == "strict" else program.language
    written = negation_text(program, [asked], engine, language, True, UNICODE)
    sources = [from_text(written.text, f"the negation of {asked}")]
    both = read_twelf(sources) if language == "twelf" else read_lambda_prolog(sources, False)
    ((name, negation),) = written.negations
    if name in both.predicates or ":" not in asked:
        return both, [name, negation]
    both, names = resolved(both, [asked])
    return both, [*names, negation]


def compared(
    program: Program, names: Sequence[str], cases: int, random: Random, meter: Meter, style: Style
) -> Comparison:
    """Test the predicate and the negation that have these two `names` on random goals."""
    tables = tables_of(Language(program), names)
    positive, negative = (tables.predicates[name] for name in names)
    verdicts: dict[Values, bool | None] = {}

    def exactly_one(*values: object) -> list[Values]:
        verdicts.setdefault(values, None)
        queries = [Query.of(Goal(each, (EMPTY, *values)), None) for each in (positive, negative)]
        holds, is_denied = (query.holds() for query in queries)
        if not (holds or is_denied):
            _require_finite_failure(queries)
        verdicts[values] = holds
        return holds_if(holds != is_denied)

    metas = tuple(Meta() for _ in positive.sorts)
    conclusion = Condition("", {"+" * len(metas): exactly_one})(*metas)

    def tried(premises: Sequence[Goal], tests: int) -> Findings:
        return findings(None, Rule("", *premises, conclusion=conclusion), Quota(tests), random)

    terms = [tables.grammar.goal(EMPTY, *each) for each in zip(metas, positive.sorts, strict=True)]
    with meter.running():
        found = tried(terms, cases - cases // 3)
        if not (found.counterexample or found.limit or found.is_exhaustive) and cases > 2:
            # Few random goals hold, so the rest are derived, as far as that is quick.
            with suppress(TooLittleKnownError), allowance(_STEPS_PER_DERIVED_GOAL * cases):
                derived = tried([Goal(positive, (EMPTY, *metas))], cases // 3)
                found.counterexample = derived.counterexample
                if derived.limit and None in list(verdicts.values())[-1:]:
                    # The allowance cut off this goal, so it does not count as undecided.
                    verdicts.popitem()
    shown = [positive.spell((EMPTY, *each), style) for each in verdicts if verdicts[each] is None]
    held = sum(map(bool, verdicts.values()))
    comparison = Comparison(len(verdicts) - len(shown), held, shown, limit=found.limit)
    if (values := found.counterexample) is not None:
        comparison.goal, comparison.both = (
            positive.spell((EMPTY, *values), style),
            bool(verdicts[values]),
        )
    return comparison


def _require_finite_failure(queries: list[Query]) -> None:
    """Refuse goals that loop. Tabling fails on those, but a negation promises nothing of them."""
    for query in queries:
        with suppress(OutOfReachError):
            for _ in Sld(query).count(None):
                pass
            continue
        raise UndecidedError("the search does not end")
