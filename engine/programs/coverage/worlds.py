"""A finite context that stands for all the worlds of a predicate. See docs/coverage.md."""

from __future__ import annotations

from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass

from strictum.core.graphs import reachable
from strictum.core.nodes import Node, parts
from strictum.functional.checking import Hypotheses
from strictum.functional.inhabitation import Inhabitation
from strictum.programs.model import Block, Clause, Predicate
from strictum.programs.terms import rebuilt, unused_name, with_terms
from strictum.syntax.patterns import occurrences
from strictum.syntax.signatures import Signature
from strictum.syntax.terms import Parameter
from strictum.syntax.types import Atom, Type, U, uncurry


@dataclass(frozen=True)
class Copy:
    """One instance of a block: its parameters, and its hypotheses about the predicate."""

    block: Block
    parameters: dict[Parameter, Type]
    hypotheses: list[Clause]


def _atoms(types: Iterable[Type]) -> list[Atom]:
    return [part for part in parts(tuple(types)) if isinstance(part, Atom)]


def is_inhabited(signature: Signature, type_: Type, scope: Iterable[Type] = ()) -> bool:
    domains, target = uncurry(type_)
    types = enumerate([*scope, *domains])
    hypotheses: Hypotheses = ((Parameter(str(at)), U, A) for at, A in types)
    return Inhabitation(signature).smallest(hypotheses, target) is not None


def possible_blocks(signature: Signature, world: Sequence[Block]) -> list[Block]:
    """A block needs values for its `some` variables, which other blocks may supply."""
    possible: list[Block] = []
    while True:
        scope = [A for block in possible for A in block.parameters.values()]
        grown = [
            b for b in world if all(is_inhabited(signature, A, scope) for A in b.some.values())
        ]
        if len(grown) == len(possible):
            return possible
        possible = grown


def copies(
    signature: Signature,
    predicate: Predicate,
    inputs: Sequence[int],
    at_least: int,
    names: Set[str],
) -> list[Copy]:
    """Enough copies of each block, less the parameters that cannot occur in an input."""
    blocks = possible_blocks(signature, predicate.world)
    declared = [pair for block in blocks for pair in block.parameters.items()]
    relevant = reachable(
        _atoms(predicate.types[at] for at in inputs),
        lambda atom: _atoms(A for _, domains in signature.heads(atom, declared) for A in domains),
    )
    taken, result = set(names if blocks else ()), []
    for block in blocks:
        own = {x: A for x, A in block.parameters.items() if uncurry(A)[1] in relevant}
        hypotheses = [h for h in block.hypotheses if h.head.predicate == predicate.name]
        # Each place where a hypothesis wants its own parameter may hold one of another copy.
        places = [x for h in hypotheses for at in inputs for x in occurrences(h.head.arguments[at])]
        for _ in range(max(at_least, sum(x in own for x in places)) if own else 0):
            renamed: dict[Node, Parameter] = {}
            for parameter in own:
                renamed[parameter] = Parameter(unused_name(parameter.name, taken))
                taken.add(renamed[parameter].name)
            result.append(
                Copy(block, {renamed[x]: A for x, A in own.items()}, _renamed(hypotheses, renamed))
            )
    return result


def _renamed(clauses: list[Clause], names: dict[Node, Parameter]) -> list[Clause]:
    return [with_terms(c, lambda term: rebuilt(term, lambda t: names.get(t, t))) for c in clauses]
