"""Booleans, functions and let. Run it to see the tables run backwards, and preservation tested."""

from kanren import run, var

from strictum import Judgment, Node, Rule, falsify, metas
from strictum.semantics import EMPTY, bind, lookup, substitute

class Ty(Node): ...
class Bool(Ty, notation="Bool"): ...
class Fun(Ty, notation="{} → {}", associativity="right"):
    domain: Ty
    codomain: Ty

class Tm(Node): ...
class Lit(Tm, notation="{}"):
    value: bool
class Var(Tm, variable=True, notation="{}"):
    name: str
class Abs(Tm, notation="λ{}:{}. {}", binds={"x": "body"}):
    x: Var
    type: Ty
    body: Tm
class Call(Tm, notation="{} {}", precedence=9, associativity="left"):
    function: Tm
    argument: Tm
class If(Tm, notation="if {} then {} else {}"):
    test: Tm
    then: Tm
    otherwise: Tm
class Let(Tm, notation="let {} = {} in {}", binds={"x": "body"}):
    x: Var
    value: Tm
    body: Tm

Γ, x, b, A, B, L, M, N, L1, M1, N1, V = metas("Γ x b A B L M N L′ M′ N′ V")

of = Judgment("has type", "{} ⊢ {} : {}", ["++-"])
of.define(
    Rule("literal", conclusion=of(Γ, Lit(b), Bool())),
    Rule("var", lookup(Γ, x, A), conclusion=of(Γ, x, A)),
    Rule("abs", of(bind(Γ, x, A), M, B), conclusion=of(Γ, Abs(x, A, M), Fun(A, B))),
    Rule("call", of(Γ, M, Fun(A, B)), of(Γ, N, A), conclusion=of(Γ, Call(M, N), B)),
    Rule("if", of(Γ, L, Bool()), of(Γ, M, A), of(Γ, N, A), conclusion=of(Γ, If(L, M, N), A)),
    Rule("let", of(Γ, M, A), of(bind(Γ, x, A), N, B), conclusion=of(Γ, Let(x, M, N), B)),
)

value = Judgment("value", "{} value", ["+"])
value.define(Rule("literal", conclusion=value(Lit(b))), Rule("λ", conclusion=value(Abs(x, A, M))))

step = Judgment("step", "{} ⟶ {}", ["+-"])
step.define(
    Rule("β", value(V), conclusion=step(Call(Abs(x, A, M), V), substitute(V, x, M))),
    Rule("function", step(M, M1), conclusion=step(Call(M, N), Call(M1, N))),
    Rule("argument", value(V), step(N, N1), conclusion=step(Call(V, N), Call(V, N1))),
    Rule("then", conclusion=step(If(Lit(True), M, N), M)),
    Rule("else", conclusion=step(If(Lit(False), M, N), N)),
    Rule("test", step(L, L1), conclusion=step(If(L, M, N), If(L1, M, N))),
    Rule("let", value(V), conclusion=step(Let(x, V, M), substitute(V, x, M))),
    Rule("bound", step(M, M1), conclusion=step(Let(x, M, N), Let(x, M1, N))),
)

rules = [of, step]
conjectures = [Rule("preservation", of(EMPTY, M, A), step(M, N), conclusion=of(EMPTY, N, A))]

if __name__ == "__main__":
    q = var()
    print("of type Bool → Bool:", *run(3, q, of(EMPTY, q, Fun(Bool(), Bool()))), sep="\n  ")
    print("steps to False:", *run(1, q, of(EMPTY, q, Bool()), step(q, Lit(False))))
    print("preservation:", falsify(None, *conjectures, tests=100).verdict)
