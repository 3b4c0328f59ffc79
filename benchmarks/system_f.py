"""System F, with binders and with hand-written de Bruijn indices, and large terms for both.

A term is first made as nested tuples with names, which Redex reads as they print.
"""

from collections.abc import Callable, Iterator
from itertools import count
from random import Random
from typing import Any

from cons import cons

from strictum import Judgment, Node, Rule, metas
from strictum.core.recursion import Recursive, run
from strictum.semantics import EMPTY, bind, lookup, substitute

Γ, x, X, A, B, C, D, M, N, m, n, k = metas("Γ x X A B C D M N m n k")


class Ty(Node): ...


class Tm(Node): ...


def form(sort: type, name: str, fields: dict[str, object], **options: Any) -> Any:
    return type(sort)(name, (sort,), {"__annotations__": fields, "__module__": __name__}, **options)


Unit, Star = form(Ty, "Unit", {}), form(Tm, "Star", {})
TVar, Var = (
    form(Ty, "TVar", {"name": str}, variable=True),
    form(Tm, "Var", {"name": str}, variable=True),
)
Fun = form(Ty, "Fun", {"domain": Ty, "codomain": Ty})
All = form(Ty, "All", {"X": TVar, "body": Ty}, binds={"X": "body"})
Abs = form(Tm, "Abs", {"x": Var, "type": Ty, "body": Tm}, binds={"x": "body"})
TAbs = form(Tm, "TAbs", {"X": TVar, "body": Tm}, binds={"X": "body"})
Call = form(Tm, "Call", {"function": Tm, "argument": Tm})
TCall = form(Tm, "TCall", {"function": Tm, "argument": Ty})

of = Judgment("typing", "{} ⊢ {} : {}", ["++-"])
of.define(
    Rule("unit", conclusion=of(Γ, Star(), Unit())),
    Rule("var", lookup(Γ, x, A), conclusion=of(Γ, x, A)),
    Rule("→I", of(bind(Γ, x, A), M, B), conclusion=of(Γ, Abs(x, A, M), Fun(A, B))),
    Rule("→E", of(Γ, M, Fun(A, B)), of(Γ, N, A), conclusion=of(Γ, Call(M, N), B)),
    Rule("∀I", of(Γ, M, B), conclusion=of(Γ, TAbs(X, M), All(X, B))),
    Rule("∀E", of(Γ, M, All(X, B)), conclusion=of(Γ, TCall(M, A), substitute(A, X, B))),
)


# The same with indices, which count each kind of binder apart. A Λ leaves a mark in the context.


class ITy(Node): ...


class ITm(Node): ...


class Number(Node): ...


Z, S = form(Number, "Z", {}, weight=0)(), form(Number, "S", {"before": Number}, weight=0)
IUnit, IStar = form(ITy, "IUnit", {}), form(ITm, "IStar", {})
ITVar, IVar = (
    form(ITy, "ITVar", {"n": Number}, weight=0),
    form(ITm, "IVar", {"n": Number}, weight=0),
)
IFun, IAll = form(ITy, "IFun", {"domain": ITy, "codomain": ITy}), form(ITy, "IAll", {"body": ITy})
IAbs, ITAbs = form(ITm, "IAbs", {"type": ITy, "body": ITm}), form(ITm, "ITAbs", {"body": ITm})
ICall = form(ITm, "ICall", {"function": ITm, "argument": ITm})
ITCall = form(ITm, "ITCall", {"function": ITm, "argument": ITy})

raised = Judgment("raised", "↑{} {} = {}", ["++-"])
raised.define(
    Rule("free", conclusion=raised(Z, n, S(n))),
    Rule("bound", conclusion=raised(S(k), Z, Z)),
    Rule("under", raised(k, n, m), conclusion=raised(S(k), S(n), S(m))),
)
shift = Judgment("shift", "↑{} {} = {}", ["++-"])
shift.define(
    Rule("unit", conclusion=shift(k, IUnit(), IUnit())),
    Rule("var", raised(k, n, m), conclusion=shift(k, ITVar(n), ITVar(m))),
    Rule("→", shift(k, A, C), shift(k, B, D), conclusion=shift(k, IFun(A, B), IFun(C, D))),
    Rule("∀", shift(S(k), A, B), conclusion=shift(k, IAll(A), IAll(B))),
)
picked = Judgment("picked", "[{}/{}]{} = {}", ["+++-"])
picked.define(
    Rule("same", conclusion=picked(A, Z, Z, A)),
    Rule("free", conclusion=picked(A, Z, S(n), ITVar(n))),
    Rule("bound", conclusion=picked(A, S(k), Z, ITVar(Z))),
    Rule("under", picked(A, k, n, B), shift(Z, B, C), conclusion=picked(A, S(k), S(n), C)),
)
put = Judgment("put", "[{}/{}]{} = {}", ["+++-"])
put.define(
    Rule("unit", conclusion=put(X, k, IUnit(), IUnit())),
    Rule("var", picked(X, k, n, A), conclusion=put(X, k, ITVar(n), A)),
    Rule("→", put(X, k, A, C), put(X, k, B, D), conclusion=put(X, k, IFun(A, B), IFun(C, D))),
    Rule("∀", put(X, S(k), A, B), conclusion=put(X, k, IAll(A), IAll(B))),
)
found = Judgment("found", "{}({}) = {}", ["++-"])
found.define(
    Rule("here", conclusion=found(cons((A,), Γ), Z, A)),
    Rule("there", found(Γ, n, A), conclusion=found(cons((B,), Γ), S(n), A)),
    Rule("mark", found(Γ, n, A), shift(Z, A, B), conclusion=found(cons((), Γ), n, B)),
)
indexed = Judgment("typing with indices", "{} ⊢ {} : {}", ["++-"])
indexed.define(
    Rule("unit", conclusion=indexed(Γ, IStar(), IUnit())),
    Rule("var", found(Γ, n, A), conclusion=indexed(Γ, IVar(n), A)),
    Rule("→I", indexed(cons((A,), Γ), M, B), conclusion=indexed(Γ, IAbs(A, M), IFun(A, B))),
    Rule("→E", indexed(Γ, M, IFun(A, B)), indexed(Γ, N, A), conclusion=indexed(Γ, ICall(M, N), B)),
    Rule("∀I", indexed(cons((), Γ), M, B), conclusion=indexed(Γ, ITAbs(M), IAll(B))),
    Rule("∀E", indexed(Γ, M, IAll(B)), put(A, Z, B, C), conclusion=indexed(Γ, ITCall(M, A), C)),
)


