"""The missing cases of a family in a closed world, found by splitting as Twelf does.

Whether a type has a term is undecidable. So a case is missing only if it has a witness, and is
dismissed only if splitting shows that it is empty.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from math import inf
from typing import NamedTuple, TypeAlias

from strictum.core.budget import allowance, attempt
from strictum.core.errors import InputError, UndecidedError
from strictum.programs.languages.shared.outline import NotSimpleError
from strictum.programs.languages.twelf.declarations import Declaration, defined_family
from strictum.programs.languages.twelf.dependent.modes import inputs_of
from strictum.programs.languages.twelf.dependent.printing import Detail, Printer
from strictum.programs.languages.twelf.dependent.reconstruction import MayOccur, new_unknown
from strictum.programs.languages.twelf.dependent.signature import Signature, limited_depth
from strictum.programs.languages.twelf.dependent.terms import (
    Constant,
    Head,
    Lam,
    Root,
    Term,
    Unknown,
    Variable,
    applied,
    family_in,
    opened,
    resolved,
    substituted,
    telescope,
    under,
    unknowns_in,
)
from strictum.programs.languages.twelf.dependent.unification import Unifier
from strictum.programs.model import Gaps, Question


class Splitter(Unifier):
    """While one of its iterators is at an item, the unknowns have the values of that item."""

    def __init__(self, signature: Signature, may_occur: MayOccur) -> None:
        super().__init__()
        self._signature, self._may_occur = signature, may_occur

    def most_general(self, head: Head, context: Sequence[Variable] = ()) -> tuple[Root, Term]:
        """The head with an unknown for each argument, and the type of that."""
        (variables, target), values = telescope(head.type), dict[Head, Term]()
        for x in variables:
            # Any substitution renames the binders, which the context may have already.
            binders, own = telescope(substituted(x.type, {**values, x: Root(x)}))
            values[x] = under(Lam, binders, new_unknown([*context, *binders], own, self._may_occur))
        return Root(head, (*values.values(),)), substituted(target, values)

    def cases(self, unknown: Unknown) -> Iterator[None]:
        context, target = telescope(unknown.type)
        family = family_in(target)
        bound = (x for x in context if family_in(x.type) is family)
        for head in (*bound, *self._signature.constructors(family)):
            with self.undoing():
                term, type_ = self.most_general(head, context)
                self.bind(unknown, under(Lam, context, term))
                if self.unifies([type_], [target]):
                    yield

    def fillings(
        self, terms: Sequence[Term], height: int, spared: Sequence[Term] = ()
    ) -> Iterator[None]:
        """Ground values for the unknowns of the terms, but for those of the `spared` ones."""
        others = set(unknowns_in(spared))
        if not (own := [each for each in unknowns_in(terms) if each not in others]):
            yield
        elif height:
            *earlier, last = map(Root, own)
            for _case in self.cases(own[-1]):
                for _filling in self.fillings([last], height - 1, [*spared, *earlier]):
                    yield from self.fillings(terms, height, spared)


Pattern: TypeAlias = Sequence[Term]
"""The inputs of a goal, or of the head of a clause."""

# Those of a witness, of a proof that a case is empty, and of the search for either or for a list.
_HEIGHT, _SPLITS, _STEPS = 8, 6, 100_000
_MOST_UNDECIDED = 3


class _Case(NamedTuple):
    """One without a `witness` is undecided. One that is not `whole` only stands for its witness."""

    text: str
    witness: str | None = None
    is_whole: bool = False


def gaps_of(signature: Signature, declaration: Declaration, question: Question) -> Gaps:
    if declaration.world and not question.closed:
        raise NotSimpleError("it has dependent types and an open world; --closed leaves that out")
    family, mode = signature.constant(declaration), declaration.mode or declaration.covered_mode
    inputs: Sequence[int] = range(len(telescope(family.type).variables))
    if mode and not question.all_inputs:
        inputs = inputs_of(signature, mode)
    cases, found, is_cut_short = _Splitting(signature, family, inputs).cases(), [], True
    with limited_depth():
        for case in islice(cases, None if question.exhaustive else _MOST_UNDECIDED):
            found.append(case)
            if case.witness:  # The verdict stands, whatever limit the list then reaches.
                with suppress(UndecidedError), allowance(inf if question.exhaustive else _STEPS):
                    found.extend(cases)
                    is_cut_short = False
                break
    missing, undecided = ([c for c in found if bool(c.witness) is has] for has in (True, False))
    if missing:
        witness = min((str(case.witness) for case in missing), key=len)
        is_exact = not (undecided or is_cut_short) and all(case.is_whole for case in missing)
        return Gaps("missing", "", [case.text for case in missing], witness, is_exact, is_cut_short)
    if undecided:
        cause = f"no witness of {undecided[0].text} was found, nor a proof that there is none"
        return Gaps("unknown", cause, exact=False)
    return Gaps("covered")


class _Splitting:
    def __init__(self, signature: Signature, family: Constant, inputs: Sequence[int]) -> None:
        self._signature, self._inputs = signature, inputs
        indices = telescope(family.type).variables
        self._may_occur = signature.subordination(indices[at].type for at in inputs)
        self._splitter = Splitter(signature, self._may_occur)
        self._call, _ = self._splitter.most_general(family)
        self._goal = self._pattern(self._call)
        clauses = (
            c for c in signature.members(family) if not defined_family(c.declaration.classifier)
        )
        self._heads = [self._pattern(opened(clause.type).head) for clause in clauses]
        self._outputs = {*unknowns_in([self._call])} - {*unknowns_in(self._goal)}

    def _pattern(self, call: Root) -> Pattern:
        return [call.arguments[at] for at in self._inputs]

    def cases(self) -> Iterator[_Case]:
        return self._uncovered(self._heads)

    def _uncovered(self, heads: Sequence[Pattern]) -> Iterator[_Case]:
        """A derivation is split before its indices, which that mostly determines."""
        heads = self._unifying(heads, self._goal)
        if self._is_matched(heads):
            return
        wanted = {
            x
            for head in heads
            for pair in zip(self._goal, head, strict=True)
            for x in _facing(*pair)
        }
        if candidates := [x for x in unknowns_in(self._goal) if x in wanted]:
            for _case in self._splitter.cases(candidates[-1]):
                yield from self._uncovered(heads)
        elif not self._is_settled(heads, 1):
            yield from self._last_resort(heads)

    def _last_resort(self, heads: Sequence[Pattern]) -> Iterator[_Case]:
        """No head says what to split. One that is left repeats a variable, or is no pattern."""
        is_whole = not (heads or self._splitter.waiting)
        if witness := self._witness(heads):
            yield _Case(
                self._inverted(unknowns_in(self._goal)) if is_whole else witness, witness, is_whole
            )
            return
        with attempt(_STEPS):
            if any(self._is_settled(heads, splits) for splits in range(2, _SPLITS + 1)):
                return
        yield _Case(self._text())

    def _unifying(self, heads: Sequence[Pattern], goal: Pattern) -> list[Pattern]:
        return [head for head in heads if self._splitter.may_unify(head, goal)]

    def _is_matched(self, heads: Sequence[Pattern]) -> bool:
        return any(self._splitter.matches(head, self._goal) for head in heads)

    def _is_settled(self, heads: Sequence[Pattern], splits: int) -> bool:
        """Whether so many splits in a row leave only cases that are matched, or none."""
        if self._is_matched(heads):
            return True
        cases = self._splitter.cases
        unknowns = unknowns_in(self._goal)[::-1] if splits else []
        if splits > 1:
            unknowns.sort(key=lambda unknown: sum(1 for _case in cases(unknown)))
        with self._splitter.undoing():
            return any(all(self._is_settled(heads, splits - 1) for _ in cases(x)) for x in unknowns)

    def _witness(self, heads: Sequence[Pattern]) -> str | None:
        with attempt(_STEPS), self._splitter.undoing():
            for height in range(1, _HEIGHT + 1):
                for _filling in self._splitter.fillings(self._goal, height):
                    if not (self._splitter.waiting or self._unifying(heads, self._goal)):
                        return self._text()
        return None

    def _inverted(self, unknowns: Sequence[Unknown]) -> str:
        """The text of the goal, in which each of these that has only one case shows that."""
        if not unknowns:
            return self._text()
        *rest, last = unknowns
        constrained = (
            [] if last.value else [bool(self._splitter.waiting) for _ in self._splitter.cases(last)]
        )
        if constrained == [False] and telescope(last.type).target.arguments:
            (text,) = (self._inverted(rest) for _case in self._splitter.cases(last))
            return text
        return self._inverted(rest)

    def _text(self) -> str:
        """With just enough types that no clause matches it, when Twelf reads it again."""
        signature = self._signature
        for detail in Detail if not self._unifying(self._heads, self._goal) else [Detail.NONE]:
            text = Printer(signature.writer(), detail, self._outputs).type(self._call)
            with suppress(InputError, NotSimpleError):
                again = signature.read(signature.parsed(text), may_occur=self._may_occur).type
                if not self._unifying(self._heads, self._pattern(opened(again).head)):
                    break
        return text


def _facing(goal: Term, head: Term) -> Iterator[Unknown]:
    """The unknowns of the goal that stand where the head has a constant or a bound variable."""
    goal, head = resolved(goal), resolved(head)
    if not (isinstance(goal, Root) and isinstance(head, Root)):
        x = [Root(Variable("x"))]
        yield from _facing(applied(goal, x), applied(head, x))
    elif goal.head is head.head:
        for pair in zip(goal.arguments, head.arguments, strict=True):
            yield from _facing(*pair)
    elif isinstance(goal.head, Unknown) and not isinstance(head.head, Unknown):
        yield goal.head
