"""Facts about the figures that let the driver skip hopeless branches.

None is needed to read the figures. `Query(lemmas=False)` switches them off, and
the tests check that this changes no derivation.
"""

from collections.abc import Iterable
from functools import partial
from weakref import ref

from strictum.calculus.syntax.contexts import EMPTY, Context, Roster, subsets
from strictum.calculus.syntax.terms import (
    App, Argument, Bound, Const, Flex, Lam, NoArguments, Parameter, Term,
)
from strictum.calculus.syntax.types import ZERO, U
from strictum.core.recursion import Recursive, run
from strictum.relational.language.rules import Values
from strictum.relational.tables import Condition, Lemma
from strictum.rules.figures.canonical import atomic
from strictum.rules.figures.complement import all_general
from strictum.rules.figures.conversion import to_atomic, to_canonical, whr
from strictum.rules.figures.intersection import all_expanded, meet, meet_label
from strictum.rules.figures.provisos import all_empty, in_all
from strictum.rules.figures.typing import typing
from strictum.rules.metavariables import ΔM, ΔN, M, N
from strictum.rules.notation import join
from strictum.rules.simple import expanded, general, ok, unrestricted
from strictum.rules.speedups import guides as guides

_ANY_VARIABLE = -1
_LEAVES = (Parameter, Bound, Const, NoArguments)

# By the id of each live term: the roster it was last seen with, its answer there, and the
# reference whose callback removes the entry. A WeakKeyDictionary would be a tenth of type checking.
_known: dict[int, tuple[Roster, int, object]] = {}


def _exposed(term: Term, roster: Roster) -> int:
    """The variables that may occur outside every argument labelled u or 0."""
    if (known := _known.get(id(term))) and known[0] is roster:
        return known[1]
    return roster.bit(term) if isinstance(term, _LEAVES) else run(_find_exposed(term, roster))


def _find_exposed(term: object, roster: Roster) -> Recursive[int]:
    if isinstance(term, _LEAVES):
        return roster.bit(term)
    if not isinstance(term, App | Argument | Lam | Flex):
        return _ANY_VARIABLE
    if (known := _known.get(id(term))) and known[0] is roster:
        return known[1]
    if isinstance(term, App | Argument):
        left, right, label = term.fields
        bits = yield _find_exposed(left, roster)
        if label not in (U, ZERO):
            bits |= yield _find_exposed(right, roster)
    else:
        bits = yield _find_exposed(term.fields[-1], roster)
    _known[id(term)] = (roster, bits, ref(term, partial(_known.pop, id(term))))
    return int(bits)


def _promising_splits(strict: Context, function: Term, argument: Term) -> Iterable[Values]:
    if strict is EMPTY:
        return [(EMPTY, EMPTY)]
    bits, roster = strict.bits, strict.roster
    left, right = bits & _exposed(function, roster), bits & _exposed(argument, roster)
    if left | right != bits:
        return []
    if not (left and right):
        return [(strict, EMPTY) if left else (EMPTY, strict)]
    select, shared = strict.select, left & right
    if not shared:
        return [(select(left), select(right))]
    if shared.bit_count() == 1:
        return [(select(left), select(~left)), (select(~right), select(right))]
    return ((select(~right | both), select(right & ~both)) for both in subsets(shared))


promising_split = Condition("{0} splits between {1} and {2}", {"~??--": _promising_splits})

STRICT_OCCURRENCE = Lemma(
    # By induction: only Id¹ removes a variable from Δ, and →ᵘE and →⁰E keep Δ on the left.
    "a strict variable occurs on the side it is sent to, outside all u and 0 arguments",
    promising_split(join(ΔM, ΔN), M, N, ΔM, ΔN),
    rules=["→¹E", "c→¹E"],
    # Conversely, one such occurrence is all that a strict variable needs. So if one of
    # these splits fails, the fault is not the split's, and they all fail.
    decisive=True,
    settles=join(ΔM, ΔN),
)

# Uniqueness of typing (Theorem 3.1): after one type, there is no other to look for.
typing.assume(STRICT_OCCURRENCE, one_answer=True)
atomic.assume(STRICT_OCCURRENCE, one_answer=True)

# Conversion is deterministic: an atomic term has no weak head redex.
to_canonical.assume(one_answer=True)
to_atomic.assume(one_answer=True)
whr.assume(one_answer=True)

# The rules of each of these exclude one another.
for function in (
    ok, unrestricted, expanded, general, all_expanded, all_general, meet, meet_label, in_all,
    all_empty,
):
    function.assume(one_answer=True)
