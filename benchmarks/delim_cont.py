"""PCF with delimited control, continuation marks and contracts for both, and three bugs.

The calculus is that of Takikawa, Strickland and Tobin-Hochstadt (2013), and the bugs are those of
Redex's benchmark. Blame has no labels here, marks in tail position are not merged, and a tag or a
key carries its types in place of a store.
"""

from cons import cons
from kanren import lall, lany

from strictum import Condition, Judgment, Node, Rule, metas, unless
from strictum.core.nodes import parts
from strictum.semantics import EMPTY, bind, lookup, not_free, substitute

Γ, A, B, C, D, E, F, H, K, L, M, N, P, Q, R, S, T, V, W = metas(
    "Γ A B C D E F H K L M N P Q R S T V W"
)
x, y, b, m, n, k = metas("x y b m n k")


class Type(Node): ...


class Num(Type): ...


class Bool(Type): ...


class Fun(Type):
    domain: Type
    codomain: Type


class List(Type):
    item: Type


class Prompt(Type):
    aborted: Type
    answer: Type


class Mark(Type):
    value: Type


class Term(Node): ...


class Contract(Node): ...


class Var(Term, variable=True):
    name: str


class Number(Term):
    value: int


class Truth(Term):
    value: bool


class Plus(Term):
    left: Term
    right: Term


class IsZero(Term):
    number: Term


class If(Term):
    test: Term
    then: Term
    otherwise: Term


class Lam(Term, binds={"x": "body"}):
    x: Var
    type: Type
    body: Term


class App(Term):
    function: Term
    argument: Term


class Mu(Term, binds={"x": "body"}):
    x: Var
    type: Type
    body: Term


class Null(Term):
    item: Type


class Cons(Term):
    first: Term
    rest: Term


class Case(Term, binds={"x": "if_cons", "y": "if_cons"}):
    items: Term
    if_null: Term
    x: Var
    y: Var
    if_cons: Term


class New(Term):
    """It makes a prompt tag or a key for marks, as its type says."""

    type: Type


class Made(Term):
    number: int
    type: Type


class Delimit(Term):
    body: Term
    tag: Term
    handler: Term


class Abort(Term):
    type: Type
    tag: Term
    value: Term


class CallComp(Term):
    type: Type
    function: Term
    tag: Term


class WithMark(Term):
    key: Term
    value: Term
    body: Term


class Marks(Term):
    key: Term


class Monitor(Term):
    contract: Contract
    body: Term


class Check(Term):
    type: Type
    test: Term
    value: Term


class Blame(Term):
    type: Type


class TagGuard(Term):
    aborted: Contract
    answer: Contract
    tag: Term


class KeyGuard(Term):
    value: Contract
    key: Term


class Flat(Contract):
    predicate: Term


class FunC(Contract):
    domain: Contract
    codomain: Contract


class ListC(Contract):
    item: Contract


class PromptC(Contract):
    aborted: Contract
    answer: Contract


class MarkC(Contract):
    value: Contract


class Hole(Node): ...


HOLE, NUM, BOOL = Hole(), Num(), Bool()


def _unused(term: Term) -> list[tuple[int]]:
    return [(1 + max((p.number for p in parts(term) if isinstance(p, Made)), default=0),)]


added = Condition("{} + {} = {}", {"++-": lambda left, right: [(left + right,)]})
is_zero = Condition("({} = 0) is {}", {"+-": lambda number: [(number == 0,)]})
unused = Condition("{1} is new for {0}", {"+-": _unused})

made = Judgment("made", "a {} can be made", ["+"])
made.define(Rule("tag", conclusion=made(Prompt(A, B))), Rule("key", conclusion=made(Mark(A))))
base = Judgment("base", "{} is a base type", ["+"])
base.define(Rule("num", conclusion=base(NUM)), Rule("bool", conclusion=base(BOOL)))


