"""Booleans, functions and let, with typing and call-by-value steps as tables.

Run it to see the tables run backwards, and type preservation tested.
"""

from cons import cons
from kanren import membero, run, var
from kanren.constraints import neq

from strictum import Condition, Judgment, Node, Rule, falsify, metas


class Fun(Node, notation="{} → {}", associativity="right"):
    domain: object
    codomain: object


class Ref(Node, weight=0, notation="{}"):
    name: object


class Abs(Node, notation="λ{}:{}. {}"):
    name: object
    type: object
    body: object


class Call(Node, notation="{} {}", precedence=9, associativity="left"):
    function: object
    argument: object


class If(Node, notation="if {} then {} else {}"):
    test: object
    then: object
    otherwise: object


class Let(Node, notation="let {} = {} in {}"):
    name: object
    value: object
    body: object


Γ, x, y, A, B, L, M, N, L1, M1, N1, V = metas("Γ x y A B L M N L′ M′ N′ V")
BOOL_TO_BOOL = Fun("Bool", "Bool")

# A context is a list of pairs, the innermost first.
lookup = Judgment("lookup", "{}({}) = {}", ["++-"])
lookup.define(
    Rule("here", conclusion=lookup(cons((x, A), Γ), x, A)),
    Rule("there", neq(x, y), lookup(Γ, x, A), conclusion=lookup(cons((y, B), Γ), x, A)),
)

# A binder may have any name and type. Where they are to be found, two of each are enough.
is_name = Condition("{} name", {"+": lambda _: [()], "-": lambda: [("x",), ("y",)]})
is_type = Condition("{} type", {"+": lambda _: [()], "-": lambda: [("Bool",), (BOOL_TO_BOOL,)]})

has_type = Judgment("has type", "{} ⊢ {} : {}", ["++-"])
has_type.define(
    Rule("true", conclusion=has_type(Γ, True, "Bool")),
    Rule("false", conclusion=has_type(Γ, False, "Bool")),
    Rule("var", lookup(Γ, x, A), conclusion=has_type(Γ, Ref(x), A)),
    Rule(
        "abs",
        is_name(x),
        is_type(A),
        has_type(cons((x, A), Γ), M, B),
        conclusion=has_type(Γ, Abs(x, A, M), Fun(A, B)),
    ),
    Rule(
        "call",
        has_type(Γ, M, Fun(A, B)),
        has_type(Γ, N, A),
        conclusion=has_type(Γ, Call(M, N), B),
    ),
    Rule(
        "if",
        has_type(Γ, L, "Bool"),
        has_type(Γ, M, A),
        has_type(Γ, N, A),
        conclusion=has_type(Γ, If(L, M, N), A),
    ),
    Rule(
        "let",
        is_name(x),
        has_type(Γ, M, A),
        has_type(cons((x, A), Γ), N, B),
        conclusion=has_type(Γ, Let(x, M, N), B),
    ),
)

is_value = Judgment("value", "{} value", ["+"])
is_value.define(
    Rule("boolean", membero(V, (True, False)), conclusion=is_value(V)),
    Rule("function", conclusion=is_value(Abs(x, A, M))),
)

# Only closed values are substituted, so nothing is captured.
put = Judgment("substitution", "[{}/{}]{} = {}", ["+++-"])
put.define(
    Rule("true", conclusion=put(V, x, True, True)),
    Rule("false", conclusion=put(V, x, False, False)),
    Rule("same", conclusion=put(V, x, Ref(x), V)),
    Rule("other", neq(x, y), conclusion=put(V, x, Ref(y), Ref(y))),
    Rule("abs hides", conclusion=put(V, x, Abs(x, A, M), Abs(x, A, M))),
    Rule("abs", neq(x, y), put(V, x, M, M1), conclusion=put(V, x, Abs(y, A, M), Abs(y, A, M1))),
    Rule(
        "call",
        put(V, x, M, M1),
        put(V, x, N, N1),
        conclusion=put(V, x, Call(M, N), Call(M1, N1)),
    ),
    Rule(
        "if",
        put(V, x, L, L1),
        put(V, x, M, M1),
        put(V, x, N, N1),
        conclusion=put(V, x, If(L, M, N), If(L1, M1, N1)),
    ),
    Rule("let hides", put(V, x, M, M1), conclusion=put(V, x, Let(x, M, N), Let(x, M1, N))),
    Rule(
        "let",
        neq(x, y),
        put(V, x, M, M1),
        put(V, x, N, N1),
        conclusion=put(V, x, Let(y, M, N), Let(y, M1, N1)),
    ),
)

steps = Judgment("step", "{} → {}", ["+-"])
steps.define(
    Rule("β", is_value(V), put(V, x, M, N), conclusion=steps(Call(Abs(x, A, M), V), N)),
    Rule("function", steps(M, M1), conclusion=steps(Call(M, N), Call(M1, N))),
    Rule("argument", is_value(V), steps(N, N1), conclusion=steps(Call(V, N), Call(V, N1))),
    Rule("then", conclusion=steps(If(True, M, N), M)),
    Rule("else", conclusion=steps(If(False, M, N), N)),
    Rule("test", steps(L, L1), conclusion=steps(If(L, M, N), If(L1, M, N))),
    Rule("let", is_value(V), put(V, x, M, N), conclusion=steps(Let(x, V, M), N)),
    Rule("bound", steps(M, M1), conclusion=steps(Let(x, M, N), Let(x, M1, N))),
)

rules = [has_type, steps]
conjectures = [Rule("preservation", has_type([], M, A), steps(M, N), conclusion=has_type([], N, A))]

if __name__ == "__main__":
    q = var()
    print("of type Bool → Bool:", *run(3, q, has_type([], q, BOOL_TO_BOOL)), sep="\n  ")
    print("steps to False:", *run(1, q, has_type([], q, "Bool"), steps(q, False)))
    print("preservation:", falsify(None, *conjectures, tests=100).verdict)
