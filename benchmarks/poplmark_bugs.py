"""Eight bugs for the manual's F<: with records and patterns."""

import runpy
from pathlib import Path
from types import SimpleNamespace

from cons import cons
from kanren import eq

from strictum import Rule, metas, vary
from strictum.semantics import bind, member, substitute

EXAMPLE = Path(__file__).parent.parent / "docs" / "examples" / "poplmark.py"
F = SimpleNamespace(**runpy.run_path(str(EXAMPLE)))

Γ, X, Y, S, S1, S2, T, T1, T2, t, l, p, v = metas("Γ X Y S S₁ S₂ T T₁ T₂ t l p v")  # noqa: E741
li, Ti, Ui, kj, Sj, vj, pi = metas("lᵢ Tᵢ Uᵢ kⱼ Sⱼ vⱼ pᵢ")
sub, of, match = F.sub, F.of, F.match


def _sa_all(bounds, below):
    """With the premise on the two bounds, and the bound that the bodies are compared under."""
    conclusion = sub(Γ, F.All(X, S1, S2), F.All(X, T1, T2))
    return Rule("SA-All", bounds, sub(bind(Γ, X, F.Below(below)), S2, T2), conclusion=conclusion)


def _in_reverse():
    """The values for the first field of a pattern come last, and its variables stay first."""
    record, rest = metas("r ps")
    xi, vi, yj, wj, zk, uk = metas("xᵢ vᵢ yⱼ wⱼ zₖ uₖ")
    return Rule(
        "M-Rcd",
        member(F.Field(l, v), record),
        match(p, v, (F.To(xi, vi), ...)),
        match(F.PRcd(rest), F.Rec(record), (F.To(yj, wj), ...)),
        eq((zk, ...), (xi, ..., yj, ...)),
        eq((uk, ...), (wj, ..., vi, ...)),
        conclusion=match(F.PRcd(cons(F.Part(l, p), rest)), F.Rec(record), (F.To(zk, uk), ...)),
    )


_fields = (F.Has(kj, Sj), ...)
BUGS = {
    "covariant arrow": Rule(
        "SA-Arrow", sub(Γ, S1, T1), sub(Γ, S2, T2), conclusion=sub(Γ, F.Fun(S1, S2), F.Fun(T1, T2))
    ),
    "covariant bound": _sa_all(sub(Γ, S1, T1), T1),
    "body under the wrong bound": _sa_all(sub(Γ, T1, S1), S1),
    "bound unchecked": Rule(
        "T-TApp", of(Γ, t, F.All(X, T1, T2)), conclusion=of(Γ, F.TApp(t, S), substitute(S, X, T2))
    ),
    "no depth check": Rule(
        "SA-Rcd",
        member(F.Has(li, Ui), _fields),
        ...,
        conclusion=sub(Γ, F.Rcd(_fields), F.Rcd((F.Has(li, Ti), ...))),
    ),
    "match in reverse": _in_reverse(),
    "any two type variables": Rule("SA-Refl-TVar", conclusion=sub(Γ, F.TVar(X), F.TVar(Y))),
    "bound substituted": Rule(
        "E-TappTabs", conclusion=F.reduces(F.TApp(F.TAbs(X, S, t), T), substitute(S, X, t))
    ),
}

# The same bugs in peers/poplmark.rkt: a piece of its text, and what takes the place of that.
_M_RCD = """[(matches (fields (l p) ...) (rec any ...) ((x v_1) ... ...))
   (field (any ...) l v) ... (matches p v ((x v_1) ...)) ... "M-Rcd"]"""
_IN_REVERSE = """[(matches (fields) (rec any ...) ())]
  [(matches (fields (l p) any_p ...) (rec any ...) ((x_3 v_3) ...))
   (field (any ...) l v) (matches p v ((x_1 v_1) ...))
   (matches (fields any_p ...) (rec any ...) ((x_2 v_2) ...))
   (where ((x_3 ..._n) (v_3 ..._n)) ((x_1 ... x_2 ...) (v_2 ... v_1 ...)))]"""
IN_REDEX = {
    "covariant arrow": ("(sub Γ T_1 S_1)", "(sub Γ S_1 T_1)"),
    "covariant bound": ("(sub (b ...) T_1 S_1)", "(sub (b ...) S_1 T_1)"),
    "body under the wrong bound": ("(sub (b ... (X T_1))", "(sub (b ... (X S_1))"),
    "bound unchecked": ('(sub Γ S T_1) "T-TApp"', '"T-TApp"'),
    "no depth check": ("(sub Γ U T) ...", ""),
    "match in reverse": (_M_RCD, _IN_REVERSE),
    "any two type variables": ("(sub Γ X X)", "(sub Γ X_1 X_2)"),
    "bound substituted": ("(substitute t X T_2)", "(substitute t X T_1)"),
}


def broken_by(name):
    return "transitivity" if name == "body under the wrong bound" else "preservation"


def with_bug(name):
    """The conjecture that this bug breaks, over the rules with the bug."""
    empty = Rule("M-Empty", conclusion=match(F.PRcd(()), F.Rec(t), ()))
    varied = vary(F.rules, replace=BUGS[name], add=([empty] if name == "match in reverse" else []))
    tables = (varied[each.name] for each in (sub, of, F.value, F.step))
    return next(theorem for theorem in F.theorems(*tables) if theorem.name == broken_by(name))