def typing(bug: int) -> Judgment:
    of, about = Judgment("of", "{} ⊢ {} : {}", ["++-"]), Judgment("about", "{} ⊢ {} on {}", ["++-"])
    tag = Prompt(A, B)
    of.define(
        Rule("var", lookup(Γ, x, A), conclusion=of(Γ, x, A)),
        Rule("number", conclusion=of(Γ, Number(n), NUM)),
        Rule("truth", conclusion=of(Γ, Truth(b), BOOL)),
        Rule("+", of(Γ, M, NUM), of(Γ, N, NUM), conclusion=of(Γ, Plus(M, N), NUM)),
        Rule("zero?", of(Γ, M, NUM), conclusion=of(Γ, IsZero(M), BOOL)),
        Rule("if", of(Γ, L, BOOL), of(Γ, M, A), of(Γ, N, A), conclusion=of(Γ, If(L, M, N), A)),
        Rule("λ", of(bind(Γ, x, A), M, B), conclusion=of(Γ, Lam(x, A, M), Fun(A, B))),
        Rule("app", of(Γ, M, Fun(A, B)), of(Γ, N, A), conclusion=of(Γ, App(M, N), B)),
        Rule("μ", of(bind(Γ, x, A), M, A), conclusion=of(Γ, Mu(x, A, M), A)),
        Rule("null", conclusion=of(Γ, Null(A), List(A))),
        Rule("cons", of(Γ, M, A), of(Γ, N, List(A)), conclusion=of(Γ, Cons(M, N), List(A))),
        Rule(
            "case",
            *(of(Γ, L, List(A)), of(Γ, M, B), of(bind(bind(Γ, x, A), y, List(A)), N, B)),
            conclusion=of(Γ, Case(L, M, x, y, N), B),
        ),
        Rule("new", made(A), conclusion=of(Γ, New(A), A)),
        Rule("made", made(A), conclusion=of(Γ, Made(n, A), A)),
        Rule(
            "%",
            *(of(Γ, M, B), of(Γ, P, tag), of(Γ, H, Fun(A, B)), value(H)),
            conclusion=of(Γ, Delimit(M, P, H), B),
        ),
        Rule("abort", of(Γ, P, tag), of(Γ, M, A), conclusion=of(Γ, Abort(T, P, M), T)),
        Rule(
            "call/comp",
            *(of(Γ, M, Fun(B if bug == 3 else Fun(T, B), T)), of(Γ, P, tag)),
            conclusion=of(Γ, CallComp(T, M, P), T),
        ),
        Rule(
            "call/cm",
            *(of(Γ, K, Mark(A)), of(Γ, M, A), of(Γ, N, B)),
            conclusion=of(Γ, WithMark(K, M, N), B),
        ),
        Rule("marks", of(Γ, K, Mark(A)), conclusion=of(Γ, Marks(K), List(A))),
        Rule("monitor", about(Γ, C, A), of(Γ, M, A), conclusion=of(Γ, Monitor(C, M), A)),
        Rule("check", of(Γ, M, BOOL), of(Γ, N, A), conclusion=of(Γ, Check(A, M, N), A)),
        Rule("blame", conclusion=of(Γ, Blame(A), A)),
        Rule(
            "tag guard",
            *(of(Γ, P, tag), value(P), about(Γ, C, A), about(Γ, D, B)),
            conclusion=of(Γ, TagGuard(C, D, P), tag),
        ),
        Rule(
            "key guard",
            *(of(Γ, K, Mark(A)), value(K), about(Γ, C, A)),
            conclusion=of(Γ, KeyGuard(C, K), Mark(A)),
        ),
    )
    about.define(
        Rule(
            "flat",
            *(base(A), of(bind(Γ, x, A), M, BOOL)),
            conclusion=about(Γ, Flat(Lam(x, A, M)), A),
        ),
        Rule("→", about(Γ, C, A), about(Γ, D, B), conclusion=about(Γ, FunC(C, D), Fun(A, B))),
        Rule("list", about(Γ, C, A), conclusion=about(Γ, ListC(C), List(A))),
        Rule("prompt", about(Γ, C, A), about(Γ, D, B), conclusion=about(Γ, PromptC(C, D), tag)),
        Rule("mark", about(Γ, C, A), conclusion=about(Γ, MarkC(C), Mark(A))),
    )
    return of


value = Judgment("value", "{} value", ["+"])
value.define(
    *(
        Rule(type(form).__name__, conclusion=value(form))
        for form in (Number(n), Truth(b), Lam(x, A, M), Null(A), Made(n, A))
    ),
    Rule("Cons", value(V), value(W), conclusion=value(Cons(V, W))),
    Rule("TagGuard", value(P), conclusion=value(TagGuard(C, D, P))),
    Rule("KeyGuard", value(K), conclusion=value(KeyGuard(C, K))),
)

