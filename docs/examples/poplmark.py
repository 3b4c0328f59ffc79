"""F<: with records and patterns, from the POPLmark challenge (Aydemir et al., TPHOLs 2005)."""

from kanren import lall, lany
from strictum import Judgment, Node, Rule, metas
from strictum.semantics import EMPTY, HOLE, bind, distinct, join, lookup, member, substitute, within

class Ty(Node, letter="T"): ...
class TVar(Ty, variable=True, notation="{}", letter="X"): name: str
class Top(Ty, notation="Top"): ...
class Fun(Ty, notation="{} → {}", precedence=1, associativity="right"): domain: Ty; codomain: Ty
class All(Ty, notation="∀{}<:{}. {}", binds={"X": "body"}, latex=r"\forall#1{<:}#2.\ #3"):
    X: TVar; bound: Ty; body: Ty
class Has(Node, notation="{}:{}", precedence=-1): l: str; type: Ty
class Rcd(Ty, notation="{{{}}}"): items: tuple[Has, ...]

class Tm(Node, letter="t"): ...
class Pat(Node, letter="p"): ...
class Var(Tm, variable=True, notation="{}", letter="x"): name: str
class Abs(Tm, notation="λ{}:{}. {}", binds={"x": "body"}): x: Var; type: Ty; body: Tm
class App(Tm, notation="{} {}", precedence=8, associativity="left"): function: Tm; argument: Tm
class TAbs(Tm, notation="λ{}<:{}. {}", binds={"X": "body"}, latex=r"\lambda#1{<:}#2.\ #3"):
    X: TVar; bound: Ty; body: Tm
class TApp(Tm, notation="{} [{}]", precedence=8): function: Tm; argument: Ty
class Field(Node, notation="{}={}", precedence=-1): l: str; term: Tm
class Rec(Tm, notation="{{{}}}"): items: tuple[Field, ...]
class Proj(Tm, notation="{}.{}", precedence=9, associativity="left"): record: Tm; l: str
class Let(Tm, notation="let {} = {} in {}", binds={"p": "body"}): p: Pat; term: Tm; body: Tm
class PVar(Pat, notation="{}:{}", precedence=-0.5): x: Var; type: Ty
class Part(Node, notation="{}={}", precedence=-1): l: str; pattern: Pat
class PRcd(Pat, notation="{{{}}}"): items: tuple[Part, ...]

class Below(Node, notation="<:{}", entry=True, precedence=-1, latex="{<:}#1"): bound: Ty
class To(Node, notation="{} ↦ {}", precedence=-1): x: Var; value: Tm

Γ, Δ, X, x, p, l, t, t1, t2, v = metas("Γ Δ X x p l t t₁ t₂ v")
S, S1, S2, T, T1, T2, U, P, Q = metas("S S₁ S₂ T T₁ T₂ U P Q")
li, pi, ti, vi, xi, Ti, Ui, Δi, σi, kj, uj, wj, Sj = metas("lᵢ pᵢ tᵢ vᵢ xᵢ Tᵢ Uᵢ Δᵢ σᵢ kⱼ uⱼ wⱼ Sⱼ")

sub = Judgment("subtyping", "{} ⊢ {} <: {}", ["+++"])
sub.define(
    Rule("SA-Top", conclusion=sub(Γ, S, Top())),
    Rule("SA-Refl-TVar", conclusion=sub(Γ, TVar(X), TVar(X))),
    Rule("SA-Trans-TVar", lookup(Γ, TVar(X), Below(U)), sub(Γ, U, T),
         conclusion=sub(Γ, TVar(X), T)),
    Rule("SA-Arrow", sub(Γ, T1, S1), sub(Γ, S2, T2), conclusion=sub(Γ, Fun(S1, S2), Fun(T1, T2))),
    Rule("SA-All", sub(Γ, T1, S1), sub(bind(Γ, X, Below(T1)), S2, T2),
         conclusion=sub(Γ, All(X, S1, S2), All(X, T1, T2))),
    Rule("SA-Rcd", member(Has(li, Ui), (Has(kj, Sj), ...)), ..., sub(Γ, Ui, Ti), ...,
         conclusion=sub(Γ, Rcd((Has(kj, Sj), ...)), Rcd((Has(li, Ti), ...)))))

pat = Judgment("pattern typing", "⊢ {} : {} ⇒ {}", ["+--"])
pat.define(
    Rule("P-Var", conclusion=pat(PVar(x, T), T, bind(EMPTY, x, T))),
    Rule("P-Rcd", pat(pi, Ti, Δi), ..., distinct((li, ...)),
         conclusion=pat(PRcd((Part(li, pi), ...)), Rcd((Has(li, Ti), ...)), join(Δi, ...))))

