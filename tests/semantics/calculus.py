"""The λ-calculus with binders, and an oracle for it on de Bruijn indices.

The oracle's terms are an int (bound), a str (free), ("λ", body) and (function, argument).
"""

from functools import cache
from itertools import product

from strictum import Judgment, Node, Rule, metas
from strictum.semantics import bind, lookup, not_free, substitute


class Tm(Node): ...


class Var(Tm, variable=True, notation="{}"):
    name: str


class Abs(Tm, notation="λ{x}. {body}", binds={"x": "body"}):
    x: Var
    body: Tm


class Call(Tm, notation="{} {}", precedence=9, associativity="left"):
    function: Tm
    argument: Tm


Γ, x, y, A, M, N, M1, N1 = metas("Γ x y A M N M′ N′")


def tables(has_modes):
    scoped = Judgment("scoped", "{} ⊢ {}", ["++"] * has_modes)
    scoped.define(
        Rule("var", lookup(Γ, x, A), conclusion=scoped(Γ, x)),
        Rule("abs", scoped(bind(Γ, x, 0), M), conclusion=scoped(Γ, Abs(x, M))),
        Rule("call", scoped(Γ, M), scoped(Γ, N), conclusion=scoped(Γ, Call(M, N))),
    )
    step = Judgment("step", "{} ⟶ {}", ["+-"] * has_modes)
    step.define(
        Rule("β", conclusion=step(Call(Abs(x, M), N), substitute(N, x, M))),
        Rule("η", not_free(x, M), conclusion=step(Abs(x, Call(M, x)), M)),
        Rule("ξ", step(M, M1), conclusion=step(Abs(x, M), Abs(x, M1))),
        Rule("μ", step(M, M1), conclusion=step(Call(M, N), Call(M1, N))),
        Rule("ν", step(N, N1), conclusion=step(Call(M, N), Call(M, N1))),
    )
    return scoped, step


scoped, step = tables(has_modes=True)


def is_abs(term):
    return isinstance(term, tuple) and term[0] == "λ"


def named_term(random, size):
    """As a tree: a name, ("λ", name, body), or a pair."""
    if size == 0:
        return random.choice("xyz")
    if random.random() < 0.5:
        return ("λ", random.choice("xyz"), named_term(random, size - 1))
    left = random.randrange(size)
    return (named_term(random, left), named_term(random, size - 1 - left))


def built(tree):
    if isinstance(tree, str):
        return Var(tree)
    return Abs(Var(tree[1]), built(tree[2])) if is_abs(tree) else Call(*map(built, tree))


def as_tree(term):
    match term:
        case Var(name):
            return name
        case Abs(Var(name), body):
            return ("λ", name, as_tree(body))
    return (as_tree(term.function), as_tree(term.argument))


def nameless(tree, scope=()):
    if isinstance(tree, str):
        return scope.index(tree) if tree in scope else tree
    if is_abs(tree):
        return ("λ", nameless(tree[2], (tree[1], *scope)))
    return tuple(nameless(part, scope) for part in tree)


def from_indices(term, depth=0):
    if isinstance(term, int | str):
        return Var(term if isinstance(term, str) else f"v{depth - 1 - term}")
    if is_abs(term):
        return Abs(Var(f"v{depth}"), from_indices(term[1], depth + 1))
    return Call(*(from_indices(part, depth) for part in term))


def mapped(term, leaf, depth=0):
    if isinstance(term, int | str):
        return leaf(term, depth)
    if is_abs(term):
        return ("λ", mapped(term[1], leaf, depth + 1))
    return tuple(mapped(part, leaf, depth) for part in term)


def shifted(term, by):
    return mapped(term, lambda v, depth: v + by if isinstance(v, int) and v >= depth else v)


def instantiated(body, value):
    def leaf(v, depth):
        if isinstance(v, str) or v < depth:
            return v
        return shifted(value, depth) if v == depth else v - 1

    return mapped(body, leaf)


def reducts(term):
    """One for each derivation."""
    if is_abs(term):
        body = term[1]
        is_eta = isinstance(body, tuple) and not is_abs(body) and body[1] == 0
        if is_eta and instantiated(body[0], "a") == instantiated(body[0], "b"):
            yield instantiated(body[0], "a")
        yield from (("λ", inner) for inner in reducts(body))
    elif isinstance(term, tuple):
        function, argument = term
        if is_abs(function):
            yield instantiated(function[1], argument)
        yield from ((inner, argument) for inner in reducts(function))
        yield from ((function, inner) for inner in reducts(argument))


@cache
def terms(size, depth=0):
    if size == 0:
        return list(range(depth))
    calls = (product(terms(n, depth), terms(size - 1 - n, depth)) for n in range(size))
    return [("λ", body) for body in terms(size - 1, depth + 1)] + [c for cs in calls for c in cs]
