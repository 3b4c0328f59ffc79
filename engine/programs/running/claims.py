"""A claim about a program, as a conjecture on its tables."""

from __future__ import annotations

from dataclasses import replace
from random import Random

from strictum.core.bindings import rename
from strictum.core.budget import Meter
from strictum.core.errors import InputError
from strictum.notation.styles import Style
from strictum.programs.model import FALSE, And, Claim, Theorem, Unsupported
from strictum.programs.running.contexts import EMPTY
from strictum.programs.running.spelling import Language
from strictum.programs.running.terms import target
from strictum.programs.running.translation import Tables, Translation
from strictum.programs.terms import only_under_not
from strictum.proofs.refutations import Outcome, outcome_of
from strictum.relational.language.rules import Rule


class _Outcome(Outcome):
    def shown(self, style: Style) -> dict[str, str]:
        return {name: repr(term) for name, term in (self.counterexample or {}).items()}


def tested(
    language: Language, claim: Claim, tests: int, random: Random, meter: Meter, style: Style
) -> Outcome:
    """In the empty world, which is part of every world. A type may have no term there."""
    conjecture, translation = _conjecture(language, claim)
    for name in claim.given:
        if not translation.grammar.has_term(sort := translation.sorts[name]):
            return Outcome("untested", f"there is no closed term of type {target(sort)} for {name}")
    outcome = _Outcome(**vars(outcome_of(None, conjecture, tests, random, meter, style)))
    if (found := outcome.counterexample) is None:
        return outcome
    shown = (name for name in claim.given if name in claim.named)
    return replace(outcome, counterexample={x: rename(translation.value(x), found) for x in shown})


def theorem_tested(
    theorem: Theorem, tests: int, random: Random, meter: Meter, style: Style
) -> Outcome:
    if isinstance(theorem.claim, Unsupported):
        return Outcome("skipped", theorem.claim.reason)
    try:
        return tested(Language(theorem.program), theorem.claim, tests, random, meter, style)
    except InputError as fault:
        return Outcome("skipped", fault.cause)


def _conjecture(language: Language, claim: Claim) -> tuple[Rule, Translation]:
    both, is_twelf = And((claim.premises, claim.conclusion)), language.program.language == "twelf"
    tables = Tables(language, both, claim, is_exact=is_twelf)
    above = Translation(tables, EMPTY, claim.variables)
    above.denied = only_under_not(both) - {*claim.given}
    premises = [*above.goals(claim.premises, EMPTY), *map(above.is_term, claim.given)]
    # The reader drops a parameter that is not used, so a conclusion is not held to having terms.
    lenient = Tables(language, both, claim) if tables.asks_for_terms else tables
    below = Translation(lenient, EMPTY, claim.variables)
    below.metas, below.denied = above.metas, above.denied
    sought = (above.sorts[name] for name in claim.sought)
    is_absurd = is_twelf and not all(map(tables.grammar.has_term, sought))
    conclusion = below.whole(FALSE if is_absurd else claim.conclusion)
    return Rule("", *premises, conclusion=conclusion), above