# Each frame is a function of its hole, with what must hold of the other parts.
_FRAMES = [
    (lambda h: Plus(h, N), []),
    (lambda h: Plus(V, h), [value(V)]),
    (IsZero, []),
    (lambda h: If(h, M, N), []),
    (lambda h: App(h, N), []),
    (lambda h: App(V, h), [value(V)]),
    (lambda h: Cons(h, N), []),
    (lambda h: Cons(V, h), [value(V)]),
    (lambda h: Case(h, M, x, y, N), []),
    (lambda h: Delimit(M, h, H), []),
    (lambda h: Delimit(h, P, H), [value(P)]),
    (lambda h: Abort(A, h, M), []),
    (lambda h: Abort(A, P, h), [value(P)]),
    (lambda h: CallComp(A, h, P), []),
    (lambda h: CallComp(A, V, h), [value(V)]),
    (lambda h: WithMark(h, M, N), []),
    (lambda h: WithMark(K, h, N), [value(K)]),
    (lambda h: WithMark(Made(n, A), V, h), [value(V)]),
    (Marks, []),
    (lambda h: Monitor(C, h), []),
    (lambda h: Check(A, h, N), []),
]
frame = Judgment("frame", "{} = {}[{}]", ["+--", "-++"])
frame.define(
    *(
        Rule(f"frame {at}", *premises, conclusion=frame(around(R), around(HOLE), R))
        for at, (around, premises) in enumerate(_FRAMES, 1)
    )
)
split = Judgment("context", "{} = {}[{}]", ["+--", "-++"])
split.define(
    Rule("hole", conclusion=split(R, (), R)),
    Rule("frame", frame(M, F, N), split(N, E, R), conclusion=split(M, cons(F, E), R)),
)

# A guarded tag stands for a plain one, and monitors what is aborted to it and what it answers.
guards = Judgment("guards", "{} guards {}, and makes {} and {} into {} and {}", ["+-++--"])
guards.define(
    Rule("plain", conclusion=guards(Made(n, A), Made(n, A), M, N, M, N)),
    Rule(
        "guard",
        guards(P, T, M, N, R, S),
        conclusion=guards(TagGuard(C, D, P), T, M, N, Monitor(C, R), Monitor(D, S)),
    ),
)
plain = Judgment("plain", "{} stands for {}", ["+-"])
plain.define(Rule("plain", guards(P, T, P, P, R, S), conclusion=plain(P, T)))
delimits = Judgment("delimits", "{} has a prompt for {}", ["++"])
delimits.define(
    Rule("here", plain(P, T), conclusion=delimits(cons(Delimit(HOLE, P, H), E), T)),
    Rule("further", delimits(E, T), conclusion=delimits(cons(F, E), T)),
)
marked = Judgment("marked", "{} marks {} with {}", ["++-"])
marked.define(Rule("marked", conclusion=marked(WithMark(K, V, HOLE), K, V)))
marks = Judgment("marks", "the marks in {} for {}, after {}, are {}", ["+++-"])
marks.define(
    Rule("hole", conclusion=marks((), K, L, L)),
    Rule(
        "mark", marked(F, K, V), marks(E, K, Cons(V, L), M), conclusion=marks(cons(F, E), K, L, M)
    ),
    Rule(
        "other", unless(marked(F, K, V)), marks(E, K, L, M), conclusion=marks(cons(F, E), K, L, M)
    ),
)


