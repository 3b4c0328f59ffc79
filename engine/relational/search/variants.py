"""Call variants: the keys of subgoals that have unknowns, and what such subgoals hold.

Unknowns are numbered, so goals that differ only in their names are one subgoal. Each
has a *weight*: how often it occurs in the answer to the whole query, or `None` if it
does not. Binding it to a value of size n makes that answer larger by n times its
weight. That is the *cost* of a proof, and the agenda goes by it.

An unknown that nothing but this goal will look at is *erased*: answers leave it
out, and its value is read off the proofs. So `⊢ ?M ⇑ exp` has a single answer, whose
proofs are a grammar of the closed terms.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, TypeAlias, cast

from strictum.core.bindings import numbered, rename, template, unknown
from strictum.core.names import Fresh
from strictum.core.nodes import Hole
from strictum.relational.language.clauses import Premise
from strictum.relational.language.flow import AtRisk
from strictum.relational.language.rules import Values
from strictum.relational.search.forest import Answer, Proof, Subgoal

Weights: TypeAlias = tuple[int | None, ...]

_OFTEN = 8


class Asker(Protocol):
    """The options of a call.

    `lemmas` prune the search, and with `whole` no step may be left waiting.
    """

    @property
    def lemmas(self) -> bool: ...

    @property
    def whole(self) -> bool: ...

    @property
    def at_risk(self) -> AtRisk: ...


class Variant(NamedTuple):
    """The key of a subgoal with unknowns.

    `weights` has an entry for each unknown of the `arguments`. `erased` has the numbers of those
    that are erased.
    """

    call: Asker
    arguments: Values
    weights: Weights
    erased: tuple[int, ...]

    @property
    def kept(self) -> tuple[Hole, ...]:
        return tuple([unknown(at) for at in range(len(self.weights)) if at not in self.erased])


def variant_of(subgoal: Subgoal) -> Variant:
    return cast("Variant", subgoal.key)


@dataclass(frozen=True, slots=True)
class OpenResult:
    """The `values` of a variant's kept unknowns, provided that the `waiting` goals hold.

    It numbers its own unknowns, and `weights` has an entry for each. Some of them may occur only in
    the erased values. `cost` is that of the cheapest proof. `names` are the names that its rules
    made up, and their keys are among its unknowns.
    """

    values: Values
    weights: Weights
    waiting: tuple[Premise, ...]
    cost: int = field(compare=False)
    names: Sequence[Fresh] = field(compare=False, default=())


class Use(NamedTuple):
    """A premise of a proof, in the variables of that proof.

    The premise gives values to the `erased` variables. `links` has what each unknown of its answer
    became.
    """

    position: int
    answer: Answer
    erased: Values
    links: Values


@dataclass(slots=True, eq=False)
class OpenProof(Proof):
    """A proof for a variant. Its `cost` leaves out the cost of its premises.

    `values` are the values of the variant's erased unknowns. Each variable in them is either erased
    in one of the `uses`, or among the `unknowns` of the answer. `names` maps each name that the
    rule made up to the unknown that stands for its key in the answer.
    """

    cost: int
    uses: tuple[Use, ...]
    values: Values
    unknowns: Values
    names: Mapping[Fresh, Hole]
    filled: Callable[..., Values] | None = None
    readings: int = 0

    def read_off(self, parts: Sequence[Values]) -> Values:
        """The erased values, given those of each premise.

        After a few calls, it compiles `filled`.
        """
        self.readings += 1
        if self.readings == _OFTEN and not (self.unknowns or any(use.links for use in self.uses)):
            self.filled = template(self.values, [use.erased for use in self.uses])
        values = numbered(self.unknowns)
        # Last first, since an unknown that one premise leaves open may be erased in a later one.
        for at in range(len(parts) - 1, -1, -1):
            use, part = self.uses[at], parts[at]
            if use.links and part:
                links = rename(use.links, values)
                part = rename(part, {unknown(number): v for number, v in enumerate(links)})
            values.update(zip(use.erased, part, strict=False))
        return rename(self.values, values)  # type: ignore[no-any-return]