def with_binders(tree: Any) -> Recursive[Any]:
    if isinstance(tree, str):
        return {"Unit": Unit, "unit": Star}.get(
            tree, lambda: (TVar if tree[0] == "X" else Var)(tree)
        )()
    parts = []
    for part in tree[1:]:
        parts.append((yield with_binders(part)))  # noqa: PERF401
    return {"→": Fun, "∀": All, "λ": Abs, "Λ": TAbs, "@": Call, "#": TCall}[tree[0]](*parts)


def with_indices(tree: Any, scopes: dict[str, dict[str, int]] | None = None) -> Recursive[Any]:
    """No two binders have one name. A name's first letter says which scope it is in."""
    scopes = scopes or {"x": {}, "X": {}}
    if tree in ("Unit", "unit"):
        return IUnit() if tree == "Unit" else IStar()
    if isinstance(tree, str):
        number, scope = Z, scopes[tree[0]]
        for _ in range(len(scope) - 1 - scope[tree]):
            number = S(number)
        return (ITVar if tree[0] == "X" else IVar)(number)
    head, *parts = tree
    if name := head in "∀λΛ" and parts.pop(0):
        scopes[name[0]][name] = len(scopes[name[0]])
    for at, part in enumerate(parts):
        parts[at] = yield with_indices(part, scopes)
    if name:
        del scopes[name[0]][name]
    return {"→": IFun, "∀": IAll, "λ": IAbs, "Λ": ITAbs, "@": ICall, "#": ITCall}[head](*parts)


def nested(depth: int) -> Any:
    """ΛX. λx:X. λx:X. ⋯ with the outermost variable as its body."""
    tree: Any = "x0"
    for at in reversed(range(depth)):
        tree = ("λ", f"x{at}", "X0", tree)
    return ("Λ", "X0", tree)


def at_random(size: int) -> Any:
    """A closed term of type Unit, with about so many nodes."""
    random, numbers = Random(0), count()

    def type_in(context: list[Any], depth: int) -> Any:
        if depth and random.random() < 0.4:
            return ("→", type_in(context, depth - 1), type_in(context, depth - 1))
        return random.choice(["Unit", *(A for _, A in context if isinstance(A, str))])

    def term(context: list[Any], type_: Any, size: int) -> Any:
        names = [name for name, its in context if its == type_]
        if size <= 1 and (names or type_ == "Unit"):
            return random.choice(names or ["unit"])
        if not isinstance(type_, str) and (size <= 1 or random.random() < 0.7):
            name = f"x{next(numbers)}"
            return ("λ", name, type_[1], term([*context, (name, type_[1])], type_[2], size - 2))
        left, domain = random.randint(size // 4, 3 * size // 4), type_in(context, 2)
        if random.random() < 0.2:
            variable = f"X{next(numbers)}"
            name = f"x{next(numbers)}"
            body = ("λ", name, variable, term([*context, (name, variable)], type_, left - 3))
            function = ("#", ("Λ", variable, body), domain)
        else:
            function = term(context, ("→", domain, type_), left)
        return ("@", function, term(context, domain, size - left - 1))

    return term([], "Unit", size)


TERMS: dict[str, Callable[[int], Any]] = {"nested": nested, "term": at_random}


def as_text(tree: Any) -> Iterator[str]:
    pending = [tree]
    while pending:
        if isinstance(part := pending.pop(), str):
            yield {"@": "app", "#": "inst"}.get(part, part) + " "
        else:
            pending += [")", *reversed(part), "("]


def typing_goal(tree: Any, has_binders: bool, type_: object) -> Any:
    if has_binders:
        return of(EMPTY, run(with_binders(tree)), type_)
    return indexed([], run(with_indices(tree)), type_)
