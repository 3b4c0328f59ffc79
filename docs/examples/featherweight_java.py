"""Featherweight Java, by value, on one class table. Run it to test its theorems, and some bugs.

It is the calculus of Igarashi, Pierce and Wadler (TOPLAS, 2001), without the constructors' text.
"""

from cons import cons
from kanren.constraints import neq

from strictum import Judgment, Node, Operation, Rule, falsify, metas, unless, vary
from strictum.semantics import EMPTY, bind, each, lookup, parse, substitute

class Exp(Node): ...
class Var(Exp, variable=True, notation="{}"):
    name: str
class Field(Exp, notation="{}.{}", precedence=9, associativity="left"):
    receiver: Exp
    name: str
class Invoke(Exp, notation="{}.{}({})", precedence=9, associativity="left"):
    receiver: Exp
    name: str
    arguments: tuple[Exp, ...]
class New(Exp, notation="new {}({})"):
    name: str
    arguments: tuple[Exp, ...]
class Cast(Exp, notation="({}) {}", precedence=1):
    name: str
    operand: Exp

class Method(Node, notation="{name}({types}) : {result} = ({xs}) ↦ {body}", binds={"xs": "body"}):
    name: str
    types: tuple[str, ...]
    result: str
    xs: tuple[Var, ...]
    body: Exp
class Class(Node, notation="class {} extends {} {{{}}} : ({}) {{{}}}"):
    name: str
    parent: str
    names: tuple[str, ...]
    types: tuple[str, ...]
    methods: tuple[Method, ...]

class Hole(Node, notation="[·]"): ...

THIS = Var("this")
Γ, Δ, B, C, D, E, K, d, e, e1, f, g, m, r, r1, u, v, x = metas(
    "Γ Δ B C D E K d e e′ f g m r r′ u v x"
)
Bs, Cs, Ds, Dj, Es, Ks, ds, es, fs, gs, vs, xs = metas("Bᵢ Cᵢ Dᵢ Dⱼ Eᵢ Kⱼ dⱼ eᵢ fᵢ gⱼ vᵢ xᵢ")

declared = Judgment("class table", "{}", ["-"])
declared.define(*(Rule("CT", conclusion=declared(parse(Class, text))) for text in [
    "class A extends Object {} : () {id(A) : A = (x) ↦ x, make() : A = () ↦ new A()}",
    """class B extends A {} : () {
         make() : A = () ↦ new B(),
         twice(A) : A = (x) ↦ this.id(this.id(x))}""",
    """class Pair extends Object {fst, snd} : (A, Object) {
         setfst(A) : Pair = (a) ↦ new Pair(a, this.snd),
         both(A, Object) : Pair = (a, b) ↦ new Pair(a.make(), b)}""",
    "class Triple extends Pair {trd} : (B) {down() : B = () ↦ (B) this.fst}",
]))

joined = Operation("{1}, {2}", {"-++": lambda left, right: [(left + right,)]})

member = Judgment("member", "{} ∈ {}", ["-+"])
member.define(
    Rule("here", conclusion=member(K, cons(K, Ks))),
    Rule("there", member(K, Ks), conclusion=member(K, cons(u, Ks))),
)

extended = Judgment("extension", "{}, {}:{} = {}", ["+++-"])
extended.define(
    Rule("none", conclusion=extended(Γ, (), (), Γ)),
    Rule("more", extended(bind(Γ, x, C), xs, Cs, Δ),
         conclusion=extended(Γ, cons(x, xs), cons(C, Cs), Δ)),
)

subtype = Judgment("subtyping", "{} <: {}", ["+-", "--"])
subtype.define(
    Rule("S-Object", conclusion=subtype("Object", "Object")),
    Rule("S-Refl", declared(Class(C, D, fs, Cs, Ks)), conclusion=subtype(C, C)),
    Rule("S-Extends", declared(Class(C, D, fs, Cs, Ks)), subtype(D, B), conclusion=subtype(C, B)),
)

fields = Judgment("fields", "fields({}) = {}:{}", ["+--", "---"])
fields.define(
    Rule("F-Object", conclusion=fields("Object", (), ())),
    Rule("F-Class", declared(Class(C, D, fs, Cs, Ks)), fields(D, gs, Dj),
         conclusion=fields(C, joined(gs, fs), joined(Dj, Cs))),
)

own = Judgment("own method", "{} declares {}", ["+-", "--"])
own.define(Rule("M-Member", declared(Class(C, D, fs, Cs, Ks)), member(K, Ks), conclusion=own(C, K)))

named = Judgment("method name", "{} has the name {}", ["+-"])
named.define(Rule("M-Name", conclusion=named(Method(m, Bs, B, xs, e), m)))

overrides = Judgment("overriding", "{} has its own {}", ["++"])
overrides.define(Rule("M-Own", own(C, K), named(K, m), conclusion=overrides(C, m)))

method = Judgment("method", "method({}, {}) = {}", ["++-", "---"])
method.define(
    Rule("M-Class", own(C, K), named(K, m), conclusion=method(m, C, K)),
    Rule("M-Super", declared(Class(C, D, fs, Cs, Ks)), method(m, D, K), unless(overrides(C, m)),
         conclusion=method(m, C, K)),
)

