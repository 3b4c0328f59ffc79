"""The steps of negation, in order."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from strictum.algebra.space import Site, rewrite
from strictum.programs.heads import GOAL
from strictum.programs.model import FALSE, And, Call, Clause, Goal, Predicate, Program
from strictum.programs.negation import cleanup
from strictum.programs.negation.cases import cases_for
from strictum.programs.negation.collecting import Collecting
from strictum.programs.negation.helpers import Helpers
from strictum.programs.negation.naming import Negation, make_private, named, shared
from strictum.programs.negation.synthesis import Synthesis
from strictum.programs.negation.wildcards import doubtful_wildcards
from strictum.programs.terms import flex
from strictum.solving import Engine
from strictum.syntax.patterns import flexes
from strictum.syntax.terms import Flex, Term, apply, argument_list, make_arguments, spine
from strictum.syntax.types import ONE, ZERO, U, curry


class Target(NamedTuple):
    """Where two predicates have one name, a language that `merges_names` joins their clauses."""

    keeps_labels: bool
    merges_names: bool


def negate(
    program: Program, name: str, engine: Engine, target: Target, *, unlabel_source: bool
) -> Negation:
    """Write `not_name`, and the negations and helpers that it needs."""
    synthesis = _synthesis(program, name, engine, target)
    draft, helpers = synthesis.draft, synthesis.helpers
    negations = {
        mode.predicate: negated
        for mode, negated in synthesis.negated.items()
        if negated not in draft.helpers
    }
    source = {
        n: replace(p, clauses=[_unlabelled(helpers, p, c) for c in p.clauses])
        for n, p in program.predicates.items()
        if unlabel_source and not p.skipped
    }
    draft.finish()

    # The source takes part in the clean-up, since it calls helpers too.
    draft.predicates |= source
    cleanup.remove_unused(draft, [negations[name], *source])
    cleanup.merge_equal_variables(draft)
    numbered = [marker.predicate for marker in helpers.numbered.values()]
    entry = cleanup.pass_levels(draft, negations[name], numbered)
    cleanup.inline_markers(draft)
    entry = cleanup.absorb_helper(draft, entry)
    public = set(negations.values())
    if target.merges_names:
        # Clauses that are loaded twice would no longer be exclusive.
        public = set() if helpers.exclusive else shared(draft, negations)
        make_private(draft, draft.predicates.keys() - public - source.keys() - {entry}, name)
    negation = named(draft, entry, list(source), public.intersection(negations.values()) | {entry})
    doubts = doubtful_wildcards(synthesis.cases) if program.language == "elpi" else ()
    return replace(negation, warnings=list(dict.fromkeys(doubts)))


def _synthesis(program: Program, name: str, engine: Engine, target: Target) -> Synthesis:
    """The plainest draft that will do. What a first one turns out to need, the next one has.

    Calls of the program need its hypotheses. Lists of answers need exclusive clauses, or
    backtracking would find each list again for each combination of ways to prove its parts.
    """
    calls_program = collects = False
    cases = cases_for(program, name)
    while True:
        helpers = Helpers(cases.draft, engine, keep_labels=target.keeps_labels, exclusive=collects)
        synthesis = Synthesis(helpers, cases, keep_hypotheses=calls_program)
        synthesis.negation(next(iter(cases.of)))
        Collecting(synthesis).finish()
        had = calls_program, collects
        calls_program |= synthesis.steps.calls_program
        collects |= bool(synthesis.lists.collectors)
        if (calls_program, collects) == had:
            return synthesis
        cases = cases.anew()


def _unlabelled(helpers: Helpers, predicate: Predicate, clause: Clause) -> Clause:
    """A `.strict` clause for a language without labels."""
    head, goals = apply(GOAL, clause.head.arguments), list[Goal]()
    labels = [
        (v.name, at, k)
        for v in flexes(head)
        for at, (_, k) in enumerate(argument_list(v.arguments))
    ]
    vacuous = {(name, at) for name, at, label in labels if name and label == ZERO}

    def unlabel(term: Term, site: Site) -> Term | None:
        if not isinstance(term, Flex):
            return None
        pairs = list(enumerate(argument_list(term.arguments)))
        kept = [pair for at, pair in pairs if pair[1] != ZERO and (term.name, at) not in vacuous]
        if any(label == ONE and (term.name, at) in vacuous for at, (_, label) in pairs):
            goals.append(FALSE)
        name = term.name or helpers.draft.variable(
            curry([site.scope[x] for x, _ in kept], U, site.type)
        )
        goals.extend(helpers.strictness(Flex(name, make_arguments(kept)), site.scope, site.type))
        return flex(name, (x for x, _ in kept))

    arguments = spine(rewrite(helpers.space([], predicate.types), head, unlabel))[1]
    return replace(clause, head=Call(predicate.name, tuple(arguments)), body=And(tuple(goals)))
