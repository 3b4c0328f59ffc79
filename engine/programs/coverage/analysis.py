"""Whether the heads of a predicate miss a goal. The verdict comes first, and then the lists."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from strictum.calculus.algebra.formulas import Outside, contains, witness
from strictum.calculus.algebra.instances import instances
from strictum.calculus.solving import Engine
from strictum.calculus.syntax.contexts import EMPTY, Context
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import Const, Term, apply
from strictum.calculus.syntax.types import Atom
from strictum.core.budget import allowance
from strictum.core.errors import UndecidedError
from strictum.programs.coverage import overlaps
from strictum.programs.coverage.matching import Heads, copies, is_inhabited
from strictum.programs.heads import GOAL, goal_space, is_linear, unmatched, unmatched_pieces
from strictum.programs.literals import with_literals_in
from strictum.programs.model import Clause, Predicate, Program, Question, Verdict

# How many of the smallest candidates are tried against heads that are not linear patterns.
_CANDIDATES = 2000
# A list has so many steps. If that is too few, or it is longer than of use, a few items are shown.
_STEPS_PER_LIST, _MOST_MISSING, _MOST_OVERLAPS, _FEW = 60_000, 2000, 100, 10


class Overlap(NamedTuple):
    first: Clause
    second: Clause
    goal: Term


@dataclass
class Findings:
    """Goals are `GOAL` applied to the arguments at `inputs`, in the `context`.

    Every instance of a `missing` pattern is missing; if `exact`, nothing else is. A verdict
    `rests_on` the types that would overturn it if they had terms, and so may each `redundant`.
    """

    verdict: Verdict
    reason: str = ""
    witness: Term | None = None
    exact: bool = True
    was_searched: bool = False  # It took a search through all goals to see that it is covered.
    signature: Signature | None = None
    inputs: Sequence[int] = ()
    context: Context = EMPTY
    missing: Sequence[Term] = ()
    rests_on: Sequence[Atom] = ()
    overlaps: list[Overlap] = field(default_factory=list)
    overlap_count: int = 0
    redundant: list[tuple[Clause, Sequence[Atom]]] = field(default_factory=list)
    cut_short: list[str] = field(default_factory=list)


def find_gaps(
    program: Program, predicate: Predicate, question: Question, engine: Engine
) -> Findings:
    if predicate.skipped:
        return Findings("skipped", predicate.skipped)
    return _Analysis(program, predicate, question, engine).findings()


class _Analysis:
    def __init__(
        self, program: Program, predicate: Predicate, question: Question, engine: Engine
    ) -> None:
        self._engine = engine
        self._predicate, self._question, self._names = predicate, question, program.names
        is_moded = not question.all_inputs and predicate.inputs is not None
        self._inputs = (predicate.inputs or ()) if is_moded else range(len(predicate.types))
        self._types = [predicate.types[at] for at in self._inputs]
        written = [
            apply(GOAL, (c.head.arguments[at] for at in self._inputs)) for c in predicate.clauses
        ]
        self._is_linear = all(map(is_linear, written))
        blocks = () if question.closed else predicate.world
        assumed = [
            A for block in blocks for A in (*block.some.values(), *block.parameters.values())
        ]
        signature = program.signature.around([*self._types, *assumed])
        self._signature = with_literals_in(signature, program.endless, written)

    def _heads(self, signature: Signature) -> Heads:
        # A head that compares two subterms can tell one parameter from two.
        at_least, predicate = 1 if self._is_linear else 2, self._predicate
        world = (
            []
            if self._question.closed
            else copies(signature, predicate, self._inputs, at_least, self._names)
        )
        context = Context.of(pair for copy in world for pair in copy.parameters.items())
        space = goal_space(signature, self._types, self._engine, context)
        return Heads(space, self._inputs, predicate, world)

    def findings(self) -> Findings:
        heads = self._heads(self._signature)
        found = _verdict(heads)
        found.signature, found.inputs, found.context = (
            self._signature,
            self._inputs,
            heads.space.context,
        )
        if found.witness:
            self._list_missing(heads, found, found.witness)
        pairs: list[overlaps.Pair] = []
        with self._listing(found, "overlaps"):
            pairs.extend(overlaps.overlapping(heads))
        found.overlap_count = len(pairs)
        is_long = len(pairs) > _MOST_OVERLAPS and not self._question.exhaustive
        with self._listing(found, "overlaps"):
            for first, second in pairs[:_FEW] if is_long else pairs:
                goal = overlaps.common_goal(heads, overlaps.Pair(first, second))
                found.overlaps += [Overlap(first.clause, second.clause, goal)] if goal else []
        with self._listing(found, "redundant"):
            found.redundant += ((clause, ()) for clause in overlaps.redundant(heads, found.witness))
        if found.verdict == "covered" or found.redundant:
            with self._listing(found, "reasons"):
                self._name_empty_types(heads, found)
        return found

    @contextmanager
    def _listing(self, found: Findings, name: str) -> Iterator[None]:
        """Whatever limit is reached here, the verdict stands."""
        try:
            with allowance(math.inf if self._question.exhaustive else _STEPS_PER_LIST):
                yield
        except UndecidedError:
            if name not in found.cut_short:
                found.cut_short.append(name)

    def _list_missing(self, heads: Heads, found: Findings, smallest: Term) -> None:
        most, pieces = None if self._question.exhaustive else _MOST_MISSING, dict[Term, Term]()
        is_whole, extra = False, [smallest]
        with self._listing(found, "missing"):
            if contains(heads.work, Outside(heads.possibly), smallest):
                extra = []
            pieces.update(islice(unmatched_pieces(heads.work, heads.possibly), most))
            is_whole = len(pieces) != most
        found.missing = [*extra, *(pieces if is_whole else islice(pieces, _FEW))]
        if is_whole:
            with self._listing(found, "merging"):
                found.missing = [*extra, *unmatched(heads.work, heads.possibly, pieces)]
        else:
            found.exact, found.cut_short = False, ["missing"]

    def _name_empty_types(self, heads: Heads, found: Findings) -> None:
        """Those without a constructor are blamed first, and each alone if that is enough."""
        signature, scope = self._signature, heads.space.context.types
        empty = [atom for atom in signature.types if not is_inhabited(signature, atom, scope)]
        empty.sort(key=lambda atom: bool(signature.heads(atom)))
        if not empty or not (overturned := self._overturned(found, empty)):
            return
        blamed = dict.fromkeys(overturned, empty)
        with suppress(UndecidedError):  # Then all of them are named.
            for atom in empty if empty[1:] else ():
                alone = self._overturned(found, [atom]) & overturned
                blamed |= {claim: [atom] for claim in alone}
                if not (overturned := overturned - alone):
                    break
        found.rests_on = blamed.get(None, ())
        found.redundant = [(c, blamed.get(at, ())) for at, (c, _) in enumerate(found.redundant)]

    def _overturned(self, found: Findings, types: Sequence[Atom]) -> set[int | None]:
        """If these types had terms: the heads that would be needed, and `None` for the verdict."""
        heads = self._heads(self._signature.extended([], {Const(f" {a.name}"): a for a in types}))
        still = set(map(id, overlaps.redundant(heads, None))) if found.redundant else set()
        lost: set[int | None] = {
            at for at, (c, _) in enumerate(found.redundant) if id(c) not in still
        }
        if found.verdict != "covered":
            return lost
        is_covered = contains(heads.work, heads.surely, heads.any_goal)
        if found.was_searched and not is_covered:
            is_covered = _verdict(heads).verdict == "covered"
        return lost if is_covered else {None, *lost}


def _verdict(heads: Heads) -> Findings:
    work, surely = heads.work, heads.surely
    if contains(work, surely, heads.any_goal):
        return Findings("covered")
    if heads.needs_other_blocks():
        return Findings("unknown", "a block of the world only exists with the help of another")
    smallest = witness(work, heads.any_goal, heads.possibly)
    if all(contains(work, surely, pattern) for pattern in heads.possibly.members):
        return Findings("missing", witness=smallest)
    try:
        with allowance(_STEPS_PER_LIST if smallest else math.inf):
            missed, is_settled = _first_missed(heads)
    except UndecidedError:
        if not smallest:
            raise
        missed, is_settled = None, False
    if smallest := missed or smallest:
        return Findings("missing", witness=smallest, exact=False)
    if is_settled:
        return Findings("covered", was_searched=True)
    reason = "the heads that are linear patterns leave goals over, but none was shown to be missed"
    return Findings("unknown", reason, exact=False)


def _first_missed(heads: Heads) -> tuple[Term | None, bool]:
    """Among the smallest goals that the linear heads leave over; and whether all are matched."""
    doubtful = dict(unmatched_pieces(heads.work, heads.surely))
    candidates, is_settled = instances(heads.space, list(doubtful)), not heads.world
    for candidate in islice(candidates, _CANDIDATES):
        if (matched := heads.is_matched(candidate)) is False:
            return candidate, False
        is_settled &= matched is True
    return None, is_settled and next(candidates, None) is None
