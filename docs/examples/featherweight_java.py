"""Featherweight Java, by value, on one class table. Run it to test its theorems, and some bugs.

It is the calculus of Igarashi, Pierce and Wadler (TOPLAS, 2001), without the constructors' text.
"""

from strictum import Judgment, Node, Rule, falsify, metas, unless, vary
from strictum.semantics import EMPTY, HOLE, bind, join, lookup, member, parse, substitute, within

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

THIS = Var("this")
Γ, B, C, D, K, d, e, e1, f, m, v, x = metas("Γ B C D K d e e′ f m v x")
Bi, Ci, Di, ei, fi, vi, xi, Dj, dj, gj, Kk = metas("Bᵢ Cᵢ Dᵢ eᵢ fᵢ vᵢ xᵢ Dⱼ dⱼ gⱼ Kₖ")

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

is_declared = declared(Class(C, D, (fi, ...), (Ci, ...), (Kk, ...)))

subtype = Judgment("subtyping", "{} <: {}", ["+-", "--"])
subtype.define(
    Rule("S-Object", conclusion=subtype("Object", "Object")),
    Rule("S-Refl", is_declared, conclusion=subtype(C, C)),
    Rule("S-Extends", is_declared, subtype(D, B), conclusion=subtype(C, B)),
)

fields = Judgment("fields", "fields({}) = {}", ["+-", "--"])
fields.define(
    Rule("F-Object", conclusion=fields("Object", ())),
    Rule("F-Class", is_declared, fields(D, ((gj, Dj), ...)),
         conclusion=fields(C, ((gj, Dj), ..., (fi, Ci), ...))),
)

own = Judgment("own method", "{} declares {} as {}", ["+--", "---"])
a_method = Method(m, (Dj, ...), B, (*metas("yⱼ"), ...), e)
own.define(Rule("M-Member", is_declared, member(a_method, (Kk, ...)),
                conclusion=own(C, m, a_method)))

method = Judgment("method", "method({}, {}) = {}", ["++-", "---"])
method.define(
    Rule("M-Class", own(C, m, K), conclusion=method(m, C, K)),
    Rule("M-Super", is_declared, method(m, D, K), unless(own(C, m, d)), conclusion=method(m, C, K)),
)

of = Judgment("typing", "{} ⊢ {} : {}", ["++-"])
of.define(
    Rule("T-Var", lookup(Γ, x, C), conclusion=of(Γ, x, C)),
    Rule("T-Field", fields(D, ((fi, Ci), ...)), member((f, C), ((fi, Ci), ...)), of(Γ, e, D),
         conclusion=of(Γ, Field(e, f), C)),
    Rule("T-Invk", of(Γ, e, D), method(m, D, Method(m, (Di, ...), C, (xi, ...), d)),
         of(Γ, ei, Ci), ..., subtype(Ci, Di), ..., conclusion=of(Γ, Invoke(e, m, (ei, ...)), C)),
    Rule("T-New", fields(C, ((fi, Di), ...)), of(Γ, ei, Ci), ..., subtype(Ci, Di), ...,
         conclusion=of(Γ, New(C, (ei, ...)), C)),
    Rule("T-Cast", of(Γ, e, D), subtype(C, "Object"), conclusion=of(Γ, Cast(C, e), C)),
)

ok = Judgment("method typing", "{1} ok in {0}", ["++"])
ok.define(
    Rule("T-Method", of(join(bind(EMPTY, THIS, C), bind(EMPTY, xi, Bi), ...), e, D), subtype(D, B),
         conclusion=ok(C, Method(m, (Bi, ...), B, (xi, ...), e))),
)

value = Judgment("value", "{} value", ["+"])
value.define(Rule("V-New", value(vi), ..., conclusion=value(New(C, (vi, ...)))))

an_object = New(C, (dj, ...))
reduces = Judgment("reduction", "{} ⟶ {}", ["+-"])
reduces.define(
    Rule("R-Field", value(an_object), fields(C, ((gj, Dj), ...)), member((f, v), ((gj, dj), ...)),
         conclusion=reduces(Field(an_object, f), v)),
    Rule("R-Invk", value(an_object), value(vi), ...,
         method(m, C, Method(m, (Bi, ...), B, (xi, ...), e)),
         conclusion=reduces(Invoke(an_object, m, (vi, ...)),
                            substitute((an_object, vi, ...), (THIS, xi, ...), e))),
    Rule("R-Cast", value(an_object), subtype(C, D),
         conclusion=reduces(Cast(D, an_object), an_object)),
)

frames = [Field(HOLE, f), Cast(C, HOLE), Invoke(HOLE, m, (ei, ...)),
          (Invoke(v, m, (vi, ..., HOLE, dj, ...)), value(v), value(vi), ...),
          (New(C, (vi, ..., HOLE, dj, ...)), value(vi), ...)]
step = within(reduces, *frames)

fits = Judgment("fitting", "⊢ {} <: {}", ["++"])
fits.define(Rule("T-Sub", of(EMPTY, e, D), subtype(D, C), conclusion=fits(e, C)))

bad_cast = Judgment("bad cast", "{} fails as {}", ["+-"])
bad_cast.define(Rule("E-Cast", value(an_object), unless(subtype(C, D)),
                     conclusion=bad_cast(Cast(D, an_object), Cast(D, an_object))))

ended = Judgment("end", "{} ends", ["+"])
ended.define(
    Rule("value", value(v), conclusion=ended(v)),
    Rule("bad cast", within(bad_cast, *frames)(e, e1), conclusion=ended(e)),
)


def theorems(of, fits, step, ended):
    return [
        Rule("preservation", of(EMPTY, e, C), step(e, e1), conclusion=fits(e1, C)),
        Rule("progress", of(EMPTY, e, C), unless(ended(e)), conclusion=step(e, e1)),
    ]


def theorem_with(bug, name):
    varied = vary([fits, step, ended], replace=[bug])
    restated = theorems(*map(varied.get, ("typing", "fitting", step.name, "end")))
    return next(theorem for theorem in restated if theorem.name == name)


rules = [subtype, fields, method, of, ok, value, reduces, step]
conjectures = [Rule("the class table is well typed", own(C, m, K), conclusion=ok(C, K))]
conjectures += theorems(of, fits, step, ended)

# Each has the theorem that it breaks.
bugs = {
    ("preservation", "arguments may have supertypes"):
        Rule("T-New", fields(C, ((fi, Di), ...)), of(Γ, ei, Ci), ..., subtype(Di, Ci), ...,
             conclusion=of(Γ, New(C, (ei, ...)), C)),
    ("preservation", "any cast succeeds"):
        Rule("R-Cast", value(an_object), conclusion=reduces(Cast(D, an_object), an_object)),
    ("preservation", "this is not substituted"):
        Rule("R-Invk", value(an_object), value(vi), ...,
             method(m, C, Method(m, (Bi, ...), B, (xi, ...), e)),
             conclusion=reduces(Invoke(an_object, m, (vi, ...)),
                                substitute((vi, ...), (xi, ...), e))),
    ("preservation", "each field is the first"):
        Rule("R-Field", value(New(C, (v, vi, ...))),
             conclusion=reduces(Field(New(C, (v, vi, ...)), f), v)),
}

if __name__ == "__main__":
    for theorem in conjectures:
        print(f"{theorem.name}: {falsify(None, theorem, tests=200)}")
    for (name, cause), bug in bugs.items():
        print(f"{name}, if {cause}: {falsify(None, theorem_with(bug, name))}")