def _contractions(bug: int) -> Judgment:
    to, pair, f = Judgment("contracts", "{} ↦ {}", ["+-"]), Cons(V, W), Lam(x, A, M)
    under_prompt = value(Q), plain(P, T), plain(Q, T), unless(delimits(E, T))
    to.define(
        Rule("+", added(m, n, k), conclusion=to(Plus(Number(m), Number(n)), Number(k))),
        Rule("zero?", is_zero(n, b), conclusion=to(IsZero(Number(n)), Truth(b))),
        Rule("then", conclusion=to(If(Truth(True), M, N), M)),
        Rule("else", conclusion=to(If(Truth(False), M, N), N)),
        Rule("β", value(V), conclusion=to(App(f, V), substitute(V, x, M))),
        Rule("μ", conclusion=to(Mu(x, A, M), substitute(Mu(x, A, M), x, M))),
        Rule("null", conclusion=to(Case(Null(A), M, x, y, N), M)),
        Rule(
            "cons",
            *(value(pair), not_free(x, W)),
            conclusion=to(Case(pair, M, x, y, N), substitute(V, x, substitute(W, y, N))),
        ),
        Rule("return", value(V), value(P), conclusion=to(Delimit(V, P, H), V)),
        Rule(
            "abort",
            *(split(M, E, Abort(A, Q, V)), value(V), *under_prompt),
            *(guards(Q, T, V, V, R, K), guards(P, T, R, R, S, L)),
            conclusion=to(Delimit(M, P, H), App(H, S)),
        ),
        Rule(
            "call/comp",
            *(split(M, E, CallComp(A, V, Q)), value(V), *under_prompt, split(K, E, x)),
            *(guards(P, T, K, K, C, R), guards(Q, T, R, R, D, S)),
            split(N, E, App(V, Lam(x, A, S))),
            conclusion=to(Delimit(M, P, H), Delimit(N, P, H)),
        ),
        Rule("unmark", value(V), value(W), conclusion=to(WithMark(Made(n, A), V, W), W)),
        Rule(
            "guarded call/cm",
            *(value(K), value(V)),
            conclusion=to(WithMark(KeyGuard(C, K), V, M), WithMark(K, Monitor(C, V), M)),
        ),
        Rule(
            "guarded marks",
            value(K),
            conclusion=to(Marks(KeyGuard(C, K)), Monitor(C if bug == 1 else ListC(C), Marks(K))),
        ),
        Rule("flat", value(V), conclusion=to(Monitor(Flat(f), V), Check(A, App(f, V), V))),
        Rule("pass", conclusion=to(Check(A, Truth(True), M), M)),
        Rule("fail", conclusion=to(Check(A, Truth(False), M), Blame(A))),
        Rule(
            "→",
            *(not_free(y, part) for part in (C, D, M)),
            conclusion=to(Monitor(FunC(C, D), f), Lam(y, A, Monitor(D, App(f, Monitor(C, y))))),
        ),
        Rule("prompt/c", value(P), conclusion=to(Monitor(PromptC(C, D), P), TagGuard(C, D, P))),
        Rule("mark/c", value(K), conclusion=to(Monitor(MarkC(C), K), KeyGuard(C, K))),
        Rule("null/c", conclusion=to(Monitor(ListC(C), Null(A)), Null(A))),
        Rule(
            "cons/c",
            value(pair),
            conclusion=to(
                Monitor(C if bug == 2 else ListC(C), pair),
                Cons(Monitor(C, V), Monitor(ListC(C), W)),
            ),
        ),
    )
    return to


def soundness(bug: int) -> Rule:
    """A typed term is a value, or is to blame, or lacks a prompt, or steps and keeps its type."""
    of, to = typing(bug), _contractions(bug)
    step, stops = Judgment("step", "{} ⟶ {}", ["+-"]), Judgment("stops", "{} stops", ["+"])
    key = Made(n, Mark(A))
    step.define(
        Rule("contract", split(M, E, R), to(R, S), split(N, E, S), conclusion=step(M, N)),
        Rule(
            "new",
            *(split(M, E, New(A)), unused(M, n), split(N, E, Made(n, A))),
            conclusion=step(M, N),
        ),
        Rule(
            "marks",
            *(split(M, E, Marks(key)), marks(E, key, Null(A), L), split(N, E, L)),
            conclusion=step(M, N),
        ),
    )
    is_lost = value(V), value(P), plain(P, T), unless(delimits(E, T))
    stops.define(
        Rule("blame", split(M, E, Blame(A)), conclusion=stops(M)),
        Rule("abort", split(M, E, Abort(A, P, V)), *is_lost, conclusion=stops(M)),
        Rule("call/comp", split(M, E, CallComp(A, V, P)), *is_lost, conclusion=stops(M)),
    )
    goes_on = lall(step(M, N), of(EMPTY, N, A))
    return Rule("soundness", of(EMPTY, M, A), conclusion=lany(value(M), stops(M), goes_on))
