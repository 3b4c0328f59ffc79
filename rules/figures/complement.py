"""Figure 7: Ψ ⊢ Not(M) ⇒ N : A, for a simple linear pattern M.

`beyond/labelled.py` adds the rules for binders that are labelled 1 or 0.
"""

from strictum.calculus.syntax.statements import Form
from strictum.calculus.syntax.terms import Argument, Flex, Lam
from strictum.calculus.syntax.types import ONE, ZERO, Arrow, U
from strictum.relational.language.lists import Cons, each
from strictum.relational.tables import Judgment, Kind, Rule, Σ
from strictum.rules.metavariables import (
    FRESH, Φ1, A, As, B, Bs, E, M, Ms, N, Ns, Zs, Φ, Ψ, a, g, h, k, k1, x,
)
from strictum.rules.notation import different, ending, extend, fresh, head, spine
from strictum.rules.simple import general, unrestricted

complement = Judgment("complement", Form.COMPLEMENT.value, modes=["++-+"], needs=[0, 3])

not_label = Judgment("Not on labels", "Not({}) = {}", ["+-"], [], Kind.PROVISO)
not_i = Judgment("Notᵢ", "{} ⊢ Notᵢ({}) = {}", ["++-"], [0], Kind.PROVISO)
not_at_one = Judgment("Not at one argument", "{} ⊢ Not({}) ⇒ {} : {} at one i, Z elsewhere",
                      ["++-+"], [0, 3], Kind.ELLIPSIS)
all_general = each(general)

complement.define(
    Rule("NotFlxⁱ",
         not_i(Ψ, Φ, Φ1),
         # ───────────────────────────────────────────────────
         conclusion=complement(Ψ, Flex(E, Φ), Flex(FRESH, Φ1), a)),

    Rule("NotLam",
         fresh(x, Ψ),   complement(extend(Ψ, x, A), M, N, B),
         # ────────────────────────────────────────────────────────────────────────
         conclusion=complement(Ψ, Lam(x, U, A, M), Lam(x, U, A, N), Arrow(A, U, B))),

    Rule("NotApp₁",
         head(Σ, Ψ, g, Bs, a),   different(h, g),   all_general(Ψ, Zs, Bs),
         # ───────────────────────────────────────────────────────────────
         conclusion=complement(Ψ, spine(h, Ms), spine(g, Zs), a)),

    Rule("NotApp₂ⁱ",
         head(Σ, Ψ, h, As, a),   not_at_one(Ψ, Ms, Ns, As),
         # ───────────────────────────────────────────────────
         conclusion=complement(Ψ, spine(h, Ms), spine(h, Ns), a)),
)

# The choice of i in NotApp₂ⁱ: it is the first argument, or a later one.
not_at_one.define(
    Rule("i = 1", all_general(Ψ, Ns, As), complement(Ψ, M, N, A),
         conclusion=not_at_one(Ψ, Cons(M, Ms), Cons(N, Ns), Cons(A, As))),
    Rule("i > 1", general(Ψ, N, A), not_at_one(Ψ, Ms, Ns, As),
         conclusion=not_at_one(Ψ, Cons(M, Ms), Cons(N, Ns), Cons(A, As))),
)

# Notᵢ flips one determined label and makes all the others u.
not_i.define(
    Rule("i < n", not_i(Ψ, Φ, Φ1),
         conclusion=not_i(ending(Ψ, x), Argument(Φ, x, k), Argument(Φ1, x, U))),
    Rule("i = n", not_label(k, k1), unrestricted(Ψ, Φ1),
         conclusion=not_i(ending(Ψ, x), Argument(Φ, x, k), Argument(Φ1, x, k1))),
)

not_label.define(
    Rule("1", conclusion=not_label(ONE, ZERO)),
    Rule("0", conclusion=not_label(ZERO, ONE)),
)
