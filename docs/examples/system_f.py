"""System F with references, by evaluation contexts. Run it to test its theorems, and some bugs."""

from strictum import Judgment, Node, Operation, Rule, falsify, metas, unless, vary
from strictum.semantics import EMPTY, HOLE, bind, free, lookup, substitute, within

class Ty(Node): ...
class Unit(Ty, notation="Unit"): ...
class TVar(Ty, variable=True, notation="{}"):
    name: str
class Fun(Ty, notation="{} → {}", associativity="right"):
    domain: Ty
    codomain: Ty
class All(Ty, notation="∀{}. {}", binds={"X": "body"}):
    X: TVar
    body: Ty
class Ref(Ty, notation="Ref {}", precedence=9):
    content: Ty

class Tm(Node): ...
class Star(Tm, notation="unit"): ...
class Var(Tm, variable=True, notation="{}"):
    name: str
class Loc(Tm, variable=True, notation="ℓ{}", precedence=10):
    address: int
class Abs(Tm, notation="λ{}:{}. {}", binds={"x": "body"}):
    x: Var
    type: Ty
    body: Tm
class Call(Tm, notation="{} {}", precedence=8, associativity="left"):
    function: Tm
    argument: Tm
class TAbs(Tm, notation="Λ{}. {}", binds={"X": "body"}):
    X: TVar
    body: Tm
class TCall(Tm, notation="{} [{}]", precedence=8):
    function: Tm
    argument: Ty
class New(Tm, notation="ref {}", precedence=7):
    content: Tm
class Get(Tm, notation="!{}", precedence=9):
    cell: Tm
class Set(Tm, notation="{} := {}", precedence=2):
    cell: Tm
    content: Tm

Σ, Γ, μ, μ1, loc, x, X, A, B, M, N, V, W = metas("Σ Γ μ μ′ ℓ x X A B M N V W")

of = Judgment("typing", "{}; {} ⊢ {} : {}", ["+++-"])
of.define(
    Rule("T-Unit", conclusion=of(Σ, Γ, Star(), Unit())),
    Rule("T-Var", lookup(Γ, x, A), conclusion=of(Σ, Γ, x, A)),
    Rule("T-Loc", lookup(Σ, loc, A), conclusion=of(Σ, Γ, loc, Ref(A))),
    Rule("T-Abs", of(Σ, bind(Γ, x, A), M, B), conclusion=of(Σ, Γ, Abs(x, A, M), Fun(A, B))),
    Rule("T-App", of(Σ, Γ, M, Fun(A, B)), of(Σ, Γ, N, A), conclusion=of(Σ, Γ, Call(M, N), B)),
    Rule("T-TAbs", of(Σ, Γ, M, B), conclusion=of(Σ, Γ, TAbs(X, M), All(X, B))),
    Rule("T-TApp", of(Σ, Γ, M, All(X, B)), conclusion=of(Σ, Γ, TCall(M, A), substitute(A, X, B))),
    Rule("T-Ref", of(Σ, Γ, M, A), conclusion=of(Σ, Γ, New(M), Ref(A))),
    Rule("T-Deref", of(Σ, Γ, M, Ref(A)), conclusion=of(Σ, Γ, Get(M), A)),
    Rule("T-Assign", of(Σ, Γ, M, Ref(A)), of(Σ, Γ, N, A), conclusion=of(Σ, Γ, Set(M, N), Unit())),
)

value = Judgment("value", "{} value", ["+"])
value.define(
    Rule("V-Unit", conclusion=value(Star())),
    Rule("V-Loc", conclusion=value(Loc(*metas("n")))),
    Rule("V-Abs", conclusion=value(Abs(x, A, M))),
    Rule("V-TAbs", conclusion=value(TAbs(X, M))),
)

# Locations are variables that nothing binds, so those of a store are free in it.
new = Operation("new({1})", {"-+": lambda μ: [(Loc(sum(type(v) is Loc for v in free(μ))),)]})

