"""The steps of negation, in order."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

from strictum.algebra.space import Site, rewrite
from strictum.core.nodes import parts
from strictum.programs.heads import GOAL
from strictum.programs.model import (
    FALSE,
    And,
    Assume,
    Call,
    Clause,
    Equal,
    Forall,
    Goal,
    Predicate,
    Program,
    subgoals,
)
from strictum.programs.negation import cleanup
from strictum.programs.negation.cases import Cases, dependencies
from strictum.programs.negation.draft import Draft
from strictum.programs.negation.helpers import LEVEL, LEVEL_CONSTANTS, Helpers, binder_types
from strictum.programs.negation.synthesis import Synthesis
from strictum.programs.terms import (
    called,
    flex,
    mapped_clause,
    mentioned,
    names_of,
    reachable,
    rebuilt,
    terms_of,
    unused_name,
    with_terms,
)
from strictum.solving import Engine
from strictum.syntax.patterns import flexes
from strictum.syntax.signatures import Signature
from strictum.syntax.terms import Const, Flex, Term, apply, argument_list, make_arguments, spine
from strictum.syntax.types import ONE, ZERO, Atom, Type, U, curry

Part = TypeVar("Part", bound=Term | Type)


@dataclass(frozen=True)
class Negation:
    """New declarations, with the negation itself first among the `predicates`.

    `source` has the predicates of a `.strict` program without labels, if that was asked for.
    """

    signature: Signature
    predicates: Sequence[Predicate]
    source: Mapping[str, Predicate]


class Target(NamedTuple):
    """Where two predicates have one name, a language that `merges_names` joins their clauses."""

    keeps_labels: bool
    merges_names: bool


def negate(
    program: Program, name: str, engine: Engine, target: Target, *, unlabel_source: bool
) -> Negation:
    """Write `not_name`, and the negations and helpers that it needs."""
    needed = dependencies(program, name)
    clauses = (clause for name in needed for clause in program.predicates[name].clauses)
    goals = [goal for clause in clauses for goal in subgoals(clause.body)]
    for keep_hypotheses in (False, True):
        draft = Draft(program)
        cases = Cases(draft, needed)
        declared = [
            *program.signature.constants.values(),
            *(A for p in program.predicates.values() for A in p.types),
        ]
        introduced = [A for own in cases.of.values() for case in own for A in case.types.values()]
        introduced += (goal.type for goal in goals if isinstance(goal, Equal))
        parameters = [*(m.type for m in cases.markers), *binder_types([*declared, *introduced])]
        helpers = Helpers(draft, engine, list(dict.fromkeys(parameters)), target.keeps_labels)
        synthesis = Synthesis(helpers, cases, keep_hypotheses)
        if not synthesis.calls_program:
            break
    entry = synthesis.negated[name]
    source = (
        {n: p for n, p in program.predicates.items() if not p.skipped} if unlabel_source else {}
    )
    source = {
        n: replace(p, clauses=[_unlabelled(helpers, p, c) for c in p.clauses])
        for n, p in source.items()
    }
    helpers.finish()

    # The source takes part in the clean-up, since it calls helpers too.
    draft.predicates |= source
    cleanup.remove_unused(draft, [entry, *source], helpers.defined)
    entry = cleanup.pass_levels(
        draft, entry, [marker.predicate for marker in helpers.numbered.values()]
    )
    cleanup.inline_markers(draft)
    entry = cleanup.absorb_helper(draft, entry, helpers.defined)
    private = _private(draft, synthesis, helpers) - {entry} if target.merges_names else set()
    for helper in private:
        draft.wanted[helper] += f"_for_{name}"
    return _named(draft, entry, list(source), set(synthesis.negated.values()) - private | {entry})


def _private(draft: Draft, synthesis: Synthesis, helpers: Helpers) -> set[str]:
    """The new predicates that could mean something else in the negation of another predicate.

    Two negations of one predicate agree on closed terms, but not on parameters.
    """
    source = draft.program.predicates
    goals = (
        goal
        for name in synthesis.negated
        for c in source[name].clauses
        for goal in subgoals(c.body)
    )
    inside = (
        name for goal in goals if isinstance(goal, Forall | Assume) for name in called(goal.goal)
    )
    opened = reachable(inside, lambda name: mentioned(source[name]))
    markers = {marker.predicate for marker in draft.markers.values()}
    shared = {negated for name, negated in synthesis.negated.items() if name not in opened}
    for helper in helpers.defined & draft.predicates.keys():
        if markers.isdisjoint(reachable([helper], lambda name: mentioned(draft.predicates[name]))):
            shared.add(helper)
    return draft.predicates.keys() - shared - source.keys()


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


def _named(draft: Draft, entry: str, source: list[str], negations: set[str]) -> Negation:
    """Give the draft's names their real spellings, which clash with nothing."""
    taken, real = set(draft.program.names), dict[str, str]()
    new = [name for name in draft.predicates if name not in source]
    markers = {marker.predicate for marker in draft.markers.values()}
    order = sorted(new, key=lambda name: (name != entry, name in markers))
    wanted = {name: draft.wanted[name] for name in order}
    types = tuple(A for name in order for A in draft.predicates[name].types)
    if LEVEL in parts(types):
        wanted |= {" level": "level", " first": "first_level", " next": "next_level"}
    others = {f"not_{name}" for name in draft.program.predicates}  # Kept for their negations.
    for name, spelling in wanted.items():
        real[name] = unused_name(
            spelling, taken | (others - {spelling} if name in negations else others)
        )
        taken.add(real[name])

    def rename(value: Part) -> Part:
        return rebuilt(
            value, lambda n: type(n)(real.get(n.name, n.name)) if isinstance(n, Atom | Const) else n
        )

    def rename_call(goal: Goal) -> Goal:
        return (
            Call(real.get(goal.predicate, goal.predicate), goal.arguments)
            if isinstance(goal, Call)
            else goal
        )

    def variables_of(clause: Clause) -> dict[str, Type]:
        own = (name for name in names_of(terms_of(clause)) if name in draft.variables)
        return {**clause.variables, **{name: rename(draft.variables[name]) for name in own}}

    def finished(name: str) -> Predicate:
        predicate = draft.predicates[name]
        clauses = [
            with_terms(mapped_clause(clause, rename_call), rename) for clause in predicate.clauses
        ]
        clauses = [replace(clause, variables=variables_of(clause)) for clause in clauses]
        types = tuple(map(rename, predicate.types))
        return replace(predicate, name=real.get(name, name), types=types, clauses=clauses)

    levels = Signature((rename(LEVEL),), {rename(c): rename(A) for c, A in LEVEL_CONSTANTS.items()})
    signature = levels if " level" in real else Signature((), {})
    return Negation(
        signature, list(map(finished, order)), {name: finished(name) for name in source}
    )