# Subsumption stands where it is needed: at an argument, and to get from a variable to its bound.
of = Judgment("typing", "{} ⊢ {} : {}", ["++-"])
of.define(
    Rule("T-Var", lookup(Γ, Var(x), T), conclusion=of(Γ, Var(x), T)),
    Rule("T-Abs", of(bind(Γ, x, T1), t, T2), conclusion=of(Γ, Abs(x, T1, t), Fun(T1, T2))),
    Rule("T-App", of(Γ, t1, Fun(T1, T2)), of(Γ, t2, S), sub(Γ, S, T1),
         conclusion=of(Γ, App(t1, t2), T2)),
    Rule("T-TAbs", of(bind(Γ, X, Below(T1)), t, T2),
         conclusion=of(Γ, TAbs(X, T1, t), All(X, T1, T2))),
    Rule("T-TApp", of(Γ, t, All(X, T1, T2)), sub(Γ, S, T1),
         conclusion=of(Γ, TApp(t, S), substitute(S, X, T2))),
    Rule("T-Sub", of(Γ, t, TVar(X)), lookup(Γ, TVar(X), Below(T)), conclusion=of(Γ, t, T)),
    Rule("T-Rcd", of(Γ, ti, Ti), ..., distinct((li, ...)),
         conclusion=of(Γ, Rec((Field(li, ti), ...)), Rcd((Has(li, Ti), ...)))),
    Rule("T-Proj", of(Γ, t, Rcd((Has(li, Ti), ..., Has(l, T), Has(kj, Sj), ...))),
         conclusion=of(Γ, Proj(t, l), T)),
    Rule("T-Let", of(Γ, t1, S), pat(p, T1, Δ), sub(Γ, S, T1), of(join(Γ, Δ), t2, T2),
         conclusion=of(Γ, Let(p, t1, t2), T2)))

value = Judgment("value", "{} value", ["+"])
value.define(
    Rule("V-Abs", conclusion=value(Abs(x, T, t))), Rule("V-TAbs", conclusion=value(TAbs(X, T, t))),
    Rule("V-Rcd", value(vi), ..., conclusion=value(Rec((Field(li, vi), ...)))))

match = Judgment("matching", "match({}, {}) = [{:list}]", ["++-"])
match.define(
    Rule("M-Var", conclusion=match(PVar(x, T), v, (To(x, v),))),
    Rule("M-Rcd", member(Field(li, vi), (Field(kj, wj), ...)), ..., match(pi, vi, σi), ...,
         conclusion=match(PRcd((Part(li, pi), ...)), Rec((Field(kj, wj), ...)), join((), σi, ...))))

record = Rec((Field(li, vi), ..., Field(l, v), Field(kj, wj), ...))
reduces = Judgment("reduction", "{} ⟶ {}", ["+-"])
reduces.define(
    Rule("E-AppAbs", value(v), conclusion=reduces(App(Abs(x, T, t), v), substitute(v, x, t))),
    Rule("E-TappTabs", conclusion=reduces(TApp(TAbs(X, T1, t), T2), substitute(T2, X, t))),
    Rule("E-ProjRcd", value(record), conclusion=reduces(Proj(record, l), v)),
    Rule("E-LetV", value(v), match(p, v, (To(xi, vi), ...)),
         conclusion=reduces(Let(p, v, t), substitute((vi, ...), (xi, ...), t))))
step = within(reduces, App(HOLE, t), (App(v, HOLE), value(v)), TApp(HOLE, T), Proj(HOLE, l),
              (Rec((Field(li, vi), ..., Field(l, HOLE), Field(kj, uj), ...)), value(vi), ...),
              Let(p, HOLE, t))

def theorems(sub, of, value, step):
    wide, narrow = (join(bind(EMPTY, TVar("X"), Below(bound)), Δ) for bound in (Q, P))
    return [
        Rule("transitivity", sub(EMPTY, S, Q), sub(EMPTY, Q, T), conclusion=sub(EMPTY, S, T)),
        Rule("narrowing", sub(wide, S, T), sub(EMPTY, P, Q), conclusion=sub(narrow, S, T)),
        Rule("preservation", of(EMPTY, t1, T), step(t1, t2),
             conclusion=lall(of(EMPTY, t2, S), sub(EMPTY, S, T))),
        Rule("progress", of(EMPTY, t1, T), conclusion=lany(value(t1), step(t1, t2)))]

rules, conjectures = [sub, pat, of, value, match, reduces, step], theorems(sub, of, value, step)