reduces = Judgment("reduction", "⟨{}; {}⟩ ⟶ ⟨{}; {}⟩", ["++--"])
reduces.define(
    Rule("E-App", value(V), conclusion=reduces(μ, Call(Abs(x, A, M), V), μ, substitute(V, x, M))),
    Rule("E-TApp", conclusion=reduces(μ, TCall(TAbs(X, M), A), μ, substitute(A, X, M))),
    Rule("E-Ref", value(V), conclusion=reduces(μ, New(V), bind(μ, new(μ), V), new(μ))),
    Rule("E-Deref", lookup(μ, loc, V), conclusion=reduces(μ, Get(loc), μ, V)),
    Rule("E-Assign", lookup(μ, loc, W), value(V),
         conclusion=reduces(μ, Set(loc, V), bind(μ, loc, V), Star())),
)

# The two terms are the arguments 1 and 3. The stores go along.
frames = [Call(HOLE, N), (Call(V, HOLE), value(V)), TCall(HOLE, A), New(HOLE), Get(HOLE),
          (Set(V, HOLE), value(V)), Set(HOLE, N)]
step = within(reduces, *frames, at=(1, 3))

# A store keeps its history, and a cell has the type of the first value that it held.
stores = Judgment("store typing", "⊢ {} :: {}", ["+-"])
stores.define(
    Rule("S-Empty", conclusion=stores(EMPTY, EMPTY)),
    Rule("S-New", stores(μ, Σ), of(Σ, EMPTY, V, A), value(V),
         conclusion=stores(bind(μ, new(μ), V), bind(Σ, new(μ), A))),
    Rule("S-Set", stores(μ, Σ), lookup(Σ, loc, A), of(Σ, EMPTY, V, A), value(V),
         conclusion=stores(bind(μ, loc, V), Σ)),
)

typed = Judgment("state typing", "⊢ ⟨{}; {}⟩ : {}", ["++-"])
typed.define(Rule("T-State", stores(μ, Σ), of(Σ, EMPTY, M, A), conclusion=typed(μ, M, A)))


def theorems(of, typed, value, step):
    return [
        Rule("type substitution", of(EMPTY, EMPTY, TCall(TAbs(X, M), A), B),
             conclusion=of(EMPTY, EMPTY, substitute(A, X, M), B)),
        Rule("preservation", typed(μ, M, A), step(μ, M, μ1, N), conclusion=typed(μ1, N, A)),
        Rule("progress", typed(μ, M, A), unless(value(M)), conclusion=step(μ, M, μ1, N)),
    ]


def theorem_with(bug, name):
    """A bug is a wrong rule, or a wrong list of frames."""
    is_rule = isinstance(bug, Rule)
    stepping = step if is_rule else within(reduces, *bug, at=(1, 3))
    varied = vary([typed, stepping], replace=[bug] if is_rule else [])
    restated = theorems(*(varied[each.name] for each in (of, typed, value, step)))
    return next(theorem for theorem in restated if theorem.name == name)


rules = [of, value, reduces, step, stores, typed]
conjectures = theorems(of, typed, value, step)

# Each has the theorem that it breaks.
bugs = {
    ("type substitution", "a name that is written out need not be fresh, and captures"):
        Rule("T-TAbs", of(Σ, Γ, M, B),
             conclusion=of(Σ, Γ, TAbs(TVar("X"), M), All(TVar("X"), B))),
    ("preservation", "a cell takes any value"):
        Rule("T-Assign", of(Σ, Γ, M, Ref(A)), of(Σ, Γ, N, B),
             conclusion=of(Σ, Γ, Set(M, N), Unit())),
    ("preservation", "a type argument is lost"):
        Rule("E-TApp", conclusion=reduces(μ, TCall(TAbs(X, M), A), μ, substitute(Unit(), X, M))),
    ("progress", "each side of := waits for the other"):
        [*frames[:-1], (Set(HOLE, V), value(V))],
}

if __name__ == "__main__":
    for theorem in conjectures:
        print(f"{theorem.name}: {falsify(None, theorem, tests=200)}")
    for (name, cause), bug in bugs.items():
        print(f"{name}, if {cause}: {falsify(None, theorem_with(bug, name))}")
