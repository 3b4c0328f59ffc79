"""Six models with a conjecture each, and 32 bugs that make it false.

The bugs are those that Redex's benchmark describes, under its numbers. Bug 0 is none.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from cons import cons
from kanren import lall, lany
from kanren.constraints import neq

from benchmarks import delim_cont, list_machine
from strictum import Condition, Judgment, Node, Rule, metas, unless

Γ, A, B, L, M, N, M1, N1, V, W, x, y, z, m, n, k = metas("Γ A B L M N M′ N′ V W x y z m n k")


class Fn(Node, weight=0, notation="{} → {}", precedence=1, associativity="right"):
    domain: object
    codomain: object


class Ref(Node, notation="{}"):
    name: str


class Num(Node, notation="{}"):
    value: int


class Op(Node, notation="{}"):
    name: object


class Abs(Node, notation="λ{}:{}. {}", precedence=0):
    name: str
    type: object
    body: object


class Call(Node, notation="{} {}", precedence=9, associativity="left"):
    function: object
    argument: object


INT, LIST, ERROR = "int", "list", "error"
NIL, CONS, HD, TL, PLUS = map(Op, ["nil", "cons", "hd", "tl", "+"])


class ListOf(Node, weight=0, notation="[{}]"):
    item: object


class At(Node, weight=0, notation="{}@({})"):
    name: object
    type: object


class Lists(NamedTuple):
    """The constants for lists of one `type`, which hold an `item`."""

    item: object
    type: object
    nil: Op
    cons: Op
    hd: Op
    tl: Op

    def pair(self, first: object, rest: object) -> Call:
        return Call(Call(self.cons, first), rest)


def _lists_of(item: object) -> Lists:
    return Lists(item, ListOf(item), *(Op(At(name, item)) for name in ("nil", "cons", "hd", "tl")))


NUMBERS = Lists(INT, LIST, NIL, CONS, HD, TL)

added = Condition("{} + {} = {}", {"++-": lambda left, right: [(left + right,)]})


def _table(name: str, notation: str, mode: str) -> Judgment:
    return Judgment(name, notation, [mode])


def typing(bug: int = 0, lists: Lists = NUMBERS) -> Judgment:
    lookup, of = _table("lookup", "{}({}) = {}", "++-"), _table("of", "{} ⊢ {} : {}", "++-")
    found = lookup(cons((x, A), Γ), y if bug == 9 else x, INT if bug == 8 else A)
    further = Rule("there", neq(x, y), lookup(Γ, x, A), conclusion=lookup(cons((y, B), Γ), x, A))
    lookup.define(Rule("here", conclusion=found), *([further] if bug != 9 else []))
    item, whole, *_ = lists
    of.define(
        Rule("number", conclusion=of(Γ, Num(n), INT)),
        Rule("nil", conclusion=of(Γ, lists.nil, whole)),
        Rule(
            "cons", conclusion=of(Γ, lists.cons, Fn(item, Fn(whole, item if bug == 4 else whole)))
        ),
        Rule("hd", conclusion=of(Γ, lists.hd, Fn(whole, item))),
        Rule("tl", conclusion=of(Γ, lists.tl, Fn(whole, whole))),
        Rule("+", conclusion=of(Γ, PLUS, Fn(INT, Fn(INT, INT)))),
        Rule("var", lookup(Γ, x, A), conclusion=of(Γ, Ref(x), A)),
        Rule("abs", of(cons((x, A), Γ), M, B), conclusion=of(Γ, Abs(x, A, M), Fn(A, B))),
        Rule(
            "call",
            of(Γ, M, Fn(B, A) if bug == 3 else Fn(A, B)),
            of(Γ, N, B if bug == 1 else A),
            conclusion=of(Γ, Call(M, N), B),
        ),
    )
    return of


def _values(bug: int, lists: Lists = NUMBERS) -> Judgment:
    value = _table("value", "{} value", "+")
    value.define(
        Rule("abs", conclusion=value(Abs(x, A, M))),
        Rule("number", conclusion=value(Num(n))),
        Rule("operator", conclusion=value(Op(x))),
        Rule("cons", value(V), conclusion=value(Call(lists.cons, V))),
        Rule("+", value(V), conclusion=value(Call(PLUS, V))),
        *(
            [Rule("list", value(V), value(W), conclusion=value(lists.pair(V, W)))]
            if bug != 2
            else []
        ),
    )
    return value


def _names(term: object) -> set[str]:
    match term:
        case Abs(name, _, body):
            return {name} | _names(body)
        case Call(function, argument):
            return _names(function) | _names(argument)
    return {term.name} if isinstance(term, Ref) else set()


def _renamed(term: Any, old: str, new: str) -> object:
    match term:
        case Abs(name, type_, body):
            return Abs(new if name == old else name, type_, _renamed(body, old, new))
        case Call(function, argument):
            return Call(_renamed(function, old, new), _renamed(argument, old, new))
    return Ref(new) if term is Ref(old) else term


def _unlike(name: str, terms: tuple[object, ...]) -> list[tuple[str]]:
    taken = {other for term in terms for other in _names(term)}
    while name in taken:
        name += "′"
    return [(name,)]


renamed = Condition("{}[{} := {}] = {}", {"+++-": lambda *given: [(_renamed(*given),)]})
unlike = Condition("{} apart from {} is {}", {"++-": _unlike})


def _substitution(bug: int) -> Judgment:
    put = _table("substitution", "[{}/{}]{} = {}", "+++-")
    same = Rule("same", conclusion=put(V, x, Ref(y if bug == 5 else x), Ref(x) if bug == 1 else V))
    other = Rule("other", neq(x, y), conclusion=put(V, x, Ref(y), Ref(y)))
    put.define(
        same,
        *([other] if bug != 5 else []),
        Rule("number", conclusion=put(V, x, Num(n), Num(n))),
        Rule("operator", conclusion=put(V, x, Op(y), Op(y))),
        Rule("hides", conclusion=put(V, x, Abs(x, A, M), Abs(x, A, M))),
        Rule(
            "abs",
            neq(x, y),
            unlike(y, (M,) if bug == 4 else (M, V, Ref(x), Ref(y)), z),
            renamed(M, z, y, L) if bug == 2 else renamed(M, y, z, L),
            put(V, x, L, N),
            conclusion=put(V, x, Abs(y, A, M), Abs(z, A, N)),
        ),
        Rule(
            "call",
            put(V, x, M, M1),
            put(V, x, N, N1),
            conclusion=put(V, x, Call(M, N), Call(N1, M1) if bug == 3 else Call(M1, N1)),
        ),
    )
    return put


def _steps(
    value: Judgment, put: Judgment, bug: int, lists: Lists = NUMBERS
) -> tuple[Judgment, Judgment]:
    step, fails = _table("step", "{} ⟶ {}", "+-"), _table("fails", "{} fails", "+")
    first = Call(lists.cons, V) if bug == 6 else lists.pair(V, W)
    step.define(
        Rule("β", value(V), put(V, x, M, N), conclusion=step(Call(Abs(x, A, M), V), N)),
        Rule("hd", value(first), conclusion=step(Call(lists.hd, first), V)),
        Rule(
            "tl",
            value(V),
            value(W),
            conclusion=step(Call(lists.tl, lists.pair(V, W)), V if bug == 5 else W),
        ),
        Rule("+", added(m, n, k), conclusion=step(Call(Call(PLUS, Num(m)), Num(n)), Num(k))),
        Rule("left", step(M, M1), conclusion=step(Call(M, N), Call(M1, N))),
        *(
            [Rule("right", value(V), step(N, N1), conclusion=step(Call(V, N), Call(V, N1)))]
            if bug != 7
            else []
        ),
    )
    fails.define(
        Rule("hd", conclusion=fails(Call(lists.hd, lists.nil))),
        Rule("tl", conclusion=fails(Call(lists.tl, lists.nil))),
        Rule("left", fails(M), conclusion=fails(Call(M, N))),
        *([Rule("right", value(V), fails(N), conclusion=fails(Call(V, N)))] if bug != 7 else []),
    )
    return step, fails


def soundness(lists: Lists, bug: int) -> Rule:
    """Progress and preservation in a simply typed λ-calculus with lists."""
    of, value = typing(bug, lists), _values(bug, lists)
    step, fails = _steps(value, _substitution(0), bug, lists)
    goes_on = lall(step(M, N), of([], N, A))
    return Rule("soundness", of([], M, A), conclusion=lany(value(M), fails(M), goes_on))


def substitution(bug: int) -> Rule:
    """To contract the βᵥ-redexes of a term, also under λ, keeps its type and its result."""
    of, value, put = typing(), _values(0), _substitution(bug)
    step, fails = _steps(value, put, 0)
    inert, redex = _table("inert", "{} inert", "+"), _table("redex", "{} redex", "+")
    inert.define(
        Rule("value", value(V), conclusion=inert(V)), Rule("var", conclusion=inert(Ref(x)))
    )
    redex.define(Rule("β", inert(V), conclusion=redex(Call(Abs(x, A, M), V))))
    develop, result = _table("develop", "{} ⇒ {}", "+-"), _table("result", "{} gives {}", "+-")
    develop.define(
        *(Rule("leaf", conclusion=develop(leaf, leaf)) for leaf in (Ref(x), Num(n), Op(x))),
        Rule("abs", develop(M, M1), conclusion=develop(Abs(x, A, M), Abs(x, A, M1))),
        Rule(
            "β",
            *(inert(V), develop(M, M1), develop(V, W), put(W, x, M1, N)),
            conclusion=develop(Call(Abs(x, A, M), V), N),
        ),
        Rule(
            "call",
            *(unless(redex(Call(M, N))), develop(M, M1), develop(N, N1)),
            conclusion=develop(Call(M, N), Call(M1, N1)),
        ),
    )
    pair = NUMBERS.pair(V, W)
    result.define(
        Rule("constant", conclusion=result(Op(x), x)),
        Rule("number", conclusion=result(Num(n), n)),
        Rule("abs", conclusion=result(Abs(x, A, M), "λ")),
        Rule("partial", value(Call(Op(x), V)), conclusion=result(Call(Op(x), V), "λ")),
        Rule("list", value(pair), conclusion=result(pair, LIST)),
        Rule("error", fails(M), conclusion=result(M, ERROR)),
        Rule("step", step(M, N), result(N, k), conclusion=result(M, k)),
    )
    same = _table("same", "{} ≃ {} : {}", "+++")
    same.define(Rule("≃", of([], N, A), result(M, k), result(N, k), conclusion=same(M, N, A)))
    developed = _table("developed", "{} develops at {}", "++")
    developed.define(Rule("⇒", develop(M, N), same(M, N, A), conclusion=developed(M, A)))
    return Rule("development", of([], M, A), conclusion=developed(M, A))


class S(Node, weight=0):
    predecessor: object


class Tree(Node):
    colour: object
    left: object
    key: object
    right: object


RED, BLACK, LEAF = "red", "black", "leaf"


def trees(bug: int) -> Rule:
    """Insertion keeps a red-black tree ordered and balanced."""
    a, b, c, d, t, u, hue, low, high, h = metas("a b c d t u hue low high h")
    less, number = _table("less", "{} < {}", "++"), _table("number", "{} number", "+")
    number.define(Rule("0", conclusion=number(0)), Rule("S", number(n), conclusion=number(S(n))))
    less.define(
        Rule("0", conclusion=less(0, S(n))), Rule("S", less(m, n), conclusion=less(S(m), S(n)))
    )

    # The least and the greatest key, and the black height.
    valid = _table("valid", "{} spans {} to {} at height {}", "+---")
    valid.define(
        Rule("red", conclusion=valid(Tree(RED, LEAF, k, LEAF), k, k, 0)),
        Rule("black", conclusion=valid(Tree(BLACK, LEAF, k, LEAF), k, k, S(0))),
        Rule(
            "left",
            valid(a, low, m, 0),
            less(m, k),
            conclusion=valid(Tree(BLACK, a, k, LEAF), low, k, S(0)),
        ),
        Rule(
            "right",
            valid(b, n, high, 0),
            less(k, n),
            conclusion=valid(Tree(BLACK, LEAF, k, b), k, high, S(0)),
        ),
        *(
            Rule(
                f"{colour} fork",
                *(valid(left, low, m, h), less(m, k), valid(right, n, high, h), less(k, n)),
                conclusion=valid(Tree(colour, left, k, right), low, high, height),
            )
            for colour, left, right, height in [
                (RED, Tree(BLACK, a, x, b), Tree(BLACK, c, y, d), h),
                (BLACK, a, b, h if bug == 3 else S(h)),
            ]
        ),
    )

    rotate, balance = (
        _table("rotate", "{} rotates to {}", "+-"),
        _table("balance", "{} balances to {}", "+-"),
    )
    crooked = [
        Tree(BLACK, Tree(RED, Tree(RED, a, x, b), y, c), z, d),
        Tree(BLACK, Tree(RED, a, x, Tree(RED, b, y, c)), z, d),
        Tree(BLACK, a, x, Tree(RED, Tree(RED, b, y, c), z, d)),
        Tree(BLACK, a, x, Tree(RED, b, y, Tree(RED, c, z, d))),
    ]
    straight = Tree(RED, Tree(BLACK, a, x, b), y, Tree(BLACK, c, z, d))
    kept = {1: [], 2: crooked[1:]}.get(bug, crooked)
    rotate.define(*(Rule("rotate", conclusion=rotate(tree, straight)) for tree in kept))
    balance.define(
        Rule("rotate", rotate(t, u), conclusion=balance(t, u)),
        Rule("keep", unless(rotate(t, u)), conclusion=balance(t, t)),
    )
    put = _table("put", "{} into {} is {}", "++-")
    put.define(
        Rule("leaf", conclusion=put(k, LEAF, Tree(RED, LEAF, k, LEAF))),
        Rule("same", conclusion=put(k, Tree(hue, a, k, b), Tree(hue, a, k, b))),
        Rule(
            "left",
            less(k, x),
            put(k, a, c),
            balance(Tree(hue, c, x, b), u),
            conclusion=put(k, Tree(hue, a, x, b), u),
        ),
        Rule(
            "right",
            less(x, k),
            put(k, b, c),
            balance(Tree(hue, a, x, c), u),
            conclusion=put(k, Tree(hue, a, x, b), u),
        ),
    )
    return Rule(
        "insertion",
        *(valid(t, low, high, h), number(k), put(k, t, Tree(hue, a, x, b))),
        conclusion=valid(Tree(BLACK, a, x, b), m, n, z),
    )


MODELS: dict[str, tuple[Callable[[int], Rule], int]] = {
    "stlc+lists": (partial(soundness, NUMBERS), 9),
    "poly-stlc": (partial(soundness, _lists_of(*metas("T"))), 9),
    "stlc-subst": (substitution, 5),
    "rbtrees": (trees, 3),
    "list-machine": (list_machine.soundness, 3),
    "delim-cont": (delim_cont.soundness, 3),
}
