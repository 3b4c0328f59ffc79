"""Facts about the figures that let the driver skip hopeless branches.

None is needed to read the figures. `Solver(lemmas=False)` switches them off, and
the tests check that this changes no derivation.
"""

from collections.abc import Iterable
from typing import Any
from weakref import WeakKeyDictionary

from strictum.core.recursion import Recursive, run
from strictum.relational.rules import Condition, Lemma, Values
from strictum.rules import guides as guides
from strictum.rules.canonical import atomic
from strictum.rules.conversion import to_atomic, to_canonical, whr
from strictum.rules.metavariables import ΔM, ΔN, M, N
from strictum.rules.notation import join
from strictum.rules.typing import typing
from strictum.syntax.contexts import EMPTY, Context, Roster, subsets
from strictum.syntax.terms import App, Argument, Const, Flex, Lam, NoArguments, Term, Variable
from strictum.syntax.types import ZERO, U

_ANY_VARIABLE = -1

# For each term, the roster it was last seen with, and its answer there.
_known: WeakKeyDictionary[Any, tuple[Roster, int]] = WeakKeyDictionary()


def _exposed(term: Term, roster: Roster) -> int:
    """The variables that may occur outside every argument labelled u or 0."""
    known = _known.get(term) if isinstance(term, App) else None
    return known[1] if known and known[0] is roster else run(_find_exposed(term, roster))


def _find_exposed(term: Any, roster: Roster) -> Recursive[int]:
    if isinstance(term, Variable | Const | NoArguments):
        return roster.bit(term)
    if not isinstance(term, App | Argument | Lam | Flex):
        return _ANY_VARIABLE
    known: tuple[Roster, int] | None = _known.get(term)
    if known and known[0] is roster:
        return known[1]
    if isinstance(term, App | Argument):
        left, right, label = term.fields
        bits = yield _find_exposed(left, roster)
        if label not in (U, ZERO):
            bits |= yield _find_exposed(right, roster)
    else:
        bits = yield _find_exposed(term.fields[-1], roster)
    _known[term] = (roster, bits)
    return int(bits)


def _promising_splits(strict: Context, function: Term, argument: Term) -> Iterable[Values]:
    if strict is EMPTY:
        return [(EMPTY, EMPTY)]
    bits = strict.bits
    left, right = bits & _exposed(function, strict.roster), bits & _exposed(argument, strict.roster)
    if left | right != bits:
        return []
    if not left & right:
        return [(strict.select(left), strict.select(right))]
    return (
        (strict.select(~right | both), strict.select(right & ~both))
        for both in subsets(left & right)
    )


promising_split = Condition("{0} splits between {1} and {2}", {"+??--": _promising_splits})

STRICT_OCCURRENCE = Lemma(
    # By induction: only Id¹ removes a variable from Δ, and →ᵘE and →⁰E keep Δ on the left.
    "a strict variable occurs on the side it is sent to, outside all u and 0 arguments",
    promising_split(join(ΔM, ΔN), M, N, ΔM, ΔN),
    rules=["→¹E", "c→¹E"],
)

# Uniqueness of typing (Theorem 3.1): after one type, there is no other to look for.
typing.assume(STRICT_OCCURRENCE, one_answer=True)
atomic.assume(STRICT_OCCURRENCE, one_answer=True)

# Conversion is deterministic: an atomic term has no weak head redex.
to_canonical.assume(one_answer=True)
to_atomic.assume(one_answer=True)
whr.assume(one_answer=True)