of = Judgment("typing", "{} ⊢ {} : {}", ["++-"])
of.define(
    Rule("T-Var", lookup(Γ, x, C), conclusion=of(Γ, x, C)),
    Rule("T-Field", of(Γ, e, D), fields(D, fs, Cs), extended(EMPTY, fs, Cs, Δ), lookup(Δ, f, C),
         conclusion=of(Γ, Field(e, f), C)),
    Rule("T-Invk", of(Γ, e, D), method(m, D, Method(m, Ds, C, xs, d)),
         each(of)(Γ, es, Cs), each(subtype, 0)(Cs, Ds),
         conclusion=of(Γ, Invoke(e, m, es), C)),
    Rule("T-New", fields(C, fs, Ds), each(of)(Γ, es, Cs), each(subtype, 0)(Cs, Ds),
         conclusion=of(Γ, New(C, es), C)),
    Rule("T-Cast", of(Γ, e, D), subtype(C, "Object"), conclusion=of(Γ, Cast(C, e), C)),
)

ok = Judgment("method typing", "{1} ok in {0}", ["++"])
ok.define(
    Rule("T-Method", extended(bind(EMPTY, THIS, C), xs, Bs, Γ), of(Γ, e, D), subtype(D, B),
         conclusion=ok(C, Method(m, Bs, B, xs, e))),
)

value = Judgment("value", "{} value", ["+"])
value.define(Rule("V-New", each(value, 0)(vs), conclusion=value(New(C, vs))))

split = Judgment("context", "{} = {:atom}[{}]", ["+--", "-++"])
among = Judgment("argument context", "{} = {}[{}]", ["+--", "-++"])
split.define(
    Rule("hole", conclusion=split(r, Hole(), r)),
    Rule("field", split(e, E, r), conclusion=split(Field(e, f), Field(E, f), r)),
    Rule("receiver", split(e, E, r), conclusion=split(Invoke(e, m, es), Invoke(E, m, es), r)),
    Rule("argument", value(v), among(es, Es, r),
         conclusion=split(Invoke(v, m, es), Invoke(v, m, Es), r)),
    Rule("new", among(es, Es, r), conclusion=split(New(C, es), New(C, Es), r)),
    Rule("cast", split(e, E, r), conclusion=split(Cast(C, e), Cast(C, E), r)),
)
among.define(
    Rule("first", split(e, E, r), conclusion=among(cons(e, es), cons(E, es), r)),
    Rule("later", value(v), among(es, Es, r), conclusion=among(cons(v, es), cons(v, Es), r)),
)

reduces = Judgment("reduction", "{} ⇝ {}", ["+-"])
reduces.define(
    Rule("R-Field", value(New(C, vs)), fields(C, fs, Cs),
         extended(EMPTY, fs, vs, Δ), lookup(Δ, f, v),
         conclusion=reduces(Field(New(C, vs), f), v)),
    Rule("R-Invk", value(New(C, ds)), each(value, 0)(vs), method(m, C, Method(m, Bs, B, xs, e)),
         conclusion=reduces(Invoke(New(C, ds), m, vs),
                            substitute(cons(New(C, ds), vs), cons(THIS, xs), e))),
    Rule("R-Cast", value(New(C, vs)), subtype(C, D),
         conclusion=reduces(Cast(D, New(C, vs)), New(C, vs))),
)

step = Judgment("step", "{} ⟶ {}", ["+-"])
step.define(
    Rule("R-Context", split(e, E, r), reduces(r, r1), split(e1, E, r1), conclusion=step(e, e1)),
)

fits = Judgment("fitting", "⊢ {} <: {}", ["++"])
fits.define(Rule("T-Sub", of(EMPTY, e, D), subtype(D, C), conclusion=fits(e, C)))

ended = Judgment("end", "{} ends", ["+"])
ended.define(
    Rule("value", value(v), conclusion=ended(v)),
    Rule("bad cast", split(e, E, Cast(D, New(C, vs))), value(New(C, vs)), neq(C, D),
         unless(subtype(C, D)), conclusion=ended(e)),
)


def theorems(of, fits, step, ended):
    return [
        Rule("preservation", of(EMPTY, e, C), step(e, e1), conclusion=fits(e1, C)),
        Rule("progress", of(EMPTY, e, C), unless(ended(e)), conclusion=step(e, e1)),
    ]


def theorem_with(bug, name):
    varied = vary([fits, step, ended], replace=[bug])
    restated = theorems(*map(varied.get, ("typing", "fitting", "step", "end")))
    return next(theorem for theorem in restated if theorem.name == name)


rules = [subtype, fields, method, of, ok, value, split, among, reduces, step]
conjectures = [Rule("the class table is well typed", own(C, K), conclusion=ok(C, K))]
conjectures += theorems(of, fits, step, ended)

# Each has the theorem that it breaks.
bugs = {
    ("preservation", "arguments may have supertypes"):
        Rule("T-New", fields(C, fs, Ds), each(of)(Γ, es, Cs), each(subtype, 0)(Ds, Cs),
             conclusion=of(Γ, New(C, es), C)),
    ("preservation", "any cast succeeds"):
        Rule("R-Cast", value(New(C, vs)), conclusion=reduces(Cast(D, New(C, vs)), New(C, vs))),
    ("preservation", "this is not substituted"):
        Rule("R-Invk", value(New(C, ds)), each(value, 0)(vs), method(m, C, Method(m, Bs, B, xs, e)),
             conclusion=reduces(Invoke(New(C, ds), m, vs), substitute(vs, xs, e))),
    ("preservation", "each field is the first"):
        Rule("R-Field", value(New(C, cons(v, vs))),
             conclusion=reduces(Field(New(C, cons(v, vs)), f), v)),
}

if __name__ == "__main__":
    for theorem in conjectures:
        print(f"{theorem.name}: {falsify(None, theorem, tests=200)}")
    for (name, cause), bug in bugs.items():
        print(f"{name}, if {cause}: {falsify(None, theorem_with(bug, name))}")
