"""The provisos of ∩FRᶜ and ∩FRʸ (section 7): how Φ is shared out into Φ₁, …, Φₙ.

Each has one rule for each of the paper's `LINES`, and goes through Φ for their ∀x.
The list A₁, …, Aₙ only gives n.
"""

from strictum.calculus.syntax.terms import NO_ARGUMENTS, Argument
from strictum.calculus.syntax.types import ONE, ZERO, U
from strictum.relational.language.lists import NIL, Cons
from strictum.relational.tables import Judgment, Kind, Rule
from strictum.rules.metavariables import A, As, Φ, Φs, Φs1, k, x, y
from strictum.rules.notation import different

proviso_c = Judgment("proviso of FRᶜ", "{0} ≺ {2}", ["++-"], [1], Kind.PROVISO)
proviso_y = Judgment("proviso of FRʸ", "{1} ≺ {3} under {0}", ["+++-"], [0, 2], Kind.PROVISO)

in_all = Judgment("for all i", "{3} = {2}, {0}:{1} for all i", ["+++-"], [], Kind.PROVISO)
in_one = Judgment("for one i", "{2} = {1}, {0}:1 for one i, else u", ["++-"], [], Kind.PROVISO)
all_empty = Judgment("all empty", "{1} = · for all i", ["+-"], [0], Kind.PROVISO)

LINES: dict[object, tuple[str, ...]] = {
    proviso_c: ("∀x. Φ(x) = 0 ⊃ ∀i. Φᵢ(x) = 0",
                "∀x. Φ(x) = u ⊃ ∀i. Φᵢ(x) = u",
                "∀x. Φ(x) = 1 ⊃ ∃i. Φᵢ(x) = 1 ∧ ∀j. j ≠ i ⊃ Φⱼ(x) = u"),

    proviso_y: ("∀x. Φ(x) = 0 ⊃ x ≠ y ∧ ∀i. Φᵢ(x) = 0",
                "∀x. Φ(x) = u ⊃ ∀i. Φᵢ(x) = u",
                "∀x. x ≠ y ∧ Φ(x) = 1 ⊃ ∃i. Φᵢ(x) = 1 ∧ ∀j. j ≠ i ⊃ Φⱼ(x) = u",
                "Φ(y) = 1 ⊃ ∀i. Φᵢ(y) = u"),
}

proviso_c.define(
    Rule("·", all_empty(As, Φs),
         conclusion=proviso_c(NO_ARGUMENTS, As, Φs)),

    Rule("Φ(x) = 0", proviso_c(Φ, As, Φs), in_all(x, ZERO, Φs, Φs1),
         conclusion=proviso_c(Argument(Φ, x, ZERO), As, Φs1)),

    Rule("Φ(x) = u", proviso_c(Φ, As, Φs), in_all(x, U, Φs, Φs1),
         conclusion=proviso_c(Argument(Φ, x, U), As, Φs1)),

    Rule("Φ(x) = 1", proviso_c(Φ, As, Φs), in_one(x, Φs, Φs1),
         conclusion=proviso_c(Argument(Φ, x, ONE), As, Φs1)),
)

proviso_y.define(
    Rule("·", all_empty(As, Φs),
         conclusion=proviso_y(y, NO_ARGUMENTS, As, Φs)),

    # Erratum 1: the paper lacks x ≠ y here, and so lets a vacuous variable be the head.
    Rule("Φ(x) = 0", different(x, y), proviso_y(y, Φ, As, Φs), in_all(x, ZERO, Φs, Φs1),
         conclusion=proviso_y(y, Argument(Φ, x, ZERO), As, Φs1)),

    Rule("Φ(x) = u", proviso_y(y, Φ, As, Φs), in_all(x, U, Φs, Φs1),
         conclusion=proviso_y(y, Argument(Φ, x, U), As, Φs1)),

    Rule("Φ(x) = 1", different(x, y), proviso_y(y, Φ, As, Φs), in_one(x, Φs, Φs1),
         conclusion=proviso_y(y, Argument(Φ, x, ONE), As, Φs1)),

    Rule("Φ(y) = 1", proviso_y(y, Φ, As, Φs), in_all(y, U, Φs, Φs1),
         conclusion=proviso_y(y, Argument(Φ, y, ONE), As, Φs1)),
)

# ∀i. Φᵢ(x) = k
in_all.define(
    Rule("n = 0", conclusion=in_all(x, k, NIL, NIL)),
    Rule("n > 0", in_all(x, k, Φs, Φs1),
         conclusion=in_all(x, k, Cons(Φ, Φs), Cons(Argument(Φ, x, k), Φs1))),
)

# ∃i. Φᵢ(x) = 1 ∧ ∀j. j ≠ i ⊃ Φⱼ(x) = u
in_one.define(
    Rule("i = 1", in_all(x, U, Φs, Φs1),
         conclusion=in_one(x, Cons(Φ, Φs), Cons(Argument(Φ, x, ONE), Φs1))),
    Rule("i > 1", in_one(x, Φs, Φs1),
         conclusion=in_one(x, Cons(Φ, Φs), Cons(Argument(Φ, x, U), Φs1))),
)

all_empty.define(
    Rule("n = 0", conclusion=all_empty(NIL, NIL)),
    Rule("n > 0", all_empty(As, Φs), conclusion=all_empty(Cons(A, As), Cons(NO_ARGUMENTS, Φs))),
)
