"""The steps of negation, in order."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from strictum.calculus.algebra.space import Position, rewrite
from strictum.calculus.solving import Engine
from strictum.calculus.syntax.patterns import flexes
from strictum.calculus.syntax.terms import Flex, Term, apply, argument_list, make_arguments, spine
from strictum.calculus.syntax.types import ONE, ZERO, U, curry
from strictum.programs.heads import GOAL
from strictum.programs.model import FALSE, And, Call, Clause, Goal, Predicate, Program
from strictum.programs.negation import cleanup
from strictum.programs.negation.cases import cases_for
from strictum.programs.negation.cautions import doubtful_wildcards, multiplies_proofs
from strictum.programs.negation.collecting import Collecting
from strictum.programs.negation.helpers import Helpers
from strictum.programs.negation.naming import Negation, make_private, named, shared
from strictum.programs.negation.synthesis import Synthesis
from strictum.programs.terms import flex


class Target(NamedTuple):
    """Where two predicates have one name, a language that `merges_names` joins their clauses."""

    keeps_labels: bool
    merges_names: bool


def negate(
    program: Program, names: Sequence[str], engine: Engine, target: Target, *, unlabel_source: bool
) -> Negation:
    """Write `not_name` for each of the names, and the negations and helpers that they need."""
    synthesis = _synthesis(program, names, engine, target)
    draft, helpers = synthesis.draft, synthesis.helpers
    negations = {
        mode.predicate: negated
        for mode, negated in synthesis.negated.items()
        if negated not in draft.helpers
    }
    for name in names:
        draft.wanted[negations[name]] = negation_name(program, name, names)
    source = {
        n: replace(p, clauses=[_unlabelled(helpers, p, c) for c in p.clauses])
        for n, p in program.predicates.items()
        if unlabel_source and not p.skipped
    }
    draft.finish()

    # The source takes part in the clean-up, since it calls helpers too.
    draft.predicates |= source
    entries = [negations[name] for name in names]
    cleanup.remove_unused(draft, [*entries, *source])
    cleanup.merge_equal_variables(draft)
    numbered = [marker.predicate for marker in helpers.numbered.values()]
    entries = cleanup.pass_levels(draft, entries, numbered)
    cleanup.inline_markers(draft)
    entries = entries if entries[1:] else [cleanup.absorb_helper(draft, entries[0])]
    public = set(negations.values())
    if target.merges_names:
        # Clauses that are loaded twice would no longer be exclusive.
        public = set() if helpers.exclusive else shared(draft, negations)
        make_private(draft, draft.predicates.keys() - {*public, *source, *entries}, "_".join(names))
    negation = named(draft, entries, list(source), {*public & {*negations.values()}, *entries})
    doubts = doubtful_wildcards(synthesis.cases) if program.language == "elpi" else ()
    return replace(negation, warnings=list(dict.fromkeys(doubts)))


def negation_name(program: Program, name: str, asked: Sequence[str]) -> str:
    """An instance of a polymorphic predicate goes by the name of that, if it is the only one."""
    origins = [program.origins[each].name if each in program.origins else each for each in asked]
    origin = origins[asked.index(name)]
    return f"not_{(origin if origins.count(origin) == 1 else name).strip('%')}"


def _synthesis(program: Program, names: Sequence[str], engine: Engine, target: Target) -> Synthesis:
    """The plainest draft that will do. What a first one turns out to need, the next one has.

    Calls of the program need its hypotheses. Clauses must be exclusive if there are lists of
    answers, or proofs that multiply: backtracking would try each combination of ways to prove them.
    """
    calls_program = exclusive = False
    cases = cases_for(program, names)
    while True:
        helpers = Helpers(cases.draft, engine, keep_labels=target.keeps_labels, exclusive=exclusive)
        synthesis = Synthesis(helpers, cases, keep_hypotheses=calls_program)
        for mode in list(cases.of)[: len(names)]:
            synthesis.negation(mode)
        Collecting(synthesis).finish()
        had = calls_program, exclusive
        calls_program |= synthesis.steps.calls_program
        exclusive = exclusive or bool(synthesis.lists.collectors) or multiplies_proofs(cases.draft)
        if (calls_program, exclusive) == had:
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

    def unlabel(term: Term, site: Position) -> Term | None:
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
