"""A claim about a program, as a conjecture on its tables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from random import Random

from strictum.core.bindings import rename
from strictum.core.budget import Meter
from strictum.core.errors import InputError
from strictum.documents.notation.styles import Style
from strictum.falsification.falsifying import Quota
from strictum.falsification.outcomes import Outcome, outcome_of
from strictum.programs.model import FALSE, TRUE, Claim, Forall, Theorem, Unsupported, subgoals
from strictum.programs.running.contexts import EMPTY, Context
from strictum.programs.running.extent import Extent
from strictum.programs.running.spelling import Language
from strictum.programs.running.terms import Sort, sort_of, target
from strictum.programs.running.translation import Tables, Translation
from strictum.programs.terms import only_under_not
from strictum.relational.tables import Judgment, Kind, Rule
from strictum.relational.values.states import Meta


class _Outcome(Outcome):
    def shown(self, style: Style) -> dict[str, str]:
        return {name: str(term) for name, term in (self.counterexample or {}).items()}


def claim_tested(
    language: Language,
    claim: Claim,
    quota: Quota,
    random: Random,
    meter: Meter,
    style: Style,
    world: Sequence[Claim] = (),
) -> Outcome:
    language, context = language.about(claim), Meta("Γ") if world else EMPTY
    tables = Tables(language, claim.body, world, is_exact=language.program.language == "twelf")
    above = Translation(tables, context, claim.variables)
    parameters = _parameters(world)
    for name in claim.given:
        if not tables.grammar.has_term(sort := above.sorts[name], parameters):
            where = "term of type {} in its world" if world else "closed term of type {}"
            whose = f" for {name}" if name.strip("_0123456789") != "" else ""
            return Outcome("untested", f"there is no {where.format(target(sort))}{whose}")
    conjecture = _conjecture(claim, world, tables, above, context)
    outcome = _Outcome(**vars(outcome_of(None, conjecture, quota, random, meter, style)))
    if (found := outcome.counterexample) is None:
        return outcome
    named = (x for x in claim.given if x in claim.named)
    values = {x: language.own(rename(above.value(x), found)) for x in named}
    if (context := rename(context, found)) is EMPTY:
        return replace(outcome, counterexample=values)
    line = tables.setting.line(context)
    texts = {
        "context'" if x == "context" else x: line.sequent(line.term(M, above.sorts[x])).goal
        for x, M in values.items()
    }
    return replace(outcome, counterexample={"context": line.sequent(TRUE).context} | texts)


def theorem_tested(
    theorem: Theorem, quota: Quota, random: Random, meter: Meter, style: Style
) -> Outcome:
    if isinstance(statement := theorem.statement(), Unsupported):
        return Outcome("skipped", statement.reason)
    claim, program, world, left_out = statement.claim, statement.program, [], [*statement.left_out]
    for block in statement.world:
        try:
            Extent(program, block.body)
            world.append(block)
        except InputError as fault:
            left_out.append(f"at {block.place}: {fault.cause}")
    try:
        outcome = claim_tested(Language(program), claim, quota, random, meter, style, world)
    except InputError as fault:
        return Outcome("skipped", fault.cause)
    notes = [f"no context had the block {why}" for why in left_out if outcome.verdict != "refuted"]
    lines = filter(None, [outcome.reason, *notes, statement.remark])
    return replace(outcome, reason="\n".join(lines))


def _conjecture(
    claim: Claim, world: Sequence[Claim], tables: Tables, above: Translation, context: Context
) -> Rule:
    above.denied = only_under_not(claim.body) - {*claim.given}
    premises = above.goals(claim.premises, context)
    if world:  # The premises may decide the types of the parameters, so those are filled last.
        shaped, filled = (_World(tables, world, is_filled) for is_filled in (False, True))
        premises = [shaped(context), *premises, filled(context)]
    premises += map(above.is_term, claim.given)
    # The reader drops unused parameters, so the conclusion must not require that a type has terms.
    lenient = Tables(tables.language, claim.body, world) if tables.asks_for_terms else tables
    below = Translation(lenient, context, claim.variables)
    below.metas, below.denied = above.metas, above.denied
    sought = [above.sorts[name] for name in claim.sought if tables.is_exact]
    if all(tables.grammar.has_term(sort, _parameters(world)) for sort in sought):
        conclusion = below.whole(claim.conclusion, tables.having_terms(context, sought))
    else:
        conclusion = below.whole(FALSE)
    return Rule("", *premises, conclusion=conclusion)


def _parameters(world: Sequence[Claim]) -> list[Sort]:
    goals = (goal for block in world for goal in subgoals(block.conclusion))
    return [sort_of(goal.type) for goal in goals if isinstance(goal, Forall)]


class _World(Judgment):
    """Generates the contexts that are made of some blocks.

    Unless it `is_filled`, just their shapes.
    """

    share = 1 / 4

    def __init__(self, tables: Tables, blocks: Sequence[Claim], is_filled: bool) -> None:
        super().__init__("the world", "{} is in the world", kind=Kind.PROVISO)
        rules, outer = [Rule("", conclusion=self(EMPTY))], Meta("Γ")
        for block in blocks:
            own = Translation(tables, outer, block.variables)
            asked = [*own.goals(block.premises, outer), *map(own.is_term, block.variables)]
            conclusion = self(own.extended(block.conclusion))
            rules.append(
                Rule("", self(outer), *(asked if is_filled else []), conclusion=conclusion)
            )
        self.define(*rules)
